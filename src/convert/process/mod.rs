//! Turning traces into what people look at: parts, levels, logic lines and fewer points.

mod decimate;
mod parts;

pub use parts::Part;

use crate::error::{Error, Result};

use crate::note::{Note, NoteCode, Noted};
use crate::trace::{Kind, Level, Trace, Units};

/// What to work out from traces. By default nothing changes.
///
/// The results are computed as they are read, so a trace of any length takes no more memory.
///
/// ```
/// use labfmt::convert::{Part, Processing};
/// use labfmt::{Axis, Complex, Domain, Trace, Units};
///
/// let h = Trace::new("h", Axis::linear(Domain::Frequency, 0.0, 1.0), &[Complex::new(0.0, 10.0)]);
/// let mut processing = Processing::default();
/// processing.parts = vec![Part::Magnitude, Part::Phase];
/// let traces = processing.run(&[h], &[Units::Db])?.value;
/// assert_eq!((traces[0].values::<f64>()?, traces[1].values::<f64>()?), (vec![20.0], vec![90.0]));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Processing {
    /// The input impedance in ohms, for [`Units::Dbm`], in place of what the file says.
    pub impedance: Option<f64>,
    /// The amplitude that is 0 dB, such as `20e-6` for pascals. It implies [`Units::Db`].
    pub db_reference: Option<f64>,
    /// Makes a real trace of each of these parts of a complex one, with an id such as `h.phase`.
    pub parts: Vec<Part>,
    /// Makes a logic line of an analog trace: 1 where it is above this value, and otherwise 0.
    pub threshold: Option<f64>,
    /// Keeps the first of every so many points, without filtering.
    pub decimate: Option<usize>,
    /// Makes decimation keep the least and the greatest of each group, in the order that they occur.
    pub keep_extremes: bool,
}

impl Processing {
    /// [`run`](Self::run), with notes as sentences.
    #[doc(hidden)]
    pub fn apply(&self, traces: &[Trace], units: &[Units]) -> Result<(Vec<Trace>, Vec<String>)> {
        self.run(traces, units).map(Noted::into_sentences)
    }

    /// The traces in `units`, processed in the order of the fields, and a note for each thing that
    /// was lost or changed. The units are applied here because they need the impedance, and must
    /// leave a phase alone.
    ///
    /// # Errors
    /// An option is out of range, or a trace lacks the units or does not suit an option.
    pub fn run(&self, traces: &[Trace], units: &[Units]) -> Result<Noted<Vec<Trace>>> {
        self.validate(units)?;
        let mut results = Vec::with_capacity(traces.len());
        let mut notes = Vec::new();
        for trace in traces {
            for mut trace in self.in_parts(trace, units, &mut notes)? {
                if let Some(threshold) = self.threshold.filter(|_| trace.kind != Kind::Digital) {
                    trace = logic_line(&trace, threshold, &mut notes)?;
                }
                if let Some(factor) = self.decimate.filter(|&factor| factor > 1) {
                    trace = decimate::by(&trace, factor, self.keep_extremes, &mut notes)?;
                }
                results.push(trace);
            }
        }
        Ok(Noted::new(results, notes))
    }

    fn validate(&self, units: &[Units]) -> Result<()> {
        for (name, value) in [("impedance", self.impedance), ("dB reference", self.db_reference)] {
            if let Some(value) = value.filter(|value| !(value.is_normal() && *value > 0.0)) {
                return Err(Error::refused(name, format!("expected a number above 0, found {value}")));
            }
        }
        match self {
            Self { threshold: Some(level), .. } if !level.is_finite() => {
                Err(Error::refused("threshold", format!("expected a finite number, found {level}")))
            }
            Self { decimate: Some(0), .. } => Err(Error::refused("decimate", "expected 1 or more, found 0")),
            Self { db_reference: Some(_), .. } if units.contains(&Units::Dbm) => {
                Err(Error::refused("dB reference", "dBm has its own, of 1 mW"))
            }
            _ => Ok(()),
        }
    }

    fn in_parts(&self, trace: &Trace, units: &[Units], notes: &mut Vec<Note>) -> Result<Vec<Trace>> {
        let scaled = self.in_units(trace, units)?;
        if self.parts.is_empty() {
            return Ok(vec![scaled]);
        }
        if !trace.is_complex() {
            notes.push(
                Note::new(NoteCode::OptionUnused, "not complex, so not divided into parts")
                    .about(&trace.id)
                    .in_field("parts"),
            );
            return Ok(vec![scaled]);
        }
        self.parts.iter().map(|part| part.of(trace, &scaled)).collect()
    }

    fn in_units(&self, trace: &Trace, units: &[Units]) -> Result<Trace> {
        let mut trace = trace.clone();
        trace.level.impedance = self.impedance.or(trace.level.impedance);
        let implied = self.db_reference.filter(|_| !units.contains(&Units::Db)).map(|_| &Units::Db);
        for &units in units.iter().chain(implied) {
            trace = trace.in_units(units)?;
        }
        let Some(reference) = self.db_reference else { return Ok(trace) };
        let offset = 20.0 * libm::log10(reference);
        let shown = if trace.level.power { reference * reference } else { reference };
        let shown: f64 = format!("{shown:.11e}").parse().unwrap_or(shown);
        let mut relative = trace.single_part("a dB reference")?.mapped(false, move |level| level[0] - offset);
        relative.unit = trace.unit.replacen("dB", &format!("dB re {shown:?}"), 1);
        Ok(relative)
    }
}

fn logic_line(trace: &Trace, threshold: f64, notes: &mut Vec<Note>) -> Result<Trace> {
    let mut line = trace.single_part("a threshold")?.mapped(true, move |value| f64::from(value[0] > threshold));
    let level = format!("{threshold} {}", trace.unit);
    notes.push(
        Note::new(NoteCode::Converted, format!("a logic line, which is 1 above {}", level.trim_end())).about(&trace.id),
    );
    line.kind = Kind::Digital;
    line.unit = String::new();
    line.level = Level::default();
    line.response.iter_mut().for_each(|sensor| sensor.unit.clear());
    Ok(line)
}

impl Trace {
    /// This trace, if each point is one number, as `purpose` needs.
    fn single_part(&self, purpose: &str) -> Result<&Self> {
        match self.columns() {
            1 => Ok(self),
            _ if self.is_complex() => Err(self.unsuited(&format!("is complex, and {purpose} needs one of its parts"))),
            columns => Err(self.unsuited(&format!("has {columns} numbers in each point, and {purpose} needs one"))),
        }
    }
}
