//! How a journal names files.

use std::path::{Component, Path, PathBuf};

use serde_json::Value;

/// The way to `file` from the folder of `journal`. Both are absolute, and without links. A file on
/// another drive keeps its whole path.
pub(super) fn relative(file: &Path, journal: &Path) -> PathBuf {
    let mut way = PathBuf::new();
    for folder in journal.ancestors().skip(1) {
        if let Ok(below) = file.strip_prefix(folder) {
            return way.join(below);
        }
        way.push("..");
    }
    file.to_owned()
}

/// Where `name` leads from the folder of `journal`, which is without links.
pub(super) fn resolve(name: &Path, journal: &Path) -> PathBuf {
    let mut path = journal.parent().unwrap_or(journal).to_owned();
    for component in name.components() {
        if component == Component::ParentDir {
            path.pop();
        } else {
            path.push(component);
        }
    }
    path
}

/// Text, which for a relative name has `/` on any system; or for a name that is not Unicode its bytes.
pub(super) fn to_json(path: &Path) -> Value {
    match path.to_str() {
        Some(text) if path.is_relative() => text.replace(std::path::MAIN_SEPARATOR, "/").into(),
        Some(text) => text.into(),
        None => path.as_os_str().as_encoded_bytes().into(),
    }
}

pub(super) fn from_json(name: &Value) -> Option<PathBuf> {
    let Some(numbers) = name.as_array() else { return name.as_str().map(PathBuf::from) };
    let bytes = numbers.iter().map(|byte| u8::try_from(byte.as_u64()?).ok()).collect::<Option<Vec<u8>>>()?;
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let path = String::from_utf8_lossy(&bytes).into_owned();
    Some(path.into())
}
