//! What a user asks of a calibration, and the correction that it comes to.

use crate::error::{Error, Result};
use crate::model::Correction;
use crate::note::{Note, NoteCode};
use crate::trace::{Unit, factor_between};
use crate::wire::Spool;

/// What [`File::calibrate`](crate::File::calibrate) corrects, and how.
///
/// Name a `channel` or a `trace`, unless the file has only one. Give one of `sensitivity`, `probe`
/// and `scale`, or `unit` alone.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CalibrateOptions {
    /// A channel, by the format's name for it, by its label, or in SDF by its index in `channels`.
    /// Every trace that depends on it follows, to the power that it does.
    pub channel: Option<String>,
    /// A trace, by its id. No other changes.
    pub trace: Option<String>,
    /// The right sensitivity, such as `100mV/g`, in place of the one that the file has.
    /// Its unit becomes the channel's. A bare number is volts for each unit.
    pub sensitivity: Option<String>,
    /// The right probe factor, in place of the one that the file has. It is 1 over a sensitivity.
    pub probe: Option<f64>,
    /// What to multiply the values by.
    pub scale: Option<f64>,
    /// The unit that the values then have. Alone, or after the unit of a sensitivity, it converts them.
    pub unit: Option<String>,
    /// Where samples that have to be rewritten wait until the file is written.
    pub spool: Spool,
}

/// [`CalibrateOptions`], as far as they can be understood without a file.
pub(super) struct Request {
    amount: Amount,
    unit: Option<String>,
}

#[derive(Clone, Copy)]
enum Amount {
    /// Units for each volt.
    Gain(f64),
    Factor(f64),
    /// Whatever converts to the unit.
    Conversion,
}

impl CalibrateOptions {
    /// Refuses options that suit no file.
    #[cfg(feature = "convert")]
    pub(crate) fn validate(&self) -> Result<()> {
        self.request().map(drop)
    }

    pub(super) fn request(&self) -> Result<Request> {
        if self.channel.is_some() && self.trace.is_some() {
            return Err(Error::refused("calibration", "name a channel or a trace, not both"));
        }
        let unit = self.unit.as_deref().map(|unit| unit.trim().to_owned());
        let amount = match (&self.sensitivity, self.probe, self.scale) {
            (Some(sensitivity), None, None) => return Request::of_sensitivity(sensitivity, unit),
            (None, Some(probe), None) if probe.is_normal() && probe > 0.0 => Amount::Gain(probe),
            (None, Some(probe), None) => {
                return Err(Error::refused("probe", format!("expected a number above 0, found {probe}")));
            }
            (None, None, Some(scale)) if scale.is_normal() => Amount::Factor(scale),
            (None, None, Some(scale)) => {
                return Err(Error::refused("scale", format!("expected a finite number other than 0, found {scale}")));
            }
            (None, None, None) if unit.is_some() => Amount::Conversion,
            _ => {
                return Err(Error::refused("calibration", "give one of sensitivity, probe and scale, or a unit alone"));
            }
        };
        Ok(Request { amount, unit })
    }
}

impl Request {
    fn of_sensitivity(text: &str, wanted: Option<String>) -> Result<Self> {
        let Some((gain, own)) = parse_sensitivity(text).filter(|(gain, _)| gain.is_normal() && *gain > 0.0) else {
            let why = format!("expected volts for each unit, above 0, such as 100mV/g, found {text:?}");
            return Err(Error::refused("sensitivity", why));
        };
        let Some((own, wanted)) = own.as_ref().zip(wanted.as_ref()) else {
            return Ok(Self { amount: Amount::Gain(gain), unit: own.or(wanted) });
        };
        let factor = factor_between(own, wanted)
            .ok_or_else(|| Error::refused("unit", format!("the sensitivity's {own} does not convert to {wanted}")))?;
        Ok(Self { amount: Amount::Gain(gain * factor), unit: Some(wanted.clone()) })
    }

    pub(super) fn is_gain(&self) -> bool {
        matches!(self.amount, Amount::Gain(_))
    }

