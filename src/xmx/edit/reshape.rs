//! A recording of chosen traces, each under the channel and event headers that it has now.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::rebuffer::{Member, Plan};
use crate::error::{Error, Result};
use crate::model::{Homes, Part, narrow, size};
use crate::note::{Note, NoteCode};
use crate::trace::ImportOptions;
use crate::wire::tree::Node;
use crate::xmx::build::{count_event, ring};
use crate::xmx::check::events_start;
use crate::xmx::records::{Address, Block, Channel, Flag, Header, split_id};
use crate::xmx::{Event, File, repair, trace};

/// One of the files that parts come from.
struct Origin<'a> {
    file: &'a File,
    /// The index and the offset of each event, by the number in its traces' ids.
    events: HashMap<i32, (usize, usize)>,
    /// Where each of its channels goes.
    addresses: HashMap<[i32; 3], Address>,
}

impl<'a> Origin<'a> {
    fn of(file: &'a File) -> Self {
        let mut end = events_start(file);
        let starts = file.events.iter().map(|event| {
            end += event.size();
            end - event.size()
        });
        let events = trace::event_numbers(file).into_iter().zip(starts.enumerate()).collect();
        Self { file, events, addresses: HashMap::new() }
    }

    /// The plan for the event of that number, as yet without traces.
    fn plan(&self, number: i32) -> Plan<'a> {
        let (index, start) = self.events[&number];
        let host = &self.file.events[index];
        Plan {
            host,
            data_offset: Some(size(host.header.data_offset)).filter(|&at| at > 0).map(|at| at.saturating_sub(start)),
            is_cut: self.file.terminator.is_none() && index + 1 == self.file.events.len(),
            keeps_voice: true,
            added_voice: Vec::new(),
            members: Vec::new(),
        }
    }
}

/// Where a part is now: the index of its origin, its event's number and its channel's address.
type Place = (usize, i32, Address);

pub(in crate::xmx) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let (mut origins, places) = locate(parts)?;
    let first = origins[0].file;
    // Channels and events without samples stay, unless the caller is picking traces out.
    let keeps_all = places.iter().filter(|place| place.0 == 0).count() == first.traces().count();
    let mut file =
        File { channels: place_channels(&mut origins, &places, keeps_all)?, events: Vec::new(), ..first.clone() };
    file.header.channel_count = narrow("channels", file.channels.len())?;
    file.terminator.get_or_insert_with(ring::terminator);

    // The parts of each old event, in file order.
    let mut groups = BTreeMap::<(usize, usize, i32), Vec<usize>>::new();
    groups.extend(origins[0].events.iter().filter(|_| keeps_all).map(|(&number, at)| ((0, at.0, number), Vec::new())));
    for (index, &(origin, number, _)) in places.iter().enumerate() {
        groups.entry((origin, origins[origin].events[&number].0, number)).or_default().push(index);
    }
    let mut highest = groups.keys().map(|key| key.2).max().unwrap_or(0).max(0);
    let mut plans = Vec::<(i32, Plan<'_>)>::new();
    let mut by_number = HashMap::<i32, usize>::new();
    let mut homes = vec![Vec::new(); parts.len()];
    for ((origin, _, mut number), indexes) in groups {
        let origin = &origins[origin];
        let mut plan = origin.plan(number);
        for &index in &indexes {
            let part = &parts[index];
            let old_address = places[index].2;
            let address = origin.addresses[&old_address.key()];
            plan.members.push(Member { part, event: plan.host, old_address, address });
        }
        plan.keeps_voice = admit_voice(&mut file.header, origin.file, plan.host, notes);
        let is_apart = |other: &Plan<'_>| {
            other.members.iter().all(|theirs| plan.members.iter().all(|ours| ours.address != theirs.address))
        };
        let shared = by_number.get(&number).copied();
        if shared.is_some_and(|other| !is_apart(&plans[other].1)) {
            highest = highest.checked_add(1).ok_or_else(|| Error::does_not_fit("no event number is free"))?;
            number = highest;
        }
        for (&index, member) in indexes.iter().zip(&plan.members) {
            homes[index].push(format!("e{number}.{}", member.address));
        }
        match by_number.get(&number) {
            Some(&other) => join(&mut plans[other].1, plan, notes),
            None => {
                by_number.insert(number, plans.len());
                plans.push((number, plan));
            }
        }
    }
    if origins.iter().any(|origin| origin.file.header.bit_mode != first.header.bit_mode) {
        let message = format!("the files differ in bit mode, and the first one's {} is kept", first.header.bit_mode);
        notes.push(Note::new(NoteCode::MetadataLost, message).in_field("header.bit_mode"));
    }
    add_events(&mut file, plans, keeps_all && origins.len() == 1, options, notes)?;
    Ok((file, Homes::ById(homes)))
}

