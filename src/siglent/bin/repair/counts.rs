//! Whether a size that does not fit means a cut, added bytes, or a wrong count.
//!
//! Traces follow each other with nothing between them, so the wrong answer moves samples from one
//! into another. Each count of the header is tried in turn, as if all the others were right, against
//! three pieces of evidence: a trace fills the screen, it lasts as long as the other traces, and
//! together they take up the file.

use crate::model::size;
use crate::siglent::bin::records::blocks::{Block, Slot};
use crate::siglent::bin::records::old::{OLD_GRID, gives_round_rate};
use crate::siglent::bin::{File, Header, Layout, OldHeader};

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

impl Count {
    /// `None` if no header could state it.
    fn new(slot: Slot, points: usize) -> Option<Self> {
        let points = u32::try_from(points).ok()?;
        (points > 0).then_some(Self { slot, points })
    }
}

impl Verdict {
    fn in_doubt(counts: Vec<Count>) -> Self {
        if counts.is_empty() { Self::Stands } else { Self::InDoubt(counts) }
    }
}

pub(crate) fn judge(file: &File) -> Verdict {
    if let Header::Old(old) = &file.header
        && let Some(verdict) = judge_old(file, old)
    {
        return verdict;
    }
    let promised = file.data_size();
    let present = file.body_size();
    let is_width_unknown = matches!(&file.header, Header::Versioned(header) if header.sample_width.name().is_none());
    let surplus_is_memory = promised < present && file.has_unread_memory();
    if is_width_unknown || promised == present || surplus_is_memory {
        return Verdict::Stands;
    }

    let blocks = file.promised();
    let mut sure = Vec::new();
    let mut possible = Vec::new();
    for group in blocks.chunk_by(|a, b| a.slot.shares_count(b.slot)) {
        let Some(evidence) = Evidence::gather(file, &blocks, group) else { continue };
        match evidence.verdict() {
            Verdict::Stands => {}
            Verdict::Miscounted(count) => sure.push(count),
            Verdict::InDoubt(counts) => possible.extend(counts),
        }
    }
    match sure[..] {
        [only] => Verdict::Miscounted(only),
        [] => Verdict::in_doubt(possible),
        _ => Verdict::InDoubt(sure),
    }
}

/// What is known about one count of the header, if all the others are right.
struct Evidence {
    /// The first of the traces that share the count, as the header states it.
    stated: Block,
    /// How many traces share the count.
    traces: usize,
    /// The bytes that the other traces leave for these.
    room: usize,
    /// The counts that would fill the screen.
    by_screen: Vec<usize>,
    /// The counts that would last as long as one of the other traces.
    by_other_traces: Vec<usize>,
    stated_fills_screen: bool,
    /// Whether the settings give any reason for the stated count.
    stated_is_explained: bool,
    /// Whether the file is longer than its header promises.
    has_surplus: bool,
    /// Whether another count would change which samples a trace has.
    moves_samples: bool,
}

impl Evidence {
    /// For the traces of `group`. `None` if the others alone take more than the file has.
    fn gather(file: &File, blocks: &[Block], group: &[Block]) -> Option<Self> {
        let stated = group[0];
        let slot = stated.slot;
        let is_old = file.layout() == Layout::Old;

        let mut room = file.body_size();
        let mut by_other_traces = Vec::new();
        for other in blocks.iter().filter(|other| !other.slot.shares_count(slot)) {
            room = room.checked_sub(other.size())?;
            if !is_old {
                by_other_traces.extend(file.counts_lasting(slot, file.duration(other.slot)));
            }
        }

        let by_screen = file.screen_counts(slot);
        let stated_fills_screen =
            if is_old { gives_round_rate(stated.points) } else { by_screen.contains(&stated.points) };
        let stated_is_explained =
            stated_fills_screen || by_other_traces.contains(&stated.points) || is_half_or_double(file, blocks, slot);

        // A lone trace at the end of a file that is short has the same samples, whatever its count.
        let has_surplus = file.body_size() > file.data_size();
        let is_lone_and_last = blocks.last().is_some_and(|last| last.slot == slot);
        let moves_samples = is_old || has_surplus || !is_lone_and_last;

        Some(Self {
            stated,
            traces: group.len(),
            room,
            by_screen,
            by_other_traces,
            stated_fills_screen,
            stated_is_explained,
            has_surplus,
            moves_samples,
        })
    }

