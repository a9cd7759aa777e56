use labfmt::sdd::{self, Builder, Coordinates, DataKind, FileKind, Layout, Mode, ScanBuilder};
use labfmt::{ByteOrder, Value};

use super::{extents, holding, line, scan};
use crate::support::{assert_refused, dump, snapshot};

#[test]
fn the_bootstrap_and_the_index_are_derived() {
    let first = line(41, 69).rest_frequency(115.25e9).date("1993-12-22 06:45".parse().unwrap()).keyword("lst", 4.5);
    let builder = Builder::new().slots(9).scan_at(5, first.build().unwrap()).hole(2).scan_at(2, scan(7, 68));
    let file = builder.scan(scan(8, 1)).build().unwrap();
    assert_eq!(extents(&file), [(2, 11, 14), (5, 4, 8), (6, 15, 18)]);
    let words: Vec<u8> = [3, 15, 512, 64, 6, 3, 0, 1].into_iter().flat_map(i32::to_be_bytes).collect();
    assert_eq!(file.to_bytes().unwrap()[..32], words);

    let entry = file.index.entry(5).unwrap();
    let scan = file.scan(5).unwrap();
    assert_eq!((entry.horizontal, entry.vertical, entry.source.as_bytes()), (49.5, -0.25, b"W41             "));
    assert_eq!((entry.scan, entry.resolution, entry.rest_frequency), (41.01, 0.25, 115_250.0));
    assert_eq!((entry.lst, entry.date, entry.record_phase), (4.5, 1993.1222, -1));
    assert_eq!(
        (entry.mode.kind, entry.mode.code, entry.coordinates),
        (DataKind::LINE, Mode::PS, Coordinates::GALACTIC)
    );
    assert_eq!((scan.basic.headlen, scan.basic.datalen, scan.basic.savenum), (Some(1776.0), Some(276.0), Some(5.0)));
    assert_eq!(scan.preamble.starts, [5, 22, 35, 45, 62, 68, 79, 86, 91, 116, 126, 192, 216, 223, 0]);
    assert_eq!(
        (scan.observing.ut, scan.receiver.bw, scan.receiver.trx),
        (Some(6.75), Some(17.25), Some(f64::INFINITY))
    );
    assert_eq!(scan.receiver.deltax, Some(-299_792.458 * 0.25 / 115_250.0));
    assert_eq!(scan.receiver.x0, Some(299_792.458 * (1.0 - 115_000.0 / 115_250.0)));
}

#[test]
fn a_continuum_entry_has_the_slew_rate_and_the_sample_time() {
    let scan = ScanBuilder::continuum(Mode::VLBI).position(Coordinates::RADEC_2000, 0.0, 42.277772).axis(0.0, 0.5);
    let file = holding(scan.keyword("DELTAXR", 10).keyword("DELTAYR", 10.0008).values(&[1.0]));
    let entry = file.index.entry(1).unwrap();
    assert!((entry.resolution - 12.440_259).abs() < 1e-4, "{}", entry.resolution);
    assert_eq!((entry.rest_frequency, entry.mode.to_string().as_str()), (0.5, "CONTVLBI"));
}

#[test]
fn spellings_outside_the_tables_get_the_nearest_code() {
    for (spelling, kind, code) in
        [("CONTD_ON", 1, 24), ("LINEPS-1", 2, 42), ("CONTCOLD", 1, 0), ("PULSFS", 0, 3), ("", 0, 0)]
    {
        let entry = holding(line(1, 1).keyword("OBSMODE", spelling).keyword("COORDCD", "ODD")).index.entry(1).unwrap();
        assert_eq!((entry.mode.kind.0, entry.mode.code.0, entry.coordinates.0), (kind, code, 2), "{spelling}");
    }
}

