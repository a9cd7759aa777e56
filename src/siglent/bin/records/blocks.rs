//! Which traces a file saves, and the bytes that each takes.

use std::fmt;

use super::extensions::MemoryKind;
use super::layout::Layout;
use super::old::{OLD_GRID, OldHeader, gives_round_rate};
use super::versioned::SampleWidth;
use super::{Header, each_header};
use crate::model::size;
use crate::siglent::bin::File;
use crate::siglent::records::Switch;
use crate::wire::Payload;
use crate::wire::tree::Node;

/// A place for a trace, by index from 0. The order is that of the blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    Channel(usize),
    Math(usize),
    Line(usize),
    /// It has no block. Saved alone, its samples are taken to be the start of `trailing`.
    Memory(usize),
}

impl Slot {
    pub(crate) fn all(layout: Layout) -> impl Iterator<Item = Self> {
        let analog = (0..layout.channels()).map(Self::Channel).chain((0..layout.math_traces()).map(Self::Math));
        analog.chain((0..layout.lines()).map(Self::Line))
    }

    /// Whether one field holds the length of both.
    pub(crate) fn shares_count(self, other: Self) -> bool {
        matches!((self, other), (Self::Channel(_), Self::Channel(_)) | (Self::Line(_), Self::Line(_))) || self == other
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Channel(index) => write!(f, "C{}", index.wrapping_add(1)),
            Self::Math(index) => write!(f, "F{}", index.wrapping_add(1)),
            Self::Line(index) => write!(f, "D{index}"),
            Self::Memory(index) => write!(f, "M{}", index + 1),
        }
    }
}

/// One saved trace, as the header promises it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(crate) slot: Slot,
    pub(crate) points: usize,
    /// The bits in one point.
    pub(crate) bits: usize,
}

impl Block {
    pub(crate) fn size(self) -> usize {
        self.points.saturating_mul(self.bits).div_ceil(8)
    }
}

/// Where the old header keeps a line's flag.
fn old_line(line: usize) -> usize {
    line % 8 * 2 + line / 8
}

impl File {
    fn block(&self, slot: Slot) -> Block {
        Block {
            slot,
            points: self.points(slot),
            bits: if matches!(slot, Slot::Line(_)) { 1 } else { self.bits() as usize },
        }
    }

    /// What the elements of `data` are.
    pub(crate) fn blocks(&self) -> Vec<Block> {
        self.saved().map(|slot| self.block(slot)).collect()
    }

    /// Every trace that can be read: the blocks, or else a lone memory trace.
    pub(crate) fn promised(&self) -> Vec<Block> {
        self.lone_memory().map_or_else(|| self.blocks(), |block| vec![block])
    }

    /// Those traces, each with the bytes that it has.
    pub(crate) fn contents(&self) -> Vec<(Block, Payload)> {
        match self.lone_memory() {
            Some(block) => vec![(block, self.trailing.take(0, block.size()))],
            None => self.blocks().into_iter().zip(self.data.iter().cloned()).collect(),
        }
    }

    /// The bytes after those traces.
    pub(crate) fn surplus(&self) -> Payload {
        self.trailing.slice(self.lone_memory().map_or(0, Block::size)..)
    }

    /// Gives the traces these bytes, with nothing after them.
    pub(crate) fn set_contents(&mut self, contents: Vec<Payload>) {
        (self.data, self.trailing) = match self.lone_memory() {
            Some(_) => (Vec::new(), Payload::concat(&contents)),
            None => (contents, Payload::default()),
        };
    }

    /// Shares `body` out among the traces, as their counts say.
    pub(crate) fn divide(&mut self, body: Payload) {
        // The old platform's blocks depend on how many bytes there are.
        self.data = Vec::new();
        self.trailing = body;
        for block in self.blocks() {
            self.data.push(self.trailing.take(0, block.size()));
            self.trailing = self.trailing.slice(block.size()..);
        }
    }

    /// The same bytes, with another count for `slot`.
    pub(crate) fn recounted(&self, slot: Slot, points: u32) -> Self {
        let mut file = self.clone();
        file.set_points(slot, points);
        file.divide(Payload::concat(self.data.iter().chain([&self.trailing])));
        file
    }

    /// The indexes of the memory traces that are on.
    pub(crate) fn memory_traces(&self) -> Vec<usize> {
        Switch::those_on(self.v4.iter().flat_map(|v4| v4.memory.enabled))
    }

    /// A memory trace has a place that can be inferred only where it is all that the file saves.
    fn lone_memory(&self) -> Option<Block> {
        let [index] = self.memory_traces()[..] else { return None };
        let is_analog = self.v4.as_ref()?.memory.kinds[index] == MemoryKind::ANALOG;
        let block = self.block(Slot::Memory(index));
        (is_analog && block.points > 0 && self.saved().next().is_none()).then_some(block)
    }

    pub(crate) fn has_unread_memory(&self) -> bool {
        !self.memory_traces().is_empty() && self.lone_memory().is_none()
    }

    pub(crate) fn saved(&self) -> impl Iterator<Item = Slot> {
        Slot::all(self.layout()).filter(|&slot| self.switch(slot) == Switch::ON)
    }

