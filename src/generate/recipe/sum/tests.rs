//! Each signal by its formula, one point at a time, which the blocks must equal to the bit.

use super::super::table::{Lines, Table};
use super::*;
use crate::trace::Domain;

impl Sum {
    fn point(&self, index: usize) -> Complex<f64> {
        let point = index % self.period;
        let scan = index / self.scan_points;
        let x = self.axis.value(point);
        // Whole turns are dropped first, so that precision does not fall with time.
        let sine = |turns: f64| libm::sin(TAU * (turns - turns.floor()));
        let value = |signal: &Signal| match *signal {
            Signal::Constant(value) => value.into(),
            Signal::Ramp { from, to } => (from + (to - from) * point as f64 / (self.period - 1).max(1) as f64).into(),
            Signal::Sine { frequency, amplitude, phase } => (amplitude * sine(frequency * x + phase)).into(),
            Signal::Square { frequency, amplitude, duty } => {
                // The nudge keeps an edge that falls on a sample from wavering with rounding.
                (if (frequency * x + 1e-9).rem_euclid(1.0) < duty { amplitude } else { -amplitude }).into()
            }
            Signal::Chirp { from, to, amplitude } => {
                let start = self.axis.value(0);
                let end = self.axis.value(self.period.max(2) - 1);
                (amplitude * sine((x - start) * (from + (to - from) * (x - start) / (end - start) / 2.0))).into()
            }
            Signal::Impulse { index, amplitude } => (if point == index { amplitude } else { 0.0 }).into(),
            Signal::Noise { rms, seed } => self.plain_noise(seed, index) * rms,
            Signal::Modal(ref modes) => {
                let response: Complex<f64> = modes.iter().map(|mode| mode.response(x)).sum();
                if self.is_complex { response } else { response.norm_sqr().into() }
            }
            Signal::Gaussian { center, width, amplitude, drift } => {
                let distance = 2.0 * (x - center - drift * scan as f64) / width;
                (amplitude * libm::exp2(-distance * distance)).into()
            }
            Signal::Clock { period } => f64::from(point % period >= period / 2).into(),
            Signal::Counter { period, bits, first_bit } => {
                (((point / period) as u64 >> first_bit & ((1 << bits) - 1)) as f64).into()
            }
        };
        self.signals.iter().map(value).sum()
    }

    /// Gaussian noise of rms 1, by the Box-Muller transform.
    fn plain_noise(&self, seed: u64, index: usize) -> Complex<f64> {
        let word = |which: u64| mix(mix(seed, self.copy), 2 * index as u64 + which);
        let uniform = |which: u64| (word(which) >> 11) as f64 / (1_u64 << 53) as f64;
        let radius = (-2.0 * libm::log(1.0 - uniform(0))).sqrt();
        let angle = TAU * uniform(1);
        if self.is_complex {
            Complex::new(libm::cos(angle), libm::sin(angle)) * radius / 2_f64.sqrt()
        } else {
            (radius * libm::cos(angle)).into()
        }
    }
}

const SIGNALS: &str = r#"signal = [
    { type = "constant", value = -0.25 },
    { type = "ramp", from = 3, to = -7 },
    { type = "sine", frequency = 1000, amplitude = 2, phase = -30 },
    { type = "sine", frequency = 1000 },
    { type = "square", frequency = 700, duty = 0.3 },
    { type = "chirp", from = 10, to = 9000, amplitude = 0.5 },
    { type = "impulse", index = 11, amplitude = 4 },
    { type = "noise", rms = 0.1, seed = 7 },
    { type = "modal", frequencies = [0.02, 0.05], damping = 0.02, residues = [[1, -2], [3, 0.5]] },
    { type = "gaussian", center = 0.01, width = 0.004, drift = 0.002 },
    { type = "clock", period = 7 },
    { type = "counter", period = 3, bits = 4, first_bit = 1 },
]"#;

fn signals() -> Vec<Signal> {
    let lines = Lines::of(SIGNALS);
    let document = toml::de::DeTable::parse(SIGNALS).unwrap();
    let list = Table::root(document.get_ref(), &lines).need("signal").unwrap();
    list.items().into_iter().map(|entry| Signal::parse(entry).unwrap()).collect()
}

#[test]
fn blocks_equal_the_formulas() {
    let axes = [
        Axis::linear(Domain::Time, -0.01, 1.0 / 48e3),
        Axis::linear(Domain::Time, 0.0, -1e305),
        Axis::logarithmic(Domain::Frequency, 0.001, 1.003),
    ];
    let all = signals();
    let len = 2100;
    for signals in all.chunks(1).chain([&all[..]]) {
        for (axis, is_complex) in axes.iter().flat_map(|axis| [(axis, false), (axis, true)]) {
            for (period, scan_points) in [(len, len), (700, 700), (len, 700), (1, 1)] {
                let signals = signals.to_vec();
                let axis = axis.clone();
                let sum = Sum { signals, axis, period, scan_points, len, is_complex, copy: 2 };
                let size = sum.point_size();
                let mut bytes = Vec::new();
                // The second read starts inside a point.
                for range in [0..5 * size + 3, 5 * size + 3..len * size] {
                    sum.read(range, &mut |piece| bytes.extend_from_slice(piece));
                }
                assert_eq!(bytes.len(), len * size);
                for (index, point) in bytes.chunks(size).enumerate() {
                    let expected = sum.point(index);
                    for (number, expected) in point.as_chunks().0.iter().zip([expected.re, expected.im]) {
                        let found = f64::from_ne_bytes(*number);
                        let is_same = found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan();
                        assert!(is_same, "{:?} at {index}: {found:?}, not {expected:?}", sum.signals);
                    }
                }
            }
        }
    }
}

#[test]
fn the_extent_from_the_noise_is_that_of_every_point() {
    let all = signals();
    let len = 540_000;
    let noise = |rms, seed| Signal::Noise { rms, seed };
    let sum_of = |signals| {
        let axis = Axis::linear(Domain::Time, 0.0, 1.0 / 48e3);
        Sum { signals, axis, period: len, scan_points: len / 3, len, is_complex: false, copy: 1 }
    };
    let bounded = [
        vec![noise(1.0, 0)],
        vec![all[3].clone(), noise(-0.1, 1)],
        vec![all[1].clone(), noise(0.5, 2), all[0].clone()],
    ];
    for sum in bounded.map(sum_of) {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        sum.read(0..Source::len(&sum), &mut |bytes| {
            for value in bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes) {
                low = low.min(value);
                high = high.max(value);
            }
        });
        assert_eq!(sum.extent_by_noise(), Some((low, high)), "{:?}", sum.signals);
    }
    // The probes miss the impulse, so the noise says nothing of the top.
    let impulse = Signal::Impulse { index: 3000, amplitude: 50.0 };
    for signals in [vec![impulse, noise(1.0, 0)], vec![noise(1.0, 0), noise(1.0, 1)], vec![all[3].clone()]] {
        assert_eq!(sum_of(signals).extent_by_noise(), None);
    }
}
