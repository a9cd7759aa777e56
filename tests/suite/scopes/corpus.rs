//! The cases of the corpus's `scopes/expected.json`, and the values that it leaves out.

use labfmt::{File, Kind, Trace, convert};
use serde_json::Value;

use crate::corpus::{assert_rows, assert_survives};
use crate::support::{Sandbox, assert_close, corpus, numbers};

fn traces(name: &str) -> Vec<Trace> {
    let bytes = std::fs::read(corpus("scopes").join(name)).unwrap();
    match File::parse(bytes.clone()) {
        Ok(file) => file.traces().collect(),
        Err(_) => convert::read(bytes.into(), &Default::default()).unwrap().value,
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn every_save_gives_its_values() {
    let cases: Vec<Value> = serde_json::from_slice(&std::fs::read(corpus("scopes/expected.json")).unwrap()).unwrap();
    assert!(cases.len() >= 29);
    for case in cases {
        let name = case["file"].as_str().unwrap();
        let sandbox = Sandbox::new();
        sandbox.write("input", std::fs::read(corpus("scopes").join(name)).unwrap());
        match case["format"].as_str() {
            Some("isf") => {}
            Some(_) => {
                assert_survives(&sandbox, &case);
                sandbox.expect(0, "scrub repaired --titles --comments --dates -o scrubbed");
                sandbox.expect(0, "check scrubbed");
            }
            None => drop(sandbox.expect(2, "convert input -o out.csv")),
        }
        for expected in case["traces"].as_array().unwrap() {
            let mut analog = traces(name).into_iter().filter(|trace| trace.kind != Kind::Digital);
            let trace = analog.nth(expected["index"].as_u64().unwrap() as usize).unwrap();
            assert!(expected["unit"].is_null() || expected["unit"] == trace.unit, "{name}: {}", trace.unit);
            assert_rows(&sandbox, name, &trace.id, &["--scan", &expected["scan"].to_string()], expected);
        }
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn logic_lines_and_envelopes_give_their_values() {
    let lines = traces("tektronix/mso64_digital.wfm");
    let highs: Vec<f64> = lines.iter().map(|line| numbers(line).iter().sum()).collect();
    assert_eq!(highs, [1353.0, 1330.0, 1362.0, 1332.0, 1323.0, 1373.0, 1359.0, 1364.0]);
    assert_close(&[lines[0].x(0)], &[-49.962_031_25e-9], 1e-18, "the first x");

    let [minima, maxima] = &traces("tektronix/tds_envelope.isf")[..] else { panic!("no envelope") };
    let (lows, highs) = (numbers(minima), numbers(maxima));
    assert!(lows.len() == 5000 && lows.iter().zip(&highs).all(|(low, high)| low <= high));
    assert_close(&[lows[0], highs[0], minima.x(1)], &[-0.06, -0.021_015_625, -1.278e-3], 1e-12, "the first pair");

    let external = traces("keysight/dsox1102g_ext_digital.bin").remove(1);
    assert_eq!((&*external.id, external.kind, external.len()), ("EXT", Kind::Digital, 20_000));
}
