//! Making a file that a reader fails on small enough, and bare enough, to share.

use std::path::Path;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::bench::Bench;
use super::report::counted;
use super::shrink::{self, Level, NEUTRAL, Shrinker, text_of};
use super::{Failure, Reader};
use crate::error::{Error, Result};
use crate::file::{File, each_file};
use crate::generate::leaves::{self, Contents, Entry, Reach};
use crate::generate::variation;
use crate::model::{Model, Role};
use crate::note::{Noted, listed};
use crate::operations::{Destination, Host, OpenOptions, Task, open};
use crate::trace::{Timestamp, Trace};
use crate::wire::Payload;
use crate::wire::tree::{self, Value};

/// How [`reduce`] runs its reader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// How long the reader may take. A hang is a way of failing like any other.
    pub timeout: Duration,
}

impl Default for ReduceOptions {
    fn default() -> Self {
        Self { timeout: super::TestOptions::default().timeout }
    }
}

/// What [`reduce`] made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reduced {
    /// How the reader fails on it, as it does on the original.
    pub failure: Failure,
    /// The original's size in bytes.
    pub old_size: u64,
    /// Its own.
    pub size: u64,
    /// How often the reader was run.
    pub runs: usize,
    /// What of the original is still in it, a line for each kind of thing.
    pub remains: Vec<String>,
}

/// Writes the smallest file that it can find on which `reader` fails as it does on `input`.
///
/// It drops traces, scans and points, flattens samples, and empties text and opaque records, or fills
/// them with a neutral letter where their length matters. A valid file stays valid.
///
/// # Errors
/// The reader does not fail on `input`, fails only sometimes or cannot be run; or a file cannot be read or written.
pub fn reduce(
    input: &Path,
    output: &Destination,
    reader: &dyn Reader,
    options: &ReduceOptions,
    host: &dyn Host,
) -> Result<Noted<Reduced>> {
    let output = output.protecting([input]);
    output.ensure_free()?;
    host.before_writing();
    let Noted { value: original, notes } = open(input, &OpenOptions::default(), host)?;
    let name = input.file_name().unwrap_or_default().to_string_lossy();
    let bench = Bench { reader, host, timeout: options.timeout, is_partial: false };
    let progress = host.progress(Task::Reducing(input));
    let mut runs = 0;
    let mut run = |file: &File| {
        runs += 1;
        progress.advance(1);
        bench.run(&name, &file.assemble()?, None)
    };

    let failure = steady_failure(&original, &mut run).map_err(|error| error.in_file(input))?;
    let mut still_fails = |file: &File| Ok(run(file)?.is_some_and(|found| found.ends_like(&failure)));
    let mut shrinker = Shrinker::new(original.clone(), &mut still_fails);
    // Each step can make room for another, as when a text no longer needs its record.
    loop {
        let before = shrinker.file.clone();
        shrinker.drop_damaged_end()?;
        shrinker.drop_data(&[Level::Zero, Level::Plain])?;
        shrinker.clear_text()?;
        shrinker.clear_bytes()?;
        shrinker.clear_numbers()?;
        if size_of_file(&shrinker.file) >= size_of_file(&before) {
            break;
        }
    }
    let file = shrinker.file;
    // A reader that fails by chance would have led the search astray.
    let last = steady_failure(&file, &mut run).ok().filter(|last| last.ends_like(&failure));
    let failure = last.ok_or_else(|| fails_sometimes(&failure).in_file(input))?;
    drop(progress);

    output.write(host, |sink| file.write_to(sink))?;
    let remains = remains(&file, &original);
    Ok(Noted::new(
        Reduced { failure, old_size: size_of_file(&original), size: size_of_file(&file), runs, remains },
        notes,
    ))
}

fn size_of_file(file: &File) -> u64 {
    leaves::root(file).size() as u64
}

/// How the reader fails on `file` every time. A quick reader is asked more often.
fn steady_failure(file: &File, run: &mut dyn FnMut(&File) -> Result<Option<Failure>>) -> Result<Failure> {
    const FEWEST_RUNS: usize = 3;
    const MOST_RUNS: usize = 12;
    const ENOUGH_TIME: Duration = Duration::from_secs(3);

    let started = Instant::now();
    let mut outcomes = Vec::new();
    while outcomes.len() < FEWEST_RUNS || outcomes.len() < MOST_RUNS && started.elapsed() < ENOUGH_TIME {
        outcomes.push(run(file)?);
        if let Some(first) = outcomes.iter().flatten().next()
            && !outcomes.iter().all(|outcome| outcome.as_ref().is_some_and(|other| other.ends_like(first)))
        {
            return Err(fails_sometimes(first));
        }
    }
    outcomes
        .swap_remove(0)
        .ok_or_else(|| Error::unsupported("the reader does not fail on it, so there is nothing to keep"))
}

fn fails_sometimes(failure: &Failure) -> Error {
    Error::unsupported(format!(
        "the reader fails only sometimes, so no smaller file can be trusted; once it {}",
        failure.way()
    ))
}

fn entries_of(file: &File) -> Vec<Entry> {
    Contents::of(file, Reach::first(usize::MAX)).entries
}

/// The paths of the fields and records that play one of `roles`.
fn paths_for(file: &File, roles: &[Role]) -> Vec<String> {
    let patterns = roles.iter().flat_map(|&role| each_file!(file, model => model.fields_for(role)));
    patterns.flat_map(|pattern| tree::expand(leaves::root(file), &file.full_path(&pattern))).collect()
}

fn paths_where(file: &File, is_wanted: impl Fn(&Entry) -> bool) -> Vec<String> {
    entries_of(file).into_iter().filter(is_wanted).map(|entry| entry.path).collect()
}

