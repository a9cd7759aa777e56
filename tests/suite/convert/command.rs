//! `labfmt convert`, run as a user runs it.

use std::io::Read;
use std::process::Stdio;

use labfmt::convert::Target;
use labfmt::star::Builder;
use labfmt::{Format, Kind, Trace};

use super::outputs::uff_data;
use super::{exported, frf};
use crate::support::{Sandbox, assert_close, numbers};

fn star(location: &str, lines: &[f32]) -> Vec<u8> {
    Builder::time(location.parse().unwrap()).response_unit("g").lines(lines).build().unwrap().to_bytes().unwrap()
}

/// Every file below a folder.
fn listing(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(sandbox.path(folder)).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => names
                .extend(listing(sandbox, &format!("{folder}/{name}")).iter().map(|inner| format!("{name}/{inner}"))),
            false => names.push(name),
        }
    }
    names.sort();
    names
}

#[track_caller]
fn assert_told(sandbox: &Sandbox, code: i32, line: &str, words: &str) {
    let told = sandbox.expect(code, line).err;
    assert!(told.contains(words), "expected {words:?} in {told:?}");
}

#[test]
fn csv_goes_into_every_format_and_comes_back() {
    let sandbox = Sandbox::new();
    let rows: Vec<[f64; 2]> =
        (0..1400).map(|index| [f64::from(index) / 100.0, f64::from(index % 41 - 20) / 8.0]).collect();
    sandbox.write(
        "in.csv",
        rows.iter().fold("time (s),level (V)\n".to_owned(), |text, [x, y]| text + &format!("{x},{y}\n")),
    );
    for format in Format::ALL {
        let name = format!("out.{}", format.extension());
        // The extension of a Keysight file means a Siglent one.
        let to = if *format == Format::KeysightBin { "--to keysight-bin --force" } else { "" };
        sandbox.expect(0, &format!("convert in.csv {to} -o {name}"));
        assert_eq!(labfmt::File::read(sandbox.path(&name)).unwrap().format(), *format);
        sandbox.expect(0, &format!("check --strict {name}"));
        let back = sandbox.expect(0, &format!("convert {name} --to csv -o -")).out;
        let cells =
            |column: usize| back.lines().skip(1).map(move |row| row.split(',').nth(column).unwrap().parse().unwrap());
        let given = |column: usize| rows.iter().map(|row| row[column]).collect::<Vec<_>>();
        assert_close(&cells(0).collect::<Vec<_>>(), &given(0), 1e-5, format.name());
        assert_close(&cells(1).collect::<Vec<_>>(), &given(1), 0.021, format.name());
    }
}

#[test]
fn a_format_of_one_channel_takes_the_first_and_names_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "time (s),near (V),far (V)\n0,1,5\n1,2,6\n2,3,7\n");
    for name in ["out.trc", "out.wfm"] {
        assert_told(&sandbox, 0, &format!("convert in.csv -o {name}"), "left out");
        let traces: Vec<Trace> = labfmt::File::read(sandbox.path(name)).unwrap().traces().collect();
        assert_eq!(traces.len(), 1);
        assert_close(&numbers(&traces[0]), &[1.0, 2.0, 3.0], 1e-3, name);
    }
}

#[test]
fn options_supply_what_a_data_file_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "10,1,2,3,4\n20,5,6,7,8\n");
    sandbox.expect(0, "convert in.csv --complex --unit g/N --response 3Z,-4Y --reference 55X --to star -o project/");
    assert_eq!(listing(&sandbox, "project"), ["055X003Z.FRF", "055X004Y.FRF"]);
    assert_eq!(
        sandbox.expect(0, "convert project/055X004Y.FRF --units rms,db --to csv -o -").out.lines().next(),
        Some("frequency (Hz),data [frequency-response 4-Y/55X] (dB g/N)")
    );
    assert_told(&sandbox, 2, "convert in.csv --response 1X,2X -o x.csv", "one for each trace (4), found 2");
    let timed = sandbox.expect(0, "convert in.csv --no-x --rate 4 --x-start -1 --trace data1 --to csv -o -");
    assert_eq!((timed.out.as_str(), timed.err.as_str()), ("time (s),data1\n-1,10\n-0.75,20\n", ""));
}

