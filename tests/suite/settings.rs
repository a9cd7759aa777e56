//! Settings hold before the samples are stored, so the values read back as asked.

use std::collections::BTreeSet;

use labfmt::generate::Recipe;
use labfmt::{
    Axis, Calibration, Channel, Complex, Domain, ErrorKind, Field, File, Format, ImportOptions, Kind, NoteCode, Noted,
    Recorder, Remedy, SampleType, Trace, Value,
};

use crate::support::{Sandbox, assert_close, assert_refused, corpus, numbers};

macro_rules! suite {
    ($format:expr) => {
        #[test]
        fn each_setting_keeps_the_values() {
            crate::settings::each_setting_keeps_the_values($format);
        }

        #[test]
        fn any_other_field_is_simply_set() {
            crate::settings::any_other_field_is_simply_set($format);
        }

        #[test]
        fn a_recording_keeps_its_values_under_each_setting() {
            crate::settings::a_recording_keeps_its_values_under_each_setting($format);
        }
    };
}
pub(crate) use suite;

const POINTS: usize = 28;

fn sine() -> Vec<f64> {
    (0..POINTS).map(|index| 0.2 + 1.65 * (index as f64 * 0.7).sin()).collect()
}

fn waveform(id: &str) -> Trace {
    let mut trace = Trace::new(id, Axis::linear(Domain::Time, 0.0, 1e-3), &sine());
    trace.unit = "V".into();
    trace
}

/// Sets of traces that between them need every kind of record. A format builds those that it can.
fn signals() -> Vec<Vec<Trace>> {
    let codes: Vec<i16> = sine().iter().map(|value| (value * 1000.0) as i16).collect();
    let line = Calibration { centre: 0.0, gain: 1e-3, offset: 0.0 };
    let mut coded = Trace::from_codes("C1", Axis::linear(Domain::Time, 0.0, 1e-3), &codes, line);
    coded.unit = "V".into();

    let uneven = Axis::listed(Domain::Frequency, &[1.0, 2.0, 3.0, 5.0, 8.0, 13.0, 21.0]);
    let mut waterfall =
        Trace::new("waterfall", uneven, &Vec::from_iter(sine().iter().map(|v| v * v))).split(4).unwrap();
    (waterfall.kind, waterfall.unit) = (Kind::PowerSpectrum, "V^2".into());
    let lines: Vec<Complex<f64>> = sine().iter().map(|&value| Complex::new(value, 1.0 - value)).collect();
    let mut response = Trace::new("response", Axis::linear(Domain::Frequency, 0.0, 2.0), &lines);
    (response.kind, response.unit) = (Kind::FrequencyResponse, "V/V".into());
    let second = response.split(4).unwrap();
    vec![
        vec![waveform("C1")],
        vec![coded],
        vec![waveform("C5"), waveform("F1")],
        vec![response],
        vec![waterfall, second],
    ]
}

fn options(variant: Option<&str>, settings: &[(&str, &str)]) -> ImportOptions {
    let mut options = ImportOptions::default();
    options.variant = variant.map(str::to_owned);
    options.settings = settings.iter().map(|&(path, value)| (path.to_owned(), value.to_owned())).collect();
    options
}

/// Of each array, only the first item.
fn first_fields(file: &File, pattern: &str) -> Vec<Field> {
    let is_first = |field: &Field| field.path.split('[').skip(1).all(|index| index.starts_with("0]"));
    let fields = file.fields(pattern).unwrap_or_default().into_iter();
    fields.filter(|field| is_first(field) && field.value.as_bytes().is_none()).collect()
}

fn other_values(field: &Field) -> Vec<String> {
    match &field.value {
        Value::F32(_) | Value::F64(_) => match field.value.as_f64().unwrap() {
            number if number.is_normal() => vec![(number * 10.0).to_string(), (number * 1.5).to_string()],
            _ => vec!["0.25".into()],
        },
        Value::Integer(number) => vec![(number - 1).to_string(), (number + 1).to_string()],
        Value::Code { number, .. } => [1, -1, -2].map(|step| (number + step).to_string()).into(),
        Value::Bool(bit) => vec![(!bit).to_string()],
        _ => vec!["x".into()],
    }
}

