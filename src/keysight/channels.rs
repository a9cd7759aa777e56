//! Which waveforms make up a channel, and the traces that each channel gives.

use std::collections::HashSet;

use super::{Acquisition, Buffer, Content, File, Header, Waveform, read};
use crate::model::scope::{MAX, MIN, channel_number, line_number, number_after};
use crate::trace::Trigger;
use crate::wire::{Payload, SampleType};

/// The label of the external trigger's input, which is one logic line.
const EXTERNAL: &str = "EXT";

/// A waveform, or the consecutive segments of one input.
pub(super) struct Channel {
    /// The index of its first waveform.
    pub(super) index: usize,
    pub(super) first: Waveform,
    /// One for each waveform.
    pub(super) triggers: Vec<Trigger>,
    /// For each buffer, the samples of each segment up to the first that lacks any.
    pub(super) samples: Vec<Vec<Payload>>,
    pub(super) outputs: Vec<Output>,
    last_segment: u32,
}

/// One trace of a channel.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub(super) id: String,
    pub(super) buffer: usize,
    pub(super) sample_type: SampleType,
    /// Which bit of each sample it is, if it is a logic line.
    pub(super) bit: Option<usize>,
}

/// How the samples of a buffer are read.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Values(SampleType),
    Lines(SampleType, usize),
}

impl File {
    pub(super) fn is_raw(&self) -> bool {
        self.waveforms.get(0).is_some_and(|first| read::is_raw(&self.header, &first.header))
    }

    /// How a buffer is read, unless its content or the size of its samples is not understood.
    pub(super) fn form_of(&self, header: &Header, buffer: &Buffer) -> Option<Form> {
        let is_logic = self.header.is_rigol() || header.acquisition == Acquisition::LOGIC;
        let histograms = [Acquisition::HORIZONTAL_HISTOGRAM, Acquisition::VERTICAL_HISTOGRAM];
        Some(match (buffer.content, buffer.bytes_per_point) {
            (Content::LOGIC | Content::COUNTS, 1) => Form::Lines(SampleType::U8, 8),
            (Content::LOGIC, 2) => Form::Lines(SampleType::U16, 16),
            (Content::COUNTS, 4) if is_logic => Form::Lines(SampleType::F32, 16),
            (Content::TIMES, 4) if histograms.contains(&header.acquisition) => Form::Values(SampleType::I32),
            (Content::VALUES | Content::MAXIMA | Content::MINIMA | Content::TIMES | Content::COUNTS, 4) => {
                Form::Values(SampleType::F32)
            }
            _ => return None,
        })
    }

    pub(super) fn channels(&self) -> Vec<Channel> {
        let is_raw = self.is_raw();
        let mut channels: Vec<Channel> = Vec::new();
        for (index, waveform) in self.waveforms.iter().enumerate() {
            if !channels.last().is_some_and(|channel| channel.goes_on_with(&waveform)) || is_raw {
                let samples = vec![Vec::new(); waveform.buffers.len()];
                let first = waveform.clone().into_owned();
                channels.push(Channel {
                    index,
                    first,
                    triggers: Vec::new(),
                    samples,
                    outputs: Vec::new(),
                    last_segment: 0,
                });
            }
            if let Some(channel) = channels.last_mut() {
                channel.add(&waveform, waveform.header.start(&self.header), is_raw);
            }
        }
        self.name_outputs(&mut channels, is_raw);
        channels
    }

    /// A trace has the id that its label says, if that is free, and otherwise the lowest that is.
    fn name_outputs(&self, channels: &mut [Channel], is_raw: bool) {
        let mut taken = HashSet::new();
        let mut claim =
            |channel: &Channel| id_in(&channel.first.header.label.to_string()).filter(|id| taken.insert(id.clone()));
        let claimed: Vec<Option<String>> = channels.iter().map(&mut claim).collect();
        let mut free_ids = (1..).map(|number| format!("C{number}")).filter(|id| !taken.contains(id));
        let mut lines = Lines::default();

        for (channel, mut id) in channels.iter_mut().zip(claimed) {
            let Waveform { header, buffers, .. } = &channel.first;
            let mut suffixes = HashSet::new();
            for (index, buffer) in buffers.iter().enumerate() {
                let output = |id, sample_type, bit| Output { id, buffer: index, sample_type, bit };
                match if is_raw { Some(Form::Values(SampleType::U8)) } else { self.form_of(header, buffer) } {
                    Some(Form::Values(sample_type)) => {
                        let id = id.get_or_insert_with(|| free_ids.next().unwrap_or_default());
                        let suffix = match buffer.content {
                            Content::MINIMA => MIN,
                            Content::MAXIMA => MAX,
                            _ => "",
                        };
                        let id =
                            if suffixes.insert(suffix) { format!("{id}{suffix}") } else { format!("{id}.b{index}") };
                        channel.outputs.push(output(id, sample_type, None));
                    }
                    Some(Form::Lines(sample_type, count)) => {
                        let ids = lines.ids(&header.label.to_string(), count).into_iter().enumerate();
                        channel.outputs.extend(ids.map(|(bit, id)| output(id, sample_type, Some(bit))));
                    }
                    None => {}
                }
            }
        }
    }
}

