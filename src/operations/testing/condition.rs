//! What a file can have that makes a reader fail.

use std::collections::{BTreeSet, HashMap};

use super::Cause;
use super::report::counted;
use super::shrink::{Extent, NEUTRAL};
use super::suite::Exercise;
use crate::generate::leaves::{Contents, Entry, Reach};
use crate::generate::{Fact, SampleEdge};
use crate::trace::Kind;
use crate::wire::tree::Value;

/// The elements of each list that are looked at. What is left of a shrunk file has far fewer.
pub(super) const ITEMS: usize = 32;

/// What a file has, in the terms that conditions use.
pub(super) struct Profile {
    /// The values of each field as they display, by its general path.
    pub(super) fields: HashMap<String, Vec<String>>,
    variant: String,
    /// Its id and its kind.
    pub(super) first_trace: Option<(String, Kind)>,
    pub(super) edges: BTreeSet<SampleEdge>,
    /// The kind of its fault, and the path of the field that has it.
    pub(super) damage: Option<String>,
    pub(super) size: usize,
    traces: usize,
    scans: usize,
    points: usize,
}

impl Profile {
    pub(super) fn of(exercise: &Exercise) -> Self {
        let case = &exercise.case;
        let mut fields = HashMap::<String, Vec<String>>::new();
        for entry in Contents::of(&case.file, Reach::first(ITEMS)).entries {
            if entry.value.as_bytes().is_none() {
                fields.entry(entry.general).or_default().push(entry.value.to_string());
            }
        }
        let fault = case.fault.as_ref().map(|fault| match &fault.path {
            Some(path) => format!("{} in {path}", fault.kind),
            None => fault.kind.to_string(),
        });
        Self {
            fields,
            variant: case.file.variant(),
            first_trace: case.file.traces().next().map(|trace| (trace.id, trace.kind)),
            edges: case.file.traces().flat_map(|trace| SampleEdge::reached_by(&trace).unwrap_or_default()).collect(),
            damage: fault.or_else(|| exercise.own_damage.clone()),
            size: case.bytes.len(),
            traces: case.file.traces().count(),
            scans: Extent::Scans.of(&case.file),
            points: Extent::Points.of(&case.file),
        }
    }

    pub(super) fn values(&self, general: &str) -> &[String] {
        self.fields.get(general).map_or(&[], Vec::as_slice)
    }
}

/// One thing about a file.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Condition {
    /// The field has one of these values.
    Field {
        path: String,
        general: String,
        values: Vec<String>,
    },
    /// The text has at least this many characters.
    LongText {
        path: String,
        general: String,
        len: usize,
        is_full: bool,
    },
    TextBeyondAscii {
        path: String,
        general: String,
    },
    /// There are more than this many.
    Many(Extent, usize),
    ManyTraces(usize),
    NoPoints,
    Edge(SampleEdge),
    /// The values of the shrunk file, since a plain one in their place passes.
    Samples(String),
    Variant(Vec<String>),
    /// The first trace has one of these ids, as when a file has only logic lines.
    FirstTrace(Vec<String>),
    Damage(Vec<String>),
}

impl Condition {
    /// What it is about `entry` that matters, once its text is as short and as neutral as it can be.
    pub(super) fn of_entry(entry: &Entry) -> Self {
        let path = entry.path.clone();
        let general = entry.general.clone();
        match &entry.value {
            Value::Text(text) if !text.is_ascii() => Self::TextBeyondAscii { path, general },
            Value::Text(text) if !text.is_empty() && text.chars().all(|letter| letter == NEUTRAL) => {
                let is_full = entry.capacity.is_some_and(|capacity| text.len() >= capacity);
                Self::LongText { path, general, len: text.len(), is_full }
            }
            value => Self::Field { path, general, values: vec![value.to_string()] },
        }
    }

