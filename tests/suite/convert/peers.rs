//! Each output, read back by the tool that its users have.

use labfmt::convert::{Precision, Target};
use labfmt::sdd;
use labfmt::{Axis, Domain, Trace};
use serde_json::{Value, json};

use super::{csv, exported_with, frf, logic, options, read, spectrum, timed, waterfall};
use crate::support::{Sandbox, assert_close, numbers, peer};

/// The signals that the reader finds in each file.
pub fn read_back(sandbox: &Sandbox, names: &[String]) -> Vec<Vec<Value>> {
    let paths: Vec<_> = names.iter().map(|name| sandbox.path(name).into_os_string()).collect();
    serde_json::from_value(peer("read_export.py", &paths.iter().map(AsRef::as_ref).collect::<Vec<_>>())).unwrap()
}

pub fn floats(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap_or(f64::NAN)).collect()
}

fn signals(target: Target, traces: &[Trace], precision: Option<Precision>) -> Vec<Value> {
    let sandbox = Sandbox::new();
    let name = format!("out.{}", target.extension());
    sandbox.write(&name, exported_with(target, traces, &options(|options| options.precision = precision)).unwrap().0);
    read_back(&sandbox, &[name]).remove(0)
}

#[track_caller]
fn assert_has(signal: &Value, expected: Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&signal[key], value, "{key} in {signal}");
    }
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn numpy_reads_npy() {
    let pair = [timed("a", 1.0, &[1.0, 2.5]), timed("b", 1.0, &[-3.0, 0.0])];
    let half = signals(Target::Npy, &pair, Some(Precision::F16));
    assert_eq!(half, [json!({ "dtype": "float16", "shape": [2, 2], "y": [1.0, 2.5, -3.0, 0.0] })]);
    let trace = frf("h", "3Z", "55X");
    let expected = json!({ "dtype": "complex64", "shape": [3], "y": numbers(&trace) });
    assert_eq!(signals(Target::Npy, &[trace], None), [expected]);
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn numpy_reads_npz_and_scipy_reads_mat() {
    let mut traces = [frf("d0.v1", "3Z", "55X"), waterfall(), timed("w_x", 0.5, &[7.0_f32])];
    traces[2].unit = "µΩ".to_owned();
    for (target, name) in [(Target::Npz, "d0.v1"), (Target::Mat, "d0_v1")] {
        let found = signals(target, &traces, None);
        assert_has(
            &found[0],
            json!({ "name": name, "dtype": "complex64", "x": [10.0, 10.25, 10.5], "y": numbers(&traces[0]) }),
        );
        assert_has(
            &found[0]["info"],
            json!({ "unit": "g/N", "date": "2024-03-09 14:45:07", "label": "Gearbox, run 7" }),
        );
        assert_has(&found[1], json!({ "shape": [2, 3], "scans": [1500.0, 1750.5], "y": numbers(&traces[1]) }));
        assert_eq!((&found[2]["info"]["unit"], &found[2]["y"]), (&json!("µΩ"), &json!([7.0])));
    }
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn scipy_reads_wav() {
    let traces = [1.0, 2.0, 3.0].map(|level| timed("v", 0.25, &[level, -level]));
    let expected =
        json!({ "dtype": "float32", "shape": [2, 3], "x": [0.0, 0.25], "y": [1.0, 2.0, 3.0, -1.0, -2.0, -3.0] });
    assert_eq!(signals(Target::Wav, &traces, None), [expected]);
    assert_has(
        &signals(Target::Wav, &traces[..1], Some(Precision::F64))[0],
        json!({ "dtype": "float64", "y": [1.0, -1.0] }),
    );
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn pyuff_reads_both_forms() {
    let listed = Axis::listed(Domain::Frequency, &[1.0, 2.0, 7.5]);
    let mut complex = frf("c", "1X", "1X");
    complex.axis = listed.clone();
    let traces = [frf("h", "3-Tz", "55X"), Trace::new("u", listed, &[1.0, -2.0, 3.0]), complex, waterfall()];
    for target in [Target::Uff, Target::UffBinary] {
        let found = signals(target, &traces, None);
        let runs = traces.iter().flat_map(|trace| (0..trace.scans()).map(|scan| trace.scan(scan).unwrap()));
        assert_eq!(found.len(), 5);
        for (signal, trace) in found.iter().zip(runs) {
            assert_close(&floats(&signal["y"]), &numbers(&trace), 1e-12, &trace.id);
            assert_eq!(floats(&signal["x"]), [0, 1, 2].map(|index| trace.x(index)));
        }
        assert_has(&found[0], json!({ "func_type": 4, "rsp_node": 3, "rsp_dir": -6, "ref_node": 55, "ref_dir": 1 }));
        assert_has(
            &found[0],
            json!({ "ordinate_spec_data_type": 12, "orddenom_axis_units_lab": "N", "id3": "09-Mar-24 14:45:07" }),
        );
        assert_has(&found[4], json!({ "func_type": 2, "z_axis_value": 1750.5, "z_axis_spec_data_type": 19 }));
    }
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn astropy_verifies_fits() {
    let traces = [spectrum("slot1", &[1.5, f32::NAN]), spectrum("slot2", &[1.0; 6]).split(2).unwrap()];
    let found = signals(Target::Fits, &traces, None);
    assert_has(
        &found[0],
        json!({ "table": "SINGLE DISH", "x": [9.8e10, 9.800_1e10], "y": [1.5, null], "OBJECT": "Orion's" }),
    );
    assert_has(
        &found[0],
        json!({ "SCAN": 812.0, "SUBSCAN": 3.0, "CRPIX1": 1.5, "RESTFREQ": 97_980_500_000.0, "TIME": 5400.0 }),
    );
    assert_has(
        &found[0],
        json!({ "VELDEF": "OPTI-HEL", "CTYPE2": "RA", "CRVAL2": 83.25, "RADESYS": "FK4", "TSYS": null }),
    );
    assert_has(
        &found[2],
        json!({ "INT": 1.0, "y": [1.0, 1.0, 1.0], "DATE-OBS": "1993-12-22T01:30:00", "BANDWID": 3e6 }),
    );
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn astropy_finds_each_on_the_fly_spectrums_own_pointing() {
    let pointings = [[1500.0, 0.25, -0.5, 120.0, 45.0], [1750.0, 0.5, -0.75, 121.0, 46.0]];
    let row = sdd::ScanBuilder::line(sdd::Mode::OTF).axis(115e9, 250e3).values(&[1.0; 6]).otf_row(&pointings);
    let trace = sdd::Builder::new().scan(row.build().unwrap()).build().unwrap().trace("slot1").unwrap();
    let second = json!({ "RAOFFSET": 0.5, "DECOFFST": -0.75, "AZIMUTH": 121.0, "ELEVATIO": 46.0 });
    assert_has(&signals(Target::Fits, &[trace.scan(1).unwrap()], None)[0], second.clone());
    assert_has(&signals(Target::Fits, &[trace], None)[1], second);
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn vcdvcd_reads_vcd() {
    let clock: Vec<u32> = (0..200_000).map(|index| index / 32_768 % 2).collect();
    let found = signals(Target::Vcd, &[logic("D0", 2.0, &clock), logic("word", 2.0, &vec![513; 200_000])], None);
    let edges: Vec<f64> = (0..7).map(|edge| f64::from(edge * 65_536)).collect();
    assert_has(
        &found[0],
        json!({ "name": "capture.D0", "bits": 1, "x": edges, "y": [0, 1, 0, 1, 0, 1, 0], "end": 4e5 }),
    );
    assert_has(&found[1], json!({ "bits": 16, "y": [513] }));
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn what_numpy_and_scipy_save_is_read() {
    let sandbox = Sandbox::new();
    let names: Vec<String> = serde_json::from_value(peer("write_data.py", &[sandbox.path("").as_os_str()])).unwrap();
    assert_eq!(names.len(), 20);
    for name in names {
        let text = csv(&read(sandbox.read(&name)).unwrap().0);
        assert_eq!(text.split_once('\n').unwrap().1, "0,0.5,-0.25\n1,-1,0.75\n2,0,0.125\n", "{name}");
    }
}
