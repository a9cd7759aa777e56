//! A file of other points, under the headers that it has.

use crate::error::{Error, Result};
use crate::model::scope::{MIN, interleaved, line_number, only_file, packed};
use crate::model::{Homes, Part};
use crate::note::Note;
use crate::tektronix::layout::Content;
use crate::tektronix::trace::ID;
use crate::tektronix::{Arrangement, FORMAT, File, Summary};
use crate::trace::{ImportOptions, Trace};
use crate::wire::Payload;

pub(crate) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let own = only_file(parts, FORMAT)?;
    let (content, _) = own.content().map_err(|(_, why)| Error::unsupported(why))?;
    let lead = &parts[0];
    let (points, scans) = (lead.new.points(), lead.new.scans());
    if let Some(other) = parts.iter().find(|part| (part.new.points(), part.new.scans()) != (points, scans)) {
        return Err(other.own.unsuited(&format!(
            "needs as many points as {}, which has {}",
            lead.own.id,
            lead.new.len()
        )));
    }

    let mut file = own.clone();
    let mut updates = own.all_updates();
    let mut ids: Vec<String> = parts.iter().map(|part| part.own.id.clone()).collect();
    let skipped = (lead.first_point * content.numbers_per_point()) as f64;
    file.horizontal.offset += skipped * own.horizontal.scale;
    if content == Content::Envelope && parts.len() == 1 {
        file.vertical.arrangement = Arrangement::SAMPLES;
        file.horizontal.scale *= 2.0;
        updates.iter_mut().for_each(|update| update.trigger_fraction /= 2.0);
        ids = vec![ID.to_owned()];
    }

    let keeps_blocks =
        parts.iter().all(|part| !part.is_given) && points == lead.own.points() && parts.len() == own.traces().count();
    let blocks = own.layout().block;
    let whole_blocks = Some(own.data.take(lead.first_scan * blocks, scans * blocks));
    match whole_blocks.filter(|data| keeps_blocks && data.len() == scans * blocks) {
        Some(data) => file.data = data,
        None => {
            file.data = records(&mut file, content, parts, options, notes)?;
            file.set_record_size(file.data.len() / scans)?;
        }
    }
    if lead.first_scan + scans != lead.own.scans() {
        file.header.summary_frame = file.header.summary_frame.and(Some(Summary::NONE));
    }
    file.set_frames((0..scans).map(|scan| updates[lead.own_scan(scan).min(updates.len() - 1)].clone()).collect())?;
    file.update_checksum()?;
    Ok((file, Homes::ById(ids.into_iter().map(|id| vec![id]).collect())))
}

/// The stored points of the parts, with no samples around them.
fn records(
    file: &mut File,
    content: Content,
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<Payload> {
    let width = usize::from(file.header.bytes_per_sample);
    match parts {
        _ if content == Content::Lines => {
            let lines: Vec<(usize, &Trace)> =
                parts.iter().filter_map(|part| Some((line_number(&part.own.id)?, &part.new))).collect();
            file.set_lines(&Vec::from_iter(lines.iter().map(|(number, _)| *number)))?;
            packed(&lines, if width == 1 { 1 } else { 2 }, file.byte_order, &options.spool)
        }
        [first, second] => {
            let [minima, maxima] = if first.own.id.ends_with(MIN) { [first, second] } else { [second, first] };
            interleaved([minima.bytes(options, notes)?, maxima.bytes(options, notes)?], width.max(1), &options.spool)
        }
        _ => parts[0].bytes(options, notes),
    }
}
