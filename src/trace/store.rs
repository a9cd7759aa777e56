//! What a format needs in order to store a trace, and to say what that loses.

use std::ops::Range;

use multiversion::multiversion;

use super::{CHUNK, Trace};
use crate::error::{Error, Result};
use crate::wire::{ByteOrder, Calibration, Codec, Joiner, Payload, SampleType, Spool, parallel};

/// The same for every trace, so that thousands of these notes fold into one.
pub(crate) const ROUNDED_TO_F32: &str = "values are rounded to 32-bit floats";

const RESAMPLE: &str =
    "; `--resample hold` (for logic levels) or `--resample linear`, with `--rate`, puts it on an even axis";

/// The points that a thread takes at a time: enough that waking it costs little.
const SHARE: usize = 8 * CHUNK;

impl Trace {
    #[cfg(feature = "convert")]
    pub(crate) fn on_threads(self, threads: Option<std::num::NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    /// Has `make` fill a buffer from each stretch of points, on the trace's threads, and gives them to `take` in order.
    fn in_shares<B: Default + Send, T: Send>(
        &self,
        make: impl Fn(Range<usize>, &mut B) -> Result<T> + Sync,
        mut take: impl FnMut(&B, T) -> Result<()>,
    ) -> Result<()> {
        let len = self.len();
        let make = |share: usize, buffer: &mut B| make(share * SHARE..len.min((share + 1) * SHARE), buffer);
        parallel::in_order(len.div_ceil(SHARE), self.threads, make, |_, buffer, made| take(buffer, made))
    }

    /// The lowest and highest finite number, if there is one.
    pub(crate) fn extent(&self) -> Result<Option<(f64, f64)>> {
        const EMPTY: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

        if self.len() == self.samples.points()
            && let Some(extent) = self.samples.known_extent()
        {
            return Ok(Some(extent));
        }
        let of_share = |points, (): &mut ()| {
            let mut extent = EMPTY;
            self.each_chunk_in(points, |_, numbers| {
                extent = widened(extent, numbers);
                Ok(())
            })?;
            Ok(extent)
        };
        let (mut low, mut high) = EMPTY;
        self.in_shares(of_share, |(), extent| {
            (low, high) = (low.min(extent.0), high.max(extent.1));
            Ok(())
        })?;
        Ok((low <= high).then_some((low, high)))
    }

    /// Stores every number with `codec`, and notes what that clips, quantises or rounds.
    pub(crate) fn encode(&self, codec: Codec, spool: &Spool, notes: &mut Vec<String>) -> Result<Payload> {
        if let Some(payload) = self.on_demand(codec) {
            return Ok(payload);
        }
        let (mut out, mut clipped, mut worst) = (Joiner::spooled(spool), 0, 0.0_f64);
        self.in_shares(
            |points, bytes| self.encode_share(codec, points, bytes),
            |bytes, (own_clipped, own_worst)| {
                (clipped, worst) = (clipped + own_clipped, worst.max(own_worst));
                Ok(out.copy(bytes)?)
            },
        )?;
        let (id, unit) = (&self.id, &self.unit);
        let by = format!("{worst:.1e} {unit}");
        if clipped > 0 {
            notes.push(format!("{id}: {clipped} samples are clipped"));
        }
        if codec.sample_type == SampleType::F32 && worst > 0.0 {
            notes.push(format!("{id}: {ROUNDED_TO_F32}"));
        } else if worst > codec.calibration.gain.abs() * 1e-6 {
            notes.push(format!(
                "{id}: values are quantised to {} codes, by up to {}",
                codec.sample_type,
                by.trim_end()
            ));
        }
        Ok(out.finish()?)
    }

    /// Makes `bytes` the stored form of `points`. Returns how many numbers were clipped, and the largest change.
    fn encode_share(&self, codec: Codec, points: Range<usize>, bytes: &mut Vec<u8>) -> Result<(usize, f64)> {
        let (size, mut read_back, mut clipped, mut worst) = (codec.sample_type.size(), Vec::new(), 0, 0.0_f64);
        bytes.resize(points.len() * self.columns() * size, 0);
        self.each_chunk_in(points.clone(), |start, numbers: &[f64]| {
            let bytes = &mut bytes[(start - points.start) * self.columns() * size..][..numbers.len() * size];
            clipped += codec
                .encode_from(start * self.columns(), numbers, bytes)
                .map_err(|error| Error::refused(format!("trace {}", self.id), error))?;
            read_back.resize(numbers.len(), 0.0_f64);
            codec.decode_some(bytes, &mut read_back);
            worst = worst.max(largest_difference(numbers, &read_back));
            Ok(())
        })?;
        Ok((clipped, worst))
    }

    /// A long trace that `codec` holds exactly needs no check, and so is encoded only as it is written.
    fn on_demand(&self, codec: Codec) -> Option<Payload> {
        let is_exact = self.is_single_precision()
            && (codec.sample_type, codec.calibration) == (SampleType::F32, Calibration::NONE);
        let size = self.columns() * size_of::<f32>();
        let len = self.len().checked_mul(size).filter(|&len| is_exact && len >= Payload::LONG)?;
        let trace = self.clone();
        Some(Payload::computed(len, size, move |first, bytes| {
            // Few enough at a time to stay in the nearest cache.
            const TILE: usize = 4096;

            let mut numbers = Vec::new();
            (first..).step_by(TILE).zip(bytes.chunks_mut(TILE * size)).try_for_each(|(start, bytes)| {
                numbers.resize(bytes.len() / size_of::<f32>(), 0.0_f32);
                trace.read_columns_into(start, &mut numbers)?;
                codec.encode(&numbers, bytes).map(drop)
            })
        }))
    }

    /// Like [`Self::encode`], for the common case of uncalibrated `f32`.
    pub(crate) fn encode_f32(&self, order: ByteOrder, spool: &Spool, notes: &mut Vec<String>) -> Result<Payload> {
        self.encode(Codec::new(SampleType::F32, order), spool, notes)
    }

    /// The start and step of the axis, for a `format` that stores nothing else.
    pub(crate) fn even_axis(&self, format: &str) -> Result<(f64, f64)> {
        match self.axis.fit_linear(self.points()) {
            Ok((start, step)) if start.is_finite() && step.is_finite() && step != 0.0 => Ok((start, step)),
            Ok((start, step)) => {
                Err(self.unsuited(&format!("has x from {start:?} in steps of {step:?}, which is no axis")))
            }
            Err(index) => {
                let (place, advice) = match self.fact("first uneven row") {
                    Some(row) => (format!("from row {row} on"), RESAMPLE),
                    None => (format!("point {index} is at {:?}", self.axis.value(index)), ""),
                };
                Err(self.unsuited(&format!("has uneven x ({place}), and {format} needs even spacing{advice}")))
            }
        }
    }

    /// This trace as one scan of real or complex numbers, for a `format` that stores no more.
    pub(crate) fn single_scan(&self, format: &str) -> Result<Self> {
        let (trace, columns) = (self.joined(), self.columns());
        if columns > 1 && !self.is_complex() {
            return Err(self.unsuited(&format!("has {columns} numbers in each point, which {format} cannot hold")));
        }
        match trace.scans() {
            1 => Ok(trace),
            scans => Err(self.unsuited(&format!("has {scans} scans, and {format} holds one: choose a scan"))),
        }
    }

    /// This trace as one scan of real numbers, for a `format` that stores no more.
    pub(crate) fn single_real(&self, format: &str) -> Result<Self> {
        if self.is_complex() {
            return Err(self.unsuited(&format!("is complex, and {format} holds real values")));
        }
        self.single_scan(format)
    }
}

/// So many running results are kept side by side, which lets the loops below vectorise.
const LANES: usize = 32;

/// A range that also has the finite ones of `numbers`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn widened((low, high): (f64, f64), numbers: &[f64]) -> (f64, f64) {
    let (mut lows, mut highs, (whole, rest)) = ([low; LANES], [high; LANES], numbers.as_chunks::<LANES>());
    let mut take = |numbers: &[f64]| {
        for ((low, high), &number) in lows.iter_mut().zip(&mut highs).zip(numbers) {
            *low = if (number < *low) & number.is_finite() { number } else { *low };
            *high = if (number > *high) & number.is_finite() { number } else { *high };
        }
    };
    whole.iter().for_each(|numbers| take(numbers));
    take(rest);
    (lows.into_iter().fold(low, f64::min), highs.into_iter().fold(high, f64::max))
}