    pub(super) fn holds(&self, profile: &Profile) -> bool {
        match self {
            Self::Field { general, values, .. } => profile.values(general).iter().any(|value| values.contains(value)),
            Self::LongText { general, len, .. } => profile.values(general).iter().any(|it| it.chars().count() >= *len),
            Self::TextBeyondAscii { general, .. } => profile.values(general).iter().any(|text| !text.is_ascii()),
            Self::Many(Extent::Scans, count) => profile.scans > *count,
            Self::Many(Extent::Points, count) => profile.points > *count,
            Self::ManyTraces(count) => profile.traces > *count,
            Self::NoPoints => profile.points == 0,
            Self::Edge(edge) => profile.edges.contains(edge),
            Self::Samples(_) => true,
            Self::Variant(names) => names.contains(&profile.variant),
            Self::FirstTrace(ids) => profile.first_trace.as_ref().is_some_and(|(id, _)| ids.contains(id)),
            Self::Damage(kinds) => profile.damage.as_ref().is_some_and(|damage| kinds.contains(damage)),
        }
    }

    /// The two as one, if they differ at most in their values.
    pub(super) fn joined(&self, other: &Self) -> Option<Self> {
        let mut joined = self.clone();
        match (&mut joined, other) {
            (Self::Field { general, values, .. }, Self::Field { general: other, values: more, .. })
                if general == other =>
            {
                add_new(values, more);
            }
            (Self::Variant(values), Self::Variant(more))
            | (Self::FirstTrace(values), Self::FirstTrace(more))
            | (Self::Damage(values), Self::Damage(more)) => {
                add_new(values, more);
            }
            (Self::Samples(_), Self::Samples(_)) => {}
            _ => return (self == other).then_some(joined),
        }
        Some(joined)
    }

    pub(super) fn cause(&self) -> Cause {
        let cause = |subject: &str, value: &str, text: String| Cause {
            subject: subject.to_owned(),
            values: vec![value.to_owned()],
            text,
        };
        let one_of = |subject: &str, verb: &str, values: &[String]| Cause {
            subject: subject.to_owned(),
            values: values.to_vec(),
            text: format!("{subject} {verb} {}", alternatives(values)),
        };
        match self {
            Self::Field { path, values, .. } => one_of(path, "=", values),
            Self::Variant(names) => one_of("variant", "=", names),
            Self::Damage(kinds) => one_of("damage", "=", kinds),
            Self::LongText { path, len: 1, .. } => cause(path, "not empty", format!("{path} is not empty")),
            Self::LongText { path, len, is_full: true, .. } => {
                cause(path, "full length", format!("{path} has its full length, {len} characters"))
            }
            Self::LongText { path, len, .. } => {
                cause(path, &format!("length > {}", len - 1), format!("{path} has {len} characters or more"))
            }
            Self::TextBeyondAscii { path, .. } => cause(path, "beyond ASCII", format!("{path} has text beyond ASCII")),
            Self::Many(extent, count) => {
                let (subject, noun) = if *extent == Extent::Scans { ("scans", "scan") } else { ("points", "point") };
                cause(subject, &format!("> {count}"), format!("a trace has more than {}", counted(*count, noun)))
            }
            Self::ManyTraces(count) => {
                cause("traces", &format!("> {count}"), format!("the file has more than {}", counted(*count, "trace")))
            }
            Self::NoPoints => cause("points", "0", "the file has no points".to_owned()),
            Self::Edge(edge) => one_of("sample", "=", &[Fact::Sample(*edge).value()]),
            Self::Samples(values) => cause("sample", values, format!("the samples are {values}")),
            Self::FirstTrace(ids) => one_of("first trace", "=", ids),
        }
    }
}

fn add_new(values: &mut Vec<String>, more: &[String]) {
    for value in more {
        if !values.contains(value) {
            values.push(value.clone());
        }
    }
}

/// `a, b or c`.
fn alternatives(values: &[String]) -> String {
    const SHOWN: usize = 6;

    let mut words: Vec<&str> = values.iter().map(|value| if value.is_empty() { "\"\"" } else { value }).collect();
    let others = format!("{} others", words.len().saturating_sub(SHOWN - 1));
    if words.len() > SHOWN {
        words.truncate(SHOWN - 1);
        words.push(&others);
    }
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
    }
}
