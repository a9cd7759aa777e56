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

/// As `cp -r` does, with new times.
fn copy_folder(sandbox: &Sandbox, from: &str, to: &str) {
    for entry in std::fs::read_dir(sandbox.path(from)).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let [from, to] = [from, to].map(|folder| format!("{folder}/{name}"));
        if sandbox.path(&from).is_dir() {
            copy_folder(sandbox, &from, &to);
        } else {
            sandbox.write(&to, sandbox.read(&from));
        }
    }
}

fn rename(sandbox: &Sandbox, from: &str, to: &str) {
    std::fs::rename(sandbox.path(from), sandbox.path(to)).unwrap();
}

/// Makes it what version 1 would have written for the files beside it.
fn make_version_1(sandbox: &Sandbox, journal: &str) {
    let folder = sandbox.path(journal).canonicalize().unwrap().parent().unwrap().to_owned();
    let mut text = String::from("{\"labfmt\":\"journal\",\"version\":1}\n");
    for line in String::from_utf8(sandbox.read(journal)).unwrap().lines().skip(1) {
        let mut line = super::json(line);
        let key = if line["edit"].is_string() { "edit" } else { "done" };
        line["beside"] = line[key].clone();
        line[key] = folder.join(line[key].as_str().unwrap()).to_str().into();
        line.as_object_mut().unwrap().remove("summed_end");
        text += &format!("{line}\n");
    }
    sandbox.write(journal, text);
}

/// An archive of two files that were edited, once for each version of `all/j`.
fn edited_archives() -> [Sandbox; 2] {
    [1, 2].map(|version| {
        let sandbox = archive(2);
        sandbox.expect(0, "set all common.title=One -i --journal all/j");
        if version == 1 {
            make_version_1(&sandbox, "all/j");
        }
        sandbox
    })
}

#[test]
fn undo_in_a_copy_never_changes_the_original() {
    for sandbox in edited_archives() {
        copy_folder(&sandbox, "all", "copy");
        std::fs::remove_file(sandbox.path("copy/1.dat")).unwrap();
        assert!(sandbox.expect(2, "undo copy/j").err.contains("restored 1 file, and refused 1"));
        assert!(sandbox.read("copy/0.dat") == sandbox.read("a.dat"));
        sandbox.write("alone/j", sandbox.read("all/j"));
        sandbox.expect(2, "undo alone/j");
        assert_eq!(changed(&sandbox, 2), 2);
    }
}

#[test]
fn a_journal_beside_the_archive_is_copied_with_it() {
    let sandbox = archive(0);
    sandbox.write("lab/data/a.dat", sandbox.read("a.dat"));
    sandbox.write("lab/logs/j", "");
    sandbox.expect(0, "set lab/data common.title=One -i --journal lab/logs/j");
    copy_folder(&sandbox, "lab", "copy");
    sandbox.expect(0, "undo copy/logs/j");
    assert!(sandbox.read("copy/data/a.dat") == sandbox.read("a.dat"));
    assert!(sandbox.read("lab/data/a.dat") != sandbox.read("a.dat"));
}

#[test]
fn a_journal_that_is_moved_with_its_files_goes_on() {
    for second in ["common.serial=US4711", "common.title=Gearbox"] {
        for sandbox in edited_archives() {
            rename(&sandbox, "all", "new");
            sandbox.expect(0, &format!("set new {second} -i --journal new/j"));
            rename(&sandbox, "new", "all");
            assert!(sandbox.expect(0, "undo all/j").err.contains("restored 2 files"));
            assert_eq!(changed(&sandbox, 2), 0);
            assert!(sandbox.expect(0, "undo all/j").err.contains("restored 0 files"));
        }
    }
}

#[test]
fn a_journal_that_is_moved_alone_finds_its_files() {
    for sandbox in edited_archives() {
        rename(&sandbox, "all/j", "j");
        sandbox.expect(0, "undo j");
        assert_eq!(changed(&sandbox, 2), 0);
    }
}

#[test]
fn an_edit_that_the_journal_did_not_record_is_never_taken_back() {
    for later in [&["Two", "Six --journal j"][..], &["Onerbox"]] {
        let sandbox = archive(1);
        sandbox.expect(0, "set all common.title=One -i --journal j");
        for title in later {
            sandbox.expect(0, &format!("set all -i common.title={title}"));
        }
        let before = sandbox.read("all/0.dat");
        sandbox.expect(2, "undo j");
        assert!(sandbox.read("all/0.dat") == before);
    }
}

#[test]
fn a_large_file_is_undone_after_a_copy_but_not_after_a_change_in_its_middle() {
    use std::io::{Seek, SeekFrom, Write};

    for size in [4 << 20, 65 << 20] {
        let sandbox = archive(1);
        let open = |name| std::fs::File::options().write(true).open(sandbox.path(name)).unwrap();
        let title = |name| sandbox.expect(0, &format!("get {name} common.title")).out;
        open("all/0.dat").set_len(size).unwrap();
        sandbox.expect(0, "set all common.title=One -i --journal all/j");
        copy_folder(&sandbox, "all", "copy");
        sandbox.expect(0, "undo copy/j");
        assert_eq!(title("copy/0.dat"), "Gearbox\n");

        let left = sandbox.path("all/0.dat").metadata().unwrap().modified().unwrap();
        let write_middle = |byte: u8| {
            let mut file = open("all/0.dat");
            file.seek(SeekFrom::Start(size / 2)).and_then(|_| file.write_all(&[byte])).unwrap();
        };
        write_middle(1);
        sandbox.expect(2, "undo all/j");
        write_middle(0);
        // As tar keeps it.
        let seconds = left.duration_since(SystemTime::UNIX_EPOCH).unwrap().as_secs();
        open("all/0.dat").set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)).unwrap();
        sandbox.expect(0, "undo all/j");
        assert_eq!(title("all/0.dat"), "Gearbox\n");
    }
}
