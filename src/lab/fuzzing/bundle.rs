//! Several files in one string of bytes, as `tail -n +1` prints them.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use memchr::memmem;
use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

/// A name and its bytes.
pub type File = (String, Vec<u8>);

pub fn split(mut rest: &[u8]) -> Vec<File> {
    let mut files = Vec::new();
    while let Some((name, tail)) = cut(rest.strip_prefix(b"==> ").unwrap_or(rest), b" <==\n") {
        let (content, tail) = cut(tail, b"\n==> ").unwrap_or((tail, &[]));
        files.push((String::from_utf8_lossy(name).into_owned(), content.to_vec()));
        rest = tail;
    }
    files
}

fn cut<'b>(bytes: &'b [u8], mark: &[u8]) -> Option<(&'b [u8], &'b [u8])> {
    memmem::find(bytes, mark).map(|at| (&bytes[..at], &bytes[at + mark.len()..]))
}

/// Puts whatever lies under a name that ends in `.xlsx` or `.ods` into an archive of that name.
pub fn zip_workbooks(files: Vec<File>) -> Vec<File> {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let (mut whole, mut archives) = (Vec::new(), BTreeMap::new());
    for (name, content) in files {
        let end_of = |extension: &str| Some(name.find(extension)? + extension.len());
        let Some(end) = end_of(".xlsx/").or_else(|| end_of(".ods/")) else {
            whole.push((name, content));
            continue;
        };
        let archive = archives.entry(name[..end - 1].to_owned());
        let archive = archive.or_insert_with(|| ZipWriter::new(Cursor::new(Vec::new())));
        // A part's name may have come before.
        if archive.start_file(&name[end..], stored).is_ok() {
            archive.write_all(&content).expect("it is written to memory");
        }
    }
    let finished = archives
        .into_iter()
        .filter_map(|(name, archive)| Some((name, archive.finish().ok()?.into_inner())));
    whole.into_iter().chain(finished).collect()
}
