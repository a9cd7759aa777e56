//! Running a command over many files.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use labfmt::Format;
use rayon::prelude::*;
use serde_json::json;

use crate::outcome::{About, Failure, Result, Status, fail};
use crate::output::{self, Progress, counted};

/// Files that often lie beside measurements. In a directory they are skipped, unless their content
/// is a measurement after all. Any other file that cannot be read is a failure.
#[rustfmt::skip]
const COMPANIONS: &[&str] = &[
    "bmp", "csv", "fits", "hdr", "html", "ini", "jpg", "json", "log", "mat", "md", "npy", "npz", "pdf", "png", "py",
    "svg", "toml", "tsv", "txt", "uff", "vcd", "wav", "xml", "zip",
];

/// One input.
pub struct Job {
    pub path: PathBuf,
    /// A relative path for its output, unlike any other job's in any letter case.
    pub name: PathBuf,
}

/// What one job has to say. Jobs run side by side, and are reported in order.
#[derive(Default)]
pub struct Report {
    pub status: Status,
    /// For standard output.
    pub lines: Vec<String>,
    pub json: serde_json::Value,
    /// For standard error.
    pub messages: Vec<String>,
}

pub struct Batch {
    pub jobs: Vec<Job>,
    /// Whether one plain file was named, which needs no count, JSON array or output directory.
    pub is_single: bool,
    skipped: usize,
}

impl Batch {
    /// The named files, and those in and below the named directories.
    pub fn gather(paths: &[PathBuf]) -> Result<Self> {
        let mut batch = Self { jobs: Vec::new(), is_single: matches!(paths, [only] if !only.is_dir()), skipped: 0 };
        for path in paths {
            if path.is_dir() {
                batch.add_directory(path, Path::new(""))?;
            } else {
                batch.jobs.push(Job { path: path.clone(), name: path.file_name().unwrap_or("input".as_ref()).into() });
            }
        }
        if batch.jobs.is_empty() {
            return fail(format!("{}: there are no instrument files in it", paths[0].display()));
        }
        batch.separate_names();
        Ok(batch)
    }

    fn add_directory(&mut self, directory: &Path, relative: &Path) -> Result<()> {
        let entries = std::fs::read_dir(directory).and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
        let mut entries = entries.about(directory)?;
        entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        entries.sort_by_cached_key(std::fs::DirEntry::file_name);
        for entry in entries {
            let (path, name) = (entry.path(), relative.join(entry.file_name()));
            let kind = entry.file_type().about(&path)?;
            if kind.is_dir() {
                self.add_directory(&path, &name)?;
            } else if (kind.is_file() || path.is_file()) && !is_companion(&path) {
                self.jobs.push(Job { path, name });
            } else {
                // Links to directories are among these, since they can loop.
                self.skipped += 1;
            }
        }
        Ok(())
    }

    /// Gives `a/x.bin` and `b/x.bin` the names `x.bin` and `x-2.bin`.
    fn separate_names(&mut self) {
        let key = |name: &Path| name.to_string_lossy().to_lowercase();
        let given: HashSet<String> = self.jobs.iter().map(|job| key(&job.name)).collect();
        let mut taken = HashSet::new();
        for job in &mut self.jobs {
            let (original, mut number) = (job.name.clone(), 1);
            while number > 1 && given.contains(&key(&job.name)) || !taken.insert(key(&job.name)) {
                number += 1;
                let mut name = original.file_stem().unwrap_or_default().to_owned();
                name.push(format!("-{number}"));
                job.name = original.with_file_name(name).with_added_extension(original.extension().unwrap_or_default());
            }
        }
    }

    /// Runs `work` on every job, carrying on past failures. `flawed` is the word for exit code 1.
    pub fn run(&self, json: bool, flawed: &str, work: impl Fn(&Job) -> Result<Report> + Sync) -> Result {
        if self.is_single {
            let report = work(&self.jobs[0])?;
            let mut out = output::stdout();
            let printed = print(&mut out, &report, json).and_then(|()| out.write_all(if json { b"\n" } else { b"" }));
            printed.and_then(|()| out.flush()).map_err(|error| Failure::from(error).with_status(report.status))?;
            return Ok(report.status);
        }
        let mut counts = [0; 3];
        let printed = self.run_many(json, &work, &mut counts);
        let status = [Status::Failed, Status::Flawed]
            .into_iter()
            .find(|&status| counts[status as usize] > 0)
            .unwrap_or_default();
        printed.map_err(|error| Failure::from(error).with_status(status))?;
        let parts = [
            (counts[0], "ok"),
            (counts[1], flawed),
            (counts[2], "failed"),
            (self.skipped, "skipped as not instrument files"),
        ];
        let parts: Vec<String> =
            parts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
        output::tell(format_args!("{}: {}", counted(self.jobs.len() + self.skipped, "file"), parts.join(", ")));
        Ok(status)
    }

    fn run_many(
        &self,
        json: bool,
        work: &(impl Fn(&Job) -> Result<Report> + Sync),
        counts: &mut [usize; 3],
    ) -> std::io::Result<()> {
        let progress = std::sync::Mutex::new(Progress::steps(counted(self.jobs.len(), "file"), self.jobs.len()));
        let attempt = |job: &Job| {
            let report = work(job).unwrap_or_else(|failure| failed(job, failure));
            if let Ok(mut progress) = progress.lock() {
                progress.advance(1);
            }
            report
        };
        let mut separator = "[\n";
        for jobs in self.jobs.chunks(256) {
            let reports: Vec<Report> = jobs.par_iter().map(attempt).collect();
            let mut out = output::stdout();
            for report in &reports {
                counts[report.status as usize] += 1;
                if json {
                    out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
                }
                print(&mut out, report, json)?;
            }
            output::undisturbed(|| out.flush())?;
        }
        let mut out = output::stdout();
        out.write_all(if json { b"\n]\n" } else { b"" })?;
        out.flush()
    }
}

fn is_companion(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    COMPANIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        && crate::input::bytes(path).is_ok_and(|bytes| Format::detect(&bytes).is_err())
}

fn failed(job: &Job, failure: Failure) -> Report {
    let message = match failure {
        Failure::Message(message) => message,
        Failure::ClosedPipe(_) => format!("{}: its output was closed", job.path.display()),
    };
    let json = json!({ "file": job.path.to_string_lossy(), "error": message });
    Report { status: Status::Failed, json, messages: vec![format!("error: {message}")], ..Report::default() }
}

fn print(out: &mut impl Write, report: &Report, json: bool) -> std::io::Result<()> {
    if json {
        output::json(out, &report.json)?;
    } else {
        report.lines.iter().try_for_each(|line| output::line(out, line))?;
    }
    if !report.messages.is_empty() {
        out.flush()?;
    }
    report.messages.iter().for_each(output::tell);
    Ok(())
}