#[test]
fn individual_records_are_numbered_from_their_order_or_their_headers() {
    let order = [("5.01", 1), ("5.02", 1), ("5.01", 1), ("5.02", 1), ("5.01", 2), ("5.00", 2), ("6.01", 2)];
    let scans = order.map(|(number, lst)| line(1, 1).number(number.parse().unwrap()).keyword("LST", lst));
    let stated = line(6, 1).keyword("RECORDID", 511).keyword("PHASEID", 63);
    let records = || Builder::new().kind(FileKind::RECORDS);
    let builder = scans.into_iter().chain([stated]).fold(records(), |file, scan| file.scan(scan.build().unwrap()));
    let file = builder.build().unwrap();
    let stored: Vec<i16> = file.index.entries().map(|(_, entry)| entry.record_phase).collect();
    assert_eq!(stored, [65, 65, 66, 66, 129, 130, 65, 32767]);
    assert_eq!(file.index.entry(6).unwrap().record_and_phase(), Some((2, 2)));
    let beyond = line(6, 1).keyword("RECORDID", 1).keyword("PHASEID", 64).build().unwrap();
    assert_refused(records().scan(beyond).build(), "511 records of 63 phases");
}

#[test]
fn scans_are_found_by_number_and_feed() {
    let numbers = ["3.01", "3.03", "4", "200000.01", "200000.02"];
    let scans = numbers.map(|number| line(1, 1).number(number.parse().unwrap()).build().unwrap());
    let file = scans.into_iter().fold(Builder::new(), Builder::scan).build().unwrap();
    let found = ["3", "3.03", "3.02", "4.01", "200000.02", "5"].map(|number| file.find(number.parse().unwrap()));
    assert_eq!(found, [Some(1), Some(2), None, Some(3), Some(5), None]);
    // 3.03 is stored a little low, so truncating would give feed 2.
    assert_eq!(file.index.entry(2).unwrap().number().unwrap().to_string(), "3.03");
    assert_eq!(file.trace("3.03").unwrap().id, "slot2");
}

#[test]
fn a_scan_can_be_changed_and_stored_in_the_other_order() {
    let mut scan = scan(1, 4);
    scan.set_values(&[1.5_f32, -2.0]).unwrap();
    scan.set_keyword("telescop", "NRAO 12M").unwrap();
    scan.set_keyword("Sideband", 3).unwrap();
    let file = Builder::new().byte_order(ByteOrder::Little).scan(scan).build().unwrap();
    assert_eq!(file.trace("slot1").unwrap().values::<f32>().unwrap(), [1.5, -2.0]);
    assert_eq!(file.scan(1).unwrap().keyword("SIDEBAND").unwrap(), Value::F64(3.0));
}

#[test]
fn mistakes_in_a_file_are_refused() {
    let one = || scan(1, 4);
    assert_refused(Builder::new().slots(8).scan_at(9, one()).build(), "full, at 8 slots");
    assert_refused(Builder::new().scan_at(0, one()).build(), "slots 1 to 1024");
    assert_refused(Builder::new().scan(one()).scan_at(1, one()).build(), "two scans");
    assert_refused(Builder::new().sizes(512, 0).build(), "at least 64 bytes");
    assert_refused(Builder::new().kind(FileKind(2)).build(), "not a known code");
    assert_refused(Builder::new().slots(usize::MAX).build(), "at most 2097152");
    assert_refused(Builder::new().hole(usize::MAX).build(), "32-bit field");
    let old = |hole| Builder::new().layout(Layout::Old).slots(8).hole(hole).scan(one()).build();
    assert_eq!(extents(&old(32761).unwrap()), [(1, 32764, 32767)]);
    assert_refused(old(32762), "32768 is too large for the old layout");

    let changed = |change: fn(&mut sdd::Scan)| {
        let mut scan = one();
        change(&mut scan);
        Builder::new().scan(scan).build()
    };
    assert_refused(changed(|scan| scan.basic.scan = Some(0.0)), "empty slot");
    assert_refused(changed(|scan| scan.receiver.noint = Some(5.0)), "more values");
    assert_refused(changed(|scan| scan.data = vec![0; 8].into()), "DATALEN is 16");
    assert_refused(changed(|scan| scan.pointing.orient = None), "read back");
}