    fn verdict(&self) -> Verdict {
        let fits_screen = self.first_that_fits(&self.by_screen);
        let fits_other_traces = self.first_that_fits(&self.by_other_traces);
        if !self.stated_is_explained {
            return match fits_screen.or(fits_other_traces) {
                Some(points) => self.sure(points),
                None => self.verdict_by_size(),
            };
        }

        // The stated count has a reason, and another may have one too.
        match (fits_screen, fits_other_traces) {
            // A file may well be cut at just that size, but is unlikely to gain junk of just that size.
            (Some(points), _) if self.stated_fills_screen && self.has_surplus => self.sure(points),
            (Some(points), _) => self.doubtful([points]),
            (None, Some(points)) if self.has_surplus => self.doubtful([points]),
            (None, _) => Verdict::Stands,
        }
    }

    /// The verdict when the settings bear out neither the stated count nor any that fits.
    fn verdict_by_size(&self) -> Verdict {
        let bytes_each = self.room / self.traces;
        let by_size = self.first_that_fits(&[bytes_each.saturating_mul(8) / self.stated.bits]);

        // The size gives the points of a digital line only to within eight, so that is never sure.
        let is_analog = self.stated.bits > 1;
        if self.stated.points == 0 && is_analog {
            return by_size.map_or(Verdict::Stands, |points| self.sure(points));
        }

        let stated_misfit = self.misfit(self.stated.points);
        let nearer = self.by_screen.iter().copied().filter(|&points| self.misfit(points) < stated_misfit);
        let nearest = nearer.min_by_key(|&points| self.misfit(points));
        self.doubtful(by_size.into_iter().chain(nearest))
    }

    /// By how many bytes traces of this many points would miss their room.
    fn misfit(&self, points: usize) -> usize {
        let each = Block { points, ..self.stated }.size();
        each.saturating_mul(self.traces).abs_diff(self.room)
    }

    fn first_that_fits(&self, counts: &[usize]) -> Option<usize> {
        counts.iter().copied().find(|&points| self.misfit(points) == 0)
    }

    fn sure(&self, points: usize) -> Verdict {
        Count::new(self.stated.slot, points).map_or(Verdict::Stands, Verdict::Miscounted)
    }

    fn doubtful(&self, counts: impl IntoIterator<Item = usize>) -> Verdict {
        if !self.moves_samples {
            return Verdict::Stands;
        }
        Verdict::in_doubt(counts.into_iter().filter_map(|points| Count::new(self.stated.slot, points)).collect())
    }
}

/// Whether a trace lasts half or twice the record, in a file with a math trace. A spectrum has half the points.
fn is_half_or_double(file: &File, blocks: &[Block], slot: Slot) -> bool {
    if matches!(slot, Slot::Channel(_)) {
        return false;
    }
    let Some(math) = blocks.iter().find(|block| matches!(block.slot, Slot::Math(_))) else { return false };
    let slack = 1.5 * file.duration(math.slot) / math.points.max(1) as f64;
    let own = file.duration(slot);
    let record = file.span();
    (own - 2.0 * record).abs() <= slack || (2.0 * own - record).abs() <= slack
}

/// The verdict on an old file whose size gives the length of its channels. `None` if that length is plausible.
fn judge_old(file: &File, old: &OldHeader) -> Option<Verdict> {
    let slot = file.saved().next().filter(|slot| matches!(slot, Slot::Channel(_)))?;
    let stated = size(old.points);
    let by_size = file.points(slot);
    let divides_evenly = file.trailing.is_empty();
    let fills_the_divisions = divides_evenly && by_size.is_multiple_of(OLD_GRID);
    let is_contradicted = stated != 0 && stated != by_size;

    let mut counts = Vec::new();
    if stated == 0 && !fills_the_divisions {
        counts.extend(round_counts_around(by_size));
        if divides_evenly {
            counts.push(by_size);
        }
    } else if is_contradicted && (gives_round_rate(stated) || !gives_round_rate(by_size)) {
        counts.push(by_size);
    } else {
        return None;
    }
    Some(Verdict::in_doubt(counts.into_iter().filter_map(|points| Count::new(slot, points)).collect()))
}

/// The nearest counts above and below `points` that give an old file a round sample rate.
fn round_counts_around(points: usize) -> impl Iterator<Item = usize> {
    let per_division = points / OLD_GRID;
    let is_round = |points: &usize| gives_round_rate(*points);
    // The 1-2-5 series has a member within a factor of three.
    let above = (per_division + 1..=3 * per_division + 1).map(|each| each * OLD_GRID).find(is_round);
    let below = (1..=per_division).rev().map(|each| each * OLD_GRID).find(is_round);
    above.into_iter().chain(below)
}
