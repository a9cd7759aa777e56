//! One input of `labfmt convert`, and what there is to say about it.

use std::path::Path;
use std::slice;

use crate::convert::{self, Target};
use crate::{Bytes, Error, File, Trace};

use super::args::Args;
use super::data::Data;
use crate::cli::batch::Report;
use crate::cli::outcome::{About, Result, Status};

pub struct Input<'a> {
    args: &'a Args,
    pub path: &'a Path,
    content: Content,
    pub notes: Vec<String>,
    is_complete: bool,
    /// Why its headers could not be kept in a file of its own format.
    refusal: Option<Error>,
}

enum Content {
    Instrument(Box<File>),
    Data(Bytes),
}

impl<'a> Input<'a> {
    pub fn of(args: &'a Args, path: &'a Path, bytes: Bytes) -> Result<Self> {
        let mut notes = Vec::new();
        let content = if args.reading.is_data(&bytes) {
            Content::Data(bytes)
        } else {
            if args.data != Data::default() {
                notes.push("the options for other tools' files are ignored, as this is an instrument's file".into());
            }
            Content::Instrument(Box::new(args.reading.parse(path, bytes)?))
        };
        Ok(Self { args, path, content, notes, is_complete: true, refusal: None })
    }

    /// The instrument's file, if it is of the `target`'s format.
    fn file_of(&self, target: Target) -> Option<&File> {
        let Content::Instrument(file) = &self.content else { return None };
        (Target::Instrument(file.format()) == target).then_some(file)
    }

    pub fn is_instrument(&self) -> bool {
        matches!(self.content, Content::Instrument(_))
    }

    /// The chosen traces, on their way to `target`.
    pub fn traces(&mut self, target: Option<Target>) -> Result<Vec<Trace>> {
        let selection = self.args.selection();
        match &self.content {
            Content::Data(bytes) => {
                let (traces, assumed) = convert::import(bytes.clone(), &self.args.data_options()).about(self.path)?;
                let (traces, notes) = selection.of_traces(traces).about(self.path)?;
                self.is_complete = traces.iter().all(|trace| trace.missing() == 0);
                self.notes.extend(assumed.into_iter().chain(notes));
                Ok(traces)
            }
            Content::Instrument(file) => {
                let chosen = selection.take(file, &self.args.interpreting.options()).about(self.path)?;
                self.is_complete = chosen.is_complete;
                self.notes.extend(chosen.notes);
                self.notes
                    .extend(target.and_then(|target| convert::note_on_rebuilding(file, target, self.refusal.as_ref())));
                Ok(chosen.traces)
            }
        }
    }

    /// The chosen part of this input with its headers, if `target` is its format and can keep them.
    pub fn kept(&mut self, target: Target) -> Result<Option<File>> {
        let kept = Self::merged(slice::from_mut(self), target)?;
        Ok(kept.map(|(file, notes)| {
            self.notes.extend(notes);
            file
        }))
    }

    /// Like [`Self::kept`], for one file of all the `inputs`.
    pub fn merged(inputs: &mut [Self], target: Target) -> Result<Option<(File, Vec<String>)>> {
        let files: Option<Vec<File>> = inputs.iter().map(|input| input.file_of(target).cloned()).collect();
        let (Some(files), Some(&Self { args, path, .. })) = (files, inputs.first()) else { return Ok(None) };
        match args.selection().reshape(&files, &args.interpreting.options(), &args.export_options().instrument) {
            Err(refusal @ Error::Unsupported { .. }) => {
                inputs[0].refusal = Some(refusal);
                Ok(None)
            }
            kept => {
                let ids: Vec<&str> = args.choosing.trace.iter().map(String::as_str).collect();
                for (input, file) in inputs.iter_mut().zip(&files) {
                    let shortfalls = file.shortfalls(&ids);
                    input.is_complete = shortfalls.is_empty();
                    input.notes.extend(convert::folded(shortfalls.iter().map(ToString::to_string).collect()));
                }
                kept.map(Some).about(path)
            }
        }
    }

    pub fn report(&self) -> Report {
        let messages = self.notes.iter().map(|note| format!("{}: {note}", self.path.display())).collect();
        Report {
            status: if self.is_complete { Status::Success } else { Status::Flawed },
            messages,
            ..Report::default()
        }
    }
}
