//! Output files, messages and progress.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::Spool;
pub use crate::escaped;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::cli::outcome::{About, Result, fail};
use crate::cli::{identity, interrupt, mapping};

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

    pub fn is_standard_output(&self) -> bool {
        self.output == Path::new("-")
    }

    /// Whether the output is a directory, or is spelled like one.
    pub fn is_directory(&self) -> bool {
        self.output.is_dir() || self.output.to_string_lossy().ends_with(std::path::is_separator)
    }

    /// The output `name` in this directory.
    pub fn child(&self, name: impl AsRef<Path>) -> Result<Self> {
        if self.is_standard_output() {
            return fail("several files cannot go to standard output; give a directory");
        }
        Ok(Self { output: self.output.join(name), force: self.force, is_in_directory: true })
    }

    /// Fails now, before any work, if writing would be refused.
    pub fn ensure_free(&self) -> Result<()> {
        match self.output.display() {
            _ if self.is_standard_output() => Ok(()),
            name if self.is_directory() => fail(format!("{name}: this is a directory; give the name of a file")),
            _ => identity::ensure_not_input(&self.output).and_then(|()| self.ensure_forced()),
        }
    }

    pub fn ensure_forced(&self) -> Result<()> {
        if self.output.is_file() && !self.force {
            return fail(format!("{}: it exists; add --force to replace it", self.output.display()));
        }
        Ok(())
    }

    /// Makes the directory that the output goes in, if need be, and sees that a signal leaves nothing there.
    pub fn prepare(&self) -> Result<()> {
        self.ensure_free()?;
        interrupt::watch();
        let folder = self.output.parent().filter(|_| self.is_in_directory);
        folder.map_or(Ok(()), |folder| std::fs::create_dir_all(folder).about(folder))
    }

    /// Writes the whole output or none of it. An error that is not about writing names `source`.
    pub fn write<T>(
        &self,
        source: &Path,
        write: impl FnOnce(&mut (dyn Write + Send)) -> crate::Result<T>,
    ) -> Result<T> {
        self.prepare()?;
        let write = |sink: &mut (dyn Write + Send)| {
            let outcome = write(sink);
            mapping::ensure_whole();
            outcome
        };
        if self.is_standard_output() {
            let mut sink = BufWriter::with_capacity(1 << 16, io::stdout());
            let outcome = write(&mut sink).about(source)?;
            sink.flush()?;
            return Ok(outcome);
        }
        let progress = Progress::bytes(self.output.display());
        crate::save_with(&self.output, |sink| write(&mut Counted { sink, progress })).about(source)
    }

    /// Keeps samples in a nameless file on the output's disk, once they outgrow a little memory.
    pub fn spool(&self) -> Spool {
        Spool::temporary_in(self.folder())
    }

    /// The nearest directory that exists on the way to the output.
    pub fn folder(&self) -> &Path {
        self.output.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new("."))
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

/// Tells what was lost or assumed in the work on `source`.
pub fn tell_notes(source: &Path, notes: &[String]) {
    notes.iter().for_each(|note| tell(format_args!("{}: {note}", source.display())));
}

/// Runs `print` with the progress bars out of the way.
pub fn undisturbed<T>(print: impl FnOnce() -> T) -> T {
    BARS.suspend(print)
}

/// A progress bar that appears only once the work has proved long.
pub struct Progress {
    bar: ProgressBar,
    hidden_until: Option<Instant>,
}

impl Progress {
    pub fn bytes(label: impl Display) -> Self {
        Self::new(ProgressBar::hidden(), label, "{spinner} {msg}: {bytes} written ({bytes_per_sec})")
    }

    pub fn steps(label: impl Display, total: usize) -> Self {
        let bar = ProgressBar::hidden();
        bar.set_length(total as u64);
        Self::new(bar, label, "{msg} {wide_bar} {percent}% ({eta} left)")
    }

    fn new(bar: ProgressBar, label: impl Display, template: &str) -> Self {
        bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message(escaped(&label.to_string()).into_owned());
        Self { bar, hidden_until: Some(Instant::now() + Duration::from_millis(400)) }
    }

    pub fn advance(&mut self, by: usize) {
        if self.hidden_until.take_if(|until| Instant::now() >= *until).is_some() {
            BARS.add(self.bar.clone());
        }
        self.bar.inc(by as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

struct Counted<'a> {
    sink: &'a mut (dyn Write + Send),
    progress: Progress,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.sink.write(bytes)?;
        self.progress.advance(written);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
