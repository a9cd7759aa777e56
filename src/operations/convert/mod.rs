//! Converting: the one engine under the command, Python and the page.
//!
//! Each input becomes a [`Subject`], from which the options take traces, or a file with its headers.
//! Those become [`Product`]s, which are checked for room and, if need be, for losses, and then written.

mod folder;
mod pool;
mod product;
mod subject;
mod superseded;
mod unused;

use std::io::Write;
use std::path::{Path, PathBuf};

use bytes::Bytes;

use super::{Destination, Host, Inputs, Loader, OpenOptions, find};
use crate::convert::{DataOptions, ExportOptions, Selection, Target};
use crate::error::{Error, Result};
use crate::file::{File, Format};
use crate::note::{Note, Noted, Remedy};
use crate::trace::{Trace, TraceOptions};
use crate::wire::Payload;
use pool::Pool;
pub(super) use product::{Output, Product, deliver};
pub(super) use subject::Subject;

/// How to convert. The options are listed in the order that they apply.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// How to parse an instrument's file.
    pub open: OpenOptions,
    /// What an instrument's file does not say about its traces.
    pub reading: TraceOptions,
    /// What another tool's file does not say.
    pub data: DataOptions,
    /// The traces, scans and points to take, and what to work out from them.
    pub selection: Selection,
    /// What to write. By default the output's extension says.
    pub target: Option<Target>,
    /// An instrument's file under whose headers the samples go, as in [`File::build_like`].
    pub like: Option<PathBuf>,
    /// How to write it.
    pub export: ExportOptions,
    /// Writes nothing, and fails with [`ErrorKind::Lossy`](crate::ErrorKind::Lossy), if anything would be lost or rounded.
    pub strict: bool,
}

/// What a conversion or a recipe wrote.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The files that were written.
    pub outputs: Vec<PathBuf>,
    /// The inputs that were converted, whole or in part.
    pub converted: Vec<PathBuf>,
    /// Those of them that damage has taken values from.
    pub incomplete: Vec<PathBuf>,
    /// The inputs of a batch that could not be converted.
    pub failed: Vec<(PathBuf, Error)>,
    /// How many names in the folders were not of instrument files.
    pub skipped: usize,
}

/// An input that is in memory, for [`convert_to`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// An instrument's file.
    File(Box<File>),
    /// Traces of any origin. All are written, or none.
    Traces(Vec<Trace>),
    /// The bytes of another tool's file, for [`read`](crate::convert::read).
    Data(Bytes),
}

impl Source {
    /// What `bytes` are: an instrument's file, or else another tool's, unless `options` force a format on them.
    ///
    /// # Errors
    /// They are neither, or as for [`OpenOptions::parse`].
    pub fn parse(bytes: impl Into<Bytes>, options: &OpenOptions) -> Result<Self> {
        Self::decode(bytes.into().into(), options)
    }

    pub(super) fn decode(bytes: Payload, options: &OpenOptions) -> Result<Self> {
        let is_forced = options.format.is_some() || options.layout.is_some();
        if !is_forced && Format::recognise(&bytes).is_err() {
            let bytes = bytes.try_to_bytes()?;
            if crate::convert::is_data(&bytes) {
                return Ok(Self::Data(bytes));
            }
        }
        Ok(Self::File(Box::new(options.decode(bytes)?)))
    }
}

/// Converts instrument files, folders of them, or other tools' files.
///
/// Several inputs go into one file if the output is named like one. Into a folder each goes by itself,
/// as a file for each part that the target makes of it. A file that goes to its own format keeps its
/// headers. In a batch, an input that fails does not stop the others.
///
/// ```
/// use labfmt::operations::{self, ConvertOptions, Destination};
///
/// # let folder = tempfile::tempdir()?;
/// # let (input, output) = (folder.path().join("load.csv"), folder.path().join("load.dat"));
/// std::fs::write(&input, "time (s),load (N)\n0,1.5\n0.5,-2\n")?;
/// let mut options = ConvertOptions::default();
/// options.strict = true;
/// operations::convert(&[input], &Destination::new(&output), &options, &())?;
/// assert_eq!(labfmt::File::read(&output)?.trace("d0.v0")?.values::<f32>()?, [1.5, -2.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// The only input cannot be read or converted; the output exists, is an input, or would not fit its
/// disk; or the conversion is strict, and would lose something.
pub fn convert(
    inputs: &[PathBuf],
    output: &Destination,
    options: &ConvertOptions,
    host: &dyn Host,
) -> Result<Noted<Written>> {
    let inputs = find(inputs, host)?;
    let output = output.protecting(inputs.paths().chain(options.like.as_deref()));
    let mut options = options.clone();
    options.data.spool = output.spool();
    options.export.instrument.spool = output.spool();
    let job = Job { inputs: &inputs, output: &output, options: &options, host };

    let mut written = match &options.like {
        Some(model) => job.like(model)?,
        None => job.by_target()?,
    };
    written.value.skipped = inputs.skipped;
    Ok(written)
}

