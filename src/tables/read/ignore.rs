//! The names of what a case holds on purpose, and does not want read.

use super::document::{Kind, TEXT};
use super::schema::Conventions;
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

    /// Whether the text is listed as a message quotes it. Only that lifts a refusal: a pattern was
    /// written for other text, which gave no unit.
    pub fn names(&self, text: &str) -> bool {
        self.lists(text, &['…'])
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

/// A note on one line, cut only where it is very long.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 200;
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// How to silence the names, each in a form that can be pasted into the file.
pub fn how_to_ignore(names: &[&str], conventions: &Conventions) -> Text {
    if conventions.is_sent {
        return text!("if it does not matter, delete it", "если это неважно, удалите это из файла");
    }
    let settings_file = conventions.layout.settings_file;
    let in_toml = |name: &&str| quoted(name).replace('\\', "\\\\").replace('"', "\\\"");
    let names = names.iter().map(in_toml).collect::<Vec<_>>().join("\", \"");
    text!(
        "if it does not matter, add \"{names}\" to ignore in {settings_file}",
        "если это неважно, добавьте \"{names}\" в список ignore в {settings_file}"
    )
}
