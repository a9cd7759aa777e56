//! Layout and correction rules, on stored numbers that the tests choose themselves.

use labfmt::sdf::{
    Builder, Channel, DataType, Dataset, Domain, File, Flag, NumberType, Revision, ScanOrder, WindowCorrection,
    WindowType,
};
use labfmt::{Complex, Units};

use crate::support::{assert_close, assert_refused, findings, numbers};

fn values(file: &File, id: &str) -> Vec<f64> {
    numbers(&file.trace(id).unwrap())
}

/// Replaces Y with 0, 1, 2 and so on, so that each value tells where it was.
fn counting(mut file: File) -> File {
    let y = &mut file.y.as_mut().unwrap().values;
    *y = (0..y.len() / 4).flat_map(|index| (index as f32).to_be_bytes()).collect::<Vec<u8>>().into();
    file
}

fn zeros(vectors: usize, scans: Option<usize>) -> Dataset {
    let dataset = (0..vectors).fold(Dataset::time(), |dataset, _| dataset.vector(&vec![0.0; scans.unwrap_or(1)]));
    scans.into_iter().fold(dataset, Dataset::scans)
}

fn mixed(order: ScanOrder) -> File {
    let datasets = [zeros(1, None), zeros(2, Some(3)), zeros(1, None), zeros(1, Some(3))];
    counting(datasets.into_iter().fold(Builder::new().scan_order(order), Builder::dataset).build().unwrap())
}

#[test]
fn scan_order_interleaves_the_scanned_results_and_puts_the_others_around_them() {
    let file = mixed(ScanOrder::SCAN);
    let found = ["d0.v0", "d1.v0", "d1.v1", "d2.v0", "d3.v0"].map(|id| values(&file, id));
    assert_eq!(found, [vec![0.0], vec![1.0, 4.0, 7.0], vec![2.0, 5.0, 8.0], vec![10.0], vec![3.0, 6.0, 9.0]]);
}

#[test]
fn depth_order_keeps_each_result_together() {
    let file = mixed(ScanOrder::DEPTH);
    let found = ["d0.v0", "d1.v0", "d1.v1", "d2.v0", "d3.v0"].map(|id| values(&file, id));
    assert_eq!(found, [vec![0.0], vec![1.0, 3.0, 5.0], vec![2.0, 4.0, 6.0], vec![7.0], vec![8.0, 9.0, 10.0]]);
}

#[test]
fn strides_go_by_what_is_stored_and_not_by_what_is_valid() {
    let mut file = counting(
        Builder::new().revision(Revision::Two).dataset(Dataset::time().scans(3).vector(&[0.0; 9])).build().unwrap(),
    );
    file.data[0].last_valid_index_old = 1;
    file.scan.as_mut().unwrap().last_valid_index = 1;
    assert_eq!((values(&file, "d0.v0"), findings(file)), (vec![0.0, 1.0, 3.0, 4.0], vec![]));
}

fn windowed(correction: WindowCorrection) -> File {
    let mut file = Builder::new().dataset(Dataset::power_spectrum().axis(0.0, 8.0).vector(&[1.0])).build().unwrap();
    let channel = &mut file.channels[0];
    channel.window.correction = correction;
    channel.window.narrow_band_factor = 4.0;
    channel.window.wide_band_factor = 2.0;
    channel.sensitivity = 0.5;
    channel.window.bandwidth = 2.0;
    channel.impedance = 64.0;
    file
}

#[test]
fn the_window_factor_applies_when_the_instrument_has_not_applied_it() {
    let corrected = [0, 1, 2, 3].map(|mode| values(&windowed(WindowCorrection(mode)), "d0.v0")[0]);
    assert_eq!(corrected, [64.0, 4.0, 16.0, 4.0]);
    let mut unwindowed = windowed(WindowCorrection::NONE);
    unwindowed.data[0].window_applied = Some(Flag::NO);
    let mut in_time = windowed(WindowCorrection::NONE);
    in_time.data[0].domain = Domain::TIME;
    assert_eq!([values(&unwindowed, "d0.v0"), values(&in_time, "d0.v0")], [[4.0], [4.0]]);
}

