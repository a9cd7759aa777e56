//! Taking traces out of a file and putting others in, written once for every format.

use labfmt::generate::Generator;
use labfmt::{Complex, Excerpt, File, Format, Kind, Trace};

use crate::support::{assert_close, numbers, setting};

macro_rules! suite {
    ($format:expr) => {
        #[test]
        fn an_excerpt_keeps_codes_and_headers() {
            crate::reshaping::an_excerpt_keeps_codes_and_headers($format);
        }

        #[test]
        fn given_values_read_back_under_the_old_headers() {
            crate::reshaping::given_values_read_back_under_the_old_headers($format);
        }
    };
}
pub(crate) use suite;

/// Each file with one of its traces.
fn cases(format: Format) -> impl Iterator<Item = (usize, File, Trace)> {
    let generator = Generator::new(format, setting("LABFMT_SEED", 1).into()).varied();
    (0..setting("LABFMT_CASES", 48) as usize).filter_map(move |index| {
        let file = generator.generate(index as u64).unwrap().file;
        let traces: Vec<Trace> = file.traces().filter(|trace| trace.points() > 3).collect();
        let trace = traces.get(index % traces.len().max(1))?.clone();
        Some((index, file, trace))
    })
}

fn headers(file: &File) -> [Option<String>; 2] {
    ["common.instrument", "common.serial"].map(|path| Some(file.get(path).ok()?.value.to_string()))
}

pub fn an_excerpt_keeps_codes_and_headers(format: Format) {
    let mut cropped = 0;
    for (index, file, own) in cases(format) {
        let mut excerpt = Excerpt::default();
        let what = format!("file {index}, {}", own.id);
        assert!(file.extract(&excerpt, &Default::default()).unwrap() == (file.clone(), vec![]), "{what}");

        excerpt.ids = vec![own.id.clone()];
        let (alone, _) = file.extract(&excerpt, &Default::default()).unwrap_or_else(|error| panic!("{what}: {error}"));
        let kept = alone.traces().next().unwrap();
        assert_close(&numbers(&kept), &numbers(&own), 0.0, &what);
        assert_eq!((kept.codes().ok(), &kept.unit, kept.date), (own.codes().ok(), &own.unit, own.date), "{what}");
        assert_eq!((kept.kind, kept.x(1), alone.check()), (own.kind, own.x(1), vec![]), "{what}");
        assert!(format == Format::Sdd || format == Format::Sdf || headers(&alone) == headers(&file), "{what}");

        let from = own.x(1);
        let to = own.x(own.points() - 2);
        excerpt.x_range = Some(from.min(to)..=from.max(to));
        let Ok((part, notes)) = file.extract(&excerpt, &Default::default()) else { continue };
        let kept = part.traces().next().unwrap();
        let wanted = own.points_in(from.min(to)..=from.max(to)).unwrap();
        let kept = if kept.len() > wanted.len() { kept.cropped() } else { kept };
        let is_in_place = (kept.x(0) - wanted.x(0)).abs() <= (own.x(2) - from).abs() * 0.01;
        let is_whole = kept.len() == wanted.len();
        assert!(is_in_place && is_whole || !notes.is_empty(), "{what}: the crop changed, and nothing says so");
        if is_whole {
            assert_close(&numbers(&kept), &numbers(&wanted), 0.0, &what);
            cropped += 1;
        }
    }
    assert!(cropped >= 12, "only {cropped} crops were possible");
}

pub fn given_values_read_back_under_the_old_headers(format: Format) {
    let mut compared = 0;
    for (index, mut file, own) in cases(format) {
        let mut values = numbers(&own);
        let what = format!("file {index}, {}", own.id);
        if own.columns() > 2 || own.kind == Kind::Digital || !values.iter().all(|value| value.is_finite()) {
            continue;
        }
        // Backwards, they still fit the file's scale.
        values.reverse();
        let pairs: Vec<_> = values.chunks_exact(2).map(|pair| Complex::new(pair[0], pair[1])).collect();
        let axis = own.axis.clone();
        let given = if own.is_complex() { Trace::new("new", axis, &pairs) } else { Trace::new("new", axis, &values) };
        let before = headers(&file);
        let others = Vec::from_iter(file.traces().filter(|trace| trace.id != own.id));
        let notes = file.replace_trace(&own.id, &given).unwrap_or_else(|error| panic!("{what}: {error}"));

        let stored = file.trace(&own.id).unwrap();
        let peak = values.iter().fold(0.0, |peak, x| x.abs().max(peak));
        let tolerance = if notes.iter().any(|note| note.contains("round")) { 1e-2 } else { 1e-6 };
        assert_close(&numbers(&stored), &values, peak * tolerance, &what);
        assert_eq!((&stored.unit, &stored.label), (&own.unit, &own.label), "{what}");
        // A tachometer's x is worked out from its values.
        assert!(stored.x(2) == own.x(2) || own.label == "tachometer", "{what}");
        assert_eq!((headers(&file), file.check()), (before, vec![]), "{what}");
        for other in others {
            assert_close(&numbers(&file.trace(&other.id).unwrap()), &numbers(&other), 0.0, &what);
        }
        compared += 1;
    }
    assert!(compared >= 12, "only {compared} traces could be replaced");
}

#[test]
fn traces_are_added_and_removed_in_every_format_that_holds_several() {
    let trace = |value: f64| Trace::new("new", labfmt::Axis::linear(labfmt::Domain::Time, 0.0, 1.0), &[value; 8]);
    let firsts = |file: &File| Vec::from_iter(file.traces().map(|trace| numbers(&trace)[0].round()));
    for &format in Format::ALL {
        let holds_several = File::build(format, &[trace(2.0), trace(3.0)], &Default::default()).is_ok();
        let (mut file, _) = File::from_traces(format, &[trace(2.0)], &Default::default()).unwrap();
        let first = file.traces().next().unwrap().id;
        assert!(file.remove_trace(&first).is_err(), "{format} kept no trace");
        assert_eq!(file.add_trace(&trace(3.0)).is_ok(), holds_several, "{format}");
        if holds_several {
            assert_eq!(firsts(&file), [2.0, 3.0], "{format}");
            file.remove_trace(&first).unwrap();
            assert_eq!((firsts(&file), file.check()), (vec![3.0], vec![]), "{format}");
        }
    }
}
