//! An axis: its range, its ticks, its caption, and how its numbers are written.

use serde::Serialize;

use super::Span;

/// The units that take an SI prefix.
const PREFIXED: &[&str] = &["s", "Hz", "V", "A", "W", "m", "N", "Pa", "K", "V rms", "m/s", "m/s^2"];
const PREFIXES: [&str; 10] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

/// An axis of a [`Picture`](super::Picture), or the scale of a heat map's colours.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scale {
    /// From one end to the other.
    pub span: Span,
    /// What it measures, with the unit of its ticks: `time (µs)`.
    pub caption: String,
    /// The marks along it.
    pub ticks: Vec<Tick>,
    #[serde(skip)]
    unit: String,
}

/// A mark on a [`Scale`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tick {
    /// Where it is, from 0 at the low end to 1.
    pub place: f64,
    /// Its number or name. A minor tick has none.
    pub label: String,
}

/// A power of ten, and the unit that numbers are in once they are divided by it.
struct Multiple {
    exponent: i32,
    unit: String,
}

impl Multiple {
    /// The one in which numbers of this size read best.
    fn of(size: f64, unit: &str) -> Self {
        let thousands = if size > 1e-290 { (size.log10() / 3.0 + 1e-9).floor() as i32 } else { 0 };
        let shown = unit.replace("^2", "²");
        match prefix(thousands).filter(|_| PREFIXED.contains(&unit)) {
            Some(prefix) => Self { exponent: 3 * thousands, unit: format!("{prefix}{shown}") },
            None if (-1..=1).contains(&thousands) => Self { exponent: 0, unit: shown },
            None => {
                Self { exponent: 3 * thousands, unit: format!("1e{} {shown}", 3 * thousands).trim_end().to_owned() }
            }
        }
    }

    /// `value`, with the digits down to that of `quantum`.
    fn digits(&self, value: f64, quantum: f64) -> String {
        let decimals = (f64::from(self.exponent) - quantum.log10() - 1e-9).ceil().clamp(0.0, 17.0) as usize;
        let digits = format!("{:.decimals$}", value / 10_f64.powi(self.exponent));
        let is_zero = !digits.contains(|c: char| matches!(c, '1'..='9'));
        if is_zero { digits.trim_start_matches('-').to_owned() } else { digits }
    }
}

fn prefix(thousands: i32) -> Option<&'static str> {
    PREFIXES.get(usize::try_from(thousands + 5).ok()?).copied()
}

fn caption(name: &str, unit: &str) -> String {
    match (name, unit) {
        (only, "") | ("", only) => only.to_owned(),
        _ => format!("{name} ({unit})"),
    }
}

/// The power of ten of the first digit of `number`.
pub(super) fn leading_place(number: f64) -> f64 {
    10_f64.powf((number.abs().log10() + 1e-9).floor())
}

impl Span {
    /// Whether a logarithmic axis suits it.
    pub(super) fn has_decades(self) -> bool {
        self.low > 0.0 && (0.7..=16.0).contains(&(self.high / self.low).log10())
    }

    /// Wider by `margin` of itself at each end. A flat one still gets some room.
    pub(super) fn widened(self, margin: f64) -> Self {
        let size = self.size();
        let width = self.high - self.low;
        let room = if width > (size * 1e-12).max(1e-290) {
            width * margin
        } else if size > 1e-280 {
            size / 10.0
        } else {
            1.0
        };
        Self { low: self.low - room, high: self.high + room, ..self }
    }

    fn size(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }
}

impl Scale {
    /// An axis with about `count` ticks.
    pub(super) fn new(name: &str, unit: &str, span: Span, count: f64) -> Self {
        let mut scale = Self::bare(span, unit);
        if span.is_logarithmic && span.has_decades() {
            scale.caption = caption(name, &unit.replace("^2", "²"));
            scale.mark_decades();
        } else {
            let multiple = Multiple::of(span.size(), unit);
            scale.caption = caption(name, &multiple.unit);
            scale.mark_evenly(&multiple, count);
        }
        scale
    }

