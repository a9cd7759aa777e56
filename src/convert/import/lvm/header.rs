//! The tags of a file's header or a segment's, and the channels that they describe.

use crate::convert::heading::Heading;
use crate::convert::import::ledger::Items;
use crate::convert::import::measure::{Measure, axis_named, is_unit, unit_symbol};
use crate::convert::import::moment::Moment;
use crate::convert::import::text::ungrouped_number;
use crate::error::{Error, Result};
use crate::trace::Domain;

pub(super) const X: &str = "X_Value";

/// The SI units that a `Y_Dimension` stands for where there is no label.
#[rustfmt::skip]
const DIMENSIONS: [(&str, &str); 12] = [
    ("electric potential", "V"), ("electric current", "A"), ("current", "A"), ("resistance", "Ohm"), ("power", "W"),
    ("force", "N"), ("pressure", "Pa"), ("length", "m"), ("mass", "kg"), ("temperature", "K"), ("time", "s"),
    ("frequency", "Hz"),
];

#[derive(Default)]
pub(super) struct Header {
    /// The cells of each tag's line, from the tag on.
    pub(super) tags: Items<Vec<String>>,
    /// The line that it starts on.
    pub(super) line: usize,
}

/// Which columns hold x.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum XColumns {
    No,
    #[default]
    One,
    Multi,
}

/// What makes the channels of two segments the same one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub(super) name: String,
    pub(super) unit: String,
    pub(super) measure: Measure,
}

/// One channel, as a segment's header describes it.
#[derive(Clone)]
pub(super) struct Channel {
    pub(super) identity: Identity,
    pub(super) column: usize,
    /// The column that holds its x, unless that comes from `start` and `step`.
    pub(super) x_column: Option<usize>,
    pub(super) start: f64,
    pub(super) step: Option<f64>,
    pub(super) samples: Option<usize>,
    pub(super) moment: Option<Moment>,
}

impl Header {
    /// Empty if there is none.
    pub(super) fn text(&self, tag: &str, column: usize) -> &str {
        self.tags.get(tag).and_then(|cells| cells.get(column)).map_or("", String::as_str)
    }

    pub(super) fn number(&self, tag: &str, column: usize) -> Result<Option<f64>> {
        match self.text(tag, column) {
            "" => Ok(None),
            text => ungrouped_number(text)
                .filter(|number| number.is_finite())
                .map(Some)
                .ok_or_else(|| self.unknown(tag, text)),
        }
    }

    fn unknown(&self, tag: &str, value: &str) -> Error {
        Error::syntax(
            self.line,
            format!("the header that starts here has {tag} {:?}, which is not understood", format!("{value:.40}")),
        )
    }

    pub(super) fn moment(&self, column: usize) -> Option<Moment> {
        Moment::parse(&format!("{} {}", self.text("Date", column), self.text("Time", column)))
    }

    /// Of a file's header.
    pub(super) fn x_columns(&self) -> Result<XColumns> {
        const LATEST_VERSION: f64 = 2.0;

        if self.number("Reader_Version", 1)?.is_some_and(|version| version.floor() > LATEST_VERSION) {
            return Err(self.unknown("Reader_Version", self.text("Reader_Version", 1)));
        }
        match self.text("X_Columns", 1).to_lowercase().as_str() {
            "no" => Ok(XColumns::No),
            "one" | "" => Ok(XColumns::One),
            "multi" => Ok(XColumns::Multi),
            other => Err(self.unknown("X_Columns", other)),
        }
    }

    /// The headings that a segment would have, for one that lacks the line.
    pub(super) fn blank_headings(&self, x_columns: XColumns) -> Result<Vec<String>> {
        let count = self.number("Channels", 1)?.unwrap_or(0.0).min(f64::from(u16::MAX)) as usize;
        let mut headings = Vec::new();
        for channel in 0..count {
            if channel == 0 || x_columns == XColumns::Multi {
                headings.push(X.to_owned());
            }
            headings.push(String::new());
        }
        Ok(headings)
    }

    /// Of a segment's header, whose values stand in the columns of the channels that they are for.
    pub(super) fn channels(&self, headings: &[String], x_columns: XColumns) -> Result<Vec<Channel>> {
        let mut channels = Vec::new();
        let mut x_column = 0;
        for (column, name) in headings.iter().enumerate() {
            if name == X {
                x_column = column;
            } else {
                channels.push(self.channel(name, column, Some(x_column).filter(|_| x_columns != XColumns::No))?);
            }
        }
        if x_columns == XColumns::One {
            give_own_axes(&mut channels);
        }
        Ok(channels)
    }

    fn channel(&self, name: &str, column: usize, x_column: Option<usize>) -> Result<Channel> {
        let dimension = self.text("X_Dimension", column);
        let named = if dimension.is_empty() { Some(Measure::SECONDS) } else { axis_named(dimension) };
        let measure = match (Measure::of_unit(self.text("X_Unit_Label", column)), named) {
            (Some(stated), Some(named)) if stated.domain == Domain::Other && !dimension.is_empty() => {
                Measure { domain: named.domain, ..stated }
            }
            (stated, named) => stated.or(named).unwrap_or(Measure { domain: Domain::Other, exponent: 0, unit: None }),
        };
        Ok(Channel {
            identity: Identity { name: name.to_owned(), unit: self.unit(name, column), measure },
            column,
            x_column,
            start: self.number("X0", column)?.unwrap_or(0.0),
            step: self.number("Delta_X", column)?.filter(|step| *step != 0.0),
            samples: self.number("Samples", column)?.map(|count| count as usize),
            moment: self.moment(column),
        })
    }

    fn unit(&self, name: &str, column: usize) -> String {
        let label = self.text("Y_Unit_Label", column);
        if !label.is_empty() {
            return unit_symbol(label);
        }
        // Brackets in a channel's name more often hold a remark than its unit.
        let in_name = Heading::parse(name).unit;
        if is_unit(&in_name) {
            return unit_symbol(&in_name);
        }
        let dimension = self.text("Y_Dimension", column).to_lowercase().replace('_', " ");
        DIMENSIONS.iter().find(|(known, _)| *known == dimension).map_or("", |(_, unit)| unit).to_owned()
    }
}

/// A single column of x is that of the first channel with the most samples, and another may have its own.
fn give_own_axes(channels: &mut [Channel]) {
    let Some(owner) = channels.iter().rev().max_by_key(|channel| channel.samples).cloned() else { return };
    for channel in channels {
        // A single sample has no step, and states 1. A logger's are all on the row's x.
        let has_own_step = channel.samples != Some(1) && channel.step != owner.step;
        let has_own_start = owner.samples != Some(1) && channel.start != owner.start;
        if channel.step.is_some() && (has_own_step || has_own_start) {
            channel.x_column = None;
        }
    }
}
