//! The two ways in which work is shared among cores: [`map`] for files, and [`in_order`] for the
//! blocks of one file. In both, the caller's thread does the work of any thread that cannot start.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::{iter, panic, thread};

use super::reading;
use crate::error::Result;

/// Beyond this many, the one thread that takes the blocks cannot keep up.
const MOST_WORKERS: usize = 8;
const BUFFERS_EACH: usize = 2;
/// So few blocks do not repay starting a thread.
const FEW: usize = 3;

fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// What `work` gives for each of `items`, in their order. Each thread takes the next item when it is
/// free, so the items may differ much in size.
pub(crate) fn map<I, T: Send>(items: I, work: impl Fn(I::Item) -> T + Sync) -> Vec<T>
where
    I: IntoIterator<IntoIter: ExactSizeIterator + Send>,
{
    let items = items.into_iter();
    let count = items.len();
    if count <= 1 {
        return items.map(work).collect();
    }
    let queue = Mutex::new(items.enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_through = || Vec::from_iter(iter::from_fn(next).map(|(index, item)| (index, work(item))));

    let mut results = thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, work_through).ok();
        let workers: Vec<_> = (1..cores().min(count)).filter_map(start).collect();
        let mut results = work_through();
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// A block that a worker has made, with the buffer that it was made in.
struct Made<B, T> {
    buffer: B,
    outcome: Result<T>,
}

/// The caller's ends of the channels to one worker.
struct Lane<B, T> {
    made: Receiver<Made<B, T>>,
    give_back: Sender<B>,
}

/// Has `make` fill a buffer, which may still hold an earlier block, for each of `count` blocks, and
/// gives them to `take` in order. Only a few buffers exist at a time.
pub(crate) fn in_order<B: Default + Send, T: Send>(
    count: usize,
    threads: Option<NonZeroUsize>,
    make: impl Fn(usize, &mut B) -> Result<T> + Sync,
    mut take: impl FnMut(usize, &B, T) -> Result<()>,
) -> Result<()> {
    // The mark of a failed read stays on its thread, so it must become an error there.
    let make = &|block, buffer: &mut B| reading(|| make(block, buffer));
    let workers = if count <= FEW { 1 } else { threads.map_or_else(cores, usize::from).min(MOST_WORKERS) };
    thread::scope(|scope| {
        let start = |worker: usize| {
            let (give_back, given_back) = mpsc::channel();
            let (deliver, made) = mpsc::channel();
            let work = move || {
                let buffers = iter::repeat_with(B::default).take(BUFFERS_EACH).chain(given_back);
                for (block, mut buffer) in (worker..count).step_by(workers).zip(buffers) {
                    let outcome = make(block, &mut buffer);
                    // Once the taker has failed, its ends of the channels are gone.
                    if deliver.send(Made { buffer, outcome }).is_err() {
                        break;
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, work).ok()?;
            Some(Lane { made, give_back })
        };
        let lanes: Vec<Option<Lane<B, T>>> = if workers == 1 { vec![None] } else { (0..workers).map(start).collect() };

        let mut own_buffer = B::default();
        for (block, lane) in (0..count).zip(lanes.iter().cycle()) {
            let Some(lane) = lane else {
                let value = make(block, &mut own_buffer)?;
                take(block, &own_buffer, value)?;
                continue;
            };
            // Only a panic ends a worker early, and the scope passes that on.
            let Ok(Made { buffer, outcome }) = lane.made.recv() else { break };
            take(block, &buffer, outcome?)?;
            // A worker that has made its last block takes no more.
            let _ = lane.give_back.send(buffer);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_items() {
        let slow_at_first = |item: u64| {
            thread::sleep(std::time::Duration::from_millis(20_u64.saturating_sub(10 * item)));
            2 * item
        };
        assert_eq!(map(Vec::from_iter(0..100), slow_at_first), Vec::from_iter((0..200).step_by(2)));
    }
}
