//! The lowest and highest value of a noisy signal, without working out all of it.
//!
//! A format that stores codes needs those before it can store anything. Only a large draw of the noise can
//! take the sum beyond the extremes so far, and one word of the noise's stream tells the size of a draw.

use std::ops::Range;

use super::{BLOCK, Block, Signal, Sum, mix};

/// Blocks from all along the trace give the first extremes.
const PROBES: usize = 128;
/// A point by itself costs about as much as this many in a block.
const RARE: f64 = 64.0;

impl Signal {
    /// Two numbers that every value lies between, if that is simple to say.
    fn bounds(&self) -> Option<[f64; 2]> {
        Some(match *self {
            Self::Constant(value) => [value, value],
            Self::Ramp { from, to } => [from, to],
            Self::Sine { amplitude, .. } | Self::Square { amplitude, .. } | Self::Chirp { amplitude, .. } => {
                [-amplitude, amplitude]
            }
            Self::Impulse { amplitude, .. } | Self::Gaussian { amplitude, .. } => [0.0, amplitude],
            Self::Clock { .. } => [0.0, 1.0],
            Self::Noise { .. } | Self::Modal(_) | Self::Counter { .. } => return None,
        })
    }
}

impl Sum {
    /// Exactly what a pass over every point would find, or `None` where that pass is as quick.
    pub(super) fn extent_by_noise(&self) -> Option<(f64, f64)> {
        let unbounded = Vec::from_iter(self.signals.iter().filter(|signal| signal.bounds().is_none()));
        let [&Signal::Noise { rms, seed }] = unbounded[..] else { return None };
        if self.is_complex || self.len < 8 * PROBES * BLOCK {
            return None;
        }
        let mut floor = 0.0;
        let mut ceiling = 0.0;
        let mut size = rms.abs();
        for [a, b] in self.signals.iter().filter_map(Signal::bounds) {
            floor += a.min(b);
            ceiling += a.max(b);
            size = size + a.abs() + b.abs();
        }
        // The lowest word whose draw could pass `extent`. The margins are far wider than any rounding.
        let threshold = |(low, high): (f64, f64)| {
            let radius = ((high - ceiling).min(floor - low) - size * 1e-9) / rms.abs();
            let chance = libm::exp(-radius * radius / 2.0) * 1.001 + 1e-15;
            (radius > 0.0 && chance < 1.0 / RARE).then_some(!((chance * u64::MAX as f64) as u64))
        };

        let mut block = Block::default();
        let mut extent = (f64::INFINITY, f64::NEG_INFINITY);
        let mut widen = |(low, high): (f64, f64), points: Range<usize>| {
            self.compute(points, &mut block);
            let finite = block.real.iter().filter(|value| value.is_finite());
            finite.fold((low, high), |(low, high), &value| (low.min(value), high.max(value)))
        };
        for probe in 0..PROBES {
            extent = widen(extent, (self.len - BLOCK) / (PROBES - 1) * probe..self.len);
        }
        let stream = self.noise_stream(seed);
        let mut least = threshold(extent)?;
        for index in 0..self.len {
            if mix(stream, 2 * index as u64) >= least {
                extent = widen(extent, index..index + 1);
                least = threshold(extent)?;
            }
        }
        Some(extent)
    }
}
