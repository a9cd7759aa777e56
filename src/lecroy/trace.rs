//! The arrays as traces: their calibration and their x.

use super::{Coupling, Descriptor, File, RecordType, Source};
use crate::model::scope::{MAX, MIN, half_of, measured_in, step_value, together};
use crate::model::size;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Samples, Sensor, Trace, Trigger};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType};

/// The step of the series 1, 2, 5 that `vertical_scale` counts from: 1 µV.
pub(super) const FIRST_VERTICAL_STEP: i32 = -18;

/// Where the samples of a trace are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Array {
    First,
    Second,
    /// The real parts are in the first array, and the imaginary ones in the second.
    Both,
    /// The first (0) or the second (1) of each pair in the second array.
    Peaks(usize),
}

impl Descriptor {
    /// The id of the file's channel.
    pub(super) fn channel(&self) -> String {
        let of_source = self.source.filter(|source| source.0 < Source::OTHER.0).map(|source| source.0 + 1);
        let of_plug_in = self.plug_in.as_ref().map(|plug_in| plug_in.channel).filter(|&channel| channel > 0);
        of_source.or(of_plug_in).map_or_else(|| "data".to_owned(), |number| format!("C{number}"))
    }

    /// Each trace's samples, and what follows the channel in its id.
    pub(super) fn arrays(&self) -> Vec<(Array, &'static str)> {
        let has_second = self.second_data_size > 0;
        match self.record_type {
            RecordType::EXTREMA if has_second => vec![(Array::Second, MIN), (Array::First, MAX)],
            RecordType::EXTREMA => vec![(Array::First, MAX)],
            _ if !has_second => vec![(Array::First, "")],
            RecordType::COMPLEX => vec![(Array::Both, "")],
            _ if self.has_peaks() => vec![(Array::First, ""), (Array::Peaks(0), MIN), (Array::Peaks(1), MAX)],
            _ => vec![(Array::First, ""), (Array::Second, ".second")],
        }
    }

    /// The value of a division, with the probe's factor in it.
    pub(super) fn per_division(&self) -> f64 {
        let at_input = step_value(i32::from(self.vertical_scale) + FIRST_VERTICAL_STEP);
        at_input * f64::from(self.vernier) * f64::from(self.probe)
    }
}

impl File {
    pub(super) fn codec(&self) -> Codec {
        let Descriptor { gain, offset, sample_width, .. } = self.descriptor;
        let line = Calibration { centre: 0.0, gain: gain.into(), offset: 0.0 - f64::from(offset) };
        Codec::new(sample_width.sample_type(), self.byte_order).calibrated(line)
    }

    /// The trigger of each scan, where the x of the record's point 0 is its start.
    pub(super) fn triggers(&self) -> Vec<Trigger> {
        let first = self.descriptor.sent_segment().filter(|&sent| sent < self.segments.len()).unwrap_or(0);
        let segments = self.segments.iter().skip(first).take(self.descriptor.scans().acquired);
        let triggers: Vec<_> = segments.map(|segment| Trigger { time: segment.time, start: segment.x_start }).collect();
        if triggers.is_empty() { vec![Trigger { time: 0.0, start: self.descriptor.x_start }] } else { triggers }
    }

    /// The x of the first point of each interleaved sweep, if the file has those.
    pub(super) fn sweep_starts(&self) -> Vec<f64> {
        let mut starts = vec![0.0; self.sweep_offsets.len() / 8];
        Codec::new(SampleType::F64, self.byte_order).decode_some(&self.sweep_offsets.to_bytes(), &mut starts);
        starts
    }
}

pub(super) fn all(file: &File) -> Vec<Trace> {
    let triggers = file.triggers();
    let trace = |(array, suffix)| {
        let mut trace = samples(file, &(file.descriptor.channel() + suffix), array, triggers[0].start);
        trace.set_triggers(&triggers);
        describe(file, &mut trace);
        trace.note_all(notes(file, array));
        trace
    };
    file.descriptor.arrays().into_iter().map(trace).collect()
}

