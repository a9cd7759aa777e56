use labfmt::sdd::{self, Builder, Mode, ScanBuilder};
use serde_json::Value;

use super::{contents, file_of, line};
use crate::support::{Sandbox, snapshot};

/// Four scans, the last of which is cut off.
fn night() -> Sandbox {
    let scans = [
        line(3, 4)
            .title("ORIONA")
            .rest_frequency(97.980_968e9)
            .keyword("LST", 4.657)
            .date("1993-12-22".parse().unwrap()),
        line(3, 4).title("ORIONA").number("3.03".parse().unwrap()).keyword("OBSMODE", "LINEFS"),
        ScanBuilder::continuum(Mode::FIVE).number("4.01".parse().unwrap()).title("Mars\x1b").values(&[1.0]),
        line(12, 4),
    ];
    let file = scans.into_iter().fold(Builder::new().slots(8), |file, scan| file.scan(scan.build().unwrap()));
    let sandbox = Sandbox::new();
    sandbox.write("night", &file.build().unwrap().to_bytes().unwrap()[..1024 + 3 * 2048]);
    sandbox
}

#[test]
fn list_prints_a_table_or_json() {
    let sandbox = night();
    let [table, json] =
        ["", "--scans 3.01 --json"].map(|more| sandbox.expect(0, &format!("sdd list night {more}")).out);
    snapshot("sdd_list", &(table + &json));
}

#[test]
fn list_filters_by_source_scan_and_mode() {
    let sandbox = night();
    for (filter, slots) in [
        ("--source rion", &[1, 2][..]),
        ("--scans 3", &[1, 2]),
        ("--scans 3.02-4", &[2, 3]),
        ("--scans 4-", &[3, 4]),
        ("--scans -3", &[1, 2]),
        ("--mode cont", &[3]),
        ("--mode five", &[3]),
        ("--mode LINEPS --source w", &[4]),
        ("--mode otf", &[]),
    ] {
        let rows: Vec<Value> =
            serde_json::from_str(&sandbox.expect(0, &format!("sdd list night --json {filter}")).out).unwrap();
        assert_eq!(rows.iter().map(|row| row["slot"].as_i64().unwrap()).collect::<Vec<_>>(), slots, "{filter}");
    }
    assert!(sandbox.expect(2, "sdd list night --mode fiev").err.contains("did you mean `five`"));
    assert!(sandbox.expect(2, "sdd list night --scans 9-3").err.contains("ends before it starts"));
}

#[test]
fn the_utilities_chain_into_a_sound_file() {
    let sandbox = night();
    sandbox.write("more", file_of(1).to_bytes().unwrap());
    assert!(sandbox.expect(2, "sdd merge more night -o all").err.contains("file 2 is night"));
    let dropped = "night: dropped the index entries that lead to no whole scan, 1 in all: slots 4";
    assert_eq!(sandbox.expect(0, "sdd reindex night -o whole").err, format!("{dropped}\nwhole: 3 scans in 8 slots\n"));
    sandbox.expect(0, "sdd expand whole --slots 30 -o roomy");
    sandbox.expect(0, "sdd reformat roomy --layout old -o old");
    sandbox.expect(0, "sdd reformat old --byte-order little -o little");
    sandbox.expect(2, "sdd merge little more -o old");
    sandbox.expect(0, "sdd merge little more -o all");
    assert!(
        sandbox.expect(0, "set all slot4.object=M17 --in-place").err.contains("index[3].source: W1 -> M17 (updated")
    );
    sandbox.expect(0, "check all --strict");
    let file = sdd::File::read(sandbox.path("all")).unwrap();
    assert_eq!((file.index.slots(), contents(&file).join(" ")), (32, "slot1=3 slot2=3 slot3=1 slot4=1".to_owned()));
    assert_eq!(labfmt::File::from(file).variant(), "old-little");
}
