//! A STAR project, in which a file's name says what it holds.

use std::collections::HashMap;

use super::{DataType, Digits, File, Name, Side, Unit};
use crate::error::Result;
use crate::model::Project;
use crate::note::{Note, NoteCode};
use crate::trace::{ImportOptions, Kind, Trace};

pub(super) struct StarProject;

impl Project<File> for StarProject {
    fn program(&self) -> &'static str {
        "STAR"
    }

    fn read_name(&self, name: &str, trace: &mut Trace, options: &mut ImportOptions) {
        let Ok(name) = name.parse::<Name>() else { return };
        for (sensor, location) in [(&mut trace.response, name.response), (&mut trace.reference, name.reference)] {
            let is_unplaced = sensor.as_ref().is_none_or(|own| own.location.point == 0);
            if is_unplaced && let Some(location) = location {
                sensor.get_or_insert_default().location = location;
            }
        }
        if trace.kind == Kind::Other {
            options.variant.get_or_insert(name.data_type.to_string());
        }
    }

    fn suit_name(&self, name: &str, file: &mut File) {
        if name.parse::<Name>().is_ok_and(|name| name.side == Side::B) && file.name().side == Side::A {
            move_to_side_b(file);
        }
    }

    fn is_misnamed(&self, name: &str, file: &File) -> bool {
        name.parse::<Name>().is_ok_and(|name| name != file.name())
    }

    /// Makes side B of the second of two auto spectra at one location, or of the one that is no force.
    fn arrange(&self, traces: &[Trace], files: &mut [File], notes: &mut Vec<Note>) {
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
            let is_force = matches!(files[second].channels[0].unit, Unit::NEWTONS | Unit::POUNDS_FORCE);
            let (a, b) = if is_force { (second, first) } else { (first, second) };
            move_to_side_b(&mut files[b]);
            let message = "they share a location, and are stored as its sides A and B";
            notes.push(Note::new(NoteCode::Arranged, message).about(&traces[a].id).about(&traces[b].id));
        }
    }

    /// All names have three digits for a point, or four if any point needs them.
    fn names(&self, files: &[&File]) -> Vec<Result<String>> {
        let is_wide = files.iter().any(|file| file.name().digits() == Digits::Four && file.file_name().is_ok());
        let digits = if is_wide { Digits::Four } else { Digits::Three };
        files.iter().map(|file| file.name().format(digits)).collect()
    }

    fn extension(&self, file: &File) -> &'static str {
        file.measurement.data_type.nature().extension.unwrap_or("star")
    }
}

fn move_to_side_b(file: &mut File) {
    file.measurement.peak_type.side = Side::B;
    file.channels.swap(0, 1);
}
