//! Joining columns into complex pairs and scans, as their headings or the caller say.

use super::numbers::Numbers;
use super::table::Channel;
use crate::convert::heading::Heading;
use crate::convert::import::grid::{Grid, Run};
use crate::convert::import::measure::measured_in;
use crate::convert::import::signal::{check_count, paired};
use crate::error::Result;
use crate::trace::{Axis, Domain};

/// The columns of one trace.
pub(super) struct Group<'a> {
    /// The first of them.
    pub(super) channel: &'a Channel,
    pub(super) heading: Heading,
    pub(super) grid: Grid,
    pub(super) scan_axis: Option<Axis>,
}

pub(super) fn of<'a>(channels: &'a [Channel], numbers: &Numbers, complex: bool) -> Result<Vec<Group<'a>>> {
    let is_real = |channel: &Channel| numbers.column(channel.column).parts.count == 1;
    let complex = complex && channels.iter().all(is_real);
    if complex {
        paired(channels.len(), true).map(drop)?;
    }
    let mut groups = Vec::new();
    let mut at = 0;
    while let Some(channel @ Channel { heading, .. }) = channels.get(at) {
        let is_pair = |at: usize| {
            complex || channels.get(at + 1).is_some_and(|next| channels[at].heading.pairs_with(&next.heading))
        };
        let parts = 1 + usize::from(is_pair(at));
        let mut grid = numbers.column(channel.column);
        let distance =
            |other: usize| numbers.column(channels[other].column).first - numbers.column(channel.column).first;
        if parts == 2 {
            grid.parts = Run { count: 2, stride: distance(at + 1) };
        }
        let stride = parts * numbers.pitch;
        let is_next_scan = |&(scan, at): &(usize, usize)| {
            let Heading { name, part, unit, scan: number, .. } = &channels[at].heading;
            (name, part, unit, *number) == (&heading.name, &heading.part, &heading.unit, Some(scan))
                && is_pair(at) == (parts == 2)
                && distance(at) == scan * stride
                && (parts == 1 || distance(at + 1) == scan * stride + grid.parts.stride)
        };
        let scans: Vec<_> = (at..channels.len()).step_by(parts).enumerate().take_while(is_next_scan).collect();
        let positions: Option<Vec<f64>> =
            scans.iter().map(|&(_, at)| Some(channels[at].heading.position.as_ref()?.0)).collect();
        let scan_axis =
            heading.position.as_ref().zip(positions.filter(|_| !scans.is_empty())).map(|((_, unit), positions)| {
                let domain = measured_in(unit).map_or(Domain::Other, |(domain, _)| domain);
                Axis::listed(domain, &positions).in_unit(unit)
            });
        grid.scans = Run { count: scans.len().max(1), stride };
        let name = if parts == 2 { heading.name.clone() } else { heading.full_name() };
        at += grid.scans.count * parts;
        groups.push(Group { channel, heading: Heading { name, ..heading.clone() }, grid, scan_axis });
        check_count(groups.len())?;
    }
    Ok(groups)
}
