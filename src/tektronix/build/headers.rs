//! The headers of a new file, which are those of a 6 Series MSO wherever the trace has no say.

use crate::error::{Error, Result};
use crate::model::scope::{Coding, MIN, name_for, positive_fact};
use crate::tektronix::layout::Content;
use crate::tektronix::trace::{ID, since_1970};
use crate::tektronix::{
    Arrangement, Base, DataType, Density, Entry, EntryValue, FORMAT, File, Header, NumberType, OrderMark, State,
    Summary, Sweep, TimeBase, Update, View,
};
use crate::trace::{Timestamp, Trace};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Text};

/// What a Blackman-Harris window multiplies the spacing of lines by, to give the resolution bandwidth.
const WINDOW_FACTOR: f64 = 1.9;

pub(super) fn blank(version: u8, order: ByteOrder) -> Result<File> {
    if !(1..=3).contains(&version) {
        return Err(Error::refused("version", format!("expected 1, 2 or 3, found {version}")));
    }
    let header = Header {
        order: OrderMark::of(order),
        magic: format!(":WFM#00{version}").parse()?,
        horizontal_zoom: 1,
        vertical_zoom: 1.0,
        header_size: 512,
        waveform_count: 1,
        slot: 5,
        update_count: 1,
        implicit_dimensions: 1,
        explicit_dimensions: 1,
        data_type: DataType::VECTOR,
        accumulated: 1,
        accumulation_target: 1,
        curve_count: 1,
        summary_frame: (version > 1).then_some(Summary::NONE),
        ..Header::default()
    };
    let view = |density: u32| {
        let density = if version == 3 { Density::Real(density.into()) } else { Density::Whole(density) };
        View { density, ..View::default() }
    };
    let mut file = File {
        header,
        vertical_view: View { scale: 1.0, trigger_position: 50.0, ..view(1) },
        second_vertical_view: view(0),
        horizontal_view: view(1),
        second_horizontal_view: view(0),
        time_bases: [
            TimeBase { spacing: 1, sweep: Sweep::SAMPLE, base: Base::TIME },
            TimeBase { spacing: 0, sweep: Sweep::INVALID, base: Base::INVALID },
        ],
        ..File::default()
    };
    file.vertical.scale = 1.0;
    file.vertical.resolution = 1.0;
    // Before version 3, the code of `u8` means that there is no type.
    file.second_vertical.number_type = if version == 3 { NumberType::NO_DIMENSION } else { NumberType::U8 };
    file.second_vertical.arrangement = Arrangement::INVALID;
    file.curve.state = State { unused: 0, over_range: 1, under_range: 1, valid: 0, nulls: 1 };
    Ok(file)
}

pub(super) fn describe(file: &mut File, trace: &Trace, content: Content) -> Result<()> {
    let id = match content {
        Content::Lines => ID,
        Content::Envelope => trace.id.strip_suffix(MIN).unwrap_or(&trace.id),
        Content::Values | Content::Complex => &trace.id,
    };
    file.header.label = Text::fit(name_for(trace, id, ID));
    if content.numbers_per_point() == 2 {
        file.vertical.arrangement = Arrangement::PAIRS;
    }
    if content == Content::Complex {
        describe_iq(file, trace)?;
    }
    Ok(())
}

/// The entries by which a reader knows IQ samples. Those that the trace lacks are made to give its sample rate.
fn describe_iq(file: &mut File, trace: &Trace) -> Result<()> {
    let rate = trace.even_axis(FORMAT)?.1.abs().recip();
    let points = trace.points().max(1) as f64;
    let numbers = [
        ("IQ_centerFrequency", 0.0),
        ("IQ_fftLength", points),
        ("IQ_rbw", WINDOW_FACTOR * rate / points),
        ("IQ_span", rate),
    ];
    let meta = file.meta.get_or_insert_default();
    for (key, number) in numbers {
        meta.put(Entry::new(key, EntryValue::F64(number))?)?;
    }
    meta.put(Entry::new("IQ_windowType", EntryValue::Text("Blackharris".parse()?))?)?;
    for (key, fact) in trace.metadata.iter().filter(|(key, _)| key.starts_with("IQ_")) {
        let value = match fact {
            Value::Text(text) => text.parse().ok().map(EntryValue::Text),
            number => number.as_f64().map(EntryValue::F64),
        };
        if let Some(entry) = value.and_then(|value| Entry::new(key, value).ok()) {
            meta.put(entry)?;
        }
    }
    Ok(())
}