#[test]
fn a_power_spectrum_in_each_of_the_units() {
    let mut file = windowed(WindowCorrection::NONE);
    let converted = |file: &File, chain: &[Units]| {
        let trace = chain.iter().fold(file.trace("d0.v0").unwrap(), |trace, &units| trace.in_units(units).unwrap());
        (numbers(&trace)[0], trace.unit)
    };
    for (chain, value, unit) in [
        (&[Units::Peak][..], 64.0, "V^2"),
        (&[Units::Raw], 1.0, ""),
        (&[Units::Rms], 32_f64.sqrt(), "V rms"),
        (&[Units::Psd], 2.0, "V^2/Hz rms"),
        (&[Units::Psd, Units::Rms], 2_f64.sqrt(), "V/rtHz rms"),
        (&[Units::Db], 18.0618, "dB V^2"),
        (&[Units::Dbm], 30.0, "dBm"),
        (&[Units::Rms, Units::Dbm], 26.9897, "dBm"),
    ] {
        assert_close(&[converted(&file, chain).0], &[value], 1e-4, unit);
        assert_eq!(converted(&file, chain).1, unit);
    }
    file.channels[0].window.kind = WindowType::RESOLUTION_FILTER;
    assert_eq!(converted(&file, &[Units::Psd]).0, 16.0);
    file.data[0].data_type = DataType::POWER_DENSITY;
    assert_eq!(converted(&file, &[Units::Psd]).0, 32.0);
}

#[test]
fn a_ratio_follows_both_channels_and_has_no_rms() {
    let mut file =
        Builder::new().dataset(Dataset::frequency_response().vector(&[Complex::new(3.0, 4.0)])).build().unwrap();
    file.channels[0].sensitivity = 0.5;
    file.channels[1].sensitivity = 10.0;
    let trace = file.trace("d0.v0").unwrap();
    assert_close(&numbers(&trace.in_units(Units::Rms).unwrap()), &[60.0, 80.0], 1e-12, "rms");
    assert_close(&numbers(&trace.in_units(Units::Db).unwrap()), &[40.0], 1e-12, "dB");
    assert_refused(trace.in_units(Units::Psd), "not a spectrum");
    assert_refused(trace.values::<f32>(), "is complex");
}

#[test]
fn integers_are_scaled_and_offset_but_flags_never_are() {
    let channel = Channel::new("in").map(|mut channel| {
        channel.scale = Some(1.0);
        channel
    });
    let mut file = Builder::new()
        .channel(channel.unwrap())
        .dataset(Dataset::capture(4.0).scans(2).vector(&[1.0, 2.0, 3.0, -4.0]))
        .dataset(Dataset::new(DataType::OVERLOAD).axis(0.0, 0.5).scans(2).vector(&[0.0, 1.0]))
        .dataset(Dataset::new(DataType::COMPRESSED_TIME).vector(&[-4.0, 0.0, 3.0, 0.0, 1.0]))
        .build()
        .unwrap();
    let channel = &mut file.channels[0];
    channel.scale = Some(0.25);
    channel.offset = Some(1.0);
    channel.sensitivity = 0.5;
    channel.delay = Some(10.0);
    let capture = file.trace("d0.v0").unwrap();
    assert_eq!((numbers(&capture), capture.codes().unwrap()), (vec![2.5, 3.0, 3.5, 0.0], vec![1, 2, 3, -4]));
    assert_eq!([capture.joined().x(3), capture.scan(1).unwrap().x(1)], [10.75, 10.25]);
    assert_eq!((values(&file, "d1.v0"), values(&file, "d2.v0")), (vec![0.0, 1.0], vec![0.0, 2.0, 3.5, 2.0, 1.0]));
}

#[test]
fn counters_become_speeds_and_times_across_a_wrap() {
    let counts = [u32::MAX - 499, 500, 1000];
    let builder = Builder::new()
        .dataset(Dataset::tachometer(1000.0, 2.0, &counts))
        .dataset(Dataset::external_triggers(100.0, &[50, 250]));
    let mut file = builder.build().unwrap();
    file.channels[0].user_delay = Some(0.25);
    let speed = file.trace("d0.v0").unwrap();
    assert_eq!(
        (numbers(&speed), speed.unit.as_str(), speed.codes().unwrap()),
        (vec![30.0, 60.0], "rpm", counts.map(i64::from).to_vec())
    );
    assert_close(&[speed.x(0), speed.x(1)], &[4_294_967.546, 4_294_968.046], 1e-6, "times");
    assert_eq!(values(&file, "d1.v0"), [0.25, 2.25]);
}

#[test]
fn the_valid_lines_crop_spectra_only_and_are_clamped() {
    let builder = Builder::new().valid_lines(2..8).dataset(Dataset::power_spectrum().vector(&[0.0; 10]));
    let file = builder
        .dataset(Dataset::power_spectrum().vector(&[0.0; 5]))
        .dataset(Dataset::time().vector(&[0.0; 10]))
        .build()
        .unwrap();
    let shown: Vec<_> = file.traces().map(|trace| (trace.cropped().x(0), trace.cropped().len())).collect();
    assert_eq!(shown, [(2.0, 6), (2.0, 3), (0.0, 10)]);
}

fn two_results() -> File {
    Builder::new()
        .dataset(Dataset::time().vector(&[1.0, 2.0]))
        .dataset(Dataset::time().vector(&[3.0, 4.0, 5.0]))
        .build()
        .unwrap()
}

