//! The cases of the corpus's `expected.json`, through the command.

use serde_json::Value;

use crate::support::{Sandbox, assert_close, corpus};

/// The cases whose files are in one folder of the corpus.
pub fn cases(folder: &str) -> Vec<Value> {
    let all: Vec<Value> = serde_json::from_slice(&std::fs::read(corpus("expected.json")).unwrap()).unwrap();
    let cases: Vec<Value> = all.into_iter().filter(|case| case["file"].as_str().unwrap().starts_with(folder)).collect();
    assert!(!cases.is_empty(), "no case is in {folder}");
    cases
}

/// Asserts everything that the corpus says about the files in one of its folders.
pub fn assert_cases(folder: &str) {
    for case in cases(folder) {
        let name = case["file"].as_str().unwrap();
        let sandbox = Sandbox::new();
        let bytes = std::fs::read(corpus(name)).unwrap();
        // A name without an extension shows that detection goes by content.
        sandbox.write("input", bytes);
        if case["format"].is_null() {
            sandbox.expect(2, "info input");
            continue;
        }
        assert_survives(&sandbox, &case);
        for trace in case["traces"].as_array().unwrap() {
            let args: Vec<&str> = trace["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()).collect();
            assert_rows(&sandbox, name, trace["id"].as_str().unwrap(), &args, trace);
        }
    }
}

/// Asserts that the file `input` is detected, checked and written back as its `case` says. It leaves the file `repaired`.
pub fn assert_survives(sandbox: &Sandbox, case: &Value) {
    let name = &case["file"];
    let bytes = sandbox.read("input");
    let info: Value = serde_json::from_str(&sandbox.expect(0, "info input --json").out).unwrap();
    assert_eq!(info["format"], case["format"], "{name}");
    sandbox.expect((case["damaged"] == true).into(), "check input");
    assert!(labfmt::File::parse(bytes.clone()).unwrap().to_bytes().unwrap() == bytes, "{name}: parse and write");
    sandbox.expect(0, "dump input -o dump.json");
    sandbox.expect(0, "build dump.json -o built");
    assert!(sandbox.read("built") == bytes, "{name}: dump and build");
    sandbox.expect(0, "repair input -o repaired");
    sandbox.expect(0, "check repaired");
}

/// Asserts the rows of a trace of the file `input`.
pub fn assert_rows(sandbox: &Sandbox, name: &str, id: &str, args: &[&str], expected: &Value) {
    let rows = rows(sandbox, id, args);
    assert_eq!(rows.len(), expected["points"], "{name} {id}");
    for (index, cells) in expected["rows"].as_object().unwrap() {
        let cells: Vec<f64> = cells.as_array().unwrap().iter().map(|cell| cell.as_f64().unwrap()).collect();
        let what = format!("{name} {id} {args:?} row {index}");
        let row = &rows[index.parse::<usize>().unwrap()];
        assert_close(&row[..1], &cells[..1], expected["x_tolerance"].as_f64().unwrap(), &what);
        assert_close(&row[1..], &cells[1..], expected["y_tolerance"].as_f64().unwrap(), &what);
    }
}

fn rows(sandbox: &Sandbox, id: &str, args: &[&str]) -> Vec<Vec<f64>> {
    let run = sandbox.run(&[&["convert", "input", "--trace", id], args, &["--to", "csv", "-o", "-"]].concat());
    assert_eq!(run.code, 0, "{id} {args:?}: {}", run.err);
    run.out.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}
