//! Output files, messages and progress.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use crate::Note;
pub use crate::escaped;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::cli::host::Terminal;
use crate::cli::outcome::{About, Result};
use crate::cli::remedies;
use crate::operations::{self, Host};

/// Where one output goes.
#[derive(clap::Args, Clone)]
pub struct Destination {
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Replace an output that exists
    #[arg(short, long)]
    pub force: bool,
    /// Whether it is one file of an output directory, which may not exist yet.
    #[arg(skip)]
    is_in_directory: bool,
}

impl Destination {
    pub fn new(output: PathBuf, force: bool) -> Self {
        Self { output, force, is_in_directory: false }
    }

    /// The library's form of it.
    pub fn place(&self) -> operations::Destination {
        let place = match self.output.parent().zip(self.output.file_name()) {
            _ if self.is_standard_output() => operations::Destination::standard_output(),
            Some((folder, name)) if self.is_in_directory => {
                operations::Destination::new(folder).child(name).expect("it is not standard output")
            }
            _ => operations::Destination::new(&self.output),
        };
        place.replacing(self.force)
    }

    pub fn is_standard_output(&self) -> bool {
        self.output == Path::new("-")
    }

    pub fn child(&self, name: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { output: self.place().child(name)?.path().to_owned(), force: self.force, is_in_directory: true })
    }

    pub fn prepare(&self) -> Result<()> {
        Terminal.before_writing();
        Ok(self.place().prepare()?)
    }

    /// Writes the whole output or none of it, and never over `source`, which an error in reading names.
    pub fn write<T>(
        &self,
        source: &Path,
        write: impl FnOnce(&mut (dyn Write + Send)) -> crate::Result<T>,
    ) -> Result<T> {
        self.place().protecting([source]).write(&Terminal, write).about(source)
    }
}

/// Buffered standard output. Flush it, so that a failure is seen.
pub fn stdout() -> BufWriter<io::StdoutLock<'static>> {
    BufWriter::new(io::stdout().lock())
}

/// Writes one line, escaped.
pub fn line(out: &mut impl Write, text: impl Display) -> io::Result<()> {
    writeln!(out, "{}", escaped(&text.to_string()))
}

/// JSON in which no control character is left bare.
pub fn json_text(value: &impl serde::Serialize) -> io::Result<String> {
    let text = serde_json::to_string_pretty(value)?;
    let is_bare = |c: char| c.is_control() && c != '\n';
    let escape = |c| if is_bare(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    Ok(if text.contains(is_bare) { text.chars().map(escape).collect() } else { text })
}

pub fn json(out: &mut impl Write, value: &impl serde::Serialize) -> io::Result<()> {
    out.write_all(json_text(value)?.as_bytes())
}

/// Writes a whole JSON document, and ends its line.
pub fn json_line(out: &mut impl Write, value: &impl serde::Serialize) -> io::Result<()> {
    json(out, value)?;
    out.write_all(b"\n")
}

/// `3 files`, or `1 file`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Draws on standard error, and only if that is a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Writes one message to standard error, escaped.
pub fn tell(message: impl Display) {
    // With standard error gone there is nobody left to tell.
    let _ = BARS.suspend(|| line(&mut io::stderr(), message));
}

/// Tells notes that name their own files, with the command's words for each remedy.
pub fn tell_coded(notes: &[Note]) {
    Note::lines(notes, remedies::worded).iter().for_each(tell);
}

/// Runs `print` with the progress bars out of the way.
pub fn undisturbed<T>(print: impl FnOnce() -> T) -> T {
    BARS.suspend(print)
}

/// A progress bar that appears only once the work has proved long.
pub struct Progress {
    bar: ProgressBar,
    hidden_until: Instant,
    shown: Once,
}

impl Progress {
    pub fn bytes(label: impl Display) -> Self {
        Self::new(ProgressBar::hidden(), label, "{spinner} {msg}: {bytes} written ({bytes_per_sec})")
    }

    pub fn runs(label: impl Display) -> Self {
        Self::new(ProgressBar::hidden(), label, "{spinner} {msg}: {pos} runs")
    }

    pub fn steps(label: impl Display, total: usize) -> Self {
        let bar = ProgressBar::hidden();
        bar.set_length(total as u64);
        Self::new(bar, label, "{msg} {wide_bar} {percent}% ({eta} left)")
    }

    fn new(bar: ProgressBar, label: impl Display, template: &str) -> Self {
        bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message(escaped(&label.to_string()).into_owned());
        Self { bar, hidden_until: Instant::now() + Duration::from_millis(400), shown: Once::new() }
    }

    pub fn advance(&mut self, by: usize) {
        operations::Progress::advance(self, by);
    }
}

impl operations::Progress for Progress {
    fn advance(&self, by: usize) {
        if !self.shown.is_completed() && Instant::now() >= self.hidden_until {
            self.shown.call_once(|| drop(BARS.add(self.bar.clone())));
        }
        self.bar.inc(by as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
