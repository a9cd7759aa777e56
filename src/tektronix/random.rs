//! Random Tektronix waveforms.

use super::layout::{CHECKSUM_SIZE, Content};
use super::{Builder, Curve, Entry, EntryValue, File};
use crate::error::Result;
use crate::model::random::Damage::{
    self, BadCount, BadOffset, JunkPadding, StaleDerived, TrailingBytes, Truncated, UnknownCode,
};
use crate::model::random::{Dice, Draft, Generated, Harm};
use crate::model::scope::random::Capture;
use crate::trace::{Axis, Domain, Trace};
use crate::wire::{ByteOrder, Calibration, Payload, SampleType, encode};

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &[
        "analog",
        "envelope",
        "digital",
        "iq",
        "i16",
        "i32",
        "u32",
        "f32",
        "f64",
        "i8",
        "u8",
        "big-endian",
        "fast-frame",
        "blank-curves",
        "trigger-fraction",
        "precharge",
        "tekmeta",
    ];

    const DAMAGE: &[Damage] = &[Truncated, BadOffset, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes];

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let version = variant.bytes().last().map_or(3, |digit| digit - b'0');
        let mut capture = Capture::new(dice);
        capture.step = capture.dice.pick(&[1e-6, 4e-11, 1.6e-10, 0.002]);
        capture.triggers[0].start =
            (capture.dice.pick(&[-0.5, 0.0, -0.1, 3.0]) * capture.points as f64).round() * capture.step;
        let has_fraction = capture.maybe("trigger-fraction", true, 2);
        let fraction = if has_fraction { capture.dice.within(1..=255) as f64 / 512.0 } else { 0.0 };
        capture.triggers[0].start += fraction * capture.step;
        let has_frames = capture.maybe("fast-frame", true, 3);
        if has_frames {
            capture.add_segments();
        }
        let order = if capture.maybe("big-endian", true, 4) { ByteOrder::Big } else { ByteOrder::Little };
        let mut file = builder(&mut capture, version)?.version(version).byte_order(order).build()?;
        file.header.label.set(&capture.dice.label(31))?;

        // The builder has put the whole start in the offset.
        let mut updates = file.all_updates();
        let in_steps = fraction * capture.step / file.horizontal.scale;
        updates.iter_mut().for_each(|update| update.trigger_fraction += in_steps);
        file.horizontal.offset -= fraction * capture.step;
        capture.expected.iter_mut().for_each(|expected| expected.x_tolerance += capture.step * 1e-9);
        if capture.maybe("precharge", true, 2) {
            add_charge(&mut file, capture.dice);
        }
        file.set_frames(updates)?;
        if capture.maybe("blank-curves", has_frames, 3) {
            file.curves = vec![Curve::default(); file.curves.len()].into();
        }
        if capture.maybe("tekmeta", version == 3, 2) {
            let meta = file.meta.get_or_insert_default();
            meta.put(Entry::new("yOffset", EntryValue::F64(-0.016))?)?;
            meta.put(Entry::new("yPosition", EntryValue::F64(0.5))?)?;
            if capture.dice.is_covering {
                meta.put(Entry::new("signedExample", EntryValue::I32(-3))?)?;
                meta.put(Entry::new("unsignedExample", EntryValue::U32(3))?)?;
            }
        }
        file.update_checksum()?;
        Ok(Draft { file, features: capture.features, traces: capture.expected })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let overwrite = |path: &str, number: u32| Some(Harm::overwrite(path, encode(&number, self.byte_order).ok()?));
        let near =
            |dice: &mut Dice<'_>, right: u32| dice.pick(&[right + 1, right.wrapping_sub(1), 3 * right + 7, u32::MAX]);
        let header = &self.header;
        match kind {
            // A file without its trailer is sound.
            Truncated if self.meta.is_none() => Some(Harm::Cut(self.data.len() + CHECKSUM_SIZE)),
            BadOffset => overwrite("header.data_offset", near(dice, header.data_offset)),
            BadCount => {
                let (path, right) = dice
                    .pick(&[("header.extra_frames", header.extra_frames), ("header.byte_count", header.byte_count)]);
                overwrite(path, near(dice, right))
            }
            StaleDerived => Some(Harm::overwrite("checksum", encode(&(self.checksum? + 1), self.byte_order).ok()?)),
            UnknownCode => overwrite(dice.pick(&["time_bases[0].sweep", "time_bases[1].base"]), 77),
            JunkPadding => Harm::after_nul("horizontal.unit", &self.horizontal.unit),
            TrailingBytes => Some(Harm::Append),
            _ => None,
        }
    }

    fn empty(variant: &str) -> Option<Self> {
        let trace = Trace::from_codes::<i16>("data", Axis::linear(Domain::Time, 0.0, 1e-9), &[], Calibration::NONE);
        Builder::new(trace).version(variant.bytes().last()? - b'0').build().ok()
    }
}

/// A builder of random content, of a type that the version has.
fn builder(capture: &mut Capture<'_, '_>, version: u8) -> Result<Builder> {
    const CONTENTS: [(&str, Content); 7] = [
        ("analog", Content::Values),
        ("analog", Content::Values),
        ("analog", Content::Values),
        ("analog", Content::Values),
        ("envelope", Content::Envelope),
        ("digital", Content::Lines),
        ("iq", Content::Complex),
    ];
    const TYPES: [(&str, SampleType); 8] = [
        ("i16", SampleType::I16),
        ("i16", SampleType::I16),
        ("i32", SampleType::I32),
        ("u32", SampleType::U32),
        ("f32", SampleType::F32),
        ("f64", SampleType::F64),
        ("i8", SampleType::I8),
        ("u8", SampleType::U8),
    ];

    let is_latest = version == 3;
    let content = capture.one_of(if is_latest { &CONTENTS } else { &CONTENTS[..6] });
    if content == Content::Lines {
        let count = if is_latest { capture.dice.pick(&[8, 8, 16]) } else { 16 };
        let lines: Result<Vec<Trace>> = (0..count).map(|line| capture.line_of_logic(&format!("D{line}"))).collect();
        return Ok(Builder::lines(lines?));
    }
    let sample_type = capture.one_of(if is_latest { &TYPES } else { &TYPES[..6] });
    let line = if sample_type.limits().is_some() { capture.line() } else { Calibration::NONE };
    let builder = if content == Content::Envelope {
        let [minima, maxima] = capture.envelope("data", sample_type, line)?;
        Builder::envelope(minima, maxima)
    } else {
        let numbers = capture.numbers(sample_type, content.numbers_per_point());
        Builder::new(capture.trace("data", sample_type, line, &numbers)?)
    };
    Ok(builder.sample_type(sample_type))
}

/// Puts samples around each frame's record, which a reader must leave out.
fn add_charge(file: &mut File, dice: &mut Dice<'_>) {
    let samples = dice.pick(&[32, 16]);
    let charge = samples * u32::from(file.header.bytes_per_sample);
    let around = Payload::zeros(charge as usize);
    let record = file.record_size();
    let records: Vec<Payload> =
        (0..file.data.len()).step_by(record).map(|start| file.data.take(start, record)).collect();
    file.data = Payload::concat(records.iter().flat_map(|record| [&around, record, &around]));
    let curve = &mut file.curve;
    curve.data_start = charge;
    curve.postcharge_start += charge;
    curve.postcharge_stop = curve.postcharge_start + charge;
    curve.block_end = curve.postcharge_stop;
    // Older models count them, and newer ones do not.
    if samples == 16 {
        file.horizontal.size += 2 * samples;
    }
}
