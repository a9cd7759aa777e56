//! Counts that do not fit the Y record.

use labfmt::Severity;
use labfmt::sdf::{Builder, Dataset, File, Revision, ScanOrder};

use crate::support::{findings, numbers};

fn sound(revision: Revision, order: ScanOrder) -> File {
    let values = |first: u8, len: u8| (first..first + len).map(f64::from).collect::<Vec<_>>();
    Builder::new()
        .revision(revision)
        .scan_order(order)
        .dataset(Dataset::power_spectrum().scans(3).vector(&values(0, 12)).vector(&values(20, 12)))
        .dataset(Dataset::time().scans(3).vector(&values(40, 15)))
        .build()
        .unwrap()
}

#[test]
fn one_wrong_count_is_an_error_and_is_put_right_from_the_other_fields() {
    for (revision, order) in [(Revision::Two, ScanOrder::DEPTH), (Revision::Three, ScanOrder::SCAN)] {
        let sound = sound(revision, order);
        let whole = labfmt::File::from(sound.clone());
        for path in ["scan.scans", "data[0].points", "data[0].rows", "data[0].columns", "data[1].rows"] {
            let field = whole.get(path).unwrap();
            let end = (field.offset + field.size) as usize;
            let right = field.value.to_string().parse::<i16>().unwrap();
            for wrong in [right - 1, right + 1, 2 * right, 0, i16::MAX] {
                let mut bytes = sound.to_bytes().unwrap();
                bytes[end - 2..end].copy_from_slice(&wrong.to_be_bytes());
                let mut file = File::parse(bytes).unwrap();
                // In scan order, further scans that are not valid are allowed to be absent.
                if (path, order) == ("scan.scans", ScanOrder::SCAN) && wrong > right {
                    assert!(file.traces().map(|it| numbers(&it)).eq(sound.traces().map(|it| numbers(&it))));
                    continue;
                }
                assert!(file.check().iter().any(|it| it.severity == Severity::Error), "{path} = {wrong}");
                file.repair().unwrap_or_else(|error| panic!("{path} = {wrong}: {error}"));
                assert_eq!(file, sound, "{path} = {wrong}");
            }
        }
    }
}

#[test]
fn two_readings_are_refused_with_a_command_for_each_that_works() {
    let time = || Dataset::time().vector(&[1.0, 2.0, 3.0]);
    let mut file = Builder::new().revision(Revision::Two).dataset(time()).dataset(time()).build().unwrap();
    file.data[0].points_old = 4;
    file.data[0].last_valid_index_old = 3;
    let refusal = file.clone().repair().unwrap_err().to_string();
    let lengths = |command: &str| {
        let mut edited = labfmt::File::from(file.clone());
        edited.set(command.split(' ').filter_map(|word| word.split_once('='))).unwrap();
        assert_eq!(edited.check(), []);
        edited.traces().map(|trace| trace.len()).collect::<Vec<_>>()
    };
    assert_eq!(refusal.lines().skip(1).map(lengths).collect::<Vec<_>>(), [[3, 3], [4, 2]]);
}

#[test]
fn a_scan_record_of_no_scans_gives_the_one_that_is_stored() {
    for (last, has_value) in [(-1, false), (0, false), (0, true)] {
        let mut file = Builder::new().dataset(Dataset::power_spectrum().scans(1).vector(&[1.0, 2.0])).build().unwrap();
        let scan = file.scan.as_mut().unwrap();
        scan.scans = 0;
        scan.last_valid_index = last;
        scan.values = scan.values.slice(..4 * usize::from(has_value));
        file.update_layout().unwrap();
        assert_eq!(numbers(&file.trace("d0.v0").unwrap()), [1.0, 2.0]);
        assert_eq!(findings(file.clone()), ["warning[bad-count] scan.scans"]);
        file.repair().unwrap();
        assert_eq!((numbers(&file.trace("d0.v0").unwrap()), file.check()), (vec![1.0, 2.0], vec![]));
    }
}

#[test]
fn records_that_values_depend_on_and_the_header_leaves_out_are_errors() {
    let sound = sound(Revision::Three, ScanOrder::SCAN);
    // The low bytes of the counts of data headers, vector headers and scan structures.
    for (offset, count) in [(27, 1), (29, 0), (35, 0)] {
        let mut bytes = sound.to_bytes().unwrap();
        bytes[offset] = count;
        let mut file = File::parse(bytes).unwrap();
        assert!(file.check().iter().any(|it| it.severity == Severity::Error), "byte {offset}");
        file.repair().unwrap();
        assert_eq!(file, sound, "byte {offset}");
    }
}

#[test]
fn a_cut_anywhere_in_y_is_an_error_and_repair_moves_no_sample() {
    for order in [ScanOrder::DEPTH, ScanOrder::SCAN] {
        let sound = sound(Revision::Three, order);
        let bytes = sound.to_bytes().unwrap();
        for cut in 1..sound.y.as_ref().unwrap().values.len() - 4 {
            let mut file = File::parse(bytes[..bytes.len() - cut].to_vec()).unwrap();
            assert_eq!(findings(file.clone()), ["error[truncated] y.values"]);
            file.repair().unwrap();
            assert_ne!(file.traces().count(), 0);
            for trace in file.traces() {
                let whole = sound.trace(&trace.id).unwrap();
                assert!(numbers(&whole).starts_with(&numbers(&trace)), "{order}, {cut} bytes, {}", trace.id);
                assert!(trace.scans() == 1 || trace.points() == whole.points(), "{order}, {cut} bytes, {}", trace.id);
            }
        }
    }
}
