use labfmt::sdf::{Builder, Channel, DataType, Dataset, File, NumberType, Revision, ScanFlags, Unit};
use labfmt::{Axis, Complex, Domain, Format, Trace};

use crate::support::{assert_close, assert_refused, dump, numbers, snapshot};

fn spectrum() -> Dataset {
    Dataset::power_spectrum().axis(100.0, 0.1).vector(&[1.0, 2.0, 3.0])
}

fn build(revision: Revision, dataset: Dataset) -> labfmt::Result<File> {
    Builder::new().revision(revision).dataset(dataset).build()
}

#[test]
fn each_revision_has_its_record_sizes_and_both_kinds_of_field() {
    for (revision, sizes) in [
        (Revision::One, [64, 102, 114, 146]),
        (Revision::Two, [64, 140, 134, 192]),
        (Revision::Three, [80, 156, 148, 212]),
    ] {
        let file = build(revision, spectrum()).unwrap();
        let data = &file.data[0];
        let measurement = &file.measurement;
        assert_eq!(
            [file.header.record_size, measurement.record_size, data.record_size, file.channels[0].record_size],
            sizes
        );
        assert_eq!(
            (data.points_old, data.last_valid_index_old, data.x_step_old, measurement.stop_index_old),
            (3, 2, 0.1, 2)
        );
        assert_eq!(
            (data.x_step.is_some(), data.points.is_some()),
            (revision > Revision::One, revision == Revision::Three)
        );
        assert_eq!(file.to_bytes().unwrap().len(), 2 + sizes.iter().sum::<i32>() as usize + 18 + 6 + 12);
    }
}

#[test]
fn a_file_with_everything() {
    let file = Builder::new()
        .title("Run-up")
        .date("2024-03-09 14:45".parse().unwrap())
        .scan_values("rpm", &[600.0, 900.0])
        .scan_variable("time", "s", &[0.0, 0.1])
        .scan_flags(&[ScanFlags::from_bits(1), ScanFlags::from_bits(1 << 31)])
        .dataset(Dataset::capture(256.0).scans(2).vector(&[0.0, 1.0, -1.0, 0.5]))
        .dataset(Dataset::frequency_response().listed_axis(&[1.0, 5.0]).vector(&[Complex::new(1.0, 2.0); 2]))
        .dataset(spectrum())
        .comment("Odd")
        .unique(1500, vec![1, 2])
        .build()
        .unwrap();
    assert_eq!(file.scan_variables().last().unwrap().flags(), [ScanFlags::from_bits(1), ScanFlags::from_bits(1 << 31)]);
    assert_eq!(file.scan.as_ref().unwrap().numbers(), [600.0, 900.0]);
    snapshot("sdf_dump", &dump(file));
}

#[test]
fn a_capture_describes_itself_as_an_analyzer_would() {
    let file =
        build(Revision::Two, Dataset::capture(256.0).axis(1.0, 1.0 / 256.0).scans(3).vector(&[0.0; 12])).unwrap();
    assert_eq!(
        (file.measurement.span, file.measurement.center_frequency, file.measurement.block_size),
        (Some(100.0), Some(50.0), 4)
    );
    assert_eq!((file.measurement.kind.unwrap().to_string().as_str(), file.channels[0].scale), ("capture", Some(1.0)));
    assert_eq!(file.scan.unwrap().numbers(), [0.0, 1.0 / 64.0, 2.0 / 64.0]);
}

#[test]
fn rows_vary_fastest_and_columns_are_references() {
    let dataset =
        (0..6).fold(Dataset::frequency_response().columns(2), |dataset, _| dataset.vector(&[Complex::new(1.0, 0.0)]));
    let file = build(Revision::Three, dataset).unwrap();
    let channels: Vec<_> = file.vectors.iter().map(|vector| vector.channels).collect();
    assert_eq!((channels, file.vectors[0].powers), (vec![[0, 3], [1, 3], [2, 3], [0, 4], [1, 4], [2, 4]], [48, -48]));
}

