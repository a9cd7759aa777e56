use super::{json, sandbox};
use crate::support::Sandbox;

/// `all/` has two sound files of one name, a damaged one, one of no format, and some notes.
fn archive() -> Sandbox {
    let bytes = sandbox().read("a.dat");
    let sandbox = sandbox();
    sandbox.write("all/one/x.dat", &bytes);
    sandbox.write("all/two/X.DAT", &bytes);
    sandbox.write("all/cut.dat", &bytes[..bytes.len() - 1]);
    sandbox.write("all/bad.dat", "?");
    sandbox.write("all/notes.txt", "?");
    sandbox
}

#[test]
fn a_batch_carries_on_and_ends_with_a_count_and_its_worst_code() {
    let sandbox = archive();
    let run = sandbox.expect(2, "check all");
    assert!(run.out.contains("cut.dat: error[truncated]") && run.err.contains("bad.dat: "));
    assert!(run.err.ends_with("5 files: 2 ok, 1 damaged, 1 failed, 1 skipped as not instrument files\n"), "{run:?}");
    sandbox.expect(1, "check all/cut.dat all/one");
    sandbox.expect(0, "check all/one all/two");
    sandbox.expect(2, "check all/notes.txt a.dat");
}

#[test]
fn json_for_several_files_is_an_array_with_an_entry_for_each() {
    let entries = json(&archive().expect(2, "info --json all").out);
    let formats: Vec<_> = entries
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| (entry["format"].as_str(), entry["error"].is_string()))
        .collect();
    assert_eq!(formats, [(None, true), (Some("sdf"), false), (Some("sdf"), false), (Some("sdf"), false)]);
}

#[test]
fn outputs_never_collide() {
    let sandbox = archive();
    sandbox.expect(0, "set all/one/x.dat all/two/X.DAT header.year=1999 -o flat");
    sandbox.expect(2, "set all header.year=1999 -o tree");
    for name in ["flat/x.dat", "flat/X-2.DAT", "tree/one/x.dat", "tree/two/X.DAT", "tree/cut.dat"] {
        assert_eq!(sandbox.expect(0, &format!("get {name} header.year")).out, "1999\n");
    }
}
