//! The units and prefixes that are known, and how each is spelled.

use std::f64::consts::PI;

/// The powers of metres, kilograms, seconds, amperes, kelvins and radians.
pub(super) type Dimensions = [i32; 6];

/// A unit without a prefix.
#[derive(Debug, PartialEq)]
pub(super) struct Base {
    /// The usual symbol, and then others. Their letter case matters.
    pub(super) symbols: &'static [&'static str],
    /// Its names in the singular, which may have any letter case.
    names: &'static [&'static str],
    pub(super) dimensions: Dimensions,
    /// Its size in SI units.
    pub(super) size: f64,
    /// The SI unit that it is a multiple of. That of an SI unit is its own symbol.
    pub(super) si: &'static str,
    takes_prefix: bool,
}

#[derive(Debug, PartialEq)]
pub(super) struct Prefix {
    pub(super) symbols: &'static [&'static str],
    name: &'static str,
    pub(super) power_of_ten: i32,
}

const fn prefix(symbols: &'static [&'static str], name: &'static str, power_of_ten: i32) -> Prefix {
    Prefix { symbols, name, power_of_ten }
}

pub(super) static NO_PREFIX: Prefix = prefix(&[""], "", 0);

#[rustfmt::skip]
static PREFIXES: [Prefix; 11] = [
    prefix(&["f"], "femto", -15), prefix(&["p"], "pico", -12), prefix(&["n"], "nano", -9),
    prefix(&["u", "µ", "μ"], "micro", -6), prefix(&["m"], "milli", -3), prefix(&["c"], "centi", -2),
    prefix(&["h"], "hecto", 2), prefix(&["k", "K"], "kilo", 3), prefix(&["M"], "mega", 6),
    prefix(&["G"], "giga", 9), prefix(&["T"], "tera", 12),
];

type Words = &'static [&'static str];

const fn si(symbols: Words, names: Words, dimensions: Dimensions) -> Base {
    Base { symbols, names, dimensions, size: 1.0, si: symbols[0], takes_prefix: true }
}

const fn multiple(symbols: Words, names: Words, size: f64, si: &'static str, dimensions: Dimensions) -> Base {
    Base { symbols, names, dimensions, size, si, takes_prefix: false }
}

const fn prefixed(base: Base) -> Base {
    Base { takes_prefix: true, ..base }
}

const RATIO: Dimensions = [0; 6];
const LENGTH: Dimensions = [1, 0, 0, 0, 0, 0];
const MASS: Dimensions = [0, 1, 0, 0, 0, 0];
const TIME: Dimensions = [0, 0, 1, 0, 0, 0];
const ANGLE: Dimensions = [0, 0, 0, 0, 0, 1];
const FREQUENCY: Dimensions = [0, 0, -1, 0, 0, 0];
const VELOCITY: Dimensions = [1, 0, -1, 0, 0, 0];
const ACCELERATION: Dimensions = [1, 0, -2, 0, 0, 0];
const FORCE: Dimensions = [1, 1, -2, 0, 0, 0];
const ENERGY: Dimensions = [2, 1, -2, 0, 0, 0];
const PRESSURE: Dimensions = [-1, 1, -2, 0, 0, 0];

const INCH: f64 = 0.0254;
const GRAVITY: f64 = 9.806_65;
const POUND_FORCE: f64 = 0.453_592_37 * GRAVITY;

