//! The one thread that changes the database, in the order in which requests arrived.
//!
//! A request takes a [`Ticket`] the moment that it has wholly arrived, and is then read on any
//! thread. The writer waits for each ticket in turn, so a large file that arrived before the gate
//! is stored before the closing, however long it takes to read. All changes that are ready share
//! one commit, and nobody is answered before that commit is on disk.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};
use std::thread;

use jiff::Timestamp;
use rusqlite::Connection;

use super::refusal::{Outcome, Refusal};
use super::store::{Sql, in_whole_microseconds};
use super::{Clock, locked};

const MOST_IN_A_COMMIT: usize = 256;

pub struct Writer {
    shared: Arc<Shared>,
    clock: Clock,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    is_ready: Condvar,
    commits: AtomicU64,
    failed_commits: AtomicU64,
}

#[derive(Default)]
struct Queue {
    /// The number of the ticket in front.
    first: u64,
    places: VecDeque<Place>,
    is_closed: bool,
}

enum Place {
    Awaited,
    GivenUp,
    Ready(Box<dyn Change>),
}

/// A place in the order of arrival. Dropping it gives the place up.
pub struct Ticket {
    shared: Arc<Shared>,
    number: u64,
    at: Timestamp,
    change: Option<Box<dyn Change>>,
}

trait Change: Send {
    /// Fails only where the transaction is lost.
    fn apply(&mut self, db: &Connection) -> Outcome<()>;
    fn answer(self: Box<Self>, commit: Outcome<()>);
}

struct Pending<T, W, A> {
    at: Timestamp,
    work: Option<W>,
    outcome: Option<Outcome<T>>,
    answer: A,
}

impl<T, W, A> Change for Pending<T, W, A>
where
    T: Send,
    W: FnOnce(&Connection, Timestamp) -> Outcome<T> + Send,
    A: FnOnce(Outcome<T>) + Send,
{
    fn apply(&mut self, db: &Connection) -> Outcome<()> {
        let work = self.work.take().expect("a change is applied once");
        self.outcome = Some(db.undoing_refusal(|| without_panic(|| work(db, self.at)))?);
        Ok(())
    }

    fn answer(self: Box<Self>, commit: Outcome<()>) {
        let outcome = self.outcome;
        (self.answer)(commit.and_then(|()| outcome.expect("a committed change was applied")));
    }
}

/// Keeps a bug in one piece of work from ending the thread that serves everyone.
pub fn without_panic<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Refusal::failure("an internal error")))
}

impl Writer {
    pub fn start(db: Connection, clock: Clock) -> Outcome<Self> {
        db.execute_batch("PRAGMA cache_size = -16000")?;
        let shared = Arc::<Shared>::default();
        let own = shared.clone();
        thread::Builder::new().name("writer".into()).spawn(move || own.serve(&db))?;
        Ok(Self { shared, clock })
    }

    pub fn ticket(&self) -> Ticket {
        let mut queue = locked(&self.shared.queue);
        let number = queue.first + queue.places.len() as u64;
        queue.places.push_back(Place::Awaited);
        // Read under the lock, so that times are in the order of the tickets.
        let at = in_whole_microseconds((self.clock)());
        Ticket { shared: self.shared.clone(), number, at, change: None }
    }

    /// Makes a change now, and waits until it is on disk.
    pub fn change<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Connection, Timestamp) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let (answer, answered) = mpsc::channel();
        self.ticket().submit(work, move |outcome| _ = answer.send(outcome));
        answered.recv().map_err(Refusal::failure)?
    }

    /// How many commits have succeeded, and how many have failed.
    pub fn commits(&self) -> [u64; 2] {
        [&self.shared.commits, &self.shared.failed_commits]
            .map(|count| count.load(Ordering::Relaxed))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        locked(&self.shared.queue).is_closed = true;
        self.shared.is_ready.notify_one();
    }
}

impl Ticket {
    /// `work` is given the ticket's time, and is undone if it ends in a refusal.
    pub fn submit<T: Send + 'static>(
        mut self,
        work: impl FnOnce(&Connection, Timestamp) -> Outcome<T> + Send + 'static,
        answer: impl FnOnce(Outcome<T>) + Send + 'static,
    ) {
        self.change =
            Some(Box::new(Pending { at: self.at, work: Some(work), outcome: None, answer }));
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut queue = locked(&self.shared.queue);
        let index = (self.number - queue.first) as usize;
        queue.places[index] = self.change.take().map_or(Place::GivenUp, Place::Ready);
        drop(queue);
        if index == 0 {
            self.shared.is_ready.notify_one();
        }
    }
}

impl Queue {
    fn next_ready(&mut self) -> Option<Box<dyn Change>> {
        loop {
            let place = self.places.pop_front_if(|place| !matches!(place, Place::Awaited))?;
            self.first += 1;
            if let Place::Ready(change) = place {
                return Some(change);
            }
        }
    }
}

impl Shared {
    fn serve(&self, db: &Connection) {
        while let Some(first) = self.wait_for_change() {
            let mut batch = vec![first];
            let commit = self.commit(db, &mut batch);
            if let Err(failure) = &commit {
                tracing::error!(cause = ?failure.detail.en, "a commit failed");
                let _ = db.run("ROLLBACK", ());
            }
            let count = if commit.is_ok() { &self.commits } else { &self.failed_commits };
            count.fetch_add(1, Ordering::Relaxed);
            batch.into_iter().for_each(|change| change.answer(commit.clone()));
        }
    }

    fn wait_for_change(&self) -> Option<Box<dyn Change>> {
        let mut queue = locked(&self.queue);
        loop {
            match queue.next_ready() {
                None if !queue.is_closed => {
                    queue = self.is_ready.wait(queue).unwrap_or_else(PoisonError::into_inner);
                }
                next => return next,
            }
        }
    }

    /// Takes in the changes that become ready while it works.
    fn commit(&self, db: &Connection, batch: &mut Vec<Box<dyn Change>>) -> Outcome<()> {
        db.run("BEGIN IMMEDIATE", ())?;
        batch[0].apply(db)?;
        for index in 1..MOST_IN_A_COMMIT {
            let Some(next) = locked(&self.queue).next_ready() else { break };
            batch.push(next);
            batch[index].apply(db)?;
        }
        db.run("COMMIT", ()).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_are_made_in_the_order_of_their_tickets_and_fail_alone() {
        let db = Connection::open_in_memory().unwrap();
        db.execute_batch("CREATE TABLE made (number)").unwrap();
        let writer = Writer::start(db, Arc::new(Timestamp::now)).unwrap();
        let tickets: Vec<_> = (0..6).map(|number| (number, writer.ticket())).collect();
        for (number, ticket) in tickets.into_iter().rev().filter(|(number, _)| *number != 1) {
            let work = move |db: &Connection, _| match (
                db.run("INSERT INTO made VALUES (?)", [number]),
                number,
            ) {
                (_, 2) => Err(Refusal::failure("refused")),
                (_, 3) => std::panic::resume_unwind(Box::new(())),
                (made, _) => made,
            };
            ticket.submit(work, drop);
        }
        let made = writer
            .change(|db, _| db.all("SELECT * FROM made", (), |row| Ok(row.get::<_, u32>(0)?)));
        assert_eq!(made.unwrap(), [0, 4, 5]);
    }
}
