//! What a format needs in order to store a trace, and to say what that loses.

use std::ops::Range;

use multiversion::multiversion;

use super::{Axis, CHUNK, Survey, Trace};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::wire::{ByteOrder, Calibration, Codec, Joiner, Payload, Real, SampleType, Spool, parallel};

/// The points that a thread takes at a time: enough that waking it costs little.
const SHARE: usize = 8 * CHUNK;

impl Trace {
    #[cfg(feature = "convert")]
    pub(crate) fn on_threads(self, threads: Option<std::num::NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    /// Has `make` fill a buffer from each stretch of points, on the trace's threads, and gives them to `take` in order.
    pub(super) fn in_shares<B: Default + Send, T: Send>(
        &self,
        make: impl Fn(Range<usize>, &mut B) -> Result<T> + Sync,
        mut take: impl FnMut(&B, T) -> Result<()>,
    ) -> Result<()> {
        let len = self.len();
        let make = |share: usize, buffer: &mut B| make(share * SHARE..len.min((share + 1) * SHARE), buffer);
        parallel::in_order(len.div_ceil(SHARE), self.threads, make, |_, buffer, made| take(buffer, made))
    }

    /// Stores every number with `codec`, and notes what that clips, quantises or rounds.
    pub(crate) fn encode(&self, codec: Codec, spool: &Spool, notes: &mut Vec<Note>) -> Result<Payload> {
        let is_exact = self.is_single_precision()
            && (codec.sample_type, codec.calibration) == (SampleType::F32, Calibration::NONE);
        if is_exact && let Some(payload) = self.on_demand::<f32>(codec) {
            return Ok(payload);
        }
        let mut out = Joiner::spooled(spool);
        let mut clipped = 0;
        let mut worst = 0.0_f64;
        self.in_shares(
            |points, bytes| self.encode_share(codec, points, bytes),
            |bytes, (own_clipped, own_worst)| {
                clipped += own_clipped;
                worst = worst.max(own_worst);
                Ok(out.copy(bytes)?)
            },
        )?;
        if clipped > 0 {
            notes.push(
                Note::new(NoteCode::ValuesClipped, format!("{clipped} samples are clipped"))
                    .about(&self.id)
                    .up_to(worst),
            );
            // The largest change is then the clipping's.
            worst = worst.min(codec.calibration.gain.abs() / 2.0);
        }
        notes.extend(self.note_of_change(codec, worst));
        Ok(out.finish()?)
    }

    /// Like [`Self::encode`], with the same bytes and notes, and often without a pass of its own.
    ///
    /// If the extremes fit, every number does, and none changes by more than half a code. Once the
    /// first share has a change that reads the same as that, the rest can add nothing to the note.
    pub(crate) fn encode_surveyed(
        &self,
        survey: Survey,
        codec: Codec,
        spool: &Spool,
        notes: &mut Vec<Note>,
    ) -> Result<Payload> {
        let Survey { low, high, is_all_finite } = survey;
        let Calibration { gain, offset, .. } = codec.calibration;
        if is_all_finite
            && codec.sample_type.limits().is_some()
            && codec.clipping(false).to_bytes(&[low, high]).is_ok()
            && let Some(payload) = self.on_demand::<f64>(codec)
        {
            let rounding = (low.abs() + high.abs() + offset.abs()) * 1e-14 + gain.abs() * 1e-9;
            let (_, worst) = self.encode_share(codec, 0..self.len().min(SHARE), &mut Vec::new())?;
            let note = self.note_of_change(codec, worst);
            let at_most = self.note_of_change(codec, gain.abs() / 2.0 + rounding);
            if note.map(|note| note.message) == at_most.clone().map(|note| note.message) {
                notes.extend(at_most);
                return Ok(payload);
            }
        }
        self.encode(codec, spool, notes)
    }

    pub(crate) fn note_of_change(&self, codec: Codec, worst: f64) -> Option<Note> {
        let message = if codec.sample_type == SampleType::F32 && worst > 0.0 {
            "values are rounded to 32-bit floats".to_owned()
        } else if worst > codec.calibration.gain.abs() * 1e-6 {
            format!("values are quantised to {} codes, by up to {worst:.1e} {}", codec.sample_type, self.unit)
        } else {
            return None;
        };
        Some(Note::new(NoteCode::ValuesRounded, message.trim_end()).about(&self.id).up_to(worst))
    }

    /// Makes `bytes` the stored form of `points`. Returns how many numbers were clipped, and the largest change.
    fn encode_share(&self, codec: Codec, points: Range<usize>, bytes: &mut Vec<u8>) -> Result<(usize, f64)> {
        let size = codec.sample_type.size();
        let mut read_back = Vec::new();
        let mut clipped = 0;
        let mut worst = 0.0_f64;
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

    /// The bytes of a long trace that needs no check, to be encoded from `T` only as they are written.
    fn on_demand<T: Real>(&self, codec: Codec) -> Option<Payload> {
        let size = self.columns() * codec.sample_type.size();
        let len = self.len().checked_mul(size).filter(|&len| len >= Payload::LONG)?;
        let trace = self.clone();
        Some(Payload::computed(len, size, move |first, bytes| {
            // Few enough at a time to stay in the nearest cache.
            let tile = (16 << 10) / size_of::<T>();
            let mut numbers = Vec::new();
            (first..).step_by(tile).zip(bytes.chunks_mut(tile * size)).try_for_each(|(start, bytes)| {
                numbers.resize(bytes.len() / codec.sample_type.size(), T::default());
                trace.read_columns_into(start, &mut numbers)?;
                codec.encode(&numbers, bytes).map(drop)
            })
        }))
    }

    /// Like [`Self::encode`], for the common case of uncalibrated `f32`.
    pub(crate) fn encode_f32(&self, order: ByteOrder, spool: &Spool, notes: &mut Vec<Note>) -> Result<Payload> {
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
                let (place, remedy) = match self.fact(Self::FIRST_UNEVEN_ROW) {
                    Some(row) => (format!("from row {row} on"), self.axis.evening(self.points())),
                    None => (format!("point {index} is at {:?}", self.axis.value(index)), None),
                };
                Err(self
                    .unsuited(&format!("has uneven x ({place}), and {format} needs even spacing"))
                    .with_remedy(remedy))
            }
        }
    }

