//! `calibrate`, in every format.

use labfmt::generate::Generator;
use labfmt::sdf::{Builder, Channel, DataType, Dataset, Unit};
use labfmt::siglent::{Signal, bin};
use labfmt::{CalibrateOptions, Calibrated, Complex, File, Format, Kind, NoteCode, Noted, Trace, Units, sdd, star};

use crate::support::{Sandbox, assert_close, assert_refused, corpus, numbers, setting};

macro_rules! suite {
    ($format:expr) => {
        #[test]
        fn scaling_a_trace_changes_no_other() {
            crate::calibrating::scaling_a_trace_changes_no_other($format);
        }
    };
}
pub(crate) use suite;

/// Calibrates as `channel=1 scale=2` says.
fn calibrate(file: &mut File, words: &str) -> labfmt::Result<Noted<Calibrated>> {
    let mut options = CalibrateOptions::default();
    for (name, value) in words.split_whitespace().map(|word| word.split_once('=').unwrap()) {
        match name {
            "channel" => options.channel = Some(value.into()),
            "trace" => options.trace = Some(value.into()),
            "sensitivity" => options.sensitivity = Some(value.into()),
            "unit" => options.unit = Some(value.into()),
            "probe" => options.probe = value.parse().ok(),
            _ => options.scale = value.parse().ok(),
        }
    }
    file.calibrate(&options)
}

fn has(calibrated: &Noted<Calibrated>, code: NoteCode) -> bool {
    calibrated.notes.iter().any(|note| note.code == code)
}

#[track_caller]
fn assert_scaled(new: &Trace, old: &Trace, factor: f64, what: &str) {
    // The last number of compressed time is a flag.
    let scale =
        |(index, value): (usize, &f64)| if old.columns() == 5 && index % 5 == 4 { *value } else { value * factor };
    let expected = Vec::from_iter(numbers(old).iter().enumerate().map(scale));
    let peak = expected.iter().filter(|value| value.is_finite()).fold(0.0, |most, value| value.abs().max(most));
    assert_close(&numbers(new), &expected, peak * 1e-6, what);
    assert_eq!((new.x(0), new.scans(), &new.label), (old.x(0), old.scans(), &old.label), "{what}");
}

/// Scales one trace of `before`, and holds the result to all that is promised.
#[track_caller]
fn assert_only_it_is_scaled(before: &File, id: &str, factor: f64, what: &str) {
    let mut after = before.clone();
    let done =
        calibrate(&mut after, &format!("trace={id} scale={factor}")).unwrap_or_else(|error| panic!("{what}: {error}"));
    let after = File::parse_as(after.to_bytes().unwrap(), after.format(), None).unwrap();
    assert_eq!(
        (after.check().len(), after.traces().count()),
        (before.check().len(), before.traces().count()),
        "{what}"
    );
    for (old, new) in before.traces().zip(after.traces()) {
        assert_scaled(&new, &old, if old.id == id { factor } else { 1.0 }, &format!("{what}: {}", old.id));
        assert_eq!(old.unit, new.unit, "{what}");
        if old.id != id || !has(&done, NoteCode::SamplesRewritten) {
            let [old, new] = [old, new].map(|trace| numbers(&trace.in_units(Units::Raw).unwrap()));
            assert_close(&new, &old, 0.0, &format!("{what}: stored numbers"));
        }
    }
    let [peak] = &done.value.peaks[..] else { panic!("{what}: {done:?}") };
    assert_close(&[peak.new], &[peak.old * factor.abs()], peak.new * 1e-6, what);
}

pub fn scaling_a_trace_changes_no_other(format: Format) {
    let generator = Generator::new(format, setting("LABFMT_SEED", 1).into()).varied();
    let mut count = 0;
    for index in 0..setting("LABFMT_CASES", 24) as usize {
        let file = generator.generate(index as u64).unwrap().file;
        // Flags, a counter's readings and the lines of a STAR calibration have no scale.
        let has_scale = |trace: &Trace| {
            let is_flags = trace.kind == Kind::Digital || trace.fact("sdf_data_type") == Some(&"overload".into());
            let has_room = numbers(trace).iter().all(|value| !value.is_finite() || value.abs() < 1e38);
            !is_flags && has_room && !matches!(&*trace.unit, "rpm" | "s")
        };
        // One scale serves the codes of both halves of an envelope, so only their channel is calibrated exactly.
        if file.traces().any(|trace| trace.id.ends_with(".min") && trace.codes().is_ok()) {
            continue;
        }
        let traces: Vec<Trace> = file.traces().filter(has_scale).filter(|_| file.variant() != "calibration").collect();
        let Some(trace) = traces.get(index % traces.len().max(1)) else { continue };
        let factor = if index % 3 == 0 { -2.0 } else { 2.5 };
        assert_only_it_is_scaled(&file, &trace.id, factor, &format!("file {index}, {}", trace.id));
        count += 1;
    }
    assert!(count > 8);
}

