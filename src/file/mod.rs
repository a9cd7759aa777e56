//! A file of any format: detection, and everything that works by field path.

mod branches;
mod build;
mod calibrate;
mod copy;
mod dates;
mod describe;
mod diff;
mod dump;
mod edit;
mod facts;
mod fields;
mod formats;
mod in_place;
mod journal;
mod last_fields;
mod paths;
mod recorder;
mod rehearsal;
mod relay;
mod reshape;
mod scrub;
mod settings;
mod shared_fields;
mod shortfall;
mod sites;
mod summary;
mod superseded;
mod units;

use std::any::Any;
use std::io::{Read, Seek, Write};
use std::path::Path;

use bytes::Bytes;

pub use branches::Branch;
pub use calibrate::{CalibrateOptions, Calibrated, Peak};
pub use describe::FieldInfo;
pub use diff::Difference;
#[cfg(feature = "convert")]
pub(crate) use edit::Draft;
pub use edit::{Change, Edit};
pub use fields::Field;
pub use formats::{File, Format};
pub(crate) use formats::{each_file, each_format, with_formats};
pub use in_place::InPlace;
pub use journal::Journal;
pub use recorder::{Channel, Recorder};
pub use reshape::Excerpt;
pub use scrub::ScrubOptions;
pub use shortfall::Shortfall;
pub use summary::{Summary, TraceSummary};

use crate::error::{Error, Result};
use crate::finding::Finding;
use crate::model::{self, Depth, Model};
use crate::storage;
use crate::trace::{Trace, TraceOptions};
use crate::wire::tree::Node;
use crate::wire::{self, Payload};

impl Format {
    /// Tells a file's format from its content.
    ///
    /// # Errors
    /// It is of no known format, or of a version that is refused. The message says which.
    pub fn detect(bytes: &Bytes) -> Result<Self> {
        Self::recognise(&bytes.clone().into())
    }

    pub(crate) fn recognise(bytes: &Payload) -> Result<Self> {
        let mut near_miss = None;
        let is_guessed = |format: &&Self| each_format!(**format, M => M::IS_GUESSED);
        let with_magic = Self::ALL.iter().filter(|format| !is_guessed(format));
        for &format in with_magic.chain(Self::ALL.iter().filter(is_guessed)) {
            match each_format!(format, M => M::recognise(bytes)) {
                Ok(true) => return Ok(format),
                Ok(false) => {}
                Err(reason) => near_miss = near_miss.or(Some(reason)),
            }
        }
        let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
        Err(near_miss.unwrap_or_else(|| match bytes.len() {
            0 => Error::unknown_format("the file is empty"),
            len if len < 1 << 24 && bytes.is_zero() => Error::unknown_format("the file holds nothing but zeros"),
            _ => Error::unknown_format(format!("the content is not that of a known format ({})", names.join(", "))),
        }))
    }

    /// The revisions or layouts that can be built.
    pub fn variants(self) -> &'static [&'static str] {
        each_format!(self, M => M::VARIANTS)
    }

    /// The format that has a variant of this name, for a caller who gives only a layout.
    fn with_layout(layout: &str) -> Option<Self> {
        Self::ALL.iter().rev().copied().find(|format| format.variant(layout).is_ok())
    }

    pub(crate) fn variant(self, name: &str) -> Result<&'static str> {
        let known = self.variants().iter().find(|variant| variant.eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| Error::not_among("variant", name, self.variants()))
    }
}

