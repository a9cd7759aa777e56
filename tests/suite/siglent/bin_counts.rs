//! Telling a wrong count from a cut, without moving a sample into another trace.

use labfmt::generate::{Damage, Generator};
use labfmt::siglent::Signal;
use labfmt::siglent::bin::{Builder, Layout};
use labfmt::{File, Format, Severity};

use super::{ids, offered_edits, values};
use crate::support::{assert_close, findings, setting};

/// C1 and C2 with 140 points each, which fill the screen.
fn two_channels(layout: Layout) -> File {
    let ramp = |first: u16| Signal::from_codes(&(first..first + 140).collect::<Vec<_>>());
    Builder::new(layout).bits(8).axis(-7e-3, 1e-4).channel(1, ramp(0)).channel(2, ramp(100)).build().unwrap().into()
}

/// The file with another count, and then so many bytes longer or shorter.
fn damaged(file: &File, path: &str, count: u32, change: isize) -> File {
    let mut bytes = file.to_bytes().unwrap();
    let at = file.get(path).unwrap().offset as usize;
    bytes[at..at + 4].copy_from_slice(&count.to_le_bytes());
    bytes.resize(bytes.len().saturating_add_signed(change), 0x55);
    File::parse(bytes).unwrap()
}

/// Whether every trace of `file` starts as that of `sound` does, in values and in x.
fn is_in_place(file: &File, sound: &File) -> bool {
    let is_near = |a: f64, b: f64| (a - b).abs() <= b.abs() * 1e-9;
    file.traces().all(|trace| {
        let right = sound.trace(&trace.id).unwrap();
        [0, 1].iter().all(|&at| is_near(trace.x(at), right.x(at)))
            && values(sound, &trace.id).starts_with(&values(file, &trace.id))
    })
}

/// Follows each command that the refusal shows, all of which must work.
fn each_reading(file: &File) -> Vec<File> {
    assert!(file.check().iter().any(|finding| finding.severity == Severity::Error));
    let follow = |edits: Vec<(String, String)>| {
        let mut file = file.clone();
        file.set(edits.clone()).and_then(|_| file.repair()).unwrap_or_else(|error| panic!("{edits:?}: {error}"));
        file
    };
    offered_edits(&file.clone().repair().unwrap_err()).into_iter().map(follow).collect()
}

#[test]
fn a_wrong_count_yields_to_the_size_and_the_time_base() {
    for layout in [Layout::Old, Layout::EarlyXe, Layout::LaterXe, Layout::Year2018, Layout::V2, Layout::V3, Layout::V4]
    {
        let path = if layout == Layout::Old { "header.points" } else { "header.timebase.points" };
        let sound = two_channels(layout);
        // 100 points would fill a screen of 10 divisions, and 152 fit the other start of `later-xe`.
        for count in [1, 100, 126, 139, 141, 152, 65_536, u32::MAX] {
            let mut file = damaged(&sound, path, count, 0);
            assert!(findings(file.clone())[0].ends_with(&format!("[bad-count] {path}")), "{layout} {count}");
            file.repair().unwrap_or_else(|error| panic!("{layout} {count}: {error}"));
            assert!(file == sound, "{layout} {count}");
        }
    }
}

#[test]
fn a_wrong_count_of_any_kind_of_trace_is_restored_or_refused() {
    let generator = Generator::new(Format::SiglentBin, 3).varied().damage(Damage::BadCount).unwrap();
    let cases = setting("LABFMT_CASES", 48) * 4;
    let mut repaired = 0;
    for index in 0..cases {
        let specimen = generator.generate(index.into()).unwrap();
        let mut file = File::parse(specimen.bytes).unwrap();
        if let Ok(steps) = file.repair() {
            repaired += 1;
            let shape = Vec::from_iter(specimen.file.traces().map(|trace| (trace.len(), trace.id)));
            assert_eq!(ids(&file), ids(&specimen.file), "{index} {:?}", specimen.fault);
            assert!(is_in_place(&file, &specimen.file), "{index}: {shape:?} after {steps:?}");
        }
    }
    assert!(repaired * 10 >= cases * 9, "only {repaired} of {cases} files were repaired");
}

#[test]
fn a_record_that_does_not_fill_the_screen_leaves_the_choice_to_the_user() {
    for layout in [Layout::EarlyXe, Layout::Year2018, Layout::V3, Layout::V4] {
        let mut sound = two_channels(layout);
        sound.set([("header.timebase.per_division.value", "0.05")]).unwrap();
        for (count, change) in [(130, 0), (150, 0), (140, -20), (140, 6)] {
            let readings = each_reading(&damaged(&sound, "header.timebase.points", count, change));
            let right = readings.iter().filter(|file| is_in_place(file, &sound)).count();
            assert_eq!((readings.len(), right), (2, 1), "{layout} {count} {change}");
        }
    }
}

#[test]
fn a_wrong_count_in_a_file_that_is_also_cut_is_not_taken_at_its_word() {
    let sound = two_channels(Layout::V4);
    for (count, change) in [(100, -3), (5000, -3), (5000, 3)] {
        let readings = each_reading(&damaged(&sound, "header.timebase.points", count, change));
        assert!(is_in_place(&readings[0], &sound), "{count} {change}");
    }
}

#[test]
fn an_old_file_that_is_cut_keeps_its_channels_apart() {
    let sound = two_channels(Layout::Old);
    // 126 points each would fill 14 divisions too, but at no instrument's rate.
    let mut counted = damaged(&sound, "header.points", 140, -28);
    assert_close(&values(&counted, "C2"), &values(&sound, "C2")[..112], 0.0, "C2");
    counted.repair().unwrap();
    assert!(ids(&counted) == ["C1"] && is_in_place(&counted, &sound));
    for change in [-4, -3, 5] {
        let readings = each_reading(&damaged(&sound, "header.points", 0, change));
        assert_eq!(readings.iter().filter(|file| is_in_place(file, &sound)).count(), 1, "{change}");
    }
}
