//! Files that file managers, office programs and file systems put in a folder unasked.

use std::fs::File;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Incidental {
    /// It only describes the earlier result's files, or is one that was already deleted.
    Disposable,
    /// It holds a setting, or may be a user's own file of such a name, and so is carried over.
    Kept,
}

const CACHES: [&str; 4] = [".ds_store", "thumbs.db", "ehthumbs.db", "ehthumbs_vista.db"];
/// How Windows, KDE and macOS show the folder.
const SETTINGS: [&str; 3] = ["desktop.ini", ".directory", "icon\r"];
/// A file that was deleted while open: the prefix, and the hexadecimal digits that follow it.
const DELETED: [(&str, usize); 2] = [(".nfs", 24), (".fuse_hidden", 16)];
/// Besides those: macOS's attributes, and the marks of Excel and LibreOffice on an open file.
const PREFIXES: [&str; 8] =
    [".nfs", ".fuse_hidden", ".smbdelete", ".__smb", ".__afs", "._", "~$", ".~lock."];
const APPLE_DOUBLE: [u8; 4] = [0x00, 0x05, 0x16, 0x07];

pub fn classify(file: &Path) -> Option<Incidental> {
    let name = file.file_name()?.to_string_lossy().to_ascii_lowercase();
    let is_deleted = DELETED.iter().any(|(prefix, digits)| {
        let number = name.strip_prefix(prefix).unwrap_or_default();
        number.len() == *digits && number.bytes().all(|digit| digit.is_ascii_hexdigit())
    });
    if is_deleted || CACHES.contains(&&*name) || (name.starts_with("._") && is_apple_double(file)) {
        return Some(Incidental::Disposable);
    }
    let is_kept = SETTINGS.contains(&&*name)
        || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || name.ends_with(":zone.identifier");
    is_kept.then_some(Incidental::Kept)
}

fn is_apple_double(file: &Path) -> bool {
    let mut start = [0; 4];
    File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == APPLE_DOUBLE
}
