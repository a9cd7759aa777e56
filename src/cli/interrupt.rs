//! Ending tidily on Ctrl-C and its like, and when a mapped input is shortened.

use std::sync::Once;

/// From now on, a signal to stop first ends any reader and removes any temporary file.
pub fn watch() {
    static WATCHING: Once = Once::new();
    // Without a watcher the work is the same, and only the tidying is lost.
    WATCHING.call_once(|| drop(start()));
}

/// Ends the program at once with exit code 2, for a fault that cannot be returned as an error.
pub fn abort(message: &str) -> ! {
    tidy();
    crate::cli::output::tell(format_args!("error: {message}"));
    std::process::exit(crate::cli::outcome::Status::Failed as i32)
}

fn tidy() {
    crate::operations::testing::abandon_programs();
    crate::storage::Loan::abandon_all();
    crate::abandon_saves();
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "signal-hook cannot ask for or reset a signal's action")]
fn start() -> std::io::Result<()> {
    use signal_hook::consts::{SIGBUS, SIGHUP, SIGINT, SIGTERM};

    // A job in the background, or under `nohup`, has been told to ignore some of them.
    let is_heeded = |&signal: &i32| {
        // SAFETY: a null action only asks for the present one, and all zeros is a valid place for it.
        let present = unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut present);
            present
        };
        present.sa_sigaction != libc::SIG_IGN
    };
    // SAFETY: the default action is always valid. It replaces Rust's own handler, which would be
    // called first, and would let the next fault end the program without a word.
    unsafe { libc::signal(SIGBUS, libc::SIG_DFL) };
    let mut signals = signal_hook::iterator::Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().stack_size(256 << 10).spawn(move || match signals.forever().next() {
        // The thread that touched the lost page faults again and again until this ends it.
        Some(SIGBUS) => abort(&crate::cli::mapping::what_was_lost()),
        Some(signal) => {
            tidy();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        None => {}
    })?;
    [SIGBUS, SIGHUP, SIGINT, SIGTERM].into_iter().filter(is_heeded).try_for_each(|signal| handle.add_signal(signal))
}

/// Windows lets nobody shorten a mapped file.
#[cfg(not(unix))]
fn start() -> std::io::Result<()> {
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

    let stop = || {
        tidy();
        std::process::exit(STATUS_CONTROL_C_EXIT as i32)
    };
    ctrlc::set_handler(stop).map_err(std::io::Error::other)
}
