//! Accounts, their tokens and their browsers' sessions. Only hashes of secrets are stored.

use std::path::Path;

use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, Row};
use serde::Serialize;
use utoipa::ToSchema;

use super::journal::{hash, random};
use super::refusal::{Code, Outcome, Refusal};
use super::settings::DeskSettings;
use super::store::{Sql, Store, text_at};
use super::{case, words};
use crate::base::error::Error;
use crate::base::fault::excerpt;
use crate::base::text::{listed, printable, text};

pub const SESSION: SignedDuration = SignedDuration::from_hours(12);
const SESSIONS_OF_AN_ACCOUNT: u32 = 50;
const NAME_CHARS: usize = 200;

words! {
    /// What an account may do.
    Role {
        Participant: "participant",
        SystemOperator: "system-operator",
        ClearingHouse: "clearing-house",
        Registrar: "registrar",
        Operator: "operator",
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Account {
    #[serde(skip)]
    pub id: i64,
    pub name: String,
    pub role: Role,
    pub zones: Vec<String>,
    pub revoked: bool,
}

/// The query for the accounts that meet a condition.
macro_rules! accounts_where {
    ($condition:literal) => {
        concat!("SELECT id, name, role, zones, token_hash IS NULL FROM accounts WHERE ", $condition)
    };
}

impl Account {
    fn from_row(row: &Row) -> Outcome<Self> {
        let zones = serde_json::from_str(text_at(row, 3)?)?;
        Ok(Self {
            id: row.get(0)?,
            name: row.get(1)?,
            role: row.get(2)?,
            zones,
            revoked: row.get(4)?,
        })
    }

    pub fn all(db: &Connection) -> Outcome<Vec<Self>> {
        db.all(accounts_where!("true ORDER BY name"), (), Self::from_row)
    }

    pub fn live(db: &Connection, role: Role) -> Outcome<Vec<Self>> {
        db.all(
            accounts_where!("role = ? AND token_hash NOT NULL ORDER BY name"),
            [role],
            Self::from_row,
        )
    }

    pub fn named(db: &Connection, name: &str) -> Outcome<Option<Self>> {
        db.one(accounts_where!("name = ?"), [name], Self::from_row)
    }

    pub fn with_token(db: &Connection, token: &str) -> Outcome<Option<Self>> {
        db.one(accounts_where!("token_hash = ?"), [hash(&[token])], Self::from_row)
    }

    pub fn with_session(db: &Connection, secret: &str, now: Timestamp) -> Outcome<Option<Self>> {
        let sql = accounts_where!(
            "token_hash NOT NULL AND id = (SELECT account FROM sessions WHERE hash = ? AND expires_at > ?)"
        );
        db.one(sql, (hash(&[secret]), now.as_microsecond()), Self::from_row)
    }

    /// A request may take its time to arrive, and its account be revoked meanwhile.
    pub fn check_is_live(&self, db: &Connection) -> Outcome<()> {
        let sql = "SELECT 1 FROM accounts WHERE id = ? AND token_hash NOT NULL";
        db.one(sql, [self.id], |_| Ok(()))?.ok_or_else(no_valid_token)
    }

    /// Passes for this role, and for the operator, who may do everything.
    pub fn check_role(&self, role: Role) -> Outcome<()> {
        if self.role == role || self.role == Role::Operator {
            return Ok(());
        }
        let (own, role) = (self.role.as_str(), role.as_str());
        Err(Code::Forbidden.because(text!(
            "the role {own} does not allow this; use an account of the role {role}",
            "роль {own} этого не позволяет; нужна учётная запись с ролью {role}"
        )))
    }

    pub fn has_zone(&self, zone: &str) -> bool {
        self.zones.iter().any(|own| own == zone)
    }

    /// The participant for whom this account acts: itself, or for the operator the one it names.
    pub fn participant(&self, db: &Connection, named: Option<&str>) -> Outcome<Self> {
        self.check_role(Role::Participant)?;
        match named {
            _ if self.role == Role::Participant && named.is_none_or(|name| name == self.name) => {
                Ok(self.clone())
            }
            None => Err(Code::BadRequest.because(text!(
                "the operator has no bids of its own; name a participant with ?participant=NAME",
                "у оператора нет своих заявок; укажите участника в ?participant=ИМЯ"
            ))),
            Some(name) => {
                self.check_role(Role::Operator)?;
                let found = Self::named(db, name)?.filter(|found| found.role == Role::Participant);
                found.ok_or_else(|| no_account(name))
            }
        }
    }

    /// Gives the new session's secret.
    pub fn sign_in(&self, db: &Connection, now: Timestamp) -> Outcome<String> {
        self.check_is_live(db)?;
        let (secret, expires_at) =
            (random::<32>()?, now.as_microsecond() + SESSION.as_micros() as i64);
        db.run(
            "DELETE FROM sessions WHERE hash IN
             (SELECT hash FROM sessions WHERE account = ? ORDER BY expires_at DESC LIMIT -1 OFFSET ?)",
            (self.id, SESSIONS_OF_AN_ACCOUNT - 1),
        )?;
        db.run("INSERT INTO sessions VALUES (?, ?, ?)", (hash(&[&secret]), self.id, expires_at))?;
        Ok(secret)
    }
}

pub fn sign_out(db: &Connection, secret: &str) -> Outcome<()> {
    db.run("DELETE FROM sessions WHERE hash = ?", [hash(&[secret])]).map(drop)
}

pub fn no_valid_token() -> Refusal {
    Code::Unauthorized.because(text!(
        "there is no valid token; sign in, or send the header Authorization: Bearer TOKEN",
        "нет действующего токена; войдите или передайте заголовок Authorization: Bearer ТОКЕН"
    ))
}

fn no_account(name: &str) -> Refusal {
    let name = excerpt(name);
    Code::NotFound.because(text!(
        "there is no such account as \"{name}\"; spell the name as it was added",
        "учётной записи «{name}» нет; укажите имя так, как оно было задано"
    ))
}

/// Gives the account's token. A revoked account may be added again, and keeps its bids.
pub fn add_account(
    folder: &Path,
    name: &str,
    role: Role,
    zones: &[String],
) -> Result<String, Error> {
    let add = || {
        check_name(name)?;
        check_zones(&DeskSettings::read(folder)?, role, zones)?;
        let token = random::<32>()?;
        let sql = "INSERT INTO accounts (name, role, zones, token_hash) VALUES (?1, ?2, ?3, ?4)
                   ON CONFLICT (name) DO UPDATE SET zones = ?3, token_hash = ?4
                   WHERE token_hash IS NULL AND role = ?2";
        let values = (name, role, serde_json::to_string(zones)?, hash(&[&token]));
        match Store::open(folder)?.change(|db| db.run(sql, values))? {
            0 => Err(Code::WrongState.because(text!(
                "the account \"{name}\" exists; for a new token, revoke it and add it again with the same role",
                "учётная запись «{name}» уже есть; чтобы сменить токен, отзовите её и добавьте снова с той же ролью"
            ))),
            _ => Ok(token),
        }
    };
    add().map_err(|refusal: Refusal| refusal.into_error(folder))
}

pub fn revoke_account(folder: &Path, name: &str) -> Result<(), Error> {
    let revoke = |db: &Connection| {
        let id = Account::named(db, name)?.ok_or_else(|| no_account(name))?.id;
        db.run("UPDATE accounts SET token_hash = NULL WHERE id = ?", [id])?;
        db.run("DELETE FROM sessions WHERE account = ?", [id]).map(drop)
    };
    Store::open(folder)
        .and_then(|store| store.change(revoke))
        .map_err(|refusal| refusal.into_error(folder))
}

fn check_name(name: &str) -> Outcome<()> {
    let is_plain = name.chars().count() <= NAME_CHARS && printable(name) == name;
    if is_plain && case::keeps_names(&[name], true) {
        return Ok(());
    }
    let name = excerpt(name);
    Err(Code::Refused.because(text!(
        "a table would not read \"{name}\" back as a name; give up to {NAME_CHARS} printable characters, with no space at either end, that are not a word such as \"total\"",
        "«{name}» не читается из таблицы как имя; задайте до {NAME_CHARS} печатных знаков без пробелов по краям, и не служебное слово вроде «итого»"
    )))
}

fn check_zones(settings: &DeskSettings, role: Role, zones: &[String]) -> Outcome<()> {
    let known = listed(settings.topology.zones().iter().map(|zone| &zone.id));
    let needs_zones = matches!(role, Role::Participant | Role::SystemOperator);
    let role = role.as_str();
    let detail = match zones.iter().find(|zone| settings.topology.find_zone(zone).is_none()) {
        Some(zone) => text!(
            "unknown zone \"{zone}\"; use one of {known}",
            "неизвестная зона «{zone}»; допустимы: {known}"
        ),
        None if needs_zones && zones.is_empty() => text!(
            "the role {role} needs a zone; give --zone with any of {known}",
            "для роли {role} нужна зона; укажите в --zone любые из: {known}"
        ),
        None if !needs_zones && !zones.is_empty() => text!(
            "the role {role} is not limited to zones; leave --zone out",
            "роль {role} не ограничивается зонами; уберите --zone"
        ),
        None => return Ok(()),
    };
    Err(Code::Refused.because(detail))
}
