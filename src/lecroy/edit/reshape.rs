//! A file of other points, under the descriptor that it has.

use crate::error::{Error, Result};
use crate::lecroy::trace::Array;
use crate::lecroy::{FORMAT, File, RecordType, Segment, Transfer};
use crate::model::scope::{MIN, apart, interleaved, only_file};
use crate::model::{Homes, Part};
use crate::note::Note;
use crate::trace::ImportOptions;
use crate::wire::{Codec, Payload, SampleType};

pub(crate) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let mut file = only_file(parts, FORMAT)?.clone();
    let arrays = file.descriptor.arrays();
    let channel = file.descriptor.channel();
    let part_in = |wanted: Array| {
        let (_, suffix) = arrays.iter().find(|(array, _)| *array == wanted)?;
        parts.iter().find(|part| part.own.id == format!("{channel}{suffix}"))
    };
    let width = file.descriptor.width();
    let mut bytes = |part: &Part<'_, File>| part.bytes(options, notes);

    let mut lead = &parts[0];
    let peaks = part_in(Array::Peaks(0)).zip(part_in(Array::Peaks(1)));
    match (parts, part_in(Array::First), part_in(Array::Second), peaks) {
        ([only], ..) if only.new.is_complex() => {
            [file.data, file.second_data] = apart(&bytes(only)?, width, &options.spool)?
        }
        ([only], ..) => {
            file.data = bytes(only)?;
            file.second_data = Payload::default();
            let are_maxima = file.descriptor.record_type == RecordType::EXTREMA && !only.own.id.ends_with(MIN);
            if arrays.len() > 1 && !are_maxima {
                file.descriptor.record_type = RecordType::SINGLE_SWEEP;
            }
        }
        ([_, _], Some(first), Some(second), _) => {
            ensure_same_shape(first, second)?;
            lead = first;
            file.data = bytes(first)?;
            file.second_data = bytes(second)?;
        }
        ([_, _], None, _, Some((minima, maxima))) => {
            ensure_same_shape(minima, maxima)?;
            file.data = bytes(maxima)?;
            file.second_data = bytes(minima)?;
            file.descriptor.record_type = RecordType::EXTREMA;
        }
        ([_, _, _], Some(samples), _, Some((minima, maxima))) => {
            ensure_same_shape(minima, maxima)?;
            lead = samples;
            file.data = bytes(samples)?;
            file.second_data = interleaved([bytes(minima)?, bytes(maxima)?], width, &options.spool)?;
            place_peaks(&mut file, samples, minima)?;
        }
        _ => return Err(Error::does_not_fit("peak detect stores minima and maxima in pairs: keep both or neither")),
    }
    set_horizontal(&mut file, lead)?;
    file.update_sizes()?;

    let stored = file.descriptor.arrays();
    let home = |part: &Part<'_, File>| match stored[..] {
        [(_, suffix)] => vec![format!("{channel}{suffix}")],
        _ => vec![part.own.id.clone()],
    };
    Ok((file, Homes::ById(parts.iter().map(home).collect())))
}

fn ensure_same_shape(first: &Part<'_, File>, second: &Part<'_, File>) -> Result<()> {
    if (first.new.len(), first.new.scans()) == (second.new.len(), second.new.scans()) {
        return Ok(());
    }
    Err(second.own.unsuited(&format!("needs as many points as {}, which has {}", first.own.id, first.new.len())))
}

/// Says which of the samples the first pair of peaks belongs to.
fn place_peaks(file: &mut File, samples: &Part<'_, File>, minima: &Part<'_, File>) -> Result<()> {
    if samples.new.scans() != minima.new.scans() {
        return Err(minima.own.unsuited(&format!("needs as many scans as {}", samples.own.id)));
    }
    let step = samples.own.axis.step().unwrap_or(file.descriptor.x_step.into());
    let points = ((minima.placed().x(0) - samples.placed().x(0)) / step).round();
    file.descriptor.pair_offset = Some(points as i16);
    Ok(())
}

/// Gives the file the x and the counts of `lead`, as those of a whole record.
fn set_horizontal(file: &mut File, lead: &Part<'_, File>) -> Result<()> {
    let placed = lead.placed();
    let (points, scans) = (lead.new.points(), lead.new.scans());
    let triggers = file.triggers();
    // By how much the first point is later than the first of the whole record.
    let delay = lead.own.x(lead.first_point) - triggers[0].start;
    let segment = |scan: usize| {
        let trigger = triggers[lead.own_scan(scan).min(triggers.len() - 1)];
        Segment { time: trigger.time, x_start: trigger.start + delay }
    };
    if scans > 1 || !file.segments.is_empty() {
        file.segments = (0..scans).map(segment).collect();
    }
    file.segments_rest = Payload::default();

    let sweeps = file.sweep_starts().len();
    let starts: Vec<f64> =
        (lead.first_point..lead.first_point + sweeps).map(|point| lead.own.axis.value(point)).collect();
    let starts: Vec<f64> = starts.into_iter().take_while(|start| start.is_finite()).collect();
    file.sweep_offsets = Codec::new(SampleType::F64, file.byte_order).to_bytes(&starts)?.into();

    let descriptor = &mut file.descriptor;
    descriptor.x_start = if lead.is_whole() || lead.is_given { placed.x(0) } else { segment(0).x_start };
    if let Some(step) = placed.axis.step() {
        descriptor.x_step = step as f32;
    }
    if descriptor.is_partial() {
        descriptor.transfer = Some(Transfer::WHOLE);
    }
    descriptor.set_counts(points, scans)?;
    if scans == 1 && placed.len() == points {
        descriptor.set_valid(&placed.valid)?;
    }
    Ok(())
}
