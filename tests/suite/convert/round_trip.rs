//! Guarantee 6 for exports: what reads back equals its source, or a note names the difference.

use labfmt::convert::{Resampling, Selection, Target, write};
use labfmt::generate::Generator;
use labfmt::{File, Format, NoteCode, Sensor, Trace};

use super::{assert_noted, csv, exported, frf, logic, read, read_with, timed, waterfall};
use crate::support::numbers;

fn targets() -> impl Iterator<Item = Target> {
    Target::all().filter(|target| !matches!(target, Target::Instrument(_)))
}

/// Each difference, as the codes of which a note must have one.
fn differences(source: &Trace, back: &Trace) -> Vec<&'static [NoteCode]> {
    let location = |sensor: &Option<Sensor>| sensor.as_ref().map(|sensor| sensor.location).unwrap_or_default();
    let points = source.len().min(back.len());
    let span = (source.x(source.points() - 1) - source.x(0)).abs() / source.points() as f64;
    let is_moved =
        |index: usize| (source.x(index) - back.x(index)).abs() > span.max(source.x(index).abs() * 1e-9) * 2e-3;
    let narrowed = |value: f64| if source.is_single_precision() { f64::from(value as f32) } else { value };
    let is_changed = |(own, kept): (f64, f64)| own != narrowed(kept) && !(own.is_nan() && kept.is_nan());
    let facts: [(bool, &[NoteCode]); 11] = [
        (source.id != back.id, &[NoteCode::NameLost, NoteCode::Renamed]),
        (
            !source.label.trim().is_empty()
                && ![&back.label, &back.id].iter().any(|text| text.contains(source.label.trim())),
            &[NoteCode::LabelLost],
        ),
        (source.kind != back.kind && source.kind != labfmt::Kind::Other, &[NoteCode::KindLost]),
        (in_ascii(&source.unit) != in_ascii(&back.unit) && !source.unit.is_empty(), &[NoteCode::UnitLost]),
        (location(&source.response) != location(&back.response), &[NoteCode::LocationLost]),
        (location(&source.reference) != location(&back.reference), &[NoteCode::ReferenceLost]),
        (
            source.date != back.date && source.date.is_some_and(|date| date.to_string() != "2000-01-01 00:00:00"),
            &[NoteCode::DateLost, NoteCode::DateRounded],
        ),
        (source.pre_trigger != back.pre_trigger, &[NoteCode::TriggerLost]),
        (
            source.axis.domain != back.axis.domain && source.axis.domain != labfmt::Domain::Other,
            &[NoteCode::XDomainLost, NoteCode::XReplaced],
        ),
        ((0..points).any(is_moved), &[NoteCode::XRounded, NoteCode::XShifted, NoteCode::XReplaced]),
        (
            back.len() < source.len() || numbers(source).into_iter().zip(numbers(back)).any(is_changed),
            &[NoteCode::ValuesRounded],
        ),
    ];
    facts.into_iter().filter(|(differs, _)| *differs).map(|(_, codes)| codes).collect()
}

#[test]
fn every_loss_of_every_format_in_every_target_is_named() {
    let mut checked = std::collections::HashMap::<Target, usize>::new();
    for (&format, index) in Format::ALL.iter().flat_map(|format| (0..10).map(move |index| (format, index))) {
        let file = File::parse(Generator::new(format, 16).generate(index).unwrap().bytes).unwrap();
        let (traces, _) = Selection::default().of_file(&file, &Default::default()).unwrap_or_default();
        let ends =
            traces.iter().enumerate().filter(|(at, _)| *at == 0 || at + 1 == traces.len()).map(|(_, trace)| trace);
        for source in ends.filter(|trace| trace.len() <= 3000 && (trace.columns() == 1 || trace.is_complex())) {
            for target in targets() {
                let mut bytes = Vec::new();
                let written = write(target, std::slice::from_ref(source), &Default::default(), &mut bytes, |_| {});
                let Ok(notes) = written else { continue };
                let has = |code: &NoteCode| notes.iter().any(|note| note.code == *code);
                let what = format!("{format} {index} {} as {target}", source.id);
                let back = read_with(bytes, |options| match target {
                    Target::Wav => options.complex = source.is_complex(),
                    Target::Npy => options.rows = Some(labfmt::convert::Rows::Scans),
                    Target::Vcd => (options.resample, options.x_step) = (Some(Resampling::Hold), source.axis.step()),
                    _ => {}
                });
                let back = back.unwrap_or_else(|error| panic!("{what}: {error}")).0;
                assert!(back.len() == 1 || has(&NoteCode::Arranged), "{what}");
                for codes in differences(source, &back[0]).into_iter().filter(|_| back.len() == 1) {
                    assert!(codes.iter().any(has), "{what}: {codes:?} {notes:?}\n{source:?}\n{back:?}");
                }
                *checked.entry(target).or_default() += 1;
            }
        }
    }
    assert!(targets().all(|target| checked.get(&target) > Some(&1)), "{checked:?}");
}