/// A hammer on channel 0 at 2 mV/N, and an accelerometer on channel 1 at 10 mV/g.
fn modal_test() -> File {
    let channel = |label, unit, sensitivity| {
        let mut channel = Channel::new(label).unwrap();
        (channel.unit, channel.sensitivity) = (Unit::new(unit).unwrap(), sensitivity);
        channel
    };
    let lines = [Complex::new(3.0, 4.0), Complex::new(1.0, 0.0)];
    let builder = Builder::new()
        .channel(channel("Hammer", "N", 0.002))
        .channel(channel("Tip", "g", 0.01))
        .dataset(Dataset::frequency_response().vector(&lines).channels(1, Some(0)))
        .dataset(Dataset::new(DataType::COHERENCE).vector(&[0.5, 1.0]).channels(1, Some(0)))
        .dataset(Dataset::power_spectrum().vector(&[4.0, 1.0]).channels(0, None).vector(&[9.0, 2.0]).channels(1, None))
        .dataset(Dataset::new(DataType::CROSS_SPECTRUM).vector(&lines).channels(1, Some(0)));
    builder.build().unwrap().into()
}

#[test]
fn each_trace_follows_its_channel_to_the_right_power() {
    let cases = [
        ("channel=1 sensitivity=100mV/g", [0.1, 1.0, 1.0, 0.01, 0.1], ["g/N", "", "N^2", "g^2", "g*N"]),
        ("channel=hammer sensitivity=1mV/lbf", [0.5, 1.0, 4.0, 1.0, 2.0], ["g/lbf", "", "lbf^2", "g^2", "g*lbf"]),
        ("channel=0 unit=kN", [1e3, 1.0, 1e-6, 1.0, 1e-3], ["g/kN", "", "kN^2", "g^2", "g*kN"]),
        ("channel=1 sensitivity=100g/V", [1.0; 5], ["g/N", "", "N^2", "g^2", "g*N"]),
        ("channel=1 sensitivity=10mV/g unit=mg", [1e3, 1.0, 1.0, 1e6, 1e3], ["mg/N", "", "N^2", "mg^2", "mg*N"]),
    ];
    for (words, factors, units) in cases {
        let mut file = modal_test();
        let done = calibrate(&mut file, words).unwrap();
        assert_eq!(done.notes, [], "{words}");
        for ((new, old), (factor, unit)) in file.traces().zip(modal_test().traces()).zip(factors.into_iter().zip(units))
        {
            assert_scaled(&new, &old, factor, words);
            assert_eq!(new.unit, unit, "{words}");
        }
        assert_eq!(file.get("y.values").unwrap(), modal_test().get("y.values").unwrap());
    }
}

#[test]
fn a_trace_that_shares_its_channel_takes_a_unit_alone() {
    for (id, unit) in [("d0.v0", "m/N"), ("d2.v1", "Pa^2")] {
        let mut file = modal_test();
        calibrate(&mut file, &format!("trace={id} scale=3 unit={unit}")).unwrap();
        for (new, old) in file.traces().zip(modal_test().traces()) {
            let (factor, unit) = if old.id == id { (3.0, unit) } else { (1.0, &*old.unit) };
            assert_scaled(&new, &old, factor, id);
            assert_eq!(new.unit, unit);
        }
        assert_eq!(file.check(), []);
    }
}

#[test]
fn what_cannot_be_meant_is_refused_and_changes_nothing() {
    let cases = [
        ("channel=7 scale=2", "0, 1"),
        ("scale=2", "name a channel (0, 1) or a trace (d0.v0"),
        ("channel=1 scale=0", "other than 0"),
        ("channel=1 scale=1e300", "does not fit"),
        ("channel=1 sensitivity=10pC/g", "such as 100mV/g"),
        ("channel=1 sensitivity=10mV/g unit=N", "does not convert"),
        ("channel=1 unit=N", "does not convert"),
        ("channel=1 probe=10 scale=2", "one of"),
        ("trace=d0.v0 sensitivity=1mV/g", "name the channel"),
    ];
    for (words, reason) in cases {
        let mut file = modal_test();
        assert_refused(calibrate(&mut file, words), reason);
        assert!(file == modal_test());
    }
}

