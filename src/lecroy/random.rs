//! Random LeCroy traces.

use super::{Builder, Coupling, File, RecordType, SampleWidth, Transfer};
use crate::error::Result;
use crate::model::random::Damage::{BadCount, JunkPadding, StaleDerived, TrailingBytes, Truncated, UnknownCode};
use crate::model::random::{Damage, Dice, Draft, Generated, Harm, steps};
use crate::model::scope::interleaved;
use crate::model::scope::random::Capture;
use crate::trace::{Axis, Domain, Trace};
use crate::wire::{ByteOrder, Calibration, Codec, SampleType, Spool, encode};

/// What the record is, beyond its samples' type.
#[derive(Clone, Copy, PartialEq)]
enum Record {
    Plain,
    Complex,
    Extrema,
    PeakDetect,
    Interleaved,
    Partial,
}

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &[
        "8-bit",
        "16-bit",
        "big-endian",
        "one-array",
        "complex",
        "extrema",
        "peak-detect",
        "interleaved",
        "partial-transfer",
        "sequence",
        "probe",
        "user-text",
        "non-ascii-text",
        "reply-prefix",
        "no-prefix",
    ];

    const DAMAGE: &[Damage] = &[Truncated, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes];

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        const RECORDS: [(&str, Record); 9] = [
            ("one-array", Record::Plain),
            ("one-array", Record::Plain),
            ("one-array", Record::Plain),
            ("one-array", Record::Plain),
            ("complex", Record::Complex),
            ("extrema", Record::Extrema),
            ("peak-detect", Record::PeakDetect),
            ("interleaved", Record::Interleaved),
            ("partial-transfer", Record::Partial),
        ];

        let is_oldest = variant == "1_0";
        let mut capture = Capture::new(dice);
        let record = capture.one_of(if is_oldest { &RECORDS[..6] } else { &RECORDS });
        let width = capture.one_of(&[("16-bit", SampleWidth::WORD), ("8-bit", SampleWidth::BYTE)]);
        if capture.maybe("sequence", matches!(record, Record::Plain | Record::Complex | Record::Extrema), 3) {
            capture.add_segments();
        }
        let id = format!("C{}", capture.dice.within(1..=4));
        let line = capture.line();
        let mut builder = if record == Record::Extrema {
            let [minima, maxima] = capture.envelope(&id, width.sample_type(), line)?;
            Builder::envelope(minima, maxima)
        } else {
            let codes = capture.numbers(width.sample_type(), if record == Record::Complex { 2 } else { 1 });
            Builder::new(capture.trace(&id, width.sample_type(), line, &codes)?)
        };
        builder = builder.template(variant).instrument(capture.dice.pick(&["LECROYWR8254", "LECROYHDO6104A"]));
        if capture.maybe("big-endian", true, 3) {
            builder = builder.byte_order(ByteOrder::Big);
        }
        if capture.maybe("probe", true, 3) {
            builder = builder.probe(capture.dice.pick(&[10.0, 100.0, 0.1]));
        }
        if capture.maybe("user-text", true, 4) {
            builder = builder.user_text(&format!("Note: {}", capture.dice.label(154)));
        }

        let mut file = builder.build()?;
        let label = capture.dice.label(15);
        file.descriptor.label.set(&label)?;
        let is_ascii = label.is_ascii() && file.user_text.to_string().is_ascii();
        capture.features.extend((!is_ascii).then_some("non-ascii-text"));
        file.descriptor.serial = capture.dice.within(0..=99_999) as i32;
        file.descriptor.coupling = capture.dice.code(Coupling::KNOWN);
        match record {
            Record::PeakDetect => add_peaks(&mut file, &mut capture, &id, line)?,
            Record::Interleaved => interleave(&mut file, &mut capture)?,
            Record::Partial => send_in_part(&mut file, &mut capture),
            Record::Plain | Record::Complex | Record::Extrema => {}
        }
        if capture.maybe("reply-prefix", !is_oldest, 5) {
            file.prefix = format!("{id}:WF ALL,{}", file.prefix).parse()?;
            file.trailing = b"\n".to_vec().into();
        } else if capture.maybe("no-prefix", !is_oldest, 5) {
            file.prefix = Default::default();
        }
        file.update_sizes()?;
        Ok(Draft { file, features: capture.features, traces: capture.expected })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let descriptor = &self.descriptor;
        let order = self.byte_order;
        Some(match kind {
            Truncated if self.trailing.is_empty() => {
                Harm::Cut(if self.second_data.is_empty() { self.data.len() } else { self.second_data.len() })
            }
            BadCount if !descriptor.is_partial() => {
                let (path, right, unit) = dice.pick(&[
                    ("descriptor.points", descriptor.points, 1),
                    ("descriptor.data_size", descriptor.data_size as i32, descriptor.width() as i32),
                ]);
                Harm::overwrite(
                    path,
                    encode(&dice.pick(&[right + unit, right - unit, 3 * right, i32::MAX]), order).ok()?,
                )
            }
            StaleDerived if self.trailing.is_empty() && self.prefix_count().is_some() => {
                Harm::overwrite("prefix", *b"#91")
            }
            UnknownCode => {
                let path = dice.pick(&["descriptor.coupling", "descriptor.processing", "descriptor.bandwidth_limit"]);
                Harm::overwrite(path, encode(&77_u16, order).ok()?)
            }
            JunkPadding => Harm::after_nul("descriptor.unit", &descriptor.unit)?,
            TrailingBytes => Harm::Append,
            _ => return None,
        })
    }

    fn empty(variant: &str) -> Option<Self> {
        let trace = Trace::from_codes::<i16>("C1", Axis::linear(Domain::Time, 0.0, 1e-9), &[], Calibration::NONE);
        Builder::new(trace).template(variant).build().ok()
    }
}

