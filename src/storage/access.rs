//! Giving a new file the owner, the permissions and the attributes of an old one.

use std::path::Path;
use std::{fs, io};

#[cfg(unix)]
pub(super) use unix::{copy_attributes, copy_rights, first_mode};

/// Fails unless this user may write the plain file at `path`. A read-only one counts even for root.
pub(super) fn ensure_writable(path: &Path, metadata: &fs::Metadata) -> io::Result<()> {
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    super::disk::ensure_may_write(path)
}

#[cfg(unix)]
mod unix {
    use std::ffi::OsStr;
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;
    use std::{fs, io};

    use crate::storage::disk;

    /// The extended attributes in which Linux keeps an access list: a local one, and that of an NFS share.
    const ACCESS_LISTS: [&str; 2] = ["system.posix_acl_access", "system.nfs4_acl"];
    /// These vouch for the old contents, and would be wrong for the new.
    const OF_CONTENTS: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

    /// The mode to create a file with, so that until it has the rights of `old` it is open to no more people.
    pub(in crate::storage) fn first_mode(old: &fs::Metadata) -> u32 {
        let common = old.mode() & (old.mode() >> 3) & 0o7;
        0o600 | common << 3 | common
    }

    /// Gives `file` the owner, group, mode and access list of the file at `old_path`, as far as this
    /// user and the file system allow. What cannot be given leaves it open to fewer people, never more.
    pub(in crate::storage) fn copy_rights(file: &fs::File, old_path: &Path, old: &fs::Metadata) -> io::Result<()> {
        // Only root may give a file away, but any member may give it to a group.
        if !is_allowed(disk::set_owner(file, Some(old.uid()), Some(old.gid())))? {
            is_allowed(disk::set_owner(file, None, Some(old.gid())))?;
        }
        let mut is_group_kept = disk::metadata(file)?.gid() == old.gid();
        for name in ACCESS_LISTS.map(OsStr::new) {
            let list = match disk::attribute(old_path, name) {
                Err(error) if disk::is_refusal(&error) => continue,
                list => list?,
            };
            // With no list to give, this takes away one that the folder has handed down.
            let is_copied = is_allowed(disk::set_attribute(file, name, list.as_deref()))?;
            // Beside a list, the group's bits are the most that anyone on the list has.
            if list.is_some() && !is_copied {
                is_group_kept = false;
            }
        }
        let mut mode = old.mode() & 0o7777;
        if !is_group_kept {
            let others = mode & 0o7;
            mode &= !0o070 | others << 3;
        }
        is_allowed(disk::set_mode(file, mode)).map(drop)
    }

    /// Gives `file` the other extended attributes of the file at `old_path`, where that is allowed.
    pub(in crate::storage) fn copy_attributes(file: &fs::File, old_path: &Path) -> io::Result<()> {
        let names = match disk::list_attributes(old_path) {
            Err(error) if disk::is_refusal(&error) => return Ok(()),
            names => names?,
        };
        for name in names {
            if ACCESS_LISTS.iter().chain(&OF_CONTENTS).any(|special| name == *special) {
                continue;
            }
            let value = disk::attribute(old_path, &name);
            is_allowed(value.and_then(|value| disk::set_attribute(file, &name, value.as_deref())))?;
        }
        Ok(())
    }

    /// Whether a call was carried out. FAT and many shares refuse these calls, and saving must work there too.
    fn is_allowed(outcome: io::Result<()>) -> io::Result<bool> {
        match outcome {
            Ok(()) => Ok(true),
            Err(error) if disk::is_refusal(&error) => Ok(false),
            Err(error) => Err(error),
        }
    }
}

// Elsewhere a new file has the rights that its folder hands down.

#[cfg(not(unix))]
pub(super) fn first_mode(_: &fs::Metadata) -> u32 {
    0
}

#[cfg(not(unix))]
pub(super) fn copy_rights(_: &fs::File, _: &Path, _: &fs::Metadata) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn copy_attributes(_: &fs::File, _: &Path) -> io::Result<()> {
    Ok(())
}
