//! What a test file can exercise, worked out from a format's field tree.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;

use crate::error::Result;
use crate::file::{File, Format, each_format};
use crate::generate::leaves::{Contents, Entry, Reach, are_those_of, push_name};
use crate::model::random::Generated;
use crate::trace::{Trace, Units};
use crate::wire::SampleType;
use crate::wire::tree::{Node, Shape, Value};

/// Counts at which a reader's integers overflow.
const LARGE_COUNTS: [usize; 3] = [32_767, 32_768, 65_536];

/// One thing that a file has or lacks. Its paths have `[*]` for each index.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Fact {
    Variant(String),
    /// A word of [`Generated::FEATURES`], which only a generator can vouch for.
    Feature(&'static str),
    /// A record that is optional, or one of a list.
    Record(String),
    Code {
        path: String,
        name: String,
        number: i64,
    },
    Text {
        path: String,
        edge: TextEdge,
    },
    Points(usize),
    Scans(usize),
    Sample(SampleEdge),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum TextEdge {
    Empty,
    Full,
    BeyondAscii,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SampleEdge {
    Nan,
    Infinity,
    MinusInfinity,
    Subnormal,
    LowestCode,
    HighestCode,
}

impl TextEdge {
    const ALL: [Self; 3] = [Self::Empty, Self::Full, Self::BeyondAscii];

    fn is_met(self, text: &str, capacity: usize) -> bool {
        match self {
            Self::Empty => text.is_empty(),
            Self::Full => text.chars().count() >= capacity,
            Self::BeyondAscii => !text.is_ascii(),
        }
    }

    pub(super) fn example(self, capacity: usize) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Full => ('A'..='Z').cycle().take(capacity).collect(),
            Self::BeyondAscii => "µ±5°Cé".chars().take(capacity).collect(),
        }
    }
}

impl SampleEdge {
    const ALL: [Self; 6] =
        [Self::Nan, Self::Infinity, Self::MinusInfinity, Self::Subnormal, Self::LowestCode, Self::HighestCode];

    /// A stored number of `trace` that is at this edge, if its type has one.
    pub(super) fn example(self, trace: &Trace) -> Option<f64> {
        let codec = trace.codec();
        match (self, codec.limits()) {
            (Self::LowestCode, Some((lowest, _))) => Some(lowest),
            (Self::HighestCode, Some((_, highest))) => Some(highest),
            (Self::Nan, None) => Some(f64::NAN),
            (Self::Infinity, None) => Some(f64::INFINITY),
            (Self::MinusInfinity, None) => Some(f64::NEG_INFINITY),
            (Self::Subnormal, None) => Some(least_normal(codec.sample_type) / 8.0),
            _ => None,
        }
    }

    /// The edges that the stored numbers of `trace` reach.
    pub(crate) fn reached_by(trace: &Trace) -> Result<BTreeSet<Self>> {
        let codec = trace.codec();
        let (lowest, highest) = codec.limits().unwrap_or((f64::NAN, f64::NAN));
        let least_normal = least_normal(codec.sample_type);
        let edge_of = |number: f64| match number {
            f64::INFINITY => Some(Self::Infinity),
            f64::NEG_INFINITY => Some(Self::MinusInfinity),
            _ if number.is_nan() => Some(Self::Nan),
            _ if number == lowest => Some(Self::LowestCode),
            _ if number == highest => Some(Self::HighestCode),
            _ => (number != 0.0 && number.abs() < least_normal).then_some(Self::Subnormal),
        };
        let mut edges = BTreeSet::new();
        // Logic levels are 0 and 1, which are no converter's limits.
        if trace.kind != crate::Kind::Digital {
            trace.in_units(Units::Raw)?.each_chunk(|_, numbers: &[f64]| {
                edges.extend(numbers.iter().copied().filter_map(edge_of));
                Ok(())
            })?;
        }
        Ok(edges)
    }
}

fn least_normal(sample_type: SampleType) -> f64 {
    if sample_type == SampleType::F32 { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE }
}

impl Fact {
    /// The field that it is about, if setting that field can bring it about.
    pub(super) fn field(&self) -> Option<&str> {
        if let Self::Code { path, .. } | Self::Text { path, .. } = self { Some(path) } else { None }
    }

