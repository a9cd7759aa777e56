//! Building a file from traces.

pub(super) mod stream;

use super::{
    Acquisition, Buffer, Content, FORMAT, File, FileHeader, Header, ORDER, Segment, Size, Unit, Waveform, date,
};
use crate::error::{Error, Result};
use crate::model::scope::{are_alike, channel_number, envelope_id, in_whole_scans, is_line, line_numbers, packed};
use crate::model::{Homes, Model, Settings, narrow, validated};
use crate::note::{Note, NoteCode};
use crate::trace::{ImportOptions, Trace};
use crate::wire::tree::{Node, Output, Typed};
use crate::wire::{Joiner, List, Payload, Spool, Text};

/// The lines that a pod has, and a byte holds.
const POD: usize = 8;

/// Builds a file of any number of traces, each with its own x.
///
/// A trace gives its label or id, unit, date and x, and its scans become segments. Values are stored
/// as `f32`. Two traces in a row with ids such as `C1.min` and `C1.max` become one waveform of peak
/// detect. Traces of 0 and 1 that are digital, or have ids such as `D3`, become logic lines after the rest.
///
/// ```
/// use labfmt::{Axis, Domain, Trace, keysight};
///
/// let trace = |id, values: &[f32]| Trace::new(id, Axis::linear(Domain::Time, -1.0, 0.5), values);
/// let builder = keysight::Builder::new().frame("MSOX3024T", "MY123").trace(trace("D3", &[1.0, 0.0]));
/// let file = builder.trace(trace("C2", &[0.25, 3.5])).build()?;
/// assert_eq!(Vec::from_iter(file.traces().map(|trace| trace.id)), ["C2", "D3"]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    traces: Vec<Trace>,
    variant: String,
    frame: String,
    settings: Settings,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

/// The traces of one channel, by their indexes in the builder.
enum Plan {
    Values(usize),
    Envelope([usize; 2]),
    /// A line alone, or the eight of a pod, and the number of the first.
    Lines(Vec<usize>, usize),
}

impl Plan {
    fn traces(&self) -> &[usize] {
        match self {
            Self::Values(index) => std::slice::from_ref(index),
            Self::Envelope(indexes) => indexes,
            Self::Lines(indexes, _) => indexes,
        }
    }
}

impl Builder {
    /// A file of the variant `ag10`, as an InfiniiVision or an Infiniium saves it.
    pub fn new() -> Self {
        Self {
            traces: Vec::new(),
            variant: File::VARIANTS[0].to_owned(),
            frame: "labfmt:".to_owned(),
            settings: Settings::default(),
        }
    }

    /// The cookie and the version: `ag10`, or Rigol's `rg01` or `rg03`.
    pub fn variant(self, variant: &str) -> Self {
        Self { variant: variant.to_owned(), ..self }
    }

    /// The model of the oscilloscope and its serial number, of 22 characters in all.
    pub fn frame(self, model: &str, serial: &str) -> Self {
        Self { frame: format!("{model}:{serial}"), ..self }
    }

    /// Adds a trace.
    pub fn trace(mut self, trace: Trace) -> Self {
        self.traces.push(trace);
        self
    }

    /// The file.
    ///
    /// # Errors
    /// There is no trace, one is complex or has an uneven x, a text is too long, or the file would pass 4 GiB.
    pub fn build(self) -> Result<File> {
        self.assemble(&Spool::default(), &mut Vec::new()).map(|(file, _)| file)
    }

    pub(super) fn importing(traces: &[Trace], options: &ImportOptions) -> Self {
        let builder = Self { traces: traces.to_vec(), settings: Settings::of(options), ..Self::new() };
        options.variant.iter().fold(builder, |builder, variant| builder.variant(variant))
    }

