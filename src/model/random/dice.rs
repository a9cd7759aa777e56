//! Random choices that are the same on every platform and in every release.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::trace::{Direction, Location, Timestamp};

/// The output function of `SplitMix64`: a well-mixed word for each `index` of each `seed`.
///
/// It is spelled out here because no crate's stream may change under a stored seed.
#[inline]
pub(crate) fn mix(seed: u64, index: u64) -> u64 {
    let mut word = seed.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// The top 53 bits of a word, as a fraction from 0 up to 1.
#[inline]
pub(crate) fn fraction(word: u64) -> f64 {
    // Few processors convert vectors of 64-bit integers, so 52 bits go straight into a mantissa.
    let last_bit = if word & (1 << 11) == 0 { 0.0 } else { f64::EPSILON / 2.0 };
    (f64::from_bits(1_f64.to_bits() | word >> 12) - 1.0) + last_bit
}

/// A source of choices: first a fuzzer's bytes, if there are any, then a seeded stream.
pub(crate) struct Dice<'a> {
    script: &'a [u8],
    seed: u64,
    rolls: u64,
    /// Whether counts vary that the first release kept fixed. Without it, a seed keeps its bytes.
    pub(crate) is_varied: bool,
    /// Whether the file is for a covering set, whose bytes a release may change.
    pub(crate) is_covering: bool,
}

impl<'a> Dice<'a> {
    pub(crate) fn new(seed: u64, script: &'a [u8]) -> Self {
        Self { script, seed, rolls: 0, is_varied: false, is_covering: false }
    }

    /// A word from the stream. Bulk values use it, so that a fuzzer's bytes go to structure.
    pub(crate) fn word(&mut self) -> u64 {
        self.rolls += 1;
        mix(self.seed, self.rolls)
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        let span = (range.end() - range.start()) as u64 + 1;
        let (scripted, rest) = self.script.split_at(self.script.len().min(if span > 256 { 4 } else { 1 }));
        self.script = rest;
        let roll = if scripted.is_empty() {
            self.word()
        } else {
            scripted.iter().fold(0, |roll, &byte| roll << 8 | u64::from(byte))
        };
        range.start() + (roll % span) as usize
    }

    /// True once in `times`, on average.
    pub(crate) fn one_in(&mut self, times: usize) -> bool {
        self.within(1..=times) == times
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..=choices.len() - 1)]
    }

    /// One of a code table's known values.
    pub(crate) fn code<T: Copy>(&mut self, known: &[(&str, T)]) -> T {
        self.pick(known).1
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * fraction(self.word())
    }

    /// A length up to `usual`, or now and then 1 or 2.
    pub(crate) fn length(&mut self, usual: usize) -> usize {
        if self.one_in(8) { self.within(1..=2) } else { self.within(1..=usual) }.min(usual)
    }

    /// Bytes that are not zero.
    pub(crate) fn junk(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| (self.word() % 255) as u8 + 1).collect()
    }

    /// A plausible label of at most `capacity` characters: sometimes empty, full or beyond ASCII.
    pub(crate) fn label(&mut self, capacity: usize) -> String {
        const THINGS: &[&str] = &["Gearbox", "Pump 2", "Bracket", "Fan", "Rotor", "Panel", "Prüfstand", "Mount ±5°"];
        let label = format!("{}, run {}", self.pick(THINGS), self.within(1..=99));
        match self.within(0..=9) {
            0 => String::new(),
            1 => label.replace(' ', "_").chars().cycle().take(capacity).collect(),
            _ => label.chars().take(capacity).collect::<String>().trim_end().to_owned(),
        }
    }

    /// A moment, to the minute.
    pub(crate) fn date(&mut self) -> Timestamp {
        let year = self.within(1990..=2030) as u16;
        let [month, day, hour, minute] = [1..=12, 1..=28, 0..=23, 0..=59].map(|range| self.within(range) as u8);
        Timestamp { year, month, day, hour, minute, second: 0, millisecond: 0 }
    }

    /// A point up to `last`, in any direction.
    pub(crate) fn location(&mut self, last: usize) -> Location {
        let point = if self.one_in(6) { last } else { self.within(1..=last.min(120)) } as u32;
        Location { point, direction: Direction(self.within(1..=9) as i16 * self.pick(&[1, 1, -1])) }
    }

    /// A waveform within -1 to 1: a tone with noise, a square wave, a ringing decay or a constant.
    pub(crate) fn waveform(&mut self, points: usize) -> Vec<f64> {
        let shape = self.within(0..=9);
        let cycles = self.between(1.0, 12.0);
        let phase = self.between(0.0, TAU);
        let at = |index: usize| {
            let time = index as f64 / points as f64;
            let tone = libm::sin(TAU * cycles * time + phase);
            let noise = self.between(-0.05, 0.05);
            match shape {
                0 => libm::sin(phase),
                1 | 2 => tone.signum(),
                3..=5 => 0.95 * tone * libm::exp(-4.0 * time) + noise,
                _ => 0.95 * tone + noise,
            }
        };
        (0..points).map(at).collect()
    }

    /// A resonance over a noise floor, as real and imaginary parts of magnitude up to about 1.
    pub(crate) fn resonance(&mut self, points: usize) -> Vec<[f64; 2]> {
        let centre = self.between(0.1, 0.9);
        let width = self.between(0.005, 0.05);
        let at = |index: usize| {
            let detuning = (index as f64 / points as f64 - centre) / width;
            let gain = 1.0 / (1.0 + detuning * detuning);
            [gain + self.between(1e-4, 1e-3), -detuning * gain]
        };
        (0..points).map(at).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_stream_is_splitmix64() {
        // The first outputs of the reference implementation for seed 0.
        assert_eq!([0, 1].map(|index| super::mix(0, index)), [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }
}
