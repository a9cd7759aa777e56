//! `--json` and `--strict`, and notes that hold for a whole batch.

use serde_json::{Value, json};

use super::json;
use crate::support::Sandbox;

const SINE: &str = r#"
    version = 1
    format = "siglent-bin"
    [[trace]]
    id = "C1"
    unit = "V"
    axis = { rate = 1000, points = 100 }
    signal = { type = "sine", frequency = 37, amplitude = 1.65 }
"#;

/// `exact.csv` has values that an f32 holds, and `tenths.csv` has not.
fn sandbox() -> Sandbox {
    let sandbox = super::sandbox();
    sandbox.write("exact.csv", "time (s),load (N)\n0,1.5\n0.5,-2\n");
    sandbox.write("tenths.csv", "time (s),load (N)\n0,0.1\n0.5,1.234567891234\n");
    sandbox
}

fn note<'a>(report: &'a Value, code: &str) -> &'a Value {
    let found: Vec<&Value> = report["notes"].as_array().unwrap().iter().filter(|note| note["code"] == code).collect();
    assert_eq!(found.len(), 1, "{code} in {report:#}");
    found[0]
}

#[test]
fn json_has_the_outputs_and_each_note_with_its_code_and_bound() {
    let sandbox = sandbox();
    let run = sandbox.expect(0, "convert tenths.csv --dtype f32 -o t.npz --json");
    let report = json(&run.out);
    assert_eq!(report["outputs"], json!(["t.npz"]));
    let rounding = note(&report, "values-rounded");
    assert_eq!(rounding["class"], "rounded");
    assert_eq!(rounding["files"], json!(["tenths.csv"]));
    let error = (1.234_567_891_234 - f64::from(1.234_567_891_234_f64 as f32)).abs();
    assert!((error..1e-6).contains(&rounding["bound"].as_f64().unwrap()), "{rounding}");
    assert_eq!(run.err, "");
    assert!(sandbox.expect(2, "convert exact.csv --to csv -o - --json").out.is_empty());
}

#[test]
fn strict_passes_what_is_lossless_and_writes_nothing_otherwise() {
    let sandbox = sandbox();
    for line in ["exact.csv -o e.dat", "tenths.csv -o t.npz", "tenths.csv -o t.csv", "a.dat -o copy.dat"] {
        sandbox.expect(0, &format!("convert {line} --strict"));
    }
    let before = sandbox.read("t.npz");
    let run = sandbox.expect(2, "convert tenths.csv --dtype f32 -o t.npz --force --strict --json");
    assert_eq!(json(&run.out)["outputs"], json!([]));
    note(&json(&run.out), "values-rounded");
    assert!(sandbox.read("t.npz") == before);

    assert!(sandbox.expect(2, "convert tenths.csv --to xmx -o - --strict").out.is_empty());
    // One input that would lose something stops the whole batch.
    sandbox.expect(2, "convert exact.csv tenths.csv --to npz --dtype f32 -o out/ --strict");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn new_is_strict_in_the_same_way() {
    let sandbox = sandbox();
    sandbox.write("sine.toml", SINE);
    let run = sandbox.expect(2, "new sine.toml -o sine.bin --strict --json");
    note(&json(&run.out), "values-rounded");
    assert!(!sandbox.path("sine.bin").exists());
    sandbox.write("floats.toml", SINE.replace("siglent-bin", "sdf").replace("id = \"C1\"", ""));
    let run = sandbox.expect(0, "new floats.toml -o sine.dat --strict --json");
    assert_eq!(json(&run.out)["outputs"], json!(["sine.dat"]));
}

#[test]
fn a_note_is_given_once_for_a_batch_with_its_count() {
    let sandbox = sandbox();
    sandbox.write("raw/broken.dat", "no measurement");
    for index in 0..12 {
        sandbox.expect(
            0,
            &format!("set a.dat measurement.start_index=1 channels.0.point={} -o raw/{index}.dat", index + 1),
        );
    }
    for output in ["--to star -o project/", "--to csv -o tables/", "-o all.npz"] {
        let run = sandbox.expect(2, &format!("convert raw {output}"));
        let lines: Vec<&str> = run.err.lines().filter(|line| line.contains("cropped")).collect();
        assert!(matches!(lines[..], [line] if line.starts_with("12 files")), "{}", run.err);
        assert!(run.err.ends_with("13 files: 12 ok, 1 failed\n"), "{}", run.err);

        let report = json(&sandbox.expect(2, &format!("convert raw {output} --force --json")).out);
        assert_eq!(note(&report, "cropped")["files"].as_array().unwrap().len(), 12);
        assert!(report["failed"][0]["file"].as_str().unwrap().ends_with("broken.dat"));
    }
}

#[test]
fn an_option_without_effect_is_named() {
    let sandbox = sandbox();
    let cases = [
        ("exact.csv --dtype f64 -o e.dat", "dtype"),
        ("exact.csv --normalize -o e.npy", "normalize"),
        ("exact.csv --clip -o e.npz", "clip"),
        ("a.dat --unit N -o a.csv", "unit"),
        ("a.dat --axis velocity -o a.npz", "axis"),
        ("a.dat --grid 14 -o b.dat", "grid"),
    ];
    for (line, option) in cases {
        let report = json(&sandbox.expect(0, &format!("convert {line} --json")).out);
        assert_eq!(note(&report, "option-unused")["field"], option);
    }
    assert!(sandbox.expect(0, "convert a.dat --unit N -o n.csv").err.contains("use `labfmt calibrate --unit`"));
}

#[test]
fn an_output_that_no_disk_holds_is_refused_before_it_is_begun() {
    let sandbox = sandbox();
    // A hundred channels of 60 billion points take 24 TB or more.
    let names: String = (0..100).map(|index| format!(",c{index} (V)")).collect();
    let cells = ",0.5".repeat(100);
    sandbox.write("edges.csv", format!("time (s){names}\n0{cells}\n1.5{cells}\n60{cells}\n"));
    for output in ["a.npz", "a.xmx", "b.csv"] {
        let run = sandbox.expect(2, &format!("convert edges.csv --resample hold --rate 1e9 -o {output}"));
        assert!(run.err.contains("free"), "{}", run.err);
        assert!(!sandbox.path(output).exists());
    }
}
