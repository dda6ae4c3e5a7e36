//! How a call's work is done without holding up another sender's.
//!
//! Each sender has one piece of work of each kind under way at a time. The queues behind them are
//! first come, first served, so senders take turns however many requests one of them makes.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::sync::{self, Arc};
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::response::{IntoResponse, Response};
use http_body_util::BodyExt;
use jiff::civil::Date;
use serde::Serialize;
use tokio::sync::{Mutex, OwnedSemaphorePermit, Semaphore, oneshot};
use tokio::task::spawn_blocking;

use super::call::{Actor, Call};
use super::{JSON, typed};
use crate::base::text::text;
use crate::desk::allowance::{MOST_SENDERS, Sender};
use crate::desk::papers::Paper;
use crate::desk::refusal::{Code, Outcome, Refusal};
use crate::desk::request::{BODY_MIB, Caller, Work, stated_size};
use crate::desk::writer::without_panic;
use crate::desk::{Desk, locked};
use crate::tables::read::is_workbook;

const BODY_SECONDS: u64 = 60;
/// The bodies that one sender may have in memory at once, in MiB.
const IN_FLIGHT_MIB: usize = 16;
/// The most that one workbook counts as: too much for two at once, but with room for small bids.
const WORKBOOK_BYTES: u64 = 12 << 20;
/// What a request counts as besides its body.
const REQUEST_BYTES: usize = 64 << 10;
/// Text up to this size is read sooner than it is handed to another thread.
const QUICK_BYTES: usize = 8 << 10;

pub struct Lanes {
    of_senders: sync::Mutex<HashMap<Sender, Arc<Lane>>>,
    file_readers: Semaphore,
    queries: Arc<Semaphore>,
}

struct Lane {
    bytes: Arc<Semaphore>,
    file: Mutex<()>,
    query: Arc<Mutex<()>>,
    paper: Arc<Mutex<()>>,
}

impl Lanes {
    pub fn new() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get).clamp(2, 8);
        Self {
            of_senders: sync::Mutex::default(),
            file_readers: Semaphore::new(cores),
            queries: Semaphore::new(cores).into(),
        }
    }

    fn of(&self, sender: Sender) -> Arc<Lane> {
        let mut lanes = locked(&self.of_senders);
        if lanes.len() >= MOST_SENDERS {
            lanes.retain(|sender, _| !matches!(sender, Sender::Address(_)));
        }
        let new = || {
            let bytes = Semaphore::new(IN_FLIGHT_MIB << 20).into();
            Arc::new(Lane {
                bytes,
                file: Mutex::default(),
                query: Arc::default(),
                paper: Arc::default(),
            })
        };
        lanes.entry(sender).or_insert_with(new).clone()
    }
}

impl Lane {
    fn reserve(&self, bytes: usize) -> Outcome<OwnedSemaphorePermit> {
        self.bytes.clone().try_acquire_many_owned(bytes as u32).map_err(|_| {
            Code::TooMany.because(text!(
                "the sender has more than {IN_FLIGHT_MIB} MiB of requests under way; wait for their answers",
                "у отправителя в обработке больше {IN_FLIGHT_MIB} МиБ запросов; дождитесь ответов на них"
            ))
        })
    }
}

impl Call {
    /// The whole body, and its hold on the sender's share of memory.
    pub async fn receive(
        &self,
        mut body: Body,
        most_bytes: usize,
    ) -> Outcome<(Vec<u8>, OwnedSemaphorePermit)> {
        let check_size = |bytes: u64| {
            match bytes <= most_bytes as u64 {
            true => Ok(()),
            false => Err(Code::TooLarge.because(text!(
                "the request is past the limit of {most_bytes} bytes; send bids in several files, or leave out what is not the table",
                "размер запроса превышает {most_bytes} байт; разделите заявки на несколько файлов или уберите из файла лишнее"
            ))),
        }
        };
        check_size(body.size_hint().lower())?;
        let lane = self.app.lanes.of(self.sender);
        let (mut bytes, mut hold) = (Vec::new(), lane.reserve(REQUEST_BYTES)?);
        let unfinished = || {
            Code::Timeout.because(text!(
                "the request did not arrive whole within {BODY_SECONDS} s; send it again",
                "запрос не поступил полностью за {BODY_SECONDS} с; отправьте его снова"
            ))
        };
        let deadline = tokio::time::Instant::now() + Duration::from_secs(BODY_SECONDS);
        while let Some(frame) =
            tokio::time::timeout_at(deadline, body.frame()).await.map_err(|_| unfinished())?
        {
            let data = frame.map_err(|_| unfinished())?.into_data().unwrap_or_default();
            check_size((bytes.len() + data.len()) as u64)?;
            hold.merge(lane.reserve(data.len())?);
            bytes.extend_from_slice(&data);
        }
        Ok((bytes, hold))
    }

