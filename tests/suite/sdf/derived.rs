//! The fields and scales that the builder works out.

use labfmt::Calibration;
use labfmt::sdf::{
    Application, Builder, Channel, DataType, Dataset, Domain, File, Flag, MeasurementType, NumberType, Revision,
    ScanFlags,
};

use crate::support::{assert_refused, numbers};

fn holding(dataset: Dataset) -> File {
    Builder::new().dataset(dataset).build().unwrap()
}

fn through(change: impl FnOnce(&mut Channel)) -> Builder {
    let mut channel = Channel::new("in").unwrap();
    change(&mut channel);
    Builder::new().channel(channel)
}

fn codes(file: &File, id: &str) -> Vec<i64> {
    file.trace(id).unwrap().codes().unwrap()
}

#[test]
fn what_the_caller_names_reaches_the_file() {
    let orders = Dataset::power_spectrum().domain(Domain::ORDER).x_unit("X").unit("Pa^2").vector(&[1.0]);
    let file = Builder::new().application(Application::HP35670A).dataset(orders).build().unwrap();
    let trace = file.trace("d0.v0").unwrap();
    assert_eq!((file.header.application, file.data[0].domain), (Application::HP35670A, Domain::ORDER));
    assert_eq!((trace.axis.unit.as_str(), trace.unit.as_str()), ("X", "Pa^2"));
}

#[test]
fn the_last_axis_given_stands_and_each_vector_may_have_its_own() {
    let listed = || Dataset::time().listed_axis(&[1.0, 7.0]).vector(&[0.0; 2]);
    let even = holding(listed().axis(2.0, 0.5));
    assert_eq!((even.trace("d0.v0").unwrap().x(1), even.x), (2.5, None));
    let own = holding(listed().listed_axis(&[3.0, 9.0]).vector(&[0.0; 2]));
    assert_eq!(own.traces().map(|trace| trace.x(1)).collect::<Vec<_>>(), [7.0, 9.0]);
}

#[test]
fn each_type_has_its_powers_of_the_channels() {
    for (data_type, powers, normalized, power) in [
        (DataType::LINEAR_SPECTRUM, [48, 0], Flag::NO, Flag::NO),
        (DataType::POWER_SPECTRUM, [96, 0], Flag::NO, Flag::YES),
        (DataType::CROSS_SPECTRUM, [48, 48], Flag::NO, Flag::YES),
        (DataType::FREQUENCY_RESPONSE, [48, -48], Flag::NO, Flag::NO),
        (DataType::COHERENCE, [0, 0], Flag::YES, Flag::YES),
    ] {
        let file = holding(Dataset::new(data_type).vector(&[1.0]));
        let found = (file.vectors[0].powers, file.data[0].normalized, file.data[0].power);
        assert_eq!(found, (powers, normalized, power), "{data_type}");
    }
}

#[test]
fn the_span_is_that_of_the_valid_lines_of_an_even_axis() {
    let band = |builder: Builder, dataset: Dataset| {
        let measurement = builder.dataset(dataset.vector(&[0.0; 11])).build().unwrap().measurement;
        (measurement.center_frequency.unwrap(), measurement.span.unwrap(), measurement.block_size)
    };
    // Lines 2 to 8 are 110 Hz to 140 Hz, and 11 lines come from 20 samples.
    assert_eq!(band(Builder::new().valid_lines(2..9), Dataset::power_spectrum().axis(100.0, 5.0)), (125.0, 30.0, 20));
    for (dataset, block_size) in [(Dataset::power_spectrum(), 20), (Dataset::time(), 11)] {
        assert_eq!(band(Builder::new(), dataset.log_axis(1.0, 2.0)), (0.0, 0.0, block_size));
    }
}

#[test]
fn the_block_size_is_above_zero_on_every_axis() {
    for domain in [Domain::FREQUENCY, Domain::TIME, Domain::ORDER, Domain::RPM, Domain::CHANNEL, Domain::UNKNOWN] {
        for points in [1, 21] {
            let even = Dataset::power_spectrum().domain(domain).vector(&vec![0.0; points]);
            for dataset in [even.clone().log_axis(1.0, 2.0), even.clone().listed_axis(&vec![1.0; points]), even] {
                assert!(holding(dataset).measurement.block_size > 0, "{domain}, {points} points");
            }
        }
    }
}

#[test]
fn codes_are_stored_exactly_under_their_calibration() {
    let line = Calibration { centre: 128.0, gain: 0.25, offset: 1.0 };
    let capture = || Dataset::capture(1.0).codes(&[0_u8, 255], line);
    let file = through(|channel| channel.sensitivity = 0.5).dataset(capture()).build().unwrap();
    assert_eq!((codes(&file, "d0.v0"), numbers(&file.trace("d0.v0").unwrap())), (vec![0, 255], vec![-31.0, 32.75]));
    let wide = holding(capture().codes(&[1_u16, 65_535], line));
    assert_eq!((wide.data[0].y_type, codes(&wide, "d0.v1")), (NumberType::LONG, vec![1, 65_535]));

    let other = Dataset::time().codes(&[1_i16], Calibration::NONE);
    assert_refused(Builder::new().dataset(capture()).dataset(other).build(), "calibration differs");
    assert_refused(Builder::new().revision(Revision::One).dataset(capture()).build(), "revision 1 cannot");
    let flat = Dataset::time().codes(&[1_i16], Calibration { gain: 0.0, ..line });
    assert_refused(Builder::new().dataset(flat).build(), "gain other than 0");
}

