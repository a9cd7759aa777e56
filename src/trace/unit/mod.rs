//! Units as parsed values.

mod parse;
mod symbols;

use std::fmt;

use symbols::{Base, Dimensions, NO_PREFIX, Prefix};

/// A product of powers of units, such as `mV/g` or `(m/s^2)^2/Hz`.
///
/// A word that is not known stays as text, and equals only itself. So do decibels, which no factor converts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Unit {
    factors: Vec<Factor>,
    /// Whether it ends in `rms`.
    is_rms: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Factor {
    name: Name,
    /// Its power, in halves, since a density may be per root hertz.
    halves: i32,
}

#[derive(Clone, Debug, PartialEq)]
enum Name {
    Known(&'static Prefix, &'static Base),
    Text(String),
}

impl Name {
    fn is_known(&self) -> bool {
        matches!(self, Self::Known(..))
    }
}

/// What a unit measures, and how much of that it is.
struct Quantity<'a> {
    /// In halves.
    dimensions: Dimensions,
    texts: Vec<(&'a str, i32)>,
    size: f64,
    /// In halves. It is kept apart from the size, so that prefixes cancel exactly.
    power_of_ten: i32,
}

impl Unit {
    pub(crate) fn parse(text: &str) -> Self {
        let text = text.trim();
        if text.starts_with("dB") {
            return Self::of_text(text);
        }
        let (amplitude, is_rms) = text.strip_suffix("rms").map_or((text, false), |rest| (rest.trim_end(), true));
        if amplitude.is_empty() {
            return Self { factors: Vec::new(), is_rms };
        }
        parse::factors(amplitude).map_or_else(|| Self::of_text(text), |factors| Self::of(factors, is_rms))
    }

    /// Like [`parse`](Self::parse), for one word of a name such as `freq_mhz` or `TIME_MS`, whose letter case says nothing.
    #[cfg(feature = "convert")]
    pub(crate) fn parse_loosely(word: &str) -> Self {
        let has_one_case = word == word.to_lowercase() || word == word.to_uppercase();
        let exact = Self::parse(word);
        match symbols::find_in_any_case(word).filter(|_| has_one_case || !exact.is_known()) {
            Some((prefix, base)) => Self::of(vec![Factor { name: Name::Known(prefix, base), halves: 2 }], false),
            None => exact,
        }
    }

    fn of_text(text: &str) -> Self {
        Self { factors: vec![Factor { name: Name::Text(text.to_owned()), halves: 2 }], is_rms: false }
    }

    /// The product of `factors`, with each name once.
    fn of(factors: Vec<Factor>, is_rms: bool) -> Self {
        let mut gathered: Vec<Factor> = Vec::new();
        for factor in factors {
            match gathered.iter_mut().find(|earlier| earlier.name == factor.name) {
                Some(earlier) => earlier.halves += factor.halves,
                None => gathered.push(factor),
            }
        }
        gathered.retain(|factor| factor.halves != 0);
        Self { factors: gathered, is_rms }
    }

    /// Whether no part of it is mere text. A blank unit is known: it is that of a ratio.
    #[cfg(feature = "convert")]
    pub(crate) fn is_known(&self) -> bool {
        self.factors.iter().all(|factor| factor.name.is_known())
    }

    /// What a number in this unit is multiplied by to be in `other`, if both measure the same.
    pub(crate) fn factor_to(&self, other: &Self) -> Option<f64> {
        let ratio = self.over(other);
        let quantity = ratio.quantity();
        if quantity.dimensions != [0; 6] || !quantity.texts.is_empty() || self.is_rms != other.is_rms {
            return None;
        }
        let tens = libm::exp10(f64::from(quantity.power_of_ten.abs()) / 2.0);
        Some(if quantity.power_of_ten < 0 { quantity.size / tens } else { quantity.size * tens })
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::of([&self.factors[..], &other.factors].concat(), self.is_rms || other.is_rms)
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        self.times(&other.powi(-1))
    }

    pub(crate) fn powi(&self, power: i32) -> Self {
        let raise = |factor: &Factor| Factor { name: factor.name.clone(), halves: factor.halves * power };
        Self::of(self.factors.iter().map(raise).collect(), self.is_rms)
    }

    /// Its square root, unless it has one in it already.
    pub(crate) fn root(&self) -> Option<Self> {
        Some(Self::of(parse::raised(self.factors.clone(), 1)?, self.is_rms))
    }

    /// The same quantity in SI units without prefixes, such as `m/s^2/N` for `g/lbf`. Text stays.
    pub(crate) fn in_si(&self) -> Self {
        let mut factors = Vec::new();
        for factor in &self.factors {
            let parts = match &factor.name {
                Name::Known(_, base) if base.si == base.symbols[0] => {
                    Some(vec![Factor { name: Name::Known(&NO_PREFIX, base), halves: factor.halves }])
                }
                Name::Known(_, base) => parse::factors(base.si).and_then(|si| parse::raised(si, factor.halves)),
                Name::Text(_) => None,
            };
            factors.extend(parts.unwrap_or_else(|| vec![factor.clone()]));
        }
        Self::of(factors, self.is_rms)
    }

