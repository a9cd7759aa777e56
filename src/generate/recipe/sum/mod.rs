//! Working out signals, a block at a time.
//!
//! Each sample depends on its index alone, and only on arithmetic that IEEE 754 defines to the bit. So blocks
//! may come in any order, from any thread, with vectors of any width, and the values are the same.

mod extent;
mod maths;
#[cfg(test)]
mod tests;

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex;

use super::signal::Signal;
use crate::model::random::dice::{fraction, mix};
use crate::trace::{Axis, Source};

/// The points of a block: few enough that its arrays stay in the first cache.
const BLOCK: usize = 512;

/// The sum of some signals over an axis, as `f64` in the machine's order.
pub(super) struct Sum {
    pub(super) signals: Vec<Signal>,
    pub(super) axis: Axis,
    /// The points before x starts again: one scan, or all of a continuous trace.
    pub(super) period: usize,
    pub(super) scan_points: usize,
    pub(super) len: usize,
    pub(super) is_complex: bool,
    /// Sets each copy of a repeated trace's noise apart.
    pub(super) copy: u64,
}

/// Some points of one scan, with a number for each in every array.
#[derive(Default)]
struct Block {
    /// The first point, counted through all scans.
    first: usize,
    x: Vec<f64>,
    real: Vec<f64>,
    imaginary: Vec<f64>,
    /// Room for the steps of one signal.
    spare: [Vec<f64>; 3],
}

impl Sum {
    fn point_size(&self) -> usize {
        size_of::<f64>() * (1 + usize::from(self.is_complex))
    }

    /// Makes `block` the sum at the first of `points`, and at as many more as it holds.
    fn compute(&self, points: Range<usize>, block: &mut Block) {
        let len = points.len().min(BLOCK).min(self.scan_points - points.start % self.scan_points);
        block.first = points.start;
        block.real.clear();
        block.imaginary.clear();
        block.imaginary.resize(if self.is_complex { len } else { 0 }, 0.0);
        block.spare.iter_mut().chain([&mut block.x, &mut block.real]).for_each(|array| array.resize(len, 0.0));
        add_signals(self, block);
    }

