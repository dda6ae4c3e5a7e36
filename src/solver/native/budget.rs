//! Counts work, and stops the search when work or time runs out.

use std::time::Instant;

use crate::solver::Request;

/// The search cannot go on: its budget is spent, or a number could overflow.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

pub struct Budget {
    started: Instant,
    deadline: Instant,
    allowed: u64,
    spent: u64,
    next_look_at_clock: u64,
}

impl Budget {
    const WORK_BETWEEN_LOOKS: u64 = 50_000;

    pub fn new(request: &Request) -> Self {
        let (deadline, allowed) = (request.deadline, request.work.unwrap_or(u64::MAX));
        Self { started: Instant::now(), deadline, allowed, spent: 0, next_look_at_clock: 0 }
    }

    /// Whether the time left is more than `times` the time used so far.
    pub fn could_repeat(&self, times: u32) -> bool {
        let now = Instant::now();
        (now - self.started) * times < self.deadline.saturating_duration_since(now)
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.spent += work as u64;
        if self.spent >= self.next_look_at_clock {
            if Instant::now() >= self.deadline {
                return Err(Stop);
            }
            self.next_look_at_clock = self.spent + Self::WORK_BETWEEN_LOOKS;
        }
        if self.spent > self.allowed { Err(Stop) } else { Ok(()) }
    }
}
