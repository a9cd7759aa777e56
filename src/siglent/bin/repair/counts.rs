//! Whether a size that does not fit means a cut, added bytes, or a wrong count.
//!
//! Traces follow each other with nothing between them, so the wrong answer moves samples from one
//! into another. The evidence is that a record fills the screen, and lasts as long as its fellows.

use crate::error::Error;
use crate::model::size;
use crate::siglent::bin::edit::delay;
use crate::siglent::bin::records::blocks::{Block, Slot};
use crate::siglent::bin::records::horizontal::Sweep;
use crate::siglent::bin::records::old::{OLD_GRID, gives_round_rate};
use crate::siglent::bin::{File, Header, Layout, Magnitude, OldHeader};
use crate::siglent::readings::{Reading, ambiguous};
use crate::wire::tree;

/// Another number of points for `slot`, and for the traces that share its count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Count {
    pub(crate) slot: Slot,
    pub(crate) points: u32,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    /// The counts are right, or no sample's place depends on it.
    Stands,
    /// The size of the file and its settings agree on another count.
    Miscounted(Count),
    /// The counts may be right, or any one of these.
    InDoubt(Vec<Count>),
}

pub(crate) fn judge(file: &File) -> Verdict {
    if let Header::Old(old) = &file.header
        && let Some(verdict) = judge_old(file, old)
    {
        return verdict;
    }
    let promised = file.data_size();
    let present = file.body_size();
    let has_width = !matches!(&file.header, Header::Versioned(header) if header.sample_width.name().is_none());
    if !has_width || promised == present || promised < present && file.has_unread_memory() {
        return Verdict::Stands;
    }
    let blocks = file.promised();
    let mut sure = Vec::new();
    let mut possible = Vec::new();
    for group in blocks.chunk_by(|a, b| a.slot.shares_count(b.slot)) {
        match judge_group(file, &blocks, group) {
            Verdict::Stands => {}
            Verdict::Miscounted(count) => sure.push(count),
            Verdict::InDoubt(counts) => possible.extend(counts),
        }
    }
    match sure[..] {
        [only] => Verdict::Miscounted(only),
        [] => in_doubt(possible),
        _ => Verdict::InDoubt(sure),
    }
}

fn in_doubt(counts: Vec<Count>) -> Verdict {
    if counts.is_empty() { Verdict::Stands } else { Verdict::InDoubt(counts) }
}

fn count(slot: Slot, points: usize) -> Option<Count> {
    u32::try_from(points).ok().filter(|&points| points > 0).map(|points| Count { slot, points })
}

/// The verdict on the one count of `group`, if all others are right.
fn judge_group(file: &File, blocks: &[Block], group: &[Block]) -> Verdict {
    let block @ Block { slot, points: stated, bits } = group[0];
    let present = file.body_size();
    let others = || blocks.iter().filter(|other| !other.slot.shares_count(slot));
    let Some(room) = present.checked_sub(others().map(|other| other.size()).fold(0, usize::saturating_add)) else {
        return Verdict::Stands;
    };
    let misfit = |points: usize| Block { points, ..block }.size().saturating_mul(group.len()).abs_diff(room);
    let is_old = file.layout() == Layout::Old;
    let has_surplus = present > file.data_size();

    let by_screen = file.screen_counts(slot);
    let fellows = others().filter(|_| !is_old).flat_map(|other| file.counts_lasting(slot, file.duration(other.slot)));
    let by_fellows: Vec<usize> = fellows.collect();
    let fills_screen = if is_old { gives_round_rate(stated) } else { by_screen.contains(&stated) };
    let is_explained = fills_screen || by_fellows.contains(&stated) || is_half_or_double(file, blocks, slot);
    // A lone trace at the end of a file that is short has the same samples, whatever its count.
    let is_last = blocks.last().is_some_and(|last| last.slot == slot);
    let doubt = |points: Option<usize>| {
        let moves_samples = is_old || has_surplus || !is_last;
        in_doubt(points.filter(|_| moves_samples).and_then(|points| count(slot, points)).into_iter().collect())
    };
    let sure = |points| count(slot, points).map_or(Verdict::Stands, Verdict::Miscounted);

    let fitting = |counts: &[usize]| counts.iter().copied().find(|&points| misfit(points) == 0);
    let by_size = Some((room / group.len()).saturating_mul(8) / bits).filter(|&points| misfit(points) == 0);
    match (fitting(&by_screen), fitting(&by_fellows)) {
        (Some(points), _) | (_, Some(points)) if !is_explained => sure(points),
        // Junk of exactly that size would be a marvel. A cut there is only bad luck.
        (Some(points), _) if fills_screen && has_surplus => sure(points),
        (Some(points), _) => doubt(Some(points)),
        (_, Some(points)) if has_surplus => doubt(Some(points)),
        _ if is_explained => Verdict::Stands,
        // The size gives the points of a line only to within eight.
        _ if stated == 0 && bits > 1 => by_size.map_or(Verdict::Stands, sure),
        _ => {
            let nearer = by_screen.iter().copied().filter(|&points| misfit(points) < misfit(stated));
            let nearest = nearer.min_by_key(|&points| misfit(points));
            match (doubt(by_size), doubt(nearest)) {
                (Verdict::InDoubt(first), Verdict::InDoubt(second)) => Verdict::InDoubt([first, second].concat()),
                (Verdict::Stands, verdict) | (verdict, _) => verdict,
            }
        }
    }
}

