//! Each channel of each event as a trace.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::read::lanes::{Lane, Unwound, first_buffer, lanes};
use super::records::{SAMPLE_SIZE, split_id};
use super::{Address, Channel, DigitalWord, Event, File, ORDER};
use crate::error::{Error, Result};
use crate::model::{Traces, find_among, size};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::{
    Axis, DigitalWidth, Direction, Domain, Kind, Location, Samples, Sensor, Source, Trace, TraceOptions,
};
use crate::wire::tree::{Node, Value};
use crate::wire::{Codec, Payload, SampleType};

/// The number in each event's trace ids: its own, unless those repeat, and then its place from 1.
pub(super) fn event_numbers(file: &File) -> Vec<i32> {
    let own: Vec<i32> = file.events.iter().map(|event| event.header.number).collect();
    if own.iter().collect::<HashSet<_>>().len() == own.len() { own } else { (1..).take(own.len()).collect() }
}

pub(super) fn of_events<'a>(
    file: &'a File,
    options: &TraceOptions,
    is_wanted: impl Fn(i32) -> bool + 'a,
) -> Traces<'a> {
    // Reversed, so that the first header wins where two have one address.
    let channels: HashMap<_, _> =
        file.channels.iter().enumerate().rev().map(|(index, channel)| (channel.address.key(), index)).collect();
    let options = Rc::new(options.clone());
    let events = file.events.iter().zip(event_numbers(file)).filter(move |&(_, number)| is_wanted(number));
    // The event in which the file ends early, if it does.
    let cut =
        file.events.last().filter(|last| file.terminator.is_none() && size(last.header.next_offset) > file.size());
    Box::new(events.flat_map(move |(event, number)| {
        let is_cut = cut.is_some_and(|cut| std::ptr::eq(cut, event));
        let mut lanes: Vec<_> =
            lanes(event, |_, _| {}).into_iter().filter_map(|(key, lane)| Some((*channels.get(&key)?, lane))).collect();
        lanes.sort_by_key(|&(index, _)| index);
        let bytes = event.blocks.bytes(ORDER).unwrap_or_default();
        let options = Rc::clone(&options);
        let traces = lanes.into_iter().map(move |(index, lane)| {
            let channel = &file.channels[index];
            let mut trace = samples(
                &format!("e{number}.{}", channel.address),
                channel,
                &lane,
                bytes.clone(),
                if is_cut { cut_off(event, &lane) } else { 0 },
                width(file, channel, number, &options),
            );
            describe(&mut trace, file, event, channel, &lane);
            trace
        });
        traces.filter(|trace| !trace.is_empty())
    }))
}

pub(super) fn find(file: &File, id: &str, options: &TraceOptions) -> Result<Trace> {
    // Only the event that it names is walked, if there is one.
    let event = split_id(id).map(|(event, _)| event).filter(|event| event_numbers(file).contains(event));
    find_among(of_events(file, options, move |number| event.is_none_or(|event| event == number)), id)
}

/// The event, if it names one, and the address of a channel that the caller calls digital.
fn digital(name: &str) -> Result<(Option<i32>, Address)> {
    split_id(name).map_or_else(|| Ok((None, name.parse()?)), |(event, address)| Ok((Some(event), address)))
}

pub(super) fn accept(file: &File, options: &TraceOptions) -> Result<()> {
    let is_known = |name: &str| {
        digital(name).is_ok_and(|(_, address)| file.channels.iter().any(|channel| channel.address == address))
    };
    match options.digital.iter().find(|name| !is_known(name)) {
        Some(name) => {
            Err(Error::not_found("channel", name, file.channels.iter().map(|channel| channel.address.to_string())))
        }
        None => Ok(()),
    }
}

fn width(file: &File, channel: &Channel, number: i32, options: &TraceOptions) -> Option<DigitalWidth> {
    let mut marked = options.digital.iter().filter_map(|name| digital(name).ok());
    let by_mode = if file.header.bit_mode == 16 { DigitalWidth::Bits16 } else { DigitalWidth::Bits32 };
    let is_digital =
        marked.any(|(event, address)| address == channel.address && event.is_none_or(|event| event == number));
    is_digital.then(|| options.digital_width.unwrap_or(by_mode))
}

pub(super) fn has_rate(channel: &Channel) -> bool {
    channel.sample_rate.is_normal() && channel.sample_rate > 0.0
}

