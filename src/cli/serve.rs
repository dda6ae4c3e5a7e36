//! `crossclear serve`.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{Console, Exit};
use crate::base::error::Error;
use crate::base::text::{Lang, aligned, text};
use crate::desk::{Demo, DemoAccount, Role, Server, log_to_standard_error};

/// Run a trading desk: take bids, close the gate, clear, and hand out the results
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  crossclear serve --demo\n  crossclear serve my-desk --listen 127.0.0.1:8730"
)]
pub struct Args {
    /// The desk's folder, which `desk init` makes
    #[arg(value_name = "DIR", required_unless_present = "demo")]
    folder: Option<PathBuf>,
    /// The address and port; port 0 takes a free one. The desk speaks plain HTTP, so put TLS in front of it
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:8730")]
    listen: SocketAddr,
    /// Serve a throwaway desk with the example day, and print a sign-in link for each role
    #[arg(long, conflicts_with = "folder")]
    demo: bool,
    /// How soon the demo's gate closes
    #[arg(long, value_name = "SECONDS", default_value_t = 300, conflicts_with = "folder")]
    gate_in: u32,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let demo =
        args.demo.then(|| Demo::new(SignedDuration::from_secs(args.gate_in.into()))).transpose()?;
    let folder = demo
        .as_ref()
        .map(|demo| demo.folder.path())
        .or(args.folder.as_deref())
        .unwrap_or(".".as_ref());
    log_to_standard_error(console.is_quiet());
    let mut server = Server::start(folder, args.listen, Arc::new(Timestamp::now), args.demo)?;
    server.catch_signals().map_err(Error::io(folder))?;
    if !args.listen.ip().is_loopback() {
        console.warn(&text!(
            "tokens and bids cross the network unencrypted; listen on loopback, behind a proxy with TLS",
            "токены и заявки идут по сети без шифрования; запускайте сервер на адресе loopback, а доступ извне организуйте через прокси с TLS"
        ));
    }
    let url = format!("http://{}", server.address());
    console.announce(|lang| words(&url, demo.as_ref(), lang), || as_json(&url, demo.as_ref()));
    server.wait_for_signal();
    Ok(Exit::Done)
}

/// A browser sends what follows the `#` to no server, so the token reaches no log.
fn link(url: &str, account: &DemoAccount) -> String {
    format!("{url}/#token={}", account.token)
}

fn words(url: &str, demo: Option<&Demo>, lang: Lang) -> String {
    let serving = text!("The desk is at {url}", "Торговая система работает по адресу {url}");
    let Some(Demo { date, gate_closes, accounts, .. }) = demo else {
        return serving.get(lang).into();
    };
    let about = text!(
        "This is a demo with made-up bids, and is deleted when it stops.\nThe gate for {date} closes at {gate_closes}. Sign in as:",
        "Это демонстрация с вымышленными заявками; после остановки она удаляется.\nПриём заявок на {date} закончится в {gate_closes}. Ссылки для входа:"
    );
    let firsts =
        Role::ALL.iter().filter_map(|&role| accounts.iter().find(|account| account.role == role));
    let rows: Vec<_> = firsts
        .map(|account| [format!("  {}", account.role.as_str()), link(url, account)])
        .collect();
    [serving.get(lang), about.get(lang), &aligned(&rows, 2).join("\n")].join("\n")
}

fn as_json(url: &str, demo: Option<&Demo>) -> Value {
    let Some(demo) = demo else { return json!({ "url": url }) };
    let accounts = demo.accounts.iter().map(|account| {
        let DemoAccount { name, role, zones, token } = account;
        json!({ "name": name, "role": role, "zones": zones, "token": token, "link": link(url, account) })
    });
    json!({ "url": url, "date": demo.date.to_string(), "accounts": accounts.collect::<Vec<_>>() })
}
