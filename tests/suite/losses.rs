//! Guarantee 6: each way in which an output differs from its source has a note of its own code, and
//! is within that note's bound.

use std::collections::HashSet;

use labfmt::convert::{self, Target};
use labfmt::generate::{Generator, Recipe};
use labfmt::{
    Axis, Calibration, Channel, Domain, File, Format, Kind, Location, Note, NoteCode, Recorder, Sensor, Trace, Units,
    sdf,
};

use crate::support::{Sandbox, numbers, setting};

/// One way in which a stored trace differs. Between them, the notes with these codes must cover its size.
#[derive(Debug)]
struct Difference {
    codes: Vec<NoteCode>,
    size: Option<f64>,
}

impl Difference {
    fn is_named(&self, notes: &[Note]) -> bool {
        let own: Vec<&Note> = notes.iter().filter(|note| self.codes.contains(&note.code)).collect();
        let bound: f64 = own.iter().filter_map(|note| note.bound).sum();
        !own.is_empty() && self.size.is_none_or(|size| size <= bound * (1.0 + 1e-6))
    }
}

/// The largest difference of finite numbers, less what the last bits of the largest can explain.
fn largest_change(own: &[f64], kept: &[f64]) -> f64 {
    let finite = || own.iter().zip(kept).filter(|(own, kept)| own.is_finite() && kept.is_finite());
    let peak = finite().map(|(own, _)| own.abs()).fold(0.0, f64::max);
    finite().map(|(own, kept)| (own - kept).abs()).fold(0.0, f64::max) - peak * 2e-9
}

fn differences_in_numbers(source: &Trace, stored: &Trace) -> Vec<Difference> {
    let mut found = Vec::new();
    let mut add = |differs: bool, codes: &[NoteCode], size: Option<f64>| {
        found.extend(differs.then(|| Difference { codes: codes.to_vec(), size }));
    };
    add(source.len() != stored.len(), &[NoteCode::PointsChanged], None);
    add(stored.columns() < source.columns(), &[NoteCode::PartsLost], None);

    // A format that holds only peak values has lost nothing of rms ones.
    let is_now_peak = source.unit.ends_with("rms") && !stored.unit.ends_with("rms");
    let peak = source.in_units(Units::Peak).ok().filter(|_| is_now_peak && stored.in_units(Units::Peak).is_ok());
    let shared = source.columns().min(stored.columns());
    let values =
        |trace: &Trace| numbers(trace).chunks(trace.columns()).flat_map(|point| point[..shared].to_vec()).collect();
    let own: Vec<f64> = values(peak.as_ref().unwrap_or(source));
    let kept: Vec<f64> = values(stored);
    let change = largest_change(&own, &kept);
    add(change > 0.0, &[NoteCode::ValuesRounded, NoteCode::ValuesClipped, NoteCode::ValuesChanged], Some(change));
    let is_redefined =
        |(own, kept): (&f64, &f64)| own.is_nan() != kept.is_nan() || own.is_infinite() != kept.is_infinite();
    add(own.iter().zip(&kept).any(is_redefined), &[NoteCode::ValuesUndefined], None);

    let count = source.len().min(stored.len());
    let step = (source.x(count - 1) - source.x(0)).abs() / (count - 1).max(1) as f64;
    let slight = if count == 1 { source.x(0).abs() * 2e-6 } else { step * 2e-3 };
    let shift = |index: usize| stored.x(index) - source.x(index);
    add(shift(0).abs() > slight, &[NoteCode::XShifted], Some(shift(0).abs()));
    let moved = (0..count).map(|index| (shift(index) - shift(0)).abs()).fold(0.0, f64::max);
    add(moved > slight, &[NoteCode::XRounded, NoteCode::XReplaced], Some(moved));
    found
}

