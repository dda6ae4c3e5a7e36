//! `crossclear desk`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use super::{Console, Exit};
use crate::base::error::Error;
use crate::base::text::{Lang, Text, text};
use crate::desk::{self, Audit, Role};

/// Make a trading desk, keep its accounts, back it up and audit it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear desk init my-desk --like testcases/eaeu-day
  crossclear desk add my-desk Volga --role participant --zone RU-1
  crossclear desk backup my-desk --out copy
  crossclear desk audit copy
  crossclear desk audit --receipt receipt.json --digests digests.json")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make a desk in a new or empty folder
    Init {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Take the terms and the grid of this case [default: the Union's illustrative grid]
        #[arg(long, value_name = "CASE")]
        like: Option<PathBuf>,
    },
    /// Add an account and print its token, which is shown only once
    Add {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// For a participant, the name under which it trades
        name: String,
        /// What the account may do
        #[arg(long, value_parser = role_parser())]
        role: Role,
        /// A zone of a participant or a system operator; repeat it for several
        #[arg(long)]
        zone: Vec<String>,
    },
    /// Make an account's token and sessions void at once; its bids stand
    Revoke {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        name: String,
    },
    /// Write a whole, consistent copy of a desk, which may be running
    Backup {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// A new or empty folder
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Check a desk's journal and its days, or a receipt against a day's published digests
    Audit {
        /// The desk's folder; with --receipt, the desk that has published the digests
        #[arg(value_name = "DIR", required_unless_present = "digests")]
        folder: Option<PathBuf>,
        /// A receipt, or a whole answer of the desk that holds several, as JSON
        #[arg(long, value_name = "FILE")]
        receipt: Option<PathBuf>,
        /// In place of DIR, the answer of /api/v1/days/DATE/digests
        #[arg(long, value_name = "FILE", requires = "receipt", conflicts_with = "folder")]
        digests: Option<PathBuf>,
    },
}

fn role_parser() -> impl TypedValueParser<Value = Role> {
    PossibleValuesParser::new(Role::ALL.iter().map(|role| role.as_str()))
        .try_map(|name| Role::named(&name).ok_or("unknown role"))
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let done = |words: Text, json| console.result(|lang| words.get(lang).into(), || json);
    match &args.action {
        Action::Init { folder, like } => {
            desk::init(folder, like.as_deref())?;
            let shown = folder.display().to_string();
            let words = text!(
                "Made a desk in {shown}. Check its desk.toml, add accounts with `crossclear desk add`, and start it with `crossclear serve`.",
                "Торговая система создана в папке {shown}. Проверьте desk.toml, добавьте учётные записи командой `crossclear desk add` и запустите `crossclear serve`."
            );
            done(words, json!({ "folder": shown }));
        }
        Action::Add { folder, name, role, zone } => {
            let token = desk::add_account(folder, name, *role, zone)?;
            console.announce(|_| token.clone(), || json!({ "token": token }));
        }
        Action::Revoke { folder, name } => {
            desk::revoke_account(folder, name)?;
            done(
                text!("Revoked {name}.", "Учётная запись {name} отозвана."),
                json!({ "revoked": name }),
            );
        }
        Action::Backup { folder, out } => {
            desk::back_up(folder, out)?;
            let shown = out.display().to_string();
            done(
                text!("Wrote a copy to {shown}.", "Копия записана в {shown}."),
                json!({ "folder": shown }),
            );
        }
        Action::Audit { folder, receipt: Some(receipt), digests } => {
            let digests = digests.as_deref().or(folder.as_deref()).unwrap_or(Path::new("."));
            let audit = desk::audit_receipts(receipt, digests)?;
            let count = audit.entries;
            let sound = text!(
                "Every entry is in its place in the published journal (entries: {count}).",
                "Все записи стоят на своих местах в опубликованном журнале (записей: {count})."
            );
            return Ok(report(&audit, &sound, console));
        }
        Action::Audit { folder, .. } => {
            let audit = desk::audit_desk(folder.as_deref().unwrap_or(Path::new(".")))?;
            let Audit { days, entries, .. } = audit;
            let sound = text!(
                "The journal is whole, and every published day follows from it (days: {days}, entries: {entries}).",
                "Журнал цел, и все опубликованные итоги ему соответствуют (суток: {days}, записей: {entries})."
            );
            return Ok(report(&audit, &sound, console));
        }
    }
    Ok(Exit::Done)
}

fn report(audit: &Audit, sound: &Text, console: &Console) -> Exit {
    let faults = |lang: Lang| audit.faults.iter().map(|fault| fault.get(lang)).collect::<Vec<_>>();
    let json = || json!({ "valid": audit.faults.is_empty(), "days": audit.days, "entries": audit.entries, "faults": faults(console.lang) });
    if audit.faults.is_empty() {
        console.result(|lang| sound.get(lang).into(), json);
        Exit::Done
    } else {
        console.failure(|lang| faults(lang).join("\n"), json);
        Exit::Failed
    }
}
