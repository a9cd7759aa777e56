//! Random files of every format, sound and damaged, through every output.

use labfmt::convert::{Selection, Target};
use labfmt::generate::Generator;
use labfmt::{File, Format, Trace};

use super::{exported, read};
use crate::support::{assert_close, numbers};

/// Without the few traces of thousands of scans or points, which only make a debug build slow.
fn traces_of(generator: &Generator, index: u64) -> Vec<Trace> {
    let file = File::parse(generator.generate(index).unwrap().bytes);
    let (traces, _) =
        file.and_then(|file| Selection::default().of_file(&file, &Default::default())).unwrap_or_default();
    traces.into_iter().filter(|trace| trace.len() <= 10_000).collect()
}

#[test]
fn every_trace_comes_back_from_its_csv() {
    for &format in Format::ALL {
        let traces: Vec<Trace> = (0..6).flat_map(|index| traces_of(&Generator::new(format, 7), index)).collect();
        assert!(traces.len() >= 3, "{format}");
        for trace in traces.iter().filter(|trace| trace.columns() <= 2) {
            let back = read(exported(Target::Csv, std::slice::from_ref(trace)).unwrap().0).unwrap().0.remove(0);
            let facts =
                |t: &Trace| (t.id.clone(), t.kind, t.unit.trim().to_owned(), t.axis.domain, t.is_complex(), t.len());
            assert_eq!(facts(&back), facts(trace), "{format}");
            let mut values = numbers(&back);
            if trace.is_single_precision() {
                values.iter_mut().for_each(|value| *value = f64::from(*value as f32));
            }
            assert_close(&values, &numbers(trace), 0.0, &trace.id);
            let xs = |t: &Trace| (0..t.len()).map(|index| t.x(index)).collect::<Vec<_>>();
            let largest = xs(trace).iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
            assert_close(&xs(&back), &xs(trace), largest * 16.0 * f64::EPSILON, &trace.id);
        }
    }
}

#[test]
fn every_output_takes_or_refuses_any_file() {
    let damaged = Format::ALL.iter().map(|&format| Generator::new(format, 11).damage("any".parse().unwrap()).unwrap());
    let files: Vec<Vec<Trace>> =
        damaged.flat_map(|generator| (0..4).map(move |index| traces_of(&generator, index))).collect();
    // A sample log is 16 MiB however little it holds.
    for target in Target::all().filter(|target| *target != Target::Instrument(Format::SiglentSlg)) {
        let parts = files.iter().flat_map(|traces| target.divide(traces.clone()).0);
        assert!(parts.filter(|traces| exported(target, traces).is_ok()).count() > 0, "{target}");
    }
}
