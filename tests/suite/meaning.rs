//! Guarantees 6 and 7, written once for every format, against the generator's answer key.

use labfmt::generate::{Damage, Expected, Generator};
use labfmt::{File, Format, Location, Trace, Units};

use crate::support::{numbers, setting};

macro_rules! suite {
    ($format:expr) => {
        #[test]
        fn losses_are_named() {
            crate::meaning::losses_are_named($format);
        }

        #[test]
        fn damage_is_never_hidden() {
            crate::meaning::damage_is_never_hidden($format);
        }
    };
}
pub(crate) use suite;

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance || a.is_nan() && b.is_nan()
}

fn are_near(a: &[f64], b: &[f64], share: f64) -> bool {
    let peak = a.iter().filter(|value| value.is_finite()).fold(0.0, |peak: f64, value| peak.max(value.abs()));
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_near(*a, *b, peak * share))
}

/// Each way in which `stored` differs from `source`, as words of which a note must have one.
fn differences(source: &Trace, stored: &Trace) -> Vec<&'static [&'static str]> {
    let x = |trace: &Trace| (0..trace.len()).map(|index| trace.x(index)).collect::<Vec<_>>();
    let place = |sensor: &Option<labfmt::Sensor>| sensor.as_ref().map_or(Location::default(), |sensor| sensor.location);
    let real = |trace: &Trace| numbers(trace).into_iter().step_by(trace.columns()).collect::<Vec<_>>();
    let values = if source.columns() == stored.columns() { numbers } else { real };
    let in_units = |units| match [source, stored].map(|trace| trace.in_units(units).map(|trace| values(&trace))) {
        [Ok(own), Ok(kept)] => !are_near(&own, &kept, 1e-3),
        [own, _] => own.is_ok(),
    };
    let names = format!("{} {} {:?} {:?}", stored.id, stored.label, stored.response, stored.reference);
    let step = (source.x(source.points() - 1) - source.x(0)).abs() / source.points() as f64;
    let moved = x(source).iter().zip(x(stored)).any(|(own, kept)| !is_near(*own, kept, step * 0.01 + own.abs() * 1e-6));
    let checks: [(bool, &[&str]); 12] = [
        (!are_near(&values(source), &values(stored), 1e-8), &["values", "points", "peak"]),
        (moved, &["x starts", "spacing of x", "points"]),
        (source.axis.domain != stored.axis.domain && source.axis.domain != labfmt::Domain::Other, &["axis"]),
        (
            !source.unit.is_empty() && source.unit.replace('²', "^2") != stored.unit.replace('²', "^2"),
            &["unit", "peak"],
        ),
        (source.kind != stored.kind && source.kind != labfmt::Kind::Other, &["kind"]),
        (!names.contains(source.label.trim()), &["label"]),
        (![Location::default(), place(&stored.response)].contains(&place(&source.response)), &["location"]),
        (![Location::default(), place(&stored.reference)].contains(&place(&source.reference)), &["reference"]),
        (source.date.is_some_and(|date| date.year != 2000) && source.date != stored.date, &["date"]),
        (source.pre_trigger.is_some() && source.pre_trigger != stored.pre_trigger, &["trigger"]),
        (in_units(Units::Psd), &["bandwidth", "kind", "values", "peak"]),
        (in_units(Units::Dbm), &["impedance", "kind", "values", "peak"]),
    ];
    checks.into_iter().filter(|(differs, _)| *differs).map(|(_, words)| words).collect()
}

pub fn losses_are_named(format: Format) {
    let generator = Generator::new(format, setting("LABFMT_SEED", 1).into());
    let mut compared = 0;
    for index in 0..setting("LABFMT_CASES", 48) {
        let file = generator.generate(index.into()).unwrap().file;
        let traces: Vec<Trace> = file.traces().filter(|trace| !trace.cropped().is_empty()).collect();
        let Some(source) = traces.get(index as usize % traces.len().max(1)) else { continue };
        let source = if source.continuous { source.joined() } else { source.scan(0).unwrap().cropped() };
        for &target in Format::ALL {
            let Ok((built, notes)) = File::from_traces(target, std::slice::from_ref(&source), &Default::default())
            else {
                continue;
            };
            let notes = notes.join("\n");
            let read_back = File::parse(built.to_bytes().unwrap()).unwrap();
            // Logic words become lines, or need an option to be read, and a note says so.
            if source.kind == labfmt::Kind::Digital && (notes.contains("digital") || notes.contains("line")) {
                continue;
            }
            let stored = read_back.traces().next().unwrap();
            let stored = if stored.len() > source.len() { stored.cropped() } else { stored };
            for words in differences(&source, &stored) {
                let is_named = words.iter().any(|word| notes.contains(word));
                assert!(is_named, "file {index}, {} to {target}: none of {words:?} in:\n{notes}", source.id);
            }
            compared += 1;
        }
    }
    assert!(compared >= 48, "only {compared} conversions were possible");
}

