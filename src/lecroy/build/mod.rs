//! Building a file from a trace.

mod import;
mod stream;

pub(super) use import::{from_traces, record};

use super::records::is_oldest;
use super::trace::FIRST_VERTICAL_STEP;
use super::{
    Coupling, Descriptor, FORMAT, File, Order, PlugIn, RecordType, SampleWidth, Segment, Source, Transfer, TriggerTime,
};
use crate::error::{Error, Result};
use crate::model::scope::{
    Coding, MIN, Room, Wanted, apart, are_alike, channel_number, in_whole_scans, name_for, positive_fact,
    step_at_least, step_value,
};
use crate::model::{Model, Settings, narrow, validated};
use crate::note::Note;
use crate::trace::{Timestamp, Trace};
use crate::wire::{ByteOrder, Calibration, SampleType, Spool, Text};

/// The step of the series 1, 2, 5 that `timebase` counts from: 1 ps.
const FIRST_TIME_STEP: i32 = -36;

const ROOM: Room<'_> = Room {
    for_codes: &[SampleType::I8, SampleType::I16],
    for_values: SampleType::I16,
    round: |number| f64::from(number as f32),
};

/// Builds a file of one trace.
///
/// The trace gives its id (`C1` to `C4`), label, unit, date and x. Its scans become the segments of
/// a sequence, and complex values take both arrays. Codes from [`Trace::from_codes`] are kept. For
/// other values it takes the finest scale of the series 1, 2, 5 that holds them.
///
/// ```
/// use labfmt::{Axis, ByteOrder, Domain, Trace, lecroy};
///
/// let trace = Trace::new("C2", Axis::linear(Domain::Time, -1.0, 0.5), &[0.0, 1.0, 2.0, 3.0]).split(2)?;
/// let file = lecroy::Builder::new(trace).byte_order(ByteOrder::Big).scale(0.25, 0.0).probe(10.0).build()?;
/// assert_eq!((file.segments.len(), file.trace("C2")?.codes()?), (2, vec![0, 4, 8, 12]));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    /// One trace, or the minima and the maxima of one.
    traces: Vec<Trace>,
    template: String,
    wanted: Wanted,
    instrument: String,
    probe: Option<f64>,
    user_text: String,
    settings: Settings,
}

impl Builder {
    /// A file of the template `2_3`, as an oscilloscope saves it.
    pub fn new(trace: Trace) -> Self {
        Self::of(vec![trace])
    }

    /// A record of extrema. The two traces must have the same x.
    pub fn envelope(minima: Trace, maxima: Trace) -> Self {
        Self::of(vec![minima, maxima])
    }

    fn of(traces: Vec<Trace>) -> Self {
        Self {
            traces,
            template: File::VARIANTS[0].to_owned(),
            wanted: Wanted::default(),
            instrument: "labfmt".to_owned(),
            probe: None,
            user_text: String::new(),
            settings: Settings::default(),
        }
    }

    /// The template: `2_3`, `2_2` or `1_0`.
    pub fn template(self, template: &str) -> Self {
        Self { template: template.to_owned(), ..self }
    }

    /// The order of every number's bytes. The default is little-endian.
    pub fn byte_order(mut self, order: ByteOrder) -> Self {
        self.wanted.order = order;
        self
    }

    /// The size of a sample. By default it is a word, unless the trace has codes of a byte.
    pub fn sample_width(mut self, width: SampleWidth) -> Self {
        self.wanted.sample_type = Some(width.sample_type());
        self
    }

    /// The value of one code, and the value of the code 0.
    pub fn scale(mut self, gain: f64, at_zero: f64) -> Self {
        self.wanted.gain = Some(gain);
        self.wanted.offset = Some(at_zero);
        self
    }

    /// Whether a value beyond the scale is stored as the nearest code, or refused.
    pub fn clip(mut self, clip: bool) -> Self {
        self.wanted.clip = clip;
        self
    }

    /// The probe's factor. It changes what the descriptor says, and not the values.
    pub fn probe(self, probe: f64) -> Self {
        Self { probe: Some(probe), ..self }
    }

    /// The model of the oscilloscope.
    pub fn instrument(self, instrument: &str) -> Self {
        Self { instrument: instrument.to_owned(), ..self }
    }

    /// A comment, which gets a block of its own.
    pub fn user_text(self, text: &str) -> Self {
        Self { user_text: text.to_owned(), ..self }
    }