fn has_bytes(entry: &Entry) -> bool {
    let is_filled = |bytes: &Payload| bytes.chunks(..).all(|chunk| chunk.iter().all(|&byte| byte == NEUTRAL as u8));
    entry.value.as_bytes().is_some_and(|bytes| !bytes.is_zero() && !is_filled(bytes))
}

fn has_words(entry: &Entry) -> bool {
    text_of(entry).is_some_and(|text| !is_neutral(text))
}

fn is_neutral(text: &str) -> bool {
    text.chars().all(|letter| letter == NEUTRAL)
}

impl Shrinker<'_> {
    /// Dropping data mends a damaged file, and with that the failure. Cutting it shorter does not.
    fn drop_damaged_end(&mut self) -> Result<()> {
        if self.file.check().is_empty() {
            return Ok(());
        }
        let mut repaired = self.file.clone();
        if repaired.repair().is_ok() && self.attempt(Some(repaired))? && self.file.check().is_empty() {
            return Ok(());
        }
        if self.file.check().iter().any(|finding| finding.severity == crate::Severity::Error) {
            let cut = |file: &File, size: usize| shrink::with_bytes(file, file.assemble().ok()?.slice(..size));
            self.allowed = None;
            self.fewest(1, size_of_file(&self.file) as usize, &cut)?;
        }
        Ok(())
    }

    fn clear_text(&mut self) -> Result<()> {
        // A date may be text, which cannot be empty.
        self.attempt(variation::edited(&self.file, &[("common.date".to_owned(), Timestamp::DEFAULT.to_string())]))?;
        self.as_many_as_possible(&paths_where(&self.file, has_words), &|file, path| shrink::with_text(file, path, ""))?;
        for path in paths_where(&self.file, has_words) {
            self.neutralise(&path)?;
        }
        let hidden = self.file.hidden_text()?;
        self.as_many_as_possible(&hidden, &|file, field| {
            let shown = field.value.to_string().chars().count();
            shrink::overwritten(file, field.offset as usize + shown, Payload::zeros(field.size as usize - shown))
        })
    }

    fn clear_bytes(&mut self) -> Result<()> {
        for filling in [0, NEUTRAL as u8] {
            self.as_many_as_possible(&paths_where(&self.file, has_bytes), &|file, path| {
                let field = file.find(path)?;
                let filled =
                    shrink::overwritten(file, field.offset as usize, vec![filling; field.size as usize].into())?;
                (filled.check().len() <= file.check().len()).then_some(filled)
            })?;
        }
        Ok(())
    }

    /// Zeroes the numbers that identify something, or that are only filler.
    fn clear_numbers(&mut self) -> Result<()> {
        let is_number = |entry: &Entry| entry.value.as_f64().is_some_and(|number| number != 0.0);
        let private = paths_for(&self.file, &[Role::Serial, Role::Identity, Role::Filler, Role::OtherTime]);
        let paths = paths_where(&self.file, |entry| is_number(entry) && lies_in(&entry.path, &private));
        self.as_many_as_possible(&paths, &|file, path| variation::edited(file, &[(path.clone(), "0".to_owned())]))
    }
}

fn lies_in(path: &str, places: &[String]) -> bool {
    let rests = places.iter().filter_map(|place| path.strip_prefix(place));
    rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// What of `original` is still in `file`.
fn remains(file: &File, original: &File) -> Vec<String> {
    let mut words = Vec::new();
    let mut lengths = Vec::new();
    for field in file.fields("").unwrap_or_default().into_iter().filter(|field| field.size > 0) {
        let Value::Text(text) = &field.value else { continue };
        if is_neutral(text) {
            lengths.extend((!text.is_empty()).then(|| format!("{} ({})", field.path, text.len())));
        } else {
            words.push(format!("{} = {text:?}", field.path));
        }
    }
    let hidden = file.hidden_text().unwrap_or_default().into_iter().map(|field| field.path);
    let unknown = paths_for(file, &[Role::Opaque, Role::Filler]);
    let date_of = |file: &File| file.find("common.date").map(|field| field.value.to_string());
    let date = date_of(file).filter(|date| {
        !date.is_empty() && *date != Timestamp::DEFAULT.to_string() && Some(date) == date_of(original).as_ref()
    });
    let kinds = [
        ("traces", listed(file.traces().map(|trace| described(&trace)))),
        ("text", words.join(", ")),
        ("only the length of", lengths.join(", ")),
        ("text after the NUL of", Vec::from_iter(hidden).join(", ")),
        ("unknown bytes in", paths_where(file, |entry| has_bytes(entry) && lies_in(&entry.path, &unknown)).join(", ")),
        ("the date", date.unwrap_or_default()),
    ];
    let headers = format!("the numbers and codes of its {} {} headers", file.format(), file.variant());
    let present = kinds.into_iter().filter(|(_, list)| !list.is_empty());
    [headers].into_iter().chain(present.map(|(kind, list)| format!("{kind}: {list}"))).collect()
}

/// `d0.v0 (2 scans of 1 point, flattened)`.
fn described(trace: &Trace) -> String {
    let numbers: Vec<f64> = trace.numbers().unwrap_or_default();
    let is_flat = numbers.windows(2).all(|pair| pair[0] == pair[1])
        && numbers.first().is_none_or(|&first| {
            let codec = trace.codec();
            let levels = [Level::Zero.of(trace), Level::Plain.of(trace), codec.calibration.apply(0.0)];
            levels.into_iter().any(|level| (first - level).abs() <= level.abs() * 1e-6)
        });
    let scans = if trace.scans() > 1 { format!("{} scans of ", trace.scans()) } else { String::new() };
    let samples = if is_flat { "flattened" } else { "with the original values" };
    format!("{} ({scans}{}, {samples})", trace.id, counted(trace.points(), "point"))
}
