//! Traces as a STAR project, in which a file's name says what it holds.

use std::collections::HashMap;
use std::slice;

use super::Names;
use super::kept::note_on_star_name;
use crate::error::{Error, Result};
use crate::file::{File, Format};
use crate::model::Model;
use crate::star::{self, DataType, Digits, Name, Side};

use crate::note::{Note, NoteCode, Noted};
use crate::trace::{ImportOptions, Kind, Trace};
use crate::wire::{Joiner, Spool};

/// One STAR file for each trace, with its file name. Also returns a line for each thing that was
/// lost, rounded or assumed.
///
/// All names have three digits for a point, or four if any point needs them. The auto spectra of
/// two channels at one location become its sides A and B. A trace that cannot have its STAR name, because it has
/// no location or an earlier trace took the name (as +X does from -X), gets another, and a note.
///
/// ```
/// use labfmt::{convert::to_star_project, star::Builder};
///
/// let near = Builder::frequency_response("55X".parse()?, "3Z".parse()?).lines(&[1.0]).build()?;
/// let far = Builder::frequency_response("55X".parse()?, "1200-Y".parse()?).lines(&[2.0]).build()?;
/// let (files, _notes) = to_star_project(&[near.trace("data")?, far.trace("data")?], &Default::default())?;
/// assert_eq!([&files[0].0, &files[1].0], ["0055X0003Z.FRF", "0055X1200Y.FRF"]);
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// STAR cannot hold one of the traces: it is too long, unevenly spaced, or has several scans.
#[allow(clippy::type_complexity, reason = "like every conversion, it returns its result and its notes")]
pub fn to_star_project(traces: &[Trace], options: &ImportOptions) -> Result<(Vec<(String, star::File)>, Vec<String>)> {
    star_project(traces, options).map(Noted::into_sentences)
}

pub(crate) fn star_project(traces: &[Trace], options: &ImportOptions) -> Result<Noted<Vec<(String, star::File)>>> {
    let mut notes = Vec::new();
    let mut files = spooled_files(traces, options, &mut notes)?;
    pair_auto_spectra(traces, &mut files, &mut notes);
    let is_wide = files.iter().any(|file| file.name().digits() == Digits::Four && file.file_name().is_ok());
    let digits = if is_wide { Digits::Four } else { Digits::Three };
    let mut proper: Vec<_> = files.iter().map(|file| file.name().format(digits)).collect();
    // Proper names are given out first, so that no id can take one.
    let mut names = HashMap::<&str, Names>::new();
    let mut owners = HashMap::new();
    let extension = |file: &star::File| file.measurement.data_type.nature().extension.unwrap_or("star");
    for ((trace, file), name) in traces.iter().zip(&files).zip(&mut proper) {
        let Ok(name) = name else { continue };
        let stem = name.split('.').next().unwrap_or(name);
        let given = format!("{}.{}", names.entry(extension(file)).or_default().claim(stem), extension(file));
        let owner: &Trace = owners.entry(name.clone()).or_insert(trace);
        if given != *name {
            notes.push(Note::new(
                NoteCode::Renamed,
                format!(
                    "{} ({}) and {} ({}) would both be {name}, since a name has no sign or run number; \
                 the second is written as {given}, which STAR will not list",
                    owner.id,
                    locations(owner),
                    trace.id,
                    locations(trace),
                ),
            ));
        }
        *name = given;
    }
    let named = traces.iter().zip(files).zip(proper).map(|((trace, file), name)| {
        let name = name.unwrap_or_else(|why| {
            let message = format!("named by its id, which STAR will not list, for want of a proper {why}");
            notes.push(Note::new(NoteCode::Renamed, message).about(&trace.id));
            format!("{}.{}", names.entry(extension(&file)).or_default().claim(&trace.id), extension(&file))
        });
        (name, file)
    });
    Ok(Noted::new(named.collect(), notes))
}

