//! Running a command over many files.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::Format;
use rayon::prelude::*;
use serde_json::json;

use crate::cli::identity::Identity;
use crate::cli::outcome::{About, Failure, Result, Status, fail};
use crate::cli::output::{self, Progress, counted};

/// Files that instruments and people leave beside measurements. In a directory they are skipped, unless their content
/// is a measurement after all. Any other file that cannot be read is a failure.
#[rustfmt::skip]
const COMPANIONS: &[&str] = &[
    "awg", "bmp", "cfg", "csv", "db", "doc", "docx", "fits", "gif", "hdr", "html", "ini", "journal", "jpeg", "jpg", "json",
    "log", "lvm", "mat", "md", "npy", "npz", "pdf", "png", "py", "ref", "sdfits", "set", "sr", "sta", "svg", "tif", "tiff",
    "toml", "tsv", "txt", "uff", "unv", "vcd", "wav", "x", "xls", "xlsx", "xml", "z", "zip",
];

/// One input.
pub struct Job {
    pub path: PathBuf,
    /// A relative path for its output, unlike any other job's in any letter case.
    pub name: PathBuf,
    /// Its place among the jobs that were gathered.
    pub index: usize,
    /// Whether it is a plain file with no hidden one beside it, such as an interrupted edit leaves.
    pub is_settled: bool,
    /// Why the search could not look into it.
    obstacle: Option<String>,
}

impl Job {
    pub fn reachable(&self) -> Result<()> {
        self.obstacle.as_ref().map_or(Ok(()), |why| fail(format!("{}: {why}", self.path.display())))
    }
}

/// What one job has to say. Jobs run side by side, and are reported in order.
#[derive(Default)]
pub struct Report {
    pub status: Status,
    /// For standard output.
    pub lines: Vec<String>,
    /// In place of the lines, if JSON was asked for. It is text, since a tree of values would take ten times the memory.
    pub json: String,
    /// For standard error.
    pub messages: Vec<String>,
    pub is_passed_over: bool,
}

impl Report {
    /// For a file that does not pass the conditions.
    pub fn passed_over() -> Self {
        Self { is_passed_over: true, ..Self::default() }
    }
}