/// Adds a minimum and a maximum for every few samples.
fn add_peaks(file: &mut File, capture: &mut Capture<'_, '_>, id: &str, line: Calibration) -> Result<()> {
    let per_pair = capture.dice.pick(&[2, 4]);
    let first = capture.dice.within(0..=1);
    capture.triggers[0].start += first as f64 * capture.step;
    capture.step *= per_pair as f64;
    capture.points = capture.points.div_ceil(per_pair);

    let spool = Spool::default();
    let codec = file.codec();
    let [minima, maxima] = capture.envelope(id, codec.sample_type, line)?;
    let arrays = [minima.encode(codec, &spool, &mut Vec::new())?, maxima.encode(codec, &spool, &mut Vec::new())?];
    file.second_data = interleaved(arrays, codec.sample_type.size(), &spool)?;
    file.descriptor.record_type = RecordType::PEAK_DETECT;
    file.descriptor.points_per_pair = Some(per_pair as i16);
    file.descriptor.pair_offset = Some(first as i16);
    Ok(())
}

/// Makes the samples those of several sweeps, each a little off the even grid.
fn interleave(file: &mut File, capture: &mut Capture<'_, '_>) -> Result<()> {
    let sweeps = capture.dice.within(2..=5);
    let errors: Vec<f64> = (0..sweeps).map(|_| capture.dice.between(-0.3, 0.3) * capture.step).collect();
    let uneven =
        |x: Vec<f64>| -> Vec<f64> { x.iter().zip(errors.iter().cycle()).map(|(x, error)| x + error).collect() };
    let starts = uneven(steps(capture.triggers[0].start, capture.step, sweeps));
    capture.expected[0].x = uneven(capture.x());
    capture.expected[0].x_tolerance += capture.step * 1e-6;
    file.sweep_offsets = Codec::new(SampleType::F64, file.byte_order).to_bytes(&starts)?.into();
    file.descriptor.record_type = RecordType::INTERLEAVED;
    file.descriptor.interleaved_sweeps = Some(sweeps as i16);
    Ok(())
}

/// Makes the samples every few of a longer record's, from some way in.
fn send_in_part(file: &mut File, capture: &mut Capture<'_, '_>) {
    let first_point = capture.dice.within(1..=50) as i32;
    let sparsing = capture.dice.pick(&[1, 2, 8]);
    let start = capture.triggers[0].start + f64::from(first_point) * capture.step;
    capture.expected[0].x = steps(start, capture.step * f64::from(sparsing), capture.points);
    capture.expected[0].x_tolerance += capture.step * 1e-6;
    file.descriptor.transfer = Some(Transfer { first_point, sparsing, segment: 0 });
}
