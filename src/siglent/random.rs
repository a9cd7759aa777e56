//! What the random waveforms and logs share.

use super::Signal;
use crate::model::random::{Dice, Draft, Expected};

/// A code that is in no table.
pub(super) const UNKNOWN: [u8; 4] = 77_u32.to_le_bytes();

/// A draft in the making.
pub(super) struct Parts<'d, 'a> {
    pub(super) dice: &'d mut Dice<'a>,
    features: Vec<&'static str>,
    pub(super) traces: Vec<Expected>,
}

impl<'d, 'a> Parts<'d, 'a> {
    pub(super) fn new(dice: &'d mut Dice<'a>) -> Self {
        Self { dice, features: Vec::new(), traces: Vec::new() }
    }

    /// Notes a feature if the file has it, and says whether it does.
    pub(super) fn note(&mut self, feature: &'static str, has_it: bool) -> bool {
        if has_it && !self.features.contains(&feature) {
            self.features.push(feature);
        }
        has_it
    }

    /// Gives the file a feature once in `times`, if it is possible.
    pub(super) fn maybe(&mut self, feature: &'static str, is_possible: bool, times: usize) -> bool {
        let has_it = is_possible && self.dice.one_in(times);
        self.note(feature, has_it)
    }

    /// Some of the numbers from 1 to `last`: at least one, and now and then all.
    pub(super) fn numbers(&mut self, last: usize) -> Vec<usize> {
        let sure = self.dice.within(1..=last);
        let all = self.dice.one_in(8);
        (1..=last).filter(|&number| all || number == sure || self.dice.one_in(last)).collect()
    }

    /// An analog signal from codes or from values, whose values it expects within half a code.
    pub(super) fn signal(
        &mut self,
        id: String,
        x: Vec<f64>,
        bits: u32,
        codes_per_division: f64,
        has_units: bool,
    ) -> Signal {
        let scale = self.dice.pick(&[1.0, 0.002, 0.05, 0.5, 20.0]);
        let wave = self.dice.waveform(x.len());
        let level =
            scale * if self.maybe("dc-level", true, 5) { 400.0 } else { self.dice.pick(&[0.0, 0.0, 1.5, -2.0]) };
        let centre = f64::from(1_u32 << (bits - 1));
        let step = scale / codes_per_division;
        let (signal, values, y_tolerance) = if self.maybe("raw-codes", true, 3) {
            // The wave overshoots the range, so that the lowest and the highest code occur.
            let code = |value: &f64| (centre + value * centre * 1.1).clamp(0.0, 2.0 * centre - 1.0) as u16;
            let codes: Vec<u16> = wave.iter().map(code).collect();
            let values = codes.iter().map(|&code| (f64::from(code) - centre) * step + level).collect();
            (Signal::from_codes(&codes), values, step * 1e-3)
        } else {
            let values: Vec<f64> = wave.iter().map(|value| level + 4.0 * scale * value).collect();
            (Signal::from_values(&values), values, step * 0.501)
        };
        self.traces.push(Expected { y_tolerance, ..Expected::new(id, x, 1, values) });
        signal.scale(scale).offset(-level).unit(if self.maybe("amperes", has_units, 5) { "A" } else { "V" })
    }

    pub(super) fn finish<F>(self, file: F) -> Draft<F> {
        Draft { file, features: self.features, traces: self.traces }
    }
}
