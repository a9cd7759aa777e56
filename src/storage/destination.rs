//! Where an output goes, and what it may not replace.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Identity, disk};
use crate::error::{Error, Result};

/// Where an operation writes: a file, a folder for several, or standard output.
///
/// No operation writes over one of its other inputs, by any name or link.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    is_standard_output: bool,
    replaces: bool,
    /// Whether it is one file of an output folder, which may not exist yet.
    is_in_folder: bool,
    /// The inputs of the operation, each with the name that it was given by.
    protected: Arc<HashMap<Identity, PathBuf>>,
}

impl Destination {
    /// A file, or a folder if `path` is one or ends in a separator. A file that exists is not replaced.
    /// A name for standard output, such as `/dev/stdout`, is that.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        let is_standard_output = disk::descriptor_at(&path) == Some(1);
        Self { path, is_standard_output, replaces: false, is_in_folder: false, protected: Arc::default() }
    }

    /// Standard output, which messages call `-`.
    pub fn standard_output() -> Self {
        Self { is_standard_output: true, ..Self::new("-") }
    }

    /// Whether files that exist are replaced.
    #[must_use]
    pub fn replacing(self, replaces: bool) -> Self {
        Self { replaces, ..self }
    }

    /// The path that it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Names inputs that neither this nor any [`Self::child`] of it may replace.
    #[must_use]
    pub(crate) fn protecting(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut protected = HashMap::clone(&self.protected);
        for input in inputs {
            if let Some(identity) = Identity::of(input.as_ref()) {
                protected.insert(identity, input.as_ref().to_owned());
            }
        }
        Self { protected: Arc::new(protected), ..self.clone() }
    }

    pub(crate) fn is_standard_output(&self) -> bool {
        self.is_standard_output
    }

    /// Whether it is a folder, or is spelled like one.
    pub(crate) fn is_folder(&self) -> bool {
        let is_spelled_so = self.path.to_string_lossy().ends_with(std::path::is_separator);
        !self.is_standard_output && (is_spelled_so || self.path.is_dir())
    }

    /// That of the plain file which is there now.
    pub(crate) fn identity(&self) -> Option<Identity> {
        if self.is_standard_output { None } else { Identity::of(&self.path) }
    }

    /// Whether it is the file `input`, by any name.
    pub(crate) fn is_same_file(&self, input: &Path) -> bool {
        self.identity().is_some_and(|own| Identity::of(input) == Some(own))
    }

    /// The output `name` in this folder.
    pub(crate) fn child(&self, name: impl AsRef<Path>) -> Result<Self> {
        if self.is_standard_output {
            return Err(Error::does_not_fit("several files cannot go to standard output; give a directory"));
        }
        Ok(Self { path: self.path.join(name), is_in_folder: true, ..self.clone() })
    }

    /// The nearest folder that exists on the way to the output.
    pub(crate) fn folder(&self) -> &Path {
        self.path.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new("."))
    }

    /// Fails now, before any work, if writing a file here would be refused.
    pub(crate) fn ensure_free(&self) -> Result<()> {
        if self.is_folder() {
            return Err(self.refusal(io::ErrorKind::IsADirectory, "this is a directory; give the name of a file"));
        }
        self.ensure_not_input()?;
        self.ensure_may_replace()
    }

    pub(crate) fn ensure_not_input(&self) -> Result<()> {
        let Some(input) = self.identity().and_then(|identity| self.protected.get(&identity)) else { return Ok(()) };
        let why = format!("writing it would replace the input {}; choose another output", input.display());
        Err(Error::unsupported(why).in_file(&self.path))
    }

    pub(crate) fn ensure_may_replace(&self) -> Result<()> {
        if !self.replaces && self.identity().is_some() && disk::descriptor_at(&self.path).is_none() {
            return Err(self.refusal(io::ErrorKind::AlreadyExists, "it exists"));
        }
        Ok(())
    }

    /// Fails unless there is room for an output of about `size` bytes. If it `is_spooled`, its samples
    /// wait on the same disk until they are written.
    #[cfg(feature = "convert")]
    pub(crate) fn ensure_room(&self, size: u64, is_spooled: bool) -> Result<()> {
        let is_device = self.is_standard_output || (self.path.exists() && !self.path.is_dir() && !self.path.is_file());
        super::ensure_room(self.folder(), size, u64::from(!is_device) + u64::from(is_spooled))
    }

    /// Checks that it is free, and makes the folder that it goes in if need be.
    pub(crate) fn prepare(&self) -> Result<()> {
        self.ensure_free()?;
        if let Some(folder) = self.path.parent().filter(|_| self.is_in_folder) {
            disk::create_folders(folder).map_err(|error| Error::from(error).in_file(folder))?;
        }
        Ok(())
    }

    fn refusal(&self, kind: io::ErrorKind, why: &str) -> Error {
        Error::from(io::Error::new(kind, why)).in_file(&self.path)
    }
}
