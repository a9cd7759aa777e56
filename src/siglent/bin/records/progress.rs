//! The mark of a recording that is not finished. It is labfmt's own, and no finished file has it.
//!
//! Several traces cannot grow where they finally lie. So a writer stores them in rounds of one run
//! each, leaves the header's counts at 0, and says how far it is at the start of `reserved`.

use super::blocks::{Block, Slot};
use crate::model::size;
use crate::siglent::ORDER;
use crate::siglent::bin::File;
use crate::wire::Record as _;
use crate::wire::prelude::*;
use crate::wire::tree::Typed;

const MARK: &str = "labfmt writing";

#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
pub(crate) struct Progress {
    mark: Text<16>,
    /// Where the first round is, in bytes from the usual start of the samples.
    #[doc = unit!("byte")]
    pub(crate) start: u64,
    /// The points in a run.
    pub(crate) run: u32,
    /// The points that each trace has.
    pub(crate) points: u32,
}

impl Progress {
    /// The points in a run until the traces are put in order. Digital runs are whole bytes.
    const RUN: u32 = 1 << 16;

    pub(crate) fn new() -> Self {
        Self { mark: MARK.parse().unwrap_or_default(), start: 0, run: Self::RUN, points: 0 }
    }

    /// Where the trace of this `rank` has `point`, which must start a byte.
    pub(crate) fn place(&self, blocks: &[Block], rank: usize, point: usize) -> u64 {
        let bytes = |block: &Block, points: u64| (points * block.bits as u64).div_ceil(8);
        let runs = |blocks: &[Block]| blocks.iter().map(|block| bytes(block, self.run.into())).sum::<u64>();
        let round = point as u64 / u64::from(self.run);
        let within = point as u64 % u64::from(self.run);
        self.start.saturating_add(round * runs(blocks) + runs(&blocks[..rank]) + bytes(&blocks[rank], within))
    }

    /// The place and the bytes of each run that the trace of this `rank` has.
    pub(crate) fn runs(&self, blocks: &[Block], rank: usize) -> impl Iterator<Item = (u64, usize)> {
        let run = size(self.run);
        let points = size(self.points);
        (0..points).step_by(run).map(move |first| {
            (self.place(blocks, rank, first), Block { points: run.min(points - first), ..blocks[rank] }.size())
        })
    }
}

impl File {
    /// How far the recording is, if it is not finished.
    pub(crate) fn progress(&self) -> Option<Progress> {
        let is_sound = |progress: &Progress| {
            progress.mark == Progress::new().mark && progress.run >= progress.points.clamp(1, Progress::RUN)
        };
        Progress::read_if_present(&self.reserved, 0, ORDER).filter(is_sound).filter(|_| self.data_size() == 0)
    }

    /// An unfinished recording as it would be finished, with the points that all its traces have.
    pub(crate) fn finished(&self) -> Option<Self> {
        let progress = self.progress()?;
        let blocks = self.blocks();
        let mut file = self.clone();
        let mut points = size(progress.points);
        for (rank, block) in blocks.iter().enumerate() {
            let mut runs = Vec::new();
            for (place, len) in progress.runs(&blocks, rank) {
                runs.push(self.trailing.take(size(place), len));
                if runs.last().is_some_and(|run| run.len() < len) {
                    break;
                }
            }
            let bytes = Payload::concat(&runs);
            points = points.min(bytes.len().saturating_mul(8) / block.bits);
            file.set_points(block.slot, progress.points);
            *file.data.get_mut(rank)? = bytes;
        }
        file.set_points(Slot::Channel(0), progress.points);
        let screen = file.screen();
        for (block, bytes) in blocks.iter().zip(&mut file.data) {
            *bytes = bytes.take(0, Block { points, ..*block }.size());
            // The last byte of a line may have later points, which were never counted.
            let partial = bytes.peek(points / 8, 1).first().copied().filter(|_| block.bits == 1);
            if let Some(last) = partial {
                let counted = Payload::from(vec![last & ((1 << (points % 8)) - 1)]);
                *bytes = Payload::concat([&bytes.take(0, points / 8), &counted]);
            }
        }
        blocks.iter().for_each(|block| file.set_points(block.slot, points as u32));
        file.keep_screen(screen);
        file.reserved = Payload::concat([&Payload::zeros(Progress::SIZE), &self.reserved.slice(Progress::SIZE..)]);
        file.trailing = Payload::default();
        Some(file)
    }
}
