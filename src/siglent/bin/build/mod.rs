//! Building a valid file.

pub(super) mod import;
pub(super) mod settings;
mod storage;
pub(super) mod stream;

use super::read;
use super::read::detect::BELIEVABLE;
use super::records::blocks::Slot;
use super::records::horizontal::{Screen, Sweep, trigger_index};
use super::records::vertical::Vertical;
use super::{File, Header, Layout, SampleOrder, SampleWidth, WideQuantity, WideUnit, trace};
use crate::error::{Error, Result};
use crate::model::{Settings, narrow, validated};
use crate::note::Note;
use crate::siglent::decimal::{exact, tidy};
use crate::siglent::encoder::Encoder;
use crate::siglent::records::Switch;
use crate::siglent::signal::{Scaling, Signal};
use crate::siglent::{common_len, positive};
use crate::trace::{Axis, Domain, Samples, Trace, TraceOptions};
use crate::wire::tree::Node;
use crate::wire::{ByteOrder, Codec, Joiner, Payload, SampleType, Spool};

/// Builds a waveform in any layout, or the start of one for a [`Writer`](super::Writer).
///
/// Mistakes are reported by [`build`](Self::build).
///
/// ```
/// use labfmt::siglent::{Signal, bin};
///
/// let ripple = [4.999, 5.0, 5.001, 5.0];
/// let file = bin::Builder::new(bin::Layout::V4)
///     .axis(-2e-9, 1e-9)
///     .channel(1, Signal::from_values(&ripple))
///     .digital(0, &[false, false, true, true])
///     .build()?;
/// assert_eq!(file.trace("C1")?.fact("scale"), Some(&labfmt::Value::F64(0.0005)));
/// assert_eq!(file.trace("D0")?.codes()?, [0, 0, 1, 1]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    layout: Layout,
    bits: u32,
    order: ByteOrder,
    start: f64,
    step: f64,
    digital_step: Option<f64>,
    /// The start and step of each math trace that has an axis of its own.
    math_axes: [Option<(f64, f64)>; 4],
    is_zoom: bool,
    clip: bool,
    settings: Settings,
    signals: Vec<(Slot, Signal)>,
}

