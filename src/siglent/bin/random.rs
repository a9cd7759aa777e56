//! Random waveforms.

use super::{Builder, File, Header, Layout};
use crate::error::Result;
use crate::model::random::Damage::{BadCount, BadOffset, JunkPadding, TrailingBytes, Truncated, UnknownCode};
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, Harm, steps};
use crate::siglent::Signal;
use crate::siglent::random::{Parts, UNKNOWN};
use crate::wire::{ByteOrder, tree};

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &[
        "8-bit",
        "16-bit",
        "big-endian",
        "raw-codes",
        "dc-level",
        "amperes",
        "probe",
        "upper-channels",
        "math",
        "digital",
        "no-analog",
        "zoom",
        "version-word-3",
        "junk-rate-unit",
    ];

    const DAMAGE: &[Damage] = &[Truncated, BadOffset, BadCount, UnknownCode, JunkPadding, TrailingBytes];

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let layout: Layout = variant.parse()?;
        let mut parts = Parts::new(dice);
        let bits = parts.dice.pick(&[8, layout.most_bits()]);
        parts.note(if bits == 8 { "8-bit" } else { "16-bit" }, true);
        let (grid, codes) = if layout >= Layout::V3 { (10, 30_u32) } else { (14, 25) };
        let codes = f64::from(codes << (bits - 8));
        // As on an instrument, the record fills the screen, and the delay is whole pixels.
        let per_division = parts.dice.pick(&[1e-6, 2e-9, 5e-5, 0.02, 50.0]);
        let odd_points = if layout == Layout::Old { 14 } else { parts.dice.length(300) };
        let points = parts.dice.pick(&[grid * 10, grid * 2, grid * 50, odd_points]);
        let span = per_division * grid as f64;
        let divisions = parts.dice.pick(&[-0.5 * grid as f64, 0.0, -3.0, 12.5]);
        let start = divisions * per_division;
        let step = span / points as f64;
        let is_big = parts.maybe("big-endian", bits == 16 && layout >= Layout::V3, 3);
        let mut builder = Builder::new(layout).bits(bits).axis(start, step);
        builder = builder.byte_order(if is_big { ByteOrder::Big } else { ByteOrder::Little });
        builder = builder.zoom(parts.maybe("zoom", layout == Layout::V4, 4));

        let has_math = parts.maybe("math", layout.math_traces() > 0, 3);
        let has_lines = parts.maybe("digital", layout.lines() > 0, 3);
        let has_analog = !parts.maybe("no-analog", has_math || has_lines, 4);
        for number in parts.numbers(layout.channels()).into_iter().filter(|_| has_analog) {
            parts.note("upper-channels", number > 4);
            let signal =
                parts.signal(format!("C{number}"), steps(start, step, points), bits, codes, layout != Layout::Old);
            let has_probe = parts.maybe("probe", layout >= Layout::Year2018, 3);
            builder = builder
                .channel(number, signal.probe(if has_probe { parts.dice.pick(&[10.0, 100.0, 0.1]) } else { 1.0 }));
        }
        for number in parts.numbers(4).into_iter().filter(|_| has_math) {
            let x = steps(start, step, parts.dice.pick(&[points, points.div_ceil(2)]));
            builder = builder.math(number, parts.signal(format!("F{number}"), x, bits, codes, true));
        }
        let digital_points = parts.dice.pick(&[points, points.div_ceil(2), points * 2]);
        let digital_step = span / digital_points as f64;
        for line in parts.numbers(16).into_iter().filter(|_| has_lines).map(|number| number - 1) {
            let levels: Vec<bool> = parts.dice.waveform(digital_points).iter().map(|&value| value > 0.0).collect();
            let values = levels.iter().map(|&level| f64::from(level)).collect();
            parts.traces.push(Expected::new(format!("D{line}"), steps(start, digital_step, digital_points), 1, values));
            builder = builder.digital(line, &levels).digital_step(digital_step);
        }

        let mut file = builder.build()?;
        if parts.maybe("version-word-3", layout == Layout::V3, 2) {
            file.version = Some(3);
        }
        // Instruments leave uninitialised memory there, which has tripped up readers.
        if parts.maybe("junk-rate-unit", layout >= Layout::Year2018, 3) {
            match &mut file.header {
                Header::Year2018(header) => header.timebase.sample_rate.unit = parts.dice.word() as u32,
                Header::Versioned(header) => {
                    header.timebase.sample_rate.unit = [(); 7].map(|()| parts.dice.word() as u32)
                }
                _ => {}
            }
        }
        Ok(parts.finish(file))
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let layout = self.layout();
        let last = self.data.last()?.len();
        let first = self.traces().next()?;
        Some(match (kind, &self.header) {
            // Some longer cuts leave what a sound file of these two layouts could be.
            (Truncated, _) if layout == Layout::Old && self.data.len() > 1 => Harm::Cut(last.min(13)),
            (Truncated, _) if layout == Layout::LaterXe && last > 1 => Harm::Cut((last - 1).min(23)),
            (Truncated, _) if layout != Layout::Old && last > 2 => Harm::Cut(last - 2),
            (BadOffset, _) if layout == Layout::V4 => {
                Harm::overwrite("data_offset", dice.pick(&[0, 0x800, 0x1010, u32::MAX]).to_le_bytes())
            }
            (BadCount, _) if dice.is_varied && layout != Layout::Old => any_count(dice, self),
            (BadCount, _) if first.id.starts_with('C') => {
                let path = if layout == Layout::Old { "points" } else { "timebase.points" };
                let points = first.len() as u32;
                Harm::overwrite(format!("header.{path}"), dice.pick(&[points + 1, points - 1, u32::MAX]).to_le_bytes())
            }
            (UnknownCode, Header::Versioned(_)) => Harm::overwrite("header.timebase.delay.unit.kind", UNKNOWN),
            (UnknownCode, _) if layout != Layout::Old => Harm::overwrite("header.timebase.delay.unit", UNKNOWN),
            (JunkPadding, _) => Harm::Junk { path: "reserved".to_owned(), room: 64, legal: true },
            (TrailingBytes, _) => Harm::Append,
            _ => return None,
        })
    }

    /// A quantity stays what it is under another magnitude, which is a power of 1000.
    fn edits_for_code(&self, path: &str, number: i64) -> Vec<(String, String)> {
        let restated = || {
            let value_path = format!("{}.value", path.strip_suffix(".magnitude")?);
            let old = tree::value_at(self, path)?.as_i64()?;
            let value = tree::value_at(self, &value_path)?.as_f64()? * libm::pow(1000.0, (old - number) as f64);
            Some((value_path, format!("{value:?}")))
        };
        [(path.to_owned(), number.to_string())].into_iter().chain(restated()).collect()
    }

    fn empty(variant: &str) -> Option<Self> {
        Builder::new(variant.parse().ok()?).channel(1, Signal::default().scale(1.0)).build().ok()
    }
}

/// A count of any kind of trace, off by enough to change the size.
fn any_count(dice: &mut Dice<'_>, file: &File) -> Harm {
    let traces: Vec<_> = file.traces().collect();
    let trace = &traces[dice.within(0..=traces.len() - 1)];
    let path = match trace.id.split_at(1) {
        ("F", number) => format!("extension.math.points[{}]", number.parse().map_or(0, |number: usize| number - 1)),
        ("D", _) => "header.digital_points".to_owned(),
        _ => "header.timebase.points".to_owned(),
    };
    let points = trace.len() as u32;
    Harm::overwrite(path, dice.pick(&[0, points + 8, points.saturating_sub(8), 3 * points + 8, u32::MAX]).to_le_bytes())
}