#[test]
fn the_formats_that_come_back_lose_nothing_of_a_plain_measurement() {
    let mut triggered = timed("e1.c1", 0.25, &[1.0_f32, -2.0, 0.5]);
    triggered.pre_trigger = Some(2);
    let all = [frf("d0.v1", "3-Tz", "55R"), waterfall(), triggered];
    let lines = [logic("D0", 0.25, &[0, 1, 1]), all[2].clone()];
    let sets = [Target::Npz, Target::Mat, Target::Uff, Target::UffBinary].map(|target| (target, &all[..]));
    for (target, traces) in sets.into_iter().chain([(Target::Fits, &all[1..]), (Target::Sigrok, &lines)]) {
        let (back, _) = read(exported(target, traces).unwrap().0).unwrap();
        assert_eq!(back.len(), traces.len(), "{target}");
        for (source, back) in traces.iter().zip(&back) {
            assert_eq!(differences(source, back), [[NoteCode::Remark; 0]; 0], "{target} {}", source.id);
            let positions = |trace: &Trace| trace.scan_axis.as_ref().map(|axis| (axis.domain, axis.value(1)));
            assert_eq!((back.scans(), positions(back)), (source.scans(), positions(source)), "{target}");
        }
    }
}

#[test]
fn long_channels_keep_each_sample_however_they_are_interleaved_or_shared_out() {
    let channel =
        |number: usize| timed("c", 1e-3, &(0..270_001).map(|index| (index * 5 + number) as f32).collect::<Vec<_>>());
    let channels: Vec<Trace> = (0..4).map(channel).collect();
    for count in [2, 3, 4] {
        let back = read(exported(Target::Wav, &channels[..count]).unwrap().0).unwrap().0;
        assert!(back.iter().map(numbers).eq(channels[..count].iter().map(numbers)), "{count}");
    }
    for format in [Format::Sdf, Format::Sdd, Format::Xmx, Format::SiglentMlg] {
        let file = File::parse(exported(Target::Instrument(format), &channels[..3]).unwrap().0).unwrap();
        assert!(file.traces().map(|trace| numbers(&trace)).eq(channels[..3].iter().map(numbers)), "{format}");
    }
}

#[test]
fn losses_take_a_line_however_many_traces_have_them() {
    let traces: Vec<Trace> =
        (0..300).map(|index| frf(&format!("d0.v{index}"), &format!("{}X", index + 1), "1Z")).collect();
    let notes = exported(Target::Csv, &traces).unwrap().1;
    assert!(
        matches!(&notes[..], [line] if line.ends_with("and 292 more: not written to csv: label, date")),
        "{notes:?}"
    );
    assert_eq!(exported(Target::Npz, &traces).unwrap().1, [""; 0]);
}

#[test]
fn a_trigger_is_kept_in_the_heading_and_its_time_is_named() {
    let mut trace = timed("c", 0.25, &[0.0; 4]);
    trace.pre_trigger = Some(3);
    assert!(csv(std::slice::from_ref(&trace)).starts_with("time (s),c trigger at point 3 (V)\n"));
    for target in [Target::Csv, Target::Uff] {
        assert_noted(&exported(target, std::slice::from_ref(&trace)).unwrap().1, "at 0.75 s, point 3");
    }
}

/// A unit that is only spelled otherwise has lost nothing.
fn in_ascii(unit: &str) -> String {
    unit.trim().replace('²', "^2").replace('µ', "u").replace('°', "deg")
}
