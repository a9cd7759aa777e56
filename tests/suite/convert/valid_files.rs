//! Seeded files that vary all that their specification lets vary, against what another's reader finds in them.

use labfmt::Trace;
use serde_json::Value;

use super::peers::floats;
use super::{read_with, xs};
use crate::support::{Sandbox, numbers, peer, setting};

fn compare(format: &str) {
    let sandbox = Sandbox::new();
    let count = setting("LABFMT_CASES", 48);
    let [seed, wanted] = [setting("LABFMT_SEED", 1), count].map(|number| number.to_string());
    let folder = sandbox.path("");
    let cases = peer("write_valid.py", &[format.as_ref(), folder.as_os_str(), seed.as_ref(), wanted.as_ref()]);
    let cases = cases.as_array().unwrap();
    assert_eq!(cases.len(), count as usize);
    let fault = |case: &Value| {
        let name = case["file"].as_str().unwrap();
        Some(format!("{name}: {}", agrees(sandbox.read(name), case).err()?))
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{} of {count} differ:\n{}", faults.len(), faults[..faults.len().min(12)].join("\n"));
}

fn agrees(bytes: Vec<u8>, case: &Value) -> Result<(), String> {
    let (traces, _) =
        read_with(bytes, |options| options.complex = case["complex"] == true).map_err(|error| error.to_string())?;
    let expected = case["traces"].as_array().unwrap();
    if traces.len() != expected.len() {
        let ids: Vec<&str> = traces.iter().map(|trace| trace.id.as_str()).collect();
        return Err(format!("expected {} traces, found {ids:?}", expected.len()));
    }
    for (trace, expected) in traces.iter().zip(expected) {
        trace_agrees(trace, expected).map_err(|fault| format!("{}: {fault}", trace.id))?;
    }
    Ok(())
}

fn trace_agrees(trace: &Trace, expected: &Value) -> Result<(), String> {
    for (key, found) in
        [("id", &trace.id), ("label", &trace.label), ("unit", &trace.unit), ("x_unit", &trace.axis.unit)]
    {
        if expected[key].as_str().is_some_and(|text| text != found) {
            return Err(format!("{key} is {found:?}, not {}", expected[key]));
        }
    }
    if trace.missing() > 0 {
        return Err(format!("it lacks {} points", trace.missing()));
    }
    for (name, value) in expected["facts"].as_object().into_iter().flatten() {
        let found = trace.fact(name).and_then(labfmt::Value::as_f64);
        are_near(name, &Vec::from_iter(found), &[value.as_f64().unwrap()], 0.0)?;
    }
    if expected["z"].is_number() {
        let found = trace.scan_axis.as_ref().map_or(0.0, |axis| axis.value(0));
        are_near("z", &[found], &[expected["z"].as_f64().unwrap()], 0.0)?;
    }
    are_near("x", &xs(trace), &floats(&expected["x"]), expected["x_slack"].as_f64().unwrap_or(0.0))?;
    are_near("y", &numbers(trace), &floats(&expected["y"]), expected["y_slack"].as_f64().unwrap_or(0.0))
}

fn are_near(what: &str, found: &[f64], expected: &[f64], slack: f64) -> Result<(), String> {
    if found.len() != expected.len() {
        return Err(format!("{what} has {} numbers, not {}", found.len(), expected.len()));
    }
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= slack + 1e-12 * b.abs() || (a.is_nan() && b.is_nan());
    match found.iter().zip(expected).position(|pair| !is_near(pair)) {
        Some(index) => Err(format!("{what}[{index}] is {:?}, not {:?}", found[index], expected[index])),
        None => Ok(()),
    }
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn sdfits_is_read_as_astropy_reads_it() {
    compare("sdfits");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn touchstone_is_read_as_scikit_rf_reads_it() {
    compare("touchstone");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn lvm_is_read_as_lvm_read_reads_it() {
    compare("lvm");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn uff_is_read_as_pyuff_reads_it() {
    compare("uff");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn mat_is_read_as_scipy_reads_it() {
    compare("mat");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn wav_is_read_as_soundfile_reads_it() {
    compare("wav");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn vcd_is_read_as_vcdvcd_reads_it() {
    compare("vcd");
}

#[test]
#[ignore = "needs LABFMT_PYTHON and sigrok-cli"]
fn sessions_are_read_as_sigrok_reads_them() {
    compare("sigrok");
}