#[test]
fn a_probe_replaces_the_one_in_the_file() {
    let signal = Signal::from_codes(&[0, 128, 255]).scale(1.0).offset(0.5).probe(2.0);
    let before = File::from(bin::Builder::new(bin::Layout::Year2018).channel(1, signal).build().unwrap());
    let mut file = before.clone();
    for expected in [vec!["header.probes[0]"], vec![]] {
        let changes = calibrate(&mut file, "channel=ch1 probe=10").unwrap().value.changes;
        assert_eq!(Vec::from_iter(changes.iter().map(|change| &change.path)), expected);
        assert_scaled(&file.trace("C1").unwrap(), &before.trace("C1").unwrap(), 5.0, "C1");
    }
    assert!(has(&calibrate(&mut file, "scale=1000 unit=mA").unwrap(), NoteCode::Converted));
    assert_eq!(file.trace("C1").unwrap().unit, "A");
    assert_scaled(&file.trace("C1").unwrap(), &before.trace("C1").unwrap(), 5.0, "amperes");
    assert!(has(&calibrate(&mut file, "scale=2 unit=N").unwrap(), NoteCode::UnitLost));
}

#[test]
fn star_lines_are_rewritten_with_their_extremes() {
    let builder = star::Builder::frequency_response("55X".parse().unwrap(), "3Z".parse().unwrap());
    let builder =
        builder.response_unit("g").reference_unit("V").lines(&[Complex::new(3.0, -4.0), Complex::new(1.0, 0.0)]);
    let mut file = File::from(builder.build().unwrap());
    assert_refused(calibrate(&mut file, "channel=3Z sensitivity=10mV/g"), "does not record the sensitivity");
    let done = calibrate(&mut file, "channel=reference sensitivity=0.5V/N").unwrap();
    assert!(has(&done, NoteCode::SamplesRewritten) && has(&done, NoteCode::ScaleAssumed));
    assert_eq!(done.value.peaks[0].to_string(), "data: peak 5.0 g/V -> 2.5 g/N");
    assert_eq!((file.get("measurement.max_magnitude").unwrap().value.as_f64(), file.check()), (Some(2.5), vec![]));
}

#[test]
fn flagged_radio_channels_keep_their_markers() {
    let scan = sdd::ScanBuilder::line(sdd::Mode::PS).values(&[1.0, 1e-20, f32::INFINITY]).build().unwrap();
    let mut file = File::from(sdd::Builder::new().scan(scan).build().unwrap());
    calibrate(&mut file, "scale=4").unwrap();
    let stored = file.trace("slot1").unwrap().in_units(Units::Raw).unwrap().values::<f32>().unwrap();
    assert_eq!(stored, [4.0, 1e-20, f32::INFINITY]);
}

#[test]
fn the_command_takes_folders_conditions_and_a_journal() {
    let sandbox = Sandbox::new();
    let mut other = modal_test();
    other.set([("common.title", "Other")]).unwrap();
    let [first, second] = [modal_test(), other].map(|file| file.to_bytes().unwrap());
    sandbox.write("runs/a.dat", &first);
    sandbox.write("runs/b.dat", &second);
    let line = "calibrate runs --channel 1 --sensitivity 100mV/g --where common.title!=Other";

    let rehearsed = sandbox.expect(0, &format!("{line} --dry-run"));
    assert!(rehearsed.out.contains("d0.v0: peak 5.0 g/N -> 0.5 g/N") && sandbox.read("runs/a.dat") == first);
    let json = sandbox.expect(0, &format!("{line} --in-place --journal fix.journal --json")).out;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["files"][0]["peaks"][0]["new_unit"], "g/N");
    assert!(sandbox.read("runs/a.dat") != first && sandbox.read("runs/b.dat") == second);
    sandbox.expect(0, "undo fix.journal");
    assert!(sandbox.read("runs/a.dat") == first);
}

#[test]
#[ignore = "needs the corpus"]
fn each_first_trace_of_the_corpus_is_scaled_alone() {
    let names = [
        "sdf/matdemo.tim",
        "sdf/CAPT.DAT",
        "sdf/HP35665A.DAT",
        "sdf/SDF3KHZ.DAT",
        "siglent/sds1000xe_delay.bin",
        "sdd/nrao12m_truncated.sdd",
    ];
    for name in names {
        let file = File::read(corpus(name)).unwrap();
        assert_only_it_is_scaled(&file, &file.traces().next().unwrap().id, 2.5, name);
    }
}