#[track_caller]
fn assert_is_set(file: &File, path: &str, value: &str, what: &str) {
    let changes = file.clone().set([(path, value)]).unwrap().changes;
    assert!(changes.iter().all(|change| change.old == change.new), "{what}: {changes:?}");
    assert_eq!(file.check(), [], "{what}");
}

/// The values are those that were asked for, within the bound of a note on rounding.
#[track_caller]
fn assert_reads_back(built: &Noted<File>, traces: &[Trace], what: &str) {
    let notes = || built.notes.iter();
    assert!(notes().all(|note| note.code != NoteCode::ValuesChanged), "{what}: {:?}", built.notes);
    if notes().any(|note| matches!(note.code, NoteCode::Converted | NoteCode::PointsChanged)) {
        return;
    }
    let roundings = notes().filter(|note| note.code == NoteCode::ValuesRounded).filter_map(|note| note.bound);
    let bound = roundings.fold(0.0, f64::max) * 1.001 + 1e-8;
    for (stored, given) in built.value.traces().zip(traces).filter(|(a, b)| a.columns() == b.columns()) {
        assert_close(&numbers(&stored), &numbers(given)[..stored.len() * stored.columns()], bound, what);
    }
}

pub fn each_setting_keeps_the_values(format: Format) {
    let mut tried = BTreeSet::new();
    let mut taken = BTreeSet::new();
    for (variant, traces) in format.variants().iter().flat_map(|name| signals().into_iter().map(move |it| (*name, it)))
    {
        let Ok(usual) = File::build(format, &traces, &options(Some(variant), &[])) else { continue };
        for pattern in format.settings() {
            for field in first_fields(&usual.value, pattern).iter().filter(|field| !field.path.contains(".unit.")) {
                tried.insert(*pattern);
                // Where there are only two codes, they need not be neighbours.
                let codes = format.field(&field.path).map(|info| info.codes).filter(|codes| codes.len() == 2);
                for value in other_values(field).into_iter().chain(codes.into_iter().flatten().map(|(name, _)| name)) {
                    let what = format!("{variant}, {}: {}={value}", traces[0].id, field.path);
                    match File::build(format, &traces, &options(Some(variant), &[(&field.path, &value)])) {
                        Ok(built) => {
                            assert_is_set(&built.value, &field.path, &value, &what);
                            assert_reads_back(&built, &traces, &what);
                            taken.insert(*pattern);
                        }
                        // That is the refusal of a field which the builder has not taken into account.
                        Err(error) => assert!(!error.to_string().contains("under that setting"), "{what}: {error}"),
                    }
                }
            }
        }
    }
    assert_eq!(tried, taken, "some settings are always refused");
    assert!(tried.len() * 4 >= format.settings().len() * 3, "only {tried:?} are tried");
}

/// It also finds each field that bears on calibration, and that the format does not list as a setting.
pub fn any_other_field_is_simply_set(format: Format) {
    let mut count = 0;
    for traces in [&signals()[0], &signals()[3]] {
        let Ok(Noted { value: usual, .. }) = File::build(format, traces, &options(None, &[])) else { continue };
        let listed: Vec<Field> = format.settings().iter().flat_map(|pattern| first_fields(&usual, pattern)).collect();
        for field in first_fields(&usual, "").iter().filter(|field| !listed.contains(field)) {
            let value = other_values(field).remove(0);
            let what = format!("{}: {}={value}", traces[0].id, field.path);
            let mut edited = usual.clone();
            let is_valid = edited.set([(&field.path, &value)]).is_ok() && edited.check().is_empty();
            let is_alike = |(old, new): (Trace, Trace)| (old.len(), old.columns()) == (new.len(), new.columns());
            let has_same_shape =
                edited.traces().count() == traces.len() && usual.traces().zip(edited.traces()).all(is_alike);
            match File::build(format, traces, &options(None, &[(&field.path, &value)])) {
                Ok(built) => {
                    assert_is_set(&built.value, &field.path, &value, &what);
                    assert_reads_back(&built, traces, &what);
                    count += 1;
                }
                Err(error) => assert!(!(is_valid && has_same_shape), "{what}: {error}"),
            }
        }
    }
    assert!(count >= 5, "only {count} fields were set");
}

