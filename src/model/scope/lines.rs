//! Logic lines, which a scope stores as the bits of a word.

use std::ops::Range;

use super::number_after;
use crate::error::{Error, Result};
use crate::trace::{Axis, CHUNK, Domain, Kind, Samples, Source, Trace};
use crate::wire::{ByteOrder, Codec, Joiner, Payload, SampleType, Spool};

/// The number in the name of a line, such as `D3`.
pub(crate) fn line_number(name: &str) -> Option<usize> {
    number_after(name, &["d"]).filter(|&number| number < 64)
}

/// Whether a trace claims to be a logic line, and has only 0 and 1.
pub(crate) fn is_line(trace: &Trace) -> Result<bool> {
    let claims_logic = trace.kind == Kind::Digital || line_number(&trace.id).is_some();
    Ok(claims_logic && trace.columns() == 1 && trace.is_binary()?)
}

/// A number for each line: the one in its id where that is free and below `count`, else the lowest that is free.
pub(crate) fn line_numbers(lines: &[Trace], count: usize) -> Result<Vec<usize>> {
    if lines.len() > count {
        return Err(Error::does_not_fit(format!(
            "the file holds {count} logic lines, not {}: choose some",
            lines.len()
        )));
    }
    let mut free: Vec<usize> = (0..count).collect();
    let mut claim = |line: &Trace| {
        let place = free.iter().position(|&number| Some(number) == line_number(&line.id))?;
        Some(free.remove(place))
    };
    let claimed: Vec<Option<usize>> = lines.iter().map(&mut claim).collect();
    let mut free = free.into_iter();
    Ok(claimed.into_iter().filter_map(|number| number.or_else(|| free.next())).collect())
}

/// One bit of each of `words`, which may be integers or floats.
pub(crate) fn line_of(words: Samples, bit: usize) -> Samples {
    let count = words.points();
    let words = Trace::stored("", Axis::linear(Domain::Index, 0.0, 1.0), words, count, 1);
    Samples::new(Line { words, bit }, Codec::new(SampleType::U8, ByteOrder::NATIVE))
}

/// Words of `width` bytes, with each of `lines` in its bit. The lines must have one length.
pub(crate) fn packed(lines: &[(usize, &Trace)], width: usize, order: ByteOrder, spool: &Spool) -> Result<Payload> {
    let len = lines.first().map_or(0, |(_, line)| line.len());
    let mut out = Joiner::spooled(spool);
    let mut levels = Vec::new();
    for start in (0..len).step_by(CHUNK) {
        levels.resize(CHUNK.min(len - start), 0.0_f32);
        let mut words = vec![0_u8; levels.len() * width];
        for &(bit, line) in lines {
            line.read_columns_into(start, &mut levels)?;
            if levels.iter().any(|&level| level != 0.0 && level != 1.0) {
                return Err(Error::refused(format!("trace {}", line.id), "a digital line holds only 0 and 1"));
            }
            let byte = if order == ByteOrder::Little { bit / 8 } else { width - 1 - bit / 8 };
            for (word, &level) in words.chunks_exact_mut(width).zip(&levels) {
                word[byte] |= u8::from(level == 1.0) << (bit % 8);
            }
        }
        out.copy(&words)?;
    }
    Ok(out.finish()?)
}

struct Line {
    words: Trace,
    bit: usize,
}

impl Source for Line {
    fn len(&self) -> usize {
        self.words.len()
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        let mut words = Vec::new();
        let mut levels = Vec::new();
        for start in range.clone().step_by(CHUNK) {
            words.resize(CHUNK.min(range.end - start), 0.0_f32);
            // Only a read can fail here, and the `reading` that the caller runs in reports that.
            let _ = self.words.read_columns_into(start, &mut words);
            levels.clear();
            levels.extend(words.iter().map(|&word| (word as i32 >> self.bit & 1) as u8));
            sink(&levels);
        }
    }
}
