//! Giving each buffer of an event its size, its number and its place in time.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use crate::error::{Error, Explanation, Result};
use crate::model::{correct, narrow, size};
use crate::wire::Payload;
use crate::wire::tree::{Node, Typed};
use crate::xmx::Event;
use crate::xmx::check::right_total;
use crate::xmx::read::lanes::{Lane, Lanes, first_buffer, lanes};
use crate::xmx::read::unmarked_block;
use crate::xmx::records::{Address, Block, DATA, EventHeader, SAMPLE_SIZE};

/// One event under repair.
pub(super) struct Buffers<'a> {
    pub(super) event: &'a mut Event,
    /// The event's own path.
    pub(super) path: String,
    pub(super) steps: &'a mut Vec<String>,
}

impl Buffers<'_> {
    pub(super) fn repair(mut self) -> Result<()> {
        self.restore_identifiers();
        let mut found = self.correct_sizes()?;
        if found.values().any(|lane| !lane.is_sound()) {
            self.renumber(&self.lanes());
            self.drop_repeats(&self.lanes())?;
            self.fill_gaps(&self.lanes())?;
            found = self.lanes();
        }
        self.recount(&found)
    }

    fn lanes(&self) -> Lanes {
        lanes(self.event, |_, _| {})
    }

    fn restore_identifiers(&mut self) {
        let Event { gap, blocks, .. } = &mut *self.event;
        if unmarked_block(gap).is_none() && blocks.iter().all(|block| unmarked_block(&block.gap).is_none()) {
            return;
        }
        let mut all: Vec<Block> = Vec::new();
        let mut restore = |all: &mut Vec<Block>| loop {
            let before = all.last_mut().map_or(&mut *gap, |last| &mut last.gap);
            let Some(block) = unmarked_block(before) else { return };
            *before = Payload::default();
            self.steps.push(format!("restored the identifier of buffer {} of {}", block.sequence, block.address));
            all.push(block);
        };
        restore(&mut all);
        for block in blocks.iter() {
            all.push(block.into_owned());
            restore(&mut all);
        }
        *blocks = all.into();
    }

    /// Returns the lanes as they were before.
    fn correct_sizes(&mut self) -> Result<Lanes> {
        let mut misfits = Vec::new();
        let found = lanes(self.event, |index, block| {
            let is_whole = block.is_voice() || block.samples.len().is_multiple_of(SAMPLE_SIZE);
            misfits.extend((i64::from(block.size) != block.samples.len() as i64 || !is_whole).then_some(index));
        });
        misfits.extend(found.values().flat_map(|lane| &lane.undersized).map(|short| short.block));
        for index in misfits {
            let Some(block) = self.event.blocks.get_mut(index) else { continue };
            let all = Payload::concat([&block.samples, &std::mem::take(&mut block.gap)]);
            block.samples = if block.is_voice() { all } else { all.take(0, all.len() / SAMPLE_SIZE * SAMPLE_SIZE) };
            let path = format!("{}.blocks[{index}].size", self.path);
            correct(self.steps, &path, &mut block.size, narrow("size", block.samples.len())?);
        }
        Ok(found)
    }

    /// Where a channel has all its buffers, and all but one lie where their numbers say, that one's number is wrong.
    fn renumber(&mut self, found: &Lanes) {
        let Some(first) = first_buffer(&self.event.header) else { return };
        let mut on_disk = BTreeMap::<[i32; 3], Vec<(usize, i64)>>::new();
        for (index, block) in self.event.blocks.iter().enumerate().filter(|(_, block)| !block.is_voice()) {
            if found.get(&block.address.key()).is_some_and(|lane| !lane.is_sound()) {
                on_disk.entry(block.address.key()).or_default().push((index, block.sequence.into()));
            }
        }
        let header = self.event.header.clone();
        for blocks in on_disk.into_values().filter(|blocks| blocks.len() == size(header.total_buffers)) {
            let placed = (0..).zip(blocks).map(|(place, (index, own))| (index, own, number_at(&header, first, place)));
            if let [(index, _, right)] = placed.filter(|(_, own, right)| own != right).collect::<Vec<_>>()[..]
                && let (Some(block), Ok(right)) = (self.event.blocks.get_mut(index), i32::try_from(right))
            {
                correct(self.steps, &format!("{}.blocks[{index}].sequence", self.path), &mut block.sequence, right);
            }
        }
    }

    /// Drops exact copies. Two buffers that differ under one number are for the user to tell apart.
    fn drop_repeats(&mut self, found: &Lanes) -> Result<()> {
        if found.values().all(|lane| lane.repeated.is_empty()) {
            return Ok(());
        }
        let mut firsts = HashMap::new();
        let mut copies = HashSet::new();
        for (index, block) in self.event.blocks.iter().enumerate().filter(|(_, block)| !block.is_voice()) {
            let (first, samples) =
                firsts.entry((block.address.key(), block.sequence)).or_insert_with(|| (index, block.samples.clone()));
            if *samples != block.samples {
                return Err(self.two_readings(found, &block, [*first, index]));
            }
            copies.extend((*first != index).then_some(index));
        }
        let kept = self.event.blocks.iter().enumerate().filter(|(index, _)| !copies.contains(index));
        self.event.blocks = kept.map(|(_, block)| Cow::into_owned(block)).collect();
        self.steps.push(format!("dropped {} repeated buffers of event {}", copies.len(), self.event.header.number));
        Ok(())
    }

    fn two_readings(&self, found: &Lanes, block: &Block, rivals: [usize; 2]) -> Error {
        let sequence = i64::from(block.sequence);
        let own = &found[&block.address.key()];
        let lacks_it = |lane: &Lane| lane.missing.iter().any(|flaw| flaw.sequences.contains(&sequence));
        let edits: Vec<(String, String)> = match found.iter().find(|(_, lane)| lacks_it(lane)) {
            Some((key, _)) => ["group", "module", "channel"]
                .iter()
                .zip(key)
                .map(|(name, to)| (format!("address.{name}"), to.to_string()))
                .collect(),
            None => {
                let free = own.missing.first().map_or(own.end(), |flaw| flaw.sequences.start);
                vec![("sequence".to_owned(), free.to_string())]
            }
        };
        let misplaced = |which: &str, index: usize| {
            let in_block =
                |(path, value): &(String, String)| (format!("{}.blocks[{index}].{path}", self.path), value.clone());
            Explanation { meaning: format!("the {which} is misplaced"), edits: edits.iter().map(in_block).collect() }
        };
        let question = format!("which of two different buffers numbered {sequence} belongs to {}", block.address);
        Error::ambiguous(question, vec![misplaced("first", rivals[0]), misplaced("second", rivals[1])])
    }

    fn fill_gaps(&mut self, found: &Lanes) -> Result<()> {
        // The filling is bounded by what is there, so that a wild sequence number cannot make a vast file.
        let mut allowance = (4 * self.event.blocks.size()).max(64 << 10);
        for (&[group, module, channel], lane) in found {
            for flaw in &lane.missing {
                let address = Address::new(group, module, channel);
                let count = flaw.count();
                let first = flaw.sequences.start;
                let refuse = |why: &str| Error::unrepairable(format!("{address} lacks {count} buffers, {why}"));
                allowance = allowance
                    .checked_sub(count.saturating_mul(Block::SIZE + flaw.size))
                    .ok_or_else(|| refuse("far more than it has"))?;
                if !flaw.is_size_known {
                    return Err(refuse("and the others do not show how long they were, so later times are unknown"));
                }
                let samples = Payload::from(f32::NAN.to_le_bytes().repeat(flaw.size / SAMPLE_SIZE));
                let size = narrow("size", samples.len())?;
                let filler = Block { identifier: DATA, address, size, samples, ..Block::default() };
                for sequence in flaw.sequences.clone() {
                    self.event.blocks.push(Block { sequence: sequence as i32, ..filler.clone() });
                }
                let event = self.event.header.number;
                self.steps.push(format!(
                    "filled {count} missing buffers of e{event}.{address} with NaN, from number {first}"
                ));
            }
        }
        Ok(())
    }

    /// An interrupted recording leaves a header from before its last buffers, and before its ring last turned.
    fn recount(&mut self, found: &Lanes) -> Result<()> {
        let Some(total) = right_total(self.event, found) else { return Ok(()) };
        let header = &mut self.event.header;
        let path = |name: &str| format!("{}.header.{name}", self.path);
        let turned = first_buffer(header).zip(found.values().map(Lane::start).max()).map(|(then, now)| now - then);
        if let Some(turned @ 1..) = turned.and_then(|turned| i32::try_from(turned).ok()) {
            for (name, field) in [
                ("last_pre_history_buffer", &mut header.last_pre_history_buffer),
                ("first_data_buffer", &mut header.first_data_buffer),
            ] {
                correct(self.steps, &path(name), field, field.saturating_add(turned));
            }
        }
        correct(self.steps, &path("total_buffers"), &mut header.total_buffers, narrow("buffers", total)?);
        Ok(())
    }
}

/// The number of the buffer at `place` among a channel's blocks on the disk, where `first` is the oldest.
fn number_at(header: &EventHeader, first: i64, place: i64) -> i64 {
    match i64::from(header.pre_history_buffers) {
        ring if place < ring => first + (place + 1 - first).rem_euclid(ring),
        _ => first + place,
    }
}