fn record(format: Format, options: &ImportOptions) -> labfmt::Result<Noted<File>> {
    let sandbox = Sandbox::new();
    let channels = [Channel::of_values("C1", -2.0, 2.0).unit("V")];
    let mut recorder = Recorder::create(sandbox.path("run"), format, 1000.0, &channels, options)?;
    recorder.push(&sine())?;
    let notes = recorder.coded_notes().to_vec();
    recorder.finish()?;
    Ok(Noted { value: File::read(sandbox.path("run"))?, notes })
}

pub fn a_recording_keeps_its_values_under_each_setting(format: Format) {
    let usual = match record(format, &options(None, &[])) {
        Err(error) => return assert_eq!(error.kind(), ErrorKind::Unsupported),
        Ok(usual) => usual.value,
    };
    let listed = format.settings().iter().flat_map(|pattern| first_fields(&usual, pattern));
    let texts = first_fields(&usual, "").into_iter().filter(|field| matches!(field.value, Value::Text(_))).take(4);
    let mut count = 0;
    for field in listed.filter(|field| !field.path.contains(".unit.")).chain(texts) {
        let value = other_values(&field).remove(0);
        let what = format!("{}={value}", field.path);
        if let Ok(recorded) = record(format, &options(None, &[(&field.path, &value)])) {
            assert_is_set(&recorded.value, &field.path, &value, &what);
            assert_reads_back(&recorded, &[waveform("C1")], &what);
            count += 1;
        }
    }
    assert!(count > format.settings().len() / 3, "only {count} settings were taken");
}

fn number(file: &File, path: &str) -> f64 {
    file.get(path).unwrap().value.as_f64().unwrap()
}

fn scope(settings: &[(&str, &str)]) -> labfmt::Result<Noted<File>> {
    File::build(Format::SiglentBin, &[waveform("C1")], &options(None, settings))
}

#[test]
fn a_probe_changes_the_volts_per_division_and_no_code() {
    let [plain, probed] = [&[][..], &[("header.probes.0", "10")]].map(|settings| scope(settings).unwrap().value);
    assert_eq!([&plain, &probed].map(|file| number(file, "header.scales[0].value")), [0.5, 0.05]);
    assert_eq!(plain.trace("C1").unwrap().codes().unwrap(), probed.trace("C1").unwrap().codes().unwrap());

    let milli = scope(&[("header.scales[0].magnitude", "milli")]).unwrap().value;
    assert_eq!(number(&milli, "header.scales[0].value"), 500.0);
}

#[test]
fn a_scale_too_fine_is_moved_to_fit_refused_or_clipped() {
    let moved = scope(&[("header.scales[0].value", "0.4")]).unwrap().value;
    assert_close(&[number(&moved, "header.offsets[0].value")], &[-0.2], 0.02, "offset");

    let mut fine = options(None, &[("header.scales[0].value", "0.1")]);
    assert_refused(File::build(Format::SiglentBin, &[waveform("C1")], &fine), "would be clipped");
    assert_refused(record(Format::SiglentBin, &fine), "would be clipped");
    fine.clip = true;
    for built in [File::build(Format::SiglentBin, &[waveform("C1")], &fine), record(Format::SiglentBin, &fine)] {
        assert!(built.unwrap().notes.iter().any(|note| note.code == NoteCode::ValuesClipped));
    }
}

