//! Making blocks on several cores while earlier ones are used, in order.

use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::thread;

use crate::error::Result;

/// Beyond this many, the one thread that takes the blocks cannot keep up.
const MOST_WORKERS: usize = 8;
const BUFFERS_EACH: usize = 2;
/// So few blocks do not repay starting a thread.
const FEW: usize = 3;

/// Has `make` fill a buffer, which may still hold an earlier block, for each of `count` blocks, and
/// gives them to `take` in order. The caller's thread makes the blocks of any worker that cannot start.
pub(crate) fn in_order<B: Default + Send, T: Send>(
    count: usize,
    threads: Option<NonZeroUsize>,
    make: impl Fn(usize, &mut B) -> Result<T> + Sync,
    mut take: impl FnMut(usize, &B, T) -> Result<()>,
) -> Result<()> {
    let cores = || threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let workers = if count <= FEW { 1 } else { cores().min(MOST_WORKERS) };
    let mut own = B::default();
    if workers == 1 {
        return (0..count).try_for_each(|block| make(block, &mut own).and_then(|made| take(block, &own, made)));
    }
    thread::scope(|scope| {
        let start = |worker: usize| {
            let (give_back, spare) = mpsc::channel();
            let (deliver, made) = mpsc::channel();
            let make = &make;
            let work = move || {
                let buffers = std::iter::repeat_with(B::default).take(BUFFERS_EACH).chain(spare);
                let mut turns = (worker..count).step_by(workers).zip(buffers);
                // Once the taker has failed, its ends of the channels are gone, which stops this.
                turns.all(|(block, mut buffer)| deliver.send((make(block, &mut buffer), buffer)).is_ok())
            };
            thread::Builder::new().spawn_scoped(scope, work).ok().map(|_| (give_back, made))
        };
        let lanes: Vec<_> = (0..workers).map(start).collect();
        for (block, lane) in (0..count).zip(lanes.iter().cycle()) {
            let Some((give_back, made)) = lane else {
                make(block, &mut own).and_then(|made| take(block, &own, made))?;
                continue;
            };
            // Only a panic ends a worker early, and the scope passes that on.
            let Ok((outcome, buffer)) = made.recv() else { break };
            take(block, &buffer, outcome?)?;
            // A worker that has made its last block takes no more.
            let _ = give_back.send(buffer);
        }
        Ok(())
    })
}
