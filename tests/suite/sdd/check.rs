use labfmt::sdd::{self, Builder, Mode, ScanBuilder};

use super::{contents, extents, file_of, holding, line, overwritten, scan};
use crate::support::{assert_refused, findings};

fn repaired(mut file: sdd::File) -> sdd::File {
    assert_ne!(file.repair().unwrap(), [""; 0]);
    file
}

fn cut(file: &sdd::File, len: usize) -> sdd::File {
    sdd::File::parse(file.to_bytes().unwrap()[..len].to_vec()).unwrap()
}

#[test]
fn faults_in_the_index_are_named_and_repaired_to_the_sound_bytes() {
    let file = file_of(3);
    let long = |number: i32| number.to_be_bytes().to_vec();
    let unlisted = "warning[bad-count] scans[1]";
    for (path, bytes, expected) in [
        ("index[1].first_record", long(2), &["error[bad-offset] index[1].first_record", unlisted][..]),
        ("index[1].first_record", long(99), &["error[bad-offset] index[1].first_record", unlisted]),
        ("index[1].first_record", long(8), &["error[bad-offset] index[1].first_record", unlisted]),
        ("index[1].first_record", long(0), &[unlisted]),
        ("index[0].last_record", long(5), &["error[bad-size] index[0].last_record"]),
        (
            "index[0].last_record",
            long(7),
            &["warning[bad-size] index[0].last_record", "error[overlap] index[1].first_record"],
        ),
        ("index[2].source", b"X".to_vec(), &["warning[stale-derived] index[2].source"]),
        ("index[2].horizontal", long(0), &["warning[stale-derived] index[2].horizontal"]),
        ("index[2].vertical", long(0), &["warning[stale-derived] index[2].vertical"]),
        ("index[2].scan", 3.02_f32.to_be_bytes().to_vec(), &["warning[stale-derived] index[2].scan"]),
        ("index[2].resolution", long(0), &["warning[stale-derived] index[2].resolution"]),
        ("index[2].rest_frequency", vec![0x40], &["warning[stale-derived] index[2].rest_frequency"]),
        ("index[2].lst", vec![0x40], &["warning[stale-derived] index[2].lst"]),
        ("index[2].date", 2000.0102_f32.to_be_bytes().to_vec(), &["warning[stale-derived] index[2].date"]),
        ("index[2].mode.kind", vec![2, 0], &["warning[stale-derived] index[2].mode"]),
        ("index[2].coordinates", vec![0, 0], &["warning[stale-derived] index[2].coordinates"]),
        ("bootstrap.entries_used", long(2), &["warning[bad-count] bootstrap.entries_used"]),
        ("bootstrap.data_records", long(0), &["warning[bad-count] bootstrap.data_records"]),
        ("bootstrap.data_records", long(-1), &["error[bad-count] bootstrap.data_records"]),
        ("bootstrap.data_records", long(i32::MAX), &["error[truncated] bootstrap.data_records"]),
        ("bootstrap.kind", long(9), &["warning[unknown-code] bootstrap.kind"]),
        ("bootstrap.padding", long(9), &["warning[junk-padding] bootstrap.padding"]),
        ("slot2.NOINT", 5_f64.to_be_bytes().to_vec(), &["error[bad-count] scans[1].receiver.noint"]),
    ] {
        let damaged = overwritten(&file, path, &bytes);
        assert_eq!(findings(damaged.clone()), expected, "{path} {bytes:?}");
        assert!(repaired(damaged) == file, "{path} {bytes:?}");
    }
}

#[test]
fn of_two_entries_for_one_scan_the_one_that_describes_it_stays() {
    let file = file_of(3);
    for (entry, record) in [(0, 11), (2, 3)] {
        let damaged = overwritten(&file, &format!("index[{entry}].first_record"), i32::to_be_bytes(record));
        assert!(findings(damaged.clone()).iter().any(|finding| finding.starts_with("error[overlap]")));
        assert_eq!(damaged.traces().count(), 2);
        assert!(repaired(damaged) == file);
    }
}

#[test]
fn what_other_writers_put_in_the_index_passes() {
    let with = |keyword, value, path, bytes: &[u8]| {
        findings(overwritten(&holding(line(1, 4).keyword(keyword, value)), path, bytes))
    };
    assert_eq!(with("OBSMODE", "LINEDRFT", "index[0].mode.kind", &[2, 13]), [""; 0]);
    assert_eq!(with("OBSMODE", "LINES_ON", "index[0].mode.kind", &[2, 0]), [""; 0]);
    assert_eq!(with("COORDCD", "", "index[0].coordinates", &[0, 0]), [""; 0]);
    assert_eq!(with("LST", "inf", "index[0].lst", &[0; 4]), [""; 0]);
    assert_eq!(with("LST", "1", "index[0].record_phase", &[7; 2]), [""; 0]);
}

#[test]
fn a_wrong_length_costs_only_its_own_scan() {
    for len in [4096.0_f64, 1e12] {
        let damaged = overwritten(&file_of(3), "slot1.DATALEN", len.to_be_bytes());
        assert_eq!(contents(&damaged), ["slot1=1", "slot2=2", "slot3=3"]);
        assert!(findings(damaged.clone()).contains(&"error[truncated] scans[0].data".to_owned()));
        assert_eq!(contents(&repaired(damaged)), ["slot2=2", "slot3=3"]);
    }
}