#[test]
fn integer_data_gets_the_finest_scale_that_holds_it() {
    let mut channel = Channel::new("in").unwrap();
    channel.sensitivity = 0.5;
    channel.offset = Some(1.0);
    let file =
        Builder::new().channel(channel).dataset(Dataset::capture(1.0).vector(&[2.0, -6.0, 3.0])).build().unwrap();
    assert_eq!(
        (file.channels[0].scale, file.trace("d0.v0").unwrap().codes().unwrap()),
        (Some(4.0 / 32_767.0), vec![0, -32_767, 4096])
    );
    let envelope =
        build(Revision::Three, Dataset::new(DataType::COMPRESSED_TIME).vector(&[-0.25, 0.0, 0.5, 0.0, 1.0])).unwrap();
    assert_eq!(envelope.trace("d0.v0").unwrap().codes().unwrap()[2..], [32_767, 0, 1]);
    assert_refused(
        build(Revision::Three, Dataset::capture(1.0).full_scale(1.0).vector(&[0.0, 1.1])),
        "sample 1: 1.1 would be clipped",
    );
}

#[test]
fn a_revision_refuses_what_it_cannot_hold() {
    let old = |revision| Builder::new().revision(revision).dataset(spectrum().scans(3));
    let long = || Dataset::time().vector(&vec![0.0; 32_768]);
    assert_refused(build(Revision::Two, long()), "32767");
    assert!(build(Revision::Two, Dataset::time().vector(&vec![0.0; 32_767])).is_ok());
    assert_refused(build(Revision::Two, long().scans(32_768)), "only revision 3");
    assert_refused(old(Revision::Two).comment("x").build(), "only revision 3");
    assert_refused(old(Revision::Two).scan_variable("t", "s", &[0.0; 3]).build(), "only revision 3");
    assert_refused(old(Revision::Two).chain(old(Revision::Two).build().unwrap()).build(), "only revision 3");
    assert_refused(old(Revision::One).dataset(spectrum()).build(), "scanned and unscanned");
    assert_refused(build(Revision::One, Dataset::capture(1.0).vector(&[0.5])), "whole numbers");
    assert_eq!(
        numbers(&build(Revision::One, Dataset::capture(1.0).vector(&[-7.0])).unwrap().trace("d0.v0").unwrap()),
        [-7.0]
    );
    let mut channel = Channel::new("in").unwrap();
    channel.carrier_frequency = Some(1e6);
    assert_refused(old(Revision::Two).channel(channel.clone()).build(), "carrier");
    channel.offset = Some(1.0);
    assert_refused(old(Revision::One).channel(channel).build(), "an offset");
}

#[test]
fn more_than_32767_points_or_scans_use_the_wide_fields() {
    let values: Vec<f32> = (0..40_000).map(|index| index as f32).collect();
    let long = build(Revision::Three, Dataset::time().vector(&values)).unwrap();
    assert_eq!((long.data[0].points, long.data[0].points_old), (Some(40_000), 32_767));
    let many = build(Revision::Three, Dataset::time().scans(40_000).vector(&values)).unwrap();
    let last = many.trace("d0.v0").unwrap().scan(39_999).unwrap();
    assert_eq!((numbers(&last), last.scan_axis.unwrap().value(0)), (vec![39_999.0], 39_999.0));
    let small = many.scan.unwrap();
    assert_eq!((small.scans, small.last_valid_index, small.numbers().len()), (32_767, 32_766, 32_767));
}

