//! Failures and kills that a test injects into the file-system calls of its own thread.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Seek, Write};

use super::locked::SECTOR;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    None,
    /// The call with this number, from 0, fails.
    Failure(usize),
    /// The process dies at the call with this number: neither that one nor any later one happens.
    Kill(usize),
    /// Every call of this name fails in this way.
    Always(&'static str, io::ErrorKind),
}

struct State {
    fault: Fault,
    calls: Vec<&'static str>,
}

thread_local! {
    static STATE: RefCell<Option<State>> = const { RefCell::new(None) };
}

/// What `work` gives under `fault`, and the names of the calls that it tried.
pub(crate) fn inject<T>(fault: Fault, work: impl FnOnce() -> T) -> (T, Vec<&'static str>) {
    STATE.set(Some(State { fault, calls: Vec::new() }));
    let outcome = work();
    (outcome, STATE.take().map(|state| state.calls).unwrap_or_default())
}

pub(super) fn before_call(name: &'static str) -> io::Result<()> {
    STATE.with_borrow_mut(|state| {
        let Some(State { fault, calls }) = state else { return Ok(()) };
        let number = calls.len();
        calls.push(name);
        match *fault {
            Fault::Failure(at) if number == at => Err(io::Error::other("the disk failed")),
            Fault::Kill(at) if number >= at => Err(io::Error::other("the process is dead")),
            Fault::Always(failing, kind) if failing == name => Err(kind.into()),
            _ => Ok(()),
        }
    })
}

/// The write that meets the fault lands in part, where a real one could.
pub(super) fn before_write(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    let position = file.stream_position().unwrap_or(0);
    let end = position + bytes.len() as u64;
    let can_tear = end > (position / SECTOR + 1) * SECTOR || end > file.metadata()?.len();
    let is_torn = STATE.with_borrow(|state| match state {
        Some(State { fault: Fault::Failure(at), calls }) => *at == calls.len(),
        Some(State { fault: Fault::Kill(at), calls }) => *at == calls.len() && can_tear,
        _ => false,
    });
    if is_torn {
        file.write_all(&bytes[..bytes.len() / 2])?;
    }
    before_call("write")
}