#[test]
fn mistakes_in_a_scan_are_refused() {
    for (builder, words) in [
        (line(1, 0), "there are none"),
        (line(0, 1), "counts from 1"),
        (line(1, 1).title("seventeen letters"), "too long"),
        (line(1, 1).keyword("SIDEBAND", 2), "no keyword"),
        (line(1, 1).keyword("TRX", "warm"), "expected a number"),
        (line(1, 1).keyword("HEADLEN", 8), "computed"),
        (line(1, 1).keyword("noint", 8), "computed"),
        (line(1, 1).axis(1.0, 0.0), "no axis"),
        (line(1, 1).axis(f64::NAN, 1.0), "no axis"),
        (line(1, 1).axis(1.0, f64::INFINITY), "no axis"),
        (line(1, 1).position(Coordinates::NONE, 0.0, 0.0), "no system"),
        (line(1, 1).values(&[1e300]), "too large"),
        (line(1, 5).spectra(2), "2 equal spectra"),
        (line(1, 4).spectra(0), "0 equal spectra"),
        (line(1, 4).spectra(2), "ends in PZ"),
        (line(1, 4).otf_row(&[[0.0; 5]]), "LINEOTF"),
        (ScanBuilder::line(Mode(99)).values(&[1.0]), "not a known code"),
        (ScanBuilder::continuum(Mode::MAP).axis(0.0, -1.0).values(&[1.0]), "no axis"),
    ] {
        assert_refused(builder.build(), words);
    }
}

#[test]
fn the_dump_is_stable() {
    let scan = line(412, 3).keyword("TELESCOP", "ARO-HHT").keyword("CL11TYPE", "PROTOHHT").build().unwrap();
    snapshot("sdd_dump", &dump(Builder::new().sizes(128, 64).slots(2).scan(scan).build().unwrap()));
}

#[test]
fn the_bandwidth_is_that_of_one_spectrum() {
    let row = ScanBuilder::line(Mode::OTF).axis(115e9, -250e3).values(&[1.0; 6]).otf_row(&[[0.0; 5]; 2]);
    assert_eq!(row.build().unwrap().receiver.bw, Some(0.75));
}

#[test]
fn velocities_are_derived_only_from_an_axis_and_a_rest_frequency() {
    let without_axis = ScanBuilder::line(Mode::PS).keyword("OBSFREQ", 1e5).keyword("FREQRES", 1).values(&[1.0]);
    for (builder, x0, step) in [
        (line(1, 1).rest_frequency(230e9), 299_792.458 / 2.0, -299_792.458 / 920_000.0),
        (line(1, 1).rest_frequency(230e9).keyword("X0", 7), 7.0, 0.0),
        (line(1, 1).rest_frequency(0.0), 0.0, 0.0),
        (without_axis.rest_frequency(230e9), 0.0, 0.0),
    ] {
        let receiver = builder.build().unwrap().receiver;
        assert_eq!((receiver.x0, receiver.deltax), (Some(x0), Some(step)));
    }
}

#[test]
fn a_feed_has_two_digits() {
    let with_feed = |feed| line(1, 1).number(sdd::ScanNumber { scan: 7, feed }).build();
    assert_eq!(with_feed(99).unwrap().basic.scan, Some(7.99));
    assert_refused(with_feed(100), "up to 99");
}

#[test]
fn a_record_without_its_phase_is_numbered_by_its_place() {
    for keyword in ["RECORDID", "PHASEID"] {
        let file = Builder::new().kind(FileKind::RECORDS).scan(line(1, 1).keyword(keyword, 3).build().unwrap());
        assert_eq!(file.build().unwrap().index.entry(1).unwrap().record_and_phase(), Some((1, 1)), "{keyword}");
    }
}