#[test]
fn mistakes_are_named() {
    let refused = |dataset, words| assert_refused(build(Revision::Three, dataset), words);
    assert_refused(Builder::new().build(), "at least one dataset");
    refused(Dataset::time(), "there are none");
    refused(Dataset::time().vector::<f32>(&[]), "0 numbers do not make");
    refused(spectrum().vector(&[1.0]), "one length");
    refused(spectrum().columns(2), "do not fill");
    refused(spectrum().scans(2), "do not make 2 scans");
    refused(spectrum().listed_axis(&[1.0]), "1 values for 3 points");
    refused(spectrum().listed_axis(&[1.0; 3]).listed_axis(&[1.0; 3]), "2 axes for 1 vectors");
    refused(spectrum().title("sixteen letters!"), "too long");
    refused(spectrum().number_type(NumberType(9)), "not a sample type");
    refused(spectrum().axis(0.0, f64::NAN), "no axis");
    assert_refused(Builder::new().valid_lines(0..4).dataset(spectrum()).build(), "not within");
    assert_refused(Builder::new().scan_values("s", &[1.0]).dataset(spectrum()).build(), "no dataset is scanned");
    assert_refused(Builder::new().scan_values("s", &[1.0]).dataset(spectrum().scans(3)).build(), "1 for 3 scans");
    assert_refused(Builder::new().dataset(spectrum().scans(1)).dataset(spectrum().scans(3)).build(), "the same number");
    let shared = |x| spectrum().shared_axis(&[x, 2.0, 4.0]);
    assert_refused(Builder::new().dataset(shared(0.0)).dataset(shared(1.0)).build(), "differs");
    let file = Builder::new().dataset(shared(1.0)).dataset(shared(1.0)).build().unwrap();
    assert_eq!((file.trace("d1.v0").unwrap().x(2), file.x.unwrap().values.len()), (4.0, 24));
}

#[test]
fn a_chained_file_has_offsets_of_its_own() {
    let second = build(Revision::Two, Dataset::time().vector(&[9.0])).unwrap();
    let bytes = Builder::new().dataset(spectrum()).chain(second.clone()).build().unwrap().to_bytes().unwrap();
    let file = File::parse(bytes.clone()).unwrap();
    assert_eq!(bytes[file.header.next_file_offset.unwrap() as usize..], second.to_bytes().unwrap());
    assert_eq!(numbers(&file.trace("f1.d0.v0").unwrap()), [9.0]);
}

#[test]
fn traces_keep_their_description_through_another_sdf_file() {
    let channel = |point, unit| {
        let mut channel = Channel::new(unit).unwrap();
        channel.point = point;
        channel.direction = labfmt::Direction::MINUS_Z;
        channel.unit = Unit::new(unit).unwrap();
        channel
    };
    let frf = Dataset::frequency_response().log_axis(10.0, 2.0).vector(&[Complex::new(1.0, 2.0); 3]);
    let builder =
        Builder::new().date("1999-12-31 23:59".parse().unwrap()).channel(channel(3, "m/s^2")).channel(channel(55, "N"));
    let traces: Vec<Trace> = builder.dataset(frf).dataset(spectrum().scans(3)).build().unwrap().traces().collect();
    let (file, notes) = labfmt::File::from_traces(Format::Sdf, &traces, &Default::default()).unwrap();
    let facts = |trace: &Trace| {
        (trace.id.clone(), trace.kind, trace.unit.clone(), trace.date, trace.response.clone(), trace.reference.clone())
    };
    for (stored, given) in file.traces().zip(&traces) {
        assert_eq!((facts(&stored), numbers(&stored), stored.x(2)), (facts(given), numbers(given), given.x(2)));
    }
    assert_eq!((traces[0].unit.as_str(), notes), ("(m/s^2)/N", vec![]));
}

#[test]
fn uneven_x_becomes_a_logarithmic_or_an_arbitrary_axis() {
    for (x, resolution) in
        [([1.0, 10.0, 100.0], "logarithmic"), ([1.0, 2.0, 100.0], "arbitrary-per-result"), ([1.0, 2.0, 3.0], "linear")]
    {
        let trace = Trace::new("t", Axis::listed(Domain::Frequency, &x), &[0.0; 3]);
        let (file, _) = labfmt::File::from_traces(Format::Sdf, &[trace], &Default::default()).unwrap();
        assert_eq!(file.get("data[0].x_resolution").unwrap().value.to_string(), resolution);
        assert_close(&[0, 1, 2].map(|index| file.trace("d0.v0").unwrap().x(index)), &x, 1e-12, resolution);
    }
}