    /// This trace as one scan of real or complex numbers, for a `format` that stores no more.
    pub(crate) fn single_scan(&self, format: &str) -> Result<Self> {
        let trace = self.joined();
        let columns = self.columns();
        if columns > 1 && !self.is_complex() {
            return Err(self.unsuited(&format!("has {columns} numbers in each point, which {format} cannot hold")));
        }
        match trace.scans() {
            1 => Ok(trace),
            scans => Err(self
                .unsuited(&format!("has {scans} scans, and {format} holds one"))
                .with_remedy(Remedy::ChooseScan)),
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

/// NaN differs from nothing.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn largest_difference(first: &[f64], second: &[f64]) -> f64 {
    // The bits of floats that are not negative have the same order as their values.
    let differences = first.iter().zip(second).map(|(a, b)| (a - b).abs());
    f64::from_bits(differences.map(|size| if size.is_nan() { 0 } else { size.to_bits() }).fold(0, u64::max))
}

impl Axis {
    /// How so many uneven points can be put on an even axis, with their values intact.
    pub(crate) fn evening(&self, points: usize) -> Option<Remedy> {
        /// An axis goes on as it starts, and a listed one is slow to read a point at a time.
        const LOOKED_AT: usize = 1 << 16;

        let xs: Vec<f64> = (0..points.min(LOOKED_AT)).map(|index| self.value(index)).collect();
        if xs.is_sorted_by(|a, b| a < b) {
            return Some(Remedy::Resample);
        }
        // Resampling would keep only one of the values at an x that repeats, and refuses one that falls.
        xs.is_sorted().then_some(Remedy::Rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Axis;
    use crate::trace::Domain;

    #[test]
    fn the_largest_difference_passes_over_what_is_no_number() {
        let mut numbers: Vec<f64> = (0..70).map(|index| f64::from(index * 37 % 70) - 20.0).collect();
        numbers[3] = f64::NAN;
        numbers[40] = f64::NEG_INFINITY;
        numbers[69] = 90.0;
        assert_eq!(largest_difference(&numbers, &numbers.iter().map(|number| number * 1.5).collect::<Vec<_>>()), 45.0);
    }

    #[test]
    fn bytes_on_demand_are_those_of_the_codec() {
        let values: Vec<f32> = (0..300_000).map(|index| index as f32 / 7.0).collect();
        let trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &values);
        let codec = Codec::new(SampleType::F32, ByteOrder::Big);
        assert!(trace.on_demand::<f32>(codec).unwrap() == codec.to_bytes(&values).unwrap().into());
    }

    #[test]
    fn a_survey_changes_neither_bytes_nor_notes() {
        let len = 600_000;
        let line = Calibration { centre: 0.0, gain: 0.002, offset: 0.5 };
        let wave = |index: usize| libm::sin(index as f64);
        let signals: [&dyn Fn(usize) -> f64; 4] = [
            &wave,
            &|index| if index <= SHARE { 0.5001 } else { wave(index) },
            &|index| if index == len - 1 { f64::NAN } else { wave(index) },
            &|index| if index == len - 1 { 1e3 } else { wave(index) },
        ];
        for (signal, clip) in signals.into_iter().flat_map(|signal| [(signal, false), (signal, true)]) {
            let trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), &Vec::from_iter((0..len).map(signal)));
            let codec = Codec::new(SampleType::I16, ByteOrder::Big).calibrated(line).clipping(clip);
            let survey = trace.survey().unwrap().unwrap();
            let spool = Spool::default();
            let mut notes = [vec![], vec![]];
            let quick = trace.encode_surveyed(survey, codec, &spool, &mut notes[0]).map_err(|error| error.to_string());
            assert_eq!(quick, trace.encode(codec, &spool, &mut notes[1]).map_err(|error| error.to_string()));
            assert_eq!(crate::note::sentences(&notes[0]), crate::note::sentences(&notes[1]));
        }
    }
}
