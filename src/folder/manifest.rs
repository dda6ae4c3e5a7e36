//! `manifest.json`: what a published folder holds, what it was made from, and how.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

pub const FILE: &str = "manifest.json";
const FORMAT: u32 = 1;
const PROGRAM: &str = "crossclear";

/// SHA-256 by file name.
pub type Hashes = BTreeMap<String, String>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    format: u32,
    program: String,
    version: String,
    /// What the folder is: `day`, `study`, `case` and so on.
    pub kind: String,
    /// The keys that belong to its kind.
    #[serde(flatten)]
    pub details: Map<String, Value>,
    pub inputs: Hashes,
    pub outputs: Hashes,
    /// Files that were being added when their run stopped. They may be replaced, and have no hash.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pending: Vec<String>,
}

impl Manifest {
    /// `details` is a JSON object. Publishing fills in the kind and the outputs.
    pub fn new(inputs: Hashes, details: Value) -> Self {
        Self {
            format: FORMAT,
            program: PROGRAM.into(),
            version: env!("CARGO_PKG_VERSION").into(),
            kind: String::new(),
            details: if let Value::Object(details) = details { details } else { Map::new() },
            inputs,
            outputs: Hashes::new(),
            pending: Vec::new(),
        }
    }

    /// Fails on another program's manifest, and on a format newer than this release.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let manifest: Self = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if manifest.program != PROGRAM || manifest.format != FORMAT {
            let Self { program, format, .. } = manifest;
            return Err(format!("{program} format {format} ≠ {PROGRAM} format {FORMAT}"));
        }
        Ok(manifest)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        format!("{:#}\n", serde_json::json!(self)).into_bytes()
    }

    /// Whether a file of the folder was written by this program.
    pub fn lists(&self, name: &str) -> bool {
        name == FILE || self.outputs.contains_key(name) || self.pending.iter().any(|n| n == name)
    }
}

/// In lower-case hexadecimal, as `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    sha256_of_pieces(&[bytes])
}

pub fn sha256_of_pieces(pieces: &[impl AsRef<[u8]>]) -> String {
    hexadecimal(&pieces.iter().fold(Sha256::new(), Sha256::chain_update).finalize())
}

pub fn sha256_of_file(path: &Path) -> io::Result<String> {
    let (mut file, mut hash) =
        (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    while let piece @ [_, ..] = file.fill_buf()? {
        hash.update(piece);
        let length = piece.len();
        file.consume(length);
    }
    Ok(hexadecimal(&hash.finalize()))
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The hashes of files given by name and content.
pub fn hashes<'a>(files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Hashes {
    files.into_iter().map(|(name, bytes)| (name.to_owned(), sha256(bytes))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_is_that_of_the_standard() {
        let expected = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(sha256(b"abc"), expected);
    }

    #[test]
    fn only_our_own_format_is_read() {
        let manifest = Manifest::new(Hashes::new(), serde_json::json!({ "hours": [] }));
        assert_eq!(Manifest::parse(&manifest.to_bytes()), Ok(manifest.clone()));
        assert!(Manifest::parse(&Manifest { format: 2, ..manifest }.to_bytes()).is_err());
        assert!(Manifest::parse(br#"{"name": "a web app"}"#).is_err());
    }
}
