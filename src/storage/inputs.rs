//! The files that an operation works on, and a name for the output of each.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use super::Identity;
use super::disk::{self, Listed};
use crate::error::{Error, Result};

/// Files that instruments and people leave beside measurements. In a folder they are skipped, unless their content
/// is a measurement after all. Any other file that cannot be read is a failure.
#[rustfmt::skip]
const COMPANIONS: &[&str] = &[
    "awg", "bmp", "cfg", "csv", "db", "doc", "docx", "fits", "gif", "hdr", "html", "ini", "journal", "jpeg", "jpg", "json",
    "log", "lvm", "mat", "md", "npy", "npz", "pdf", "png", "py", "ref", "sdfits", "set", "sr", "sta", "svg", "tif", "tiff",
    "toml", "tsv", "txt", "uff", "unv", "vcd", "wav", "x", "xls", "xlsx", "xml", "z", "zip",
];

/// One of [`Inputs`].
#[derive(Debug)]
pub struct Input {
    pub(crate) path: PathBuf,
    /// A relative path for its output, unlike any other input's in any letter case.
    pub(crate) name: PathBuf,
    /// Its place among the inputs.
    pub(crate) index: usize,
    /// Whether it is a plain file with no hidden one beside it, such as an interrupted edit leaves.
    pub(crate) is_settled: bool,
    /// The other inputs that were this same file, and were dropped as repeats.
    pub(crate) other_names: Vec<PathBuf>,
    /// Why the search could not look into it.
    obstacle: Option<io::Error>,
}

impl Input {
    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its path, and its other names among the inputs.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.path).chain(&self.other_names).map(PathBuf::as_path)
    }

    pub(crate) fn ensure_reachable(&self) -> Result<()> {
        let Some(obstacle) = &self.obstacle else { return Ok(()) };
        Err(Error::from(io::Error::new(obstacle.kind(), obstacle.to_string())).in_file(&self.path))
    }
}

/// The files that an operation works on, in order. See [`find`](crate::operations::find).
#[derive(Debug, Default)]
pub struct Inputs {
    pub(crate) files: Vec<Input>,
    /// Whether one plain file was named, which needs no count, JSON array or output folder.
    pub(crate) is_single: bool,
    /// How many names in the folders were not of instrument files.
    pub(crate) skipped: usize,
}

/// Tells by its content whether a file that is named like one of [`COMPANIONS`] is one.
type IsCompanion<'a> = &'a dyn Fn(&Path) -> bool;

impl Inputs {
    /// The files.
    pub fn files(&self) -> &[Input] {
        &self.files
    }

    /// The named files, and those in and below the named folders.
    pub(crate) fn search(paths: &[PathBuf], is_companion: IsCompanion<'_>) -> Result<Self> {
        let mut inputs = Self { is_single: matches!(paths, [only] if !only.is_dir()), ..Self::default() };
        for path in paths {
            if path.is_dir() {
                inputs.add_folder(path, Path::new(""), is_companion);
            } else {
                inputs.add(path.clone(), own_name(path).to_owned());
            }
        }
        if inputs.files.is_empty() {
            let Some(first) = paths.first() else { return Err(Error::refused("files", "there are none")) };
            return Err(Error::from(io::Error::other("there are no instrument files in it")).in_file(first));
        }
        inputs.separate_names();
        Ok(inputs)
    }

    /// The one file at `path`, which is not searched if it is a folder.
    pub(crate) fn one(path: &Path) -> Self {
        let mut inputs = Self { is_single: true, ..Self::default() };
        inputs.add(path.to_owned(), own_name(path).to_owned());
        inputs
    }

    /// Exactly these files, each a different one, named by where they are below the folder that holds them all.
    #[cfg(feature = "convert")]
    pub(crate) fn listed(paths: Vec<PathBuf>) -> Result<Self> {
        let mut absolute = Vec::new();
        for path in &paths {
            absolute.push(path.canonicalize().map_err(|error| Error::from(error).in_file(path))?);
        }
        let holds_all = |folder: &&Path| absolute.iter().all(|path| path.starts_with(folder));
        let top = absolute.first().and_then(|first| first.ancestors().skip(1).find(holds_all));

        let mut inputs = Self::default();
        let mut seen = HashMap::new();
        for (path, absolute) in paths.into_iter().zip(&absolute) {
            if let Some(identity) = Identity::of(&path)
                && let Some(other) = seen.insert(identity, path.clone())
            {
                let why = format!("{} and {} are one file; list it by one name", other.display(), path.display());
                return Err(Error::refused("file", why));
            }
            let name = top.and_then(|top| absolute.strip_prefix(top).ok()).unwrap_or(own_name(absolute));
            inputs.add(path, name.to_owned());
        }
        inputs.separate_names();
        Ok(inputs)
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(Input::path)
    }

