//! An axis: its range, its ticks and its caption.

/// The units that take an SI prefix.
const PREFIXED: &[&str] = &["s", "Hz", "V", "A", "W", "m", "N", "Pa", "K", "V rms", "m/s", "m/s^2"];
const PREFIXES: [&str; 10] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

pub(super) struct Scale {
    low: f64,
    high: f64,
    is_log: bool,
    pub(super) caption: String,
    /// Each at its value. A minor tick has no text.
    pub(super) ticks: Vec<(f64, String)>,
}

fn caption(name: &str, unit: &str) -> String {
    match (name, unit) {
        (only, "") | ("", only) => only.to_owned(),
        _ => format!("{name} ({unit})"),
    }
}

impl Scale {
    /// A linear axis with about `count` ticks, widened by `margin` of its range at each end.
    pub(super) fn linear(name: &str, unit: &str, (low, high): (f64, f64), margin: f64, count: f64) -> Self {
        let size = low.abs().max(high.abs());
        // A flat trace still needs a range, and ticks need digits that tell them apart.
        let pad = if high - low > (size * 1e-12).max(1e-290) {
            (high - low) * margin
        } else if size > 1e-280 {
            size / 10.0
        } else {
            1.0
        };
        let low = low - pad;
        let high = high + pad;
        let thousands = (low.abs().max(high.abs()).log10() / 3.0).floor() as i32;
        let prefix = usize::try_from(thousands + 5)
            .ok()
            .and_then(|index| PREFIXES.get(index))
            .filter(|_| PREFIXED.contains(&unit));
        let (exponent, unit) = match prefix {
            Some(prefix) => (3 * thousands, format!("{prefix}{unit}")),
            None if (-1..=1).contains(&thousands) => (0, unit.to_owned()),
            None => (3 * thousands, format!("1e{} {unit}", 3 * thousands).trim_end().to_owned()),
        };
        let rough = (high - low) / count.max(1.0);
        let decade = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|times| times * decade >= rough).unwrap_or(10.0) * decade;
        let decimals = (f64::from(exponent) - step.log10() - 1e-9).ceil().max(0.0) as usize;
        let values = (0..=count as u32 + 1).map(|index| ((low / step).ceil() + f64::from(index)) * step + 0.0);
        let ticks = values
            .filter(|value| *value <= high + step * 1e-9)
            .map(|value| (value, format!("{:.decimals$}", value / 10_f64.powi(exponent))));
        Self { low, high, is_log: false, caption: caption(name, &unit), ticks: ticks.collect() }
    }

    /// A logarithmic axis, or `None` if the range does not suit one.
    pub(super) fn logarithmic(name: &str, unit: &str, (low, high): (f64, f64)) -> Option<Self> {
        let decades = (high / low).log10();
        (low > 0.0 && (0.7..=16.0).contains(&decades)).then_some(())?;
        let text = |digit: i32, power: i32| match usize::try_from(power.div_euclid(3) + 5)
            .ok()
            .and_then(|index| PREFIXES.get(index))
        {
            _ if digit != 1 && !(decades < 4.0 && [2, 5].contains(&digit)) => String::new(),
            Some(prefix) => format!("{}{prefix}", digit * 10_i32.pow(power.rem_euclid(3).unsigned_abs())),
            None => format!("{digit}e{power}"),
        };
        let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let ticks = powers
            .flat_map(|power| (1..10).map(move |digit| (f64::from(digit) * 10_f64.powi(power), text(digit, power))));
        let ticks = ticks.filter(|(value, _)| (low * 0.999..=high * 1.001).contains(value)).collect();
        Some(Self { low, high, is_log: true, caption: caption(name, unit), ticks })
    }

    /// Degrees, from -180 to 180.
    pub(super) fn phase() -> Self {
        let ticks = [-180, -90, 0, 90, 180].map(|degrees| (f64::from(degrees), degrees.to_string()));
        Self { low: -195.0, high: 195.0, is_log: false, caption: "phase (°)".to_owned(), ticks: ticks.into() }
    }

    /// One named lane for each logic line, the first on top.
    pub(super) fn lanes(names: Vec<String>) -> Self {
        let high = names.len() as f64;
        let ticks = names.into_iter().enumerate().map(|(lane, name)| (high - lane as f64 - 0.5, name));
        Self { low: 0.0, high, is_log: false, caption: String::new(), ticks: ticks.collect() }
    }

    /// Where `value` lies, from 0 to 1. One beyond the range is held at its end.
    pub(super) fn place(&self, value: f64) -> f64 {
        let place = if self.is_log {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        };
        place.clamp(0.0, 1.0)
    }
}
