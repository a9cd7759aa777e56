//! The velocity axis of a spectrum that is given over frequency.

use super::scan::LIGHT;
use crate::sdd::trace::MEGAHERTZ;
use crate::trace::Trace;
use crate::wire::tree::Value;

/// The words X0 and DELTAX, in km/s, for a reference point at the first channel.
pub(super) struct Velocities {
    pub(super) first: f64,
    pub(super) step: f64,
    /// The most by which that line departs from the true velocity.
    pub(super) error: f64,
}

impl Velocities {
    /// The line that the trace's own header had, or else the one that its VELDEF implies. `start` and
    /// `step` are its frequencies in hertz, which may be cropped or thinned.
    pub(super) fn of(trace: &Trace, start: f64, step: f64) -> Option<Self> {
        let velocity = carried(trace).or_else(|| defined(trace))?;
        let last = (trace.points() - 1).max(1) as f64;
        let at = |channel: f64| velocity((start + channel * step) / MEGAHERTZ);
        // It is exact at the middle, where the spectral line usually is.
        let middle = last / 2.0;
        let slope = (at(last) - at(0.0)) / last;
        let first = at(middle) - middle * slope;
        let line = Self { first, step: slope, error: (first - at(0.0)).abs() };
        (first.is_finite() && slope.is_finite()).then_some(line)
    }
}

/// From megahertz to km/s.
type Law = Box<dyn Fn(f64) -> f64>;

fn word(trace: &Trace, name: &str) -> Option<f64> {
    match trace.fact(name)? {
        Value::F64(number) => Some(*number).filter(|number| number.is_finite()),
        Value::Integer(number) => Some(*number as f64),
        _ => None,
    }
}

fn carried(trace: &Trace) -> Option<Law> {
    let velocity = word(trace, "X0")?;
    let frequency = word(trace, "OBSFREQ")?;
    let slope = word(trace, "DELTAX")? / word(trace, "FREQRES")?;
    slope.is_normal().then(|| Box::new(move |sky: f64| velocity + (sky - frequency) * slope) as Law)
}

/// As UniPOPS works it out: by the convention in VELDEF, less the velocity of that frame, which is RVSYS.
fn defined(trace: &Trace) -> Option<Law> {
    let rest = word(trace, "RESTFREQ").filter(|rest| *rest > 0.0)?;
    let definition = trace.fact("VELDEF")?.to_string();
    let (convention, frame) = definition.split_at_checked(4)?;
    let is_observer = matches!(frame.trim(), "OBS" | "TOP" | "TOPO");
    let frame = if is_observer { 0.0 } else { word(trace, "RVSYS")? / LIGHT };
    Some(match convention {
        "RADI" => Box::new(move |sky| LIGHT * (1.0 - sky / rest - frame) / (1.0 - frame)),
        "OPTL" => Box::new(move |sky| LIGHT * (rest / sky - 1.0 - frame) / (1.0 + frame)),
        "RELV" => Box::new(move |sky| {
            let observed = (rest * rest - sky * sky) / (rest * rest + sky * sky);
            LIGHT * (observed - frame) / (1.0 - observed * frame)
        }),
        _ => return None,
    })
}