#[test]
fn sdf_frfs_become_a_star_project() {
    let sandbox = Sandbox::new();
    let traces = [frf("a", "3-Z", "55X"), frf("b", "1200Tx", "55X"), frf("c", "55X", "7Y")];
    sandbox.write("modal.dat", exported(Target::Instrument(Format::Sdf), &traces).unwrap().0);
    sandbox.expect(0, "convert modal.dat --to star -o project/");
    let names = ["0055X0003Z.FRF", "0055X1200U.FRF", "0007Y0055X.FRF"];
    assert_eq!(listing(&sandbox, "project").len(), names.len());
    for (name, given) in names.iter().zip(&traces) {
        let stored = labfmt::File::parse(sandbox.read(&format!("project/{name}"))).unwrap().trace("data").unwrap();
        let channels =
            |t: &Trace| [&t.response, &t.reference].map(|sensor| sensor.clone().map(|s| (s.location, s.unit)));
        let facts = |t: &Trace| (channels(t), t.kind, t.unit.clone(), t.x(2), numbers(t));
        assert_eq!(facts(&stored), facts(given));
        assert_eq!(stored.date, "2024-03-09 14:45".parse().ok());
    }
}

#[test]
fn a_star_name_supplies_the_type_and_location() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "frequency,level\n10,1\n20,5\n");
    sandbox.expect(0, "convert in.csv -o 055x003z.coh");
    let file = labfmt::star::File::read(sandbox.path("055x003z.coh")).unwrap();
    assert_eq!(
        (file.file_name().unwrap().as_str(), file.trace("data").unwrap().kind),
        ("055X003Z.COH", Kind::Coherence)
    );
    assert_told(&sandbox, 0, "convert 055x003z.coh -o 001X002X.COH", "STAR would name this file 055X003Z.COH");
}

#[test]
fn wrong_usage_is_explained_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("in", star("1X", &[1.0]));
    sandbox.write("old.csv", "kept");
    assert_told(&sandbox, 2, "convert in -o old.csv", "--force");
    assert_told(&sandbox, 2, "convert in -o out.xyz", "add --to");
    assert_told(&sandbox, 2, "convert in --trace dta -o out.csv", "did you mean `data`");
    assert_told(&sandbox, 2, "convert in --scan 1 -o out.csv", "no scan 1");
    assert_told(&sandbox, 2, "convert in --units psd -o old.csv --force", "noise bandwidth");
    assert_eq!(
        (listing(&sandbox, "."), sandbox.read("old.csv")),
        (vec!["in".to_owned(), "old.csv".to_owned()], b"kept".into())
    );
}

#[test]
fn a_trace_written_in_part_exits_with_1() {
    let sandbox = Sandbox::new();
    let bytes = star("1X", &[1.0, 2.0, 3.0]);
    sandbox.write("cut", &bytes[..bytes.len() - 3]);
    assert_told(&sandbox, 1, "convert cut -o out.csv", "lacks 1 of its points");
    assert_eq!(sandbox.read("out.csv"), b"time (s),data [1X] (g)\n0,1\n1,2\n");
}

#[test]
fn a_batch_carries_on_and_its_outputs_never_collide() {
    let sandbox = Sandbox::new();
    for (name, level) in [("in/a.TIM", 1.0), ("in/A.x", 2.0), ("in/sub/a.TIM", 3.0)] {
        sandbox.write(name, star("1X", &[level]));
    }
    sandbox.write("in/bad", [0xff, 0, 1]);
    sandbox.write("b.csv", "time,../p,q\n0,1,2\n");
    sandbox.write("b_q.csv", "time,v\n0,4\n");
    assert_told(&sandbox, 2, "convert in b.csv b_q.csv --to csv -o out", "6 files: 5 ok, 1 failed");
    assert_eq!(listing(&sandbox, "out"), ["A.csv", "a_2.csv", "b_.._p.csv", "b_q.csv", "b_q_2.csv", "sub/a.csv"]);
    assert!(sandbox.read("out/a_2.csv").ends_with(b"0,1\n") && sandbox.read("out/b_q.csv").ends_with(b"0,4\n"));
}

#[test]
fn a_directory_becomes_one_file_or_one_project() {
    let sandbox = Sandbox::new();
    sandbox.write("in/one", star("1X", &[1.0]));
    sandbox.write("in/two", star("1200Z", &[2.0]));
    assert_told(&sandbox, 0, "convert in -o all.uff", "2 files: 2 ok");
    assert_eq!(uff_data(&sandbox.read("all.uff")).len(), 2);
    assert_eq!(sandbox.expect(0, "convert in --to csv -o -").out, "time (s),one [1X] (g),two [1200Z] (g)\n0,1,2\n");
    sandbox.write("uneven.csv", "time,v\n0,1\n1,1\n7,1\n");
    assert_told(&sandbox, 2, "convert in uneven.csv --to star -o project", "3 files: 2 ok, 1 failed");
    assert_eq!(listing(&sandbox, "project"), ["0001X.TIM", "1200Z.TIM"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("in", star("1X", &[0.123; 32_000]));
    for target in ["csv", "npz", "uff"] {
        let mut command = sandbox.command(&["convert", "in", "--to", target, "-o", "-"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{target}");
    }
}