/// `C`, `F` and `S` are left out, since people write them for degrees and seconds too. So are scales with an offset.
static BASES: [Base; 32] = [
    si(&["V", "v"], &["volt"], [2, 1, -3, -1, 0, 0]),
    si(&["A"], &["ampere", "amp"], [0, 0, 0, 1, 0, 0]),
    si(&["W"], &["watt"], [2, 1, -3, 0, 0, 0]),
    si(&["Ohm", "Ω", "Ω"], &["ohm"], [2, 1, -3, -2, 0, 0]),
    si(&["s", "sec"], &["second", "sec"], TIME),
    si(&["Hz"], &["hertz", "hz"], FREQUENCY),
    si(&["m"], &["metre", "meter"], LENGTH),
    si(&["N"], &["newton"], FORCE),
    si(&["Pa"], &["pascal"], PRESSURE),
    si(&["J"], &["joule"], ENERGY),
    si(&["K"], &["kelvin"], [0, 0, 0, 0, 1, 0]),
    si(&["rad"], &["radian"], ANGLE),
    multiple(&["kg", "Kg"], &["kilogram"], 1.0, "kg", MASS),
    // In these files `g` is standard gravity, and `mg` a thousandth of that.
    prefixed(multiple(&["g"], &[], GRAVITY, "m/s^2", ACCELERATION)),
    multiple(&["G"], &[], GRAVITY, "m/s^2", ACCELERATION),
    prefixed(multiple(&["Nm"], &[], 1.0, "N*m", ENERGY)),
    prefixed(multiple(&["bar"], &["bar"], 1e5, "Pa", PRESSURE)),
    prefixed(multiple(&["Jy"], &["jansky"], 1e-26, "W/m^2/Hz", [0, 1, -2, 0, 0, 0])),
    multiple(&["min"], &["minute"], 60.0, "s", TIME),
    multiple(&["h", "hr"], &["hour"], 3600.0, "s", TIME),
    multiple(&["rpm"], &["rpm", "cpm"], 1.0 / 60.0, "Hz", FREQUENCY),
    multiple(&["deg", "°"], &["degree", "deg"], PI / 180.0, "rad", ANGLE),
    multiple(&["in"], &["inch", "inche"], INCH, "m", LENGTH),
    multiple(&["mil"], &["mil"], INCH / 1000.0, "m", LENGTH),
    multiple(&["ft"], &["foot", "feet"], INCH * 12.0, "m", LENGTH),
    multiple(&["ips"], &[], INCH, "m/s", VELOCITY),
    multiple(&["lbf", "lb"], &["lbf", "lb"], POUND_FORCE, "N", FORCE),
    multiple(&["kgf"], &["kgf"], GRAVITY, "N", FORCE),
    multiple(&["psi"], &["psi"], POUND_FORCE / (INCH * INCH), "Pa", PRESSURE),
    multiple(&["mmHg"], &[], 133.322_387_415, "Pa", PRESSURE),
    multiple(&["Torr"], &["torr"], 101_325.0 / 760.0, "Pa", PRESSURE),
    multiple(&["%"], &["percent"], 0.01, "1", RATIO),
];

/// The unit that `word` is, by its symbol or its name.
pub(super) fn find(word: &str) -> Option<(&'static Prefix, &'static Base)> {
    let by_symbol = |rest: &str| BASES.iter().find(|base| base.symbols.contains(&rest));
    if let Some(base) = by_symbol(word).or_else(|| by_name(word)) {
        return Some((&NO_PREFIX, base));
    }
    PREFIXES.iter().find_map(|prefix| {
        let rest = prefix.symbols.iter().find_map(|symbol| word.strip_prefix(symbol));
        // Whoever writes `mhz` means megahertz, and whoever writes `MV` or `Msec` a thousandth.
        let is_plain_case = prefix.power_of_ten != -3 && prefix.power_of_ten != 6;
        let short = rest.and_then(|rest| by_symbol(rest).or_else(|| by_name(rest).filter(|_| is_plain_case)));
        let long = || by_name(word.to_lowercase().strip_prefix(prefix.name)?);
        Some((prefix, short.or_else(long).filter(|base| base.takes_prefix)?))
    })
}

/// Like [`find`], for a word whose letter case says nothing. Its `m` is mega before hertz, and milli elsewhere.
#[cfg(feature = "convert")]
pub(super) fn find_in_any_case(word: &str) -> Option<(&'static Prefix, &'static Base)> {
    let lower = word.to_lowercase();
    let by_symbol = |rest: &str| {
        let is_spelled = |base: &&Base| base.symbols.iter().any(|symbol| symbol.to_lowercase() == rest);
        BASES.iter().find(is_spelled).or_else(|| by_name(rest))
    };
    if let Some(base) = by_symbol(&lower) {
        return Some((&NO_PREFIX, base));
    }
    PREFIXES.iter().find_map(|prefix| {
        let rest = prefix.symbols.iter().find_map(|symbol| lower.strip_prefix(&symbol.to_lowercase()));
        let base = rest.and_then(by_symbol).filter(|base| base.takes_prefix)?;
        let is_wrong_m = prefix.power_of_ten == if base.si == "Hz" { -3 } else { 6 };
        (!is_wrong_m).then_some((prefix, base))
    })
}

fn by_name(word: &str) -> Option<&'static Base> {
    let lower = word.to_lowercase();
    let singular = lower.strip_suffix('s').unwrap_or(&lower);
    BASES.iter().find(|base| base.names.contains(&lower.as_str()) || base.names.contains(&singular))
}