impl File {
    /// Reads the file at `path` into memory. For a large one, [`open`](Self::open) it.
    ///
    /// A file with an interrupted edit is read as it was before that edit, and is not changed.
    /// [`operations::open`](crate::operations::open) also says so.
    ///
    /// # Errors
    /// The file cannot be read, is of no known format, or its structure cannot be found. The error names it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        model::read(path.as_ref(), |bytes| Self::decode(bytes, None, None))
    }

    /// Reads the headers now, and samples when they are asked for, so that a file of any size takes
    /// little memory. The file stays open as long as this or one of its traces lives.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("001Z.TIM");
    /// # star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0, 3.0]).build()?.save(&path)?;
    /// let mut last_two = [0.0_f32; 2];
    /// File::open(&path)?.trace("data")?.read_into(1, &mut last_two)?;
    /// assert_eq!(last_two, [2.0, 3.0]);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`read`](Self::read). If the file is shortened, later reads fail too.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_as(path, None, None)
    }

    /// [`operations::open`](crate::operations::open), without its notes.
    #[doc(hidden)]
    pub fn open_as(path: impl AsRef<Path>, format: Option<Format>, layout: Option<&str>) -> Result<Self> {
        model::open(path.as_ref(), |bytes| Self::decode(bytes, format, layout))
    }

    /// Like [`open`](Self::open), for all that `reader` has from its position on.
    ///
    /// # Errors
    /// The reader fails, the format is unknown, or the structure cannot be found.
    pub fn from_reader(reader: impl Read + Seek + Send + 'static) -> Result<Self> {
        wire::reading(|| Self::decode(Payload::on_demand(reader)?, None, None))
    }

    /// [`parse`](Self::parse), of a copy of `bytes`.
    #[doc(hidden)]
    pub fn from_slice(bytes: &[u8]) -> Result<Self> {
        Self::parse(bytes.to_vec())
    }

    /// Detects the format and parses, sharing the bytes rather than copying or decoding samples.
    ///
    /// # Errors
    /// The format is unknown, or the structure cannot be found. Other damage is for [`check`](Self::check).
    pub fn parse(bytes: impl Into<Bytes>) -> Result<Self> {
        Self::decode(bytes.into().into(), None, None)
    }

    /// Parses as `format`, without detection. A `layout` is one of [`Format::variants`], for
    /// Siglent waveforms, which do not state theirs.
    ///
    /// # Errors
    /// The structure cannot be found, or the layout is unknown.
    pub fn parse_as(bytes: impl Into<Bytes>, format: Format, layout: Option<&str>) -> Result<Self> {
        Self::decode(bytes.into().into(), Some(format), layout)
    }

    pub(crate) fn decode(bytes: Payload, format: Option<Format>, layout: Option<&str>) -> Result<Self> {
        let format = match format.or_else(|| Format::with_layout(layout?)) {
            Some(format) => format,
            None => Format::recognise(&bytes)?,
        };
        each_format!(format, M => match layout {
            Some(layout) => M::decode_as(bytes, format.variant(layout)?),
            None => M::decode(bytes),
        }.map(Self::from))
    }

    /// The file's revision or layout, by name.
    pub fn variant(&self) -> String {
        each_file!(self, file => Model::variant(file))
    }

    /// The file's bytes.
    ///
    /// # Errors
    /// A changed count, size or offset would make them read back differently.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        each_file!(self, file => file.to_bytes())
    }

    /// Writes the file's bytes to `sink`, without gathering them in memory.
    ///
    /// # Errors
    /// As for [`to_bytes`](Self::to_bytes), before anything is written; or the sink fails.
    pub fn write_to(&self, sink: impl Write) -> Result<()> {
        each_file!(self, file => file.write_to(sink))
    }

    /// Creates or replaces the file at `path`, as safely as [`save_with`](crate::save_with).
    ///
    /// # Errors
    /// As for [`write_to`](Self::write_to). Any old file is then untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        each_file!(self, file => file.save(path))
    }

    /// Turns a `sink` that holds `original` into this file, writing only the bytes that differ.
    ///
    /// # Errors
    /// The size has changed; or the sink fails, in which case the old bytes are put back if they can be.
    pub fn patch(&self, original: &Bytes, mut sink: impl Write + Seek) -> Result<()> {
        let patches = Payload::from(original.clone()).patches_to(&self.assemble()?)?;
        Ok(storage::patch::apply(&patches, &mut sink)?)
    }

    /// All that is wrong or unusual in the file, in order of offset.
    pub fn check(&self) -> Vec<Finding> {
        self.check_to(Depth::Everything)
    }

    /// Recomputes what is derived and drops what is cut off. Returns a line for each step.
    ///
    /// # Errors
    /// An error would remain that no rule can repair. The file is then unchanged.
    pub fn repair(&mut self) -> Result<Vec<String>> {
        each_file!(self, file => file.repair())
    }

    /// The traces that can be read, whole or in part.
    pub fn traces(&self) -> impl Iterator<Item = Trace> + '_ {
        each_file!(self, file => file.each_trace(&TraceOptions::default()))
    }

    /// Like [`traces`](Self::traces), with what the caller knows and the file does not say.
    ///
    /// # Errors
    /// An option is out of range, or names something that the file does not have.
    pub fn traces_with<'a>(&'a self, options: &TraceOptions) -> Result<impl Iterator<Item = Trace> + use<'a>> {
        each_file!(self, file => file.accept(options).map(|()| file.each_trace(options)))
    }

    /// Like [`traces_with`](Self::traces_with), all at once. For a file from [`open`](Self::open), it
    /// fails where the iterator would just end early.
    ///
    /// # Errors
    /// As for [`traces_with`](Self::traces_with), or the file can no longer be read.
    pub fn collect_traces(&self, options: &TraceOptions) -> Result<Vec<Trace>> {
        wire::reading(|| Ok(self.traces_with(options)?.collect()))
    }

    /// The trace with this id, in any letter case.
    ///
    /// # Errors
    /// There is no such trace, or it cannot be read.
    pub fn trace(&self, id: &str) -> Result<Trace> {
        each_file!(self, file => file.trace(id))
    }

    /// Like [`trace`](Self::trace), with options.
    ///
    /// # Errors
    /// As for [`trace`](Self::trace) and [`traces_with`](Self::traces_with).
    pub fn trace_with(&self, id: &str, options: &TraceOptions) -> Result<Trace> {
        each_file!(self, file => file.trace_with(id, options))
    }

    fn check_to(&self, depth: Depth) -> Vec<Finding> {
        each_file!(self, file => model::check(file, depth))
    }

    pub(crate) fn assemble(&self) -> Result<Payload> {
        each_file!(self, file => model::assemble(file))
    }

    /// The format's own model, if it is an `M`.
    pub(crate) fn model<M: Model>(&self) -> Option<&M> {
        each_file!(self, file => (file as &dyn Any).downcast_ref())
    }

    fn root(&self) -> &dyn Node {
        each_file!(self, file => file)
    }

    fn root_mut(&mut self) -> &mut dyn Node {
        each_file!(self, file => file)
    }
}
