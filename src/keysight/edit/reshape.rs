//! A file of chosen traces, under the headers that they have.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::keysight::build::Waveforms;
use crate::keysight::channels::{Channel, Output};
use crate::keysight::{Buffer, Content, File, FileHeader, ORDER, Segment, Waveform};
use crate::model::scope::packed;
use crate::model::{Homes, Part, narrow};
use crate::note::Note;
use crate::trace::{Axis, Domain, ImportOptions, Samples, Trace};
use crate::wire::tree::Typed;
use crate::wire::{Codec, Payload, Spool};

/// A part, and the trace of its file's channel that it is.
struct Placed<'a> {
    /// Its index among the parts.
    rank: usize,
    part: &'a Part<'a, File>,
    channel: &'a Channel,
    output: &'a Output,
}

pub(crate) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let base = parts[0].file;
    let of_files = || parts.chunk_by(|first, second| std::ptr::eq(first.file, second.file));
    if of_files().any(|parts| parts[0].file.is_raw() != base.is_raw()) {
        return Err(Error::does_not_fit("raw codes and values cannot be in one file"));
    }
    let mut waveforms = Waveforms::new(&options.spool);
    // The rank of the part that each trace of the new file holds, in the order of its channels.
    let mut ranks = Vec::new();
    for parts in of_files() {
        let channels = parts[0].file.channels();
        let placed = place(parts, ranks.len(), &channels)?;
        for of_channel in placed.chunk_by(|first, second| first.channel.index == second.channel.index) {
            for group in of_channel.chunks(if stay_together(of_channel) { of_channel.len() } else { 1 }) {
                add(&mut waveforms, &base.header, group, options, notes)?;
                ranks.extend(group.iter().map(|placed| placed.rank));
            }
        }
    }
    let mut file = waveforms.into_file(base.header.clone())?;
    if base.is_raw() {
        file.header = base.header.clone();
    }

    let outputs: Vec<Output> = file.channels().into_iter().flat_map(|channel| channel.outputs).collect();
    if outputs.len() != ranks.len() {
        return Err(Error::does_not_fit("traces with one label would read back as the segments of one"));
    }
    let mut homes = vec![Vec::new(); parts.len()];
    ranks.into_iter().zip(outputs).for_each(|(rank, output)| homes[rank].push(output.id));
    Ok((file, Homes::ById(homes)))
}

/// The parts of one file, in the order of its waveforms.
fn place<'a>(parts: &'a [Part<'a, File>], first_rank: usize, channels: &'a [Channel]) -> Result<Vec<Placed<'a>>> {
    parts.iter().try_for_each(Part::ensure_whole_scans)?;
    let by_id: HashMap<&str, _> =
        parts.iter().zip(first_rank..).map(|(part, rank)| (&*part.own.id, (rank, part))).collect();
    let outputs = channels.iter().flat_map(|channel| channel.outputs.iter().map(move |output| (channel, output)));
    let placed = outputs.filter_map(|(channel, output)| {
        by_id.get(output.id.as_str()).map(|&(rank, part)| Placed { rank, part, channel, output })
    });
    Ok(placed.collect())
}

/// Whether these are all the traces of their channel, and still fit its buffers side by side.
fn stay_together(placed: &[Placed<'_>]) -> bool {
    let window = |part: &Part<'_, File>| (part.first_scan, part.first_point, part.new.scans(), part.new.points());
    let first = &placed[0];
    let is_whole = placed.len() == first.channel.outputs.len();
    is_whole && placed.iter().all(|placed| window(placed.part) == window(first.part))
}

/// Adds a waveform for each scan of `group`, which is a whole channel or one trace of it.
fn add(
    waveforms: &mut Waveforms,
    header: &FileHeader,
    group: &[Placed<'_>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let Placed { part, channel, .. } = group[0];
    let is_line_apart = group[0].output.bit.is_some() && group.len() < channel.outputs.len();
    let mut buffers = Vec::new();
    let mut stored = Vec::new();
    for of_buffer in group.chunk_by(|first, second| first.output.buffer == second.output.buffer) {
        let own = &channel.first.buffers[of_buffer[0].output.buffer];
        let (content, width, bytes) = match of_buffer[0].output.bit {
            None => (own.content, own.bytes_per_point, of_buffer[0].part.bytes(options, notes)?),
            Some(_) if is_line_apart => (Content::LOGIC, 1, packed(&[(0, &part.new)], 1, ORDER, &options.spool)?),
            Some(_) if of_buffer.iter().any(|placed| placed.part.is_given) => {
                let lines: Vec<_> = of_buffer.iter().map(|placed| &placed.part.new).enumerate().collect();
                let width = lines.len().div_ceil(8);
                (Content::LOGIC, width as u16, packed(&lines, width, ORDER, &options.spool)?)
            }
            Some(_) => (own.content, own.bytes_per_point, words(&of_buffer[0], &options.spool)?),
        };
        buffers.push(Buffer::empty(header, content, width));
        stored.push(bytes);
    }

    let scans = part.new.scans();
    let is_raw = part.file.is_raw();
    let mut last_index = 0;
    for scan in 0..scans {
        let own = part.file.waveforms.get(channel.index + part.own_scan(scan));
        let mut waveform = own.ok_or_else(|| part.own.unsuited("can no longer be read"))?.into_owned();
        if is_raw {
            waveform.file_header = (waveforms.len() > 0).then(|| header.clone());
            waveform.buffers[0].data = stored[0].clone();
            return waveforms.push_as_it_is(&waveform);
        }
        let step = waveform.header.x_increment;
        let start = waveform.header.start(&part.file.header) + part.first_point as f64 * step;
        waveform.header.set_x(header, part.new.points(), start, step)?;
        waveform.header.buffer_count = narrow("buffer_count", buffers.len())?;
        waveform.buffers.clone_from(&buffers);
        if is_line_apart {
            waveform.header.label.set(&part.own.id)?;
        }
        if scans > 1 {
            last_index = number_after(&mut waveform, last_index);
        }
        waveforms.push(waveform, &stored, scan)?;
    }
    Ok(())
}

/// Makes `waveform` a later segment than number `last`, if it is none yet. Returns its number.
fn number_after(waveform: &mut Waveform, last: u32) -> u32 {
    if waveform.segment.is_none() {
        waveform.header.size += Segment::SIZE as u32;
    }
    let segment = waveform.segment.get_or_insert_default();
    segment.index = segment.index.max(last.saturating_add(1));
    segment.index
}

/// The words that a line is a bit of, for the points of its part.
fn words(Placed { part, channel, output, .. }: &Placed<'_>, spool: &Spool) -> Result<Payload> {
    let samples = Samples::new(Payload::concat(&channel.samples[output.buffer]), Codec::new(output.sample_type, ORDER));
    let all = Trace::stored("", Axis::linear(Domain::Index, 0.0, 1.0), samples, part.own.points(), part.own.scans());
    let scans = part.first_scan..part.first_scan + part.new.scans();
    all.narrowed(scans, part.first_point..part.first_point + part.new.points()).stored_bytes(spool)
}