#[test]
fn only_scanned_integer_time_is_a_capture() {
    let quarters = |dataset: Dataset| dataset.axis(0.0, 0.25).vector(&[0.0; 4]);
    let integers = |dataset: Dataset| quarters(dataset).number_type(NumberType::SHORT);
    for (first, kind, second_scan) in [
        (integers(Dataset::time()).scans(2), MeasurementType::CAPTURE, 0.5),
        (quarters(Dataset::time()).scans(2), MeasurementType::FFT, 1.0),
        (integers(Dataset::time()), MeasurementType::FFT, 1.0),
        (integers(Dataset::power_spectrum()).scans(2), MeasurementType::FFT, 1.0),
    ] {
        let file = Builder::new().dataset(first).dataset(quarters(Dataset::time()).scans(2)).build().unwrap();
        assert_eq!((file.measurement.kind, file.scan.unwrap().numbers()), (Some(kind), vec![0.0, second_scan]));
    }
}

#[test]
fn a_channel_from_an_older_revision_gets_the_newer_fields() {
    let time = || Dataset::time().vector(&[1.0]);
    let old = through(|channel| channel.delay_old = 0.5).revision(Revision::One).dataset(time()).build().unwrap();
    let mut given = old.channels[0].clone();
    given.record_type = 0;
    let channel = Builder::new().channel(given).dataset(time()).build().unwrap().channels.remove(0);
    assert_eq!((channel.record_type, channel.delay, channel.scale), (14, Some(0.5), Some(1.0)));
    assert_eq!([channel.alias_protected, channel.digital], [Some(Flag::NO); 2]);
    assert_eq!([channel.attributes, channel.module_number], [Some(0); 2]);
    let zeros = [channel.offset, channel.gate_begin, channel.gate_end, channel.user_delay, channel.carrier_frequency];
    assert_eq!(zeros, [Some(0.0); 5]);

    let new = through(|channel| channel.delay = Some(0.1)).dataset(time()).build().unwrap().channels.remove(0);
    assert_eq!((new.delay, new.delay_old), (Some(0.1), 0.1));
}

#[test]
fn a_scan_variable_or_flags_alone_are_enough_and_need_scans() {
    let time = || Dataset::time().vector(&[1.0, 2.0]);
    for builder in
        [Builder::new().scan_variable("t", "s", &[0.0, 0.5]), Builder::new().scan_flags(&[ScanFlags::from_bits(1); 2])]
    {
        let file = builder.clone().dataset(time().scans(2)).build().unwrap();
        // The variable comes after the record that holds the counts of scans.
        assert_eq!((file.scan_variables().count(), file.scan_records.len()), (1, 2));
        assert_refused(builder.dataset(time()).build(), "no dataset is scanned");
    }
}

#[test]
fn revision_1_holds_scans_if_every_result_has_as_many() {
    let old = || Builder::new().revision(Revision::One);
    let time = || Dataset::time().vector(&[1.0, 2.0]);
    let scans = |builder: Builder| builder.build().unwrap().traces().map(|trace| trace.scans()).collect::<Vec<_>>();
    assert_eq!(scans(old().dataset(time().scans(2)).dataset(time().scans(2))), [2, 2]);
    assert_eq!(scans(old().dataset(time().scans(1)).dataset(time())), [1, 1]);
}

#[test]
fn each_channel_gets_a_scale_of_its_own() {
    let capture = Dataset::capture(1.0).vector(&[1.0]).vector(&[-100.0]).vector(&[0.01]);
    let file = Builder::new().dataset(Dataset::time().vector(&[0.0])).dataset(capture).build().unwrap();
    assert_eq!(["d1.v0", "d1.v1", "d1.v2"].map(|id| codes(&file, id)[0]), [32_767, -32_767, 32_767]);
}

#[test]
fn the_scale_is_measured_from_the_offset() {
    let built = |dataset| through(|channel| channel.offset = Some(10.0)).dataset(dataset).build().unwrap();
    assert_eq!(codes(&built(Dataset::capture(1.0).vector(&[9.0, 14.0])), "d0.v0"), [-8192, 32_767]);
    let envelope = Dataset::new(DataType::COMPRESSED_TIME).vector(&[9.0, 10.0, 14.0, 10.0, 1.0]);
    assert_eq!(codes(&built(envelope), "d0.v0"), [-8192, 0, 32_767, 0, 1]);
}

#[test]
fn long_integers_are_signed() {
    let dataset = Dataset::capture(1.0).number_type(NumberType::LONG).vector(&[-70_000.0, 5.0]);
    let file = through(|channel| channel.scale = Some(1.0)).dataset(dataset).build().unwrap();
    assert_eq!(numbers(&file.trace("d0.v0").unwrap()), [-70_000.0, 5.0]);
}

#[test]
fn revision_1_takes_whole_codes_of_the_channels_sensitivity() {
    let built = |value: f64| {
        let builder = through(|channel| channel.sensitivity = 1.0 / 1024.0).revision(Revision::One);
        builder.dataset(Dataset::capture(1.0).vector(&[value])).build()
    };
    assert_eq!(codes(&built(3072.0001).unwrap(), "d0.v0"), [3]);
    assert_refused(built(3073.0), "whole numbers");
}

#[test]
fn compressed_time_is_not_built_from_complex_numbers() {
    let envelope = Dataset::new(DataType::COMPRESSED_TIME).vector(&[labfmt::Complex::new(1.0, 0.0); 5]);
    assert_refused(Builder::new().dataset(envelope).build(), "five real numbers");
}
