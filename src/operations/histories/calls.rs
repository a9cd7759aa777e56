//! What the model cannot see: the order of syncs, and file systems that refuse a call every time.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::world::{new_fields, sample};
use crate::error::Result;
use crate::file::{Channel, Format, InPlace, Journal, Recorder};
use crate::storage::faults::{Fault, inject};
use crate::storage::save_with;

fn folder_with_file() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dat");
    fs::write(&path, sample("old")).unwrap();
    (folder, path)
}

fn edit(path: &Path, journal: Option<&Journal>) -> Result<()> {
    let mut file = InPlace::open(path)?;
    file.set(new_fields(u64::MAX))?;
    file.commit(journal)
}

fn save(path: &Path) -> Result<()> {
    save_with(path, |sink| Ok(sink.write_all(b"new")?))
}

/// The calls of `work` that decide what a power cut leaves.
#[cfg(unix)]
fn lasting_calls(work: impl FnOnce() -> Result<()>) -> String {
    let (outcome, mut calls) = inject(Fault::None, work);
    outcome.unwrap();
    calls.retain(|call| ["write", "sync", "rename", "remove"].contains(call));
    calls.join(" ")
}

#[test]
#[cfg(unix)]
fn each_step_is_synced_before_the_next_relies_on_it() {
    let (folder, path) = folder_with_file();
    let journal = Journal::open(folder.path().join("j")).unwrap();
    let steps = [
        "write sync",       // the journal
        "write sync sync",  // the rollback file, and its folder
        "write write sync", // the file
        "remove sync",      // the rollback file, and its folder
        "write",            // the journal's confirmation
    ];
    assert_eq!(lasting_calls(|| edit(&path, Some(&journal))), steps.join(" "));
    assert_eq!(lasting_calls(|| save(&path)), "write sync rename sync");
}

#[test]
fn a_file_system_without_modes_owners_or_attributes_works() {
    for call in ["chmod", "chown", "xattr"] {
        for kind in [ErrorKind::PermissionDenied, ErrorKind::Unsupported] {
            let (_folder, path) = folder_with_file();
            inject(Fault::Always(call, kind), || edit(&path, None).and_then(|()| save(&path))).0.unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"new");
        }
    }
}

#[test]
fn a_write_that_fails_only_at_closing_is_an_error() {
    let (folder, path) = folder_with_file();
    let fault = Fault::Always("close", ErrorKind::QuotaExceeded);
    assert!(inject(fault, || save(&path)).0.is_err());
    assert!(inject(fault, || save(&folder.path().join("new.dat"))).0.is_err());
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()), (sample("old"), 1));

    let channels = [Channel::of_values("a", 0.0, 1.0)];
    let mut recorder = Recorder::create(&path, Format::Xmx, 1.0, &channels, &Default::default()).unwrap();
    recorder.push(&[0.5]).unwrap();
    assert!(inject(fault, || recorder.finish()).0.is_err());
}

#[test]
fn a_file_that_this_user_may_not_write_is_not_replaced() {
    let (_folder, path) = folder_with_file();
    let probe = if cfg!(unix) { "access" } else { "open" };
    assert!(inject(Fault::Always(probe, ErrorKind::PermissionDenied), || save(&path)).0.is_err());
    assert_eq!(fs::read(&path).unwrap(), sample("old"));
}