fn samples(file: &File, id: &str, array: Array, start: f64) -> Trace {
    let descriptor = &file.descriptor;
    let width = descriptor.width();
    let codec = file.codec();
    let scans = descriptor.scans();
    let in_second = size(descriptor.second_data_size) / width / scans.stored;
    let (samples, points) = match array {
        Array::First => (Samples::new(file.data.clone(), codec), scans.points),
        Array::Second => (Samples::new(file.second_data.clone(), codec), in_second),
        Array::Both => {
            let parts = together([file.data.clone(), file.second_data.clone()], width);
            (Samples::new(parts, codec).with_columns(2, true), scans.points)
        }
        Array::Peaks(half) => (Samples::new(half_of(&file.second_data, half, width), codec), in_second / 2),
    };
    let axis = measured_in(axis(file, array, start), &descriptor.x_unit.to_string());
    let mut trace = Trace::stored(id, axis, samples, points, scans.acquired);
    let is_counted_in_valid = scans.stored == 1 && !descriptor.is_partial() && points == scans.points;
    if let Some(valid) = descriptor.valid().filter(|_| is_counted_in_valid && descriptor.counts_agree()) {
        trace.valid = valid;
    }
    trace
}

fn axis(file: &File, array: Array, start: f64) -> Axis {
    let descriptor = &file.descriptor;
    let step = f64::from(descriptor.x_step);
    // Which point of the whole record is the first, and how many lie between two.
    let (mut first, mut stride) = descriptor
        .transfer
        .as_ref()
        .map_or((0.0, 1.0), |part| (f64::from(part.first_point.max(0)), f64::from(part.sparsing.max(1))));
    if let Array::Peaks(_) = array {
        first += f64::from(descriptor.pair_offset.unwrap_or(0));
        stride *= f64::from(descriptor.points_per_pair.unwrap_or(1).max(1));
    }
    let sweep_starts = file.sweep_starts();
    if sweep_starts.is_empty() {
        return Axis::linear(Domain::Time, start + first * step, stride * step);
    }

    // Interleaved sweeps take turns, and each has a start of its own.
    let codec = Codec::new(SampleType::F64, ByteOrder::NATIVE);
    let len = (file.data.len().max(file.second_data.len()) / descriptor.width()).saturating_mul(8);
    let listed = Payload::computed(len, 8, move |from, bytes| {
        for (index, x) in (from..).zip(bytes.as_chunks_mut().0) {
            let point = first + index as f64 * stride;
            let sweep = point.rem_euclid(sweep_starts.len() as f64);
            *x = (sweep_starts[sweep as usize] + (point - sweep) * step).to_ne_bytes();
        }
        Ok(())
    });
    Axis::stored(Domain::Time, Samples::new(listed, codec))
}

fn describe(file: &File, trace: &mut Trace) {
    let descriptor = &file.descriptor;
    trace.label = descriptor.label.to_string();
    trace.unit = descriptor.unit.to_string();
    trace.date = descriptor.trigger_time.date();
    trace.averages = u32::try_from(descriptor.sweeps).ok().filter(|&sweeps| sweeps > 1);
    if descriptor.coupling == Coupling::AC {
        trace.response = Some(Sensor { is_ac_coupled: true, ..Sensor::default() });
    }
    let facts = [
        ("scale", descriptor.per_division()),
        ("offset", descriptor.offset.into()),
        ("probe", descriptor.probe.into()),
    ];
    let facts = facts.into_iter().filter(|(_, number)| number.is_finite());
    trace.metadata = facts.map(|(name, number)| (name.to_owned(), Value::F64(number))).collect();
}

fn notes(file: &File, array: Array) -> Vec<Note> {
    let mut notes = Vec::new();
    if file.descriptor.is_partial() {
        let message = "only part of the record was sent: x is worked out from `descriptor.transfer`";
        notes.push(Note::new(NoteCode::XAssumed, message));
    }
    if let Array::Peaks(_) = array {
        notes.push(Note::new(NoteCode::LayoutAssumed, "each pair is taken to have its minimum first"));
    }
    if file.has_more_records() {
        notes.push(Note::new(NoteCode::InputPassedOver, "the replies for other traces follow it, and are not read"));
    }
    notes
}