/// The samples that the event's header promises after the lane's newest buffer.
fn cut_off(event: &Event, lane: &Lane) -> usize {
    let end = first_buffer(&event.header).unwrap_or(lane.start()) + i64::from(event.header.total_buffers);
    size(end - lane.end()).saturating_mul(lane.buffer_size() / SAMPLE_SIZE)
}

fn samples(
    id: &str,
    channel: &Channel,
    lane: &Lane,
    bytes: Payload,
    cut_off: usize,
    width: Option<DigitalWidth>,
) -> Trace {
    let source = lane.source(bytes);
    let samples = match width {
        None => Samples::new(source, Codec::new(SampleType::F32, ORDER)),
        Some(DigitalWidth::Bits32) => Samples::new(source, Codec::new(SampleType::U32, ORDER)),
        Some(DigitalWidth::Bits16) => Samples::new(Lines(source), Codec::new(SampleType::U16, ORDER)),
    };
    let promised = samples.points().saturating_add(lane.lost_samples()).saturating_add(cut_off);
    let axis = match has_rate(channel) {
        true => Axis::linear(Domain::Time, 0.0, 1.0 / f64::from(channel.sample_rate)),
        false => Axis::linear(Domain::Index, 0.0, 1.0),
    };
    let mut trace = Trace::stored(id, axis, samples, promised, 1);
    (trace.kind, trace.unit) =
        if width.is_some() { (Kind::Digital, String::new()) } else { (Kind::Time, channel.unit.to_string()) };
    trace
}

fn describe(trace: &mut Trace, file: &File, event: &Event, channel: &Channel, lane: &Lane) {
    let direction = Direction(channel.direction.name().map_or(0, |_| channel.direction.0 as i16));
    let location = Location { point: channel.position.max(0).unsigned_abs(), direction };
    trace.label = channel.title.to_string();
    trace.date = file.header.date();
    trace.response =
        Some(Sensor { name: trace.label.clone(), unit: trace.unit.clone(), location, ..Sensor::default() });
    if event.header.pre_history_buffers > 0 {
        trace.pre_trigger = Some(lane.samples_before(event.header.first_data_buffer.into()));
    }
    if let Some(block) = &lane.trigger {
        let within = size(block.trigger_position).min(block.samples.len() / SAMPLE_SIZE);
        trace.pre_trigger = Some(lane.samples_before(block.sequence.into()) + within);
        let fields = [
            ("trigger_buffer", block.sequence),
            ("trigger_position", block.trigger_position),
            ("start_from_trigger", block.start_from_trigger),
            ("end_from_trigger", block.end_from_trigger),
        ];
        trace.metadata.extend(fields.map(|(name, value)| (name.to_owned(), Value::Integer(value.into()))));
    }
    if let Some(flaw) = lane.missing.first() {
        let message = format!("{} lacks buffer {}, so x is too early from there on", trace.id, flaw.sequences.start);
        trace.note(Note::new(NoteCode::Doubtful, message).with_remedy(Remedy::Repair));
    }
    if lane.cut_samples > 0 || !lane.undersized.is_empty() {
        let message = format!("{} lacks part of a buffer, so x is too early for any samples after it", trace.id);
        trace.note(Note::new(NoteCode::Doubtful, message));
    }
    if let Some(flaw) = lane.repeated.first() {
        let message = format!("{} has buffer {} more than once, and one copy is used", trace.id, flaw.sequences.start);
        trace.note(Note::new(NoteCode::Doubtful, message));
    }
}

/// Bits 8 to 23 of each word, as little-endian `u16`.
struct Lines(Unwound);

impl Source for Lines {
    fn len(&self) -> usize {
        self.0.len() / 2
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        const STEP: usize = 4096;

        // Logic lines hold their level for many samples, and decoding a bit struct is slow.
        let mut words = Vec::new();
        let mut last = (0, 0);
        for start in range.clone().step_by(STEP) {
            words.clear();
            self.0.read(2 * start..2 * range.end.min(start + STEP), &mut |bytes| words.extend_from_slice(bytes));
            let lines = words.as_chunks().0.iter().flat_map(|&word| {
                let word = u32::from_le_bytes(word);
                if word != last.0 {
                    last = (word, DigitalWord::from_bits(word).lines);
                }
                last.1.to_le_bytes()
            });
            sink(&lines.collect::<Vec<u8>>());
        }
    }
}
