//! `scrub`, judged by its output.

use labfmt::sdf::{Builder, Dataset};
use labfmt::{File, sdd};

use super::sandbox;
use crate::support::Sandbox;

const SERIAL: &str = "MY4250677";

fn has_serial(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(bytes).contains(&SERIAL[..6])
}

fn with_serial() -> Sandbox {
    let sandbox = sandbox();
    sandbox.expect(0, &format!("set a.dat common.serial={SERIAL} -i"));
    sandbox
}

/// `a.sdd`, of two scans that have these keywords.
fn with_scans(keywords: &[(&str, &str)]) -> Sandbox {
    let mut scan = sdd::ScanBuilder::line(sdd::Mode::PS).title("W51").values(&[0.5, 2.0]).build().unwrap();
    for (name, value) in [("TELESCOP", "NRAO 12M"), ("UTDATE", "1993.1222")].iter().chain(keywords) {
        scan.set_keyword(name, value).unwrap();
    }
    let sandbox = Sandbox::new();
    sdd::Builder::new().build().unwrap().save(sandbox.path("a.sdd")).unwrap();
    let mut editor = sdd::Editor::open(sandbox.path("a.sdd")).unwrap();
    editor.append(&scan).unwrap();
    editor.append(&scan).unwrap();
    editor.finish().unwrap();
    sandbox
}

#[test]
fn no_cut_or_miscounted_file_keeps_its_serial_number_with_exit_code_0() {
    let sandbox = with_serial();
    let whole = sandbox.read("a.dat");
    let file = File::parse(whole.clone()).unwrap();
    let serial_end = file.get("common.serial").unwrap().offset as usize + SERIAL.len();
    let mut miscounted = whole.clone();
    miscounted[file.get("header.channel_count").unwrap().offset as usize + 1] = 0;
    let mut flagged = 0;
    for bytes in [&whole[..serial_end - 2], &whole[..serial_end + 9], &whole[..whole.len() - 3], &miscounted] {
        sandbox.write("b.dat", bytes);
        let run = sandbox.run(&["scrub", "b.dat", "--drop-opaque", "-i"]);
        assert!(run.code != 0 || !has_serial(&sandbox.read("b.dat")), "{run:?}");
        flagged += usize::from(run.code == 1 && run.err.contains("could not be parsed"));
    }
    assert!(flagged >= 3);
}

#[test]
fn a_copy_among_the_samples_is_found_and_named() {
    let samples = [*b"MY42", *b"5067", *b"7abc"].map(f32::from_be_bytes);
    let built = Builder::new().dataset(Dataset::power_spectrum().axis(0.0, 8.0).vector(&samples)).build().unwrap();
    let sandbox = Sandbox::new();
    built.save(sandbox.path("a.dat")).unwrap();
    sandbox.expect(0, &format!("set a.dat common.serial={SERIAL} -i"));
    let run = sandbox.expect(1, "scrub a.dat -o b.dat --json");
    let note = &super::json(&run.out)["notes"][0];
    assert!(
        note["code"] == "secret-remains" && note["message"].as_str().unwrap().contains("y.values at byte"),
        "{note}"
    );
}

#[test]
fn a_serial_number_in_the_name_of_the_result_is_reported() {
    let sandbox = with_serial();
    sandbox.write(&format!("all/{SERIAL}_run7.dat"), sandbox.read("a.dat"));
    assert!(sandbox.expect(1, "scrub all -o shared").err.contains("rename it"));
    sandbox.expect(0, &format!("scrub all/{SERIAL}_run7.dat -o run7.dat"));
}

#[test]
fn every_name_of_a_file_is_scrubbed_even_if_it_is_written_anew() {
    let sandbox = with_serial();
    let builder = Builder::new().dataset(Dataset::power_spectrum().axis(0.0, 8.0).vector(&[1.0, 2.0]));
    let mut file = File::from(builder.unique(40, SERIAL.as_bytes().to_vec()).build().unwrap());
    file.set([("common.serial", SERIAL)]).unwrap();
    for is_all_given in [true, false] {
        let folder = format!("{is_all_given}");
        sandbox.write(&format!("{folder}/a.dat"), file.to_bytes().unwrap());
        let [first, second] = ["a.dat", "b.dat"].map(|name| format!("{folder}/{name}"));
        std::fs::hard_link(sandbox.path(&first), sandbox.path(&second)).unwrap();
        if is_all_given {
            sandbox.expect(0, &format!("scrub {folder} --drop-opaque -i"));
            assert!(!has_serial(&sandbox.read(&first)) && sandbox.read(&second) == sandbox.read(&first));
        } else if cfg!(unix) {
            assert!(sandbox.expect(1, &format!("scrub {first} --drop-opaque -i")).err.contains("other hard links"));
        }
    }
}

#[test]
fn a_keyword_that_shares_a_word_with_a_name_is_kept() {
    let sandbox = with_scans(&[("OBSERVER", "NRAO staff"), ("PROJID", "line-12"), ("OBJECT", "W51 staff")]);
    let keywords =
        |name: &str| sandbox.expect(0, &format!("table {name} --scans --field TELESCOP OBSMODE OBJECT --csv")).out;
    let before = keywords("a.sdd");
    let message = sandbox.expect(0, "scrub a.sdd -i").err;
    assert!(message.contains("share a word with a name") && message.contains("basic.telescop"), "{message}");
    assert_eq!(keywords("a.sdd"), before.replace("staff", "xxxxx"));
    sandbox.expect(0, "check --strict a.sdd");
}

#[test]
fn a_keyword_that_has_a_whole_name_is_kept_and_reported() {
    let sandbox = with_scans(&[("OBSERVER", "NRAO"), ("PROJID", "LINE")]);
    let message = sandbox.expect(1, "scrub a.sdd -i").err;
    assert!(message.contains("still in scans[0].basic.telescop") && !message.contains("obsmode"), "{message}");
    assert_eq!(sandbox.expect(0, "get a.sdd slot1.TELESCOP").out, "NRAO 12M\n");
}

#[test]
fn the_date_in_the_entry_of_a_lost_scan_is_named() {
    let sandbox = with_scans(&[]);
    let bytes = sandbox.read("a.sdd");
    let second = File::parse(bytes.clone()).unwrap().get("slot2.basic.headlen").unwrap().offset as usize;
    sandbox.write("a.sdd", &bytes[..second]);
    assert!(sandbox.expect(1, "scrub a.sdd --dates -i").err.contains("index[1].date"));
}
