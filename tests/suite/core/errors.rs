//! Errors as data: their kinds, their remedies, and whose words those are in.

use std::path::Path;

use labfmt::generate::Generator;
use labfmt::{Axis, Domain, Error, ErrorKind, File, Format, Kind, Remedy, Trace, Units, star};

use crate::support::Sandbox;

fn ramp() -> Trace {
    Trace::new("a", Axis::linear(Domain::Time, 0.0, 1.0), &[1.0, 2.0, 3.0, 4.0])
}

fn build(format: Format, traces: &[Trace]) -> Error {
    File::build(format, traces, &Default::default()).unwrap_err()
}

/// A STAR file with one line more than it counts, and no end of its axis to settle which is right.
fn star_with_two_explanations() -> Vec<u8> {
    let mut file = star::Builder::time("1Z".parse().unwrap()).axis(400.0, 1.0).lines(&[1.0, 3.0, 2.0]).build().unwrap();
    let sound = File::from(file.clone());
    let count_at = sound.get("measurement.line_count").unwrap().offset as usize;
    file.axis.end = 0.0;
    let mut bytes = file.to_bytes().unwrap();
    bytes[count_at] = 2;
    bytes
}

#[test]
fn each_case_of_unsupported_has_its_kind() {
    let sandbox = Sandbox::new();
    sandbox.write("later.journal", "{\"labfmt\":\"journal\",\"version\":99}\n");
    let cases = [
        (File::parse(&b"no measurement"[..]).unwrap_err(), ErrorKind::UnknownFormat),
        (labfmt::Journal::undo(sandbox.path("later.journal")).unwrap_err(), ErrorKind::UnknownVersion),
        (build(Format::Star, &[ramp(), ramp()]), ErrorKind::DoesNotFit),
        (ramp().scan(7).unwrap_err(), ErrorKind::UnsuitedTrace),
        (File::parse(star_with_two_explanations()).unwrap().repair().unwrap_err(), ErrorKind::Ambiguous),
    ];
    for (error, kind) in cases {
        assert_eq!(error.kind(), kind, "{error}");
        assert!(matches!(error, Error::Unsupported { .. }), "{error}");
    }
}

#[test]
fn each_explanation_lets_the_repair_go_on() {
    let file = File::parse(star_with_two_explanations()).unwrap();
    let refusal = file.clone().repair().unwrap_err();
    let mut lengths = Vec::new();
    for explanation in refusal.explanations() {
        let mut file = file.clone();
        file.set(explanation.edits.clone()).unwrap();
        file.repair().unwrap();
        lengths.push(file.trace("data").unwrap().len());
    }
    assert_eq!(lengths, [3, 2]);
}

#[test]
fn the_command_words_a_remedy_as_its_flag_and_the_library_does_not() {
    let error = build(Format::Star, &[ramp().split(2).unwrap()]);
    assert_eq!(error.remedy(), Some(Remedy::ChooseScan));
    assert!(error.to_string().ends_with("holds one; choose a scan"), "{error}");

    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "t,v\n0,0.5\n1,0.25\n");
    assert!(sandbox.expect(2, "convert a.csv -o a.vcd").err.contains("--threshold"));
    sandbox.write("a.tim", star_with_two_explanations());
    let message = sandbox.expect(2, "repair a.tim -o b.tim").err;
    assert!(message.contains("run `labfmt set FILE measurement.line_count=3 -o OUT`"), "{message}");
    File::build(Format::Star, &[ramp()], &Default::default()).unwrap().value.save(sandbox.path("c.tim")).unwrap();
    assert!(sandbox.expect(0, "set c.tim measurement.calibration=2 -o d.tim").err.contains("convert --like"));
}

#[test]
fn an_unknown_name_from_a_short_list_shows_the_list() {
    let cases = [
        ("zzz".parse::<Kind>().unwrap_err(), "coherence"),
        ("zzz".parse::<Domain>().unwrap_err(), "frequency"),
        ("zzz".parse::<Format>().unwrap_err(), "siglent-bin"),
        ("zzz".parse::<Units>().unwrap_err(), "psd"),
        (Generator::new(Format::Sdf, 1).variant("zzz").unwrap_err(), "rev1, rev2, rev3"),
    ];
    for (error, choice) in cases {
        let message = error.to_string();
        assert!(message.contains(choice) && !message.contains("did you mean"), "{message}");
    }
    assert!("xmz".parse::<Format>().unwrap_err().to_string().contains("did you mean `xmx`? The choices are sdf"));
}

/// Whether a line of source has a flag such as `--rate`, or a command such as `labfmt set`, outside a comment.
fn names_a_flag(line: &str) -> bool {
    let code = line.split("//").next().unwrap_or_default();
    let has_flag = code.split("--").skip(1).any(|after| after.starts_with(|c: char| c.is_ascii_lowercase()));
    has_flag || code.contains("`labfmt ") || code.contains("labfmt set ")
}

fn lines_with_flags(folder: &Path, found: &mut Vec<String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && !path.ends_with("src/cli") {
            lines_with_flags(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = std::fs::read_to_string(&path).unwrap();
            let lines = source.lines().filter(|line| names_a_flag(line));
            found.extend(lines.map(|line| format!("{}: {}", path.display(), line.trim())));
        }
    }
}

/// It reads the source, since no set of inputs would reach every message.
#[test]
fn no_message_of_the_library_names_a_flag() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut in_the_command = Vec::new();
    lines_with_flags(&source.join("cli"), &mut in_the_command);
    assert!(in_the_command.iter().any(|line| line.contains("--all-points")), "the search finds no flags");

    let mut in_the_library = Vec::new();
    lines_with_flags(&source, &mut in_the_library);
    assert_eq!(in_the_library, [""; 0]);
}
