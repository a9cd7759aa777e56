//! The methods that every format's `File` has.

/// Gives a [`Model`](super::Model) its public methods, so that callers import no trait.
macro_rules! file_api {
    ($file:ty) => {
        const _: () = {
            use std::io::Write;
            use std::path::Path;

            use $crate::model::{self, Model};
            use $crate::{Bytes, Error, Finding, Result, Trace, TraceOptions};

            impl $file {
                /// Reads the file at `path` into memory. For a larger one, map it and [`parse`](Self::parse).
                ///
                /// # Errors
                /// The file cannot be read, or its structure cannot be found.
                pub fn read(path: impl AsRef<Path>) -> Result<Self> {
                    Self::parse(std::fs::read(&path).map_err(|cause| Error::from(cause).in_file(path.as_ref()))?)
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
                    Ok(model::assemble(self)?.to_bytes().into())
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
                    $crate::save_with(path, |sink| self.write_to(sink))
                }

                /// All that is wrong or unusual in the file, in order of offset.
                pub fn check(&self) -> Vec<Finding> {
                    model::check(self, model::Depth::Everything)
                }

                /// Recomputes what is derived and drops what is cut off. Returns a line for each step.
                ///
                /// # Errors
                /// An error would remain that no rule can mend. The file is then unchanged.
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
                    self.find_trace(id, options)
                }
            }
        };
    };
}
pub(crate) use file_api;
