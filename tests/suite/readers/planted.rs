//! Readers that are sound but for one flaw, which the test must name with no hint.

use std::error::Error;

use labfmt::operations::testing::{self, Answer, TestOptions, TestReport};
use labfmt::{File, Format};

use super::{cover_of, crash, shown, sound};
use crate::support::Sandbox;

type Flaw = fn(&File, &mut Vec<Answer>) -> Result<(), Box<dyn Error>>;

/// Runs a sound reader with `flaw` on the covering set. Each group's smallest file must be valid.
fn tested(format: Format, flaw: Flaw) -> TestReport {
    let reader = testing::function(|path| {
        let file = File::open(path)?;
        let mut answers = super::answers(&file);
        flaw(&file, &mut answers)?;
        Ok(answers)
    });
    let sandbox = Sandbox::new();
    let mut options = TestOptions::default();
    options.keep = Some(sandbox.path("failures"));
    let cover = cover_of(format);
    let specimens = (0..cover.count()).map(|index| cover.generate(index));
    let report = testing::test_specimens(specimens, &reader, &options, &()).unwrap();
    for group in &report.groups {
        let (file, _) = sound(group.smallest.path.as_ref().unwrap()).unwrap();
        assert_eq!(file.to_bytes().unwrap().len() as u64, group.smallest.size);
    }
    report
}

fn summaries(report: &TestReport) -> Vec<&str> {
    report.groups.iter().map(|group| group.summary.as_str()).collect()
}

fn has(file: &File, pattern: &str, value: &str) -> bool {
    shown(file, pattern).iter().any(|shown| shown == value)
}

fn triple(answer: &mut Answer) {
    answer.values.iter_mut().for_each(|value| *value *= 3.0);
}

#[test]
fn four_flaws_of_one_sdf_reader_are_each_named() {
    let report = tested(Format::Sdf, |file, answers| {
        if has(file, "channels[*].window.kind", "kaiser-bessel") {
            return Err("no such window".into());
        }
        if shown(file, "measurement.title").concat().chars().count() >= 59 {
            crash();
        }
        for (answer, trace) in answers.iter_mut().zip(file.traces()) {
            if trace.codec().sample_type == labfmt::SampleType::F64 && trace.unit != "rpm" {
                triple(answer);
            }
            if trace.points() > 32_767 {
                answer.values.clear();
            }
        }
        Ok(())
    });
    let mut found = summaries(&report);
    assert_eq!(found[0], "wrong values when data[0].y_type = double", "{report}");
    found.sort_unstable();
    let wanted = [
        "crashed (panic) when measurement.title has its full length, 59 characters",
        "refused when channels[0].window.kind = kaiser-bessel",
        "wrong count of values when a trace has more than 32767 points",
        "wrong values when data[0].y_type = double",
    ];
    assert_eq!(found, wanted, "{report}");
    let smallest = &report.groups[0].smallest;
    assert!(smallest.size < 1200 && smallest.path.as_ref().unwrap().ends_with("y_type-double.dat"), "{report}");
    assert_eq!(smallest.failure.detail, "d0.v0[0] is 3.0, not 1.0");
}

#[test]
fn an_ignored_probe_factor_is_named() {
    let report = tested(Format::SiglentBin, |file, answers| {
        for (answer, trace) in answers.iter_mut().zip(file.traces()) {
            let probe = trace.fact("probe").and_then(labfmt::Value::as_f64).unwrap_or(1.0);
            answer.values.iter_mut().for_each(|value| *value /= probe);
        }
        Ok(())
    });
    assert!(!report.passed());
    for group in &report.groups {
        assert!(group.confirmed && group.causes.len() == 1 && group.causes[0].subject.contains("probes["), "{report}");
    }
}

#[test]
fn samples_text_and_x_are_causes_too() {
    let report = tested(Format::SiglentMlg, |file, answers| {
        if !shown(file, "product.model").concat().is_ascii() {
            return Err("invalid UTF-8".into());
        }
        for answer in answers {
            answer.values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
            if has(file, "header.interval_ms", "600000") {
                answer.x.iter_mut().flatten().for_each(|x| *x = x.rem_euclid(65.536));
            }
        }
        Ok(())
    });
    let mut found = summaries(&report);
    found.sort_unstable();
    let wanted = [
        "refused when product.model has text beyond ASCII",
        "wrong values when sample = NaN",
        "wrong x when header.interval_ms = 600000",
    ];
    assert_eq!(found, wanted, "{report}");
}

#[test]
fn a_cause_may_be_a_variant_or_two_fields() {
    let report = tested(Format::Xmx, |file, _| match file.variant().as_str() {
        "event-id-1" => Err("unknown block".into()),
        _ if has(file, "header.bit_mode", "16") && !shown(file, "channels[*].unit").concat().is_ascii() => crash(),
        _ => Ok(()),
    });
    let mut causes = Vec::from_iter(report.groups.iter().flat_map(|group| &group.causes).map(|cause| &cause.text));
    causes.sort_unstable();
    assert_eq!(
        causes,
        ["channels[0].unit has text beyond ASCII", "header.bit_mode = 16", "variant = event-id-1"],
        "{report}"
    );
}

#[test]
fn a_damaged_file_may_be_refused_and_must_not_be_misread() {
    let generator = labfmt::generate::Generator::new(Format::Star, 0).damage("truncated".parse().unwrap()).unwrap();
    let mut options = TestOptions::default();
    options.count = Some(6);
    let run =
        |reader: &dyn testing::Reader, options: &TestOptions| testing::test(&generator, reader, options, &()).unwrap();
    assert!(run(&testing::function(|path| Ok(sound(path)?.1)), &options).passed());

    let trusting = testing::function(|path| Ok(super::answers(&File::open(path)?)));
    let report = run(&trusting, &options);
    assert!(report.files.iter().all(|file| file.failure.is_some()), "{report}");
    assert!(summaries(&report).iter().all(|it| it.ends_with(" when damage = truncated")), "{report}");
    options.crashes_only = true;
    assert!(run(&trusting, &options).passed());
    assert!(!run(&testing::function(|_| crash()), &options).passed());
}
