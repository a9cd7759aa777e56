//! Readers, editors and recorders that meet at one file.

use std::process::Stdio;
use std::time::Duration;
use std::{fs, io, thread};

use labfmt::operations::{self, Host, Mapper};
use labfmt::{Channel, File, Format, InPlace, Journal, Recorder};

use super::sandbox;
use crate::support::{Sandbox, assert_refused};

/// So many that a file of them is read only as it is needed.
const POINTS: usize = 300_000;

fn recording(sandbox: &Sandbox, name: &str, value: f32) -> Recorder {
    let channels = [Channel::of_values("a", 0.0, 4.0)];
    let mut recorder = Recorder::create(sandbox.path(name), Format::Xmx, 10.0, &channels, &Default::default()).unwrap();
    recorder.push(&vec![value; POINTS]).unwrap();
    recorder.flush().unwrap();
    recorder
}

fn values(file: &File) -> labfmt::Result<Vec<f32>> {
    file.collect_traces(&Default::default())?[0].values()
}

#[test]
fn an_editor_and_a_command_with_one_file_and_journal_both_finish() {
    for is_journal_first in [false, true] {
        let sandbox = sandbox();
        let before = sandbox.read("a.dat");
        let early = is_journal_first.then(|| Journal::open(sandbox.path("j")).unwrap());
        let mut file = InPlace::open(sandbox.path("a.dat")).unwrap();
        let mut command = sandbox.command(&["set", "a.dat", "common.serial=X1", "-i", "--journal", "j"]);
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        while !sandbox.path("j").exists() {
            thread::sleep(Duration::from_millis(5));
        }
        file.set([("common.title", "Pump")]).unwrap();
        let journal = early.unwrap_or_else(|| Journal::open(sandbox.path("j")).unwrap());
        file.commit(Some(&journal)).unwrap();
        assert!(child.wait().unwrap().success());
        assert!(sandbox.expect(0, "table a.dat --field common.title common.serial --csv").out.contains("Pump,X1"));
        sandbox.expect(0, "undo j");
        assert!(sandbox.read("a.dat") == before);
    }
}

#[test]
fn a_recording_can_be_read_but_not_replaced_and_an_edit_waits_for_it() {
    let sandbox = sandbox();
    let mut recorder = recording(&sandbox, "a.xmx", 1.0);
    let mut command = sandbox.command(&["repair", "a.xmx", "-o", "a.xmx", "--force"]);
    let mut repair = command.stderr(Stdio::null()).spawn().unwrap();
    assert!(sandbox.expect(2, "convert a.dat --to csv -o a.xmx --force").err.contains("being recorded"));
    assert_refused(InPlace::open(sandbox.path("a.xmx")), "still recording");
    let so_far = File::open(sandbox.path("a.xmx")).unwrap();

    recorder.push(&vec![1.0_f32; POINTS]).unwrap();
    assert!(repair.try_wait().unwrap().is_none());
    recorder.finish().unwrap();
    assert!(repair.wait().unwrap().success());
    assert!(values(&so_far).unwrap() == vec![1.0; POINTS]);
    assert!(values(&File::open(sandbox.path("a.xmx")).unwrap()).unwrap() == vec![1.0; 2 * POINTS]);
}

#[test]
fn an_open_file_fails_once_it_has_been_overwritten() {
    let sandbox = Sandbox::new();
    recording(&sandbox, "b.xmx", 2.0).finish().unwrap();
    // Windows does not show a write whose time has been set back.
    for keeps_time in [false, cfg!(unix)] {
        recording(&sandbox, "a.xmx", 1.0).finish().unwrap();
        let time = sandbox.path("a.xmx").metadata().unwrap().modified().unwrap();
        let file = File::open(sandbox.path("a.xmx")).unwrap();
        sandbox.write("a.xmx", sandbox.read("b.xmx"));
        if keeps_time {
            fs::File::options().write(true).open(sandbox.path("a.xmx")).unwrap().set_modified(time).unwrap();
        }
        assert_refused(values(&file), "changed since it was opened");
    }
}

