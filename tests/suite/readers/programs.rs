//! `labfmt test` and `labfmt reduce` on real processes.

use std::time::{Duration, Instant};

use labfmt::siglent::mlg::{Builder, Measurement};
use serde_json::Value;

use crate::support::{Run, Sandbox};

/// Runs `labfmt WORDS -- sh -c SCRIPT sh {}`, so that the script has the file as `$1`.
#[track_caller]
fn with_script(sandbox: &Sandbox, code: i32, words: &str, script: &str) -> Run {
    let args: Vec<&str> = words.split_whitespace().chain(["--", "sh", "-c", script, "sh", "{}"]).collect();
    let run = sandbox.run(&args);
    assert_eq!(run.code, code, "{script}: {run:#?}");
    run
}

/// A sandbox with `own.mlg`, in which T1 is 1.5 and inf, and T2 is NaN and -4.
fn with_own_file() -> Sandbox {
    let sandbox = Sandbox::new();
    let first = Measurement::new("Max").values(&[1.5, f64::INFINITY]);
    let second = Measurement::new("Min").values(&[f64::NAN, -4.0]);
    let file = Builder::new(Duration::from_secs(2)).trace(1, first).trace(2, second).build().unwrap();
    file.save(sandbox.path("own.mlg")).unwrap();
    sandbox
}

