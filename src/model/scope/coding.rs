//! Choosing how a channel's samples are stored: their type, gain and offset.

use crate::error::{Error, Result};
use crate::note::Note;
use crate::trace::{Survey, Trace, Units};
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType, Spool};

/// The vertical divisions of a screen, above its centre and below.
const HALF_SCREEN: f64 = 4.0;

/// What a format can store.
pub(crate) struct Room<'a> {
    /// The integer types that a converter's codes may be kept in, the narrowest first.
    pub(crate) for_codes: &'a [SampleType],
    /// The type for all other values.
    pub(crate) for_values: SampleType,
    /// What becomes of a gain or an offset in its field.
    pub(crate) round: fn(f64) -> f64,
}

/// What the caller has decided. A value is `code * gain + offset`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wanted {
    pub(crate) order: ByteOrder,
    pub(crate) sample_type: Option<SampleType>,
    pub(crate) gain: Option<f64>,
    pub(crate) offset: Option<f64>,
    pub(crate) clip: bool,
}

/// How the traces of one channel are stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coding {
    /// As the file will be read. Its centre is 0.
    pub(crate) codec: Codec,
    /// What is added to each of the traces' own codes, if those are kept.
    shift: Option<f64>,
    /// Of the values, if those chose the scale.
    survey: Option<Survey>,
}

impl Coding {
    /// Keeps the codes of `traces` if there is room for them, and otherwise finds a scale for their values.
    pub(crate) fn choose(traces: &[Trace], wanted: Wanted, room: &Room<'_>) -> Result<Self> {
        let kept = match (wanted.gain, wanted.offset) {
            (None, None) => Self::keeping_codes(traces, wanted, room)?,
            _ => None,
        };
        let coding = kept.map_or_else(|| Self::for_values(traces, wanted, room), Ok)?;
        let Calibration { gain, offset, .. } = coding.codec.calibration;
        if !gain.is_normal() || !offset.is_finite() {
            return Err(
                traces[0].unsuited(&format!("cannot be stored with a gain of {gain:?} and an offset of {offset:?}"))
            );
        }
        Ok(coding)
    }

    /// The samples of one of the traces that it was chosen for.
    pub(crate) fn store(&self, trace: &Trace, spool: &Spool, notes: &mut Vec<Note>) -> Result<Payload> {
        let own = trace.codec();
        match (self.shift, self.survey) {
            (Some(0.0), _) if (own.sample_type, own.order) == (self.codec.sample_type, self.codec.order) => {
                trace.stored_bytes(spool)
            }
            (Some(shift), _) => {
                let shifting = self.codec.calibrated(Calibration { centre: shift, ..Calibration::NONE });
                trace.in_units(Units::Raw)?.encode(shifting, spool, notes)
            }
            (None, Some(survey)) => trace.encode_surveyed(survey, self.codec, spool, notes),
            (None, None) => trace.encode(self.codec, spool, notes),
        }
    }

    /// The value of one division of a screen that the codes fill.
    pub(crate) fn per_division(&self) -> f64 {
        self.codec.calibration.gain.abs() * codes_per_division(self.codec.sample_type)
    }

    fn keeping_codes(traces: &[Trace], wanted: Wanted, room: &Room<'_>) -> Result<Option<Self>> {
        let own = traces[0].codec();
        let is_like_the_first = |trace: &Trace| {
            let has_codes = trace.samples.is_linear() && trace.stored_form.is_none();
            has_codes && (trace.codec().sample_type, trace.codec().calibration) == (own.sample_type, own.calibration)
        };
        let Some(own_limits) = own.sample_type.limits().filter(|_| traces.iter().all(is_like_the_first)) else {
            return Ok(None);
        };
        let keeping = |sample_type: SampleType, shift: f64| {
            let gain = (room.round)(own.calibration.gain);
            let offset = (room.round)(own.calibration.apply(-shift));
            let codec = Codec::new(sample_type, wanted.order).calibrated(Calibration { centre: 0.0, gain, offset });
            let coding = Self { codec: codec.clipping(wanted.clip), shift: Some(shift), survey: None };
            (gain.is_normal() && offset.is_finite()).then_some(coding)
        };
        let types = if wanted.sample_type.is_some() { wanted.sample_type.as_slice() } else { room.for_codes };
        if types.contains(&own.sample_type) {
            return Ok(keeping(own.sample_type, 0.0));
        }

        let roomy = types.iter().find(|sample_type| sample_type.size() >= own.sample_type.size());
        let Some(&sample_type) = roomy.or(types.last()) else { return Ok(None) };
        let Some((lowest, highest)) = sample_type.limits() else { return Ok(None) };
        let raw: Vec<Trace> = traces.iter().map(|trace| trace.in_units(Units::Raw)).collect::<Result<_>>()?;
        let (low, high) = extent_of(&raw)?.unwrap_or(own_limits);
        // The first keeps the codes at their place on the screen, and the second is the middle of their type.
        let half = (own_limits.0 + own_limits.1 + 1.0) / 2.0;
        let shifts = [0.0 - own.calibration.centre.round(), 0.0 - half, lowest - low];
        let shift = shifts.into_iter().find(|shift| low + shift >= lowest && high + shift <= highest);
        Ok(shift.and_then(|shift| keeping(sample_type, shift)))
    }

