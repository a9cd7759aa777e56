//! Calibrating by the channel headers.

use crate::error::{Error, Result};
use crate::model::{ChannelInfo, Correction, narrow, size};
use crate::sdf::trace::correction::{UNIT_POWER, usable};
use crate::sdf::trace::{Address, trace_count};
use crate::sdf::{Channel, DataHeader, DataType, File, Flag, Unit};
use crate::trace::{self as common, Kind, Trace};

/// One side of one vector: its response or its reference.
#[derive(Clone, Copy)]
struct Use {
    result: usize,
    vector: usize,
    is_reference: bool,
    channel: usize,
    /// The power of the channel's sensitivity that the values are divided by.
    power: f64,
}

impl Use {
    fn is_of(&self, address: Address) -> bool {
        (self.result, self.vector) == (address.result, address.vector)
    }
}

pub(crate) fn channel_infos(root: &File) -> Vec<ChannelInfo> {
    let mut all = Vec::new();
    for (number, (_, file)) in root.logical().enumerate() {
        let prefix = if number == 0 { String::new() } else { format!("f{number}.") };
        let describe = |(index, channel): (usize, &Channel)| ChannelInfo {
            name: format!("{prefix}{index}"),
            aliases: vec![channel.label.to_string()],
            unit: channel.unit.name(),
            gain: Some(sensitivity(channel).recip()),
            powers: Vec::new(),
        };
        let mut infos: Vec<ChannelInfo> = file.channels.iter().enumerate().map(describe).collect();
        for used in file.uses() {
            let id = format!("{prefix}d{}.v{}", used.result, used.vector);
            let is_coherence = matches!(
                file.data[used.result].data_type.kind(),
                Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence
            );
            let power = if is_coherence { 0.0 } else { used.power };
            match infos[used.channel].powers.last_mut() {
                Some((last, sum)) if *last == id => *sum += power,
                _ => infos[used.channel].powers.push((id, power)),
            }
        }
        // HP's analyzers leave a second header of the same label, which no vector uses.
        all.extend(infos.into_iter().filter(|info| !info.powers.is_empty()));
    }
    all
}

pub(crate) fn correct_channel(root: &mut File, name: &str, correction: &Correction) -> Result<()> {
    let (logical, index) = name.strip_prefix('f').and_then(|name| name.split_once('.')).unwrap_or(("0", name));
    let (Ok(logical), Ok(index)) = (logical.parse(), index.parse::<usize>()) else { return Ok(()) };
    let file = root.logical_mut(logical);
    divide_sensitivity(&mut file.channels[index], correction.factor)?;
    correction.unit.as_ref().map_or(Ok(()), |unit| file.set_channel_unit(index, unit))
}

/// Corrects a channel that no other trace depends on. Floats without one are left to be rewritten.
/// Integers have no room for that, and a unit has no other place, so then the trace gets its own.
pub(crate) fn correct_trace(root: &mut File, trace: &Trace, correction: &Correction) -> Result<()> {
    let Some(address) = Address::of(&trace.id) else { return Ok(()) };
    let file = root.logical_mut(address.logical);
    if !is_calibrated(&file.data[address.result]) {
        return Err(trace.unsuited("comes from flags or a counter's readings, which have no scale"));
    }
    let mut edited = file.clone();
    edited.scale_vector(address, correction.factor)?;
    if let Some(unit) = &correction.unit {
        edited.set_vector_unit(address, trace, unit)?;
    }
    if edited.channels.len() == file.channels.len() {
        *file = edited;
        return Ok(());
    }
    root.restructure(|root| {
        *root.logical_mut(address.logical) = edited;
        Ok(())
    })
}

fn sensitivity(channel: &Channel) -> f64 {
    // By way of its digits, so that 0.1 is not widened to 0.10000000149.
    channel.sensitivity.to_string().parse().ok().and_then(usable).unwrap_or(1.0)
}

fn divide_sensitivity(channel: &mut Channel, factor: f64) -> Result<()> {
    let new = sensitivity(channel) / factor;
    if !(new as f32).is_normal() {
        return Err(Error::refused("sensitivity", format!("{new:?} does not fit a 32-bit float")));
    }
    channel.sensitivity = new as f32;
    Ok(())
}

/// Whether the channels' calibration enters its values.
fn is_calibrated(header: &DataHeader) -> bool {
    !header.data_type.is_counter() && header.data_type != DataType::OVERLOAD
}

impl File {
    fn logical_mut(&mut self, number: usize) -> &mut Self {
        match number.checked_sub(1) {
            Some(index) => &mut self.chained[index],
            None => self,
        }
    }

    /// Every use of a channel by a vector of this logical file, in the order of the traces.
    fn uses(&self) -> Vec<Use> {
        let mut uses = Vec::new();
        for (result, header) in self.data.iter().enumerate().filter(|(_, header)| is_calibrated(header)) {
            let vectors = self.vectors.iter().skip(size(header.first_vector)).take(trace_count(header));
            for (vector, vector_header) in vectors.enumerate() {
                for side in 0..2 {
                    let channel = usize::try_from(vector_header.channels[side]).ok();
                    let power = f64::from(vector_header.powers[side]) / f64::from(UNIT_POWER);
                    if let Some(channel) = channel.filter(|&channel| channel < self.channels.len()) {
                        uses.push(Use { result, vector, is_reference: side == 1, channel, power });
                    }
                }
            }
        }
        uses
    }