    /// Degrees, from -180 to 180.
    pub(super) fn phase() -> Self {
        let mut scale = Self::bare(Span { low: -195.0, high: 195.0, is_logarithmic: false }, "°");
        scale.caption = "phase (°)".to_owned();
        for degrees in [-180, -90, 0, 90, 180] {
            scale.mark(degrees.into(), degrees.to_string());
        }
        scale
    }

    /// One named lane for each logic line, the first on top.
    pub(super) fn lanes(names: Vec<String>) -> Self {
        let high = names.len() as f64;
        let mut scale = Self::bare(Span { low: 0.0, high, is_logarithmic: false }, "");
        for (lane, name) in names.into_iter().enumerate() {
            scale.mark(high - lane as f64 - 0.5, name);
        }
        scale
    }

    fn bare(span: Span, unit: &str) -> Self {
        Self { span, caption: String::new(), ticks: Vec::new(), unit: unit.to_owned() }
    }

    fn mark(&mut self, value: f64, label: String) {
        self.ticks.push(Tick { place: self.place(value).clamp(0.0, 1.0), label });
    }

    fn mark_evenly(&mut self, multiple: &Multiple, count: f64) {
        let Span { low, high, .. } = self.span;
        let rough = (high - low) / count.max(1.0);
        let decade = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|times| times * decade >= rough).unwrap_or(10.0) * decade;
        for index in 0..=count as u32 + 1 {
            let value = ((low / step - 1e-9).ceil() + f64::from(index)) * step;
            if value <= high + step * 1e-9 {
                self.mark(value, multiple.digits(value, step));
            }
        }
    }

    fn mark_decades(&mut self) {
        let Span { low, high, .. } = self.span;
        let has_room = (high / low).log10() < 4.0;
        for power in low.log10().floor() as i32..=high.log10().ceil() as i32 {
            for digit in 1..10 {
                let value = f64::from(digit) * 10_f64.powi(power);
                let is_labelled = digit == 1 || has_room && [2, 5].contains(&digit);
                let label = match prefix(power.div_euclid(3)) {
                    _ if !is_labelled => String::new(),
                    Some(prefix) => format!("{}{prefix}", digit * 10_i32.pow(power.rem_euclid(3).unsigned_abs())),
                    None => format!("{digit}e{power}"),
                };
                if (low * 0.999..=high * 1.001).contains(&value) {
                    self.mark(value, label);
                }
            }
        }
    }

    /// Where `value` lies: 0 at the low end and 1 at the high end.
    pub fn place(&self, value: f64) -> f64 {
        let Span { low, high, is_logarithmic } = self.span;
        if is_logarithmic { (value / low).ln() / (high / low).ln() } else { (value - low) / (high - low) }
    }

    /// The value at a [`place`](Self::place).
    pub fn value(&self, place: f64) -> f64 {
        let Span { low, high, is_logarithmic } = self.span;
        if is_logarithmic { low * (high / low).powf(place) } else { low + (high - low) * place }
    }

    /// `from … to` with their unit, or one of them if they read the same. Digits below `quantum` are left out.
    pub(super) fn reading(&self, from: f64, to: f64, quantum: f64) -> String {
        let size = if self.span.is_logarithmic { from.abs().max(to.abs()) } else { self.span.size() };
        let multiple = Multiple::of(size, &self.unit);
        let number = |value: f64| {
            let digits = multiple.digits(value, quantum);
            if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.').to_owned() } else { digits }
        };
        let numbers =
            if number(from) == number(to) { number(from) } else { format!("{} … {}", number(from), number(to)) };
        match multiple.unit.as_str() {
            "" | "°" => numbers + &multiple.unit,
            unit if unit.starts_with("1e") => format!("{numbers} × {unit}"),
            unit => format!("{numbers} {unit}"),
        }
    }

    /// Like [`Self::reading`], for values: five digits, or more where the scale is too narrow for those.
    pub(super) fn reading_of_values(&self, from: f64, to: f64) -> String {
        let width = self.span.high - self.span.low;
        let quantum = (leading_place(from.abs().max(to.abs())) * 1e-4).min(leading_place(width) * 1e-3);
        self.reading(from, to, quantum.max(leading_place(width) * 1e-9))
    }
}
