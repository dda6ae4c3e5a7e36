//! Counts work, and stops the search when work or time runs out.
//!
//! A search pauses between two nodes where it can, so that it resumes as if it had never stopped.

use std::time::{Duration, Instant};

use crate::base::interrupt::Interrupt;
use crate::solver::Request;

/// The search cannot finish its node: its budget is spent, or a number could overflow.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

pub struct Budget {
    deadline: Instant,
    pause_at: Instant,
    grace: Duration,
    allowed: u64,
    pause_after: u64,
    spent: u64,
    next_look_at_clock: u64,
    is_pause_due: bool,
    is_late: bool,
}

impl Budget {
    const WORK_BETWEEN_LOOKS: u64 = 50_000;
    /// The last node gets a fiftieth of the time to finish in, up to this.
    const FOR_THE_LAST_NODE: Duration = Duration::from_millis(50);

    pub fn new(request: &Request) -> Self {
        let (deadline, allowed) = (request.deadline, request.work.unwrap_or(u64::MAX));
        let time = deadline.saturating_duration_since(Instant::now());
        Self {
            deadline,
            pause_at: deadline - (time / 50).min(Self::FOR_THE_LAST_NODE),
            grace: request.grace,
            allowed,
            pause_after: allowed,
            spent: 0,
            next_look_at_clock: 0,
            is_pause_due: false,
            is_late: false,
        }
    }

    /// From here on the search has a tree, which a half-done node would send another way.
    pub fn grant_grace(&mut self) {
        if !self.grace.is_zero() {
            (self.deadline, self.allowed) = (self.deadline + self.grace, u64::MAX);
            self.next_look_at_clock = 0;
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn is_pause_due(&self) -> bool {
        self.is_pause_due || self.spent > self.pause_after
    }

    pub fn is_late(&self) -> bool {
        self.is_late
    }

    pub fn is_over(&self) -> bool {
        self.is_late || self.spent > self.allowed
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.spent += work as u64;
        if self.spent >= self.next_look_at_clock {
            let now = if Interrupt::here().is_raised() { self.deadline } else { Instant::now() };
            (self.is_pause_due, self.is_late) = (now >= self.pause_at, now >= self.deadline);
            self.next_look_at_clock = self.spent + Self::WORK_BETWEEN_LOOKS;
        }
        if self.is_over() { Err(Stop) } else { Ok(()) }
    }
}