    pub(super) fn assemble(mut self, spool: &Spool, notes: &mut Vec<Note>) -> Result<(File, Homes)> {
        let header = self.file_header()?;
        let plans = self.plans(true)?;
        let mut waveforms = Waveforms::new(spool);
        for plan in &plans {
            let lead = &self.traces[plan.traces()[0]];
            let first = self.waveform(&header, plan)?;
            first.buffers[0]
                .size
                .with("the size of a trace", lead.len().saturating_mul(first.buffers[0].bytes_per_point.into()))?;
            let stored = match plan {
                Plan::Lines(indexes, _) => {
                    let lines: Vec<_> = indexes.iter().map(|&index| &self.traces[index]).enumerate().collect();
                    vec![packed(&lines, 1, ORDER, spool)?]
                }
                _ => plan
                    .traces()
                    .iter()
                    .map(|&index| self.traces[index].encode_f32(ORDER, spool, notes))
                    .collect::<Result<_>>()?,
            };
            let (_, step) = lead.even_axis(FORMAT)?;
            for (scan, trigger) in lead.triggers().into_iter().enumerate() {
                let mut waveform = first.clone();
                waveform.header.set_x(&header, lead.points(), trigger.start, step)?;
                waveform.header.fill_screen();
                if lead.scans() > 1 {
                    waveform.segment = Some(Segment { time: trigger.time, index: narrow("segments", scan + 1)? });
                }
                waveforms.push(waveform, &stored, scan)?;
            }
        }
        let file = validated(waveforms.into_file(header)?)?;
        if file.size() > i32::MAX as usize && matches!(file.header.file_size, Size::Narrow(_)) {
            notes.push(Note::new(
                NoteCode::ReaderLimit,
                "the file is over 2 GiB, and some programs read its sizes as signed",
            ));
        }

        let mut homes = vec![Vec::new(); self.traces.len()];
        let outputs = file.channels().into_iter().flat_map(|channel| channel.outputs);
        for (&index, output) in plans.iter().flat_map(Plan::traces).zip(outputs) {
            homes[index].push(output.id);
        }
        Ok((file, Homes::ById(homes)))
    }

    fn file_header(&self) -> Result<FileHeader> {
        if !File::VARIANTS.contains(&self.variant.as_str()) {
            return Err(Error::not_among("variant", &self.variant, File::VARIANTS));
        }
        let (cookie, version) = self.variant.split_at(2);
        let file_size = if version == "03" { Size::Wide(0) } else { Size::Narrow(0) };
        Ok(FileHeader {
            cookie: cookie.to_uppercase().parse()?,
            version: version.parse()?,
            file_size,
            waveform_count: 0,
        })
    }

    /// The channels in the order of the file. Unless they `may_share`, each trace has one to itself.
    fn plans(&mut self, may_share: bool) -> Result<Vec<Plan>> {
        if self.traces.is_empty() {
            return Err(Error::refused("traces", "there are none"));
        }
        let mut plans = Vec::new();
        let mut lines = Vec::new();
        for index in 0..self.traces.len() {
            self.traces[index] = in_whole_scans(&self.traces[index], FORMAT)?;
            let trace = &self.traces[index];
            trace.even_axis(FORMAT)?;
            if trace.is_complex() {
                return Err(trace.unsuited(&format!("is complex, and {FORMAT} holds real values")));
            }
            match plans.last_mut() {
                _ if is_line(trace)? => lines.push(index),
                Some(last @ Plan::Values(_))
                    if may_share && envelope_id(&self.traces[last.traces()[0]], trace).is_some() =>
                {
                    *last = Plan::Envelope([last.traces()[0], index]);
                }
                _ => plans.push(Plan::Values(index)),
            }
        }

        let numbers = line_numbers(&Vec::from_iter(lines.iter().map(|&index| self.traces[index].clone())), 64)?;
        let mut numbered: Vec<(usize, usize)> = numbers.into_iter().zip(lines).collect();
        numbered.sort_unstable();
        for pod in numbered.chunk_by(|(first, _), (second, _)| first / POD == second / POD) {
            let (first_number, first) = pod[0];
            let are_in_step = pod.iter().all(|&(_, index)| are_alike(&self.traces[first], &self.traces[index]));
            if may_share && pod.len() == POD && are_in_step {
                plans.push(Plan::Lines(pod.iter().map(|&(_, index)| index).collect(), first_number));
            } else {
                plans.extend(pod.iter().map(|&(number, index)| Plan::Lines(vec![index], number)));
            }
        }
        Ok(plans)
    }

