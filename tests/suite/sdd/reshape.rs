use labfmt::sdd::{self, Builder, FileKind, Layout, Mode, ScanBuilder};
use labfmt::{Axis, ByteOrder, Domain, Excerpt, File, Trace};

use super::{contents, extents, file_of, holding, line, overwritten, scan};
use crate::support::{assert_close, assert_refused, numbers};

const RAMP: [f64; 6] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];

/// The file as it reads back, which must have no finding.
fn sound(file: &File) -> sdd::File {
    let file = sdd::File::parse(file.to_bytes().unwrap()).unwrap();
    assert_eq!(file.check(), []);
    file
}

fn extracted(file: sdd::File, choose: impl FnOnce(&mut Excerpt)) -> (sdd::File, Vec<String>) {
    let mut excerpt = Excerpt::default();
    choose(&mut excerpt);
    let (file, notes) = File::from(file).extract(&excerpt, &Default::default()).unwrap();
    (sound(&file), notes)
}

fn given(values: &[f64]) -> Trace {
    Trace::new("given", Axis::linear(Domain::Frequency, 115e9, 250e3), values)
}

#[test]
fn an_extracted_scan_keeps_its_slot_and_every_word() {
    let builder = Builder::new().layout(Layout::Old).byte_order(ByteOrder::Little).sizes(256, 64).slots(8);
    let source = builder.scan(scan(1, 4)).hole(2).scan_at(5, scan(2, 4)).build().unwrap();
    let (file, notes) = extracted(source.clone(), |excerpt| excerpt.ids = vec!["slot5".to_owned()]);
    assert_eq!((extents(&file), notes), (vec![(5, 4, 10)], vec![]));
    assert!(file.scan(5).unwrap() == source.scan(5).unwrap());
}

#[test]
fn cropped_points_keep_their_frequency_velocity_and_time() {
    let source = holding(line(1, 6).rest_frequency(115.1e9).values(&RAMP));
    let (file, notes) = extracted(source.clone(), |excerpt| excerpt.x_range = Some(115.0005e9..=115.001e9));
    let mut by_velocity = labfmt::TraceOptions::default();
    by_velocity.spectral_axis = labfmt::SpectralAxis::Velocity;
    for options in [Default::default(), by_velocity] {
        let [old, new] = [&source, &file].map(|file| file.trace_with("slot1", &options).unwrap());
        assert_eq!(numbers(&new), RAMP[2..5]);
        assert_close(&[new.x(0), new.x(2)], &[old.x(2), old.x(4)], old.x(2).abs() * 1e-12, "x");
    }
    assert_eq!((file.scan(1).unwrap().receiver.bw, notes), (Some(0.75), vec![]));

    let continuum = || ScanBuilder::continuum(Mode::MAP).keyword("SAMPRAT", 0.5).values(&RAMP);
    for (scan, start) in
        [(continuum(), 1.0), (continuum().axis(0.0, 0.5), 1.0), (continuum().keyword("DELTAX", 7), 0.0)]
    {
        let (file, notes) = extracted(holding(scan), |excerpt| excerpt.x_range = Some(1.0..=9.0));
        assert_eq!((file.trace("slot1").unwrap().x(0), notes.is_empty()), (start, start == 1.0), "{notes:?}");
    }
}

#[test]
fn the_arrays_of_an_on_the_fly_row_follow_its_spectra() {
    let pointings = [1.0, 2.0, 3.0].map(|row| [1000.0 * row, 0.0, 0.0, 100.0 + row, 45.0]);
    let source = holding(ScanBuilder::line(Mode::OTF).axis(10.0, 1.0).otf_row(&pointings).values(&RAMP));
    let (file, _) =
        extracted(source.clone(), |excerpt| (excerpt.scans, excerpt.x_range) = (Some(1..=2), Some(11.0..=11.0)));
    let values = |id| numbers(&file.trace(id).unwrap());
    assert_eq!(
        [values("slot1"), values("slot1.time"), values("slot1.azimuth")],
        [[3.0, 5.0], [2.0, 3.0], [102.0, 103.0]]
    );
    assert_eq!(file.scan(1).unwrap().basic.norecord, Some(2.0));
    assert_refused(File::from(source).replace_trace("slot1", &given(&RAMP[..4])), "pointings for 3 spectra");
}

#[test]
fn given_values_change_nothing_else() {
    let source = Builder::new().slots(8).scan(scan(1, 6)).hole(1).scan(scan(2, 4)).build().unwrap();
    let source = overwritten(&source, "slot1.padding", b"junk");
    let mut file = File::from(overwritten(&source, "bootstrap.padding", b"junk"));
    let before = file.to_bytes().unwrap();
    for values in [&RAMP[..], &[1.0; 6]] {
        file.replace_trace("slot1", &given(values)).unwrap();
        assert_eq!(numbers(&file.trace("slot1").unwrap()), values);
    }
    assert_eq!(file.to_bytes().unwrap(), before);

    let mut file = File::from(file_of(2));
    file.replace_trace("slot1", &given(&[7.0; 300])).unwrap();
    assert_eq!(
        (extents(&sound(&file)), contents(&sound(&file)).join(" ")),
        (vec![(1, 3, 8), (2, 9, 12)], "slot1=7 slot2=2".into())
    );
}

#[test]
fn merged_scans_keep_the_slots_that_are_free() {
    let other =
        Builder::new().byte_order(ByteOrder::Little).scan_at(2, scan(7, 4)).scan_at(20, scan(8, 4)).build().unwrap();
    let merged =
        |other: sdd::File| File::merged(&[file_of(2).into(), other.into()], &Excerpt::default(), &Default::default());
    let (mut file, notes) = merged(other).unwrap();
    assert_eq!(contents(&sound(&file)), ["slot1=1", "slot2=2", "slot20=8", "slot21=7"]);
    assert_eq!(notes, ["slot2: it is stored as slot21"]);
    file.remove_trace("slot1").unwrap();
    file.add_trace(&given(&[9.0])).unwrap();
    assert_eq!(contents(&sound(&file)), ["slot1=9", "slot2=2", "slot20=8", "slot21=7"]);
    assert_refused(merged(Builder::new().kind(FileKind::RECORDS).scan(scan(1, 4)).build().unwrap()), "cannot share");
}

#[test]
fn a_word_that_no_trace_depends_on_says_what_to_set() {
    let warning =
        |word| File::from(file_of(1)).set([(word, "2")]).unwrap().warnings.pop().map(|warning| warning.message);
    for word in ["RESTFREQ", "BW", "VELOCITY", "SPN"] {
        assert!(warning(word).unwrap().contains("OBSFREQ"), "{word}");
    }
    assert_eq!(["OBSFREQ", "REFPT", "X0", "OBJECT"].map(warning), [None, None, None, None]);
}