#[test]
fn what_no_valid_file_can_have_is_refused() {
    assert_refused(scope(&[("header.probs[0]", "10")]), "header.probes[0]");
    assert_refused(scope(&[("header.scales[0].value", "-1")]), "positive");
    assert_refused(scope(&[("header.timebase.points", "3")]), "would break the file");
    assert_refused(record(Format::SiglentBin, &options(None, &[("header.timebase.delay.value", "1")])), "works it out");
}

#[test]
fn depth_order_keeps_each_result_together() {
    let settings = [("data[*].y_type", "short"), ("scan.order", "depth"), ("channels[0].sensitivity", "0.5")];
    let traces = signals().pop().unwrap();
    let file = File::build(Format::Sdf, &traces, &options(None, &settings)).unwrap().value;
    let y = file.get("y.values").unwrap().value.as_bytes().unwrap().to_bytes();
    let codes = Vec::from_iter(y.chunks(2).map(|pair| f64::from(i16::from_be_bytes([pair[0], pair[1]]))));
    let step = number(&file, "channels[0].scale") / 0.25;
    let first = Vec::from_iter(codes[..POINTS].iter().map(|code| code * step));
    assert_close(&first, &numbers(&traces[0]), step, "the first result");
    assert_eq!(codes.len(), 3 * POINTS);
}

#[test]
fn a_setting_of_the_unit_or_the_level_converts_the_values() {
    let mut in_g = waveform("data");
    in_g.unit = "g".into();
    for format in [Format::Star, Format::Xmx] {
        let built = File::build(format, &[in_g.clone()], &options(None, &[("channels[0].unit", "m/s^2")])).unwrap();
        let expected = Vec::from_iter(sine().iter().map(|value| value * 9.806_65));
        assert_close(&numbers(&built.value.traces().next().unwrap()), &expected, 1e-5, format.name());
    }
    let peak = labfmt::sdf::Builder::new().dataset(labfmt::sdf::Dataset::power_spectrum().vector(&[2.0, 8.0]));
    let traces = [peak.build().unwrap().trace("d0.v0").unwrap()];
    let rms = File::build(Format::Star, &traces, &options(None, &[("measurement.peak_type.peak", "false")])).unwrap();
    assert_eq!(numbers(&rms.value.trace("data").unwrap()), [1.0, 4.0]);
}

#[test]
fn an_8_bit_save_keeps_its_screen_in_a_wider_layout() {
    use labfmt::siglent::{Signal, bin};

    let signal = Signal::from_codes(&[3, 128, 250]).scale(0.5).offset(0.1).probe(10.0);
    let traces = [bin::Builder::new(bin::Layout::Year2018).channel(1, signal).build().unwrap().trace("C1").unwrap()];
    let cases = [
        (Format::SiglentBin, None, SampleType::U8),
        (Format::SiglentBin, Some(("header.sample_width", "word")), SampleType::U16),
        (Format::SiglentSlg, None, SampleType::U16),
        (Format::SiglentSlg, Some(("recording.bits", "12")), SampleType::U16),
    ];
    for (format, setting, sample_type) in cases {
        let file = File::build(format, &traces, &options(None, setting.as_slice())).unwrap().value;
        let stored = file.trace("C1").unwrap();
        assert_eq!((stored.fact("scale"), stored.codec().sample_type), (Some(&Value::F64(0.5)), sample_type));
        assert_close(&numbers(&stored), &numbers(&traces[0]), 1e-12, format.name());
        assert!(format == Format::SiglentSlg || stored.fact("probe") == Some(&Value::F64(10.0)));
    }
}

#[test]
fn small_integers_fill_the_screen_and_keep_their_values() {
    let small = labfmt::sdf::Dataset::capture(1e3).codes(&[-3_i16, 0, 40], Calibration::NONE);
    let traces = [labfmt::sdf::Builder::new().dataset(small).build().unwrap().trace("d0.v0").unwrap()];
    let file = File::build(Format::SiglentBin, &traces, &options(None, &[])).unwrap().value;
    assert_eq!(
        (number(&file, "header.scales[0].value"), numbers(&file.trace("C1").unwrap())),
        (15.0, vec![-3.0, 0.0, 40.0])
    );
}

