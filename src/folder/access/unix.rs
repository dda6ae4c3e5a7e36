//! The owner, the group, the mode and the access control lists.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::{Mode, OFlags};
use rustix::process::{getegid, geteuid, getgroups};

use super::acl;

const SETGID: u32 = 0o2000;
const STICKY: u32 = 0o1000;
const GROUP_WRITES: u32 = 0o020;

pub fn create_file(path: &Path, model: &Path) -> io::Result<File> {
    let Some(rights) = Rights::of(model, Metadata::is_file)? else { return File::create_new(path) };
    let inherits = rights.yield_to_default_list(path)?;
    // Whoever opened the file before it had its rights could go on reading it.
    let mode = if inherits { 0o666 } else { 0o600 };
    let file = File::options().write(true).create_new(true).mode(mode).open(path)?;
    rights.give(&file, inherits)?;
    Ok(file)
}

pub fn create_folder(path: &Path, model: Option<&Path>) -> io::Result<()> {
    let rights = model.map_or(Ok(None), |model| Rights::of(model, Metadata::is_dir))?;
    make_folder(path, rights, false)
}

pub fn create_subfolder(path: &Path, model: Option<&Path>) -> io::Result<()> {
    let rights = model.map_or(Ok(None), |model| Rights::of(model, Metadata::is_dir))?;
    let inherits =
        rights.as_ref().map_or(Ok(false), |rights| rights.yield_to_default_list(path))?;
    make_folder(path, rights, inherits)
}

fn make_folder(path: &Path, rights: Option<Rights>, inherits: bool) -> io::Result<()> {
    fs::create_dir(path)?;
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let folder = rustix::fs::open(path, flags, Mode::empty()).map(File::from);
    // If another run has already taken it for a leftover, the first write into it will say so.
    if matches!(folder, Err(rustix::io::Errno::NOENT)) {
        return Ok(());
    }
    let Some(mut rights) = rights else {
        let _ = folder.map(|folder| share_with_group(&folder, parent(path)));
        return Ok(());
    };
    // Its owner has yet to fill it.
    rights.mode |= 0o700;
    let given = folder.map_err(io::Error::from).and_then(|folder| rights.give(&folder, inherits));
    given.inspect_err(|_| drop(fs::remove_dir(path)))
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// In a setgid folder that its group may write to, a member can already put another folder in
/// this one's place. Letting the group write here too lets that member remove what it replaces.
fn share_with_group(folder: &File, parent: &Path) -> io::Result<()> {
    let (above, own) = (fs::metadata(parent)?, folder.metadata()?);
    let is_shared = above.mode() & (SETGID | STICKY | GROUP_WRITES) == SETGID | GROUP_WRITES;
    if !is_shared || own.mode() & 0o070 != 0o050 || acl::read(parent, acl::DEFAULT)?.is_some() {
        return Ok(());
    }
    // A change of mode by someone outside the group would clear the setgid bit.
    let mut groups = getgroups()?.into_iter().chain([getegid()]);
    if geteuid().is_root() || groups.any(|group| group.as_raw() == own.gid()) {
        folder.set_permissions(Permissions::from_mode(own.mode() | GROUP_WRITES))?;
    }
    Ok(())
}

struct Rights {
    owner: u32,
    group: u32,
    mode: u32,
    access: acl::List,
    default: acl::List,
    nfs4: acl::List,
}

impl Rights {
    /// `None` unless the model exists and is of the same kind.
    fn of(model: &Path, is_same_kind: fn(&Metadata) -> bool) -> io::Result<Option<Self>> {
        let read = |found: Metadata| {
            if !is_same_kind(&found) {
                return Ok(None);
            }
            Ok(Some(Self {
                owner: found.uid(),
                group: found.gid(),
                mode: found.mode() & if found.is_dir() { 0o7777 } else { 0o777 },
                access: acl::read(model, acl::ACCESS)?,
                default: acl::read(model, acl::DEFAULT)?,
                nfs4: acl::read(model, acl::NFS4)?,
            }))
        };
        use io::ErrorKind::{NotADirectory, NotFound};
        match fs::symlink_metadata(model).and_then(read) {
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Ok(None),
            other => other,
        }
    }

    /// A model that everyone could read has no restriction to keep, so a default list that its
    /// folder has been given since then applies.
    fn yield_to_default_list(&self, path: &Path) -> io::Result<bool> {
        let is_open = self.mode & 0o044 == 0o044 && self.access.is_none() && self.default.is_none();
        Ok(is_open && acl::read(parent(path), acl::DEFAULT)?.is_some())
    }

    fn give(mut self, file: &File, only_owners: bool) -> io::Result<()> {
        let created = file.metadata()?;
        if created.gid() != self.group && fchown(file, None, Some(self.group)).is_err() {
            self.level_groups();
        }
        if !only_owners {
            acl::write(file, acl::ACCESS, &self.access)?;
            acl::write(file, acl::DEFAULT, &self.default)?;
            if file.metadata()?.mode() & 0o7777 != self.mode {
                file.set_permissions(Permissions::from_mode(self.mode))?;
            }
            // Last, because a change of mode rewrites this kind of list.
            if self.nfs4.is_some() {
                acl::write(file, acl::NFS4, &self.nfs4)?;
            }
        }
        if created.uid() != self.owner {
            // Only root may give a file away.
            let _ = fchown(file, Some(self.owner), None);
        }
        Ok(())
    }

    /// For a file that goes to another group: neither group may gain a right by that.
    fn level_groups(&mut self) {
        self.mode = match &mut self.access {
            // With a list, the group's bits of the mode are the list's mask.
            Some(list) => self.mode & !0o007 | u32::from(acl::level_groups(list)),
            None => self.mode & !0o077 | ((self.mode >> 3 & self.mode & 0o007) * 0o011),
        };
        if let Some(list) = &mut self.default {
            acl::level_groups(list);
        }
    }
}