#[test]
fn wrong_record_sizes_are_survived_kept_and_reported() {
    for (index, size) in [(0, 16_390), (1, 16_390), (0, 134), (0, 0), (1, -1)] {
        let mut file = two_results();
        file.data[index].record_size = size;
        let read = File::parse(file.to_bytes().unwrap()).unwrap();
        assert_eq!(values(&read, "d1.v0"), [3.0, 4.0, 5.0]);
        assert_eq!(findings(read), [format!("warning[bad-size] data[{index}].record_size")]);
    }
}

#[test]
fn only_the_valid_points_must_be_stored() {
    let mut file = two_results();
    file.data[1].points = Some(4);
    file.data[1].points_old = 4;
    assert_eq!((values(&file, "d1.v0").len(), findings(file)), (3, vec!["warning[bad-size] y.values".to_owned()]));
}

#[test]
fn results_may_share_vector_headers() {
    let mut file = two_results();
    file.data[1].first_vector = 0;
    file.vectors.pop();
    file.update_layout().unwrap();
    assert_eq!((values(&file, "d1.v0"), findings(file)), (vec![3.0, 4.0, 5.0], vec![]));
}

#[test]
fn groups_may_come_in_any_order() {
    let mut file = two_results();
    file.header.y_offset = 100;
    file.update_layout().unwrap();
    let bytes = file.to_bytes().unwrap();
    assert_eq!((&bytes[238..240], file.header.data_offset), (&[0, 17][..], 264));
    assert_eq!(values(&File::parse(bytes).unwrap(), "d1.v0"), [3.0, 4.0, 5.0]);
}

#[test]
fn a_trace_whose_channel_is_missing_is_refused_rather_than_left_uncorrected() {
    let mut file = two_results();
    file.vectors[0].channels[0] = 9;
    assert_refused(file.trace("d0.v0"), "channel header, number 9, is missing");
    assert_refused(file.trace("d1.v1"), "did you mean `d1.v0`");
    assert_eq!(findings(file), ["error[bad-count] vectors[0].channels[0]"]);
}

#[test]
fn huge_counts_in_a_small_file_cost_nothing() {
    let mut file = two_results();
    let header = &mut file.data[0];
    header.rows = i16::MAX;
    header.columns = i16::MAX;
    header.y_per_point = i16::MAX;
    header.y_type = NumberType::DOUBLE;
    header.points = Some(i32::MAX);
    header.last_valid_index = Some(i32::MAX - 1);
    assert_eq!(file.traces().count(), 0);
    assert!(findings(file).contains(&"error[bad-count] y.values".to_owned()));
}

#[test]
fn a_cut_file_gives_what_it_has_and_repairs_to_whole_scans() {
    let dataset = Dataset::time().scans(3).vector(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let bytes = Builder::new()
        .dataset(dataset)
        .dataset(Dataset::power_spectrum().vector(&[7.0]))
        .build()
        .unwrap()
        .to_bytes()
        .unwrap();
    let mut file = File::parse(bytes[..bytes.len() - 7].to_vec()).unwrap();
    assert_eq!((values(&file, "d0.v0").len(), file.trace("d0.v0").unwrap().missing()), (5, 1));
    assert_eq!(findings(file.clone()), ["error[truncated] y.values"]);
    file.repair().unwrap();
    assert_eq!((values(&file, "d0.v0"), file.data.len(), findings(file)), (vec![1.0, 2.0, 3.0, 4.0], 1, vec![]));
}

#[test]
fn repair_finds_records_that_the_header_has_lost() {
    let sound = two_results().to_bytes().unwrap();
    // The data count, the vector offset and the Y offset.
    for (offset, byte) in [(27, 1), (27, 9), (42, 0x7f), (65, 0)] {
        let mut bytes = sound.clone();
        bytes[offset] = byte;
        let mut file = File::parse(bytes).unwrap();
        assert_ne!(file.check(), []);
        file.repair().unwrap();
        assert!(file.to_bytes().unwrap() == sound, "byte {offset}");
    }
}

#[test]
fn a_wide_band_correction_is_undone_only_in_a_windowed_result() {
    let mut file = windowed(WindowCorrection::WIDE_BAND);
    file.data[0].window_applied = Some(Flag::NO);
    assert_eq!(values(&file, "d0.v0"), [4.0]);
}

#[test]
fn the_fifth_number_of_a_point_is_a_flag_only_in_compressed_time() {
    let envelope = Dataset::new(DataType::COMPRESSED_TIME).vector(&[1.0; 5]);
    let mut file = Builder::new().dataset(envelope).build().unwrap();
    file.data[0].data_type = DataType::TIME;
    file.channels[0].scale = Some(2.0);
    assert_eq!(values(&file, "d0.v0"), [65_534.0, 65_534.0, 65_534.0, 65_534.0, 2.0]);
}