/// One STAR file that is to be saved as `name`, and notes as from [`to_star_project`].
///
/// If that is a STAR name, such as `055X003Z.COH`, it gives the trace the locations and the kind
/// that it lacks. Where the two still disagree, a note says so.
///
/// # Errors
/// There is more than one trace, or STAR cannot hold it.
pub fn to_star_file(traces: &[Trace], name: &str, options: &ImportOptions) -> Result<(star::File, Vec<String>)> {
    let mut traces = traces.to_vec();
    let mut options = options.clone();
    let given = name;
    let name = name.parse::<Name>().ok();
    if let (Some(name), [trace]) = (name, &mut traces[..]) {
        for (sensor, location) in [(&mut trace.response, name.response), (&mut trace.reference, name.reference)] {
            if let Some(location) = location.filter(|_| sensor.as_ref().is_none_or(|own| own.location.point == 0)) {
                sensor.get_or_insert_default().location = location;
            }
        }
        if trace.kind == Kind::Other {
            options.variant.get_or_insert(name.data_type.to_string());
        }
    }
    let (mut file, mut notes) = star_file(&traces, &options)?;
    if name.is_some_and(|name| name.side == Side::B) && file.name().side == Side::A {
        move_to_side_b(&mut file);
    }
    notes.extend(note_on_star_name(&file, given).map(|message| Note::new(NoteCode::Renamed, message)));
    Ok(Noted::new(file, notes).into_sentences())
}

/// A file for each trace. Each is too small for the spool to take, so they go there together.
fn spooled_files(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Vec<star::File>> {
    let mut all = Joiner::spooled(&options.spool);
    let mut places = Vec::new();
    let in_memory = ImportOptions { spool: Spool::default(), ..options.clone() };
    for trace in traces {
        let (file, lost) = star_file(slice::from_ref(trace), &in_memory)?;
        let bytes = file.to_bytes()?;
        notes.extend(lost);
        places.push(all.len()..all.len() + bytes.len());
        all.copy(&bytes)?;
    }
    let all = all.finish()?;
    places.into_iter().map(|place| star::File::decode(all.slice(place))).collect()
}

fn star_file(traces: &[Trace], options: &ImportOptions) -> Result<(star::File, Vec<Note>)> {
    match File::build(Format::Star, traces, options)? {
        Noted { value: File::Star(file), notes } => Ok((file, notes)),
        _ => Err(Error::unsupported("the file that was built is not STAR's")),
    }
}

fn move_to_side_b(file: &mut star::File) {
    file.measurement.peak_type.side = Side::B;
    file.channels.swap(0, 1);
}

/// Makes side B of the second of two auto spectra at one location, or of the one that is no force.
fn pair_auto_spectra(traces: &[Trace], files: &mut [star::File], notes: &mut Vec<Note>) {
    let mut by_name = HashMap::<Name, Vec<usize>>::new();
    for index in 0..files.len() {
        if files[index].measurement.data_type != DataType::AUTO_SPECTRUM || files[index].file_name().is_err() {
            continue;
        }
        let same = by_name.entry(files[index].name()).or_default();
        same.push(index);
        let &[first, second] = &same[..] else { continue };
        if traces[first].response == traces[second].response {
            // The same channel twice is two runs, not two sides.
            continue;
        }
        let is_force = matches!(files[second].channels[0].unit, star::Unit::NEWTONS | star::Unit::POUNDS_FORCE);
        let (a, b) = if is_force { (second, first) } else { (first, second) };
        move_to_side_b(&mut files[b]);
        let message = "they share a location, and are stored as its sides A and B";
        notes.push(Note::new(NoteCode::Arranged, message).about(&traces[a].id).about(&traces[b].id));
    }
}

fn locations(trace: &Trace) -> String {
    let sensors = trace.response.iter().chain(&trace.reference);
    sensors.map(|sensor| sensor.location.to_string()).collect::<Vec<_>>().join("/")
}
