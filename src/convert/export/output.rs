//! Making blocks of output on several cores while earlier ones are written.

use std::io::Write;
use std::ops::Range;
use std::sync::mpsc;
use std::thread;

use bytemuck::Pod;

use crate::error::Result;

/// Where an exporter's bytes, progress and notes go.
pub(super) struct Output<'a> {
    pub(super) sink: &'a mut dyn Write,
    pub(super) progress: &'a mut dyn FnMut(usize),
    pub(super) notes: &'a mut Vec<String>,
}

/// A stretch of output that can be made in independent blocks of rows.
#[derive(Clone, Copy)]
pub(super) struct Blocks {
    pub(super) rows: usize,
    pub(super) rows_per_block: usize,
    /// The progress that all of it stands for.
    pub(super) points: usize,
}

impl Blocks {
    /// Blocks large enough that waking a thread for each costs little, even in a virtual machine.
    pub(super) fn new(rows: usize, row_bytes: usize, points: usize) -> Self {
        const BLOCK_BYTES: usize = 1 << 21;

        Self { rows, rows_per_block: (BLOCK_BYTES / row_bytes.max(1)).max(1), points }
    }

    fn count(self) -> usize {
        self.rows.div_ceil(self.rows_per_block)
    }

    fn range(self, block: usize) -> Range<usize> {
        block * self.rows_per_block..((block + 1) * self.rows_per_block).min(self.rows)
    }

    fn points_in(self, block: usize) -> usize {
        let before = |row: usize| (self.points as u128 * row as u128 / self.rows as u128) as usize;
        before(self.range(block).end) - before(self.range(block).start)
    }
}

impl Output<'_> {
    pub(super) fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        Ok(self.sink.write_all(bytes.as_ref())?)
    }

    /// Writes the blocks in order. `make` fills a buffer, which still holds an earlier block, with
    /// a range of rows, and returns how many of its items to write.
    pub(super) fn stream<T: Pod + Send>(
        &mut self,
        blocks: Blocks,
        make: impl Fn(Range<usize>, &mut Vec<T>) -> Result<usize> + Sync,
    ) -> Result<()> {
        /// Beyond this many, the one writer cannot keep up.
        const MOST_WORKERS: usize = 4;
        const BUFFERS_EACH: usize = 3;

        let mut write = |block: usize, items: &[T]| {
            self.put(bytemuck::cast_slice::<T, u8>(items))?;
            (self.progress)(blocks.points_in(block));
            Ok(())
        };
        if blocks.count() <= BUFFERS_EACH {
            let mut buffer = Vec::new();
            return (0..blocks.count()).try_for_each(|block| {
                let len = make(blocks.range(block), &mut buffer)?;
                write(block, &buffer[..len])
            });
        }
        let workers = thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS);
        thread::scope(|scope| {
            let mut lanes = Vec::new();
            for worker in 0..workers {
                let ((give_back, spare), (deliver, made), make) = (mpsc::channel(), mpsc::channel(), &make);
                thread::Builder::new().spawn_scoped(scope, move || {
                    let buffers = std::iter::repeat_n(Vec::new(), BUFFERS_EACH).chain(spare);
                    let mut turns = (worker..blocks.count()).step_by(workers).zip(buffers);
                    // Once the writer has failed, its ends of the channels are gone, which stops this.
                    turns.all(|(block, mut buffer)| {
                        deliver.send((make(blocks.range(block), &mut buffer), buffer)).is_ok()
                    })
                })?;
                lanes.push((give_back, made));
            }
            for (block, (give_back, made)) in (0..blocks.count()).zip(lanes.iter().cycle()) {
                // Only a panic ends a worker early, and the scope passes that on.
                let Ok((len, buffer)) = made.recv() else { break };
                write(block, &buffer[..len?])?;
                // A worker that has made its last block takes no more.
                let _ = give_back.send(buffer);
            }
            Ok(())
        })
    }
}
