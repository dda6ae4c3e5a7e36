//! Why the desk did not do what it was asked.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::error::Error;
use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::{Lang, Text, text};

pub type Outcome<T> = Result<T, Refusal>;

/// The kind of a refusal, for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    BadRequest,
    Unauthorized,
    Forbidden,
    NotFound,
    MethodNotAllowed,
    Timeout,
    GateNotOpen,
    GateClosed,
    WrongState,
    TooLarge,
    Refused,
    TooMany,
    Unavailable,
}

impl Code {
    /// `detail` says what is wrong and then, after a semicolon, what to do about it.
    pub fn because(self, detail: Text) -> Refusal {
        Refusal { code: self, detail, faults: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub code: Code,
    pub detail: Text,
    pub faults: Vec<Fault>,
}

/// A refusal in one language, as its sender gets it.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Refused {
    pub code: Code,
    pub detail: String,
    pub faults: Vec<FaultView>,
}

/// One fault of a file that was sent.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = Fault)]
pub struct FaultView {
    /// The place, the problem and the remedy on one line.
    pub message: String,
    pub problem: String,
    pub remedy: String,
    /// Of the file, from 1.
    pub line: Option<u32>,
    /// The column's English name, whatever the language of the header.
    pub column: Option<String>,
}

impl FaultView {
    pub fn all(faults: &[Fault], lang: Lang) -> Vec<Self> {
        let view = |fault: &Fault| Self {
            message: fault.describe(lang),
            problem: fault.problem.get(lang).into(),
            remedy: fault.remedy.get(lang).into(),
            line: fault.line(),
            column: fault.place.column.as_ref().map(|column| column.en.clone()),
        };
        faults.iter().map(view).collect()
    }
}

impl Refusal {
    /// A failure of the desk's own, whose cause is for the operator only.
    pub fn failure(cause: impl ToString) -> Self {
        let cause = cause.to_string();
        Code::Unavailable.because(text!("{cause}", "{cause}"))
    }

    pub fn worded(&self, lang: Lang) -> Refused {
        let detail = if self.code == Code::Unavailable {
            tracing::error!(cause = ?self.detail.en, "a request failed");
            &text!(
                "the desk could not store or read it, and nothing was taken; try again",
                "не удалось сохранить или прочитать данные, ничего не принято; повторите запрос"
            )
        } else {
            &self.detail
        };
        let faults = FaultView::all(&self.faults, lang);
        Refused { code: self.code, detail: detail.get(lang).into(), faults }
    }

    /// With every fault and cause, for the operator.
    pub fn in_full(&self) -> Text {
        let lines =
            |lang| self.faults.iter().map(|f| f.describe(lang)).collect::<Vec<_>>().join("\n");
        match self.faults.is_empty() {
            true => self.detail.clone(),
            false => Text { en: lines(Lang::En), ru: lines(Lang::Ru) },
        }
    }

    /// As the error of a command that works on this folder.
    pub fn into_error(self, folder: &Path) -> Error {
        if self.code == Code::Unavailable {
            return Error::io(folder)(io::Error::other(self.detail.en));
        }
        let mut faults = Faults::default();
        if self.faults.is_empty() {
            let [en, ru] = [&self.detail.en, &self.detail.ru]
                .map(|detail| detail.rsplit_once("; ").unwrap_or((detail, "")));
            let problem = Text { en: en.0.into(), ru: ru.0.into() };
            let remedy = Text { en: en.1.into(), ru: ru.1.into() };
            let place = Place::new(&folder.display().to_string().into(), None);
            faults.push(Fault::new("desk", problem, remedy).at(place));
        }
        self.faults.into_iter().for_each(|fault| faults.push(fault));
        faults.into()
    }
}

impl From<Faults> for Refusal {
    fn from(faults: Faults) -> Self {
        let count = faults.count();
        let detail = text!(
            "the file is refused, and nothing was taken (faults: {count}); correct it and send it again",
            "файл не принят, ничего не изменено (ошибок: {count}); исправьте его и отправьте снова"
        );
        Self { code: Code::Refused, detail, faults: faults.iter().cloned().collect() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(faults) => faults.into(),
            other => Self::failure(other),
        }
    }
}

impl From<rusqlite::Error> for Refusal {
    fn from(error: rusqlite::Error) -> Self {
        Self::failure(format!("desk.sqlite: {error}"))
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::failure(error)
    }
}

impl From<serde_json::Error> for Refusal {
    /// The error's own words may quote a bid, and so must not reach the log.
    fn from(error: serde_json::Error) -> Self {
        Self::failure(format!("a stored record is damaged at its byte {}", error.column()))
    }
}