fn differences_in_description(source: &Trace, stored: &Trace) -> Vec<Difference> {
    let place = |sensor: &Option<Sensor>| sensor.as_ref().map_or(Location::default(), |sensor| sensor.location);
    let is_misplaced = |own, kept| ![Location::default(), place(kept)].contains(&place(own));
    let unit = |trace: &Trace| trace.unit.trim().replace('²', "^2").replace(" rms", "");
    let sensors = stored.response.iter().chain(&stored.reference).map(|sensor| sensor.name.clone());
    let facts = stored.metadata.iter().map(|(_, fact)| fact.to_string());
    let names: Vec<String> =
        [stored.id.clone(), stored.label.clone()].into_iter().chain(sensors).chain(facts).collect();
    let has_label =
        names.iter().any(|name| name.contains(source.label.trim())) || has_title(stored, source.label.trim());
    let keeps_kind = source.kind == stored.kind;
    let loses = |units| keeps_kind && source.in_units(units).is_ok() && stored.in_units(units).is_err();
    let is_spectrum = source.axis.domain == Domain::Frequency;
    let checks = [
        (source.axis.domain != stored.axis.domain && source.axis.domain != Domain::Other, NoteCode::XDomainLost),
        (!source.unit.trim().is_empty() && unit(source) != unit(stored), NoteCode::UnitLost),
        (source.unit.trim().is_empty() && !unit(stored).is_empty(), NoteCode::UnitAssumed),
        (!keeps_kind && source.kind != Kind::Other, NoteCode::KindLost),
        (!has_label, NoteCode::LabelLost),
        (is_misplaced(&source.response, &stored.response), NoteCode::LocationLost),
        (is_misplaced(&source.reference, &stored.reference), NoteCode::ReferenceLost),
        (source.date.is_some_and(|date| date.year != 2000) && source.date != stored.date, NoteCode::DateLost),
        (source.pre_trigger.is_some() && source.pre_trigger != stored.pre_trigger, NoteCode::TriggerLost),
        (source.metadata.iter().any(|(name, _)| stored.fact(name).is_none()), NoteCode::MetadataLost),
        (is_spectrum && loses(Units::Dbm), NoteCode::ImpedanceLost),
    ];
    checks
        .into_iter()
        .filter(|(differs, _)| *differs)
        .map(|(_, code)| Difference { codes: vec![code], size: None })
        .collect()
}

/// A file's title shows in its traces only through an export.
fn has_title(trace: &Trace, text: &str) -> bool {
    let alone = File::build(Format::Star, &[trace.scan(0).unwrap()], &Default::default());
    alone.is_ok_and(|built| built.value.get("common.title").unwrap().value.to_string().contains(text))
}

struct Case {
    name: String,
    differences: Vec<Difference>,
    notes: Vec<Note>,
}

/// Generated traces of `format`, each stored in every format that takes it.
fn cases(format: Format) -> Vec<Case> {
    let generator = Generator::new(format, setting("LABFMT_SEED", 1).into());
    let mut cases = Vec::new();
    for index in 0..setting("LABFMT_CASES", 48) {
        let file = generator.generate(index.into()).unwrap().file;
        let traces: Vec<Trace> = file.traces().filter(|trace| !trace.cropped().is_empty()).collect();
        let Some(source) = traces.get(index as usize % traces.len().max(1)) else { continue };
        let source = if source.continuous { source.joined() } else { source.scan(0).unwrap().cropped() };
        for &target in Format::ALL {
            let Ok(built) = File::build(target, std::slice::from_ref(&source), &Default::default()) else { continue };
            // Logic words need an option to be read, and a note says so.
            if built.notes.iter().any(|note| note.remedy == Some(labfmt::Remedy::Digital)) {
                continue;
            }
            let stored = File::parse(built.value.to_bytes().unwrap()).unwrap().traces().next().unwrap();
            let stored = if stored.len() > source.len() { stored.cropped() } else { stored };
            // Numbers in another unit cannot be compared here, and `conversions` tests those.
            let is_converted = built.notes.iter().any(|note| note.code == NoteCode::Converted);
            if is_converted && target == Format::SiglentBin && !["", &source.unit].contains(&&*stored.unit) {
                continue;
            }
            let mut differences = differences_in_numbers(&source, &stored);
            differences.extend(differences_in_description(&source, &stored));
            cases.push(Case {
                name: format!("file {index}, {} to {target}", source.id),
                differences,
                notes: built.notes,
            });
        }
    }
    cases
}

pub fn losses_are_named(format: Format) {
    let cases = cases(format);
    assert!(cases.len() >= 48, "only {} conversions were possible", cases.len());
    for Case { name, differences, notes } in cases {
        for difference in differences {
            assert!(difference.is_named(&notes), "{name}: {difference:?} is not in {notes:#?}");
        }
    }
}

#[test]
fn the_guarantee_fails_without_any_one_kind_of_note_or_with_smaller_bounds() {
    let cases: Vec<Case> = Format::ALL.iter().flat_map(|&format| cases(format)).collect();
    let fails_with = |change: &dyn Fn(&mut Vec<Note>)| {
        cases.iter().any(|case| {
            let mut notes = case.notes.clone();
            change(&mut notes);
            case.differences.iter().any(|difference| !difference.is_named(&notes))
        })
    };
    assert!(!fails_with(&|_| {}));
    for name in [
        "values-rounded",
        "x-shifted",
        "x-rounded",
        "x-domain-lost",
        "unit-lost",
        "unit-assumed",
        "kind-lost",
        "label-lost",
        "location-lost",
        "reference-lost",
        "date-lost",
        "trigger-lost",
        "metadata-lost",
        "impedance-lost",
    ] {
        assert!(fails_with(&|notes| notes.retain(|note| note.code.name() != name)), "nothing needs {name}");
    }
    for code in [NoteCode::ValuesRounded, NoteCode::XShifted, NoteCode::XRounded] {
        let halve = |notes: &mut Vec<Note>| {
            for note in notes.iter_mut().filter(|note| note.code == code) {
                note.bound = note.bound.map(|bound| bound / 2.0);
            }
        };
        assert!(fails_with(&halve), "nothing needs the bound of {code}");
    }
}

