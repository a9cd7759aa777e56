//! Files from TOML recipes. A recipe describes traces, and the format builds its file from those.

mod signal;
mod sum;
mod table;
mod traces;

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::Path;

use table::{Entry, Lines, Table};
use toml::de::DeTable;
use traces::{AxisSpec, Described, TraceSpec};

use crate::convert::{self, DataOptions};
use crate::error::{Error, Result};
use crate::file::{File, Format, each_format};

use crate::model::random::Generated;
use crate::note::{Note, NoteCode, Noted, folded, sentences};
use crate::trace::{ImportOptions, Kind, Timestamp, Trace};
use crate::wire::{Spool, decode_document};

/// Raised only with a migration, since every stored recipe must go on building.
const VERSION: usize = 1;

/// More than any format holds, and little enough that no size overflows.
const MOST_POINTS: u64 = 1 << 40;
const MOST_COPIES: u64 = 100_000;

/// A field's path, its value and its line.
type Assignment = (String, String, usize);

/// The description of a file: its format, its traces and any header fields.
///
/// ```
/// use labfmt::generate::Recipe;
///
/// let recipe = Recipe::parse(br#"
///     version = 1
///     format = "sdf"
///     fields."measurement.title" = "Mains hum"
///     [[trace]]
///     axis = { rate = 200, points = 4 }
///     signal = { type = "sine", frequency = 50, amplitude = 2 }
/// "#)?;
/// let built = recipe.build(".".as_ref(), &Default::default())?;
/// let (_name, file) = &built.files[0];
/// assert_eq!(file.trace("d0.v0")?.values::<f32>()?[1], 2.0);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recipe {
    format: Format,
    variant: Option<&'static str>,
    date: Option<Timestamp>,
    clip: bool,
    traces: Vec<TraceSpec>,
    settings: Vec<Assignment>,
    fields: Vec<Assignment>,
    threads: Option<NonZeroUsize>,
}

/// What a [`Recipe`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The file, or for a STAR project the files, each with a name that suits it.
    pub files: Vec<(String, File)>,
    /// What was lost, quantised or assumed.
    pub coded_notes: Vec<Note>,
    /// The same, as sentences.
    #[doc(hidden)]
    pub notes: Vec<String>,
}

fn assignments(table: Table<'_>, key: &str) -> Result<Vec<Assignment>> {
    Ok(table.maybe(key, |fields| fields.table()?.flattened())?.unwrap_or_default())
}

impl Recipe {
    /// A commented recipe for `format`, which builds as it stands.
    pub fn template(format: Format) -> String {
        let own = each_format!(format, M => M::TEMPLATE);
        [own, include_str!("signals.toml")].join("\n")
    }

    /// Reads a recipe, in UTF-8 or UTF-16.
    ///
    /// # Errors
    /// A mistake is reported with its line, and for a key with the nearest valid one.
    pub fn parse(toml: &[u8]) -> Result<Self> {
        let text = decode_document(toml)?;
        let lines = Lines::of(&text);
        let document = DeTable::parse(&text).map_err(|error| {
            Error::syntax(
                error.span().map_or(1, |span| lines.at(span.start)),
                format!("not valid TOML: {}", error.message()),
            )
        })?;
        let root = Table::root(document.get_ref(), &lines);
        // Before the keys, since a later version may have others.
        if let Some(version) = root.get("version").filter(|version| version.text().ok() != Some(VERSION.to_string())) {
            return Err(version.mistake(format_args!("this labfmt reads recipes of version {VERSION}")));
        }
        root.only(&["version", "format", "variant", "date", "clip", "axis", "trace", "settings", "fields"])?
            .need("version")?;
        let format: Format = root.need("format")?.parsed()?;
        let axis = root.maybe("axis", AxisSpec::parse)?.unwrap_or_default();
        let list = root.need("trace")?;
        let traces: Vec<TraceSpec> =
            list.items().into_iter().map(|trace| TraceSpec::parse(trace, &axis)).collect::<Result<_>>()?;
        if traces.iter().map(|trace| trace.copies as u64).sum::<u64>() > MOST_COPIES {
            return Err(list.mistake(format_args!("a recipe makes at most {MOST_COPIES} traces")));
        }
        Ok(Self {
            format,
            variant: root
                .maybe("variant", |name| format.variant(&name.text()?).map_err(|error| name.mistake(error)))?,
            date: root.maybe("date", Entry::parsed)?,
            clip: root.maybe("clip", Entry::flag)?.unwrap_or(false),
            settings: assignments(root, "settings")?,
            fields: assignments(root, "fields")?,
            traces,
            threads: None,
        })
    }

    /// How many threads work out a long signal. By default there is one for each core, and 1 starts none.
    /// Where threads cannot start, the caller's does the work. The bytes are the same in every case.
    #[must_use]
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The format that it builds.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The points that its signals have in all, which tells how much work it is.
    pub fn points(&self) -> u64 {
        self.traces.iter().map(TraceSpec::points).fold(0, u64::saturating_add)
    }