    /// What it is about: a path, or a word such as `points`.
    pub(crate) fn subject(&self) -> &str {
        match self {
            Self::Variant(_) => "variant",
            Self::Feature(_) => "feature",
            Self::Record(_) => "record",
            Self::Code { path, .. } | Self::Text { path, .. } => path,
            Self::Points(_) => "points",
            Self::Scans(_) => "scans",
            Self::Sample(_) => "sample",
        }
    }

    /// What it says of its [`subject`](Self::subject).
    pub(crate) fn value(&self) -> String {
        let word = match self {
            Self::Variant(name) | Self::Record(name) | Self::Code { name, .. } => name,
            Self::Feature(word) => *word,
            Self::Points(count) | Self::Scans(count) => return count.to_string(),
            Self::Text { edge: TextEdge::Empty, .. } => "empty",
            Self::Text { edge: TextEdge::Full, .. } => "full length",
            Self::Text { edge: TextEdge::BeyondAscii, .. } => "beyond ASCII",
            Self::Sample(SampleEdge::Nan) => "NaN",
            Self::Sample(SampleEdge::Infinity) => "inf",
            Self::Sample(SampleEdge::MinusInfinity) => "-inf",
            Self::Sample(SampleEdge::Subnormal) => "subnormal",
            Self::Sample(SampleEdge::LowestCode) => "lowest code",
            Self::Sample(SampleEdge::HighestCode) => "highest code",
        };
        word.to_owned()
    }

    fn of_entry(entry: &Entry) -> Vec<Self> {
        let path = || entry.general.clone();
        match (&entry.value, entry.capacity) {
            (Value::Code { number, name: Some(name) }, _) => {
                vec![Self::Code { path: path(), name: name.clone(), number: *number }]
            }
            (&Value::Bool(bit), _) => vec![Self::Code { path: path(), name: bit.to_string(), number: bit.into() }],
            (Value::Text(text), Some(capacity)) => {
                let edges = TextEdge::ALL.into_iter().filter(|edge| edge.is_met(text, capacity));
                edges.map(|edge| Self::Text { path: path(), edge }).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.subject(), self.value())
    }
}

/// Every fact of one format. A fact's number is its place in the list.
#[derive(Debug)]
pub(crate) struct Catalogue {
    pub(crate) facts: Vec<Fact>,
    numbers: HashMap<Fact, usize>,
    /// The general paths that lead to a fact, so that no other part of a file is walked.
    ways: HashSet<String>,
}

/// The facts of one file, by their numbers.
#[derive(Clone)]
pub(crate) struct Held {
    pub(crate) anywhere: Vec<bool>,
    /// Counting only the first record of each kind, so that two facts are about the same samples.
    pub(super) at_first: Vec<bool>,
}

impl Catalogue {
    pub(crate) fn of(format: Format) -> Self {
        let mut facts: Vec<Fact> = format.variants().iter().map(|&name| Fact::Variant(name.to_owned())).collect();
        each_format!(format, M => {
            facts.extend(M::FEATURES.iter().copied().map(Fact::Feature));
            list_facts(&M::default(), &M::default(), "", &mut facts);
        });
        facts.extend([0, 1].into_iter().chain(LARGE_COUNTS).map(Fact::Points));
        facts.extend(LARGE_COUNTS.map(Fact::Scans));
        facts.extend(SampleEdge::ALL.map(Fact::Sample));
        let mut seen = HashSet::new();
        facts.retain(|fact| seen.insert(fact.clone()));

        let mut ways = HashSet::new();
        for fact in &facts {
            if let Fact::Record(path) | Fact::Code { path, .. } | Fact::Text { path, .. } = fact {
                ways.extend(path.match_indices(['.', '[']).map(|(end, _)| path[..end].to_owned()));
                ways.insert(path.clone());
            }
        }
        Self { numbers: facts.iter().cloned().zip(0..).collect(), facts, ways }
    }

    /// The code and text fields of `file`, in the first `items` of each list.
    pub(super) fn contents(&self, file: &File, items: usize) -> Contents {
        Contents::of(file, Reach { items, wants: &|general| self.ways.contains(general) })
    }

