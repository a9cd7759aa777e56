//! Numbers as CSV cells, in the fewest digits that read back exactly.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use super::digits::{self, MOST_PLACES};

/// The most bytes in a number and the comma after it, rounded up to a size that is quick to copy.
pub(super) const CELL: usize = 32;
/// The numbers that each pass of [`fill`] takes.
const BATCH: usize = 64;

/// A number's text and a comma, with their length in the last byte.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Cell(pub(super) [u8; CELL]);

impl Cell {
    pub(super) fn set(&mut self, number: f64, is_single: bool) {
        let mut buffer = zmij::Buffer::new();
        let text = if is_single { buffer.format(number as f32) } else { buffer.format(number) }.as_bytes();
        let text = text.strip_suffix(b".0").unwrap_or(text);
        self.0[..text.len()].copy_from_slice(text);
        self.end_at(text.len());
    }

    /// The length of the text with its comma.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0[CELL - 1].into()
    }

    #[inline]
    pub(super) fn end_at(&mut self, len: usize) {
        (self.0[len], self.0[CELL - 1]) = (b',', len as u8 + 1);
    }

    /// `text` has 8 digits of the whole part and 24 of the fraction, each with zeros in front. The
    /// 32 bytes after those may be anything: they let every copy have a fixed size.
    #[inline(always)]
    fn set_digits(&mut self, is_negative: bool, text: &[u8], places: usize) {
        let nonzero = |at: usize| u128::from_le_bytes(text[at..].as_chunks().0[0]) ^ u128::from_le_bytes([b'0'; 16]);
        let unused = (nonzero(0) as u64 | 1 << 56).trailing_zeros() as usize / 8;
        let sign = usize::from(is_negative);
        let point = usize::from(is_negative) + 8 - unused;
        self.0[0] = b'-';
        self.0[sign..][..8].copy_from_slice(&text[unused..][..8]);
        self.0[point] = b'.';
        self.0[point + 1..][..MOST_PLACES].copy_from_slice(&text[32 - places..][..MOST_PLACES]);
        // A fraction has at most 17 digits, so at most 16 zeros end it unless it is all zeros.
        let is_whole = nonzero(8) | nonzero(16) == 0;
        let zeros = nonzero(16).leading_zeros() as usize / 8;
        self.end_at(if is_whole { point } else { point + 1 + places - zeros });
    }
}

/// Gives every `stride`th cell the text that [`Cell::set`] would, but many numbers at a time.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl+fma+lzcnt+bmi1", "x86_64+avx2+fma+lzcnt+bmi1"))]
pub(super) fn fill(cells: &mut [Cell], stride: usize, numbers: &[f64], is_single: bool) {
    // One at a time is quicker where a fused multiply-add is a library call, and for the few rows
    // at a time of a very wide table.
    if !target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64")) || numbers.len() < 8 {
        return cells.iter_mut().step_by(stride).zip(numbers).for_each(|(cell, &number)| cell.set(number, is_single));
    }
    let epsilon = if is_single { f32::EPSILON.into() } else { f64::EPSILON };
    let mut sizes = [0.0; BATCH];
    let mut places = [0; BATCH];
    let mut scales = [0.0; BATCH];
    let mut words = [[0; 4]; BATCH + 1];
    for (numbers, cells) in numbers.chunks(BATCH).zip(cells.chunks_mut(BATCH * stride)) {
        // Each loop is kept simple enough to vectorise.
        for ((&number, size), places) in numbers.iter().zip(&mut sizes).zip(&mut places) {
            let stored = if is_single { f64::from(number as f32) } else { number }.abs();
            *places = digits::places(stored, epsilon);
            *size = if *places == 0 { 0.0 } else { stored };
        }
        for (&places, scale) in places[..numbers.len()].iter().zip(&mut scales) {
            *scale = digits::scale(places);
        }
        for ((&size, &scale), words) in sizes[..numbers.len()].iter().zip(&scales).zip(&mut words) {
            *words = digits::shortest(size, scale, epsilon);
        }
        for word in words[..numbers.len()].as_flattened_mut() {
            *word = digits::spelled(*word).to_le();
        }
        for (index, (&number, cell)) in numbers.iter().zip(cells.iter_mut().step_by(stride)).enumerate() {
            match places[index] {
                0 => cell.set(number, is_single),
                places => cell.set_digits(number < 0.0, bytemuck::cast_slice(&words[index..index + 2]), places),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_as_zmij(numbers: &[f64], is_single: bool) {
        let mut cells = vec![Cell([b'?'; CELL]); numbers.len()];
        let mut expected = Cell::default();
        fill(&mut cells, 1, numbers, is_single);
        for (cell, &number) in cells.iter().zip(numbers) {
            expected.set(number, is_single);
            assert_eq!(str::from_utf8(&cell.0[..cell.len()]), str::from_utf8(&expected.0[..expected.len()]));
        }
    }

    #[test]
    fn many_at_a_time_give_the_text_of_zmij_at_every_size() {
        let powers = (-20..30).map(|power| 2_f64.powi(power)).chain((-7..10).map(|power| 10_f64.powi(power)));
        let mut numbers = vec![f64::NAN, f64::INFINITY, f64::MIN, f64::MIN_POSITIVE, -0.0];
        for (power, step) in powers.flat_map(|power| (0..400).map(move |step| (power, f64::from(step)))) {
            // The power's neighbours, short decimals, ties between two last digits, and arbitrary digits.
            let [near, near_single] = [f64::EPSILON, f32::EPSILON.into()].map(|gap| 1.0 + (step - 200.0) * gap / 2.0);
            let ties = [1.0 + step / 512.0, 1.0 + step / 131_072.0];
            numbers.extend([near, near_single, step / -100.0, ties[0], ties[1], step.sin()].map(|by| power * by));
        }
        assert_as_zmij(&numbers, false);
        assert_as_zmij(&numbers, true);
    }
}
