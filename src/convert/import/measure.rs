//! What names and units say that a column measures.

use crate::convert::heading::Heading;
use crate::trace::{Domain, Unit};

/// What a heading says about x.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Measure {
    pub(super) domain: Domain,
    /// The power of ten that turns its numbers into the domain's usual unit.
    pub(super) exponent: i32,
    /// Its unit, if that is not the usual one or a multiple of it.
    pub(super) unit: Option<String>,
}

impl Measure {
    pub(super) const SECONDS: Self = Self { domain: Domain::Time, exponent: 0, unit: None };

    /// From a unit alone, unless it is blank.
    pub(super) fn of_unit(unit: &str) -> Option<Self> {
        measure(&Heading { unit: unit.to_owned(), ..Heading::default() })
    }
}

/// A unit as a file spells it: in its right letter case, or else in any.
fn read_unit(text: &str) -> Unit {
    let exact = Unit::parse(text);
    if exact.is_known() {
        return exact;
    }
    let others = [Unit::parse_loosely(text), Unit::parse(&text.to_lowercase())];
    others.into_iter().find(Unit::is_known).unwrap_or(exact)
}

/// A number in the unit that a file has `stated`, in the one that is `wanted`.
pub(super) fn converted(number: f64, stated: &str, wanted: &str) -> Option<f64> {
    if stated == wanted {
        return Some(number);
    }
    let [stated, wanted] = [stated, wanted].map(read_unit);
    let factor = stated.factor_to(&wanted)?;
    // A thousand is exact, and a thousandth is not.
    Some(if factor < 1.0 { number / wanted.factor_to(&stated)? } else { number * factor })
}

/// The domain and power of ten of a word such as `ms`, `kHz` or `seconds`, which may be no unit at all.
pub(super) fn measured_in(word: &str) -> Option<(Domain, i32)> {
    let is_more_often_a_name = word.eq_ignore_ascii_case("fs") || ["MS", "US", "NS", "PS"].contains(&word);
    if is_more_often_a_name { None } else { scale_of(word) }
}

/// Like [`measured_in`], for a word that is known to be a unit.
pub(super) fn scale_of(unit: &str) -> Option<(Domain, i32)> {
    match unit {
        "" => return None,
        "s" => return Some((Domain::Time, 0)),
        "Hz" => return Some((Domain::Frequency, 0)),
        _ => {}
    }
    let unit = read_unit(unit);
    let usual = [
        (Domain::Time, "s", -15..=0),
        (Domain::Frequency, "Hz", -6..=12),
        (Domain::Rpm, "rpm", 0..=0),
        (Domain::Velocity, "km/s", 0..=0),
    ];
    usual.into_iter().find_map(|(domain, usual, exponents)| {
        let exponent = libm::log10(unit.factor_to(&Unit::parse(usual))?);
        let whole = exponent.round() as i32;
        let is_prefix = (exponent - f64::from(whole)).abs() < 1e-9 && whole % 3 == 0 && exponents.contains(&whole);
        is_prefix.then_some((domain, whole))
    })
}

pub(super) fn axis_named(cell: &str) -> Option<Measure> {
    measure(&Heading::parse(cell))
}

/// Reads `time (ms)`, `Freq [kHz]`, `t/s`, `time_us`, `Second` and the like.
pub(super) fn measure(heading: &Heading) -> Option<Measure> {
    let own_unit = (!heading.unit.is_empty()).then(|| heading.unit.clone());
    match (stated_scale(heading), domain_named(&heading.name)) {
        (Some((domain, exponent)), _) => Some(Measure { domain, exponent, unit: None }),
        (None, Some(domain)) => Some(Measure { domain, exponent: 0, unit: own_unit }),
        (None, None) => own_unit.map(|unit| Measure { domain: Domain::Other, exponent: 0, unit: Some(unit) }),
    }
}

/// The unit in a heading's brackets, or else the last word of its name.
fn unit_word(heading: &Heading) -> &str {
    if heading.unit.is_empty() { words(&heading.name).last().unwrap_or_default() } else { &heading.unit }
}