/// NaN differs from nothing.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn largest_difference(first: &[f64], second: &[f64]) -> f64 {
    // The bits of floats that are not negative have the same order as their values.
    let differences = first.iter().zip(second).map(|(a, b)| (a - b).abs());
    f64::from_bits(differences.map(|size| if size.is_nan() { 0 } else { size.to_bits() }).fold(0, u64::max))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Axis;
    use crate::trace::Domain;

    #[test]
    fn the_vectorised_loops_pass_over_what_is_no_number() {
        let mut numbers: Vec<f64> = (0..70).map(|index| f64::from(index * 37 % 70) - 20.0).collect();
        (numbers[3], numbers[40], numbers[69]) = (f64::NAN, f64::NEG_INFINITY, 90.0);
        assert_eq!(widened((0.0, 0.0), &numbers), (-20.0, 90.0));
        assert_eq!(largest_difference(&numbers, &numbers.iter().map(|number| number * 1.5).collect::<Vec<_>>()), 45.0);
    }

    #[test]
    fn bytes_on_demand_are_those_of_the_codec() {
        let values: Vec<f32> = (0..300_000).map(|index| index as f32 / 7.0).collect();
        let trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &values);
        let codec = Codec::new(SampleType::F32, ByteOrder::Big);
        assert!(trace.on_demand(codec).unwrap() == codec.to_bytes(&values).unwrap().into());
    }
}