    /// Where the words of a noise signal come from. Each point takes two: for its size, and for its angle.
    fn noise_stream(&self, seed: u64) -> u64 {
        mix(seed, self.copy)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn add_signals(sum: &Sum, block: &mut Block) {
    let Block { first, x, real, imaginary, spare: [a, b, c] } = block;
    let first = *first;
    let start = sum.axis.value(0);
    let point = first % sum.period;
    let scan = first / sum.scan_points;
    // Vectors convert 32-bit integers, and the sum is exact.
    let count = |offset: usize| point as f64 + f64::from(offset as i32);
    match sum.axis.step() {
        Some(step) => set(x, |offset| start + count(offset) * step),
        None => set(x, |offset| sum.axis.value(point + offset)),
    }
    // Whole turns are dropped first, so that precision does not fall with time.
    let part = |turns: f64| turns - turns.floor();
    for signal in &sum.signals {
        match *signal {
            Signal::Constant(value) => add(real, x, |_, _| value),
            Signal::Ramp { from, to } => {
                let last = (sum.period - 1).max(1) as f64;
                add(real, x, |offset, _| from + (to - from) * count(offset) / last);
            }
            Signal::Sine { frequency, amplitude, phase } => {
                maths::map(a, x, |x| TAU * part(frequency * x + phase));
                maths::sines(b, a);
                add(real, b, |_, sine| amplitude * sine);
            }
            Signal::Square { frequency, amplitude, duty } => {
                // The nudge keeps an edge that falls on a sample from wavering with rounding.
                add(real, x, |_, x| if part(frequency * x + 1e-9) < duty { amplitude } else { -amplitude });
            }
            Signal::Chirp { from, to, amplitude } => {
                let span = sum.axis.value(sum.period.max(2) - 1) - start;
                maths::map(a, x, |x| TAU * part((x - start) * (from + (to - from) * (x - start) / span / 2.0)));
                maths::sines(b, a);
                add(real, b, |_, sine| amplitude * sine);
            }
            Signal::Impulse { index, amplitude } => {
                add(real, x, |offset, _| if point + offset == index { amplitude } else { 0.0 });
            }
            // The Box-Muller transform.
            Signal::Noise { rms, seed } => {
                let stream = sum.noise_stream(seed);
                let uniform = |offset: usize, which: u64| fraction(mix(stream, 2 * (first + offset) as u64 + which));
                let radii = &mut *a;
                let angles = &mut *b;
                set(radii, |offset| 1.0 - uniform(offset, 0));
                maths::map(c, radii, maths::log);
                maths::map(radii, c, |log| (-2.0 * log).sqrt());
                set(angles, |offset| TAU * uniform(offset, 1));
                maths::cosines(c, angles);
                if sum.is_complex {
                    add_pairs(real, c, radii, |cosine, radius| cosine * radius / SQRT_2 * rms);
                    maths::sines(c, angles);
                    add_pairs(imaginary, c, radii, |sine, radius| sine * radius / SQRT_2 * rms);
                } else {
                    add_pairs(real, c, radii, |cosine, radius| cosine * radius * rms);
                }
            }
            Signal::Modal(ref modes) => {
                a.fill(0.0);
                b.fill(0.0);
                for mode in modes {
                    for ((a, b), &x) in a.iter_mut().zip(b.iter_mut()).zip(x.iter()) {
                        let response = mode.response(x);
                        *a += response.re;
                        *b += response.im;
                    }
                }
                if sum.is_complex {
                    add(real, a, |_, part| part);
                    add(imaginary, b, |_, part| part);
                } else {
                    add_pairs(real, a, b, |a, b| Complex::new(a, b).norm_sqr());
                }
            }
            Signal::Gaussian { center, width, amplitude, drift } => add(real, x, |_, x| {
                let distance = 2.0 * (x - center - drift * scan as f64) / width;
                amplitude * libm::exp2(-distance * distance)
            }),
            Signal::Clock { period } => add(real, x, |offset, _| f64::from((point + offset) % period >= period / 2)),
            Signal::Counter { period, bits, first_bit } => {
                add(real, x, |offset, _| (((point + offset) / period) as u64 >> first_bit & ((1 << bits) - 1)) as f64);
            }
        }
    }
}

// These are inlined so that they are compiled for each width of vector.

#[inline(always)]
fn set(numbers: &mut [f64], number: impl Fn(usize) -> f64) {
    for (offset, place) in numbers.iter_mut().enumerate() {
        *place = number(offset);
    }
}

#[inline(always)]
fn add(sums: &mut [f64], inputs: &[f64], term: impl Fn(usize, f64) -> f64) {
    for (offset, (sum, &input)) in sums.iter_mut().zip(inputs).enumerate() {
        *sum += term(offset, input);
    }
}

#[inline(always)]
fn add_pairs(sums: &mut [f64], firsts: &[f64], seconds: &[f64], term: impl Fn(f64, f64) -> f64) {
    for ((sum, &first), &second) in sums.iter_mut().zip(firsts).zip(seconds) {
        *sum += term(first, second);
    }
}

impl Source for Sum {
    fn len(&self) -> usize {
        self.len.saturating_mul(self.point_size())
    }

    fn extent(&self) -> Option<(f64, f64)> {
        self.extent_by_noise()
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        let size = self.point_size();
        let mut block = Block::default();
        let mut pairs = Vec::new();
        let mut points = range.start / size..range.end.div_ceil(size);
        while !points.is_empty() {
            self.compute(points.clone(), &mut block);
            pairs.clear();
            pairs.extend(block.real.iter().zip(&block.imaginary).map(|(&real, &imaginary)| [real, imaginary]));
            let bytes: &[u8] = bytemuck::cast_slice(if self.is_complex { pairs.as_flattened() } else { &block.real });
            let offset = points.start * size;
            sink(&bytes[range.start.saturating_sub(offset)..bytes.len().min(range.end - offset)]);
            points.start += block.real.len();
        }
    }
}
