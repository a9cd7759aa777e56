//! Guarantee 7, written once for every format, against the generator's answer key.

use labfmt::generate::{Damage, Expected, Generator};
use labfmt::{File, Format, Trace};

use crate::support::{numbers, setting};

macro_rules! suite {
    ($format:expr) => {
        #[test]
        fn losses_are_named() {
            crate::losses::losses_are_named($format);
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
