//! LeCroy's scopes, which list the time of each segment's trigger above the numbers.

use crate::convert::import::csv::sheet::Line;
use crate::convert::import::csv::table::Table;
use crate::convert::import::moment::Moment;
use crate::trace::Domain;

use super::number;

pub(in super::super) fn describe(table: &mut Table<'_>, above: &[Line]) {
    let Some(names) = above.iter().position(|line| line.cell(1) == "TrigTime") else { return };
    let segments = above[names + 1..].iter().take_while(|line| line.cell(0).starts_with('#'));
    // Between blanks, the date and the time are a cell each.
    let parts = |line: &Line| {
        line.cells.get(1..line.span().end)?.split_last().map(|(last, rest)| (rest.join(" "), number(last)))
    };
    let (moments, offsets): (Vec<String>, Vec<Option<f64>>) = segments.filter_map(parts).unzip();
    let date = moments.first().and_then(|moment| Moment::parse(moment)?.certain_timestamp());
    table.channels.iter_mut().for_each(|channel| channel.date = date);
    table.positions = offsets.into_iter().collect::<Option<_>>().map(|offsets| (Domain::Time, offsets));
}