    fn quantity(&self) -> Quantity<'_> {
        let mut quantity = Quantity { dimensions: [0; 6], texts: Vec::new(), size: 1.0, power_of_ten: 0 };
        let mut divisor = 1.0;
        for Factor { name, halves } in &self.factors {
            match name {
                Name::Text(text) => quantity.texts.push((text, *halves)),
                Name::Known(prefix, base) => {
                    for (total, power) in quantity.dimensions.iter_mut().zip(base.dimensions) {
                        *total += power * halves;
                    }
                    quantity.power_of_ten += prefix.power_of_ten * halves;
                    let size = libm::pow(base.size, f64::from(halves.abs()) / 2.0);
                    if *halves > 0 { quantity.size *= size } else { divisor *= size }
                }
            }
        }
        quantity.size /= divisor;
        quantity
    }
}

/// In ASCII where it is known, and so that it parses as the same unit.
impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let above: Vec<String> = self.factors.iter().filter(|it| it.halves > 0).map(Factor::unsigned).collect();
        let below: Vec<String> = self.factors.iter().filter(|it| it.halves < 0).map(Factor::unsigned).collect();
        let mut text = if above.is_empty() && !below.is_empty() { "1".to_owned() } else { above.join("*") };
        for factor in below {
            text += &format!("/{factor}");
        }
        if self.is_rms {
            text += " rms";
        }
        f.pad(text.trim_start())
    }
}

impl Factor {
    fn unsigned(&self) -> String {
        let symbol = match &self.name {
            Name::Known(prefix, base) => format!("{}{}", prefix.symbols[0], base.symbols[0]),
            Name::Text(text) if self.halves == 2 || text.chars().all(char::is_alphabetic) => text.clone(),
            Name::Text(text) => format!("({text})"),
        };
        match self.halves.abs() {
            1 if symbol == "Hz" => "rtHz".to_owned(),
            2 => symbol,
            halves if halves % 2 == 0 => format!("{symbol}^{}", halves / 2),
            halves => format!("{symbol}^({halves}/2)"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Unit;

    fn factor(from: &str, to: &str) -> Option<f64> {
        Unit::parse(from).factor_to(&Unit::parse(to))
    }

    #[test]
    fn spellings_of_one_unit_are_equal() {
        let groups: [&[&str]; 7] = [
            &["m/s^2", "m/s²", "m/s2", "m/s/s", "m s-2", "m.s**-2", "m*s^(-2)", "meters/sec^2"],
            &["N*m", "N-m", "Nm", "N m", "N·m"],
            &["(m/s^2)^2/Hz", "m^2/s^4/Hz", "m2 s-3"],
            &["V/rtHz", "V/√Hz", "V/sqrt(Hz)", "V/Hz^0.5", "V*Hz^(-1/2)"],
            &["uV", "µV", "μV", "microvolts"],
            &["V rms", "Vrms", "Volts rms"],
            &["W/m K", "W/(m*K)", "W/m/K"],
        ];
        for group in groups {
            for spelling in group {
                assert_eq!(factor(spelling, group[0]), Some(1.0), "{spelling}");
                assert_eq!(factor(&Unit::parse(spelling).to_string(), spelling), Some(1.0), "{spelling}");
            }
        }
    }

    #[test]
    fn factors_are_those_of_the_definitions() {
        let cases = [
            ("MHz", "Hz", 1e6),
            ("mHz", "Hz", 1e-3),
            ("km/s", "m/s", 1e3),
            ("mg", "m/s^2", 9.806_65e-3),
            ("g^2/Hz", "(m/s^2)^2/Hz", 96.170_384_222_5),
            ("g/lbf", "m/s^2/N", 2.204_622_621_848_776),
            ("psi", "kPa", 6.894_757_293_168_361),
            ("min", "ms", 60_000.0),
            ("rpm", "Hz", 1.0 / 60.0),
            ("mV/EU", "V/EU", 1e-3),
            ("%", "V/V", 0.01),
        ];
        for (from, to, expected) in cases {
            assert!((factor(from, to).unwrap() / expected - 1.0).abs() < 1e-14, "{from} to {to}");
        }
        assert_eq!(Unit::parse("g/lbf").in_si().to_string(), "m/s^2/N");
        assert_eq!(Unit::parse("(m/s^2)^2/Hz rms").root().unwrap().to_string(), "m/s^2/rtHz rms");
    }

    #[test]
    fn what_is_not_known_is_never_taken_for_another_unit() {
        let pairs = [
            ("kg", "g"),
            ("V", "V rms"),
            ("dBm", "dBmV"),
            ("dB mV", "dB V"),
            ("mhz", "Hz"),
            ("°C", "K"),
            ("rad/s", "Hz"),
            ("counts", "count"),
            ("A1", "V"),
            ("furlong", ""),
        ];
        for (from, to) in pairs {
            assert_eq!(factor(from, to), None, "{from} to {to}");
        }
        for text in ["((((", "m^", "m^99999999999", "1e-3 V", "((((((m^32)^32)^32)^32)^32)^32)", "/"] {
            assert!(!Unit::parse(text).is_known(), "{text}");
            assert_eq!(Unit::parse(text).to_string(), text);
        }
    }

    #[test]
    #[cfg(feature = "convert")]
    fn a_word_of_one_letter_case_is_read_as_people_mean_it() {
        for (word, meant) in
            [("mhz", "MHz"), ("MHZ", "MHz"), ("mHz", "mHz"), ("ghz", "GHz"), ("MS", "ms"), ("MV", "mV")]
        {
            assert_eq!(Unit::parse_loosely(word).to_string(), meant);
        }
    }
}
