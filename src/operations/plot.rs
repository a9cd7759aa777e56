//! Drawing an input.

use std::io::Write;
use std::path::Path;

use super::convert::{ConvertOptions, Source, Subject};
use super::{Destination, Host, Loader, OpenOptions};
use crate::convert::Selection;
use crate::error::Result;
use crate::note::{Note, folded};
use crate::plot::{self, Image, PlotOptions};
use crate::trace::{SpectralAxis, TraceOptions};

/// How to draw. The options are listed in the order that they apply.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawOptions {
    /// How to parse an instrument's file.
    pub open: OpenOptions,
    /// What it does not say about its traces. The default axis is [`SpectralAxis::Plotted`].
    pub reading: TraceOptions,
    /// The traces, scans and points to draw.
    pub selection: Selection,
    /// The picture's size, title and scale.
    pub looks: PlotOptions,
    /// The kind of image. The default is SVG.
    pub image: Image,
}

impl Default for DrawOptions {
    fn default() -> Self {
        Self {
            open: OpenOptions::default(),
            reading: TraceOptions { spectral_axis: SpectralAxis::Plotted, ..TraceOptions::default() },
            selection: Selection::default(),
            looks: PlotOptions::default(),
            image: Image::Svg,
        }
    }
}

/// Draws an instrument's file, or another tool's that needs no options, in the view that suits it.
///
/// # Errors
/// The input cannot be read or has nothing to draw, or the output exists or is the input.
pub fn draw(input: &Path, output: &Destination, options: &DrawOptions, host: &dyn Host) -> Result<Vec<Note>> {
    let output = output.protecting([input]);
    output.ensure_free()?;
    let subject = Subject::open(&Loader::new(host), input, &options.open)?;
    let mut choosing = choosing(options);
    choosing.data.spool = output.spool();
    let notes = output.write(host, |sink| draw_subject(subject, &choosing, options, sink))?;
    Ok(notes.into_iter().map(|note| note.in_file(input)).collect())
}

/// Like [`draw`], for what is in memory.
///
/// # Errors
/// There is nothing to draw, or the sink fails.
pub fn draw_to(source: Source, options: &DrawOptions, sink: impl Write) -> Result<Vec<Note>> {
    draw_subject(Subject::new(source, Vec::new()), &choosing(options), options, sink)
}

fn choosing(options: &DrawOptions) -> ConvertOptions {
    ConvertOptions {
        reading: options.reading.clone(),
        selection: options.selection.clone(),
        ..ConvertOptions::default()
    }
}

fn draw_subject(
    mut subject: Subject,
    choosing: &ConvertOptions,
    options: &DrawOptions,
    sink: impl Write,
) -> Result<Vec<Note>> {
    let traces = subject.traces(choosing, None)?;
    subject.notes.extend(plot::draw(options.image, &traces, &options.looks, sink)?);
    Ok(folded(subject.notes))
}