/// Converts what is in memory into one file, as [`convert`] would to an output called `name`.
/// Returns the name that suits it: its proper name, where its format names files for what they hold,
/// or else `name` with the right extension.
///
/// # Errors
/// As for [`convert`], or the sink fails.
pub fn convert_to(
    source: Source,
    name: &Path,
    options: &ConvertOptions,
    mut sink: impl Write,
    host: &dyn Host,
) -> Result<Noted<String>> {
    let may_leave_out = !matches!(source, Source::Traces(_));
    let mut subject = Subject::new(source, Vec::new());
    let mut notes = Vec::new();
    let product = match &options.like {
        Some(model) => {
            let model = open_model(model, options, host)?.noted_in(&mut notes);
            let traces = subject.traces(options, None)?;
            Product::like(&model, &traces, options, &mut notes)?
        }
        None => {
            let target = target_of(name, subject.format(), options)?;
            match Subject::kept(&mut [&mut subject], target, options, &mut notes)? {
                Some(file) => Product::kept(file, name, &mut notes),
                None => {
                    let traces = subject.traces(options, Some(target))?;
                    Product::of_traces(target, traces, name, may_leave_out, options, &mut notes)?
                }
            }
        }
    };
    notes.splice(0..0, subject.notes);
    notes.extend(unused::of_target(product.target(), &options.export));
    if options.strict {
        let rehearsed = product.write(&options.export, &mut std::io::sink(), &())?;
        product::ensure_lossless(notes.iter().cloned().chain(rehearsed).collect())?;
    }
    notes.extend(product.write(&options.export, &mut sink, &())?);
    Ok(Noted::new(product.suited_name(name), notes))
}

/// One call of [`convert`].
#[derive(Clone, Copy)]
struct Job<'a> {
    inputs: &'a Inputs,
    output: &'a Destination,
    options: &'a ConvertOptions,
    host: &'a dyn Host,
}

impl Job<'_> {
    fn by_target(self) -> Result<Noted<Written>> {
        let output = self.output;
        let name = if output.is_folder() { Path::new("") } else { output.path() };
        let target = target_of(name, None, self.options).map_err(|error| error.in_file(output.path()))?;
        let is_named_as_file =
            implied_target(name, None).is_some() || output.is_standard_output() || output.identity().is_some();
        if !output.is_folder() && (self.inputs.is_single || is_named_as_file) {
            output.ensure_free()?;
            return Pool::open(self)?.into_file();
        }
        match target {
            Target::Instrument(format) if format.makes_projects() => Pool::open(self)?.into_project(format),
            _ => folder::convert_each(self, target),
        }
    }

    fn like(self, path: &Path) -> Result<Noted<Written>> {
        self.output.ensure_free()?;
        let model = open_model(path, self.options, self.host)?;
        Pool::open(self)?.into_file_like(model)
    }
}

/// Opens the file that lends its headers.
fn open_model(path: &Path, options: &ConvertOptions, host: &dyn Host) -> Result<Noted<File>> {
    let mut model = Loader::new(host).open(path, &OpenOptions::default())?;
    let own = Target::Instrument(model.value.format());
    if let Some(other) = options.target.filter(|&target| target != own) {
        return Err(Error::unsupported(format!("its format is {own}, so it is no model for {other}")).in_file(path));
    }
    if let Some(shortfall) = model.value.shortfalls(&[]).first() {
        let why = format!("a damaged file is no model for another: {}", shortfall.message);
        return Err(Error::unsupported(why).in_file(path));
    }
    model.notes = about_file(model.notes, path);
    Ok(model)
}

fn implied_target(name: &Path, source: Option<Format>) -> Option<Target> {
    let extension = name.extension()?.to_str()?;
    Format::for_extension(extension, source).map(Target::Instrument).or_else(|| Target::from_extension(extension))
}

/// What to write to an output called `name`, from inputs of the format `source`.
fn target_of(name: &Path, source: Option<Format>, options: &ConvertOptions) -> Result<Target> {
    options.target.or_else(|| implied_target(name, source)).ok_or_else(|| {
        let names: Vec<&str> = Target::all().map(Target::name).collect();
        let why = format!("the name does not say what to write, out of {}", names.join(", "));
        Error::unsupported(why).with_remedy(Remedy::Target)
    })
}

fn about_file(notes: Vec<Note>, path: &Path) -> Vec<Note> {
    notes.into_iter().map(|note| note.in_file(path)).collect()
}

fn stem(name: &Path) -> String {
    name.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
