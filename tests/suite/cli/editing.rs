use labfmt::{Bytes, File};

use super::sandbox;
use crate::support::{FailingSink, assert_refused};

#[test]
fn set_takes_windows_1252_text_and_codes_by_name_or_number() {
    let sandbox = sandbox();
    let run = sandbox
        .expect(0, "set a.dat measurement.title=Prüf€ channels.0.window.kind=Flat_Top channels.0.coupling=1 -o b.dat");
    assert!(run.err.contains("channels[0].window.kind: uniform -> flat-top"));
    assert_eq!(sandbox.read("b.dat")[120..128], *b"Pr\xfcf\x80\0\0\0");
    assert_eq!(sandbox.expect(0, "get b.dat channels.0.coupling").out, "ac\n");
}

#[test]
fn a_refused_value_leaves_the_file_untouched() {
    let sandbox = sandbox();
    let long = format!("measurement.title={}", "x".repeat(60));
    let before = sandbox.read("a.dat");
    for (edit, words) in [
        (long.as_str(), "measurement.title: too long: 60 characters, and the field holds 59"),
        ("measurement.title=Ω", "cannot be stored as Windows-1252"),
        ("header.year=40000", "out of range: the field holds -32768 to 32767"),
        ("header.year=1.5", "expected a whole number"),
        ("measurement.overlap=1e39", "out of range for a 32-bit float"),
        ("channels.0.window.kind=haning", "did you mean `hanning`?"),
        ("header.data_count=2", "would break the file"),
        ("signature=C", "would break the file"),
        ("header=1", "a group of fields"),
    ] {
        let message = sandbox.expect(2, &format!("set a.dat header.hour_minute=1200 {edit} --in-place")).err;
        assert!(message.starts_with("error: a.dat: ") && message.contains(words), "{message}");
        sandbox.expect(2, &format!("set a.dat {edit} -o b.dat"));
        assert!(sandbox.read("a.dat") == before && !sandbox.path("b.dat").exists());
    }
}

#[test]
fn set_needs_a_place_and_never_overwrites_unasked() {
    let sandbox = sandbox();
    let before = sandbox.read("a.dat");
    sandbox.expect(2, "set a.dat header.year=1999");
    sandbox.expect(2, "set a.dat header.year=1999 -o b.dat --in-place");
    assert!(sandbox.expect(2, "set a.dat header.year=1999 -o a.dat").err.contains("--force"));
    assert_eq!(
        sandbox.expect(0, "set a.dat header.year=1999 --in-place --dry-run").out,
        "a.dat: header.year: 2000 -> 1999\n"
    );
    assert_eq!(sandbox.read("a.dat"), before);
    sandbox.expect(0, "set a.dat header.year=1999 -o a.dat --force");
    sandbox.expect(0, "set a.dat header.month_day=704 --in-place");
    assert!(sandbox.expect(0, "info a.dat").out.contains("1999-07-04"));
}