    fn for_values(traces: &[Trace], wanted: Wanted, room: &Room<'_>) -> Result<Self> {
        let sample_type = wanted.sample_type.unwrap_or(room.for_values);
        let coding = |gain: f64, offset: f64, survey: Option<Survey>| {
            let line = Calibration { centre: 0.0, gain: (room.round)(gain), offset: (room.round)(offset) };
            let codec = Codec::new(sample_type, wanted.order).calibrated(line).clipping(wanted.clip);
            Ok(Self { codec, shift: None, survey })
        };
        let Some((lowest, highest)) = sample_type.limits() else {
            return coding(wanted.gain.unwrap_or(1.0), wanted.offset.unwrap_or(0.0), None);
        };
        if let (Some(gain), Some(offset)) = (wanted.gain, wanted.offset) {
            return coding(gain, offset, None);
        }

        let survey = if let [only] = traces { only.survey()? } else { None };
        let extent = if survey.is_some() { survey.map(|survey| (survey.low, survey.high)) } else { extent_of(traces)? };
        let Some((low, high)) = extent else {
            let reason = "it has no finite value to choose a scale by, and no scale is given";
            return wanted
                .gain
                .map_or_else(|| Err(Error::refused(&traces[0].id, reason)), |gain| coding(gain, 0.0, None));
        };
        // Unsigned codes have the centre of the screen in the middle of their range.
        let centre_code = (lowest + highest + 1.0) / 2.0;
        let codes = codes_per_division(sample_type);
        let gain_around = |level: f64| {
            let reach = (high - level).max(level - low);
            let reach = if reach > 0.0 {
                reach
            } else if level == 0.0 {
                HALF_SCREEN
            } else {
                level.abs()
            };
            step_value(step_at_least(reach / HALF_SCREEN)) / codes
        };
        if let Some(offset) = wanted.offset {
            return coding(gain_around((room.round)(offset)), offset, survey);
        }
        let middle = (room.round)(low.midpoint(high));
        let gain = wanted.gain.unwrap_or_else(|| gain_around(middle));
        let needs_no_offset = high.max(-low) <= gain.abs() * codes * HALF_SCREEN;
        let level = if needs_no_offset { 0.0 } else { middle };
        coding(gain, level - centre_code * gain, survey)
    }
}

/// As on a scope, eight divisions take a little less than all the codes.
fn codes_per_division(sample_type: SampleType) -> f64 {
    sample_type.limits().map_or(1.0, |(lowest, highest)| (highest - lowest + 1.0) * 31.25 / 256.0)
}

fn extent_of(traces: &[Trace]) -> Result<Option<(f64, f64)>> {
    let extents: Vec<Option<(f64, f64)>> = traces.iter().map(Trace::extent).collect::<Result<_>>()?;
    Ok(extents.into_iter().flatten().reduce(|all, own| (all.0.min(own.0), all.1.max(own.1))))
}

/// A position of a scope's knob: step 0 is 1, and the next are 2, 5, 10 and so on.
pub(crate) fn step_value(step: i32) -> f64 {
    let digit = [1, 2, 5][step.rem_euclid(3) as usize];
    format!("{digit}e{}", step.div_euclid(3)).parse().unwrap_or(f64::NAN)
}

/// The lowest step whose value is at least `least`, give or take the rounding of an `f32`.
pub(crate) fn step_at_least(least: f64) -> i32 {
    let decade = 3 * libm::log10(least).floor().clamp(-400.0, 400.0) as i32;
    (decade..decade + 3).find(|&step| step_value(step) >= least * (1.0 - 1e-6)).unwrap_or(decade + 3)
}
