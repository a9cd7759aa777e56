//! What readers and editors make of the rollback file that a killed edit has left.

use labfmt::File;

use crate::support::Sandbox;

const ROLLBACK: &str = ".a.dat.labfmt-rollback";
const TITLE: (&str, &str) = ("measurement.title", "Interrupted");
const SERIAL: (&str, &str) = ("common.serial", "US4711");

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/stored/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The file of the stored rollback files, with these of their edits.
fn with(edits: &[(&str, &str)]) -> Vec<u8> {
    let mut file = File::from_dump(&stored("v1/sdf.json")).unwrap();
    file.set(edits.iter().copied()).unwrap();
    file.to_bytes().unwrap()
}

fn beside_rollback(version: &str, bytes: &[u8]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.dat", bytes);
    sandbox.write(ROLLBACK, stored(&format!("{version}/sdf.rollback")));
    sandbox
}

#[test]
fn readers_see_the_state_before_a_killed_edit_and_only_an_editor_writes_it() {
    for version in ["v1", "v2"] {
        let sandbox = beside_rollback(version, &with(&[TITLE]));
        sandbox.write("old.dat", with(&[]));
        for line in [
            "check a.dat",
            "info a.dat",
            "get a.dat common.title",
            "dump a.dat -o a.json",
            "diff a.dat old.dat",
            "table .",
            "convert a.dat -o a.csv",
            "plot a.dat -o a.svg",
            "set a.dat header.year=1999 -n",
            "scrub a.dat -o shared/",
        ] {
            let run = sandbox.expect(0, line);
            assert!(run.err.contains("an edit was interrupted") && !run.out.contains(TITLE.1), "{line}: {run:?}");
            assert!(sandbox.read("a.dat") == with(&[TITLE]) && sandbox.path(ROLLBACK).exists(), "{line}");
        }
        assert!(sandbox.expect(0, "set a.dat header.year=1999 -i").err.contains("has been rolled back"));
        assert!(sandbox.read("a.dat") == with(&[("header.year", "1999")]) && !sandbox.path(ROLLBACK).exists());
    }
}

#[test]
fn a_stale_rollback_file_is_reported_and_never_applied() {
    let finished = [TITLE, SERIAL];
    let other = [TITLE, ("measurement.overlap", "5")];
    for (version, edits) in [("v1", finished), ("v2", finished), ("v1", other), ("v2", other)] {
        let sandbox = beside_rollback(version, &with(&edits));
        let run = sandbox.expect(0, "get a.dat common.title");
        assert!(run.out == "Interrupted\n" && run.err.contains("stale rollback file"), "{run:?}");
        assert!(sandbox.expect(0, "set a.dat header.year=1999 -i").err.contains("stale rollback file"));
        assert!(sandbox.read("a.dat") == with(&[edits[0], edits[1], ("header.year", "1999")]));
        assert!(!sandbox.path(ROLLBACK).exists());
    }
}

#[test]
fn a_save_removes_the_rollback_file_of_what_it_replaces() {
    let sandbox = beside_rollback("v2", &with(&[TITLE]));
    File::parse(with(&[TITLE])).unwrap().save(sandbox.path("a.dat")).unwrap();
    let run = sandbox.expect(0, "get a.dat common.title");
    assert_eq!((run.out.as_str(), run.err.as_str()), ("Interrupted\n", ""));
}

#[cfg(target_os = "linux")]
mod really_killed {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    /// A limit on the size of files kills the edit between its title and its serial number.
    fn killed(mode: u32) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("a.dat", with(&[]));
        fs::set_permissions(sandbox.path("a.dat"), fs::Permissions::from_mode(mode)).unwrap();
        let edit = "set a.dat measurement.title=Interrupted common.serial=US4711 -i";
        assert!(!super::super::limited(&sandbox, "--fsize=450", edit).status.success());
        assert!(sandbox.read("a.dat") == with(&[TITLE]));
        sandbox
    }

    #[test]
    fn the_rollback_file_is_as_readable_as_its_file() {
        for mode in [0o600, 0o640, 0o666] {
            assert_eq!(killed(mode).path(ROLLBACK).metadata().unwrap().permissions().mode() & 0o777, mode);
        }
    }

    #[test]
    fn it_does_not_apply_to_another_file_with_the_same_bytes() {
        let sandbox = killed(0o644);
        assert_eq!(sandbox.expect(0, "get a.dat common.title").out, "Stored\n");
        sandbox.write("new.dat", with(&[TITLE]));
        fs::rename(sandbox.path("new.dat"), sandbox.path("a.dat")).unwrap();
        assert_eq!(sandbox.expect(0, "get a.dat common.title").out, "Interrupted\n");
    }
}