#[test]
fn the_values_of_every_export_are_within_the_bound_of_its_notes() {
    let codes: Vec<i16> = (-500..500).map(|code| code * 61).collect();
    let axis = Axis::linear(Domain::Time, 0.0, 0.001);
    let thirds: Vec<f64> = codes.iter().map(|&code| f64::from(code) / 3.0).collect();
    let line = Calibration { centre: 0.0, gain: 1.0 / 3.0, offset: 0.1 };
    let mut options = convert::ExportOptions::default();
    options.precision = Some(convert::Precision::F32);
    for source in [Trace::new("t", axis.clone(), &thirds), Trace::from_codes("t", axis, &codes, line)] {
        for target in [Target::Npz, Target::Mat, Target::Wav, Target::Uff, Target::UffBinary] {
            let mut bytes = Vec::new();
            let notes = convert::write(target, std::slice::from_ref(&source), &options, &mut bytes, |_| {}).unwrap();
            let stored = convert::read(bytes.into(), &Default::default()).unwrap().value.remove(0);
            let changes = numbers(&source).into_iter().zip(numbers(&stored)).map(|(own, kept)| (own - kept).abs());
            let change = changes.fold(0.0, f64::max);
            let difference = Difference { codes: vec![NoteCode::ValuesRounded], size: Some(change) };
            assert!(change > 0.0 && difference.is_named(&notes), "{target}: {change} is not in {notes:#?}");
        }
    }
}

fn recipe_notes(format: &str, fields: &str, rest: &str) -> Vec<Note> {
    let toml = format!("version = 1\nformat = '{format}'\n[fields]\n{fields}\n[[trace]]\nunit = 'V'\n{rest}");
    Recipe::parse(toml.as_bytes()).unwrap().build(".".as_ref(), &Default::default()).unwrap().coded_notes
}

#[test]
fn a_field_that_changes_the_values_is_named_with_the_size_of_the_change() {
    let sine = "axis = { rate = 1e9, points = 1000 }\nsignal = { type = 'sine', frequency = 1e6, amplitude = 1.65 }";
    let changed = |notes: Vec<Note>| notes.into_iter().find(|note| note.code == NoteCode::ValuesChanged);
    let note = changed(recipe_notes("siglent-bin", "'header.probes[1]' = 2\n'header.probes[0]' = 10", sine)).unwrap();
    assert_eq!(note.field.as_deref(), Some("header.probes[0]"));
    assert!((note.bound.unwrap() - 14.85).abs() < 0.01, "{note}");
    let note = changed(recipe_notes("sdf", "'measurement.title' = 'A'\n'data[0].y_type' = 'long'", sine)).unwrap();
    assert_eq!(note.field.as_deref(), Some("data[0].y_type"));
    assert_eq!(changed(recipe_notes("sdf", "'measurement.title' = 'A'", sine)), None);
}

fn plate() -> Trace {
    let response = sdf::Dataset::frequency_response().axis(0.0, 1.0).vector(&[labfmt::Complex::new(1.0, 2.0); 3]);
    let mut file = File::from(sdf::Builder::new().title("Plate pt 1").dataset(response.title("H1")).build().unwrap());
    file.set([("channels[*].coupling", "ac")]).unwrap();
    file.trace("d0.v0").unwrap()
}

fn through(target: Target, trace: &Trace) -> (Trace, HashSet<NoteCode>) {
    let mut bytes = Vec::new();
    let notes = convert::write(target, std::slice::from_ref(trace), &Default::default(), &mut bytes, |_| {}).unwrap();
    (
        convert::read(bytes.into(), &Default::default()).unwrap().value.remove(0),
        notes.iter().map(|note| note.code).collect(),
    )
}

#[test]
fn the_title_and_the_coupling_go_where_there_is_a_place_and_are_named_elsewhere() {
    let fields = |format: Format, trace: Trace| {
        let file = File::build(format, &[trace], &Default::default()).unwrap().value;
        ["common.title", "channels[0].coupling"].map(|path| file.get(path).unwrap().value.to_string())
    };
    assert_eq!(fields(Format::Star, plate()), ["Plate pt 1", "ac"]);
    assert_eq!(fields(Format::Sdf, through(Target::Npz, &plate()).0), ["Plate pt 1", "ac"]);
    let (from_uff, codes) = through(Target::Uff, &plate());
    assert_eq!(fields(Format::Sdf, from_uff), ["Plate pt 1", "dc"]);
    assert!(codes.contains(&NoteCode::CouplingLost) && !codes.contains(&NoteCode::TitleLost));
    assert!(through(Target::Csv, &plate()).1.contains(&NoteCode::TitleLost));
}