    /// The file.
    ///
    /// # Errors
    /// x is uneven, a value is NaN or beyond the scale, a text is too long, or an array would pass 2 GiB.
    pub fn build(self) -> Result<File> {
        self.assemble(&Spool::default(), &mut Vec::new())
    }

    fn assemble(mut self, spool: &Spool, notes: &mut Vec<Note>) -> Result<File> {
        let (mut file, coding) = self.headers()?;
        let width = file.descriptor.width();
        let lead = &self.traces[0];
        narrow::<i32>("descriptor.data_size", lead.len().saturating_mul(width))?;
        let stored = coding.store(lead, spool, notes)?;
        [file.data, file.second_data] = match self.traces.get(1) {
            Some(maxima) => [coding.store(maxima, spool, notes)?, stored],
            None if lead.is_complex() => apart(&stored, width, spool)?,
            None => [stored, Default::default()],
        };
        file.update_sizes()?;
        validated(file)
    }

    /// The file without its samples, and how those are to be stored.
    fn headers(&mut self) -> Result<(File, Coding)> {
        self.traces = self.traces.iter().map(|trace| in_whole_scans(trace, FORMAT)).collect::<Result<_>>()?;
        let lead = &self.traces[0];
        if let Some(maxima) = self.traces.get(1).filter(|maxima| !are_alike(lead, maxima) || maxima.is_complex()) {
            return Err(maxima.unsuited(&format!("must be real, and have the points and the x of {}", lead.id)));
        }
        let mut file = File { descriptor: blank(&self.template)?, ..File::default() };
        self.describe(&mut file)?;
        set_horizontal(&mut file, lead)?;
        let wanted = self.wanted_under_settings(&mut file)?;
        let coding = Coding::choose(&self.traces, wanted, &ROOM)?;
        set_vertical(&mut file, &coding, positive_fact(lead, "scale"));
        self.settings.apply(&mut file)?;
        file.update_sizes()?;
        Ok((file, coding))
    }

    /// What the builder was told, and over that what the settings put into `file`.
    fn wanted_under_settings(&self, file: &mut File) -> Result<Wanted> {
        let given = self.settings.apply(file)?;
        let Descriptor { order, sample_width, gain, offset, .. } = file.descriptor;
        let own = self.wanted;
        Ok(Wanted {
            order: if given.has("descriptor.order") { order.byte_order() } else { own.order },
            sample_type: given.has("descriptor.sample_width").then_some(sample_width.sample_type()).or(own.sample_type),
            gain: given.has("descriptor.gain").then_some(gain.into()).or(own.gain),
            offset: given.has("descriptor.offset").then_some(0.0 - f64::from(offset)).or(own.offset),
            clip: own.clip,
        })
    }

    fn describe(&self, file: &mut File) -> Result<()> {
        let trace = &self.traces[0];
        let is_envelope = self.traces.len() > 1;
        let id = trace.id.strip_suffix(MIN).filter(|_| is_envelope).unwrap_or(&trace.id);
        // A format without channels may have kept the name as a label.
        let channel =
            channel_number(id).or(channel_number(&trace.label)).filter(|&number| number <= 4).unwrap_or(1) as u16;
        let descriptor = &mut file.descriptor;
        descriptor.source = descriptor.source.and(Some(Source(channel - 1)));
        if let Some(plug_in) = &mut descriptor.plug_in {
            plug_in.channel = channel;
        }
        descriptor.label = Text::fit(name_for(trace, id, &descriptor.channel()));
        descriptor.unit = Text::fit(&trace.unit);
        descriptor.instrument = Text::named("descriptor.instrument", &self.instrument)?;
        descriptor.trigger_time = TriggerTime::of(trace.date.unwrap_or(Timestamp::DEFAULT))?;
        descriptor.sweeps = trace.averages.and_then(|sweeps| sweeps.try_into().ok()).unwrap_or(1);
        descriptor.probe = self.probe.or(positive_fact(trace, "probe")).unwrap_or(1.0) as f32;
        if trace.response.as_ref().is_some_and(|sensor| sensor.is_ac_coupled) {
            descriptor.coupling = Coupling::AC;
        }
        if is_envelope {
            descriptor.record_type = RecordType::EXTREMA;
        } else if trace.is_complex() {
            descriptor.record_type = RecordType::COMPLEX;
        }

        let is_oldest = is_oldest(&descriptor.template);
        file.prefix = if is_oldest { "" } else { "#9000000000" }.parse()?;
        file.user_text = self.user_text.parse().map_err(|error: Error| error.in_field("user_text"))?;
        if is_oldest && !self.user_text.is_empty() {
            file.user_text_name = Some("USERTEXT".parse()?);
        }
        Ok(())
    }
}

