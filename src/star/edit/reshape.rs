//! Other lines under the same headers.

use num_complex::Complex;

use crate::error::{Error, Result};
use crate::model::Part;
use crate::note::Note;
use crate::star::{File, Flag, LINE_SIZE, MAX_LINES, ORDER};
use crate::trace::ImportOptions;
use crate::wire::Payload;

pub(crate) fn reshape(parts: &[Part<'_, File>], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<File> {
    let [part] = parts else {
        return Err(Error::does_not_fit(format!("a STAR file holds one trace, not {}", parts.len())));
    };
    let mut file = part.file.clone();
    if part.is_whole() {
        return Ok(file);
    }
    if !file.has_junk() {
        file.trailing = Payload::default();
    }
    if part.is_given {
        replace_lines(&mut file, part, options, notes)?;
    } else {
        crop(&mut file, part);
    }
    if part.file.measurement.extremes_defined == Flag::YES {
        file.update_extremes();
    }
    Ok(file)
}

fn replace_lines(file: &mut File, part: &Part<'_, File>, options: &ImportOptions, notes: &mut Vec<Note>) -> Result<()> {
    let given = part.new.single_scan("STAR")?;
    if given.len() > MAX_LINES {
        return Err(given.unsuited(&format!("has {} points, and STAR holds at most {MAX_LINES}", given.len())));
    }
    given.encode_f32(ORDER, &options.spool, notes)?;
    let mut filled = file.clone();
    filled.set_lines(&given.values::<Complex<f64>>()?)?;
    if filled.measurement.line_count != file.measurement.line_count {
        file.measurement.line_count = filled.measurement.line_count;
        file.axis.end = filled.axis.end;
    }
    file.data = filled.data;
    Ok(())
}

fn crop(file: &mut File, part: &Part<'_, File>) {
    let new = &part.new;
    let has_bands = file.axis.zoom.bands_per_octave().is_some();
    // Line 0 of an octave axis is always the lowest band, so those below the window stay, marked invalid.
    let first = if has_bands { 0 } else { part.first_point };
    let end = part.first_point + new.len();
    file.data = file.data.slice(first * LINE_SIZE..end * LINE_SIZE);
    file.measurement.line_count = (end - first) as i16;
    let shown = if new.valid.is_empty() { 0..new.len() } else { new.valid.clone() };
    if shown.start + part.first_point != part.own.valid.start {
        file.axis.start = new.x(shown.start) as f32;
    }
    if shown.end + part.first_point != part.own.valid.end {
        file.axis.end = new.x(shown.end - 1) as f32;
    }
}
