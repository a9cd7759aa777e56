//! `--journal`, `--keep-mtime` and `undo`.

use std::time::{Duration, SystemTime};

use super::sandbox;
use crate::support::Sandbox;

/// `all/` has `count` copies of `a.dat`.
fn archive(count: usize) -> Sandbox {
    let sandbox = sandbox();
    (0..count).for_each(|index| sandbox.write(&format!("all/{index}.dat"), sandbox.read("a.dat")));
    sandbox
}

fn changed(sandbox: &Sandbox, count: usize) -> usize {
    (0..count).filter(|index| sandbox.read(&format!("all/{index}.dat")) != sandbox.read("a.dat")).count()
}

#[test]
fn undo_restores_the_bytes_and_times_of_several_edits() {
    let sandbox = archive(3);
    let path = sandbox.path("all/1.dat");
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(800_000_000);
    std::fs::File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
    let is_old = || path.metadata().unwrap().modified().unwrap() == long_ago;

    sandbox.expect(0, "set all common.title=One -i --journal all/j --keep-mtime");
    assert!(is_old());
    sandbox.expect(0, "set all common.title=Two --shift-dates=1d -i --journal all/j");
    assert!(changed(&sandbox, 3) == 3 && !is_old());
    assert!(sandbox.expect(0, "undo all/j").err.contains("restored 3 files"));
    assert!(changed(&sandbox, 3) == 0 && is_old());
    assert!(sandbox.expect(0, "undo all/j").err.contains("restored 0 files"));
}

#[test]
fn undo_refuses_a_file_that_has_changed_since_and_restores_the_rest() {
    let sandbox = archive(3);
    sandbox.expect(0, "set all common.title=One -i --journal j");
    sandbox.expect(0, "set all/1.dat header.year=1999 -i --keep-mtime");
    let later = sandbox.read("all/1.dat");
    assert!(sandbox.expect(2, "undo j").err.contains("1.dat: it has changed since"));
    assert!(changed(&sandbox, 3) == 1 && sandbox.read("all/1.dat") == later);
}

#[test]
fn what_is_no_journal_of_this_version_is_left_alone() {
    let sandbox = archive(1);
    assert!(sandbox.expect(2, "set all common.title=One -i --journal a.dat").err.contains("not a labfmt journal"));
    sandbox.write("j", "{\"labfmt\":\"journal\",\"version\":3}\n");
    assert!(sandbox.expect(2, "undo j").err.contains("version 3"));
    assert_eq!(changed(&sandbox, 1), 0);
}

#[test]
fn a_journal_that_is_cut_within_its_last_edit_still_undoes_the_others() {
    let sandbox = archive(2);
    sandbox.expect(0, "set all/0.dat common.title=One -i --journal j");
    let edited = sandbox.read("all/0.dat");
    let first = sandbox.read("j").len();
    sandbox.expect(0, "set all/1.dat common.title=One -i --journal j");
    let journal = sandbox.read("j");
    for len in (first - 20..journal.len()).step_by(7) {
        // An edit is made only once its line is whole.
        let is_made = journal[first.min(len)..len].contains(&b'\n');
        sandbox.write("all/0.dat", &edited);
        sandbox.write("all/1.dat", if is_made { edited.clone() } else { sandbox.read("a.dat") });
        sandbox.write("j", &journal[..len]);
        assert!(labfmt::Journal::undo(sandbox.path("j")).unwrap().iter().all(|(_, outcome)| outcome.is_ok()));
        assert_eq!(changed(&sandbox, 2), 0, "cut at {len}");
    }
}

#[test]
fn undo_works_after_a_real_kill() {
    const FILES: usize = 400;
    let sandbox = archive(FILES);
    let mut command = sandbox.command(&["set", "all", "common.title=One", "header.year=1999", "-i", "--journal", "j"]);
    let mut child = command.stderr(std::process::Stdio::null()).spawn().unwrap();
    while sandbox.path("j").metadata().map_or(0, |journal| journal.len()) < 5000 {
        assert!(child.try_wait().unwrap().is_none_or(|status| status.success()));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(changed(&sandbox, FILES) > 0);
    sandbox.expect(0, "undo j");
    assert_eq!((changed(&sandbox, FILES), std::fs::read_dir(sandbox.path("all")).unwrap().count()), (0, FILES));
}
