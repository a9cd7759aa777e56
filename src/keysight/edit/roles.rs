//! What the fields are for, which of them no trace depends on, and calibration.

use crate::error::{Error, Result};
use crate::keysight::channels::{Channel, is_name};
use crate::keysight::{File, Unit, Waveform, date};
use crate::model::scope::zero;
use crate::model::{Clock, Correction, Inert, Role, discard, size};
use crate::trace::Timestamp;

pub(crate) fn fields_for(file: &File, role: Role) -> Vec<String> {
    // An oscilloscope's own name for a channel gives its id, and so is neither a title nor a comment.
    let is_typed = |waveform: &Waveform| !is_name(&waveform.header.label.to_string());
    match role {
        Role::Instrument | Role::Serial => vec!["waveforms[*].header.frame".to_owned()],
        // Another label for one segment would part it from the others.
        Role::Title => {
            let channels = file.channels().into_iter();
            let titled = channels.filter(|channel| channel.triggers.len() == 1 && is_typed(&channel.first));
            titled.map(|channel| format!("waveforms[{}].header.label", channel.index)).collect()
        }
        Role::Comment => paths_where(file, "header.label", is_typed),
        Role::Opaque => {
            let mut paths = paths_where(file, "header_rest", |waveform| !waveform.header_rest.is_empty());
            for (index, buffer) in unread_buffers(file) {
                paths.push(format!("waveforms[{index}].buffers[{buffer}].data"));
            }
            paths.extend(has_junk(file).then(|| "trailing".to_owned()));
            paths
        }
        _ => Vec::new(),
    }
}

fn paths_where(file: &File, field: &str, is_wanted: impl Fn(&Waveform) -> bool) -> Vec<String> {
    let wanted = file.waveforms.iter().enumerate().filter(|(_, waveform)| is_wanted(waveform));
    wanted.map(|(index, _)| format!("waveforms[{index}].{field}")).collect()
}

/// The waveform and the rank of each buffer whose content is unknown.
fn unread_buffers(file: &File) -> Vec<(usize, usize)> {
    let mut unread = Vec::new();
    for (index, waveform) in file.waveforms.iter().enumerate().filter(|_| !file.is_raw()) {
        let buffers = waveform.buffers.iter().enumerate();
        unread.extend(
            buffers
                .filter(|(_, buffer)| file.form_of(&waveform.header, buffer).is_none())
                .map(|(rank, _)| (index, rank)),
        );
    }
    unread
}

/// Whether bytes follow the last waveform that cannot be the rest of one.
fn has_junk(file: &File) -> bool {
    let is_whole =
        |last: &Waveform| last.buffers.iter().all(|buffer| buffer.size.get() == buffer.counted_size(&last.header));
    let has_all = file.waveforms.len() >= size(file.header.waveform_count);
    !file.trailing.is_empty() && has_all && file.waveforms.iter().next_back().is_some_and(|last| is_whole(&last))
}

pub(crate) fn drop_opaque(file: &mut File) -> Vec<String> {
    let mut steps = Vec::new();
    for index in 0..file.waveforms.len() {
        let has_more = file.waveforms.get(index).is_some_and(|waveform| !waveform.header_rest.is_zero());
        if let Some(waveform) = has_more.then(|| file.waveforms.get_mut(index)).flatten() {
            zero(&mut steps, &format!("waveforms[{index}].header_rest"), &mut waveform.header_rest);
        }
    }
    for (index, rank) in unread_buffers(file) {
        if let Some(waveform) = file.waveforms.get_mut(index) {
            zero(&mut steps, &format!("waveforms[{index}].buffers[{rank}].data"), &mut waveform.buffers[rank].data);
        }
    }
    if has_junk(file) {
        discard(&mut steps, "after the last waveform", &mut file.trailing);
    }
    steps
}

/// One for each run of waveforms that have the same date and time.
pub(crate) fn clocks(file: &File) -> Vec<Clock> {
    let readings: Vec<Option<Timestamp>> = file.waveforms.iter().map(|waveform| waveform.header.moment()).collect();
    let mut clocks = Vec::new();
    let mut first = 0;
    for run in readings.chunk_by(|earlier, later| earlier == later) {
        let indexes = first..first + run.len();
        let path = format!("waveforms[{first}].header.date");
        first = indexes.end;
        let header = file.header.clone();
        let edits = move |moment: Timestamp| -> Result<Vec<(String, String)>> {
            let [date, time] = date::spell(&header, moment)?;
            let edit = |index, name, text: &String| (format!("waveforms[{index}].header.{name}"), text.clone());
            Ok(indexes.clone().flat_map(|index| [edit(index, "date", &date), edit(index, "time", &time)]).collect())
        };
        clocks.push(Clock { path, reading: run[0], edits: Box::new(edits) });
    }
    clocks
}

pub(crate) fn inert(path: &str) -> Option<Inert> {
    let is_of_screen = path.ends_with(".x_display_range") || path.ends_with(".x_display_origin");
    is_of_screen.then(|| Inert::new("x comes from `x_origin` and `x_increment`").prefaced())
}

/// No field scales the values, so only the unit is stored.
pub(crate) fn correct_channel(file: &mut File, name: &str, correction: &Correction) -> Result<()> {
    if file.is_raw() {
        return Err(Error::unsupported("the raw form has no place for a scale or a unit: convert it first"));
    }
    let Some(unit) = &correction.unit else { return Ok(()) };
    let is_named = |channel: &Channel| channel.outputs.iter().any(|output| output.id.split('.').next() == Some(name));
    let indexes =
        file.channels().into_iter().find(is_named).map(|channel| channel.index..channel.index + channel.triggers.len());
    for index in indexes.into_iter().flatten() {
        if let Some(waveform) = file.waveforms.get_mut(index) {
            waveform.header.y_unit = Unit::of(unit).unwrap_or_default();
        }
    }
    Ok(())
}