#[test]
fn a_reader_may_print_json_or_columns() {
    use labfmt::operations::testing::{self, Program, TestOptions};

    let sandbox = with_own_file();
    let verdict = |output: &str, partial: bool| {
        let mut options = TestOptions::default();
        options.count = Some(0);
        options.files = vec![sandbox.path("own.mlg")];
        options.partial = partial;
        let program = Program::new(["sh", "-c", "printf %s \"$0\"", output, "{}"]).unwrap();
        let generator = labfmt::generate::Generator::new(labfmt::Format::SiglentMlg, 0);
        let report = testing::test(&generator, &program, &options, &()).unwrap();
        report.files[0].failure.as_ref().map(ToString::to_string).unwrap_or_default()
    };
    for right in [
        r#"[{"values": [1.5, "inf"]}, {"values": [null, -4], "x": [0, 2], "unit": "V"}]"#,
        r#"[{"id": "t2", "values": [NaN, -4e0]}, {"id": "T1", "values": [1.5, Infinity]}]"#,
        "\u{feff}[{\"id\": \"Max\", \"values\": [1.5, null]},\r\n {\"id\": 2, \"values\": [-nan, -4.0]}]\r\n",
        "1.5\ninf\nnan\n-4\n",
        "1.5 nan\ninf -4\n",
        "time,T1,T2\r\n0,1.5,NaN\r\n2,Inf,-4\r\n",
        "# T1\n0\t1.5\n2\tinf\n\n# T2\n0\tnan\n2\t-4\n",
    ] {
        assert_eq!(verdict(right, false), "", "{right}");
    }
    for (wrong, words) in [
        (r#"[{"values": [1.5, "inf"]}, {"values": [0, -4]}]"#, "wrong values: T2[0] is 0.0, not NaN"),
        (r#"[{"values": [1.5, "inf"], "x": [0, 1]}, {"values": [null, -4]}]"#, "wrong x: T1 x[1] is 1.0, not 2.0"),
        (r#"[{"id": "T1", "values": [1.5, "inf"]}, {"id": "T1", "values": [1.5, "inf"]}]"#, "T2 is missing"),
        (r#"[{"values": [[1.5], ["inf"]]}]"#, "in a flat list"),
        ("1.50001 nan\ninf -4\n", "wrong values"),
        ("1.5\ninf\n", "T2 is missing"),
        ("1.5 V\n", "line 1: V is not a number"),
        ("", "it prints 0 numbers, not 4"),
    ] {
        let found = verdict(wrong, false);
        assert!(found.contains(words), "{wrong}: {found}");
    }
    assert_eq!(verdict(r#"{"id": "T2", "values": [null, -4]}"#, true), "");
    assert!(verdict("[]", true).contains("it gives 0 traces"));
}

#[test]
fn a_hang_on_a_cut_off_file_is_named_and_leaves_no_process() {
    let sandbox = Sandbox::new();
    let script = r#"points=$(od -An -tu4 -j168 -N4 "$1"); traces=$(od -An -tu4 -j172 -N4 "$1")
        case $1 in *count*|*derived*|*first*) exit 1;; esac
        if [ $(wc -c <"$1") -lt $((2000 + 4 * points * traces)) ]; then sleep 600 & echo $! >>sleepers; wait; fi
        [ $traces -gt 0 ] && [ $points -gt 0 ] && od -An -v -tf4 -j2000 -w$((4 * traces)) "$1"; exit 0"#;
    let run = with_script(&sandbox, 1, "test siglent-mlg --timeout 2 --jobs 4 --json --junit out.xml", script);
    let report: Value = serde_json::from_str(&run.out).unwrap();
    let summaries = Vec::from_iter(report["groups"].as_array().unwrap().iter().map(|group| &group["summary"]));
    assert_eq!(summaries, ["timed out when damage = truncated"], "{}", run.out);
    assert!(sandbox.expect(1, "check failures/damage-truncated.mlg").out.contains("truncated"));
    let xml = String::from_utf8(sandbox.read("out.xml")).unwrap();
    assert_eq!(xml.matches("<failure ").count() as u64, report["failed"].as_u64().unwrap());
    assert_all_ended(&sandbox);
}

/// Waits for each process that is listed in `sleepers` to be gone, or dead and not yet collected.
fn assert_all_ended(sandbox: &Sandbox) {
    let listed = String::from_utf8(sandbox.read("sleepers")).unwrap();
    assert!(!listed.is_empty());
    let started = Instant::now();
    for id in listed.lines() {
        while std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z ")) {
            assert!(started.elapsed() < Duration::from_secs(20), "process {id} is left");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

#[test]
fn an_interrupted_test_leaves_no_process_and_no_file() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("tmp")).unwrap();
    let script = "sleep 600 & echo $! >>sleepers; kill -TERM $PPID; wait";
    let mut command = sandbox.command(&["test", "star", "--count", "1", "--", "sh", "-c", script, "{}"]);
    assert_eq!(command.env("TMPDIR", sandbox.path("tmp")).status().unwrap().code(), None);
    assert_all_ended(&sandbox);
    assert_eq!(std::fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
}

#[test]
fn signals_floods_and_missing_programs_are_told_apart() {
    let sandbox = Sandbox::new();
    let damaged = "test siglent-mlg --count 1 --damage truncated";
    assert!(with_script(&sandbox, 0, damaged, "exit 3").out.contains("took no file at all"));
    assert!(with_script(&sandbox, 1, damaged, "kill -SEGV $$").out.contains("crashed (SIGSEGV)"));
    assert!(with_script(&sandbox, 1, damaged, "exit 134").out.contains("crashed (SIGABRT)"));
    assert!(with_script(&sandbox, 1, damaged, "head -c 40000000 /dev/zero").out.contains("too long"));
    with_script(&sandbox, 0, "test star --count 2 --crashes-only", "sleep 600 & echo $! >>sleepers; echo no; exit 3");
    assert_all_ended(&sandbox);
    assert!(sandbox.expect(2, "test star --count 2 -- ./nowhere {}").err.contains("./nowhere: it cannot be run"));
    with_script(&sandbox, 2, "test star --count 2", "./nowhere");
    assert!(sandbox.expect(2, "test star -- cat").err.contains("put {} where"));
}

#[test]
fn reduce_keeps_an_exit_code_or_a_text() {
    let sandbox = with_own_file();
    let script = "grep -q Min \"$1\" && echo 'bad name' && exit 3; exit 4";
    for (option, words) in [("", "still refused (exit code 3)"), ("--force --match name", "still printed the text")] {
        let run = with_script(&sandbox, 0, &format!("reduce own.mlg -o small.mlg {option}"), script);
        assert!(run.out.contains(words) && run.out.contains("T1 (1 point, flattened)\n"), "{}", run.out);
        assert!(run.out.contains("header.measurements[1] = \"Min\"") && !run.out.contains("Max"), "{}", run.out);
    }
    assert!(with_script(&sandbox, 2, "reduce own.mlg -o small.mlg", script).err.contains("--force"));
    assert!(with_script(&sandbox, 2, "reduce own.mlg -o own.mlg --force", script).err.contains("replace the input"));
    assert!(with_script(&sandbox, 2, "reduce own.mlg -o other.mlg", "true").err.contains("does not fail"));
}
