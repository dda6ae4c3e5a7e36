//! `crossclear report`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::case::CaseArgs;
use super::documents::DocumentFlags;
use super::{Console, Exit};
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::manifest::Manifest;
use crate::folder::publish::Destination;
use crate::results::stored;

/// Verify a stored result, and write its report and other documents
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear report testcases/eaeu-day out
  crossclear report testcases/eaeu-day out --statements --registrar --public --lang ru")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The result's folder, which gains the documents
    result: PathBuf,
    /// Write the documents into this folder instead, and leave the result as it is
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    documents: DocumentFlags,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let apart = args.out.as_ref().map(|out| Destination::claim(out, "papers")).transpose()?;
    let loaded = args.case.load_for(&args.result, console)?;
    let stored = stored::read(&loaded, &args.result)?;
    let files = args.documents.documents(console.lang).report(true).render(&stored.clearing)?;
    if let Some(destination) = apart {
        let inputs = loaded.hashes();
        destination.publish(&files, Manifest::new(inputs, Value::Null))?;
    } else {
        stored.add(&files)?;
    }

    let folder = args.out.as_ref().unwrap_or(&args.result);
    let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
    let mut entries: Vec<_> =
        names.iter().filter_map(|name| name.split_inclusive('/').next()).collect();
    entries.dedup();
    let (entries, shown) = (entries.join(", "), folder.display());
    let words = text!("Written to {shown}: {entries}", "Записано в {shown}: {entries}");
    console.result(
        |lang| words.get(lang).to_owned(),
        || json!({ "out": folder.to_string_lossy(), "files": names }),
    );
    Ok(Exit::Done)
}