    /// The facts of `file`, in the first `items` of each list.
    pub(crate) fn held(&self, file: &File, features: &[&'static str], items: usize) -> Result<Held> {
        let mut held = Held { anywhere: vec![false; self.facts.len()], at_first: vec![false; self.facts.len()] };
        let mut mark = |fact: Fact, is_first: bool| {
            if let Some(&number) = self.numbers.get(&fact) {
                held.anywhere[number] = true;
                held.at_first[number] |= is_first;
            }
        };
        let Contents { entries, records } = self.contents(file, items);
        let mut seen = HashSet::new();
        for entry in &entries {
            let is_first = seen.insert(&entry.general);
            for fact in Fact::of_entry(entry) {
                mark(fact, is_first);
            }
        }
        let mut others = vec![Fact::Variant(file.variant())];
        others.extend(features.iter().copied().map(Fact::Feature));
        others.extend(records.into_iter().map(Fact::Record));
        let mut has_traces = false;
        for trace in file.traces() {
            has_traces = true;
            others.extend([Fact::Points(trace.points()), Fact::Scans(trace.scans())]);
            others.extend(SampleEdge::reached_by(&trace)?.into_iter().map(Fact::Sample));
        }
        others.extend((!has_traces).then_some(Fact::Points(0)));
        for fact in others {
            mark(fact, true);
        }
        Ok(held)
    }
}

/// Adds the facts that the blank `node` at `path` can have.
fn list_facts(root: &dyn Node, node: &dyn Node, path: &str, facts: &mut Vec<Fact>) {
    let is_record = |node: &dyn Node| matches!(node.shape(), Shape::Fields { .. });
    let alternatives = node.alternatives();
    if !alternatives.is_empty() {
        let is_optional = matches!(node.shape(), Shape::Absent);
        for inner in alternatives {
            if is_optional && is_record(&*inner) {
                facts.push(Fact::Record(path.to_owned()));
            }
            list_facts(root, &*inner, path, facts);
        }
        return;
    }
    match node.shape() {
        Shape::Absent => {}
        Shape::Items { .. } => {
            let path = format!("{path}[*]");
            let blank = node.blank_element();
            if blank.as_deref().is_some_and(is_record) {
                facts.push(Fact::Record(path.clone()));
            }
            if let Some(element) = blank.as_deref().or(node.child(0).as_deref()) {
                list_facts(root, element, &path, facts);
            }
        }
        Shape::Fields { names, .. } if !path.is_empty() && are_those_of(root, names) => {}
        Shape::Fields { names, .. } => {
            for (index, name) in names.iter().enumerate() {
                let mut path = path.to_owned();
                push_name(&mut path, name.ours);
                if let Some(child) = node.child(index) {
                    list_facts(root, &*child, &path, facts);
                }
            }
        }
        Shape::Leaf(leaf) => {
            let codes = match leaf.value() {
                Value::Bool(_) => vec![("false".to_owned(), 0), ("true".to_owned(), 1)],
                _ => leaf.codes(),
            };
            facts.extend(codes.into_iter().map(|(name, number)| Fact::Code { path: path.to_owned(), name, number }));
            if leaf.capacity().is_some() {
                facts.extend(TextEdge::ALL.map(|edge| Fact::Text { path: path.to_owned(), edge }));
            }
        }
    }
}

/// Some values of one field. It displays as `data[*].y_type: short, long`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct FieldValues {
    /// The field's path, or `variant`, `record`, `points`, `scans` or `sample`.
    pub subject: String,
    /// Codes by name, counts, or edges such as `full length` and `NaN`.
    pub values: Vec<String>,
}

impl FieldValues {
    pub(super) fn gathered<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for fact in facts {
            match all.iter_mut().find(|own| own.subject == fact.subject()) {
                Some(own) => own.values.push(fact.value()),
                None => all.push(Self { subject: fact.subject().to_owned(), values: vec![fact.value()] }),
            }
        }
        all
    }
}

impl fmt::Display for FieldValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.subject, self.values.join(", "))
    }
}
