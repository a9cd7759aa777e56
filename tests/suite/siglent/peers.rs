//! Independent readers must get our volts from our files.

use labfmt::siglent::Signal;
use labfmt::siglent::bin::{Builder, Layout};

use crate::support::{Sandbox, assert_close, peer};

fn sine(level: f64, amplitude: f64) -> Vec<f64> {
    (0..1400).map(|index| level + amplitude * (f64::from(index) / 50.0).sin()).collect()
}

/// Builds `signals` as C1 and C3, and compares what `script` reads with the inputs and with our reading.
fn assert_agrees(script: &str, builder: Builder, probe: f64) -> serde_json::Value {
    let inputs = [("C1", sine(3.3, 0.2)), ("C3", sine(-1.0, 12.0))];
    let [first, third] = [0, 1].map(|index| Signal::from_values(&inputs[index].1).probe(probe));
    let file = builder.axis(-2e-7, 1e-9).channel(1, first).channel(3, third).build().unwrap();
    let sandbox = Sandbox::new();
    file.save(sandbox.path("built.bin")).unwrap();
    let read = peer(script, &[sandbox.path("built.bin").as_os_str()]);
    assert_eq!(read["volts"].as_object().unwrap().len(), 2);
    for (id, input) in inputs {
        let theirs = serde_json::from_value::<Vec<f64>>(read["volts"][id].clone()).unwrap();
        let ours = file.trace(id).unwrap();
        // Both peers compute in `f32`.
        assert_close(&theirs, &ours.values().unwrap(), 4e-6, id);
        assert_close(&theirs, &input, ours.codec().calibration.gain / 2.0 + 4e-6, id);
    }
    assert_close(&[read["step"].as_f64().unwrap()], &[1e-9], 1e-15, "step");
    read
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn wfm_oxide_reads_the_2018_layout() {
    let read = assert_agrees("siglent_wfm_oxide.py", Builder::new(Layout::Year2018), 1.0);
    assert_close(&[read["start"].as_f64().unwrap()], &[-2e-7], 1e-13, "start");
}

#[test]
#[ignore = "needs LABFMT_PYTHON"]
fn rigolwfm_reads_v4() {
    let v4 = || Builder::new(Layout::V4);
    for builder in [v4(), v4().bits(8), v4().byte_order(labfmt::ByteOrder::Big)] {
        assert_agrees("siglent_rigolwfm.py", builder, 10.0);
    }
}
