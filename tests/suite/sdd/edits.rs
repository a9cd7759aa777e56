use labfmt::File;
use labfmt::sdd::{Builder, FileKind, Mode, ScanBuilder};

use super::{file_of, holding, line, overwritten, scan};
use crate::support::{assert_refused, findings};

/// The derived changes, as `path=value`.
fn followers(file: impl Into<File>, path: &str, value: &str) -> Vec<String> {
    let mut file = file.into();
    let edit = file.set([(path, value)]).unwrap();
    assert_eq!(findings(File::parse(file.to_bytes().unwrap()).unwrap()), [""; 0], "{path}");
    edit.changes
        .iter()
        .filter(|change| change.derived)
        .map(|change| format!("{}={}", change.path, change.new))
        .collect()
}

#[test]
fn each_repeated_word_updates_its_own_entry() {
    let file = Builder::new().slots(8).scan_at(3, scan(1, 4)).hole(1).scan_at(2, scan(2, 4)).build().unwrap();
    for (keyword, value, follower) in [
        ("OBJECT", "Orion A", "source=Orion A"),
        ("scan", "77.02", "scan=77.02"),
        ("XSource", "1.5", "horizontal=1.5"),
        ("YSOURCE", "2.5", "vertical=2.5"),
        ("LST", "3.5", "lst=3.5"),
        ("UTDATE", "2001.0625", "date=2001.0625"),
        ("COORDCD", "AZEL", "coordinates=azel"),
        ("OBSMODE", "LINEFS", "mode.code=fs"),
        ("FREQRES", "-2", "resolution=-2.0"),
        ("receiver.restfreq", "1420.405752", "rest_frequency=1420.405752"),
    ] {
        assert_eq!(followers(file.clone(), &format!("Slot2.{keyword}"), value), [format!("index[1].{follower}")]);
    }
    assert_eq!(followers(file, "slot2.TRX", "80"), [""; 0]);
}

#[test]
fn continuum_and_individual_records_have_followers_of_their_own() {
    let file = holding(ScanBuilder::continuum(Mode::MAP).keyword("DELTAXR", 8).keyword("YSOURCE", 0).values(&[1.0]));
    assert_eq!(followers(file.clone(), "DELTAYR", "6"), ["index[0].resolution=10.0"]);
    assert_eq!(followers(file.clone(), "YSOURCE", "60"), ["index[0].vertical=60.0", "index[0].resolution=4.0"]);
    assert_eq!(followers(file.clone(), "SAMPRAT", "2"), ["index[0].rest_frequency=2.0"]);
    assert_eq!(followers(file, "RESTFREQ", "2"), [""; 0]);
    let records =
        Builder::new().kind(FileKind::RECORDS).slots(8).scan(line(1, 1).keyword("PHASEID", 2).build().unwrap());
    assert_eq!(followers(records.build().unwrap(), "RECORDID", "3"), ["index[0].record_phase=194"]);
}

#[test]
fn the_words_that_decide_a_form_can_be_set() {
    let mut file = File::from(holding(line(1, 4).keyword("TELESCOP", "NRAO 12M").keyword("SYNFREQ", 1907.5)));
    file.set([("TELESCOP", "NRAO 43M"), ("CL11TYPE", "PROTO12M"), ("NUMCYC", "4")]).unwrap();
    assert_eq!(file.get("L1").unwrap().value.to_string(), "1907.5");
    assert_eq!(File::parse(file.to_bytes().unwrap()).unwrap(), file);
}

#[test]
fn edits_that_are_ambiguous_or_would_break_the_file_are_refused() {
    let mut file = File::from(file_of(2));
    assert_refused(file.set([("OBJECT", "M17")]), "no field `OBJECT`");
    assert_refused(file.set([("slot2.OBJEKT", "M17")]), "did you mean `scans[1].basic");
    assert_refused(file.set([("slot3.OBJECT", "M17")]), "no field");
    for (path, value) in [
        ("slot1.HEADLEN", "1784"),
        ("slot1.DATALEN", "12"),
        ("slot1.NOINT", "5"),
        ("slot1.preamble.class_count", "12"),
        ("index[0].first_record", "4"),
        ("index[0].last_record", "7"),
        ("bootstrap.data_records", "9"),
        ("bootstrap.entries_used", "1"),
    ] {
        assert_refused(file.set([(path, value)]), "would break the file");
    }
    assert_eq!(file.set([("index[0].source", "M17")]).unwrap().warnings.len(), 1);
}

#[test]
fn half_of_a_record_and_phase_leaves_the_entry_alone() {
    let records = Builder::new().kind(FileKind::RECORDS).slots(8).scan(scan(1, 1)).build().unwrap();
    assert_eq!(followers(records, "RECORDID", "3"), [""; 0]);
}

fn shown<const N: usize>(file: &File, paths: [&str; N]) -> [String; N] {
    paths.map(|path| file.get(path).unwrap().value.to_string())
}

#[test]
fn a_shift_moves_every_scan_and_leaves_sidereal_time() {
    let at = |date: &str| line(1, 4).date(date.parse().unwrap()).keyword("LST", 5.5);
    let later = at("1994-01-01 06:00").keyword("CL11TYPE", "PROTOHHT").keyword("BURN_TIME", 757_404_000);
    let builder = Builder::new().scan(at("1994-01-01 00:30").build().unwrap()).hole(1).scan(later.build().unwrap());
    let mut file = File::from(builder.build().unwrap());
    let edit = file.shift_dates("-1h30m".parse().unwrap()).unwrap();
    assert_eq!(
        shown(&file, ["slot1.UTDATE", "slot1.UT", "slot1.LST", "slot2.UTDATE", "slot2.UT", "slot2.BURN_TIME"]),
        ["1993.1231", "23.0", "5.5", "1994.0101", "4.5", "757398600.0"]
    );
    assert!(edit.notes.concat().contains("observing.lst"), "{:?}", edit.notes);
    assert_eq!(file.check(), []);
}

#[test]
fn a_scrub_clears_names_and_junk_and_on_request_unknown_words() {
    let named = line(1, 4).keyword("OBSERVER", "Night shift").keyword("PROJID", "Q471").title("Q471 north");
    let file = Builder::new().slots(8).hole(1).scan(named.build().unwrap()).build().unwrap();
    let junk = ["scans[0]", "scans[1].padding", "scans[1].telescope"];
    let mut file = File::from(junk.iter().fold(file, |file, path| overwritten(&file, path, b"junk")));
    let holds_junk = |file: &File| file.to_bytes().unwrap().windows(4).filter(|bytes| bytes == b"junk").count();
    let steps = file.scrub(&Default::default()).unwrap();
    assert_eq!(shown(&file, ["OBSERVER", "PROJID", "index[0].source"]), ["", "", "xxxx north"]);
    assert!(holds_junk(&file) == 1 && steps.concat().contains("scans[1].telescope"), "{steps:?}");
    let mut options = labfmt::ScrubOptions::default();
    options.drop_opaque = true;
    file.scrub(&options).unwrap();
    assert_eq!((holds_junk(&file), file.check()), (0, vec![]));
}
