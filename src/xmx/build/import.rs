//! From traces of any origin to a file.

use std::collections::BTreeMap;

use super::{Builder, EventIdentifier, Take};
use crate::error::{Error, Result};
use crate::model::{Homes, Settings, narrow};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::{ImportOptions, Kind, Trace};
use crate::wire::{Codec, SampleType, Text};
use crate::xmx::records::{Address, Channel, Direction, split_id};
use crate::xmx::{File, ORDER};

pub(super) const LONGEST_BUFFER: usize = 1 << 20;

pub(in crate::xmx) fn from_traces(
    traces: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let mut channels = Vec::<Channel>::new();
    let mut events = BTreeMap::<i32, Vec<(usize, &Trace)>>::new();
    let mut homes = Vec::new();
    for (trace, (event, address)) in traces.iter().zip(places(traces)?) {
        let channel = channel(&trace.single_real("XMX")?, address)?;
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
        // Words do not read back as they were given unless the reader is told, which a note says.
        homes.push(Vec::from_iter((!is_words(trace)).then(|| format!("e{event}.{address}"))));
    }
    let mut builder = channels.into_iter().fold(builder(traces, options), Builder::channel);
    for (number, traces) in events {
        let joined: Vec<_> = traces.into_iter().map(|(channel, trace)| (channel, trace.joined())).collect();
        builder = builder.event(take(&joined, options, notes)?.number(number));
    }
    Ok((builder.build()?, Homes::ById(homes)))
}

/// The event and the address of each trace: those in its id, or else the first event and a free address.
pub(super) fn places(traces: &[Trace]) -> Result<Vec<(i32, Address)>> {
    let named: Vec<_> = traces.iter().map(|trace| split_id(&trace.id)).collect();
    let mut free = Address::all().filter(|free| named.iter().flatten().all(|(_, address)| address != free));
    let places = named.iter().map(|place| place.or_else(|| Some((1, free.next()?)))).collect::<Option<_>>();
    places.ok_or_else(|| Error::does_not_fit(format!("XMX has 192 channels, and there are {} traces", traces.len())))
}

/// A builder with all but the channels and the events.
pub(super) fn builder(traces: &[Trace], options: &ImportOptions) -> Builder {
    let is_second = options.variant.as_deref() == Some("event-id-2");
    let identifier = if is_second { EventIdentifier::Two } else { EventIdentifier::One };
    let builder = Builder { identifier, settings: Settings::of(options), ..Builder::new() };
    traces.iter().find_map(|trace| trace.date).into_iter().fold(builder, Builder::date)
}

/// Words read as floats unless the reader is told. So a digital trace gets them if it is XMX's own or has
/// no id but its number, as in a recipe, and another instrument's logic line stays as plain values.
fn is_words(trace: &Trace) -> bool {
    let is_unnamed = || trace.id.strip_prefix("trace").is_some_and(|number| number.parse::<usize>().is_ok());
    trace.kind == Kind::Digital && (split_id(&trace.id).is_some() || is_unnamed())
}

pub(super) fn codec(trace: &Trace, options: &ImportOptions, notes: &mut Vec<Note>) -> Codec {
    if is_words(trace) {
        notes.push(
            Note::new(NoteCode::Arranged, "stored as digital words").about(&trace.id).with_remedy(Remedy::Digital),
        );
    }
    Codec::new(if is_words(trace) { SampleType::U32 } else { SampleType::F32 }, ORDER).clipping(options.clip)
}

pub(super) fn channel(trace: &Trace, address: Address) -> Result<Channel> {
    /// Its buffers are numbered and sized in 32 bits, but nothing this long could be built in reasonable time.
    const MOST_POINTS: u64 = 1 << 40;

    let (_, step) = trace.even_axis("XMX")?;
    if step < 0.0 || trace.len() as u64 > MOST_POINTS {
        return Err(trace.unsuited("must have a rising x and at most 2^40 points for XMX"));
    }
    let mut channel = Channel::new(address, (1.0 / step) as f32);
    let title = if trace.label.is_empty() { &trace.id } else { &trace.label };
    channel.title = Text::fit(title);
    channel.unit = Text::fit(&trace.unit);
    let location = trace.response.as_ref().map(|sensor| sensor.location).unwrap_or_default();
    channel.position = narrow("point", location.point as usize)?;
    channel.direction = Some(Direction(location.direction.0.into()))
        .filter(|direction| direction.name().is_some())
        .unwrap_or(Direction::NONE);
    Ok(channel)
}

fn take(traces: &[(usize, Trace)], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Take> {
    let mut take = with_pre_history(traces);
    for (channel, trace) in traces {
        let codec = codec(trace, options, notes);
        take = take.stored(*channel, trace.encode(codec, &options.spool, notes)?);
    }
    Ok(take)
}

/// An event whose ring ends with the buffer that holds the first trace's trigger.
fn with_pre_history(traces: &[(usize, Trace)]) -> Take {
    /// Enough buffers for a ring to show, and few enough that none is tiny.
    const USUAL_BUFFERS: usize = 16;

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
        return Take::new();
    };
    // A ring that has wrapped is what a recorder leaves, and what a reader must cope with.
    Take::new().buffers(buffers).pre_history(ring).overwritten(ring / 2).trigger_at(fraction)
}
