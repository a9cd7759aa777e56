//! Rigol's scopes, which state the time base after the channels' names.

use super::number;
use crate::convert::import::csv::layout::Layout;
use crate::convert::import::csv::table::{Place, Table};
use crate::convert::import::measure::Measure;

pub(in super::super) struct Timebase {
    start: f64,
    step: f64,
    /// Whether the first column numbers the samples.
    pub(in super::super) is_counted: bool,
}

impl Timebase {
    /// From `Start` and `Increment` with their values below them, or from `t0 = -5e-3s` and `tInc = 1e-6`.
    pub(in super::super) fn find(layout: &Layout<'_>) -> Option<Self> {
        let last = layout.above.last()?;
        let after = layout.columns.end;
        let below = |column: usize, name: &str| {
            let [names, _] = layout.above.last_chunk()?;
            number(last.cell(column)).filter(|_| names.cell(column).eq_ignore_ascii_case(name))
        };
        let beside = |name: &str| {
            let (_, value) = last
                .cells
                .iter()
                .filter_map(|cell| cell.split_once('='))
                .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
            number(value.trim().trim_end_matches('s'))
        };
        let counted = below(after, "Start").zip(below(after + 1, "Increment"));
        let (start, step) = counted.or_else(|| beside("t0").zip(beside("tInc"))).filter(|(_, step)| *step > 0.0)?;
        // Some models leave that column out, and start with the first channel.
        let first_name = layout.above.iter().nth_back(1).map_or("", |names| names.cell(layout.columns.start));
        let has_counter = matches!(first_name, "X" | "x" | "") || last.cell(layout.columns.start) == "Sequence";
        Some(Self { start, step, is_counted: counted.is_some() && has_counter })
    }
}

pub(in super::super) fn describe(table: &mut Table<'_>, timebase: Option<Timebase>) {
    for channel in &mut table.channels {
        // The unit follows the name with nothing between, as in `CH1V`.
        let heading = &mut channel.heading;
        if let ([b'C', b'H', b'1'..=b'8', b'V' | b'A' | b'W'], "") = (heading.name.as_bytes(), heading.unit.as_str()) {
            heading.unit = heading.name.split_off(3);
        }
        let Some(Timebase { start, step, is_counted }) = timebase else { continue };
        channel.place = match channel.place.column() {
            Some(column) if is_counted => Place::Counted { column, start, step },
            Some(_) => {
                channel.interval = Some(step);
                continue;
            }
            None if is_counted => continue,
            None => Place::Stated { start, step },
        };
        channel.measure = Some(Measure::SECONDS);
    }
}
