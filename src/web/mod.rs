//! The shell of a self-contained HTML page, which the report, the study and the desk share.
//!
//! A page is its data, as JSON, and the scripts that draw it. The scripts under `web/` give every
//! page its languages, charts and tables.

use std::fmt::Write;

use minijinja::{Environment, Value, context};

use crate::base::text::{Lang, Text};

/// A JavaScript module. It may use `import { a, b } from "…/name.js";` for an earlier module,
/// and `export` before a function, a class or a constant.
#[derive(Clone, Copy)]
pub struct Script {
    pub path: &'static str,
    pub source: &'static str,
}

/// Embeds the [`Script`] at a path relative to the calling file.
macro_rules! script {
    ($path:literal) => {
        $crate::web::Script { path: $path, source: include_str!($path) }
    };
}
pub(crate) use script;

const SHARED: [Script; 7] = [
    script!("dom.js"),
    script!("language.js"),
    script!("page.js"),
    script!("plot.js"),
    script!("lines.js"),
    script!("bars.js"),
    script!("table.js"),
];

pub struct Page<'a> {
    pub title: Text,
    /// The language in which the page opens.
    pub lang: Lang,
    /// The main facts, for a viewer that runs no scripts, such as a mail preview.
    pub fallback: Vec<Text>,
    /// Follows the shared style.
    pub style: &'static str,
    /// Each after those that it imports. No two have one file name.
    pub scripts: &'a [Script],
    /// What `pageData()` gives the scripts. Exact numbers go as strings.
    pub data: serde_json::Value,
}

impl Page<'_> {
    /// The whole page as one file.
    pub fn render(&self) -> String {
        self.html(None)
    }

    /// The HTML, the script and the style apart, for a server whose content security policy allows
    /// nothing inline. The HTML looks for `NAME.js` and `NAME.css` beside it.
    #[cfg(feature = "desk")]
    pub fn render_apart(&self, name: &str) -> [String; 3] {
        [self.html(Some(name)), self.script(), self.whole_style()]
    }

    fn script(&self) -> String {
        bundle(SHARED.iter().chain(self.scripts))
    }

    fn whole_style(&self) -> String {
        [include_str!("page.css"), self.style].concat()
    }

    fn html(&self, served: Option<&str>) -> String {
        let lang = self.lang;
        let fallback: Value = self.fallback.iter().map(|line| line.get(lang).to_owned()).collect();
        let fields = context! {
            lang => if lang == Lang::Ru { "ru" } else { "en" },
            version => env!("CARGO_PKG_VERSION"),
            title => self.title.get(lang).to_owned(),
            fallback => fallback,
            served => served.map(str::to_owned),
            style => Value::from_safe_string(self.whole_style()),
            data => Value::from_safe_string(embedded(&self.data)),
            script => Value::from_safe_string(self.script()),
        };
        Environment::new()
            .render_named_str("shell.html", include_str!("shell.html"), fields)
            .expect("the shell is a valid template")
    }
}

/// A message in every language, for the scripts' `t(...message)`.
pub fn in_both(text: &Text) -> serde_json::Value {
    serde_json::json!([text.en, text.ru])
}

/// JSON with no `<`, so that no text in it can end its element or open a comment.
fn embedded(data: &serde_json::Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

/// Joins modules into one script, each in a scope of its own, since a page that is opened from a
/// file may import nothing.
fn bundle<'a>(scripts: impl Iterator<Item = &'a Script>) -> String {
    let file_name = |path: &'a str| path.rsplit('/').next().unwrap_or(path);
    let mut out = String::from("const modules = {};\n");
    for script in scripts {
        let mut exports = Vec::new();
        out.push_str("{\n");
        for mut line in script.source.lines() {
            if let Some(rest) = line.strip_prefix("import ") {
                out.push_str("const ");
                line = rest;
            } else if let Some(rest) = line.strip_prefix("export ") {
                exports.extend(rest.trim_start_matches("async ").split([' ', '(']).nth(1));
                line = rest;
            }
            let import = line.strip_suffix("\";").and_then(|line| line.split_once("} from \""));
            let _ = match import {
                Some((names, path)) => writeln!(out, "{names}}} = modules[{:?}];", file_name(path)),
                None => writeln!(out, "{line}"),
            };
        }
        let name = file_name(script.path);
        let _ = writeln!(out, "modules[{name:?}] = {{ {} }};\n}}", exports.join(", "));
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::text::text;

    #[test]
    fn no_text_becomes_markup() {
        let attack = "</script><!--<img src=x>";
        let page = Page {
            title: text!("{attack}", "{attack}"),
            lang: Lang::En,
            fallback: vec![text!("{attack}", "{attack}")],
            style: "",
            scripts: &[],
            data: serde_json::json!({ attack: attack }),
        };
        let html = page.render();
        assert_eq!(html.matches("</script>").count(), 2);
        assert!(!html.contains("<img") && !html.contains("<!--"));
        let read: serde_json::Value = serde_json::from_str(&embedded(&page.data)).unwrap();
        assert_eq!(read, page.data);
    }
}
