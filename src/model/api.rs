//! The methods that every format's `File` has.

/// Gives a [`Model`](super::Model) its public methods, so that callers import no trait.
macro_rules! file_api {
    ($file:ty) => {
        const _: () = {
            use std::io::{Read, Seek, Write};
            use std::path::Path;

            use bytes::Bytes;
            use $crate::error::Result;
            use $crate::finding::Finding;
            use $crate::model::{self, Model};
            use $crate::trace::{Trace, TraceOptions};
            use $crate::wire::{self, Payload};

            impl $file {
                /// Reads the file at `path` into memory. For a large one, [`open`](Self::open) it.
                ///
                /// # Errors
                /// The file cannot be read, or its structure cannot be found. The error names it.
                pub fn read(path: impl AsRef<Path>) -> Result<Self> {
                    model::read(path.as_ref(), <Self as Model>::decode)
                }

                /// Reads the headers now, and samples when they are asked for. The file stays open.
                ///
                /// # Errors
                /// As for [`read`](Self::read). If the file is shortened, later reads fail too.
                pub fn open(path: impl AsRef<Path>) -> Result<Self> {
                    model::open(path.as_ref(), <Self as Model>::decode)
                }

                /// Like [`open`](Self::open), for all that `reader` has from its position on.
                ///
                /// # Errors
                /// The reader fails, or the structure cannot be found.
                pub fn from_reader(reader: impl Read + Seek + Send + 'static) -> Result<Self> {
                    wire::reading(|| <Self as Model>::decode(Payload::on_demand(reader)?))
                }

                /// Parses a copy of `bytes`.
                ///
                /// # Errors
                /// As for [`parse`](Self::parse).
                #[doc(hidden)]
                pub fn from_slice(bytes: &[u8]) -> Result<Self> {
                    Self::parse(bytes.to_vec())
                }

                /// Parses a file's bytes, sharing them rather than copying or decoding samples.
                ///
                /// # Errors
                /// Only where the structure cannot be found. Other damage is for [`check`](Self::check).
                pub fn parse(bytes: impl Into<Bytes>) -> Result<Self> {
                    <Self as Model>::decode(bytes.into().into())
                }

                /// The file's bytes.
                ///
                /// # Errors
                /// A changed count, size or offset would make them read back differently.
                pub fn to_bytes(&self) -> Result<Vec<u8>> {
                    wire::reading(|| Ok(model::assemble(self)?.to_bytes().into()))
                }

                /// Writes the file's bytes to `sink`, without gathering them in memory.
                ///
                /// # Errors
                /// As for [`to_bytes`](Self::to_bytes), before anything is written; or the sink fails.
                pub fn write_to(&self, mut sink: impl Write) -> Result<()> {
                    Ok(model::assemble(self)?.write_to(&mut sink)?)
                }

                /// Creates or replaces the file at `path`, as safely as [`save_with`](crate::save_with).
                ///
                /// # Errors
                /// As for [`write_to`](Self::write_to). Any old file is then untouched.
                pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
                    $crate::storage::save_with(path, |sink| self.write_to(sink))
                }

                /// All that is wrong or unusual in the file, in order of offset.
                pub fn check(&self) -> Vec<Finding> {
                    model::check(self, model::Depth::Everything)
                }

                /// Recomputes what is derived and drops what is cut off. Returns a line for each step.
                ///
                /// # Errors
                /// An error would remain that no rule can repair. The file is then unchanged.
                pub fn repair(&mut self) -> Result<Vec<String>> {
                    model::repair(self)
                }

                /// The traces that can be read, whole or in part.
                pub fn traces(&self) -> impl Iterator<Item = Trace> + '_ {
                    self.each_trace(&TraceOptions::default())
                }

                /// Like [`traces`](Self::traces), with what the caller knows and the file does not say.
                ///
                /// # Errors
                /// An option is out of range, or names something that the file does not have.
                pub fn traces_with<'a>(
                    &'a self,
                    options: &TraceOptions,
                ) -> Result<impl Iterator<Item = Trace> + use<'a>> {
                    self.accept(options)?;
                    Ok(self.each_trace(options))
                }

                /// The trace with this id, in any letter case.
                ///
                /// # Errors
                /// There is no such trace, or it cannot be read.
                pub fn trace(&self, id: &str) -> Result<Trace> {
                    self.trace_with(id, &TraceOptions::default())
                }

                /// Like [`trace`](Self::trace), with options.
                ///
                /// # Errors
                /// As for [`trace`](Self::trace) and [`traces_with`](Self::traces_with).
                pub fn trace_with(&self, id: &str, options: &TraceOptions) -> Result<Trace> {
                    self.accept(options)?;
                    wire::reading(|| self.find_trace(id, options))
                }
            }
        };
    };
}
pub(crate) use file_api;
