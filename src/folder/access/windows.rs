//! The discretionary access control list (DACL).

use std::fs::{self, File};
use std::os::windows::ffi::OsStrExt;
use std::path::Path;
use std::{io, ptr};

use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetFileSecurityW, INHERITED_ACE, SE_DACL_PROTECTED, SetFileSecurityW,
};

pub fn create_file(path: &Path, model: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    copy_list(model, path)?;
    Ok(file)
}

pub fn create_folder(path: &Path, model: Option<&Path>) -> io::Result<()> {
    fs::create_dir(path)?;
    let copied = model.map_or(Ok(()), |model| copy_list(model, path));
    copied.inspect_err(|_| drop(fs::remove_dir(path)))
}

/// A list that was only inherited is inherited again. Setting one takes a right that many shares
/// withhold, so it is done only where it is needed.
fn copy_list(model: &Path, path: &Path) -> io::Result<()> {
    // What a file system without lists answers: an invalid function, not supported, no security.
    const NO_LISTS: [i32; 3] = [1, 50, 1350];
    let wanted = match Descriptor::read(model) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        Err(error) if NO_LISTS.map(Some).contains(&error.raw_os_error()) => return Ok(()),
        other => other?,
    };
    if wanted.has_own_entries() == Some(true) && Descriptor::read(path)? != wanted {
        wanted.write(path)?;
    }
    Ok(())
}

/// A self-relative security descriptor, in words so that it is aligned.
#[derive(PartialEq)]
struct Descriptor(Vec<u32>);

#[allow(unsafe_code)]
impl Descriptor {
    fn read(path: &Path) -> io::Result<Self> {
        let (name, what, mut length) = (wide(path)?, DACL_SECURITY_INFORMATION, 0);
        // SAFETY: the name ends in a NUL, and a buffer of length 0 is not written to.
        unsafe { GetFileSecurityW(name.as_ptr(), what, ptr::null_mut(), 0, &mut length) };
        let mut words = vec![0_u32; length.div_ceil(4) as usize];
        let buffer = words.as_mut_ptr().cast();
        // SAFETY: the name ends in a NUL, and the buffer holds `length` bytes.
        match unsafe { GetFileSecurityW(name.as_ptr(), what, buffer, length, &mut length) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(Self(words)),
        }
    }

    fn write(mut self, path: &Path) -> io::Result<()> {
        let (name, descriptor) = (wide(path)?, self.0.as_mut_ptr().cast());
        // SAFETY: the name ends in a NUL, and the descriptor is as the system wrote it.
        match unsafe { SetFileSecurityW(name.as_ptr(), DACL_SECURITY_INFORMATION, descriptor) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }

    /// Whether inheritance is off, or some entry was not inherited. `None` if there is no list.
    fn has_own_entries(&self) -> Option<bool> {
        let word = |offset: usize| self.0.get(offset / 4).copied();
        let control = (word(0)? >> 16) as u16;
        let list = word(16).filter(|offset| *offset != 0)? as usize;
        let mut entry = list + 8;
        for _ in 0..word(list + 4)? & 0xffff {
            // An entry starts with its type, its flags and its size: 1, 1 and 2 bytes.
            let header = word(entry)?;
            if (header >> 8) & INHERITED_ACE == 0 {
                return Some(true);
            }
            entry += (header >> 16) as usize;
        }
        Some(control & SE_DACL_PROTECTED != 0)
    }
}

/// The canonical form of a path may be longer than 260 characters.
fn wide(path: &Path) -> io::Result<Vec<u16>> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    Ok(path.as_os_str().encode_wide().chain([0]).collect())
}
