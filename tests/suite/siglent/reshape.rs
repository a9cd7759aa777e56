//! Extracting, cropping, merging and replacing, with the headers kept.

use std::ops::RangeInclusive;
use std::time::Duration;

use labfmt::generate::Generator;
use labfmt::siglent::bin::Layout;
use labfmt::siglent::{Signal, bin, mlg, slg};
use labfmt::{Axis, Domain, Excerpt, File, Format, Trace};

use super::laid_out::{memory_only, v4_channel};
use super::{ids, values};
use crate::support::{assert_close, assert_refused, fields, setting};

fn cropped(file: &File, range: RangeInclusive<f64>) -> labfmt::Result<(File, String)> {
    let mut excerpt = Excerpt::default();
    excerpt.x_range = Some(range);
    file.extract(&excerpt, &Default::default()).map(|(file, notes)| (file, notes.join("\n")))
}

fn merged(files: &[File]) -> labfmt::Result<File> {
    Ok(File::merged(files, &Excerpt::default(), &Default::default())?.0)
}

fn save(layout: Layout, number: usize, step: f64) -> bin::Builder {
    let signal = Signal::from_codes(&[number as u16; 14]).scale(number as f64).offset(number as f64 / 2.0);
    bin::Builder::new(layout).axis(-7.0 * step, step).channel(number, signal)
}

fn sample_log(number: usize, points: u16) -> slg::Builder {
    let signal = Signal::from_codes(&Vec::from_iter(0..points)).scale(number as f64);
    slg::Builder::new(1000.0).instrument("Model", "Serial", "1.0").channel(number, signal)
}

/// The paths of the fields that differ.
fn changed(before: &File, after: &File) -> Vec<String> {
    let is_changed = |field: &labfmt::Field| before.get(&field.path).is_ok_and(|old| old.value != field.value);
    fields(after).into_iter().filter(is_changed).map(|field| field.path).collect()
}

#[test]
fn merged_saves_keep_their_channels_and_settings() {
    for variant in Format::SiglentBin.variants() {
        let layout: Layout = variant.parse().unwrap();
        let [second, fourth] = [2, 4].map(|number| File::from(save(layout, number, 1e-3).build().unwrap()));
        let both = save(layout, 2, 1e-3).channel(4, Signal::from_codes(&[4; 14]).scale(4.0).offset(2.0));
        assert!(merged(&[fourth.clone(), second.clone()]).unwrap() == both.build().unwrap().into(), "{layout}");
        let twice = merged(&[second.clone(), second.clone(), fourth]).unwrap();
        assert_eq!((ids(&twice).join(" "), values(&twice, "C1")), ("C1 C2 C4".into(), values(&second, "C2")));
        assert_refused(merged(&[second, save(layout, 4, 2e-3).build().unwrap().into()]), "one time base");
    }
    let logs = [4, 2].map(|number| File::from(sample_log(number, 2600).build().unwrap()));
    let both = sample_log(2, 2600).channel(4, Signal::from_codes(&Vec::from_iter(0..2600)).scale(4.0));
    assert!(merged(&logs).unwrap() == both.build().unwrap().into());
}

#[test]
fn a_channel_may_move_to_the_upper_four_and_change_its_width() {
    let mut file = merged(&vec![File::from(save(Layout::V4, 1, 1.0).build().unwrap()); 5]).unwrap();
    assert_eq!(values(&file, "C5"), values(&file, "C1"));
    let narrow = File::from(save(Layout::V4, 8, 1.0).bits(8).build().unwrap());
    file = merged(&[file, narrow.clone()]).unwrap();
    assert_close(&values(&file, "C8"), &values(&narrow, "C8"), 1e-12, "C8");
    assert_refused(merged(&[file, save(Layout::V3, 2, 1.0).build().unwrap().into()]), "layout v3");
}

#[test]
fn cropped_points_keep_their_x_and_their_values() {
    let generator = Generator::new(Format::SiglentBin, 8);
    for index in 0..setting("LABFMT_CASES", 48) * 2 {
        let file = generator.generate(index.into()).unwrap().file;
        let first = file.traces().next().unwrap();
        let outcome = cropped(&file, first.x(first.len() / 3)..=first.x(first.len() * 3 / 4));
        // The old layout holds only the lengths that a time base gives.
        if outcome.is_err() && file.variant() == "old" {
            continue;
        }
        let (crop, _) = outcome.unwrap_or_else(|error| panic!("file {index}: {error}"));
        assert_eq!(crop.check(), [], "file {index}");
        for trace in crop.traces() {
            let own = file.trace(&trace.id).unwrap();
            let place = (trace.x(0) - own.x(0)) / own.axis.step().unwrap();
            assert_close(
                &[place, trace.axis.step().unwrap() / own.axis.step().unwrap()],
                &[place.round(), 1.0],
                1e-6,
                "x",
            );
            assert!(
                values(&file, &own.id)[place.round() as usize..].starts_with(&values(&crop, &own.id)),
                "file {index}"
            );
        }
    }
}

