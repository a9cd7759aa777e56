use std::io::Read;
use std::process::Stdio;

use super::{json, sandbox};
use crate::support::snapshot;

#[test]
fn info_summarises_as_text_and_as_json() {
    let sandbox = sandbox();
    snapshot("cli_info", &(sandbox.expect(0, "info a.dat").out + &sandbox.expect(0, "info a.dat --json").out));
}

#[test]
fn check_tells_warnings_from_errors_and_both_from_unreadable_input() {
    let bytes = sandbox().read("a.dat");
    let sandbox = sandbox();
    sandbox.write("long.dat", [&bytes[..], b"x"].concat());
    sandbox.write("cut.dat", &bytes[..bytes.len() - 1]);
    sandbox.write("stub.dat", &bytes[..40]);
    assert_eq!(sandbox.expect(0, "check --strict a.dat").out, "a.dat: ok\n");
    assert!(sandbox.expect(0, "check long.dat").out.contains("warning[trailing-bytes] y_gap at byte 634"));
    sandbox.expect(1, "check --strict long.dat");
    let finding = &json(&sandbox.expect(1, "check cut.dat --json").out)["findings"][0];
    assert_eq!(
        finding.to_string(),
        r#"{"code":"truncated","severity":"error","offset":622,"path":"y.values","message":"the results need 12 bytes, and there are 11","count":1}"#
    );
    assert_eq!(
        sandbox.expect(2, "check stub.dat").err,
        "error: stub.dat: cut off in header at byte 2: it needs 64 bytes, and 38 remain\n"
    );
}

#[test]
fn input_of_no_known_format_is_named_with_the_cause() {
    let sandbox = sandbox();
    for (bytes, words) in [
        (&b""[..], "is empty"),
        (&[0; 9000], "nothing but zeros"),
        (b"time,volts\n0,1\n", "not that of a known format"),
    ] {
        sandbox.write("x.bin", bytes);
        let message = sandbox.expect(2, "info x.bin").err;
        assert!(message.contains("x.bin: ") && message.contains(words), "{message}");
    }
    assert!(sandbox.expect(2, "get absent.dat").err.contains("absent.dat: "));
    assert!(sandbox.expect(2, "info a.dat --format star").err.contains("expected revision 2832"));
    assert!(sandbox.expect(2, "info a.dat --format sdf --layout rev1").err.contains("state their own layout"));
}

#[test]
fn get_prints_a_value_or_a_list_and_suggests_a_path() {
    let sandbox = sandbox();
    for path in ["measurement.title", "MEASUREMENT.measTitle"] {
        assert_eq!(sandbox.expect(0, &format!("get a.dat {path}")).out, "Gearbox\n");
    }
    assert_eq!(
        sandbox.expect(0, "get a.dat vectors.0.powers").out,
        "vectors[0].powers[0] = 96\nvectors[0].powers[1] = 0\n"
    );
    assert_eq!(sandbox.expect(0, "get a.dat header.year --offsets").out, "      12    2  header.year = 2000\n");
    for (typo, path) in [
        ("measurement.titel", "measurement.title"),
        ("sensitivity", "channels[0].sensitivity"),
        ("data[3].rows", "data[0].rows"),
    ] {
        assert!(
            sandbox.expect(2, &format!("get a.dat {typo}")).err.contains(&format!("did you mean `{path}`?")),
            "{typo}"
        );
    }
}

#[test]
fn control_characters_from_a_file_never_reach_the_terminal() {
    let sandbox = sandbox();
    assert_eq!(sandbox.run(&["set", "a.dat", "measurement.title=a\x1b[2J\u{9d}\n", "-o", "b.dat"]).code, 0);
    for (code, line) in
        [(0, "info b.dat"), (0, "info --json b.dat"), (0, "get b.dat"), (0, "dump b.dat"), (1, "diff a.dat b.dat")]
    {
        let out = sandbox.expect(code, line).out;
        assert!(out.contains("[2J") && !out.contains(['\x1b', '\u{9d}']), "{line}");
    }
}

#[test]
fn diff_names_fields_and_samples() {
    let sandbox = sandbox();
    assert_eq!(sandbox.expect(0, "diff a.dat a.dat").out, "");
    let mut bytes = sandbox.read("a.dat");
    // The year, junk after the title's NUL, and the second sample.
    bytes[13] = 0xd1;
    bytes[130] = b'x';
    bytes[627] = 0x40;
    sandbox.write("b.dat", bytes);
    snapshot("cli_diff", &sandbox.expect(1, "diff a.dat b.dat").out);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = sandbox();
    let big = labfmt::sdf::Dataset::time().vector(&vec![1.0; 500_000]);
    labfmt::sdf::Builder::new().dataset(big).build().unwrap().save(sandbox.path("big.dat")).unwrap();
    for args in
        [&["dump", "big.dat"][..], &["convert", "big.dat", "--to", "csv", "-o", "-"], &["repair", "big.dat", "-o", "-"]]
    {
        let mut child = sandbox.command(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{args:?}");
    }
}

#[test]
fn every_command_has_examples_and_completes() {
    let sandbox = sandbox();
    let help = sandbox.expect(0, "--help").out;
    let commands: Vec<&str> = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line[2..].split(' ').next().filter(|name| !name.is_empty()))
        .collect();
    let script = sandbox.expect(0, "completions bash").out;
    assert_eq!(commands.len(), 23, "{commands:?}");
    for command in commands.into_iter().filter(|command| *command != "help") {
        assert!(
            sandbox.expect(0, &format!("{command} --help")).out.contains(&format!("  labfmt {command} ")),
            "{command}"
        );
        assert!(script.contains(&format!("labfmt,{command})")), "{command}");
    }
}
