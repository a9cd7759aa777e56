//! Random captures, and the values that a reader must get from them.

use crate::error::Result;
use crate::model::random::{Dice, Expected, steps};
use crate::trace::{Axis, Domain, Kind, Samples, Timestamp, Trace, Trigger};
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType};

/// What the traces of one file share, and what has gone into that file so far.
pub(crate) struct Capture<'a, 'b> {
    pub(crate) dice: &'a mut Dice<'b>,
    pub(crate) features: Vec<&'static str>,
    pub(crate) expected: Vec<Expected>,
    pub(crate) points: usize,
    /// Exactly an `f32`, unless a format changes it.
    pub(crate) step: f64,
    /// One for each scan.
    pub(crate) triggers: Vec<Trigger>,
    pub(crate) date: Timestamp,
}

impl<'a, 'b> Capture<'a, 'b> {
    /// A capture of one scan.
    pub(crate) fn new(dice: &'a mut Dice<'b>) -> Self {
        let points = dice.length(300);
        let step = f64::from(dice.pick(&[1e-6_f32, 4e-11, 2.5e-9, 0.002]));
        let start = (dice.pick(&[-0.5, 0.0, -0.125, 3.0]) * points as f64).round() * step;
        let date = dice.date();
        let triggers = vec![Trigger { time: 0.0, start }];
        Self { dice, features: Vec::new(), expected: Vec::new(), points, step, triggers, date }
    }

    /// Whether the file has `feature`, which it has once in `times` where it is possible.
    pub(crate) fn maybe(&mut self, feature: &'static str, is_possible: bool, times: usize) -> bool {
        let has_it = is_possible && self.dice.one_in(times);
        if has_it && !self.features.contains(&feature) {
            self.features.push(feature);
        }
        has_it
    }

    /// One of `choices`, each with its feature.
    pub(crate) fn one_of<T: Copy>(&mut self, choices: &[(&'static str, T)]) -> T {
        let (feature, choice) = self.dice.pick(choices);
        self.features.push(feature);
        choice
    }

    /// Adds scans, each triggered later and at another place between two samples.
    pub(crate) fn add_segments(&mut self) {
        let first = self.triggers[0];
        let mut time = 0.0;
        for _ in 0..self.dice.within(1..=5) {
            time += self.dice.between(0.001, 0.9);
            let start = first.start + self.dice.between(0.0, 1.0) * self.step;
            self.triggers.push(Trigger { time, start });
        }
    }

    pub(crate) fn x(&self) -> Vec<f64> {
        steps(self.triggers[0].start, self.step, self.points)
    }

    /// A gain and an offset that are exactly `f32`.
    pub(crate) fn line(&mut self) -> Calibration {
        let gain = self.dice.pick(&[1.25e-4_f32, 0.004, 8.7e-7, 0.5]);
        let offset = self.dice.pick(&[0.0, 0.0, -800.0, 1234.5]) * gain;
        Calibration { centre: 0.0, gain: gain.into(), offset: offset.into() }
    }

    /// `columns` stored numbers for each point of each scan, which nearly fill their type.
    pub(crate) fn numbers(&mut self, sample_type: SampleType, columns: usize) -> Vec<f64> {
        let shape = self.dice.waveform(self.points * self.triggers.len() * columns);
        let stored = |level: f64| match sample_type.limits() {
            Some((lowest, highest)) => (lowest.midpoint(highest) + level * (highest - lowest) * 0.48).round(),
            None => f64::from(level as f32),
        };
        shape.into_iter().map(stored).collect()
    }

    /// A trace of these stored `numbers`, which is also added to what a reader must get.
    pub(crate) fn trace(
        &mut self,
        id: &str,
        sample_type: SampleType,
        line: Calibration,
        numbers: &[f64],
    ) -> Result<Trace> {
        let scans = self.triggers.len();
        let columns = numbers.len() / (self.points * scans);
        let values = numbers.iter().map(|number| number * line.gain + line.offset).collect();
        self.expected.push(Expected::new(id, self.x(), columns, values));

        let codec = Codec::new(sample_type, ByteOrder::Little);
        let samples = Samples::new(Payload::from(codec.to_bytes(numbers)?), codec.calibrated(line));
        let axis = Axis::linear(Domain::Time, self.triggers[0].start, self.step);
        let mut trace = Trace::stored(id, axis, samples.with_columns(columns, columns == 2), self.points, scans);
        trace.set_triggers(&self.triggers);
        trace.date = Some(self.date);
        "V".clone_into(&mut trace.unit);
        Ok(trace)
    }

    /// A logic line.
    pub(crate) fn line_of_logic(&mut self, id: &str) -> Result<Trace> {
        let levels: Vec<f64> = self.numbers(SampleType::F32, 1).iter().map(|&level| f64::from(level > 0.0)).collect();
        let mut line = self.trace(id, SampleType::U8, Calibration::NONE, &levels)?;
        line.kind = Kind::Digital;
        line.unit.clear();
        Ok(line)
    }

    /// The minima and the maxima of an envelope.
    pub(crate) fn envelope(&mut self, id: &str, sample_type: SampleType, line: Calibration) -> Result<[Trace; 2]> {
        let pairs = self.numbers(sample_type, 2);
        let minima: Vec<f64> = pairs.chunks(2).map(|pair| pair[0].min(pair[1])).collect();
        let maxima: Vec<f64> = pairs.chunks(2).map(|pair| pair[0].max(pair[1])).collect();
        Ok([
            self.trace(&format!("{id}{}", super::MIN), sample_type, line, &minima)?,
            self.trace(&format!("{id}{}", super::MAX), sample_type, line, &maxima)?,
        ])
    }
}