/// How many jobs ended with each status, and how many were passed over.
type Counts = [usize; 4];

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
                batch.add_directory(path, Path::new(""));
            } else {
                batch.add(path.clone(), path.file_name().unwrap_or("input".as_ref()).into(), None);
            }
        }
        if batch.jobs.is_empty() {
            return fail(format!("{}: there are no instrument files in it", paths[0].display()));
        }
        batch.separate_names();
        Ok(batch)
    }

    /// Exactly these files, each a different one, named by where they are below the directory that holds them all.
    pub fn of_listed(paths: Vec<PathBuf>) -> Result<Self> {
        let whole: Vec<PathBuf> = paths.iter().map(|path| path.canonicalize().about(path)).collect::<Result<_>>()?;
        let top = whole[0].ancestors().skip(1).find(|folder| whole.iter().all(|path| path.starts_with(folder)));
        let mut batch = Self { jobs: Vec::new(), is_single: false, skipped: 0 };
        let mut seen = HashMap::new();
        for (path, whole) in paths.into_iter().zip(&whole) {
            if let Some(other) = Identity::of(&path).and_then(|identity| seen.insert(identity, path.clone())) {
                return fail(format!("{} and {} are one file; list it by one name", other.display(), path.display()));
            }
            let name = top.and_then(|top| whole.strip_prefix(top).ok()).or(whole.file_name().map(Path::new));
            batch.add(path, name.unwrap_or(Path::new("input")).to_owned(), None);
        }
        batch.separate_names();
        Ok(batch)
    }

    fn add(&mut self, path: PathBuf, name: PathBuf, obstacle: Option<String>) {
        self.jobs.push(Job { path, name, index: self.jobs.len(), is_settled: false, obstacle });
    }

    fn add_directory(&mut self, directory: &Path, relative: &Path) {
        let listed =
            |entry: std::io::Result<std::fs::DirEntry>| entry.map(|entry| (entry.file_name(), entry.file_type()));
        let mut entries: Vec<_> = match std::fs::read_dir(directory).and_then(|entries| entries.map(listed).collect()) {
            Ok(entries) => entries,
            Err(error) => return self.add(directory.to_owned(), relative.join("unreadable"), Some(error.to_string())),
        };
        let count = entries.len();
        entries.retain(|(name, _)| !name.as_encoded_bytes().starts_with(b"."));
        let has_hidden = entries.len() < count;
        entries.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        for (own_name, kind) in entries {
            let path = directory.join(&own_name);
            let name = relative.join(own_name);
            let is_settled = !has_hidden && kind.as_ref().is_ok_and(std::fs::FileType::is_file);
            let is_file = match kind {
                Ok(kind) if kind.is_dir() => {
                    self.add_directory(&path, &name);
                    continue;
                }
                Ok(kind) if kind.is_symlink() => path
                    .metadata()
                    .map(|target| target.is_file())
                    .map_err(|error| format!("the link leads nowhere: {error}")),
                kind => kind.map(|kind| kind.is_file()).map_err(|error| error.to_string()),
            };
            match is_file {
                Ok(true) if !is_companion(&path) => {
                    self.jobs.push(Job { path, name, index: self.jobs.len(), is_settled, obstacle: None });
                }
                // Links to directories are among these, since they can loop.
                Ok(_) => self.skipped += 1,
                Err(why) => self.add(path, name, Some(why)),
            }
        }
    }

    /// Keeps one job for each file, however many names it has, so that none is edited twice.
    /// The `journal` of the edit is none of them.
    pub fn drop_repeats(&mut self, journal: Option<&Path>) {
        let mut seen: HashSet<Identity> =
            journal.filter(|_| !self.is_single).and_then(Identity::of).into_iter().collect();
        self.jobs.retain(|job| Identity::of(&job.path).is_none_or(|identity| seen.insert(identity)));
    }

    /// Gives `a/x.bin` and `b/x.bin` the names `x.bin` and `x-2.bin`.
    fn separate_names(&mut self) {
        let key = |name: &Path| name.to_string_lossy().to_lowercase();
        let given: HashSet<String> = self.jobs.iter().map(|job| key(&job.name)).collect();
        if given.len() == self.jobs.len() {
            return;
        }
        let mut taken = HashSet::new();
        for job in &mut self.jobs {
            let original = job.name.clone();
            let mut number = 1;
            while number > 1 && given.contains(&key(&job.name)) || !taken.insert(key(&job.name)) {
                number += 1;
                let mut name = original.file_stem().unwrap_or_default().to_owned();
                name.push(format!("-{number}"));
                job.name = original.with_file_name(name).with_added_extension(original.extension().unwrap_or_default());
            }
        }
    }

    /// Runs `work` on every job, carrying on past failures, and ends with a count. `flawed` is the
    /// word for exit code 1.
    pub fn run(&self, json: bool, flawed: &str, work: impl Fn(&Job) -> Result<Report> + Sync) -> Result {
        let (status, [sound, damaged, failed, passed_over]) = self.run_all(json, &work)?;
        let parts = [
            (sound, "ok"),
            (damaged, flawed),
            (failed, "failed"),
            (passed_over, "not matching"),
            (self.skipped, "skipped as not instrument files"),
        ];
        let parts: Vec<String> =
            parts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
        if !self.is_single || passed_over > 0 {
            output::tell(format_args!("{}: {}", counted(self.jobs.len() + self.skipped, "file"), parts.join(", ")));
        }
        Ok(status)
    }

    /// Like [`Self::run`], without the count.
    pub fn run_quietly(&self, work: impl Fn(&Job) -> Result<Report> + Sync) -> Result {
        self.run_all(false, &work).map(|(status, _)| status)
    }

    fn run_all(&self, json: bool, work: &(impl Fn(&Job) -> Result<Report> + Sync)) -> Result<(Status, Counts)> {
        let mut counts = Counts::default();
        let printed = if self.is_single {
            let report = work(&self.jobs[0])?;
            let mut out = output::stdout();
            print(&mut out, &report, json, &mut counts)
                .and_then(|()| out.write_all(if json { b"\n" } else { b"" }))
                .and_then(|()| out.flush())
        } else {
            self.run_many(json, work, &mut counts)
        };
        let status = [Status::Failed, Status::Flawed]
            .into_iter()
            .find(|&status| counts[status as usize] > 0)
            .unwrap_or_default();
        printed.map_err(|error| Failure::from(error).with_status(status))?;
        Ok((status, counts))
    }

    fn run_many(
        &self,
        json: bool,
        work: &(impl Fn(&Job) -> Result<Report> + Sync),
        counts: &mut Counts,
    ) -> std::io::Result<()> {
        let progress = std::sync::Mutex::new(Progress::steps(counted(self.jobs.len(), "file"), self.jobs.len()));
        let attempt = |job: &Job| {
            let report = job.reachable().and_then(|()| work(job)).unwrap_or_else(|failure| failed(job, failure));
            if let Ok(mut progress) = progress.lock() {
                progress.advance(1);
            }
            report
        };
        let mut separator = "[\n";
        for jobs in self.jobs.chunks(1024) {
            let reports: Vec<Report> = jobs.par_iter().map(attempt).collect();
            let mut out = output::stdout();
            for report in &reports {
                if json {
                    out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
                }
                print(&mut out, report, json, counts)?;
            }
            output::undisturbed(|| out.flush())?;
        }
        let mut out = output::stdout();
        out.write_all(if json { b"\n]\n" } else { b"" })?;
        out.flush()
    }
}

fn is_companion(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().as_encoded_bytes();
    COMPANIONS.iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
        && crate::cli::input::bytes(path).is_ok_and(|bytes| Format::detect(&bytes).is_err())
}

fn failed(job: &Job, failure: Failure) -> Report {
    let message = match failure {
        Failure::Message(message) => message,
        Failure::ClosedPipe(_) => format!("{}: its output was closed", job.path.display()),
    };
    let json = output::json_text(&json!({ "file": job.path.to_string_lossy(), "error": message })).unwrap_or_default();
    Report { status: Status::Failed, json, messages: vec![format!("error: {message}")], ..Report::default() }
}

fn print(out: &mut impl Write, report: &Report, json: bool, counts: &mut Counts) -> std::io::Result<()> {
    counts[if report.is_passed_over { 3 } else { report.status as usize }] += 1;
    if json {
        out.write_all(report.json.as_bytes())?;
    } else {
        report.lines.iter().try_for_each(|line| output::line(out, line))?;
    }
    if !report.messages.is_empty() {
        out.flush()?;
    }
    report.messages.iter().for_each(output::tell);
    Ok(())
}