    /// The correction of what is called `name`, and now has this `unit` and `gain`. Where its file
    /// cannot hold the unit that was asked for, the values are converted to one that it `holds`.
    pub(super) fn correction(
        &self,
        name: &str,
        unit: &str,
        gain: Option<f64>,
        holds: impl Fn(&str) -> bool,
        notes: &mut Vec<Note>,
    ) -> Result<Correction> {
        let mut correction = match self.amount {
            Amount::Gain(new) => {
                let old = gain.map_or_else(|| assumed_gain(name, unit, notes), Ok)?;
                Correction { factor: new / old, gain: Some(new), unit: None }
            }
            Amount::Factor(factor) => Correction { factor, gain: None, unit: None },
            Amount::Conversion => Correction { factor: self.conversion_from(name, unit)?, gain: None, unit: None },
        };
        let Some(wanted) = &self.unit else { return Ok(correction) };

        let parsed = Unit::parse(wanted);
        let spellings = [wanted.clone(), parsed.to_string(), parsed.in_si().to_string(), unit.to_owned()];
        let held = spellings.into_iter().filter(|unit| holds(unit));
        let (stored, factor) = held
            .filter_map(|unit| factor_between(wanted, &unit).map(|factor| (unit, factor)))
            .next()
            .unwrap_or((wanted.clone(), 1.0));
        if factor != 1.0 {
            let message = format!("the file cannot hold the unit {wanted}, so the values of {name} are in {stored}");
            notes.push(Note::new(NoteCode::Converted, message));
        }
        correction.factor *= factor;
        correction.gain = correction.gain.map(|gain| gain * factor);
        correction.unit = (stored != unit).then_some(stored);
        Ok(correction)
    }

    fn conversion_from(&self, name: &str, unit: &str) -> Result<f64> {
        let wanted = self.unit.as_deref().unwrap_or(unit);
        if unit.is_empty() {
            return Ok(1.0);
        }
        factor_between(unit, wanted).ok_or_else(|| {
            let why = format!(
                "{name} is in {unit}, which does not convert to {wanted}: give a scale too, of 1 if only the label is wrong"
            );
            Error::refused("unit", why)
        })
    }
}

/// The gain of a channel whose file records none. Only volts say what it must have been.
fn assumed_gain(name: &str, unit: &str, notes: &mut Vec<Note>) -> Result<f64> {
    let gain = if unit.is_empty() { Some(1.0) } else { factor_between("V", unit) };
    let gain = gain.ok_or_else(|| {
        Error::unsupported(format!(
            "{name} is in {unit}, and the file does not record the sensitivity that gave that: \
             give a scale, which is the wrong sensitivity over the right one"
        ))
    })?;
    let message = format!("the file records no probe or sensitivity for {name}, so it is taken to have had none");
    notes.push(Note::new(NoteCode::ScaleAssumed, message));
    Ok(gain)
}

/// The units for each volt, and that unit, in `100mV/g`, `10 g/V`, `100mV` or `0.1`.
fn parse_sensitivity(text: &str) -> Option<(f64, Option<String>)> {
    let text = text.trim();
    let mut splits = (1..=text.len()).rev().filter_map(|at| text.split_at_checked(at));
    let (number, unit) = splits.find_map(|(number, unit)| Some((number.parse::<f64>().ok()?, unit.trim())))?;
    let volts_in = |unit: &str| factor_between(unit, "V");
    let bare = |unit: &str| {
        let unit = unit.trim();
        let inside = unit.strip_prefix('(').and_then(|unit| unit.strip_suffix(')'));
        Some(inside.unwrap_or(unit).to_owned()).filter(|unit| !unit.is_empty())
    };
    let Some((above, below)) = unit.split_once('/') else {
        let volts = if unit.is_empty() { 1.0 } else { volts_in(unit)? };
        return Some(((number * volts).recip(), None));
    };
    if let Some(volts) = volts_in(above) {
        return Some(((number * volts).recip(), Some(bare(below)?)));
    }
    let (above, below) = unit.rsplit_once('/')?;
    Some((number / volts_in(below)?, Some(bare(above)?)))
}
