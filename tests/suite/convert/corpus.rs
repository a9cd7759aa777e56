//! The corpus's expected values: from other tools' files, and through each exporter and its Python reader.

use std::collections::HashSet;

use labfmt::convert::{Target, is_data};
use labfmt::operations::{self, ConvertOptions, Destination, Source};
use labfmt::{Domain, ErrorKind, Format, Kind, Severity, Trace};
use serde_json::Value;

use super::outputs::uff_data;
use super::peers::{floats, read_back};
use crate::corpus::cases;
use crate::support::{Sandbox, assert_close, corpus, numbers};

/// Exports each expected trace that `suits`, and compares what the reader gives.
fn assert_read_back(target: &str, extension: &str, suits: fn(&str, &Trace) -> bool) {
    let sandbox = Sandbox::new();
    let mut names = Vec::new();
    let mut wanted = Vec::new();
    for case in cases("").iter().filter(|case| case["format"].is_string()) {
        let path = corpus(case["file"].as_str().unwrap());
        let file = labfmt::File::read(&path).unwrap();
        for expected in case["traces"].as_array().unwrap() {
            let id = expected["id"].as_str().unwrap();
            let name = format!("{}.{extension}", names.len());
            if !suits(file.format().name(), &file.trace(id).unwrap()) {
                continue;
            }
            let mut args = vec!["convert", path.to_str().unwrap(), "--trace", id, "--to", target, "-o", &name];
            args.extend(expected["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()));
            let run = sandbox.run(&args);
            assert_eq!(run.code, 0, "{args:?}: {}", run.err);
            if extension == "uff" {
                assert_eq!(uff_data(&sandbox.read(&name)).len(), 1);
            }
            wanted.push((args.join(" "), expected.clone()));
            names.push(name);
        }
    }
    assert!(!names.is_empty(), "nothing in the corpus suits {target}");
    for (signals, (what, expected)) in read_back(&sandbox, &names).iter().zip(wanted) {
        assert_rows(&signals[0], &expected, target, &what);
    }
}

fn assert_rows(signal: &Value, expected: &Value, target: &str, what: &str) {
    let points = expected["points"].as_u64().unwrap() as usize;
    let rows = expected["rows"].as_object().unwrap();
    let x_tolerance = expected["x_tolerance"].as_f64().unwrap();
    let y_tolerance = expected["y_tolerance"].as_f64().unwrap();
    // These formats count time from 0.
    let origin = if matches!(target, "wav" | "vcd") { floats(&rows["0"])[0] } else { 0.0 };
    let xs = signal.get("x").map(floats);
    let ys = floats(&signal["y"]);
    for (index, cells) in rows {
        let index: usize = index.parse().unwrap();
        let cells = floats(cells);
        let x = cells[0] - origin;
        let values = &cells[1..];
        if target == "vcd" {
            let half_step = signal["end"].as_f64().unwrap() / points as f64 / 2.0;
            let change = xs.as_ref().unwrap().iter().rposition(|&time| time < x + half_step).unwrap();
            assert_close(&[(2 * index) as f64 * half_step], &[x], x_tolerance, what);
            assert_eq!(ys[change], values[0], "{what} row {index}");
            continue;
        }
        assert_eq!(ys.len(), points * values.len(), "{what}");
        assert_close(&ys[index * values.len()..][..values.len()], values, y_tolerance, what);
        if let Some(xs) = &xs {
            assert_close(&[xs[index]], &[x], x_tolerance, what);
        }
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS and LABFMT_PYTHON"]
fn numpy_and_scipy_read_every_trace() {
    for target in ["npy", "npz", "mat"] {
        assert_read_back(target, target, |_, _| true);
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS and LABFMT_PYTHON"]
fn scipy_reads_every_recording_with_a_whole_rate() {
    assert_read_back("wav", "wav", |_, trace| {
        let rate = trace.axis.step().map_or(0.0, f64::recip);
        let is_whole = (1.0..4e9).contains(&rate) && (rate - rate.round()).abs() < rate * 1e-7;
        trace.axis.domain == Domain::Time && trace.columns() <= 2 && is_whole
    });
}

#[test]
#[ignore = "needs LABFMT_CORPUS and LABFMT_PYTHON"]
fn pyuff_reads_every_analyzer_and_recorder_trace() {
    for target in ["uff", "uff58b"] {
        assert_read_back(target, "uff", |format, trace| {
            matches!(format, "sdf" | "star" | "xmx") && trace.columns() <= 2
        });
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS and LABFMT_PYTHON"]
fn astropy_reads_every_radio_spectrum() {
    assert_read_back("fits", "fits", |format, _| format == "sdd");
}

#[test]
#[ignore = "needs LABFMT_CORPUS and LABFMT_PYTHON"]
fn vcdvcd_reads_every_digital_line() {
    assert_read_back("vcd", "vcd", |_, trace| trace.kind == Kind::Digital);
}

/// Imports each file that a folder's `expected.json` lists, with no options.
fn assert_imported(folder: &str) {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(corpus(folder).join("expected.json")).unwrap()).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let name = case["file"].as_str().unwrap();
        let expected = case["traces"].as_array().unwrap();
        let bytes = labfmt::Bytes::from(std::fs::read(corpus(folder).join(name)).unwrap());
        assert!(is_data(&bytes) && Format::detect(&bytes).is_err(), "{name}");
        let traces = super::read(bytes).map(|(traces, _)| traces);
        assert_eq!(traces.as_ref().map_or(0, Vec::len), expected.len(), "{name}: {:?}", traces.as_ref().err());
        for (trace, expected) in traces.iter().flatten().zip(expected) {
            let is_named = |wanted: &str| trace.id.contains(wanted) || trace.label.contains(wanted);
            assert!(expected["name"].as_str().is_none_or(is_named), "{name}: {}", trace.id);
            assert_eq!(trace.unit, expected["unit"].as_str().unwrap_or(&trace.unit), "{name}");
            assert_eq!((Some(trace.points() as u64), trace.missing()), (expected["points"].as_u64(), 0), "{name}");
            let x = floats(&expected["x"]);
            assert_close(&[trace.x(0), trace.x(1)], &x, (x[1] - x[0]).abs() / 100.0, name);
            let parts =
                |point: &Value| if point.is_array() { floats(point) } else { vec![point.as_f64().unwrap_or(f64::NAN)] };
            let first: Vec<f64> = expected["first"].as_array().unwrap().iter().flat_map(parts).collect();
            assert_close(&numbers(trace)[..first.len()], &first, 1e-9, name);
        }
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn instruments_text_is_read_with_no_options() {
    assert_imported("import");
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn other_tools_real_files_are_read() {
    assert_imported("exchange");
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn a_green_bank_spectrum_becomes_an_sdd_scan() {
    let sandbox = Sandbox::new();
    let path = corpus("exchange/TSCAL_220105_W.raw.vegas.fits");
    let run = sandbox.run(&["convert", path.to_str().unwrap(), "-o", "out.sdd"]);
    assert_eq!(run.code, 0, "{}", run.err);
    let scans: Vec<Trace> = labfmt::File::parse(sandbox.read("out.sdd")).unwrap().traces().collect();
    assert_eq!((scans.len(), scans[3].fact("TELESCOP").unwrap().to_string().as_str()), (4, "NRAO_GBT"));
    assert_close(&[scans[3].x(0), numbers(&scans[3])[1]], &[77_745_352_248.0, 826_797.687_5], 1e-3, "row 4");
}

/// A target may refuse what it has no place for, but never for another reason, and what it writes is as sound as its source.
#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn every_real_file_converts_to_every_target_that_can_hold_it() {
    let sources = std::fs::read_to_string(corpus("SOURCES.tsv")).unwrap();
    let is_damaged = |file: &labfmt::File| file.check().iter().any(|finding| finding.severity == Severity::Error);
    let mut reached = HashSet::new();
    for name in sources.lines().skip(1).filter_map(|row| row.split('\t').next()) {
        let Ok(file) = labfmt::File::read(corpus(name)) else { continue };
        let Some(last) = file.traces().filter(|trace| !trace.is_empty()).last() else { continue };
        let first = file.traces().next().unwrap();
        for (target, trace) in Target::all().flat_map(|target| [(target, &first), (target, &last)]) {
            let sandbox = Sandbox::new();
            let mut options = ConvertOptions::default();
            options.target = Some(target);
            options.selection.ids = vec![trace.id.clone()];
            let output = Destination::new(sandbox.path("output"));
            if let Err(error) = operations::convert(&[corpus(name)], &output, &options, &()) {
                let has_no_place = [ErrorKind::DoesNotFit, ErrorKind::UnsuitedTrace, ErrorKind::Refused];
                assert!(has_no_place.contains(&error.kind()), "{name} to {target}: {error}");
                continue;
            }
            let is_unusable = match Source::parse(sandbox.read("output"), &Default::default()).unwrap() {
                Source::File(back) => {
                    is_damaged(&back) && !is_damaged(&file) || back.traces().all(|trace| trace.is_empty())
                }
                _ => sandbox.read("output").is_empty(),
            };
            assert!(!is_unusable, "{name} to {target}");
            reached.insert(target);
        }
    }
    assert_eq!(reached.len(), Target::all().count(), "{reached:?}");
}
