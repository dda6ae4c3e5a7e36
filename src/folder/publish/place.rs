//! Whether a folder can be swapped for another, found out before the work is done.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::hidden::{Hidden, NEW};
use super::inspect::{refusal, unusable};
use super::tree::Tree;
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::lock::Lock;

pub fn check(given: &Path, folder: &Path) -> Result<(), Error> {
    let above = folder.ancestors().skip(1).find(|above| above.exists()).unwrap_or(folder);
    let is_current = env::current_dir().is_ok_and(|current| current.starts_with(folder));
    let mounts = mounts_in(folder);
    if is_current || is_own_device(folder, above) || mounts.iter().any(|mount| mount == folder) {
        let inside = given.join("result");
        let inside = inside.display();
        return Err(refusal(
            given,
            text!(
                "a result replaces its whole folder, which cannot be the current folder or a mount point",
                "результат заменяет папку целиком, поэтому она не может быть текущей или точкой монтирования"
            ),
            text!(
                "name a folder inside it, such as {inside}",
                "укажите вложенную папку, например {inside}"
            ),
        ));
    }
    if let Some(mount) = mounts.first() {
        return Err(mount_inside(given, mount));
    }
    check_writable(above).map_err(|error| unusable(given, &error))?;
    match check_replaceable(folder, above) {
        Ok(()) => rehearse(given, folder),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(refusal(
            given,
            text!(
                "this user may not replace the folder: {error}",
                "этот пользователь не может заменить папку: {error}"
            ),
            text!(
                "ask its owner to let you write to it or to remove it, or give another --out",
                "попросите владельца дать вам право записи или удалить её либо укажите другой --out"
            ),
        )),
    }
}

pub fn mount_inside(given: &Path, mount: &Path) -> Error {
    let mount = mount.display();
    refusal(
        given,
        text!(
            "{mount} in it is a mount point, and cannot be replaced",
            "{mount} в ней является точкой монтирования, которую нельзя заменить"
        ),
        text!("unmount that, or give another --out", "отмонтируйте её или укажите другой --out"),
    )
}

/// Tries the steps that only the system can judge, and changes nothing in the folder.
fn rehearse(given: &Path, folder: &Path) -> Result<(), Error> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    let hidden = Hidden::beside(folder);
    let Ok(lock) = Lock::try_take(&hidden.lock_file()) else { return Ok(()) };
    match Tree::create(hidden.fresh(NEW), folder) {
        Ok(tree) if lock.is_some() && is_in_lower_layer(folder, &tree) => Err(refusal(
            given,
            text!(
                "the earlier result is in a lower layer of an overlay file system, such as a container's image, and cannot be swapped for another",
                "прежний результат лежит в нижнем слое файловой системы overlay, например в образе контейнера, и его нельзя заменить"
            ),
            text!(
                "remove the folder first, or give another --out",
                "сначала удалите папку или укажите другой --out"
            ),
        )),
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Err(refusal(
                given,
                text!(
                    "a new folder with the same access rights cannot be made: {error}",
                    "не удаётся создать новую папку с теми же правами доступа: {error}"
                ),
                text!(
                    "run the command as the folder's owner, or give another --out",
                    "выполните команду от имени владельца папки или укажите другой --out"
                ),
            ))
        }
        // A full disk, for one, may have room once the leftovers of a killed run are removed.
        _ => Ok(()),
    }
}

/// A rename onto a folder that is not empty always fails, and its error tells whether the source
/// could have moved. The caller holds the lock, so nobody empties that folder meanwhile.
#[cfg(target_os = "linux")]
fn is_in_lower_layer(folder: &Path, tree: &Tree) -> bool {
    const OVERLAYFS: rustix::fs::FsWord = 0x794c_7630;
    let full = tree.root.join("full");
    rustix::fs::statfs(folder).is_ok_and(|found| found.f_type == OVERLAYFS)
        // An empty folder need not move: it can be removed.
        && fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some())
        && tree.create_file("full/file").is_ok()
        && fs::rename(folder, full).is_err_and(|error| error.kind() == io::ErrorKind::CrossesDevices)
}

#[cfg(not(target_os = "linux"))]
fn is_in_lower_layer(_: &Path, _: &Tree) -> bool {
    false
}

/// A bind mount has the device number of its source, so only Linux's list of mounts shows it.
#[cfg(unix)]
pub fn mounts_in(folder: &Path) -> Vec<PathBuf> {
    let list = fs::read("/proc/self/mountinfo").unwrap_or_default();
    let lines = list.split(|byte| *byte == b'\n');
    let mounts = lines.filter_map(|line| line.split(|byte| *byte == b' ').nth(4)).map(unescape);
    mounts.filter(|mount| mount.starts_with(folder) && mount.exists()).collect()
}

/// The list writes a space, a tab, a newline or a backslash as `\` and three octal digits.
#[cfg(unix)]
fn unescape(field: &[u8]) -> PathBuf {
    let mut pieces = field.split(|byte| *byte == b'\\');
    let mut path = pieces.next().unwrap_or_default().to_vec();
    for (digits, rest) in pieces.filter_map(|piece| piece.split_at_checked(3)) {
        path.push(digits.iter().fold(0, |byte, digit| byte << 3 | digit & 7));
        path.extend(rest);
    }
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into()
}

#[cfg(unix)]
fn is_own_device(folder: &Path, above: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |path: &Path| fs::metadata(path).map(|found| found.dev()).ok();
    device(folder).is_some_and(|own| Some(own) != device(above))
}

#[cfg(unix)]
fn check_writable(folder: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)?)
}

#[cfg(unix)]
fn check_replaceable(folder: &Path, above: &Path) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    check_writable(folder)?;
    // In a sticky folder only root and the two owners may rename an entry.
    let (own, above) = (fs::metadata(folder)?, fs::metadata(above)?);
    let user = rustix::process::geteuid().as_raw();
    if above.mode() & 0o1000 != 0 && ![0, own.uid(), above.uid()].contains(&user) {
        return Err(rustix::io::Errno::PERM.into());
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn mounts_in(_: &Path) -> Vec<PathBuf> {
    Vec::new()
}

#[cfg(not(unix))]
fn is_own_device(folder: &Path, above: &Path) -> bool {
    folder == above
}

/// Windows may let a user create folders where it allows no files, as at the top of a drive.
#[cfg(not(unix))]
fn check_writable(folder: &Path) -> io::Result<()> {
    tempfile::tempdir_in(folder).map(drop)
}

/// A trial file inside the folder would look like a user's own to another run.
#[cfg(not(unix))]
fn check_replaceable(folder: &Path, _: &Path) -> io::Result<()> {
    fs::metadata(folder).map(drop)
}