fn locate<'a>(parts: &[Part<'a, File>]) -> Result<(Vec<Origin<'a>>, Vec<Place>)> {
    let mut origins = Vec::new();
    let mut known = HashMap::new();
    let mut places = Vec::new();
    for part in parts {
        let origin = *known.entry(std::ptr::from_ref(part.file)).or_insert_with(|| {
            origins.push(Origin::of(part.file));
            origins.len() - 1
        });
        let place = split_id(&part.own.id).filter(|(number, _)| origins[origin].events.contains_key(number));
        let (number, address) = place.ok_or_else(|| part.own.unsuited("is no channel of an event"))?;
        part.new.single_real("XMX")?;
        places.push((origin, number, address));
    }
    Ok((origins, places))
}

/// The channel headers. One whose address has gone to a different header takes the first that is free.
fn place_channels(origins: &mut [Origin<'_>], places: &[Place], keeps_all: bool) -> Result<Vec<Channel>> {
    let used: HashSet<_> = places.iter().map(|&(origin, _, address)| (origin, address.key())).collect();
    let wanted: HashSet<_> = used.iter().map(|&(_, key)| key).collect();
    let mut channels = Vec::<Channel>::new();
    for (index, origin) in origins.iter_mut().enumerate() {
        for channel in &origin.file.channels {
            let key = channel.address.key();
            if !(used.contains(&(index, key)) || index == 0 && keeps_all) || origin.addresses.contains_key(&key) {
                continue;
            }
            let is_free = |address: Address| channels.iter().all(|other| other.address != address);
            let mut address = channel.address;
            if !channels.iter().any(|known| known == channel || plain(known) == *channel) {
                if !is_free(address) {
                    let free = Address::all().find(|&free| is_free(free) && !wanted.contains(&free.key()));
                    address =
                        free.ok_or_else(|| Error::does_not_fit("XMX has 192 channels, and these files need more"))?;
                }
                channels.push(Channel { address, ..channel.clone() });
            }
            origin.addresses.insert(key, address);
        }
    }
    Ok(channels)
}

/// The header that would be made for a trace of this channel, as when one is added to its file.
fn plain(channel: &Channel) -> Channel {
    let Channel { title, unit, address, sample_rate, direction, position, .. } = *channel;
    Channel { title, unit, direction, position, ..Channel::new(address, sample_rate) }
}

/// Whether an event's voice can go under `header`, which has one microphone rate for the whole file.
fn admit_voice(header: &mut Header, origin: &File, event: &Event, notes: &mut Vec<Note>) -> bool {
    let microphone = |header: &Header| (header.microphone, header.microphone_rate.to_bits());
    if microphone(header) == microphone(&origin.header) || event.voice().is_empty() {
        return true;
    }
    if header.microphone == Flag::YES {
        let rate = origin.header.microphone_rate;
        let message = format!("a voice track at {rate} Hz is left out, since the file's microphone has another rate");
        notes.push(Note::new(NoteCode::RecordLeftOut, message));
        return false;
    }
    header.microphone = origin.header.microphone;
    header.microphone_rate = origin.header.microphone_rate;
    true
}

/// Adds the channels of `guest` to the event of the same number.
fn join<'a>(plan: &mut Plan<'a>, guest: Plan<'a>, notes: &mut Vec<Note>) {
    let own = plan.host.voice();
    let theirs = guest.host.voice();
    if guest.keeps_voice && !theirs.is_empty() && own != theirs {
        if own.is_empty() && plan.added_voice.is_empty() {
            let voice = guest.host.blocks.iter().filter(|block| block.is_voice());
            plan.added_voice = voice.map(|block| Block::clone(&block)).collect();
        } else {
            let message =
                format!("event {} has room for one voice track, and keeps the first", plan.host.header.number);
            notes.push(Note::new(NoteCode::RecordLeftOut, message));
        }
    }
    plan.members.extend(guest.members);
}

fn add_events(
    file: &mut File,
    plans: Vec<(i32, Plan<'_>)>,
    keeps_numbers: bool,
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let mut start = events_start(file);
    let mut is_retimed = false;
    for (number, plan) in plans {
        let (mut event, data_offset) = plan.event(options, notes)?;
        if !keeps_numbers {
            event.header.number = number;
        }
        event.header.data_offset = narrow("offset", data_offset.map_or(0, |within| start + within))?;
        let share = |event: &Event| (event.header.pre_history_buffers, event.header.total_buffers);
        is_retimed |= share(&event) != share(plan.host) && plan.host.header.pre_history_buffers > 0;
        is_retimed |= event.header.pre_history_buffers > 0 && file.header.triggered == Flag::NO && !keeps_numbers;
        start += event.size();
        file.events.push(event);
    }
    if is_retimed {
        file.header.triggered = Flag::NO;
        file.header.history_percent = 0;
        file.header.event_count = 0;
        file.events.iter().for_each(|event| count_event(&mut file.header, &event.header));
    }
    repair::relink(file, &mut Vec::new())
}
