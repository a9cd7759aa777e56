//! Random Siglent waveforms and logs.

use std::time::Duration;

use super::Damage::{Any, BadCount, BadOffset, JunkPadding, StaleDerived, TrailingBytes, Truncated, UnknownCode};
use super::{Damage, Dice, Draft, Expected, Harm, Maker, steps};
use crate::error::Result;
use crate::file::File;
use crate::siglent::bin::{Header, Layout};
use crate::siglent::{Signal, bin, mlg, slg};
use crate::wire::ByteOrder;

pub(super) const BIN: Maker = Maker {
    features: &[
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
    ],
    damage: &[Truncated, BadOffset, BadCount, UnknownCode, JunkPadding, TrailingBytes],
    draft: draft_waveform,
    harm: harm_waveform,
};

pub(super) const MLG: Maker = Maker {
    features: &["all-traces", "meter", "two-sources", "missing-value"],
    damage: &[Truncated, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes],
    draft: draft_measure_log,
    harm: harm_measure_log,
};

pub(super) const SLG: Maker = Maker {
    features: &["raw-codes", "dc-level", "amperes", "all-channels", "several-sectors", "full-last-sector"],
    damage: &[Truncated, BadOffset, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes],
    draft: draft_sample_log,
    harm: harm_sample_log,
};

const UNKNOWN: [u8; 4] = 77_u32.to_le_bytes();

/// A draft in the making.
struct Parts<'d, 'a> {
    dice: &'d mut Dice<'a>,
    features: Vec<&'static str>,
    traces: Vec<Expected>,
}

impl<'d, 'a> Parts<'d, 'a> {
    fn new(dice: &'d mut Dice<'a>) -> Self {
        Self { dice, features: Vec::new(), traces: Vec::new() }
    }

    /// Notes a feature if the file has it, and says whether it does.
    fn note(&mut self, feature: &'static str, has_it: bool) -> bool {
        if has_it && !self.features.contains(&feature) {
            self.features.push(feature);
        }
        has_it
    }

    /// Gives the file a feature once in `times`, if it is possible.
    fn maybe(&mut self, feature: &'static str, is_possible: bool, times: usize) -> bool {
        let has_it = is_possible && self.dice.one_in(times);
        self.note(feature, has_it)
    }

    /// Some of the numbers from 1 to `last`: at least one, and now and then all.
    fn numbers(&mut self, last: usize) -> Vec<usize> {
        let sure = self.dice.within(1..=last);
        let all = self.dice.one_in(8);
        (1..=last).filter(|&number| all || number == sure || self.dice.one_in(last)).collect()
    }

    /// An analog signal from codes or from values, whose values it expects within half a code.
    fn signal(&mut self, id: String, x: Vec<f64>, bits: u32, codes_per_division: f64, has_units: bool) -> Signal {
        let scale = self.dice.pick(&[1.0, 0.002, 0.05, 0.5, 20.0]);
        let wave = self.dice.waveform(x.len());
        let level =
            scale * if self.maybe("dc-level", true, 5) { 400.0 } else { self.dice.pick(&[0.0, 0.0, 1.5, -2.0]) };
        let centre = f64::from(1_u32 << (bits - 1));
        let step = scale / codes_per_division;
        let (signal, values, y_tolerance) = if self.maybe("raw-codes", true, 3) {
            // The wave overshoots the range, so that the lowest and the highest code occur.
            let code = |value: &f64| (centre + value * centre * 1.1).clamp(0.0, 2.0 * centre - 1.0) as u16;
            let codes: Vec<u16> = wave.iter().map(code).collect();
            let values = codes.iter().map(|&code| (f64::from(code) - centre) * step + level).collect();
            (Signal::from_codes(&codes), values, step * 1e-3)
        } else {
            let values: Vec<f64> = wave.iter().map(|value| level + 4.0 * scale * value).collect();
            (Signal::from_values(&values), values, step * 0.501)
        };
        self.traces.push(Expected { y_tolerance, ..Expected::new(id, x, 1, values) });
        signal.scale(scale).offset(-level).unit(if self.maybe("amperes", has_units, 5) { "A" } else { "V" })
    }