    /// The headers of a channel, without x or samples.
    fn waveform(&self, file: &FileHeader, plan: &Plan) -> Result<Waveform> {
        let lead = &self.traces[plan.traces()[0]];
        let buffer = |content, width| Buffer::empty(file, content, width);
        let (acquisition, label, buffers) = match plan {
            Plan::Values(_) => {
                let acquisition = if lead.averages > Some(1) { Acquisition::AVERAGE } else { Acquisition::NORMAL };
                (acquisition, label_for(file, lead, &lead.id), vec![buffer(Content::VALUES, 4)])
            }
            Plan::Envelope([_, maxima]) => {
                let label = label_for(file, lead, envelope_id(lead, &self.traces[*maxima]).unwrap_or_default());
                (Acquisition::PEAK_DETECT, label, vec![buffer(Content::MINIMA, 4), buffer(Content::MAXIMA, 4)])
            }
            Plan::Lines(lines, number) => {
                let label = match lines.len() {
                    POD => format!("POD{}", number / POD + 1),
                    _ if lead.id == "EXT" => lead.id.clone(),
                    _ => format!("D{number}"),
                };
                (Acquisition::LOGIC, label, vec![buffer(Content::LOGIC, 1)])
            }
        };
        let [date, time] = lead.date.map(|moment| date::spell(file, moment)).transpose()?.unwrap_or_default();
        let header = Header {
            size: (Header::SIZE + Segment::SIZE) as u32,
            acquisition,
            buffer_count: buffers.len() as u32,
            averages: lead.averages.unwrap_or(u32::from(!file.is_rigol())),
            x_unit: Unit::of(&lead.axis.unit).unwrap_or(Unit::CONSTANT),
            y_unit: Unit::of(&lead.unit).unwrap_or_default(),
            date: date.parse()?,
            time: time.parse()?,
            frame: Text::named("frame", &self.frame)?,
            label: Text::fit(&label),
            ..Header::default()
        };
        let segment = Some(Segment { time: 0.0, index: file.is_rigol().into() });
        Ok(Waveform { header, segment, buffers, ..Waveform::default() })
    }
}

/// The trace's own label, or the name that this maker's oscilloscopes have for its `id`.
fn label_for(file: &FileHeader, trace: &Trace, id: &str) -> String {
    match channel_number(id) {
        _ if !trace.label.is_empty() => trace.label.clone(),
        Some(number) if file.is_rigol() => format!("CH{number}"),
        Some(number) => number.to_string(),
        None if id == "data" => String::new(),
        None => id.to_owned(),
    }
}

/// The waveforms of a new file, which are written out as they come, since there can be a great many.
pub(super) struct Waveforms {
    out: Output,
    ends: Vec<usize>,
}

impl Waveforms {
    pub(super) fn new(spool: &Spool) -> Self {
        Self { out: Output { bytes: Joiner::spooled(spool), order: ORDER }, ends: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Adds `waveform`, with this `scan` of the samples that are `stored` for each of its buffers.
    pub(super) fn push(&mut self, mut waveform: Waveform, stored: &[Payload], scan: usize) -> Result<()> {
        for (buffer, bytes) in waveform.buffers.iter_mut().zip(stored) {
            let len = buffer.counted_size(&waveform.header);
            buffer.set_data(bytes.take(scan * len, len))?;
        }
        self.push_as_it_is(&waveform)
    }

    pub(super) fn push_as_it_is(&mut self, waveform: &Waveform) -> Result<()> {
        waveform.emit(&mut self.out)?;
        self.ends.push(self.out.bytes.len());
        Ok(())
    }

    /// The file, with its size and count in `header`.
    pub(super) fn into_file(self, mut header: FileHeader) -> Result<File> {
        let bytes = self.out.bytes.finish()?;
        header.waveform_count = narrow("header.waveform_count", self.ends.len())?;
        header.file_size = header.file_size.with("header.file_size", header.size() + bytes.len())?;
        Ok(File { header, waveforms: List::delimited(bytes, ORDER, self.ends), trailing: Payload::default() })
    }
}
