//! Notes for options that were given and have no effect.

use super::{ConvertOptions, Source};
use crate::convert::{DataOptions, ExportOptions, Target};
use crate::file::{File, TraceSummary};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::{SpectralAxis, TraceOptions};
use crate::wire::Codec;

/// An option's name, as a note's field has it, and a way to take it back.
type ReadingOption = (&'static str, fn(&mut TraceOptions));

const READING_OPTIONS: [ReadingOption; 4] = [
    ("axis", |options| options.spectral_axis = SpectralAxis::default()),
    ("codes-per-div", |options| options.codes_per_division = None),
    ("grid", |options| options.grid = None),
    ("offset-sign", |options| options.offset_sign = None),
];

fn note(name: &str, why: &str) -> Note {
    Note::new(NoteCode::OptionUnused, format!("the {name} option {why}")).in_field(name)
}

pub(super) fn of_source(source: &Source, options: &ConvertOptions) -> Vec<Note> {
    let mut notes = Vec::new();
    if !matches!(source, Source::Data(_)) {
        for name in given_for_data(&options.data) {
            let unused = note(name, "applies only to imported data");
            notes.push(if name == "unit" { unused.with_remedy(Remedy::Calibrate) } else { unused });
        }
    }
    let reading = &options.reading;
    for (name, take_back) in READING_OPTIONS {
        let mut without = reading.clone();
        take_back(&mut without);
        let was_given = without != *reading && !(name == "axis" && reading.spectral_axis == SpectralAxis::Plotted);
        let has_effect = || matches!(source, Source::File(file) if !meaning(file, reading).eq(meaning(file, &without)));
        if was_given && !has_effect() {
            notes.push(note(name, "has no effect on this input"));
        }
    }
    notes
}

pub(super) fn of_target(target: Target, options: &ExportOptions) -> Vec<Note> {
    let given = named([
        ("dtype", options.precision.is_some()),
        ("normalize", options.normalize),
        ("si", options.si),
        ("variant", options.instrument.variant.is_some()),
        ("setting", !options.instrument.settings.is_empty()),
        ("clip", options.instrument.clip),
    ]);
    let idle = given.filter(|name| !target.options().contains(name));
    idle.map(|name| note(name, &format!("has no effect on {target}"))).collect()
}

fn given_for_data(options: &DataOptions) -> impl Iterator<Item = &'static str> {
    named([
        ("complex", options.complex),
        ("no-x", options.values_only),
        ("x-column", options.x_column.is_some()),
        ("x-start", options.x_start.is_some()),
        ("rate or x-step", options.x_step.is_some()),
        ("resample", options.resample.is_some()),
        // A rate implies a domain.
        ("domain", options.domain.is_some() && options.x_step.is_none()),
        ("kind", options.kind.is_some()),
        ("unit", options.unit.is_some()),
        ("decimal", options.decimal_comma.is_some()),
        ("rows", options.rows.is_some()),
    ])
}

fn named<const N: usize>(options: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    options.into_iter().filter(|(_, is_so)| *is_so).map(|(name, _)| name)
}

/// All that `options` can change of each trace.
fn meaning<'a>(file: &'a File, options: &TraceOptions) -> impl Iterator<Item = (TraceSummary, Codec)> + use<'a> {
    file.traces_with(options).into_iter().flatten().map(|trace| (TraceSummary::from(&trace), trace.codec()))
}