#[test]
fn traces_of_two_rates_start_together() {
    let file = save(Layout::V4, 1, 1.0).digital(0, &[true; 4]).digital_step(4.0).build().unwrap().into();
    let (crop, notes) = cropped(&file, -2.0..=2.0).unwrap();
    assert_eq!(Vec::from_iter(crop.traces().map(|trace| (trace.x(0), trace.len()))), [(-3.0, 6), (-3.0, 2)]);
    assert!(notes.contains("share one start"), "{notes}");
}

#[test]
fn a_memory_trace_is_cropped_where_it_is() {
    let (crop, _) = cropped(&memory_only().waveform().into(), 0.4995..=1.0).unwrap();
    assert_eq!((values(&crop, "M2"), crop.check()), (vec![-5.0], vec![]));
    assert_close(&[crop.trace("M2").unwrap().x(0)], &[0.5], 1e-15, "x");
}

#[test]
fn given_values_change_only_the_samples_and_their_count() {
    let file = File::from(v4_channel().put(0xf00, "kept").waveform());
    let given = |volts: &[f64]| Trace::new("mine", Axis::linear(Domain::Time, 0.0, 1.0), volts);
    let (like, _) = file.with_values(&[given(&[0.25, 0.75, 1.25])], &Default::default()).unwrap();
    assert_eq!(changed(&file, &like), ["header.timebase.points", "data[0]"]);
    assert_close(&values(&like, "C1"), &[0.25, 0.75, 1.25], 1e-12, "volts");
    assert_refused(file.with_values(&[given(&[9.0])], &Default::default()), "would be clipped");

    // A record that no longer spans 14 divisions would be read with 30 codes.
    let mut wide = File::from(save(Layout::V2, 1, 1.0).digital(0, &[true; 14]).build().unwrap());
    wide.replace_trace("C1", &given(&[0.5, 1.5])).unwrap();
    assert_eq!((values(&wide, "C1"), wide.trace("C1").unwrap().x(0)), (vec![0.5, 1.5], -7.0));
    assert_refused(wide.replace_trace("D0", &given(&[0.5])), "only 0 and 1");
}

#[test]
fn a_trace_that_is_added_and_removed_leaves_the_others_as_they_were() {
    for format in [Format::SiglentBin, Format::SiglentMlg, Format::SiglentSlg] {
        for index in 0..14 {
            let whole = Generator::new(format, 4).generate(index).unwrap().file;
            let mut file = whole.clone();
            let last = whole.traces().last().unwrap();
            if file.remove_trace(&last.id).is_err() {
                assert_eq!(ids(&whole).len(), 1);
                continue;
            }
            assert_eq!((ids(&file).len() + 1, file.check()), (ids(&whole).len(), vec![]));
            file.add_trace(&last).unwrap_or_else(|error| panic!("{format} {index}: {error}"));
            assert_eq!((ids(&file), file.check()), (ids(&whole), vec![]));
            for trace in whole.traces() {
                let is_requantised = trace.id == last.id && whole.variant() == "old";
                let slack = trace.codec().calibration.gain * if is_requantised { 2.0 } else { 1e-6 };
                assert_close(
                    &values(&file, &trace.id),
                    &values(&whole, &trace.id),
                    slack,
                    &format!("{format} {index}"),
                );
            }
        }
    }
}

#[test]
fn a_cropped_sample_log_keeps_x_from_a_sector_on_and_else_the_time_of_day() {
    let file = File::from(sample_log(3, 6000).build().unwrap());
    for (from, x, date) in [(2.5, 2.5, "2000-01-01"), (2.75, 0.0, "2000-01-01 00:00:02.75")] {
        let (crop, notes) = cropped(&file, from..=5.5).unwrap();
        let trace = crop.trace("C3").unwrap();
        assert_eq!((trace.x(0), trace.date, notes.is_empty(), crop.check()), (x, date.parse().ok(), x > 0.0, vec![]));
        assert_eq!(trace.codes().unwrap(), Vec::from_iter((from * 1000.0) as i64..=5500));
        assert_eq!(crop.get("product.serial_number").unwrap().value.to_string(), "Serial");
    }
}

#[test]
fn a_cropped_measure_log_moves_both_its_times() {
    let log = |date: &str, hertz: &[f64]| {
        let builder = mlg::Builder::new(Duration::from_secs(30)).date(date.parse().unwrap());
        File::from(builder.trace(3, mlg::Measurement::new("Freq").source("C2").values(hertz)).build().unwrap())
    };
    let (crop, notes) = cropped(&log("2024-12-31 23:59:30", &[1.0, 2.0, 3.0, 4.0]), 30.0..=60.0).unwrap();
    assert!(crop == log("2025-01-01", &[2.0, 3.0]) && notes.contains("start time"), "{notes}");
}
