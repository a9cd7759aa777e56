//! Any program as a reader.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::process::{self, Ending, Finished};
use super::{Failure, Reader, Symptom, Trial, printed};
use crate::error::{Error, Result};

/// What stands for the file in a command line.
const PLACE: &str = "{}";

/// A program that is run on each file, never through a shell.
///
/// It prints a JSON array with an object for each trace: `values`, and if it likes `id` and `x`.
/// `values` is flat, and `null` is NaN. Or it prints columns of numbers. It exits with anything but 0
/// to refuse the file.
#[derive(Clone, Debug)]
pub struct Program {
    words: Vec<OsString>,
    failing_text: Option<String>,
    /// Whether a run has shown that it can be started.
    has_started: Arc<AtomicBool>,
}

impl Program {
    /// A program and its arguments, of which `{}` is the file. If none is just that, it may be part of one.
    ///
    /// # Errors
    /// There is no `{}`.
    pub fn new(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self> {
        let words: Vec<OsString> = words.into_iter().map(Into::into).collect();
        if !words.iter().skip(1).any(|word| word.to_str().is_some_and(|word| word.contains(PLACE))) {
            return Err(Error::refused("command", "put {} where the file's path goes, as in `./reader {}`"));
        }
        Ok(Self { words, failing_text: None, has_started: Arc::default() })
    }

    /// It fails if it prints `text` on either stream, and not otherwise.
    #[must_use]
    pub fn failing_on(self, text: &str) -> Self {
        Self { failing_text: Some(text.to_owned()), ..self }
    }

    fn cannot_run(&self, why: &str) -> Error {
        Error::refused(self.words[0].display(), format!("it cannot be run: {why}"))
    }

    fn command(&self, path: &Path) -> Command {
        // Where the path has an argument of its own, braces in another belong to a script.
        let stands_alone = self.words.iter().any(|word| word == PLACE);
        let mut command = Command::new(&self.words[0]);
        for word in &self.words[1..] {
            match word.to_str() {
                Some(PLACE) => command.arg(path),
                Some(word) if !stands_alone => command.arg(word.replace(PLACE, &path.to_string_lossy())),
                _ => command.arg(word),
            };
        }
        command
    }
}

impl Reader for Program {
    fn read(&self, trial: &Trial<'_>) -> Result<Option<Failure>> {
        /// Room for every number and its x, however they are laid out, and for headings.
        const BYTES_FOR_A_NUMBER: usize = 128;
        const SPARE_BYTES: usize = 16 << 20;

        let numbers = trial.key.map(|key| key.iter().map(|expected| expected.values.len()).sum::<usize>());
        let most_output = numbers.map(|numbers| SPARE_BYTES + numbers * BYTES_FOR_A_NUMBER);
        let finished = process::run(&mut self.command(trial.path), trial.timeout, most_output, trial.host);
        let Finished { ending, output, errors } = finished.map_err(|error| match error {
            Error::Io { cause, .. } if cause.raw_os_error().is_some() => self.cannot_run(&cause.to_string()),
            other => other,
        })?;
        let said = last_words(&errors);
        // A shell or `env` gives these codes for a program that it cannot start.
        let is_absent = matches!(ending, Ending::Exited(status) if matches!(status.code(), Some(126 | 127)));
        if is_absent && !said.is_empty() && !self.has_started.load(Ordering::Relaxed) {
            return Err(self.cannot_run(&said));
        }
        self.has_started.store(true, Ordering::Relaxed);
        if let Some(text) = &self.failing_text {
            let has_text = |stream: &[u8]| memchr::memmem::find(stream, text.as_bytes()).is_some();
            return Ok((has_text(&output) || has_text(&errors)).then(|| Failure::new(Symptom::Matched, "", text)));
        }
        Ok(match ending {
            Ending::TimedOut => Some(Failure::new(Symptom::TimedOut, "", format!("no end in {:.1?}", trial.timeout))),
            Ending::Flooded => {
                let detail = format!("it was stopped after {} MB", output.len() / 1_000_000);
                Some(Failure::new(Symptom::BadOutput, "too long", detail))
            }
            Ending::Exited(status) if status.success() => printed::judge(&output, trial),
            Ending::Exited(status) => Some(match crash(status) {
                Some(name) => Failure::new(Symptom::Crashed, name, said),
                None => Failure::new(Symptom::Refused, format!("exit code {}", status.code().unwrap_or(-1)), said),
            }),
        })
    }
}

/// The last line that says something, which is where Python and most others put the error.
fn last_words(errors: &[u8]) -> String {
    let text = String::from_utf8_lossy(errors);
    let is_hint = |line: &str| line.starts_with("note: run with `RUST_BACKTRACE");
    let last = text.lines().map(str::trim).rfind(|line| line.contains(char::is_alphanumeric) && !is_hint(line));
    last.unwrap_or_default().chars().take(300).collect()
}

/// The signal that ended a program, or that a shell around it reports as 128 and its number.
#[cfg(unix)]
fn crash(status: ExitStatus) -> Option<String> {
    use nix::sys::signal::Signal::{self, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGKILL, SIGSEGV};

    if let Some(number) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Some(Signal::try_from(number).map_or_else(|_| format!("signal {number}"), |it| it.to_string()));
    }
    let reported = Signal::try_from(status.code()? - 128).ok()?;
    [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGKILL, SIGSEGV].contains(&reported).then(|| reported.to_string())
}

/// The exception that ended a program, such as an access violation.
#[cfg(windows)]
fn crash(status: ExitStatus) -> Option<String> {
    let code = status.code()?.cast_unsigned();
    (code >> 28 == 0xc).then(|| format!("exception {code:#x}"))
}
