//! What an operation lost, rounded or assumed, as data.

mod code;
mod fold;
mod remedy;

use std::fmt;
use std::panic::Location;
use std::path::{Path, PathBuf};

use serde::ser::{Serialize, SerializeMap, Serializer};

pub use code::{NoteClass, NoteCode};
pub(crate) use fold::{folded, listed};
pub use remedy::Remedy;

use crate::error::Error;
use crate::finding::Finding;

/// One thing that an operation lost, rounded or assumed, or that its user should know.
///
/// Programs go by the [`code`](Self::code). The wording is for people, and may change.
///
/// ```
/// use labfmt::{Axis, Domain, File, Format, NoteClass, NoteCode, Trace};
///
/// let trace = Trace::new("data", Axis::linear(Domain::Time, 0.0, 0.5), &[0.1_f64, 0.2]);
/// let built = File::build(Format::Star, &[trace], &Default::default())?;
/// let rounding = built.notes.iter().find(|note| note.code == NoteCode::ValuesRounded).unwrap();
/// assert_eq!(rounding.class(), NoteClass::Rounded);
/// assert!(rounding.bound.unwrap() < 1e-8);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Note {
    /// What kind of thing it is.
    pub code: NoteCode,
    /// The files that it is about, in an operation that was given their paths.
    pub files: Vec<PathBuf>,
    /// The ids of the traces that it is about. With none, it is about a whole file.
    pub traces: Vec<String>,
    /// The field or option that it is about.
    pub field: Option<String>,
    /// The most by which any value or x has changed, in its own unit.
    pub bound: Option<f64>,
    /// What happened, without the files, the traces or the remedy.
    pub message: String,
    /// What the user can do about it.
    pub remedy: Option<Remedy>,
    /// Set where it is one item of a list that can share a line.
    item: Option<Box<Item>>,
    /// Whether its message is that of one trace or file, which stands for the others.
    is_example: bool,
    /// Notes that were made at one place in the source differ only in their names and numbers.
    origin: &'static Location<'static>,
}

#[derive(Clone, Debug)]
struct Item {
    heading: String,
    name: String,
}

/// A result, with what was lost, rounded or assumed on the way to it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Noted<T> {
    /// The result.
    pub value: T,
    /// The notes. Like ones about several traces are one note.
    pub notes: Vec<Note>,
}

impl<T> Noted<T> {
    pub(crate) fn new(value: T, notes: Vec<Note>) -> Self {
        Self { value, notes: folded(notes) }
    }

    /// False if damage to an input has taken or moved any value that was asked for.
    pub fn is_complete(&self) -> bool {
        !self.notes.iter().any(|note| note.code.is_damage())
    }

    /// The result, after its notes have joined `notes`.
    pub(crate) fn noted_in(self, notes: &mut Vec<Note>) -> T {
        notes.extend(self.notes);
        self.value
    }

    /// The form that the functions of the first release return.
    pub(crate) fn into_sentences(self) -> (T, Vec<String>) {
        (self.value, sentences(&self.notes))
    }
}

impl Note {
    #[track_caller]
    pub(crate) fn new(code: NoteCode, message: impl Into<String>) -> Self {
        Self {
            code,
            files: Vec::new(),
            traces: Vec::new(),
            field: None,
            bound: None,
            message: message.into(),
            remedy: None,
            item: None,
            is_example: false,
            origin: Location::caller(),
        }
    }

    /// A note that reads `heading: name`, and shares its line with others of that heading.
    #[track_caller]
    pub(crate) fn item(code: NoteCode, heading: &str, name: &str) -> Self {
        let item = Item { heading: heading.to_owned(), name: name.to_owned() };
        Self { item: Some(Box::new(item)), ..Self::new(code, format!("{heading}: {name}")) }
    }

    /// For a trace that was not asked for by name, and cannot be had as the others are.
    pub(crate) fn left_out(id: &str, error: &Error) -> Self {
        let note = match error.of_trace() {
            Some(why) => {
                Self { remedy: error.remedy(), ..Self::new(NoteCode::TraceLeftOut, format!("left out, as it {why}")) }
            }
            None => Self::new(NoteCode::TraceLeftOut, format!("left out, as {error}")),
        };
        note.about(id)
    }

    /// The note for a finding that an operation caused, or left as it was.
    pub fn of_finding(finding: &Finding) -> Self {
        Self { remedy: finding.remedy, ..Self::new(NoteCode::Finding, finding.to_string()) }.in_field(&finding.path)
    }

    pub(crate) fn about(mut self, trace: &str) -> Self {
        self.traces.push(trace.to_owned());
        self
    }

    pub(crate) fn in_field(self, field: &str) -> Self {
        Self { field: Some(field.to_owned()), ..self }
    }

    /// Names the file, unless the note names one already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        if self.files.is_empty() {
            self.files.push(file.to_owned());
        }
        self
    }

    pub(crate) fn up_to(self, bound: f64) -> Self {
        Self { bound: Some(bound), ..self }
    }

    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    /// How much it matters.
    pub fn class(&self) -> NoteClass {
        self.code.class()
    }

    /// The note as a sentence, in which `word` gives the caller's own words for the remedy.
    pub fn worded(&self, word: impl Fn(Remedy) -> Option<String>) -> String {
        let mut sentence = match &self.files[..] {
            [] => String::new(),
            [only] => format!("{}: ", only.display()),
            [first, ..] => format!("{} files, from {}: ", self.files.len(), first.display()),
        };
        if !self.traces.is_empty() {
            sentence += &format!("{}: ", listed(&self.traces));
        }
        sentence += &self.message;
        if let Some(advice) = self.remedy.and_then(word) {
            sentence += &format!("; {advice}");
        }
        sentence
    }

    /// Makes one note of those that say the same of several traces or files, as operations do with their own.
    pub fn folded(notes: Vec<Self>) -> Vec<Self> {
        folded(notes)
    }

    /// Like [`worded`](Self::worded), for several. The things that an output has no place for share a line.
    pub fn lines(notes: &[Self], word: impl Fn(Remedy) -> Option<String>) -> Vec<String> {
        fold::with_lists_joined(notes).iter().map(|note| note.worded(&word)).collect()
    }
}

/// [`Note::lines`], with remedies in words that suit any front end.
pub(crate) fn sentences(notes: &[Note]) -> Vec<String> {
    Note::lines(notes, |remedy| Some(remedy.to_string()))
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|remedy| Some(remedy.to_string())))
    }
}

impl PartialEq for Note {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
            && self.files == other.files
            && self.traces == other.traces
            && self.field == other.field
            && self.bound == other.bound
            && self.message == other.message
            && self.remedy == other.remedy
    }
}

impl Serialize for Note {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let files: Vec<_> = self.files.iter().map(|file| file.to_string_lossy()).collect();
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("code", self.code.name())?;
        object.serialize_entry("class", self.class().name())?;
        object.serialize_entry("files", &files)?;
        object.serialize_entry("traces", &self.traces)?;
        object.serialize_entry("field", &self.field)?;
        object.serialize_entry("bound", &self.bound)?;
        object.serialize_entry("message", &self.message)?;
        object.serialize_entry("remedy", &self.remedy.map(Remedy::name))?;
        object.end()
    }
}