    fn scale_vector(&mut self, address: Address, factor: f64) -> Result<()> {
        let (own, others): (Vec<Use>, Vec<Use>) = self.uses().into_iter().partition(|used| used.is_of(address));
        let Some(&first) = own.first().filter(|_| factor != 1.0) else { return Ok(()) };
        let is_integer = self.data[address.result].is_scaled();

        // Only integers have a scale and an offset, so floats may share the channel.
        if is_integer && self.channels[first.channel].scale.is_some() {
            let is_shared = others.iter().any(|it| it.channel == first.channel && self.data[it.result].is_scaled());
            let index = if is_shared { self.copy_channel_for(address, first.channel)? } else { first.channel };
            let channel = &mut self.channels[index];
            channel.scale = channel.scale.map(|scale| usable(scale).unwrap_or(1.0) * factor);
            channel.offset = channel.offset.map(|offset| offset * factor + 0.0);
            return Ok(());
        }
        let power: f64 = own.iter().filter(|used| used.channel == first.channel).map(|used| used.power).sum();
        let root = libm::pow(factor, power.recip());
        let is_shared = others.iter().any(|used| used.channel == first.channel && used.power != 0.0);
        let has_root = power != 0.0 && (libm::pow(root, power) / factor - 1.0).abs() < 1e-9;
        if !has_root || is_shared && !is_integer {
            return Ok(());
        }
        let index = if is_shared { self.copy_channel_for(address, first.channel)? } else { first.channel };
        divide_sensitivity(&mut self.channels[index], root)
    }

    /// Gives one vector this unit: by its channels where it has them to itself, and else by its result.
    fn set_vector_unit(&mut self, address: Address, trace: &Trace, unit: &str) -> Result<()> {
        let (own, others): (Vec<Use>, Vec<Use>) = self.uses().into_iter().partition(|used| used.is_of(address));
        let is_only_vector = self.data[address.result].vector_count() == 1;
        let kind = trace.kind;
        let (response, reference) = common::channel_units(kind, unit);
        let blanks_reference = reference.is_empty() && own.iter().any(|used| used.is_reference);
        let is_implied =
            common::compound_unit(kind, &response, &reference) == unit && !(blanks_reference && is_only_vector);
        for used in own.iter().filter(|used| used.power != 0.0 && is_implied) {
            let wanted = if used.is_reference { &reference } else { &response };
            let is_shared = others.iter().any(|other| other.channel == used.channel && other.power != 0.0);
            if *wanted == self.channels[used.channel].unit.name() || is_shared && is_only_vector {
                continue;
            }
            let index = if is_shared { self.copy_channel_for(address, used.channel)? } else { used.channel };
            self.channels[index].unit = Unit::new(wanted)?;
        }
        let id = format!("d{}.v{}", address.result, address.vector);
        if is_only_vector && self.trace(&id)?.unit != unit {
            let header = &mut self.data[address.result];
            header.y_unit = Unit::new(unit)?;
            header.y_unit_valid = Flag::YES;
        }
        Ok(())
    }

    /// Sets a channel's unit, and that of each result which states its own and depends on the channel.
    fn set_channel_unit(&mut self, index: usize, unit: &str) -> Result<()> {
        let change = common::Unit::parse(unit).over(&common::Unit::parse(&self.channels[index].unit.name()));
        self.channels[index].unit = Unit::new(unit)?;
        for used in self.uses().into_iter().filter(|used| used.channel == index && used.power != 0.0) {
            let header = &mut self.data[used.result];
            if !header.y_unit_valid.is_set() || header.y_unit.name().is_empty() {
                continue;
            }
            let stated = common::Unit::parse(&header.y_unit.name()).times(&change.powi(used.power as i32));
            match Unit::new(&stated.to_string()) {
                Ok(stated) if header.vector_count() == 1 && used.power.fract() == 0.0 => header.y_unit = stated,
                // Then the channels give each vector its unit.
                _ => header.y_unit_valid = Flag::NO,
            }
        }
        Ok(())
    }

    /// Adds a copy of `channel` that only the vector at `address` uses, and returns its index.
    fn copy_channel_for(&mut self, address: Address, channel: usize) -> Result<usize> {
        let run = |header: &DataHeader| size(header.first_vector)..size(header.first_vector) + header.vector_count();
        let mut own = run(&self.data[address.result]);
        let users = self.data.iter().filter(|header| run(header).contains(&(own.start + address.vector)));
        if users.count() > 1 {
            let first = self.vectors.len();
            self.vectors.extend_from_within(own.start..own.end.min(first));
            self.data[address.result].first_vector = narrow("first_vector", first)?;
            own.start = first;
        }
        let copy = self.channels.len();
        self.channels.push(self.channels[channel].clone());
        for side in &mut self.vectors[own.start + address.vector].channels {
            if usize::try_from(*side) == Ok(channel) {
                *side = narrow("channels", copy)?;
            }
        }
        Ok(copy)
    }
}
