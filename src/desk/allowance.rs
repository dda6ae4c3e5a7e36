//! How much of the desk one sender may use, as a bucket that refills steadily.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Mutex;
use std::time::Instant;

use cpu_time::ThreadTime;

use super::accounts::{Account, Role};
use super::locked;
use super::refusal::{Code, Outcome};
use crate::base::text::text;

const FAILED_SIGN_INS_A_MINUTE: u32 = 30;
const PROCESSOR_SECONDS_A_MINUTE: u32 = 10;
const STORED_MIB_A_DAY: u32 = 256;
/// The operator acts for everyone, and has this many times an account's allowance.
const OPERATORS_MULTIPLE: f64 = 20.0;
/// Addresses that are remembered at once.
pub const MOST_SENDERS: usize = 50_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sender {
    Account { id: i64, is_operator: bool },
    Address(IpAddr),
}

impl Sender {
    pub fn of(account: &Account) -> Self {
        Self::Account { id: account.id, is_operator: account.role == Role::Operator }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    Requests {
        a_minute: u32,
    },
    FailedSignIns,
    /// Seconds of reading and storing what is sent, during which later requests wait.
    Processor,
    /// Bytes.
    Storage,
}

impl Use {
    /// The size of the bucket, and the seconds in which it refills.
    fn bucket(self, sender: Sender) -> (f64, f64) {
        let (size, seconds) = match self {
            Self::Requests { a_minute } => (a_minute, 60.0),
            Self::FailedSignIns => (FAILED_SIGN_INS_A_MINUTE, 60.0),
            Self::Processor => (PROCESSOR_SECONDS_A_MINUTE, 60.0),
            Self::Storage => (STORED_MIB_A_DAY << 20, 86_400.0),
        };
        let is_operator = matches!(sender, Sender::Account { is_operator: true, .. });
        (f64::from(size) * if is_operator { OPERATORS_MULTIPLE } else { 1.0 }, seconds)
    }
}

/// What each sender has used, and when that was last worked out.
#[derive(Default)]
pub struct Allowances(Mutex<HashMap<(Sender, Use), (f64, Instant)>>);

impl Allowances {
    /// Gives what is left, which may be less than nothing.
    pub fn charge(&self, sender: Sender, of: Use, amount: f64) -> f64 {
        let ((size, seconds), now) = (of.bucket(sender), Instant::now());
        let mut all = locked(&self.0);
        if all.len() >= MOST_SENDERS && matches!(sender, Sender::Address(_)) {
            all.retain(|(sender, _), _| !matches!(sender, Sender::Address(_)));
        }
        let (used, since) = all.entry((sender, of)).or_insert((0.0, now));
        let refilled = now.duration_since(*since).as_secs_f64() * size / seconds;
        (*used, *since) = ((*used - refilled).max(0.0) + amount, now.max(*since));
        size - *used
    }

    pub fn check(&self, sender: Sender, of: Use) -> Outcome<()> {
        if self.charge(sender, of, 0.0) >= 1.0 {
            return Ok(());
        }
        Err(Code::TooMany.because(match of {
            Use::Requests { a_minute } => text!(
                "past the limit of {a_minute} requests a minute; wait, and send fewer",
                "превышен предел числа запросов в минуту ({a_minute}); подождите и отправляйте их реже"
            ),
            Use::FailedSignIns => text!(
                "past the limit of {FAILED_SIGN_INS_A_MINUTE} wrong tokens a minute; check the token",
                "превышен предел в {FAILED_SIGN_INS_A_MINUTE} неверных токенов в минуту; проверьте токен"
            ),
            Use::Processor => text!(
                "the account's files take more than {PROCESSOR_SECONDS_A_MINUTE} s a minute to read; wait, and send smaller ones",
                "чтение файлов учётной записи занимает больше {PROCESSOR_SECONDS_A_MINUTE} с в минуту; подождите и отправляйте файлы поменьше"
            ),
            Use::Storage => text!(
                "the account is past the limit of {STORED_MIB_A_DAY} MiB of receipts a day; wait, or ask the operator to act for you",
                "превышен предел в {STORED_MIB_A_DAY} МиБ квитанций в сутки; подождите или обратитесь к оператору"
            ),
        }))
    }

    /// Counts one, unless that is past the limit.
    pub fn take(&self, sender: Sender, of: Use) -> Outcome<()> {
        self.check(sender, of).map(|()| _ = self.charge(sender, of, 1.0))
    }

    /// Charges the processor's time for the work, so that a busy machine costs the sender nothing.
    pub fn timed<T>(&self, sender: Sender, work: impl FnOnce() -> T) -> T {
        let start = ThreadTime::try_now();
        let value = work();
        let spent = start.and_then(|start| start.try_elapsed()).unwrap_or_default();
        self.charge(sender, Use::Processor, spent.as_secs_f64());
        value
    }
}
