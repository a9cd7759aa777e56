//! Axes, units and continuity, as the headers give them.

use labfmt::sdf::{Builder, DataType, Dataset, File, Flag, MeasurementType, NumberType, Resolution, Unit};
use labfmt::{Domain, Trace};

use crate::support::{assert_refused, numbers};

/// The first trace of a file of `dataset`, after a change to its headers.
fn changed(dataset: Dataset, change: impl FnOnce(&mut File)) -> labfmt::Result<Trace> {
    let mut file = Builder::new().dataset(dataset).build()?;
    change(&mut file);
    file.trace("d0.v0")
}

#[test]
fn listed_times_are_delayed_and_must_all_be_there() {
    let listed = || Dataset::time().listed_axis(&[1.0, 7.0]).vector(&[0.0; 2]);
    assert_eq!(changed(listed(), |file| file.channels[0].delay = Some(0.5)).unwrap().x(1), 7.5);
    assert_refused(changed(listed(), |file| file.x = None), "lacks its x values");
    assert_refused(changed(listed(), |file| file.data[0].x_resolution = Resolution(9)), "kind of x axis");
}

#[test]
fn another_spelling_of_the_usual_unit_of_x_is_dropped() {
    for (dataset, stored, shown) in [
        (Dataset::time(), "Sec", "s"),
        (Dataset::time(), "", "s"),
        (Dataset::time(), "revs", "revs"),
        (Dataset::power_spectrum(), "HZ", "Hz"),
        (Dataset::power_spectrum(), "sec", "sec"),
    ] {
        assert_eq!(changed(dataset.x_unit(stored).vector(&[0.0]), |_| {}).unwrap().axis.unit, shown, "{stored}");
    }
}

#[test]
fn the_unit_of_the_scan_values_gives_their_domain() {
    for (unit, domain) in [("s", Domain::Time), ("Sec", Domain::Time), ("RPM", Domain::Rpm), ("degC", Domain::Other)] {
        let builder = Builder::new().scan_values(unit, &[5.0]).dataset(Dataset::time().scans(1).vector(&[0.0]));
        assert_eq!(builder.build().unwrap().trace("d0.v0").unwrap().scan_axis.unwrap().domain, domain, "{unit}");
    }
}

#[test]
fn plain_numbers_have_no_unit_and_a_stated_one_counts_only_if_valid() {
    let unit = |change: fn(&mut File)| changed(Dataset::time().vector(&[0.0]), change).unwrap().unit;
    assert_eq!(unit(|file| file.data[0].normalized = Flag::YES), "");
    assert_eq!(unit(|file| file.data[0].data_type = DataType::FREQUENCY_CORRECTIONS), "");
    assert_eq!(unit(|file| file.data[0].data_type = DataType::COHERENCE), "");
    assert_eq!(unit(|file| file.data[0].y_unit = Unit::new("Pa").unwrap()), "V");
    assert_eq!(unit(|file| file.data[0].y_unit_valid = Flag::YES), "V");
}

#[test]
fn only_the_scans_of_a_capture_join_in_time() {
    let capture = MeasurementType::CAPTURE;
    let fft = MeasurementType::FFT;
    let integers = |dataset: Dataset| dataset.number_type(NumberType::SHORT);
    for (index, (dataset, kind, is_continuous)) in [
        (integers(Dataset::time()), fft, true),
        (Dataset::time(), capture, true),
        (Dataset::new(DataType::OVERLOAD), fft, true),
        (Dataset::time(), fft, false),
        (integers(Dataset::new(DataType::AUTO_CORRELATION)), capture, false),
        (integers(Dataset::time()).domain(labfmt::sdf::Domain::ORDER), capture, false),
        (integers(Dataset::time()).log_axis(1.0, 2.0), capture, false),
    ]
    .into_iter()
    .enumerate()
    {
        let trace = changed(dataset.scans(2).vector(&[0.0; 4]), |file| file.measurement.kind = Some(kind));
        assert_eq!(trace.unwrap().continuous, is_continuous, "case {index}");
    }
}

#[test]
fn an_unscanned_result_beside_a_capture_has_no_scan_axis() {
    let builder = Builder::new().dataset(Dataset::time().vector(&[0.0]));
    let file = builder.dataset(Dataset::capture(1.0).vector(&[0.0])).build().unwrap();
    assert_eq!(file.traces().map(|trace| trace.scan_axis.is_some()).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn valid_lines_that_were_never_set_or_miss_the_result_crop_nothing() {
    for (first, last) in [(0, 0), (3, 5)] {
        let trace = changed(Dataset::power_spectrum().vector(&[0.0; 3]), |file| {
            file.measurement.start_index = Some(first);
            file.measurement.stop_index = Some(last);
        });
        assert_eq!(trace.unwrap().cropped().len(), 3, "{first} to {last}");
    }
}

#[test]
fn a_counters_vectors_are_one_list_and_only_the_last_is_part_full() {
    let counts = Dataset::external_triggers(10.0, &[10, 20, 30]).vector(&[40.0, 50.0, 0.0]).channels(0, None);
    let times =
        changed(counts, |file| (file.data[0].last_valid_index, file.data[0].last_valid_index_old) = (Some(1), 1));
    let times = times.unwrap();
    assert_eq!((numbers(&times), times.missing()), (vec![1.0, 2.0, 3.0, 4.0, 5.0], 0));
}

#[test]
fn a_result_without_points_has_no_trace() {
    let mut file = Builder::new().dataset(Dataset::time().vector(&[0.0])).build().unwrap();
    file.data[0].points = Some(0);
    file.data[0].points_old = 0;
    file.data[0].last_valid_index = Some(-1);
    file.data[0].last_valid_index_old = -1;
    assert_eq!(file.traces().count(), 0);
}

#[test]
fn a_trace_of_a_chained_file_says_why_it_cannot_be_read() {
    let one = || Builder::new().dataset(Dataset::time().vector(&[0.0]));
    let mut file = one().chain(one().build().unwrap()).build().unwrap();
    file.chained[0].vectors[0].channels[0] = 9;
    assert_refused(file.trace("f1.d0.v0"), "channel header, number 9, is missing");
}
