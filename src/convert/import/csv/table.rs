//! A table as its header describes it. A dialect fills this in, and reads no rows itself.

use super::body::Body;
use super::field::Field;
use crate::convert::heading::Heading;
use crate::convert::import::measure::Measure;
use crate::trace::{Domain, Timestamp};

pub(super) struct Table<'a> {
    pub(super) body: Body<'a>,
    pub(super) channels: Vec<Channel>,
    /// What sets the body's stretches apart, and its value for each, where the file says.
    pub(super) positions: Option<(Domain, Vec<f64>)>,
    /// What the file calls each stretch, if anything.
    pub(super) titles: Vec<String>,
    /// Whether a channel may have values in only some of the rows.
    pub(super) is_ragged: bool,
    /// The rows that the header promises in a stretch.
    pub(super) promised: Option<usize>,
    /// The rows in each segment, where one follows another with nothing between.
    pub(super) segment_size: Option<usize>,
    /// Whether the rows are the real and imaginary parts of a point in turn.
    pub(super) is_interleaved: bool,
    /// The names of the instrument's settings that were not used.
    pub(super) unread: Vec<String>,
}

impl<'a> Table<'a> {
    pub(super) fn new(body: Body<'a>, channels: Vec<Channel>) -> Self {
        Self {
            body,
            channels,
            positions: None,
            titles: Vec::new(),
            is_ragged: false,
            promised: None,
            segment_size: None,
            is_interleaved: false,
            unread: Vec::new(),
        }
    }

    /// Makes a channel of each column of x.
    pub(super) fn take_x_as_values(&mut self) {
        for (column, field) in self.body.fields.iter_mut().enumerate().filter(|(_, field)| **field == Field::X) {
            *field = Field::Value;
            self.channels.push(Channel::new(Heading::default(), column, Place::Unknown, None));
        }
        for channel in self.channels.iter_mut().filter(|channel| matches!(channel.place, Place::Column(_))) {
            channel.place = Place::Unknown;
            channel.measure = None;
        }
        self.channels.sort_by_key(|channel| channel.column);
    }
}

/// A column of values.
#[derive(Clone, PartialEq)]
pub(super) struct Channel {
    pub(super) heading: Heading,
    pub(super) column: usize,
    pub(super) place: Place,
    /// What x measures.
    pub(super) measure: Option<Measure>,
    /// The step that the settings give, for a column of x with too few digits to show it.
    pub(super) interval: Option<f64>,
    pub(super) label: Option<String>,
    pub(super) date: Option<Timestamp>,
}

impl Channel {
    pub(super) fn new(heading: Heading, column: usize, place: Place, measure: Option<Measure>) -> Self {
        Self { heading, column, place, measure, interval: None, label: None, date: None }
    }
}

/// Where a channel's x comes from.
#[derive(Clone, PartialEq)]
pub(super) enum Place {
    Unknown,
    Column(usize),
    /// A column that is x only because it comes first.
    Presumed {
        column: usize,
        has_heading: bool,
    },
    /// A column that counts samples.
    Counted {
        column: usize,
        start: f64,
        step: f64,
    },
    /// The settings give it, and it starts again in each stretch.
    Stated {
        start: f64,
        step: f64,
    },
}

impl Place {
    pub(super) fn column(&self) -> Option<usize> {
        match *self {
            Self::Column(column) | Self::Presumed { column, .. } | Self::Counted { column, .. } => Some(column),
            Self::Unknown | Self::Stated { .. } => None,
        }
    }
}