    /// The bytes that the header promises.
    pub(crate) fn data_size(&self) -> usize {
        self.promised().into_iter().map(Block::size).fold(0, usize::saturating_add)
    }

    /// The bytes before `data`.
    pub(crate) fn data_start(&self) -> usize {
        self.size() - self.body_size()
    }

    /// The bytes from `data` on.
    pub(crate) fn body_size(&self) -> usize {
        self.data.size() + self.trailing.len()
    }

    /// The bits in an analog sample.
    pub(crate) fn bits(&self) -> u32 {
        if matches!(&self.header, Header::Versioned(header) if header.sample_width == SampleWidth::WORD) {
            16
        } else {
            8
        }
    }

    pub(crate) fn switch(&self, slot: Slot) -> Switch {
        let switch = match slot {
            Slot::Channel(index @ 4..) => self.v4.as_ref().map(|v4| v4.enabled[index - 4]),
            Slot::Channel(index) => Some(each_header!(&self.header,
                old => old.enabled[index], xe => xe.channels[index].enabled, packed => packed.enabled[index])),
            Slot::Math(index) => self.extension.as_ref().map(|extension| extension.math.enabled[index]),
            Slot::Memory(index) => self.v4.as_ref().map(|v4| v4.memory.enabled[index]),
            Slot::Line(index) => each_header!(&self.header,
                old => (old.line_count > 0).then(|| Switch(old.lines[old_line(index)].into())),
                _ => None,
                packed => (packed.digital_enabled == Switch::ON).then(|| Switch(packed.lines[index]))),
        };
        switch.unwrap_or(Switch::OFF)
    }

    pub(crate) fn set_switch(&mut self, slot: Slot, switch: Switch) {
        match slot {
            Slot::Channel(index @ 4..) => self.v4.iter_mut().for_each(|v4| v4.enabled[index - 4] = switch),
            Slot::Channel(index) => each_header!(&mut self.header,
                old => old.enabled[index] = switch,
                xe => xe.channels[index].enabled = switch,
                packed => packed.enabled[index] = switch),
            Slot::Math(index) => self.extension.iter_mut().for_each(|extension| extension.math.enabled[index] = switch),
            Slot::Memory(index) => self.v4.iter_mut().for_each(|v4| v4.memory.enabled[index] = switch),
            Slot::Line(index) => each_header!(&mut self.header,
            old => {
                old.lines[old_line(index)] = switch.0 as u8;
                old.line_count = old.lines_on();
            },
            _ => (),
            packed => {
                packed.lines[index] = switch.0;
                packed.digital_enabled = Switch(packed.lines.contains(&1).into());
            }),
        }
    }

    pub(crate) fn points(&self, slot: Slot) -> usize {
        match slot {
            Slot::Channel(_) => {
                each_header!(&self.header, old => self.old_points(old), new => size(new.timebase.points))
            }
            Slot::Math(index) => self.extension.as_ref().map_or(0, |extension| size(extension.math.points[index])),
            Slot::Memory(index) => self.v4.as_ref().map_or(0, |v4| size(v4.memory.points[index])),
            Slot::Line(_) => {
                size(each_header!(&self.header, old => old.digital_points, _ => 0, packed => packed.digital_points))
            }
        }
    }

    pub(crate) fn set_points(&mut self, slot: Slot, points: u32) {
        match slot {
            Slot::Channel(_) => {
                each_header!(&mut self.header, old => old.points = points, new => new.timebase.points = points)
            }
            Slot::Math(index) => self.extension.iter_mut().for_each(|extension| extension.math.points[index] = points),
            Slot::Memory(index) => self.v4.iter_mut().for_each(|v4| v4.memory.points[index] = points),
            Slot::Line(_) => each_header!(&mut self.header,
                old => old.digital_points = points, _ => (), packed => packed.digital_points = points),
        }
    }

    /// The path of the field that counts the points of `slot`.
    pub(crate) fn points_path(&self, slot: Slot) -> String {
        match slot {
            Slot::Channel(_) if self.layout() == Layout::Old => "header.points".to_owned(),
            Slot::Channel(_) => "header.timebase.points".to_owned(),
            Slot::Math(index) => format!("extension.math.points[{index}]"),
            Slot::Line(_) => "header.digital_points".to_owned(),
            Slot::Memory(index) => format!("v4.memory.points[{index}]"),
        }
    }

    /// The size of the file decides, as the document says. The reserved count serves only where
    /// that size is none that an instrument would write.
    fn old_points(&self, old: &OldHeader) -> usize {
        let lines = self.saved().filter(|slot| matches!(slot, Slot::Line(_))).count();
        let digital = size(old.digital_points).div_ceil(8).saturating_mul(lines);
        let analog = self.body_size().saturating_sub(digital);
        let channels = Switch::those_on(old.enabled).len().max(1);
        let is_natural = analog > 0 && analog.is_multiple_of(channels * OLD_GRID);
        let by_size = analog / channels;
        let stated = size(old.points);
        let is_outranked = gives_round_rate(stated) && !gives_round_rate(by_size);
        if is_natural && !is_outranked || stated == 0 { by_size } else { stated }
    }
}