#[test]
#[cfg(unix)]
fn an_open_file_keeps_its_values_when_it_is_moved_or_replaced() {
    let sandbox = Sandbox::new();
    recording(&sandbox, "a.xmx", 1.0).finish().unwrap();
    let file = File::open(sandbox.path("a.xmx")).unwrap();
    fs::rename(sandbox.path("a.xmx"), sandbox.path("b.xmx")).unwrap();
    assert!(values(&file).unwrap() == vec![1.0; POINTS]);
    recording(&sandbox, "b.xmx", 2.0).finish().unwrap();
    assert!(values(&file).unwrap() == vec![1.0; POINTS]);
}

#[test]
fn what_an_editor_has_read_outlives_its_own_edit() {
    let sandbox = Sandbox::new();
    recording(&sandbox, "a.xmx", 1.0).finish().unwrap();
    let old = sandbox.read("a.xmx");
    let mut file = InPlace::open(sandbox.path("a.xmx")).unwrap();
    let before = File::clone(&file);
    file.set([("common.date", "2024-03-09")]).unwrap();
    let after = File::clone(&file);
    file.commit(None).unwrap();
    assert!(before.to_bytes().unwrap() == old && after.to_bytes().unwrap() == sandbox.read("a.xmx"));
    assert!(sandbox.read("a.xmx") != old);
}

#[test]
#[cfg(unix)]
fn an_editor_leaves_a_file_alone_that_was_changed_behind_its_lock() {
    let sandbox = sandbox();
    sandbox.expect(0, "set a.dat header.year=1999 -o b.dat");
    let other = sandbox.read("b.dat");
    let overwrite = || {
        // The clock that stamps files must move on.
        thread::sleep(Duration::from_millis(20));
        sandbox.write("a.dat", &other);
    };
    let rename_over = || fs::rename(sandbox.path("b.dat"), sandbox.path("a.dat")).unwrap();
    for change in [&overwrite as &dyn Fn(), &rename_over] {
        let mut file = InPlace::open(sandbox.path("a.dat")).unwrap();
        file.set([("common.title", "Pump")]).unwrap();
        change();
        assert_refused(file.commit(None), "since it was opened");
        assert!(sandbox.read("a.dat") == other);
    }
}

#[test]
fn a_file_that_cannot_be_mapped_is_read_plainly() {
    struct Unmappable;

    impl Host for Unmappable {
        fn mapper(&self) -> Option<Mapper> {
            Some(|_, _| Err(io::ErrorKind::Unsupported.into()))
        }
    }

    let sandbox = sandbox();
    fs::File::options().write(true).open(sandbox.path("a.dat")).unwrap().set_len(33 << 20).unwrap();
    let file = operations::open(sandbox.path("a.dat"), &Default::default(), &Unmappable).unwrap().value;
    assert_eq!(file.get("common.title").unwrap().value.to_string(), "Gearbox");
}

#[test]
#[cfg(target_os = "linux")]
fn a_wrong_or_large_input_needs_little_memory() {
    let sandbox = sandbox();
    sandbox.write("row.csv", "123,".repeat(3_000_000));
    sandbox.write("long.csv", "t,a\n".to_owned() + &"0.001,361.12\n".repeat(3_000_000));
    sandbox.write("list.csv", "file,bytes on disk\n".to_owned() + &"run.dat,3612\n".repeat(3_000_000));
    recording(&sandbox, "large.xmx", 1.0).finish().unwrap();
    fs::File::options().write(true).open(sandbox.path("large.xmx")).unwrap().set_len(600 << 20).unwrap();
    for (code, line, words) in [
        (2, "convert row.csv -o a.npy", "samples go down a column"),
        (2, "set --from long.csv -n", "there is no column `file`"),
        (2, "set --from large.xmx -n", "there is no column `file`"),
        (2, "set --from list.csv -n", "no field `bytes on disk`"),
        (0, "set a.dat --copy-from large.xmx --field common.title -n", ""),
    ] {
        let output = super::limited(&sandbox, "--data=268435456", line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(code) && message.contains(words), "{line}: {message}");
    }
}
