//! The names of what a case holds on purpose, and does not want read.

use super::document::{Kind, TEXT};
use super::words::normalized;
use crate::base::text::{Text, text};

/// The `ignore` key of the settings file: columns, sheets, files and notes, by name.
#[derive(Clone, Debug, Default)]
pub struct Ignored(Vec<String>);

pub const IGNORED: Kind<Ignored> = Kind {
    read: |value| {
        let names = value.as_array()?.iter().map(|name| (TEXT.read)(name.get_ref()));
        names.map(|name| Some(normalized(&name?))).collect::<Option<_>>().map(Ignored)
    },
    remedy: || {
        text!(
            "give a list of names in quotes, such as [\"Status\", \"notes.csv\"]",
            "укажите список названий в кавычках, например [\"Статус\", \"notes.csv\"]"
        )
    },
};

impl Ignored {
    /// Whether the name is listed, in any letter case. An entry that ends in `*` or `…` stands for
    /// every name that starts with it.
    pub fn covers(&self, name: &str) -> bool {
        self.lists(name, &['*', '…'])
    }

    fn lists(&self, name: &str, open_ends: &[char]) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let name = normalized(name);
        let starts = |entry: &str| {
            entry.strip_suffix(open_ends).is_some_and(|start| name.starts_with(start))
        };
        self.0.iter().any(|entry| *entry == name || starts(entry))
    }
}

/// How to silence a name, with the name in a form that can be pasted into the file.
pub fn how_to_ignore(name: &str, settings_file: &str) -> Text {
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    let name = name.replace('\\', "\\\\").replace('"', "\\\"");
    text!(
        "if it does not matter, add \"{name}\" to ignore in {settings_file}",
        "если это неважно, добавьте \"{name}\" в список ignore в {settings_file}"
    )
}
