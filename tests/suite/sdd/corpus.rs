use labfmt::sdd::{File, Layout};
use labfmt::{ByteOrder, FindingCode, Spool};

use crate::support::{assert_refused, corpus};

fn read(name: &str) -> File {
    File::read(corpus(&format!("sdd/{name}.sdd"))).unwrap()
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("sdd/");
    assert_refused(labfmt::File::read(corpus("sdd/not_sdd.pdfl")), "PDFL");
    for case in crate::corpus::cases("sdd/made/") {
        assert_eq!(File::read(corpus(case["file"].as_str().unwrap())).unwrap().check(), [], "{}", case["file"]);
    }
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn the_real_file_gives_its_scan_and_reports_the_missing_ones() {
    let file = read("nrao12m_truncated");
    let findings: Vec<_> = file.check().into_iter().map(|finding| (finding.code, finding.count)).collect();
    assert_eq!(findings, [(FindingCode::Truncated, 1), (FindingCode::Truncated, 2547)]);
    assert_eq!((file.traces().count(), file.find("3.03".parse().unwrap())), (1, Some(3)));
    let scan = file.scan(1).unwrap();
    let words = ["object", "SIDEBAND", "PBEAM", "PHASTB02", "REFPT", "VELDEF"].map(|name| scan.keyword(name).unwrap());
    assert_eq!(
        words.map(|word| format!("{:.7}", word.to_string())),
        ["ORIONA", "2.0", "120.000", "0", "64.5", "RADILSR"]
    );
    assert_eq!((scan.basic.savenum, scan.reduction.spare.len()), (None, 32));
    assert_eq!(scan.date().unwrap().to_string(), "1993-12-22 06:02:39.012");

    let before = file.to_bytes().unwrap();
    let after = file.reindexed(&Spool::default()).unwrap();
    assert_eq!((&after.to_bytes().unwrap()[512..576], after.check()), (&before[512..576], vec![]));
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn reformatting_and_reindexing_give_the_bytes_of_the_unipops_utilities() {
    for (new, old) in [("new", "old"), ("rec", "oldrec")] {
        let forms = [
            (format!("be_{new}"), Layout::New, ByteOrder::Big),
            (format!("le_{new}"), Layout::New, ByteOrder::Little),
            (format!("be_{old}"), Layout::Old, ByteOrder::Big),
            (format!("le_{old}"), Layout::Old, ByteOrder::Little),
        ];
        for (from, ..) in &forms {
            let file = read(&format!("made/{from}"));
            assert!(file.reindexed(&Spool::default()).unwrap() == file, "{from}");
            for (to, layout, order) in &forms {
                let bytes = file.reformatted(*layout, *order, &Spool::default()).unwrap().to_bytes().unwrap();
                assert!(bytes == std::fs::read(corpus(&format!("sdd/made/{to}.sdd"))).unwrap(), "{from} to {to}");
            }
        }
    }
}
