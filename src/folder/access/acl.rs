//! Access control lists, which Linux keeps in extended attributes. Other systems show none here.

use std::fs::File;
use std::io;
use std::path::Path;

pub const ACCESS: &str = "system.posix_acl_access";
/// What a folder hands down to the files that are created in it.
pub const DEFAULT: &str = "system.posix_acl_default";
pub const NFS4: &str = "system.nfs4_acl";

pub type List = Option<Vec<u8>>;

#[cfg(target_os = "linux")]
pub fn read(path: &Path, name: &str) -> io::Result<List> {
    read_with(|buffer| rustix::fs::lgetxattr(path, name, buffer))
}

#[cfg(target_os = "linux")]
fn read_with(get: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> io::Result<List> {
    use rustix::io::Errno;
    // Linux allows an attribute 64 KiB, but nearly every list is short.
    let read = |room| {
        let mut list = vec![0; room];
        get(&mut list).map(|length| list[..length].to_vec())
    };
    match read(1 << 10)
        .or_else(|error| if error == Errno::RANGE { read(1 << 16) } else { Err(error) })
    {
        Ok(list) => Ok(Some(list)),
        Err(Errno::NODATA | Errno::NOTSUP) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// `None` removes a list that the file has inherited.
#[cfg(target_os = "linux")]
pub fn write(file: &File, name: &str, list: &List) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};
    if read_with(|buffer| fgetxattr(file, name, buffer))? == *list {
        return Ok(());
    }
    Ok(match list {
        Some(list) => fsetxattr(file, name, list, XattrFlags::empty()),
        None => fremovexattr(file, name),
    }?)
}

#[cfg(not(target_os = "linux"))]
pub fn read(_: &Path, _: &str) -> io::Result<List> {
    Ok(None)
}

#[cfg(not(target_os = "linux"))]
pub fn write(_: &File, _: &str, _: &List) -> io::Result<()> {
    Ok(())
}

/// Leaves the owning group and the others only the rights that they and every named group share,
/// and returns those.
pub fn level_groups(list: &mut [u8]) -> u8 {
    const OWNING_GROUP: u8 = 0x04;
    const NAMED_GROUP: u8 = 0x08;
    const MASK: u8 = 0x10;
    const OTHERS: u8 = 0x20;
    // After the version, each entry is a tag, rights and an id: 2, 2 and 4 little-endian bytes.
    let (entries, _) = list.get_mut(4..).unwrap_or_default().as_chunks_mut::<8>();
    let limits =
        entries.iter().filter(|e| matches!(e[0], OWNING_GROUP | NAMED_GROUP | MASK | OTHERS));
    let shared = limits.fold(0o7, |shared, entry| shared & entry[2]);
    for entry in entries.iter_mut().filter(|entry| matches!(entry[0], OWNING_GROUP | OTHERS)) {
        entry[2] = shared;
    }
    shared
}