impl Channel {
    /// Whether `next` is a later segment of this channel.
    fn goes_on_with(&self, next: &Waveform) -> bool {
        let shape = |header: &Header| (header.points, header.buffer_count, header.x_unit, header.y_unit);
        let (own, other) = (&self.first.header, &next.header);
        let is_later = next.segment.as_ref().is_some_and(|segment| segment.index > self.last_segment);
        let is_alike = shape(own) == shape(other) && (own.x_increment / other.x_increment - 1.0).abs() < 1e-12;
        let form = |buffer: &Buffer| (buffer.content, buffer.bytes_per_point);
        let has_same_buffers =
            self.first.buffers.iter().zip(&next.buffers).all(|(own, other)| form(own) == form(other));
        is_later && is_alike && has_same_buffers && own.label.to_string() == other.label.to_string()
    }

    fn add(&mut self, waveform: &Waveform, start: f64, is_raw: bool) {
        let segment = waveform.segment.clone().unwrap_or_default();
        for (pieces, buffer) in self.samples.iter_mut().zip(&waveform.buffers) {
            let counted = buffer.counted_size(&waveform.header);
            let are_all_whole =
                pieces.len() == self.triggers.len() && pieces.last().is_none_or(|last| last.len() == counted);
            if are_all_whole {
                pieces.push(if is_raw { buffer.data.clone() } else { buffer.data.take(0, counted) });
            }
        }
        self.triggers.push(Trigger { time: segment.time, start });
        self.last_segment = segment.index;
    }
}

/// The id that a label stands for, if it is an oscilloscope's own name for a source of values.
pub(super) fn id_in(label: &str) -> Option<String> {
    let numbered =
        |words: &[&str], letters: &str| number_after(label, words).map(|number| format!("{letters}{number}"));
    let channel = channel_number(label).or(channel_number(&format!("C{label}")));
    let word = ["MATH", "FFT"].into_iter().find(|word| word.eq_ignore_ascii_case(label));
    (channel.map(|number| format!("C{number}")).or(word.map(str::to_owned)))
        .or_else(|| numbered(&["f", "func", "function"], "F"))
        .or_else(|| numbered(&["m", "memory"], "M"))
        .or_else(|| numbered(&["math"], "MATH"))
}

/// Whether a label decides the id of a trace, and so is no text of a user's.
pub(super) fn is_name(label: &str) -> bool {
    id_in(label).is_some() || is_one_line(label) || first_line_of_pod(label).is_some()
}

fn is_one_line(label: &str) -> bool {
    label == EXTERNAL || line_number(label).is_some()
}

/// The first line of a label such as `POD2` or `D8-D15`.
fn first_line_of_pod(label: &str) -> Option<usize> {
    let pod = number_after(label, &["pod"]).filter(|pod| (1..=8).contains(pod));
    pod.map(|pod| 8 * (pod - 1)).or_else(|| line_number(label.split_once('-')?.0.trim()))
}

/// The logic lines that have been named.
#[derive(Default)]
struct Lines {
    numbers: HashSet<usize>,
    /// One more than the highest.
    end: usize,
    has_external: bool,
}

impl Lines {
    /// The ids of the lines in a buffer that has room for `count`.
    fn ids(&mut self, label: &str, count: usize) -> Vec<String> {
        if label == EXTERNAL && !std::mem::replace(&mut self.has_external, true) {
            return vec![EXTERNAL.to_owned()];
        }
        let count = if is_one_line(label) { 1 } else { count };
        let is_free = |first: &usize| (*first..first + count).all(|number| !self.numbers.contains(&number));
        let first = line_number(label).or(first_line_of_pod(label)).filter(is_free).unwrap_or(self.end);
        self.numbers.extend(first..first + count);
        self.end = self.end.max(first + count);
        (first..first + count).map(|number| format!("D{number}")).collect()
    }
}