    /// About how many bytes those points will take, found by storing a few of each signal.
    pub fn sample_bytes(&self) -> u64 {
        let options =
            ImportOptions { variant: self.variant.map(str::to_owned), clip: true, ..ImportOptions::default() };
        let bits = |spec: &TraceSpec| {
            let file = File::build(self.format, &[spec.specimen()?], &options).ok()?.value;
            let stored = file.traces().next()?;
            let is_packed = stored.kind == Kind::Digital && stored.codec().sample_type.size() == 1;
            Some(if is_packed { 1 } else { 8 * stored.codec().sample_type.size() * stored.columns() })
        };
        self.traces
            .iter()
            .map(|spec| spec.points().saturating_mul(bits(spec).unwrap_or(8) as u64) / 8)
            .fold(0, u64::saturating_add)
    }

    /// The data files that it reads, as it names them.
    pub fn data_files(&self) -> impl Iterator<Item = &Path> {
        self.traces.iter().filter_map(TraceSpec::data_file)
    }

    /// Builds it. Data files are looked for from `folder`, and samples wait in `spool`.
    ///
    /// # Errors
    /// A data file cannot be read, a field is refused, or the format cannot hold the traces. Sizes
    /// are checked before any signal is computed.
    pub fn build(&self, folder: &Path, spool: &Spool) -> Result<Built> {
        let mut traces = Vec::new();
        let mut settings = self.settings.clone();
        let mut fields = Vec::new();
        let mut notes = Vec::new();
        let reading = DataOptions { spool: spool.clone(), threads: self.threads, ..DataOptions::default() };
        for spec in &self.traces {
            for Described { mut trace, settings: own_settings, fields: own } in
                spec.traces(traces.len(), folder, &reading, &mut notes)?
            {
                trace.date = self.date.or(trace.date);
                traces.push(trace.on_threads(self.threads));
                settings.extend(own_settings);
                fields.push(own);
            }
        }
        if let Some((.., line)) =
            settings.get(self.settings.len()).filter(|_| self.format.makes_projects() && traces.len() > 1)
        {
            return Err(Error::syntax(*line, "the files of a project share their settings: move these to [settings]"));
        }
        let options = ImportOptions {
            variant: self.variant.map(str::to_owned),
            clip: self.clip,
            spool: spool.clone(),
            settings: without_lines(&settings),
            ..ImportOptions::default()
        };
        let Noted { value: mut files, notes: own_notes } =
            convert::build_files(self.format, &traces, &options).map_err(|error| blame_setting(error, &settings))?;
        if !self.format.makes_projects() {
            fields = vec![fields.concat()];
        }
        // Rounding a formula's values loses nothing that anyone had.
        let has_data = self.traces.iter().any(|spec| spec.points() == 0);
        let stores_floats = files
            .iter()
            .flat_map(|(_, file)| file.traces().take(if settings.is_empty() { 1 } else { usize::MAX }))
            .all(|trace| trace.codec().sample_type.limits().is_none());
        notes.extend(
            own_notes.into_iter().filter(|note| has_data || !stores_floats || note.code != NoteCode::ValuesRounded),
        );
        let labels = traces.iter().map(|trace| trace.label.as_str()).filter(|label| !label.is_empty()).collect();
        for ((_, file), own) in files.iter_mut().zip(fields) {
            let before = file.clone();
            set_fields(file, &[&self.fields[..], &own].concat(), &mut notes)?;
            if !(self.fields.is_empty() && own.is_empty()) {
                note_overwritten_labels(&labels, &before, file, &mut notes);
            }
        }
        let notes = folded(notes);
        Ok(Built { files, notes: sentences(&notes), coded_notes: notes })
    }
}

fn without_lines(assignments: &[Assignment]) -> Vec<(String, String)> {
    assignments.iter().map(|(path, value, _)| (path.clone(), value.clone())).collect()
}

/// Gives `error` the line of the setting that it names, if any.
fn blame_setting(error: Error, settings: &[Assignment]) -> Error {
    let plain = |path: &str| path.replace('[', ".").replace(']', "").to_lowercase();
    let named = match &error {
        Error::NotFound { name, .. } => Some(plain(name)),
        _ => error.field().map(plain),
    };
    match settings.iter().find(|(path, ..)| Some(plain(path)) == named) {
        Some((.., line)) => Error::syntax(*line, error),
        None => error,
    }
}

fn set_fields(file: &mut File, fields: &[Assignment], notes: &mut Vec<Note>) -> Result<()> {
    let edits = without_lines(fields);
    let before = file.clone();
    file.set_last(&edits, notes).map_err(|error| {
        // They are set together, since one may need another. The one to blame is the first that the rest cannot carry.
        let set_first = |count: usize| before.clone().set(edits[..count].iter().cloned());
        let counts: Vec<usize> = (1..fields.len()).collect();
        let sound = counts.partition_point(|&count| set_first(count).is_ok());
        Error::syntax(fields[sound].2, set_first(sound + 1).err().unwrap_or(error))
    })
}

/// A format may keep a label in a field that the recipe goes on to set.
fn note_overwritten_labels(labels: &HashSet<&str>, before: &File, after: &File, notes: &mut Vec<Note>) {
    let is_lost = |(old, new): &(Trace, Trace)| labels.contains(old.label.as_str()) && !new.is_named(&old.label);
    for (old, _) in before.traces().zip(after.traces()).filter(is_lost) {
        let message = format!("its label {:?} is overwritten by `fields`", old.label);
        notes.push(Note::new(NoteCode::LabelLost, message).about(&old.id));
    }
}