#[test]
#[cfg(unix)]
fn saving_keeps_permissions_and_follows_links() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = sandbox();
    fs::set_permissions(sandbox.path("a.dat"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.dat", sandbox.path("link")).unwrap();
    sandbox.expect(0, "set a.dat header.year=1999 -o link --force");
    assert!(sandbox.path("link").is_symlink());
    assert_eq!(fs::metadata(sandbox.path("a.dat")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(sandbox.expect(0, "get a.dat header.year").out, "1999\n");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);

    fs::set_permissions(sandbox.path("a.dat"), fs::Permissions::from_mode(0o440)).unwrap();
    for place in ["--in-place", "-o a.dat --force"] {
        assert!(sandbox.expect(2, &format!("set a.dat header.year=1 {place}")).err.contains("read-only"));
    }
}

#[test]
fn a_patch_that_fails_at_any_write_leaves_a_file_that_repair_makes_sound() {
    let generator = labfmt::generate::Generator::new(labfmt::Format::Sdd, 1);
    let specimen =
        (0..).map(|index| generator.generate(index).unwrap()).find(|specimen| !specimen.traces.is_empty()).unwrap();
    let original = Bytes::from(specimen.bytes);
    let mut edited = specimen.file;
    // The name is in the scan and in the index, so this takes two writes.
    edited.set([(format!("{}.OBJECT", specimen.traces[0].id), "M17")]).unwrap();
    for budget in 0..=2 {
        let mut sink = FailingSink::new(original.to_vec(), budget, false);
        assert_eq!(edited.patch(&original, &mut sink).is_ok(), budget == 2);
        let mut file = File::parse(sink.disk.into_inner()).unwrap();
        assert_eq!(file.traces().count(), specimen.traces.len());
        assert_eq!((file.repair().unwrap().is_empty(), file.check()), (budget != 1, vec![]));
    }
    assert_refused(edited.patch(&original.slice(1..), std::io::empty()), "size has changed");
}

#[test]
fn a_dump_builds_after_editing_sorting_and_saving_on_windows() {
    let sandbox = sandbox();
    let mut value = super::json(&sandbox.expect(0, "dump a.dat").out.replace("Gearbox", "Prüfstand"));
    value.sort_all_objects();
    let text = format!("\u{feff}{value:#}").replace('\n', "\r\n");
    sandbox.write("utf8.json", &text);
    sandbox.write("utf16.json", text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>());
    for name in ["utf8", "utf16"] {
        sandbox.expect(0, &format!("build {name}.json -o {name}.dat"));
        assert_eq!(
            sandbox.expect(1, &format!("diff a.dat {name}.dat")).out,
            "measurement.title: Gearbox -> Prüfstand\n"
        );
    }
}

#[test]
fn a_mistake_in_a_dump_is_reported_with_its_line() {
    let dump = sandbox().expect(0, "dump a.dat").out;
    let line = |text: &str| dump.lines().position(|line| line.contains(text)).unwrap() + 1;
    for (old, new, words) in [
        ("\"year\"", "\"yaer\"", format!("line {}: header: no key `yaer`; did you mean `year`?", line("\"year\""))),
        ("\"year\": 2000", "\"year\": 1e9", format!("line {}: header.year: expected a whole number", line("\"year\""))),
        ("\"year\": 2000,", "\"year\": 2000", format!("line {}: not valid JSON", line("\"year\"") + 1)),
        ("\"year\": 2000,", "", "the key `year` is missing".to_owned()),
        ("\"hex:3f80", "\"hex:zz80", "y.values: expected pairs".to_owned()),
        ("\"version\": 1", "\"version\": 2", "this dump is of version 2".to_owned()),
        ("\"data_count\": 1", "\"data_count\": 0", "would read back as".to_owned()),
    ] {
        assert_refused(File::from_dump(dump.replacen(old, new, 1).as_bytes()), &words);
    }
    let nested = r#"{"chained": ["#.repeat(40) + &"]}".repeat(40);
    assert_refused(
        File::from_dump(format!(r#"{{"version": 1, "format": "sdf", "file": {nested}}}"#).as_bytes()),
        "missing",
    );
}

#[test]
fn special_floats_survive_a_dump() {
    let mut bytes = sandbox().read("a.dat");
    for bits in [0x7f80_0001_u32, 0xffc0_1234, 0x8000_0000, 0xff80_0000, 1, 0x15ae_43fd] {
        bytes[116..120].copy_from_slice(&bits.to_be_bytes());
        let dump = crate::support::dump(File::parse(bytes.clone()).unwrap());
        assert_eq!(File::from_dump(dump.as_bytes()).unwrap().to_bytes().unwrap(), bytes);
    }
}

#[test]
fn repair_says_what_it_did() {
    let bytes = sandbox().read("a.dat");
    let sandbox = sandbox();
    sandbox.write("cut.dat", &bytes[..bytes.len() - 1]);
    assert!(sandbox.expect(0, "repair cut.dat -o sound.dat").err.contains("with 2 points"));
    assert!(sandbox.expect(0, "repair sound.dat -o same.dat").err.contains("nothing needed repair"));
    sandbox.expect(0, "check --strict same.dat");
    sandbox.write("stub.dat", &bytes[..300]);
    assert!(
        sandbox.expect(2, "repair stub.dat -o none.dat").err.contains("cannot be repaired")
            && !sandbox.path("none.dat").exists()
    );
}

#[test]
fn set_can_put_a_wrong_count_or_offset_right() {
    let sound = sandbox().read("a.dat");
    let sandbox = sandbox();
    for (offset, edit) in [(27, "header.data_count=1"), (65, "header.y_offset=616")] {
        let mut bytes = sound.clone();
        bytes[offset] = 0;
        sandbox.write("b.dat", bytes);
        sandbox.expect(1, "check b.dat");
        sandbox.expect(0, &format!("set b.dat {edit} --in-place"));
        assert_eq!(sandbox.read("b.dat"), sound);
    }
}
