//! Files that differ from another in one respect, for any format.
//!
//! Covering sets are made of these, and shrinking tries them. Each function gives `None` where the
//! format cannot hold the result, which is an everyday outcome and needs no reason.

use super::leaves::root;
use crate::file::{File, each_file};
use crate::finding::FindingCode;
use crate::model::{self, Model, Part};
use crate::trace::{ImportOptions, Samples, Trace};
use crate::wire::tree::{self, Value};

/// What becomes of one trace.
pub(crate) enum Fate {
    Kept,
    #[cfg(feature = "generate")]
    Dropped,
    #[cfg(feature = "generate")]
    Cropped {
        scans: std::ops::Range<usize>,
        points: std::ops::Range<usize>,
    },
    /// It holds these numbers instead, in this many scans.
    Refilled {
        numbers: Vec<f64>,
        scans: usize,
    },
}

/// `file` as a reader would find it, if it has no finding but those `allowed`.
pub(crate) fn reread(file: &File, allowed: &[FindingCode]) -> Option<File> {
    let read = File::decode(file.assemble().ok()?, None, None).ok()?;
    let is_itself = read.format() == file.format() && read.variant() == file.variant();
    let is_as_sound = is_itself && read.check().iter().all(|finding| allowed.contains(&finding.code));
    is_as_sound.then_some(read)
}

/// `file` with these fields set, unless that gives it a finding.
pub(crate) fn edited(file: &File, edits: &[(String, String)]) -> Option<File> {
    let mut file = file.clone();
    let edit = file.set(edits.iter().map(|(path, value)| (path, value))).ok()?;
    edit.warnings.iter().all(|warning| warning.code == FindingCode::NoEffect).then_some(file)
}

/// `file` with each trace changed as `fate` says, given the trace and its position. The headers stay.
pub(crate) fn reshaped(file: &File, fate: &dyn Fn(usize, &Trace) -> Fate) -> Option<File> {
    each_file!(file, model => reshaped_model(model, file.traces().collect(), fate).map(File::from))
}

fn reshaped_model<M: Model>(model: &M, traces: Vec<Trace>, fate: &dyn Fn(usize, &Trace) -> Fate) -> Option<M> {
    let mut parts = Vec::new();
    for (position, own) in traces.into_iter().enumerate() {
        let mut part = Part::whole(model, own);
        match fate(position, &part.own) {
            Fate::Kept => {}
            #[cfg(feature = "generate")]
            Fate::Dropped => continue,
            #[cfg(feature = "generate")]
            Fate::Cropped { scans, points } => {
                part.first_scan = scans.start;
                part.first_point = points.start;
                part.new = part.own.narrowed(scans, points);
            }
            Fate::Refilled { numbers, scans } => {
                part.new = holding(&part.own, &numbers, scans);
                part.is_given = true;
            }
        }
        parts.push(part);
    }
    if parts.is_empty() || parts.iter().any(|part| part.new.is_empty()) {
        return None;
    }
    let (model, _) = M::reshape(&parts, &ImportOptions::default(), &mut Vec::new()).ok()?;
    Some(model)
}

/// A trace like `own` that holds `numbers`.
fn holding(own: &Trace, numbers: &[f64], scans: usize) -> Trace {
    let points = numbers.len() / own.columns() / scans.max(1);
    let samples = Samples::of_values(numbers).with_columns(own.columns(), own.is_complex());
    let mut trace = Trace::stored(&own.id, own.axis.clone(), samples, points, scans);
    trace.unit.clone_from(&own.unit);
    trace.continuous = own.continuous;
    trace.level = own.level;
    trace
}

/// The traces of `file` in a new one, for fields that decide how samples are stored and so cannot
/// simply be set. Of the old headers, only the other codes of that kind are sure to remain.
pub(crate) fn restored(file: &File, edits: &[(String, String)]) -> Option<File> {
    let patterns = file.format().settings();
    if !edits.iter().all(|(path, _)| model::is_among(path, patterns)) {
        return None;
    }
    let is_edited = |path: &String| edits.iter().any(|(edited, _)| edited == path);
    let own = patterns.iter().flat_map(|pattern| tree::expand(root(file), pattern)).filter(|path| !is_edited(path));
    let code_at = |path: String| match tree::value_at(root(file), &path)? {
        Value::Code { number, .. } => Some((path, number.to_string())),
        _ => None,
    };
    let settings: Vec<(String, String)> = own.filter_map(code_at).chain(edits.iter().cloned()).collect();
    // The new file may lack a record that the old one had, such as a channel that no trace uses.
    let plain = rebuilt(file, Vec::new())?;
    let settings = settings.into_iter().filter(|(path, _)| tree::route(root(&plain), path).is_some());
    rebuilt(file, settings.collect())
}

/// The traces of `file` under new headers.
fn rebuilt(file: &File, settings: Vec<(String, String)>) -> Option<File> {
    let options = ImportOptions { variant: Some(file.variant()), settings, ..ImportOptions::default() };
    let traces: Vec<Trace> = file.traces().collect();
    Some(File::build(file.format(), &traces, &options).ok()?.value)
}
