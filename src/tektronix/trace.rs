//! The frames as traces: their calibration, their x and their times.

use super::layout::Content;
use super::{File, Summary, Update};
use crate::model::scope::{MAX, MIN, half_of, line_of, measured_in, whole_milliseconds};
use crate::model::size;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Kind, Samples, Strided, Timestamp, Trace, Trigger};
use crate::wire::tree::Value;
use crate::wire::{Codec, Payload};

/// The id of the one channel, whose number the file does not have.
pub(super) const ID: &str = "data";

const UNIX_EPOCH: Timestamp = Timestamp { year: 1970, ..Timestamp::DEFAULT };

/// Some models leave NaN where they have no number.
fn or_zero(number: f64) -> f64 {
    if number.is_finite() { number } else { 0.0 }
}

/// The milliseconds from the start of 1970 to `date`.
pub(super) fn since_1970(date: Timestamp) -> i64 {
    date.milliseconds() - UNIX_EPOCH.milliseconds()
}

impl Update {
    /// The whole milliseconds from the start of 1970 to the trigger.
    pub(super) fn milliseconds(&self) -> i64 {
        i64::from(self.seconds) * 1000 + whole_milliseconds(self.second_fraction).unwrap_or(0).min(999)
    }

    pub(super) fn date(&self) -> Option<Timestamp> {
        Timestamp::from_milliseconds(UNIX_EPOCH.milliseconds() + self.milliseconds()).filter(|_| self.seconds != 0)
    }

    /// The same frame, triggered so much later. Its time is unknown if the field cannot hold it.
    pub(super) fn later(&self, milliseconds: i64, seconds: f64) -> Option<Self> {
        let fraction =
            or_zero(self.second_fraction) + milliseconds.rem_euclid(1000) as f64 / 1e3 + (seconds - seconds.floor());
        let whole = f64::from(self.seconds) + milliseconds.div_euclid(1000) as f64 + seconds.floor() + fraction.floor();
        let seconds = i32::try_from(whole as i64).ok()?;
        Some(Self { seconds, second_fraction: fraction - fraction.floor(), ..self.clone() })
    }
}

impl File {
    /// The trigger of each frame. The two parts of a time are kept apart, since frames can be nanoseconds apart.
    fn triggers(&self) -> Vec<Trigger> {
        let first = &self.update;
        let trigger = |update: &Update| {
            let seconds = f64::from(update.seconds) - f64::from(first.seconds);
            let time = seconds + (or_zero(update.second_fraction) - or_zero(first.second_fraction));
            Trigger { time, start: self.horizontal.offset + or_zero(update.trigger_fraction) * self.horizontal.scale }
        };
        self.all_updates().iter().map(trigger).collect()
    }

    /// The numbers of every frame's record from the `first` on: the first `run` bytes of each block's.
    fn records(&self, run: usize, codec: Codec) -> Samples {
        let from_first = self.data.slice(size(self.curve.data_start)..);
        match self.layout() {
            layout if layout.frames == 1 || layout.block == run => Samples::new(from_first, codec),
            layout => Samples::new(Strided::new(from_first, run, layout.block), codec),
        }
    }

    /// The stored numbers of each frame's whole points, uncalibrated and one frame after another.
    pub(super) fn stored_trace(&self, content: Content, codec: Codec) -> Trace {
        let columns = content.numbers_per_point();
        let point_size = columns * codec.sample_type.size();
        let points = self.record_size() / point_size;
        let samples = self.records(points * point_size, codec).with_columns(columns, content == Content::Complex);
        Trace::stored(ID, Axis::linear(Domain::Index, 0.0, 1.0), samples, points, self.layout().frames)
    }
}

pub(super) fn all(file: &File) -> Vec<Trace> {
    let Ok((content, codec)) = file.content() else { return Vec::new() };
    let stored = file.stored_trace(content, codec);
    let points = file.record_size() / (content.numbers_per_point() * codec.sample_type.size());
    let triggers = file.triggers();
    let step = file.horizontal.scale * content.numbers_per_point() as f64;
    let axis = measured_in(Axis::linear(Domain::Time, triggers[0].start, step), &file.horizontal.unit.to_string());
    let trace = |id: &str, samples: Samples| {
        let mut trace = Trace::stored(id, axis.clone(), samples, points, file.layout().frames);
        trace.set_triggers(&triggers);
        describe(file, content, &mut trace);
        trace
    };
    match content {
        Content::Values | Content::Complex => vec![trace(ID, stored.samples)],
        Content::Envelope => {
            let pairs = stored_pairs(stored, codec);
            let half = |half| Samples::new(half_of(&pairs, half, codec.sample_type.size()), codec);
            vec![trace(&format!("{ID}{MIN}"), half(0)), trace(&format!("{ID}{MAX}"), half(1))]
        }
        Content::Lines => {
            let line = |line| trace(&format!("D{line}"), line_of(stored.samples.clone(), line));
            file.lines().into_iter().map(line).collect()
        }
    }
}

/// The bytes of `pairs`, which are read as they are needed.
fn stored_pairs(pairs: Trace, codec: Codec) -> Payload {
    let size = 2 * codec.sample_type.size();
    Payload::computed(pairs.samples.points() * size, size, move |first, mut bytes| {
        let points = first..first + bytes.len() / size;
        crate::wire::catch_failed_reads(|| {
            pairs.samples.read_stored(points, &mut |piece| {
                bytes.split_off_mut(..piece.len()).unwrap_or_default().copy_from_slice(piece);
            });
        })
    })
}

fn describe(file: &File, content: Content, trace: &mut Trace) {
    trace.label = file.header.label.to_string();
    trace.date = file.update.date();
    if content == Content::Lines {
        trace.kind = Kind::Digital;
    } else {
        trace.unit = file.vertical.unit.to_string();
        let per_division = Some(file.vertical_view.scale).filter(|scale| scale.is_normal());
        trace.metadata.extend(per_division.map(|scale| ("scale".to_owned(), Value::F64(scale))));
        trace.metadata.extend(file.iq_entries().map(|entry| entry.fact()));
    }
    if content == Content::Envelope {
        trace.note(Note::new(NoteCode::LayoutAssumed, "each pair is taken to have its minimum first"));
    }
    if let Some(summary) = file.header.summary_frame.filter(|&summary| summary != Summary::NONE && trace.scans() > 1) {
        trace.note(Note::new(
            NoteCode::Arranged,
            format!("its last scan is no acquisition, but the {summary} of the others"),
        ));
    }
}
