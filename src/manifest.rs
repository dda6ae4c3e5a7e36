//! manifest.json.