#[test]
fn a_kept_file_takes_a_probe_in_its_headers_alone() {
    let file = scope(&[]).unwrap().value;
    let kept = file.excerpt(&Default::default(), &options(None, &[("header.probes[0]", "10")])).unwrap();
    assert_eq!(kept.notes, []);
    assert!(kept.value == scope(&[("header.probes[0]", "10")]).unwrap().value);
}

#[test]
fn of_two_settings_of_one_field_the_later_counts() {
    let settings = options(None, &[("header.probes[*]", "10"), ("header.probes[0]", "100")]);
    for made in [File::build(Format::SiglentBin, &[waveform("C1")], &settings), record(Format::SiglentBin, &settings)] {
        let made = made.unwrap();
        assert_eq!(["header.probes[0]", "header.probes[1]"].map(|path| number(&made.value, path)), [100.0, 10.0]);
        assert_reads_back(&made, &[waveform("C1")], "probes");
    }
}

#[test]
fn one_scan_can_be_in_depth_order_too() {
    let settings = options(None, &[("scan.order", "depth"), ("data[0].y_type", "short")]);
    for made in [File::build(Format::Sdf, &[waveform("C1")], &settings), record(Format::Sdf, &settings)] {
        let made = made.unwrap();
        assert_is_set(&made.value, "scan.order", "depth", "order");
        assert_eq!(made.value.trace("d0.v0").unwrap().codec().sample_type, SampleType::I16);
        assert_reads_back(&made, &[waveform("C1")], "order");
    }
}

#[test]
fn a_recipe_takes_settings_and_its_fields_point_to_them() {
    let build = |table: &str, line: &str| {
        let head = "version = 1\nformat = 'siglent-bin'\n[[trace]]\naxis = { rate = 1e6, points = 40 }\n";
        let text = format!("{head}signal = {{ type = 'sine', frequency = 25e4, amplitude = 1.65 }}\n{table}\n{line}");
        Recipe::parse(text.as_bytes()).unwrap().build(".".as_ref(), &Default::default())
    };
    for (table, peak) in [("[settings]", 1.65), ("[trace.settings]", 1.65), ("[fields]", 16.5)] {
        let built = build(table, "'header.probes[0]' = 10").unwrap();
        assert_close(&numbers(&built.files[0].1.trace("C1").unwrap())[1..2], &[peak], 1e-3, table);
        assert_eq!(built.coded_notes.iter().any(|note| note.remedy == Some(Remedy::Setting)), table == "[fields]");
    }
    assert_refused(build("[settings]", "'header.probs[0]' = 10"), "line 7");
    assert_refused(build("[settings]", "'header.probes[0]' = 'ten'"), "line 7");
}

#[test]
#[ignore = "needs the corpus"]
fn a_corpus_file_keeps_its_headers_and_values_under_a_setting() {
    let sandbox = Sandbox::new();
    let cases = [
        ("sdf/HP35665A.DAT", "channels[1].sensitivity=0.1", "header.application", "hp35665a"),
        ("sdf/SDF3KHZ.DAT", "data[0].y_type=double", "header.revision", "2"),
        ("siglent/sds1000xe_delay.bin", "header.probes[0]=100", "header.scales[0].value", "0.005"),
    ];
    for (name, setting, path, value) in cases {
        let input = corpus(name);
        let output = format!("out.{}", input.extension().unwrap().display());
        sandbox.expect(0, &format!("convert {} --setting {setting} -f -o {output}", input.display()));
        let [before, after] = [input, sandbox.path(&output)].map(|path| File::read(path).unwrap());
        let (set, to) = setting.split_once('=').unwrap();
        assert_is_set(&after, set, to, name);
        assert_eq!(after.get(path).unwrap().value.to_string(), value, "{name}");
        let [old, new] = [before, after].map(|file| numbers(&file.traces().next().unwrap()));
        assert_close(&new, &old, old.iter().fold(0.0, |most, value| value.abs().max(most)) * 1e-6, name);
    }
}