#[test]
fn scan_variables_go_through_an_archive_and_are_named_elsewhere() {
    let waterfall = sdf::Dataset::power_spectrum().axis(0.0, 1.0).scans(3).vector(&[1.0; 6]);
    let builder = sdf::Builder::new().scan_values("rpm", &[600.0, 700.0, 800.0]).dataset(waterfall);
    let file = builder.scan_variable("oil", "K", &[300.0, 310.0, 330.0]).build().unwrap();
    let later = file.trace("d0.v0").unwrap().scans_in(1..).unwrap();
    let rebuilt = File::build(Format::Sdf, &[through(Target::Npz, &later).0], &Default::default()).unwrap().value;
    let rebuilt = sdf::File::parse(rebuilt.to_bytes().unwrap()).unwrap();
    let oil = rebuilt.scan_variables().next().unwrap();
    assert_eq!(oil.name.to_string(), "oil");
    assert_eq!(oil.values, [310.0_f32.to_be_bytes(), 330.0_f32.to_be_bytes()].concat().into());
    assert!(through(Target::Uff, &later).1.contains(&NoteCode::ScanAxisLost));

    let single = sdf::Dataset::power_spectrum().axis(0.0, 1.0).scans(1).vector(&[1.0; 2]);
    let file = sdf::Builder::new().dataset(single).scan_variable("oil", "K", &[300.0]).build().unwrap();
    let single = file.trace("d0.v0").unwrap();
    assert!(through(Target::Csv, &single).1.contains(&NoteCode::ScanAxisLost));
    let kept = through(Target::Npz, &single).0;
    assert!(through(Target::Csv, &kept).1.contains(&NoteCode::ScanAxisLost));
}

#[test]
fn a_trace_that_has_one_of_the_models_ids_goes_there_whatever_the_others_are_called() {
    let trace = |id: &str, level: f64| Trace::new(id, Axis::linear(Domain::Time, 0.0, 1.0), &[level, -1.0]);
    let model = File::build(Format::SiglentBin, &[trace("C1", 1.0), trace("C2", 1.0)], &Default::default()).unwrap();
    let like = model.value.build_like(&[trace("C2", 0.1), trace("extra", 0.5)], &Default::default()).unwrap();
    assert!((numbers(&like.value.trace("C2").unwrap())[0] - 0.1).abs() < 0.01);
    assert!(like.notes.iter().any(|note| note.code == NoteCode::PairingAssumed && note.traces == ["extra"]));
}

#[test]
fn a_recording_is_within_the_bound_of_its_notes_and_exact_codes_have_none() {
    let sandbox = Sandbox::new();
    let line = Calibration { centre: 0.0, gain: 1e-4, offset: 0.0 };
    let codes: Vec<i32> = (-1000..1000).step_by(7).collect();
    let values: Vec<f64> = codes.iter().map(|&code| f64::from(code) * 1e-4).collect();
    for format in [Format::Sdf, Format::Xmx, Format::SiglentBin, Format::SiglentSlg, Format::SiglentMlg] {
        let channels = [
            Channel::of_codes::<i32>("C1", line),
            Channel::of_codes::<i16>("C1", line),
            Channel::of_values("C1", -1.0, 1.0),
        ];
        for (index, channel) in channels.into_iter().enumerate() {
            let path = sandbox.path("recording");
            let mut recorder =
                Recorder::create(&path, format, 10.0, &[channel.unit("V")], &Default::default()).unwrap();
            if index == 2 { recorder.push(&values) } else { recorder.push_codes(&codes) }.unwrap();
            let notes = recorder.coded_notes().to_vec();
            recorder.finish().unwrap();
            let change = largest_change(&values, &numbers(&File::read(&path).unwrap().traces().next().unwrap()));
            let rounding = Difference { codes: vec![NoteCode::ValuesRounded], size: Some(change) };
            assert_eq!(
                rounding.is_named(&notes),
                change > 0.0 || index == 2,
                "{format} {index}: {change} and {notes:#?}"
            );
        }
    }
}

#[test]
fn multi_pass_data_says_that_its_x_is_not_whole() {
    let mut file = File::build(Format::Sdf, &[plate()], &Default::default()).unwrap().value;
    file.set([("data[0].multi_pass", "1")]).unwrap();
    assert_eq!(file.trace("d0.v0").unwrap().coded_notes()[0].code, NoteCode::XAssumed);
}