/// Whether each value of `trace` is the one that the key has at that x. A NaN may mark a hole.
fn is_in_place(trace: &Trace, key: &Expected) -> bool {
    let values = numbers(trace);
    let columns = key.columns;
    let step = key.x.get(1).map_or(0.0, |second| second - key.x[0]);
    let tolerance = key.x_tolerance.max(step.abs() * 1e-3);
    let Some(first) = key.x.iter().position(|&x| is_near(x, trace.x(0), tolerance)) else { return trace.is_empty() };
    let is_same_shape = trace.scans() == 1 || trace.continuous || trace.points() == key.x.len();
    let is_on_axis =
        (0..trace.points().min(key.x.len() - first)).all(|at| is_near(key.x[first + at], trace.x(at), tolerance));
    let expected = &key.values[first * columns..];
    trace.columns() == columns
        && is_same_shape
        && is_on_axis
        && values.len() <= expected.len()
        && values.iter().zip(expected).all(|(&found, &right)| found.is_nan() || is_near(found, right, key.y_tolerance))
}

fn is_whole(file: &File, key: &Expected) -> bool {
    file.trace(&key.id).is_ok_and(|trace| {
        let values = numbers(&trace);
        values.len() == key.values.len()
            && is_in_place(&trace, key)
            && values.iter().zip(&key.values).all(|(found, right)| found.is_nan() == right.is_nan())
    })
}

pub fn damage_is_never_hidden(format: Format) {
    let kinds = ["truncated", "bad-offset", "bad-count", "stale-derived", "junk-padding", "trailing-bytes"];
    let seed = setting("LABFMT_SEED", 1).into();
    for kind in kinds.map(|kind| kind.parse::<Damage>().unwrap()) {
        let Ok(generator) = Generator::new(format, seed).damage(kind) else { continue };
        let is_harmless = !matches!(kind, Damage::Truncated | Damage::BadOffset | Damage::BadCount);
        let cases = setting("LABFMT_CASES", 48) * if is_harmless { 1 } else { 2 };
        let mut repaired = 0;
        for index in 0..cases {
            let specimen = generator.generate(index.into()).unwrap();
            let what = format!("{kind} {index} ({:?})", specimen.fault);
            let mut file = File::parse(specimen.bytes).unwrap();
            let shortfalls = file.shortfalls(&[]);
            assert!(!is_harmless || shortfalls.is_empty(), "{what}: a false alarm: {shortfalls:?}");
            for key in specimen.traces.iter().filter(|key| !is_whole(&file, key)) {
                assert!(!shortfalls.is_empty(), "{what}: {} is not whole, and nothing says so", key.id);
                let is_said = file.trace(&key.id).is_err() || !file.shortfalls(&[&key.id]).is_empty();
                assert!(is_said, "{what}: {} is not whole, and asking for it alone hides that", key.id);
            }

            if file.repair().is_err() {
                continue;
            }
            repaired += 1;
            for trace in file.traces().filter(|trace| !trace.is_empty()) {
                let key = specimen.traces.iter().find(|key| key.id == trace.id);
                assert!(key.is_some_and(|key| is_in_place(&trace, key)), "{what}: the repair moved {}", trace.id);
            }
            // Only a cut takes samples out of the file.
            let lost = specimen.traces.iter().find(|key| kind != Damage::Truncated && !is_whole(&file, key));
            assert_eq!(lost.map(|key| &key.id), None, "{what}: the repair lost samples");
        }
        assert!(repaired * 3 >= cases * 2, "{kind}: only {repaired} of {cases} files were repaired");
    }
}