    fn finish(self, file: impl Into<File>) -> Draft {
        Draft { file: file.into(), features: self.features, traces: self.traces }
    }
}

fn draft_waveform(dice: &mut Dice<'_>, variant: &str) -> Result<Draft> {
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
    let mut builder = bin::Builder::new(layout).bits(bits).axis(start, step);
    builder = builder.byte_order(if is_big { ByteOrder::Big } else { ByteOrder::Little });
    builder = builder.zoom(parts.maybe("zoom", layout == Layout::V4, 4));

    let has_math = parts.maybe("math", layout.math_traces() > 0, 3);
    let has_lines = parts.maybe("digital", layout.lines() > 0, 3);
    let has_analog = !parts.maybe("no-analog", has_math || has_lines, 4);
    for number in parts.numbers(layout.channels()).into_iter().filter(|_| has_analog) {
        parts.note("upper-channels", number > 4);
        let signal = parts.signal(format!("C{number}"), steps(start, step, points), bits, codes, layout != Layout::Old);
        let has_probe = parts.maybe("probe", layout >= Layout::Year2018, 3);
        builder =
            builder.channel(number, signal.probe(if has_probe { parts.dice.pick(&[10.0, 100.0, 0.1]) } else { 1.0 }));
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
            Header::Versioned(header) => header.timebase.sample_rate.unit = [(); 7].map(|()| parts.dice.word() as u32),
            _ => {}
        }
    }
    Ok(parts.finish(file))
}