    /// Receives the body, takes its place in the order of arrival, and answers once the change is
    /// on disk. From its arrival on, it is stored even if the sender hangs up.
    pub async fn change(
        &self,
        body: Body,
        prepare: impl FnOnce(&Desk, &Caller, &[u8]) -> Outcome<Work> + Send + 'static,
    ) -> Outcome<Response> {
        let account = self.signed_in()?.clone();
        let actor = axum::Extension(Actor(account.name.clone()));
        let caller = Caller { account, lang: self.lang, idempotency_key: self.idempotency_key()? };
        let (bytes, mut hold) = self.receive(body, BODY_MIB << 20).await?;
        let (desk, (answer, answered)) = (self.app.desk.clone(), oneshot::channel());
        let ticket = desk.writer.ticket();
        // Later bids wait while a workbook is read, which takes as long as it is large unpacked.
        let (lane, size) =
            (self.app.lanes.of(self.sender), stated_size(&bytes).min(WORKBOOK_BYTES));
        hold.merge(lane.reserve((size as usize).saturating_sub(bytes.len()))?);
        let is_quick = bytes.len() <= QUICK_BYTES && !is_workbook(&bytes);
        let is_bare = self.check_body_is_bare();
        let perform = move || {
            let prepare =
                || is_bare.and_then(|()| without_panic(|| prepare(&desk, &caller, &bytes)));
            desk.perform(ticket, &caller, prepare, move |outcome| {
                drop((answer.send(outcome), hold))
            });
        };
        if is_quick {
            perform();
        } else {
            let app = self.app.clone();
            tokio::spawn(async move {
                let _turn = (lane.file.lock().await, app.lanes.file_readers.acquire().await);
                spawn_blocking(perform).await
            });
        }
        let answer = answered.await.map_err(Refusal::failure)?;
        Ok((actor, answer.map(|json| typed(JSON, json))).into_response())
    }

    /// Reads from the database, away from the threads that take requests.
    pub async fn read<T: Send + 'static>(
        &self,
        read: impl FnOnce(&Desk) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let (lanes, desk) = (&self.app.lanes, self.app.desk.clone());
        let own_turn = lanes.of(self.sender).query.clone().lock_owned().await;
        let turn = (own_turn, lanes.queries.clone().acquire_owned().await);
        spawn_blocking(move || (read(&desk), turn).0).await.map_err(Refusal::failure)?
    }

    pub async fn json<T: Serialize>(
        &self,
        read: impl FnOnce(&Desk) -> Outcome<T> + Send + 'static,
    ) -> Outcome<Response> {
        Ok(typed(JSON, self.read(|desk| Ok(serde_json::to_vec(&read(desk)?)?)).await?))
    }

    /// The day must be published.
    pub async fn render(&self, date: Date, paper: Paper) -> Outcome<Vec<u8>> {
        let turn = self.app.lanes.of(self.sender).paper.clone().lock_owned().await;
        let (desk, (answer, answered)) = (&self.app.desk, oneshot::channel());
        let is_own = matches!(paper, Paper::Statement { .. } | Paper::Explanation { .. });
        let room = if is_own { &desk.participants_room } else { &desk.office_room };
        room.render(date, paper, self.lang, move |outcome| drop((answer.send(outcome), turn)));
        answered.await.map_err(Refusal::failure)?
    }
}