pub(super) fn set_vertical(file: &mut File, trace: &Trace, coding: &Coding) -> Result<()> {
    let (sample_type, line) = (coding.codec.sample_type, coding.codec.calibration);
    let version = file.header.version();
    let refusal = || Error::refused("sample type", format!("version {version} cannot store {sample_type}"));
    file.vertical.number_type = NumberType::of(sample_type, version).ok_or_else(refusal)?;
    file.header.bytes_per_sample = sample_type.size() as u8;
    file.vertical.scale = line.gain;
    file.vertical.offset = line.offset;
    file.vertical.unit = Text::fit(&trace.unit);
    file.vertical_view.unit = file.vertical.unit;
    file.vertical_view.scale = positive_fact(trace, "scale").unwrap_or(coding.per_division());
    Ok(())
}

pub(super) fn set_lines(file: &mut File, numbers: &[usize]) -> Result<()> {
    let is_latest = file.header.version() == 3;
    let is_byte = is_latest && numbers.iter().all(|&number| number < 8);
    file.header.data_type = DataType::DIGITAL;
    file.header.bytes_per_sample = if is_byte { 1 } else { 2 };
    file.vertical.number_type = if is_byte { NumberType::I8 } else { NumberType::I16 };
    for line in file.lines().into_iter().filter(|_| is_latest) {
        file.meta
            .get_or_insert_default()
            .put(Entry::new(&format!("d{line}"), EntryValue::Text(Default::default()))?)?;
    }
    file.set_lines(numbers)
}

/// The earliest start is the offset, so a single frame has no fraction for a reader to overlook.
pub(super) fn set_horizontal(file: &mut File, trace: &Trace, content: Content) -> Result<()> {
    let (_, step) = trace.even_axis(FORMAT)?;
    let triggers = trace.triggers();
    let scale = step / content.numbers_per_point() as f64;
    let offset = triggers.iter().map(|trigger| trigger.start).fold(f64::INFINITY, f64::min);
    file.horizontal.scale = scale;
    file.horizontal.offset = offset;
    file.horizontal.resolution = scale;
    file.horizontal.unit = Text::fit(&trace.axis.unit);
    file.horizontal_view.unit = file.horizontal.unit;
    set_length(file, trace.points() * content.numbers_per_point())?;

    let has_times = triggers.iter().any(|trigger| trigger.time != 0.0);
    let date = trace.date.or(has_times.then_some(Timestamp::DEFAULT));
    date.map(Timestamp::parts).transpose()?;
    // The date of one scan is its own, whatever its place in a sequence was.
    let is_sequence = triggers.len() > 1;
    let updates = triggers.iter().map(|trigger| {
        let undated = Update { trigger_fraction: (trigger.start - offset) / scale, ..Update::default() };
        let time = if is_sequence { trigger.time } else { 0.0 };
        date.and_then(|date| undated.later(since_1970(date), time)).unwrap_or(undated)
    });
    file.set_frames(updates.collect())
}

/// Makes a frame so many stored numbers, which fill the screen.
pub(super) fn set_length(file: &mut File, numbers: usize) -> Result<()> {
    let span = numbers.max(1) as f64 * file.horizontal.scale;
    let view = &mut file.horizontal_view;
    view.scale = span / 10.0;
    view.trigger_position = 0.0 - 100.0 * file.horizontal.offset / span;
    view.trigger_delay = file.horizontal.offset;
    file.set_record_size(numbers.saturating_mul(file.header.bytes_per_sample.into()))
}
