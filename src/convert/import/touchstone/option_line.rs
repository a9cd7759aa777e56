//! The line that starts with `#`, such as `# GHz S MA R 50`. Its words come in any order, and each has a default.

use crate::convert::import::text::ungrouped_number;

/// How a pair of numbers gives a complex one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    RealImaginary,
    MagnitudeAngle,
    DecibelAngle,
}

#[derive(Default, PartialEq)]
pub(super) struct OptionLine {
    /// The power of ten of the unit of frequency.
    exponent: Option<i32>,
    parameter: Option<char>,
    form: Option<Form>,
    /// One for all ports, or since version 1.1 one for each.
    resistances: Vec<f64>,
    /// The words that are none of these, or that say one of them twice.
    pub(super) unknown: Vec<String>,
}

impl OptionLine {
    /// From what follows the `#`.
    pub(super) fn parse(text: &str) -> Self {
        let mut line = Self::default();
        let text = text.to_uppercase();
        let words =
            text.split([' ', '\t', ';', '=']).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty());
        let mut words = words.peekable();
        while let Some(word) = words.next() {
            let is_new = match word {
                "HZ" => line.exponent.replace(0).is_none(),
                "KHZ" => line.exponent.replace(3).is_none(),
                "MHZ" => line.exponent.replace(6).is_none(),
                "GHZ" => line.exponent.replace(9).is_none(),
                "S" | "Y" | "Z" | "G" | "H" => std::mem::replace(&mut line.parameter, word.chars().next()).is_none(),
                "RI" => line.form.replace(Form::RealImaginary).is_none(),
                "MA" => line.form.replace(Form::MagnitudeAngle).is_none(),
                "DB" => line.form.replace(Form::DecibelAngle).is_none(),
                "OHM" | "OHMS" => !line.resistances.is_empty(),
                _ if line.resistances.is_empty()
                    && (word == "R" || word.strip_prefix('R').and_then(ohms).is_some()) =>
                {
                    line.resistances.extend(ohms(&word[1..]));
                    while let Some(value) = words.next_if(|word| ohms(word).is_some()) {
                        line.resistances.extend(ohms(value));
                    }
                    !line.resistances.is_empty()
                }
                _ => false,
            };
            if !is_new {
                line.unknown.push(word.to_owned());
            }
        }
        line
    }

    /// How many of its four options it states.
    pub(super) fn stated(&self) -> usize {
        let options =
            [self.exponent.is_some(), self.parameter.is_some(), self.form.is_some(), !self.resistances.is_empty()];
        options.into_iter().filter(|is_stated| *is_stated).count()
    }

    pub(super) fn exponent(&self) -> i32 {
        self.exponent.unwrap_or(9)
    }

    pub(super) fn parameter(&self) -> char {
        self.parameter.unwrap_or('S')
    }

    pub(super) fn form(&self) -> Form {
        self.form.unwrap_or(Form::MagnitudeAngle)
    }

    pub(super) fn resistances(&self) -> &[f64] {
        if self.resistances.is_empty() { &[50.0] } else { &self.resistances }
    }
}

/// scikit-rf has written a resistance as a complex number with no imaginary part.
fn ohms(word: &str) -> Option<f64> {
    let real = word.strip_prefix('(').and_then(|word| word.strip_suffix("+0J)")).unwrap_or(word);
    ungrouped_number(real).filter(|ohms| ohms.is_finite() && *ohms >= 0.0)
}
