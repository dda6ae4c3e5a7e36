//! A file in memory.

use std::ops::Deref;
use std::sync::Arc;

/// The bytes of a file, which a sheet can share where they are text as they stand.
#[derive(Clone, Debug)]
pub enum Content {
    Utf8(Arc<String>),
    Other(Arc<Vec<u8>>),
}

impl Content {
    pub fn as_utf8(&self) -> Option<&Arc<String>> {
        match self {
            Self::Utf8(text) => Some(text),
            Self::Other(_) => None,
        }
    }
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Self {
        match String::from_utf8(bytes) {
            Ok(text) => Self::Utf8(Arc::new(text)),
            Err(error) => Self::Other(error.into_bytes().into()),
        }
    }
}

impl Deref for Content {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Utf8(text) => text.as_bytes(),
            Self::Other(bytes) => bytes,
        }
    }
}