    /// Keeps each file once, however many names it has, so that none is edited twice. The `journal`
    /// of the edit is none of them.
    pub(crate) fn drop_repeats(&mut self, journal: Option<&Path>) {
        let journal = journal.filter(|_| !self.is_single).and_then(Identity::of);
        let mut places = HashMap::<Identity, usize>::new();
        for mut input in std::mem::take(&mut self.files) {
            input.index = self.files.len();
            let identity = Identity::of(&input.path);
            if identity.is_some() && identity == journal {
                continue;
            }
            let place = identity.map_or(input.index, |identity| *places.entry(identity).or_insert(input.index));
            if place == input.index {
                self.files.push(input);
            } else {
                self.files[place].other_names.push(input.path);
            }
        }
    }

    fn add(&mut self, path: PathBuf, name: PathBuf) -> &mut Input {
        let index = self.files.len();
        self.files.push(Input { path, name, index, is_settled: false, other_names: Vec::new(), obstacle: None });
        &mut self.files[index]
    }

    fn add_folder(&mut self, folder: &Path, relative: &Path, is_companion: IsCompanion<'_>) {
        let mut entries = match disk::list_folder(folder) {
            Ok(entries) => entries,
            Err(error) => {
                self.add(folder.to_owned(), relative.join("unreadable")).obstacle = Some(error);
                return;
            }
        };
        let count = entries.len();
        entries.retain(|entry| !entry.name.as_encoded_bytes().starts_with(b"."));
        let has_hidden = entries.len() < count;
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));

        for entry in entries {
            let path = folder.join(&entry.name);
            let name = relative.join(&entry.name);
            match Found::of(entry, &path) {
                Ok(Found::Folder) => self.add_folder(&path, &name, is_companion),
                Ok(Found::Other) => self.skipped += 1,
                Ok(_) if is_named_as_companion(&path) && is_companion(&path) => self.skipped += 1,
                Ok(found) => self.add(path, name).is_settled = found == Found::File && !has_hidden,
                Err(error) => self.add(path, name).obstacle = Some(error),
            }
        }
    }

    /// Gives `a/x.bin` and `b/x.bin` the names `x.bin` and `x-2.bin`.
    fn separate_names(&mut self) {
        let key = |name: &Path| name.to_string_lossy().to_lowercase();
        let mut taken: HashSet<String> = self.files.iter().map(|input| key(&input.name)).collect();
        if taken.len() == self.files.len() {
            return;
        }
        // The first input with a name keeps it, so no number may give another input that name.
        let mut last_numbers = HashMap::new();
        for input in &mut self.files {
            let number = last_numbers.entry(key(&input.name)).or_insert(0);
            *number += 1;
            if *number == 1 {
                continue;
            }
            while !taken.insert(key(&numbered(&input.name, *number))) {
                *number += 1;
            }
            input.name = numbered(&input.name, *number);
        }
    }
}

/// What a name in a folder turns out to be.
#[derive(PartialEq)]
enum Found {
    File,
    LinkToFile,
    Folder,
    /// Links to folders are among these, since they can loop.
    Other,
}

impl Found {
    fn of(entry: Listed, path: &Path) -> io::Result<Self> {
        let kind = entry.kind?;
        if kind.is_file() {
            Ok(Self::File)
        } else if kind.is_dir() {
            Ok(Self::Folder)
        } else if kind.is_symlink() {
            match path.metadata() {
                Ok(target) if target.is_file() => Ok(Self::LinkToFile),
                Ok(_) => Ok(Self::Other),
                Err(error) => Err(io::Error::new(error.kind(), format!("the link leads nowhere: {error}"))),
            }
        } else {
            Ok(Self::Other)
        }
    }
}

fn own_name(path: &Path) -> &Path {
    path.file_name().map_or(Path::new("input"), Path::new)
}

fn numbered(name: &Path, number: usize) -> PathBuf {
    let mut stem = name.file_stem().unwrap_or_default().to_owned();
    stem.push(format!("-{number}"));
    name.with_file_name(stem).with_added_extension(name.extension().unwrap_or_default())
}

fn is_named_as_companion(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().as_encoded_bytes();
    COMPANIONS.iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
}