impl Builder {
    /// A waveform with the widest samples that `layout` has, from time 0 at 1 GSa/s.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            bits: layout.most_bits(),
            order: ByteOrder::Little,
            start: 0.0,
            step: 1e-9,
            digital_step: None,
            math_axes: [None; 4],
            is_zoom: false,
            clip: false,
            settings: Settings::default(),
            signals: Vec::new(),
        }
    }

    /// The time of the first point relative to the trigger, and the time between points.
    ///
    /// The old platform stores neither: its record must last 14 times a 1-2-5 time base, and start
    /// on a fiftieth of that time base.
    pub fn axis(self, start: f64, step: f64) -> Self {
        Self { start, step, ..self }
    }

    /// The time between the points of digital lines, if it is not that of the analog ones.
    pub fn digital_step(self, step: f64) -> Self {
        Self { digital_step: Some(step), ..self }
    }

    /// The bits in an analog sample: 8, or from V2 on 16.
    pub fn bits(self, bits: u32) -> Self {
        Self { bits, ..self }
    }

    /// The order of the bytes in a sample. V3 and V4 can be big-endian.
    pub fn byte_order(self, order: ByteOrder) -> Self {
        Self { order, ..self }
    }

    /// Whether to mark the file as a save of the zoom window, which V4 can.
    pub fn zoom(self, is_zoom: bool) -> Self {
        Self { is_zoom, ..self }
    }

    /// Whether a value beyond its scale is stored as the nearest code, instead of being an error.
    pub fn clip(self, clip: bool) -> Self {
        Self { clip, ..self }
    }

    /// Adds the analog channel `number`: 1 to 4, or in V4 to 8.
    pub fn channel(self, number: usize, signal: Signal) -> Self {
        self.with(Slot::Channel(number.wrapping_sub(1)), signal)
    }

    /// Adds the math trace `number`, 1 to 4, in V3 or V4. Its length is its own.
    pub fn math(self, number: usize, signal: Signal) -> Self {
        self.with(Slot::Math(number.wrapping_sub(1)), signal)
    }

    /// Adds the digital line `number`, 0 to 15. The two X-E layouts have none.
    pub fn digital(self, number: usize, levels: &[bool]) -> Self {
        let bytes: Vec<u8> = levels.iter().map(|&level| u8::from(level)).collect();
        let samples = Samples::new(Payload::from(bytes), Codec::new(SampleType::U8, ByteOrder::Little));
        let trace = Trace::stored("", Axis::linear(Domain::Time, 0.0, 1.0), samples, levels.len(), 1);
        self.with(Slot::Line(number), Signal::from_trace(trace))
    }

    fn with(mut self, slot: Slot, mut signal: Signal) -> Self {
        if signal.trace.id.is_empty() {
            signal.trace.id = slot.to_string();
        }
        self.signals.push((slot, signal));
        self
    }

    /// The file, with its time base, delay, trigger index and any missing scale computed.
    ///
    /// # Errors
    /// There is no trace; the layout has no room for something that was asked for; channels or
    /// lines differ in length; or a value is NaN or would be clipped.
    pub fn build(self) -> Result<File> {
        let asked: Vec<_> =
            self.signals.iter().map(|(slot, signal)| (*slot, self.axis_of(*slot), signal.trace.len())).collect();
        let file = self.assemble(&Spool::default(), &mut Vec::new())?;
        for (slot, (start, step), points) in asked.into_iter().filter(|_| file.layout() == Layout::Old) {
            let stored = trace::axis(&file, slot, &TraceOptions::default(), &mut Vec::new());
            let is_off = |index: usize| (stored.value(index) - start - index as f64 * step).abs() > step * 1e-3;
            if is_off(0) || is_off(points) {
                let start = tidy(stored.value(0));
                let step = stored.step().unwrap_or_default();
                let nearest = format!("the nearest starts at {start:?} in steps of {step:?}");
                return Err(Error::refused("axis", format!("the old layout cannot hold that of {slot}: {nearest}")));
            }
        }
        Ok(file)
    }

    /// Builds the nearest file that the layout allows, and notes what is lost from the values.
    fn assemble(mut self, spool: &Spool, notes: &mut Vec<Note>) -> Result<File> {
        let (mut file, encoders) = self.start(None)?;
        for ((slot, signal), encoder) in self.signals.iter().zip(encoders) {
            let is_line = matches!(slot, Slot::Line(_));
            file.data.push(if is_line { pack(&signal.trace, spool)? } else { encoder.encode(signal, spool, notes)? });
        }
        validated(file)
    }

    /// Puts the signals in file order. Returns the headers, and how to store each signal under them.
    fn start(&mut self, streamed: Option<usize>) -> Result<(File, Vec<Encoder>)> {
        self.signals.sort_by_key(|(slot, _)| *slot);
        self.refuse_mistakes(streamed.is_some())?;
        self.bits = self.bits_as_set()?;
        let mut file = self.blank()?;
        let mut encoders = Vec::new();
        self.set_horizontal(&mut file, streamed)?;
        let given = self.settings.apply(&mut file)?;
        for (slot, signal) in &self.signals {
            if let Slot::Line(_) = slot {
                encoders.push(Encoder::line());
                continue;
            }
            let scaling = self.set_vertical(&mut file, *slot, signal, &given)?;
            let codec = trace::codec(&file, *slot, &TraceOptions::default(), &mut Vec::new());
            let is_off = (codec.calibration.offset + scaling.offset).abs() > codec.calibration.gain * 1e-3;
            if is_off && signal.is_from_converter() && self.layout == Layout::Old {
                return Err(Error::refused(
                    slot,
                    "the old layout holds only an offset of whole pixels, which are half a code",
                ));
            }
            encoders.push(scaling.encoder(codec.clipping(self.clip)));
        }
        Ok((file, encoders))
    }

    fn refuse_mistakes(&self, is_streamed: bool) -> Result<()> {
        let Self { layout, bits, signals, .. } = self;
        let lacks = |path: &str, what: &str| Err(Error::refused(path, format!("the layout {layout} has no {what}")));
        if signals.is_empty() {
            return Err(Error::refused("traces", "there are none"));
        } else if ![8, layout.most_bits()].contains(bits) {
            return lacks("bits", &format!("{bits}-bit samples"));
        } else if self.order == ByteOrder::Big && *layout < Layout::V3 {
            return lacks("byte order", "big-endian samples");
        } else if self.is_zoom && *layout < Layout::V4 {
            return lacks("zoom", "zoom window");
        }
        for (index, (slot, Signal { trace, probe, .. })) in signals.iter().enumerate() {
            let id = slot.to_string();
            let is_line = matches!(slot, Slot::Line(_));
            if !Slot::all(*layout).any(|known| known == *slot) {
                return lacks(&id, "such trace");
            } else if signals[..index].iter().any(|(earlier, _)| earlier == slot) {
                return Err(Error::refused(id, "it is given twice"));
            } else if trace.is_empty() && !is_streamed {
                return Err(Error::refused(id, "it has no points"));
            } else if !is_line && !layout.has_unit(&trace.unit) {
                return lacks(&id, &format!("unit {:?}", trace.unit));
            } else if *probe != 1.0 && (*layout < Layout::Year2018 || matches!(slot, Slot::Math(_))) {
                return lacks(&id, "probe factor for it");
            }
            common_len(signals.iter().filter(|(other, _)| other.shares_count(*slot)).map(|(_, signal)| &signal.trace))?;
        }
        Ok(())
    }

    /// A V2 record is made to span 14 divisions exactly, which tells a reader its screen.
    fn screen(&self) -> Screen {
        if self.layout >= Layout::V3 { Screen::DECIMAL } else { Screen::WIDE }
    }

    fn axis_of(&self, slot: Slot) -> (f64, f64) {
        match slot {
            Slot::Channel(_) | Slot::Memory(_) => None,
            Slot::Math(index) => self.math_axes.get(index).copied().flatten(),
            Slot::Line(_) => self.digital_step.map(|step| (self.start, step)),
        }
        .unwrap_or((self.start, self.step))
    }

    /// A file with nothing saved. As in real ones, the channels that are off still have settings.
    fn blank(&self) -> Result<File> {
        let layout = self.layout;
        let start = self.layout.data_start();
        let mut file = read::headers(&Payload::zeros(start), layout)?;
        file.reserved = Payload::zeros(start - file.size());
        file.version = file.version.and(Some(if layout == Layout::V4 { 4 } else { 2 }));
        file.data_offset = file.data_offset.and(Some(start as u32));
        if let Header::Versioned(header) = &mut file.header {
            header.sample_width = if self.bits == 16 { SampleWidth::WORD } else { SampleWidth::BYTE };
        }
        if let Some(extension) = &mut file.extension {
            extension.grid = self.screen().grid as i32;
            extension.sample_order = if self.order == ByteOrder::Big { SampleOrder::BIG } else { SampleOrder::LITTLE };
        }
        let idle = Vertical::idle(self.screen().codes_per_division(self.bits));
        (0..layout.channels()).for_each(|index| file.set_vertical(Slot::Channel(index), &idle));
        Ok(file)
    }

    /// With `streamed`, every trace has that many points.
    fn set_horizontal(&self, file: &mut File, streamed: Option<usize>) -> Result<()> {
        // The first trace gives the sweep, and the analog fields too where no channel is saved.
        let (first, first_signal) = &self.signals[0];
        let points = streamed.unwrap_or(first_signal.trace.len());
        let (start, step) = self.axis_of(*first);
        if self.layout != Layout::Old {
            file.set_points(Slot::Channel(0), narrow("points", points)?);
        }
        file.set_step(Slot::Channel(0), step);
        file.set_step(Slot::Line(0), step);
        for (slot, signal) in &self.signals {
            file.set_switch(*slot, Switch::ON);
            file.set_points(*slot, narrow("points", streamed.unwrap_or(signal.trace.len()))?);
            file.set_step(*slot, positive("step", self.axis_of(*slot).1)?);
        }
        let sweep = Sweep::showing(start, points as f64 * step, self.screen().grid);
        if !(start.is_finite() && BELIEVABLE.contains(&step) && BELIEVABLE.contains(&sweep.per_division)) {
            return Err(Error::refused("axis", format!("x from {start:?} in steps of {step:?} is out of range")));
        }
        file.set_sweep(sweep);
        let main_index = trigger_index(start, file.step(Slot::Channel(0), 0));
        let Some(v4) = &mut file.v4 else { return Ok(()) };
        v4.trigger_index = main_index;
        for (slot, _) in &self.signals {
            if let (Slot::Math(index), (start, step)) = (*slot, self.axis_of(*slot)) {
                v4.math_trigger_indexes[index] = trigger_index(start, step);
            }
        }
        if self.is_zoom {
            v4.zoom.enabled = Switch::ON;
            v4.zoom_trigger_index = main_index;
            [v4.zoom.per_division, v4.zoom.delay] =
                [sweep.per_division, sweep.delay].map(|seconds| WideQuantity::new(seconds, WideUnit::SECONDS));
        }
        Ok(())
    }
}

