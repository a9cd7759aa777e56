//! Random Keysight and Rigol saves.

use super::{Buffer, Builder, Content, File, ORDER, Size};
use crate::error::Result;
use crate::model::random::Damage::{BadCount, JunkPadding, StaleDerived, TrailingBytes, Truncated, UnknownCode};
use crate::model::random::{Damage, Dice, Draft, Generated, Harm};
use crate::model::scope::random::Capture;
use crate::trace::{Axis, Domain, Trace};
use crate::wire::tree::Node;
use crate::wire::{Calibration, Codec, SampleType};

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] = &[
        "segments",
        "peak-detect",
        "amperes",
        "math",
        "pod",
        "external-line",
        "float-logic",
        "memory-save",
        "screen-save",
        "short-header",
        "short-file-size",
    ];

    const DAMAGE: &[Damage] = &[Truncated, BadCount, StaleDerived, UnknownCode, JunkPadding, TrailingBytes];

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let is_rigol = variant.starts_with("rg");
        let mut capture = Capture::new(dice);
        // A Rigol's origin has its sign by whether the step is an `f32`.
        let is_memory = is_rigol && capture.one_of(&[("memory-save", true), ("screen-save", false)]);
        if !is_memory {
            capture.step = capture.dice.pick(&[1e-6, 4e-11, 2.5e-9, 0.002]);
            capture.triggers[0].start =
                capture.dice.pick(&[-0.5, 0.0, -0.13, 3.0]) * capture.points as f64 * capture.step;
        }
        let has_segments = capture.maybe("segments", true, 4);
        if has_segments {
            capture.add_segments();
        }
        let (model, serial) = if is_rigol { ("DHO924", "DHO9A000000042") } else { ("MSO-X 3024T", "MY00000042") };
        let mut builder = Builder::new().variant(variant).frame(model, serial);
        for trace in analog(&mut capture)? {
            builder = builder.trace(trace);
        }
        let has_floats = capture.maybe("float-logic", variant == "rg01" && !has_segments, 6);
        let ids: Vec<String> = if has_floats || capture.maybe("pod", true, 6) {
            (0..if has_floats { 16 } else { 8 }).map(|line| format!("D{line}")).collect()
        } else {
            Vec::from_iter(capture.maybe("external-line", !is_rigol, 5).then(|| "EXT".to_owned()))
        };
        for id in ids {
            builder = builder.trace(capture.line_of_logic(&id)?);
        }

        let mut file = builder.build()?;
        if has_floats {
            store_lines_as_floats(&mut file)?;
        }
        if capture.maybe("short-header", is_rigol && !has_segments, 8) {
            for index in 0..file.waveforms.len() {
                if let Some(waveform) = file.waveforms.get_mut(index) {
                    waveform.header.size -= waveform.segment.take().size() as u32;
                }
            }
        }
        let is_short = capture.maybe("short-file-size", variant == "rg01" && !has_segments, 2);
        file.header.file_size =
            file.header.file_size.with("header.file_size", file.sound_sizes()[usize::from(is_short)])?;
        Ok(Draft { file, features: capture.features, traces: capture.expected })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let index = dice.within(0..=self.waveforms.len() - 1);
        let waveform = self.waveforms.get(index)?;
        let path = |field: &str| format!("waveforms[{index}].{field}");
        Some(match kind {
            Truncated => Harm::Cut(self.waveforms.iter().next_back()?.buffers.last()?.data.len()),
            BadCount => {
                let buffer = waveform.buffers.first()?;
                let (path, right, unit) = match dice.within(0..=2) {
                    0 => ("header.waveform_count".to_owned(), self.header.waveform_count, 1),
                    1 => (path("header.points"), waveform.header.points, 1),
                    _ => (path("buffers[0].size"), buffer.size.get() as u32, buffer.bytes_per_point.into()),
                };
                Harm::overwrite(path, dice.pick(&[right + unit, right - unit, u32::MAX]).to_le_bytes())
            }
            StaleDerived => Harm::overwrite("header.file_size", (self.size() as u32 + 1).to_le_bytes()),
            UnknownCode => Harm::overwrite(path("header.acquisition"), 77_u32.to_le_bytes()),
            JunkPadding => Harm::after_nul(path("header.time"), &waveform.header.time)?,
            TrailingBytes => Harm::Append,
            _ => return None,
        })
    }

    fn empty(variant: &str) -> Option<Self> {
        let trace = Trace::new::<f32>("C1", Axis::linear(Domain::Time, 0.0, 1e-9), &[]);
        Builder::new().variant(variant).trace(trace).build().ok()
    }
}

/// Some of the four channels, and perhaps a math trace.
fn analog(capture: &mut Capture<'_, '_>) -> Result<Vec<Trace>> {
    let has_peaks = capture.maybe("peak-detect", true, 5);
    let channels = capture.dice.within(1..=15);
    let mut ids: Vec<String> =
        (0..4).filter(|bit| channels >> bit & 1 == 1).map(|bit| format!("C{}", bit + 1)).collect();
    ids.extend(capture.maybe("math", !has_peaks, 5).then(|| "MATH".to_owned()));

    let mut traces = Vec::new();
    for id in ids {
        let line = Calibration { gain: capture.dice.pick(&[1.0, 0.03125, 512.0]), ..Calibration::NONE };
        let mut own = if has_peaks {
            capture.envelope(&id, SampleType::F32, line)?.into()
        } else {
            let numbers = capture.numbers(SampleType::F32, 1);
            vec![capture.trace(&id, SampleType::F32, line, &numbers)?]
        };
        if capture.maybe("amperes", true, 5) {
            own.iter_mut().for_each(|trace| "A".clone_into(&mut trace.unit));
        }
        traces.extend(own);
    }
    Ok(traces)
}

/// Replaces the two pods at the end by one waveform, as an MSO5000 has it.
fn store_lines_as_floats(file: &mut File) -> Result<()> {
    let first = file.waveforms.len() - 2;
    let pods: Vec<_> = file.waveforms.iter().skip(first).map(|pod| pod.buffers[0].data.to_bytes()).collect();
    let words: Vec<f32> =
        pods[0].iter().zip(&pods[1]).map(|(&low, &high)| u16::from_le_bytes([low, high]).into()).collect();
    let data = Codec::new(SampleType::F32, ORDER).to_bytes(&words)?;
    let size = Size::Narrow(data.len() as u32);
    let buffer = Buffer { size, data: data.into(), ..Buffer::empty(&file.header, Content::COUNTS, 4) };
    file.waveforms.truncate(first + 1);
    file.header.waveform_count -= 1;
    if let Some(waveform) = file.waveforms.get_mut(first) {
        waveform.header.label.set("LA")?;
        waveform.buffers = vec![buffer];
    }
    Ok(())
}
