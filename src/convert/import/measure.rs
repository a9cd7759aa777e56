//! What names and units say that a column measures.

use crate::convert::heading::Heading;
use crate::trace::Domain;

/// Each as a symbol, a word and a power of ten.
#[rustfmt::skip]
const PREFIXES: [(&str, &str, i32); 11] = [
    ("", "", 0), ("m", "milli", -3), ("u", "micro", -6), ("µ", "micro", -6), ("μ", "micro", -6), ("n", "nano", -9),
    ("p", "pico", -12), ("k", "kilo", 3), ("K", "kilo", 3), ("M", "mega", 6), ("G", "giga", 9),
];

/// What a heading says about x.
#[derive(Clone, Debug, PartialEq)]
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

/// The domain and power of ten of a unit such as `ms`, `kHz` or `seconds`.
pub(super) fn measured_in(unit: &str) -> Option<(Domain, i32)> {
    let base = |base: &str, exponent: i32| match base.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" if exponent <= 0 => Some((Domain::Time, exponent)),
        "hz" | "hertz" => Some((Domain::Frequency, exponent)),
        "rpm" if exponent == 0 => Some((Domain::Rpm, 0)),
        "km/s" if exponent == 0 => Some((Domain::Velocity, 0)),
        _ => None,
    };
    PREFIXES.into_iter().find_map(|(symbol, word, exponent)| {
        let short = unit.strip_prefix(symbol).and_then(|rest| base(rest, exponent));
        short.or_else(|| base(unit.to_lowercase().strip_prefix(word)?, exponent))
    })
}

pub(super) fn axis_named(cell: &str) -> Option<Measure> {
    measure(&Heading::parse(cell))
}

/// Reads `time (ms)`, `Freq [kHz]`, `t/s`, `time_us`, `Second` and the like.
pub(super) fn measure(heading: &Heading) -> Option<Measure> {
    let unit = if heading.unit.is_empty() { words(&heading.name).last().unwrap_or_default() } else { &heading.unit };
    let own_unit = (!heading.unit.is_empty()).then(|| heading.unit.clone());
    match (measured_in(unit), domain_named(&heading.name)) {
        (Some((domain, exponent)), _) => Some(Measure { domain, exponent, unit: None }),
        (None, Some(domain)) => Some(Measure { domain, exponent: 0, unit: own_unit }),
        (None, None) => own_unit.map(|unit| Measure { domain: Domain::Other, exponent: 0, unit: Some(unit) }),
    }
}

/// The unit that [`measure`] assumes for a heading that names time or frequency, and no unit.
pub(super) fn unstated_unit(heading: &Heading) -> Option<&'static str> {
    let is_stated = !heading.unit.is_empty() || words(&heading.name).last().and_then(measured_in).is_some();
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
    #[rustfmt::skip]
    const WORDS: [(&str, &str); 14] = [
        ("volt", "V"), ("ampere", "A"), ("amp", "A"), ("watt", "W"), ("ohm", "Ohm"), ("newton", "N"), ("pascal", "Pa"),
        ("second", "s"), ("hertz", "Hz"), ("meter", "m"), ("metre", "m"), ("kelvin", "K"), ("degree", "deg"),
        ("decibel", "dB"),
    ];
    let lower = word.to_lowercase();
    PREFIXES.into_iter().find_map(|(symbol, prefix, _)| {
        let rest = lower.strip_prefix(prefix)?;
        let (_, base) = WORDS.into_iter().find(|(word, _)| rest.strip_suffix('s').unwrap_or(rest) == *word)?;
        Some(format!("{symbol}{base}"))
    })
}

/// `unit`, as a symbol if it is spelled out.
pub(super) fn unit_symbol(unit: &str) -> String {
    spelled_unit(unit).unwrap_or_else(|| unit.to_owned())
}

/// Whether a word is one of the units that instruments usually state.
pub(super) fn is_unit(word: &str) -> bool {
    const SCALED: [&str; 9] = ["V", "A", "W", "Ohm", "Ω", "N", "Pa", "m", "bar"];
    #[rustfmt::skip]
    const PLAIN: [&str; 24] = [
        "g", "dB", "dBm", "dBV", "dBu", "dBuV", "dBµV", "%", "deg", "rad", "°", "°C", "°F", "m/s", "mm/s", "m/s^2", "m/s²",
        "Nm", "kg", "kgf", "lbf", "psi", "Vpp", "Vrms",
    ];

    let is_scaled =
        |(prefix, ..): (&str, &str, i32)| word.strip_prefix(prefix).is_some_and(|base| SCALED.contains(&base));
    PLAIN.contains(&word)
        || PREFIXES.into_iter().any(is_scaled)
        || measured_in(word).is_some()
        || spelled_unit(word).is_some()
}