fn stated_scale(heading: &Heading) -> Option<(Domain, i32)> {
    let is_a_unit = !heading.unit.is_empty() || domain_named(&heading.name) == Some(Domain::Time);
    if is_a_unit { scale_of(unit_word(heading)) } else { measured_in(unit_word(heading)) }
}

/// The word of a heading whose `m` could be milli or mega, and the unit that it is taken for.
pub(super) fn doubtful_unit(heading: &Heading) -> Option<(&str, String)> {
    let word = unit_word(heading);
    let (_, exponent) = stated_scale(heading)?;
    let is_doubtful = (exponent == 6 && word.starts_with("mh")) || (exponent == -3 && word.starts_with("MS"));
    is_doubtful.then(|| (word, read_unit(word).to_string()))
}

/// The unit that [`measure`] assumes for a heading that names time or frequency, and no unit.
pub(super) fn unstated_unit(heading: &Heading) -> Option<&'static str> {
    let is_stated = !heading.unit.is_empty() || stated_scale(heading).is_some();
    match domain_named(&heading.name).filter(|_| !is_stated)? {
        Domain::Time => Some("seconds"),
        Domain::Frequency => Some("hertz"),
        _ => None,
    }
}

/// Whether the heading says time or frequency so plainly that its column is x wherever it stands.
pub(super) fn is_plainly_x(heading: &Heading) -> bool {
    let is_swept = |domain: Domain| matches!(domain, Domain::Time | Domain::Frequency);
    let is_unit = heading.name.is_empty() || measured_in(&heading.name).is_some() && heading.name.len() > 1;
    (is_unit || domain_named(&heading.name).is_some_and(is_swept))
        && measure(heading).is_some_and(|x| is_swept(x.domain) && x.unit.is_none())
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn domain_named(name: &str) -> Option<Domain> {
    let is_alone = words(name).nth(1).is_none();
    words(name).find_map(|word| match word.to_lowercase().as_str() {
        "t" | "times" | "timestamp" | "datetime" | "zeit" | "temps" | "tiempo" | "时间" | "時間" => {
            Some(Domain::Time)
        }
        "f" | "freq" | "freqs" | "frequencies" | "frequenz" | "fréquence" | "frecuencia" => Some(Domain::Frequency),
        "sample" | "samples" | "sequence" | "channel" | "no" | "nr" if is_alone => Some(Domain::Index),
        word => Domain::ALL.into_iter().find(|domain| domain.to_string() == word),
    })
}

/// The symbol of a unit that is spelled out, such as `Volts` or `millivolt`.
pub(super) fn spelled_unit(word: &str) -> Option<String> {
    if word.chars().count() < 3 || !word.chars().all(char::is_alphabetic) {
        return None;
    }
    if word.to_lowercase().trim_end_matches('s') == "decibel" {
        return Some("dB".to_owned());
    }
    let symbol = Some(Unit::parse(word)).filter(Unit::is_known)?.to_string();
    let is_spelled_out = symbol.len() < word.chars().count() || (symbol == "Ohm" && word.eq_ignore_ascii_case("ohm"));
    is_spelled_out.then_some(symbol)
}

/// `unit`, as a symbol if it is spelled out.
pub(super) fn unit_symbol(unit: &str) -> String {
    spelled_unit(unit).unwrap_or_else(|| unit.to_owned())
}

/// Whether a word is one of the units that instruments usually state.
pub(super) fn is_unit(word: &str) -> bool {
    let is_level = word.starts_with("dB") || ["°C", "°F", "Vpp"].contains(&word);
    let unit = Unit::parse(word);
    // `V1` is a name, and `V/V` a name with its unit, though both would parse.
    let is_one_word = !word.is_empty() && word.chars().all(|c| c.is_alphabetic() || matches!(c, '%' | '°'));
    let is_motion = || ["m/s", "m/s^2"].iter().any(|motion| unit.factor_to(&Unit::parse(motion)).is_some());
    is_level
        || (unit.is_known() && (is_one_word || is_motion()))
        || measured_in(word).is_some()
        || spelled_unit(word).is_some()
}
