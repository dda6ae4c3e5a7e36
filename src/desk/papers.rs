//! A published day's confidential documents, which are rendered when they are asked for.

pub mod public;

use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use jiff::civil::Date;

use super::day_folder;
use super::refusal::{Code, Outcome, Refusal};
use super::writer::without_panic;
use crate::auction::clearing::Clearing;
use crate::base::text::{Lang, text};
use crate::input::CaseFiles;
use crate::results::documents::statement::{self, Account};
use crate::results::documents::{Format, contents};
use crate::results::report::{self, Audience};
use crate::results::stored::read_result;
use crate::tables::write::csv::Dialect;
use crate::tables::write::document::Document;
use crate::tables::write::files::files;

/// How long a day stays in memory after it was last asked for.
const KEPT: Duration = Duration::from_secs(900);

pub enum Paper {
    Statement { participant: String, format: Format },
    Explanation { participant: String, bid: String, hour: Option<u32> },
    Registrar(Format),
    Result(Format),
    Report,
}

/// A thread of low priority that holds one cleared day, and renders papers one after another.
pub struct ReadingRoom(Sender<(Date, Order)>);

type Answer = Box<dyn FnOnce(Outcome<Vec<u8>>) + Send>;

enum Order {
    Keep(Arc<Clearing>),
    Render(Paper, Lang, Answer),
}

impl ReadingRoom {
    pub fn open(desk: &Path) -> Outcome<Self> {
        let ((orders, waiting), desk) = (channel(), desk.to_owned());
        // In a pool of one, what would be rendered in parallel stays on this thread.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).thread_name(|_| "papers".into());
        pool.build().map_err(Refusal::failure)?.spawn(move || {
            // Elsewhere the priority is that of the whole process.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(10);
            let mut next = None;
            while let Some((date, order)) = next.take().or_else(|| waiting.recv().ok()) {
                next = serve_day(&desk, date, order, &waiting);
            }
        });
        Ok(Self(orders))
    }

    /// Spares it from reading back a day that has just been cleared.
    pub fn keep(&self, date: Date, clearing: Arc<Clearing>) {
        let _ = self.0.send((date, Order::Keep(clearing)));
    }

    /// The day must be published.
    pub fn render(
        &self,
        date: Date,
        paper: Paper,
        lang: Lang,
        answer: impl FnOnce(Outcome<Vec<u8>>) + Send + 'static,
    ) {
        let _ = self.0.send((date, Order::Render(paper, lang, Box::new(answer))));
    }
}

/// Serves orders for as long as they are for this day, and gives the first that is not.
fn serve_day(
    desk: &Path,
    date: Date,
    first: Order,
    waiting: &Receiver<(Date, Order)>,
) -> Option<(Date, Order)> {
    let loaded = match &first {
        Order::Keep(clearing) => Ok(clearing.clone()),
        Order::Render(..) => without_panic(|| load(desk, date)),
    };
    let (clearing, mut order) = match (loaded, first) {
        (Ok(clearing), first) => (clearing, first),
        (Err(refusal), Order::Render(_, _, answer)) => {
            answer(Err(refusal));
            return None;
        }
        (Err(_), Order::Keep(_)) => return None,
    };
    let accounts = LazyCell::new(|| statement::accounts(&clearing));
    loop {
        if let Order::Render(paper, lang, answer) = order {
            answer(without_panic(|| render(&clearing, || &accounts, paper, lang)));
        }
        match waiting.recv_timeout(KEPT) {
            Ok((own, next)) if own == date => order = next,
            Ok(other) => return Some(other),
            Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => return None,
        }
    }
}

fn load(desk: &Path, date: Date) -> Outcome<Arc<Clearing>> {
    let folder = day_folder(desk, date);
    let read = CaseFiles::folder(folder.join("case"))
        .read()
        .and_then(|case| read_result(&case, folder.join("result")));
    // The faults would quote other participants' bids.
    read.map(Arc::new).map_err(|_| {
        Refusal::failure(format!("the stored day {date} is damaged; run `crossclear desk audit`"))
    })
}

fn render<'a>(
    clearing: &'a Clearing,
    accounts: impl FnOnce() -> &'a Vec<Account<'a>>,
    paper: Paper,
    lang: Lang,
) -> Outcome<Vec<u8>> {
    match paper {
        Paper::Statement { participant, format } => {
            let mut empty = Account::default();
            empty.participant = &participant;
            let own = accounts().iter().find(|account| account.participant == participant);
            file(&own.unwrap_or(&empty).statement(clearing, lang), format, lang)
        }
        Paper::Explanation { participant, bid, hour } => {
            let explanation = clearing.explain_to(&participant, &bid, hour).map_err(|_| {
                Code::NotFound.because(text!(
                    "the day has no such hour; name one of its hours",
                    "такого часа в сутках нет; укажите один из часов этих суток"
                ))
            })?;
            let mut json = explanation.json(lang);
            json["text"] = explanation.describe(lang).into();
            Ok(serde_json::to_vec(&json)?)
        }
        Paper::Registrar(format) => file(&contents::registrar(clearing, lang), format, lang),
        Paper::Result(format) => file(&contents::result(clearing, lang), format, lang),
        Paper::Report => Ok(report::render(clearing, Audience::Operator, lang).into_bytes()),
    }
}

/// The format is one that makes a single file.
fn file(document: &Document, format: Format, lang: Lang) -> Outcome<Vec<u8>> {
    let file = files(document, document.label.name, format, Dialect::Plain, lang)?.pop();
    Ok(file.map(|file| file.bytes).unwrap_or_default())
}