/// The settings as `layout` stores them.
pub(super) fn vertical_for(
    layout: Layout,
    signal: &Signal,
    scaling: &Scaling,
    codes_per_division: i32,
) -> Result<Vertical> {
    let Scaling { scale, offset, .. } = *scaling;
    let probe = signal.probe;
    if layout == Layout::Old && !BELIEVABLE.contains(&(scale * 1000.0)) {
        return Err(Error::refused(&signal.trace.id, format!("the old layout cannot hold a scale of {scale:?}")));
    }
    let offset = if layout == Layout::Old { -offset } else { offset };
    let [scale, offset] = [scale, offset].map(|shown| exact(shown / probe, |stored| stored * probe == shown));
    Ok(Vertical { scale, offset, probe, codes_per_division, unit: signal.trace.unit.clone() })
}

/// Up to eight levels in a byte, the earliest in bit 0.
fn pack_eight<T: Default + PartialEq>(levels: &[T]) -> u8 {
    levels.iter().rev().fold(0, |byte, level| byte << 1 | u8::from(*level != T::default()))
}

/// The block of a digital line.
pub(super) fn pack(trace: &Trace, spool: &Spool) -> Result<Payload> {
    let mut out = Joiner::spooled(spool);
    trace.each_chunk(|_, levels: &[f32]| Ok(out.copy(&levels.chunks(8).map(pack_eight).collect::<Vec<u8>>())?))?;
    Ok(out.finish()?)
}