fn harm_waveform(dice: &mut Dice<'_>, file: &File, kind: Damage) -> Option<Harm> {
    let File::SiglentBin(file) = file else { return None };
    let layout = file.layout();
    let last = file.data.last()?.len();
    let first = file.traces().next()?;
    Some(match (kind, &file.header) {
        // Some longer cuts leave what a sound file of these two layouts could be.
        (Truncated, _) if layout == Layout::Old && file.data.len() > 1 => Harm::Cut(last.min(13)),
        (Truncated, _) if layout == Layout::LaterXe && last > 1 => Harm::Cut((last - 1).min(23)),
        (Truncated, _) if layout != Layout::Old && last > 2 => Harm::Cut(last - 2),
        (BadOffset, _) if layout == Layout::V4 => {
            Harm::overwrite("data_offset", dice.pick(&[0, 0x800, 0x1010, u32::MAX]).to_le_bytes())
        }
        (BadCount, _) if dice.is_varied && layout != Layout::Old => any_count(dice, file),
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

/// A count of any kind of trace, off by enough to change the size.
fn any_count(dice: &mut Dice<'_>, file: &bin::File) -> Harm {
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

fn draft_measure_log(dice: &mut Dice<'_>, _: &str) -> Result<Draft> {
    const MEASUREMENTS: &[(&str, &str, f64)] =
        &[("Pk-Pk", "V", 3.3), ("Freq", "Hz", 1e6), ("Rise", "s", 2e-9), ("+Duty", "%", 50.0), ("Phase", "°", -90.0)];

    let interval = dice.pick(&[1000, 100, 1, 600_000]);
    let points = dice.length(300);
    let mut builder = mlg::Builder::new(Duration::from_millis(interval)).date(dice.date());
    builder = builder.instrument("SDS2104X Plus", &dice.label(31), "1.3.9R6");
    let mut parts = Parts::new(dice);
    let numbers = parts.numbers(8);
    parts.note("all-traces", numbers.len() == 8);
    for number in numbers {
        let (name, unit, level) = parts.dice.pick(MEASUREMENTS);
        let mut values: Vec<f64> =
            parts.dice.waveform(points).iter().map(|drift| level * (1.0 + 0.05 * drift)).collect();
        if parts.maybe("missing-value", true, 10) {
            values[points / 2] = f64::NAN;
        }
        let mut measurement = mlg::Measurement::new(name).source(parts.dice.pick(&["C1", "C2", "F1"])).unit(unit);
        if parts.note("two-sources", name == "Phase") {
            measurement = measurement.second_source("C4");
        }
        if parts.maybe("meter", true, 6) {
            measurement = measurement.origin(mlg::Origin::METER);
        }
        builder = builder.trace(number, measurement.values(&values));
        parts.traces.push(Expected::new(format!("T{number}"), steps(0.0, interval as f64 / 1000.0, points), 1, values));
    }
    Ok(parts.finish(builder.build()?))
}

fn harm_measure_log(dice: &mut Dice<'_>, file: &File, kind: Damage) -> Option<Harm> {
    let File::SiglentMlg(file) = file else { return None };
    let mlg::Header { points, trace_count, .. } = file.header;
    Some(match kind {
        Truncated => Harm::Cut(file.data.len()),
        BadCount => Harm::overwrite("header.points", dice.pick(&[points + 1, points - 1, u32::MAX]).to_le_bytes()),
        StaleDerived => Harm::overwrite("header.trace_count", (trace_count + 1).to_le_bytes()),
        UnknownCode => Harm::overwrite(dice.pick(&["product.version", "header.origins[0]"]), UNKNOWN),
        JunkPadding => Harm::after_nul("product.model", &file.product.model)?,
        TrailingBytes => Harm::Append,
        BadOffset | Any => return None,
    })
}

fn draft_sample_log(dice: &mut Dice<'_>, variant: &str) -> Result<Draft> {
    let bits = slg::bits_of(variant).unwrap_or(8);
    let rate = dice.pick(&[25_000.0, 1.0, 500.0, 1e6]);
    let short = dice.length(400);
    let points = dice.pick(&[short, short, short, 2500, 2501, 5000 + short]);
    let mut builder = slg::Builder::new(rate).bits(bits).date(dice.date());
    builder = builder.instrument("SDS1104X-E", &dice.label(31), "6.1.37R9");
    let mut parts = Parts::new(dice);
    let numbers = parts.numbers(4);
    parts.note("all-channels", numbers.len() == 4);
    parts.note("several-sectors", points > 2500);
    parts.note("full-last-sector", points == 2500);
    for number in numbers {
        let x = steps(0.0, 1.0 / rate, points);
        let codes = f64::from(25_u32 << (bits - 8));
        builder = builder.channel(number, parts.signal(format!("C{number}"), x, bits, codes, true));
    }
    Ok(parts.finish(builder.build()?))
}

fn harm_sample_log(dice: &mut Dice<'_>, file: &File, kind: Damage) -> Option<Harm> {
    let File::SiglentSlg(file) = file else { return None };
    let recording = &file.recording;
    let last = file.sectors.len() - 1;
    Some(match kind {
        Truncated => Harm::Cut((recording.data_end_offset - recording.data_start_offset) as usize),
        BadOffset => {
            let path = dice.pick(&["recording.first_sector_offset", "recording.last_sector_offset"]);
            Harm::overwrite(path, dice.pick(&[0, recording.data_end_offset + 1, u64::MAX]).to_le_bytes())
        }
        BadCount => {
            let points = dice.pick(&[recording.points + 1, recording.points - 1, u64::MAX]);
            Harm::overwrite("recording.points", points.to_le_bytes())
        }
        StaleDerived => Harm::overwrite("recording.duration", (recording.duration * 3.0).to_le_bytes()),
        UnknownCode => Harm::overwrite(dice.pick(&["product.version", "channels[0].unit"]), UNKNOWN),
        JunkPadding if (1..2400).contains(&(recording.points % 2500)) && dice.one_in(2) => {
            Harm::Junk { path: format!("sectors[{last}].data"), room: 64, legal: false }
        }
        JunkPadding => Harm::Junk { path: "reserved".to_owned(), room: 64, legal: true },
        TrailingBytes => Harm::Append,
        Any => return None,
    })
}
