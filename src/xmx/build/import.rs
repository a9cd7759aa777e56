//! From traces of any origin to a file.

use std::collections::BTreeMap;

use super::{Builder, EventIdentifier, Take};
use crate::error::{Error, Result};
use crate::model::narrow;
use crate::trace::{Axis, Domain, ImportOptions, Kind, Trace};
use crate::wire::{Codec, SampleType, Text};
use crate::xmx::records::{Address, Channel, Direction, split_id};
use crate::xmx::{File, ORDER};

pub(in crate::xmx) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<String>) -> Result<File> {
    let named: Vec<_> = traces.iter().filter_map(|trace| split_id(&trace.id)).map(|(_, address)| address).collect();
    let mut free = Address::all().filter(|address| !named.contains(address));
    let (mut channels, mut events) = (Vec::<Channel>::new(), BTreeMap::<i32, Vec<(usize, Trace)>>::new());
    for trace in traces {
        let (event, address) = match split_id(&trace.id).or_else(|| Some((1, free.next()?))) {
            Some(place) => place,
            None => {
                return Err(Error::unsupported(format!("XMX has 192 channels, and there are {} traces", traces.len())));
            }
        };
        let trace = trace.single_real("XMX")?;
        let channel = channel(&trace, address, notes)?;
        let index = channels.iter().position(|known| known.address == address).unwrap_or(channels.len());
        match channels.get(index) {
            None => channels.push(channel),
            Some(known) if known.sample_rate == channel.sample_rate => {}
            Some(_) => return Err(trace.unsuited("has another rate than its channel has in an earlier event")),
        }
        let takes = events.entry(event).or_default();
        if takes.iter().any(|(other, _)| *other == index) {
            return Err(trace.unsuited("is given twice"));
        }
        takes.push((index, trace));
    }
    let is_second = options.variant.as_deref() == Some("event-id-2");
    let mut builder = Builder::new().identifier(if is_second { EventIdentifier::Two } else { EventIdentifier::One });
    builder = traces.iter().find_map(|trace| trace.date).into_iter().fold(builder, Builder::date);
    builder = channels.into_iter().fold(builder, Builder::channel);
    for (number, traces) in events {
        builder = builder.event(take(&traces, options, notes)?.number(number));
    }
    builder.build()
}

fn channel(trace: &Trace, address: Address, notes: &mut Vec<String>) -> Result<Channel> {
    /// Its buffers are numbered and sized in 32 bits, but nothing this long could be built in reasonable time.
    const MOST_POINTS: u64 = 1 << 40;

    let (_, step) = trace.even_axis("XMX")?;
    if step < 0.0 || trace.len() as u64 > MOST_POINTS {
        return Err(trace.unsuited("must have a rising x and at most 2^40 points for XMX"));
    }
    let mut channel = Channel::new(address, (1.0 / step) as f32);
    trace.note_axis(&Axis::linear(Domain::Time, 0.0, 1.0 / f64::from(channel.sample_rate)), notes);
    let title = if trace.label.is_empty() { &trace.id } else { &trace.label };
    (channel.title, channel.unit) = (Text::fitted("title", title, notes), Text::fitted("unit", &trace.unit, notes));
    let location = trace.response.as_ref().map(|sensor| sensor.location).unwrap_or_default();
    channel.position = narrow("point", location.point as usize)?;
    channel.direction = Some(Direction(location.direction.0.into()))
        .filter(|direction| direction.name().is_some())
        .unwrap_or_else(|| {
            notes
                .push(format!("{}: XMX has only directions X, Y and Z, so {location} is stored without one", trace.id));
            Direction::NONE
        });
    Ok(channel)
}

fn take(traces: &[(usize, Trace)], options: &ImportOptions, notes: &mut Vec<String>) -> Result<Take> {
    let mut take = with_pre_history(traces, notes);
    for (channel, trace) in traces {
        // Words read as floats unless the reader is told, so only a channel that was XMX's own gets them.
        let is_words = trace.kind == Kind::Digital && split_id(&trace.id).is_some();
        if is_words {
            notes.push(format!("{} is stored as digital words: name it as digital to read it", trace.id));
        }
        let codec = Codec::new(if is_words { SampleType::U32 } else { SampleType::F32 }, ORDER).clipping(options.clip);
        take = take.stored(*channel, trace.encode(codec, &options.spool, notes)?);
    }
    Ok(take)
}

/// An event whose ring ends with the buffer that holds the first trace's trigger.
fn with_pre_history(traces: &[(usize, Trace)], notes: &mut Vec<String>) -> Take {
    /// Enough buffers for a ring to show, and few enough that none is tiny.
    const USUAL_BUFFERS: usize = 16;
    const LONGEST_BUFFER: usize = 1 << 20;

    let triggered = traces
        .iter()
        .find_map(|(_, trace)| Some((trace, trace.pre_trigger.filter(|&before| before > 0)?.min(trace.len()))));
    let Some((trace, before)) = triggered else { return Take::new() };
    let least = trace.len().div_ceil(LONGEST_BUFFER);
    // The slots of a ring have one length, so every channel must fill those before the trigger.
    let plan = |buffers: usize| {
        let len = trace.len().div_ceil(buffers);
        let ring = before.div_ceil(len);
        let fills =
            traces.iter().all(|(_, other)| other.len().div_ceil(buffers) * ring.max(buffers - 1) <= other.len());
        (fills && buffers <= trace.len()).then(|| (buffers, ring, (before - (ring - 1) * len) as f64 / len as f64))
    };
    let Some((buffers, ring, fraction)) = (least..least + USUAL_BUFFERS).rev().find_map(plan) else {
        notes.push(format!("{}: its length does not divide into buffers, so the trigger is left out", trace.id));
        return Take::new();
    };
    // A ring that has wrapped is what a recorder leaves, and what a reader must cope with.
    Take::new().buffers(buffers).pre_history(ring).overwritten(ring / 2).trigger_at(fraction)
}