#[test]
fn repair_keeps_the_whole_scans_of_a_cut_file() {
    let file = file_of(2);
    for (len, kept) in [(512, 0), (700, 0), (1024, 0), (1100, 0), (3072, 1), (3100, 1), (4863, 1), (4864, 2), (5119, 2)]
    {
        let sound = repaired(cut(&file, len));
        assert_eq!((extents(&sound), sound.check()), (extents(&file_of(kept)), vec![]), "{len}");
        assert_eq!(sound.to_bytes().unwrap()[512..], file_of(kept).to_bytes().unwrap()[512..], "{len}");
    }
    assert_refused(cut(&file, 511).repair(), "cut off in bootstrap");
}

#[test]
fn thousands_of_missing_scans_are_one_finding_and_one_step() {
    let file = (1..=2000).fold(Builder::new(), |builder, _| builder.scan(scan(1, 1))).build().unwrap();
    let mut file = cut(&file, 251 * 512 + 2048);
    assert_eq!(file.check().iter().map(|finding| finding.count).collect::<Vec<_>>(), [1, 1999]);
    assert_eq!(
        file.repair().unwrap()[0],
        "emptied a slot whose scan is missing or unreadable (slot 2, the first of 1999)"
    );
}

#[test]
fn a_bootstrap_alone_is_an_empty_file_and_its_counts_are_not_trusted() {
    let empty = cut(&file_of(0), 512);
    assert_eq!(findings(empty.clone()), ["warning[truncated] bootstrap.index_records"]);
    assert!(repaired(empty.clone()) == file_of(0));
    assert_eq!(repaired(overwritten(&empty, "bootstrap.index_records", i32::MAX.to_be_bytes())).index.slots(), 16_384);
}

#[test]
fn an_entry_may_be_rounded_differently_but_not_have_another_sign() {
    let with = |horizontal: f32| findings(overwritten(&file_of(1), "index[0].horizontal", horizontal.to_be_bytes()));
    assert_eq!(with(49.5_f32.next_up()), [""; 0]);
    for stale in [49.501, -49.5] {
        assert_eq!(with(stale), ["warning[stale-derived] index[0].horizontal"]);
    }
}

#[test]
fn thousands_of_entries_for_one_scan_give_one_trace_and_one_finding() {
    let file = Builder::new().slots(16_000).scan(scan(1, 16_384)).build().unwrap();
    let mut bytes = file.to_bytes().unwrap();
    let entry = bytes[512..576].to_vec();
    bytes[512..][..16_000 * 64].copy_from_slice(&entry.repeat(16_000));
    let crowded = overwritten(&sdd::File::parse(bytes).unwrap(), "bootstrap.entries_used", 16_000_i32.to_be_bytes());
    let found: Vec<_> = crowded.check().iter().map(|finding| (finding.code.to_string(), finding.count)).collect();
    assert_eq!(found, [("overlap".to_owned(), 15_999)]);
    assert_eq!(contents(&crowded), ["slot1=1"]);
    assert!(repaired(crowded) == file);
}

#[test]
fn a_scan_without_savenum_goes_back_to_the_slot_that_describes_it() {
    let short = |number: u32| {
        let mut bytes = holding(line(number, 4)).to_bytes().unwrap();
        // SAVENUM is word 19 of the scan.
        bytes[1024 + 18 * 8..][..8].fill(0);
        sdd::File::parse(bytes).unwrap()
    };
    let merged = sdd::File::merged(&[short(1), short(2), short(3)], &Default::default()).unwrap();
    let file = overwritten(&merged, "index[0].first_record", [0; 64]);
    let file = overwritten(&file, "scans[0].preamble.class_count", [0; 2048]);
    for record in [0, 1, 12, 99] {
        let damaged = overwritten(&file, "index[2].first_record", i32::to_be_bytes(record));
        assert!(repaired(damaged) == file, "{record}");
    }
}

#[test]
fn a_wrong_noint_is_corrected_from_the_other_words_or_refused() {
    let polariser = || ScanBuilder::line(Mode::PSPZ).spectra(2).values(&[1.0; 12]);
    let row = ScanBuilder::line(Mode::OTF).otf_row(&[[0.0; 5]; 2]).values(&[1.0; 12]);
    for scan in [line(1, 6), polariser().axis(1e9, 1e3), row] {
        let file = holding(scan);
        for points in [5.0_f64, 99.0] {
            let damaged = overwritten(&file, "NOINT", points.to_be_bytes());
            assert_eq!(findings(damaged.clone()), ["error[bad-count] scans[0].receiver.noint"]);
            assert!(repaired(damaged) == file);
        }
    }
    let mut unknown = overwritten(&holding(polariser()), "NOINT", 99_f64.to_be_bytes());
    assert_refused(unknown.repair(), "If there are 2, set scans[0].receiver.noint=6 and repair that");
    let mut file = labfmt::File::from(unknown);
    file.set([("scans[0].receiver.noint", "6")]).unwrap();
    assert_eq!(file, holding(polariser()).into());
}

#[test]
fn an_impossible_date_or_time_is_a_warning() {
    let with = |word: &str, value: f64| findings(overwritten(&file_of(1), word, value.to_be_bytes()));
    assert_eq!(with("UT", 25.0), ["warning[bad-value] scans[0].observing.ut"]);
    assert_eq!(with("UTDATE", 1993.0230)[1], "warning[bad-value] scans[0].observing.utdate");
    assert_eq!(with("UT", f64::INFINITY), [""; 0]);
}

#[test]
fn a_reindex_names_the_entries_that_it_drops() {
    assert_eq!(file_of(3).slots_dropped_by_reindex(), [0; 0]);
    assert_eq!(cut(&file_of(3), 4860).slots_dropped_by_reindex(), [2, 3]);
    assert_eq!(overwritten(&file_of(3), "index[2].first_record", 3_i32.to_be_bytes()).slots_dropped_by_reindex(), [3]);
}