/// Whether a math trace, such as a spectrum, has half the record, or a trace twice such a one's.
fn is_half_or_double(file: &File, blocks: &[Block], slot: Slot) -> bool {
    let Some(math) = blocks.iter().find(|block| matches!(block.slot, Slot::Math(_))) else { return false };
    let slack = 1.5 * file.duration(math.slot) / math.points.max(1) as f64;
    let own = file.duration(slot);
    let record = file.span();
    !matches!(slot, Slot::Channel(_)) && [own - 2.0 * record, 2.0 * own - record].iter().any(|off| off.abs() <= slack)
}

/// The verdict on an old file whose size gives the length of its channels.
fn judge_old(file: &File, old: &OldHeader) -> Option<Verdict> {
    let slot = file.saved().next().filter(|slot| matches!(slot, Slot::Channel(_)))?;
    let stated = size(old.points);
    let points = file.points(slot);
    let is_even = file.trailing.is_empty();
    let counts = if stated == 0 && !(is_even && points.is_multiple_of(OLD_GRID)) {
        // The 1-2-5 series has a member within a factor of three, either way.
        let whole = points / OLD_GRID;
        let is_round = |points: &usize| gives_round_rate(*points);
        let above = (whole + 1..=3 * whole + 1).map(|each| each * OLD_GRID).find(is_round);
        let below = (1..=whole).rev().map(|each| each * OLD_GRID).find(is_round);
        vec![above, below, is_even.then_some(points)]
    } else if stated != 0 && stated != points && (gives_round_rate(stated) || !gives_round_rate(points)) {
        vec![Some(points)]
    } else {
        return None;
    };
    Some(in_doubt(counts.into_iter().flatten().filter_map(|points| count(slot, points)).collect()))
}

/// The refusal to choose among `counts` and those that the file has.
pub(super) fn refusal(file: &File, counts: &[Count]) -> Error {
    let recounted = |&Count { slot, points }: &Count| Reading {
        meaning: format!("{slot} has {points} points"),
        edits: vec![(file.points_path(slot), points.to_string())],
    };
    let mut readings: Vec<Reading> = counts.iter().map(recounted).collect();
    if !matches!(&file.header, Header::Old(old) if old.points == 0) {
        let fault = if file.body_size() > file.data_size() { "has junk at its end" } else { "is cut off" };
        let edits = edits_to_fill_the_screen(file, counts[0].slot).unwrap_or_default();
        readings.push(Reading { meaning: format!("the counts are right and the file {fault}"), edits });
    }
    ambiguous("where one trace ends", &readings)
}

/// The edits of the time base that bear the count of `slot` out, if they can without moving any x.
fn edits_to_fill_the_screen(file: &File, slot: Slot) -> Option<Vec<(String, String)>> {
    let record = if file.zoom().is_some() { "v4.zoom" } else { "header.timebase" };
    let grid = file.grid();
    let sweep = Sweep::showing(file.screen_start(slot, grid), file.duration(slot), grid);
    let delay = file.indexed_start(Slot::Channel(0)).is_none().then_some(("delay", sweep.delay));
    let mut edited = file.clone();
    let mut edits = Vec::new();
    for (name, seconds) in [("per_division", sweep.per_division)].into_iter().chain(delay) {
        for (part, text) in [("magnitude", Magnitude::ONE.to_string()), ("value", format!("{seconds:?}"))] {
            let path = format!("{record}.{name}.{part}");
            let before = edited.clone();
            let (_, [old, new]) = tree::assign(&mut edited, &path, &text).ok()?;
            delay::follow(&mut edited, &before);
            edits.extend((old != new).then_some((path, text)));
        }
    }
    let stays = |block: &Block| {
        let shift = edited.start(block.slot, edited.grid()) - file.start(block.slot, grid);
        shift.abs() <= file.step(block.slot, grid) * 1e-6
    };
    (judge(&edited) == Verdict::Stands && file.promised().iter().all(stays)).then_some(edits)
}