/// A descriptor with the fields that this template has, and what every new file has in them.
fn blank(template: &str) -> Result<Descriptor> {
    if !File::VARIANTS.contains(&template) {
        return Err(Error::not_among("template", template, File::VARIANTS));
    }
    let shared = Descriptor {
        name: "WAVEDESC".parse()?,
        template: format!("LECROY_{template}").parse()?,
        coupling: Coupling::DC,
        ..Descriptor::default()
    };
    if is_oldest(&shared.template) {
        let plug_in = PlugIn { slot: 1, sweeps: [1, 0], ..PlugIn::default() };
        return Ok(Descriptor {
            old_segments_requested: Some(1),
            old_screen_codes: Some([0; 2]),
            plug_in: Some(plug_in),
            ..shared
        });
    }
    Ok(Descriptor {
        reserved_descriptor_size: Some(0),
        sweep_offsets_size: Some(0),
        reserved_array_size: Some(0),
        reserved_end_sizes: Some([0; 2]),
        points_copy: Some(0),
        transfer: Some(Transfer::WHOLE),
        points_per_pair: Some(0),
        pair_offset: Some(0),
        screen_codes: Some([0.0; 2]),
        segments_requested: Some(1),
        x_uncertainty: Some(1e-12),
        unused: Some(0),
        interleaved_sweeps: Some(1),
        source: Some(Source::C1),
        ..shared
    })
}

fn set_horizontal(file: &mut File, trace: &Trace) -> Result<()> {
    let (start, step) = trace.even_axis(FORMAT)?;
    let descriptor = &mut file.descriptor;
    descriptor.x_start = start;
    descriptor.screen_start = start;
    descriptor.x_step = step as f32;
    if !descriptor.x_step.is_normal() {
        return Err(trace.unsuited(&format!("has x in steps of {step:?}, which is beyond a 32-bit float")));
    }
    descriptor.x_unit = Text::fit(if trace.axis.unit == "s" { "S" } else { &trace.axis.unit });
    set_length(descriptor, trace.points(), trace.scans())?;
    if trace.scans() > 1 {
        let segments =
            trace.triggers().into_iter().map(|trigger| Segment { time: trigger.time, x_start: trigger.start });
        file.segments = segments.collect();
    } else {
        descriptor.set_valid(&trace.valid)?;
    }
    Ok(())
}

/// Sets the counts, and a time base at which a scan fills the screen.
fn set_length(descriptor: &mut Descriptor, points: usize, scans: usize) -> Result<()> {
    let span = points.max(1) as f64 * f64::from(descriptor.x_step.abs());
    descriptor.timebase = (step_at_least(span / 10.0) - FIRST_TIME_STEP).clamp(0, 47) as u16;
    descriptor.set_counts(points, scans)
}

/// `per_division` is what the screen of the source showed, if that is known.
fn set_vertical(file: &mut File, coding: &Coding, per_division: Option<f64>) {
    let Calibration { gain, offset, .. } = coding.codec.calibration;
    let is_byte = coding.codec.sample_type == SampleType::I8;
    file.byte_order = coding.codec.order;
    let descriptor = &mut file.descriptor;
    descriptor.order = Order::of(file.byte_order);
    descriptor.sample_width = if is_byte { SampleWidth::BYTE } else { SampleWidth::WORD };
    descriptor.bits = if is_byte { 8 } else { 16 };
    descriptor.gain = gain as f32;
    descriptor.offset = (0.0 - offset) as f32;

    let per_division = per_division.unwrap_or(coding.per_division());
    let at_input = per_division / f64::from(descriptor.probe);
    let step = (step_at_least(at_input) - FIRST_VERTICAL_STEP).clamp(0, 27);
    descriptor.vertical_scale = step as u16;
    descriptor.vernier = (at_input / step_value(step + FIRST_VERTICAL_STEP)) as f32;
    let top = (4.0 * per_division / gain.abs()).round();
    descriptor.screen_codes = descriptor.screen_codes.and(Some([top as f32, -top as f32]));
    descriptor.old_screen_codes = descriptor.old_screen_codes.and(Some([top as i16, -top as i16]));
    let offset_unit = if is_oldest(&descriptor.template) { per_division } else { 1.0 };
    descriptor.acquisition_offset = (f64::from(descriptor.offset) / offset_unit) as f32;
}
