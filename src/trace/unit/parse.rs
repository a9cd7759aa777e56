//! The ways that people and formats write products, quotients and powers of units.

use super::{Factor, Name, symbols};

/// No real unit is longer, and this bounds the depth of brackets and the size of powers.
const LONGEST: usize = 64;
const HIGHEST_POWER: i32 = 32;

/// The factors of `text`, or `None` if it does not have the form of a unit.
pub(super) fn factors(text: &str) -> Option<Vec<Factor>> {
    if text.len() > LONGEST {
        return None;
    }
    let text = text.replace("**", "^").replace('²', "^2").replace('³', "^3").replace("⁻¹", "^-1");
    let mut parser = Parser { rest: &text };
    let factors = parser.quotient()?;
    parser.rest.is_empty().then_some(factors)
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    /// `a*b/c`, from left to right.
    fn quotient(&mut self) -> Option<Vec<Factor>> {
        let mut factors = self.product()?;
        loop {
            if self.take("/") {
                factors.extend(raised(self.product()?, -2)?);
            } else if self.take("*") {
                factors.extend(self.product()?);
            } else {
                return Some(factors);
            }
        }
    }

    /// `N-m`, `N.m` or `m s-1`. These bind more tightly than a slash, as in `W/m K`.
    fn product(&mut self) -> Option<Vec<Factor>> {
        let mut factors = self.power()?;
        loop {
            let is_joined = ["-", ".", "·", "⋅"].into_iter().any(|sign| self.take(sign));
            let is_spaced = self.rest.starts_with(' ') && self.rest.trim_start().starts_with(starts_a_unit);
            if !is_joined && !is_spaced {
                return Some(factors);
            }
            factors.extend(self.power()?);
        }
    }

    /// `s^2`, `s^-1`, `Hz^(1/2)`, `Hz^0.5`, and for a known unit also `s2` and `s-1`.
    fn power(&mut self) -> Option<Vec<Factor>> {
        let factors = self.root()?;
        let is_known = factors.iter().all(|factor| factor.name.is_known());
        let has_bare_power = self.rest.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit());
        if self.take("^") || is_known && has_bare_power {
            return raised(factors, self.halves()?);
        }
        Some(factors)
    }

    fn root(&mut self) -> Option<Vec<Factor>> {
        if ["sqrt", "√", "rt"].into_iter().any(|sign| self.take(sign)) {
            return raised(self.symbol()?, 1);
        }
        self.symbol()
    }

    fn symbol(&mut self) -> Option<Vec<Factor>> {
        if self.take("(") {
            let inner = self.quotient()?;
            return self.take(")").then_some(inner);
        }
        if self.take("1") {
            return Some(Vec::new());
        }
        self.rest = self.rest.trim_start();
        let (word, rest) = self.rest.split_at(self.rest.find(|c| !is_in_a_word(c)).unwrap_or(self.rest.len()));
        if word.is_empty() {
            return None;
        }
        self.rest = rest;
        let name = match symbols::find(word) {
            Some((prefix, base)) => Name::Known(prefix, base),
            None => Name::Text(word.to_owned()),
        };
        Some(vec![Factor { name, halves: 2 }])
    }

    /// An exponent, counted in halves.
    fn halves(&mut self) -> Option<i32> {
        let is_enclosed = self.take("(");
        let mut power = self.number()?;
        if is_enclosed && self.take("/") {
            power /= self.number()?;
        }
        let is_closed = !is_enclosed || self.take(")");
        let halves = power * 2.0;
        (is_closed && halves.fract() == 0.0 && power.abs() <= HIGHEST_POWER.into()).then_some(halves as i32)
    }

    fn number(&mut self) -> Option<f64> {
        let digits = self.rest.trim_start_matches(['-', '+']).trim_start_matches(|c: char| c.is_ascii_digit());
        let after = digits.strip_prefix(".5").unwrap_or(digits);
        let (number, rest) = self.rest.split_at(self.rest.len() - after.len());
        self.rest = rest;
        number.parse().ok()
    }

    fn take(&mut self, sign: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(sign);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }
}

fn is_in_a_word(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '%' | '°' | '_')
}

fn starts_a_unit(c: char) -> bool {
    is_in_a_word(c) || c == '('
}

/// Each factor to a power that is counted in halves, unless that takes a fourth root.
pub(super) fn raised(factors: Vec<Factor>, halves: i32) -> Option<Vec<Factor>> {
    let raise = |factor: Factor| {
        let quarters = factor.halves.checked_mul(halves)?;
        (quarters % 2 == 0 && quarters.abs() <= 4 * HIGHEST_POWER).then_some(Factor { halves: quarters / 2, ..factor })
    };
    factors.into_iter().map(raise).collect()
}
