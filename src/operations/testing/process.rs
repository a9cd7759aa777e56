//! Running one process, with bounds on its time and its output, and ending all that it started.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::Result;
use crate::operations::Host;
use crate::operations::host::ensure_not_cancelled;

/// Of output that is not wanted whole, so much of the start and of the end is kept.
const EXCERPT: usize = 1 << 16;
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// How long to wait for a pipe that a process outside the group may hold open.
const LINGER: Duration = Duration::from_millis(500);

/// The ids of the processes that are running, each of which leads a group.
static RUNNING: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());

fn running() -> MutexGuard<'static, BTreeSet<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that is about to exit on a signal: ends every reader. No other starts after it.
#[cfg(feature = "cli")]
pub(crate) fn abandon_programs() {
    let running = running();
    running.iter().copied().for_each(end_group);
    std::mem::forget(running);
}

pub(super) enum Ending {
    Exited(ExitStatus),
    TimedOut,
    /// It printed more than it may.
    Flooded,
}

pub(super) struct Finished {
    pub(super) ending: Ending,
    pub(super) output: Vec<u8>,
    pub(super) errors: Vec<u8>,
}

enum Event {
    Output(Vec<u8>),
    Errors(Vec<u8>),
}

/// A process, which is ended with all of its group when this is dropped.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut running = running();
        let child = command.spawn()?;
        running.insert(child.id());
        Ok(Self(child))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Windows finds the others through their parent, so that must still be there.
        if cfg!(unix) || matches!(self.0.try_wait(), Ok(None)) {
            end_group(self.0.id());
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
        running().remove(&self.0.id());
    }
}

#[cfg(unix)]
fn end_group(leader: u32) {
    use nix::sys::signal::{Signal, killpg};

    // It fails if nothing of the group is left.
    let _ = killpg(nix::unistd::Pid::from_raw(leader.cast_signed()), Signal::SIGKILL);
}

#[cfg(windows)]
fn end_group(leader: u32) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}

/// Runs `command`. With `most_output`, all of its output is kept, and it is ended if that is longer.
pub(super) fn run(
    command: &mut Command,
    timeout: Duration,
    most_output: Option<usize>,
    host: &dyn Host,
) -> Result<Finished> {
    let mut process = Running::start(command)?;
    let started = Instant::now();
    let (sender, events) = mpsc::sync_channel(16);
    forward(process.0.stdout.take(), sender.clone(), Event::Output)?;
    forward(process.0.stderr.take(), sender, Event::Errors)?;

    let mut printed = Printed { output: Vec::new(), errors: Vec::new(), keeps_all_output: most_output.is_some() };
    let is_flooded = |printed: &Printed| most_output.is_some_and(|most| printed.output.len() > most);
    let mut pause = Duration::from_micros(50);
    let ending = loop {
        match events.recv_timeout(BETWEEN_LOOKS) {
            Ok(event) => printed.add(event),
            Err(RecvTimeoutError::Timeout) => {}
            // Both pipes are closed, so it is nearly always about to end.
            Err(RecvTimeoutError::Disconnected) => {
                thread::sleep(pause);
                pause = BETWEEN_LOOKS.min(pause + pause / 2);
            }
        }
        ensure_not_cancelled(host)?;
        if let Some(status) = process.0.try_wait()? {
            break Ending::Exited(status);
        } else if is_flooded(&printed) {
            break Ending::Flooded;
        } else if started.elapsed() >= timeout {
            break Ending::TimedOut;
        }
    };
    drop(process);

    let ended = Instant::now();
    while !is_flooded(&printed)
        && let Some(left) = LINGER.checked_sub(ended.elapsed())
        && let Ok(event) = events.recv_timeout(left)
    {
        printed.add(event);
    }
    Ok(Finished { ending, output: printed.output, errors: printed.errors })
}

struct Printed {
    output: Vec<u8>,
    errors: Vec<u8>,
    keeps_all_output: bool,
}

impl Printed {
    fn add(&mut self, event: Event) {
        match event {
            Event::Output(bytes) if self.keeps_all_output => self.output.extend(bytes),
            Event::Output(bytes) => add_to_excerpt(&mut self.output, &bytes),
            Event::Errors(bytes) => add_to_excerpt(&mut self.errors, &bytes),
        }
    }
}

fn add_to_excerpt(excerpt: &mut Vec<u8>, bytes: &[u8]) {
    excerpt.extend(bytes);
    if excerpt.len() > 3 * EXCERPT {
        excerpt.drain(EXCERPT..excerpt.len() - EXCERPT);
    }
}

/// Sends on all that comes through `pipe`, from a thread that ends when either side closes.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    sender: SyncSender<Event>,
    event: fn(Vec<u8>) -> Event,
) -> io::Result<()> {
    let Some(mut pipe) = pipe else { return Ok(()) };
    let work = move || {
        let mut buffer = vec![0; EXCERPT];
        loop {
            match pipe.read(&mut buffer) {
                Ok(len @ 1..) if sender.send(event(buffer[..len].to_vec())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    };
    thread::Builder::new().stack_size(128 << 10).spawn(work).map(drop)
}
