//! The HTML and XML files that programs export under the name of a workbook.

use super::{Workbook, html, ods, xml2003};
use crate::base::fault::Fault;
use crate::base::text::text;
use crate::tables::read::code_page::CodePage;
use crate::tables::read::decode::decode;
use crate::tables::read::schema::Conventions;

/// How much of a file is searched for its kind and its encoding.
const OPENING: usize = 1 << 13;

/// Its ASCII characters in lower case, which are the same in UTF-16 as in any code page.
fn ascii(bytes: &[u8]) -> impl Iterator<Item = char> {
    let bytes = bytes.iter().take(OPENING).filter(|byte| (1..128).contains(*byte));
    bytes.map(|byte| char::from(byte.to_ascii_lowercase()))
}

pub fn is_markup(bytes: &[u8]) -> bool {
    const SIGNS: [&str; 7] =
        ["<?xml", "<!doctype", "<html", "<meta", "<table", "<workbook", "mime-version:"];
    let first = ascii(bytes).find(|character| !character.is_ascii_whitespace());
    let is_archive = || ascii(bytes).take(5).eq("mime-".chars());
    (first == Some('<') || is_archive()) && {
        let opening: String = ascii(bytes).collect();
        SIGNS.iter().any(|sign| opening.contains(sign))
    }
}

pub fn open(bytes: &[u8], conventions: &Conventions) -> Result<Workbook, Box<Fault>> {
    let opening: String = ascii(bytes).collect();
    if opening.starts_with("mime-") {
        return Err(no_table("MHTML"));
    }
    let declared = ["charset=", "encoding="].into_iter().find_map(|key| {
        let name = opening.split_once(key)?.1.trim_start_matches(['"', '\'']);
        CodePage::named(name.split(['"', '\'', ' ', ';', '>', '/']).next()?)
    });
    let code_page = declared.filter(|page| page.is_single_byte()).or(conventions.stated.encoding);
    let text = decode(&bytes.to_vec().into(), code_page, conventions.layout.settings_file)?.text;
    if opening.contains("<office:document") {
        ods::open_flat(&text)
    } else if opening.contains("urn:schemas-microsoft-com:office:spreadsheet")
        && !opening.contains("<html")
    {
        xml2003::open(&text)
    } else {
        let is_xml = opening.contains("<?xml") && !opening.contains("<html");
        html::open(&text)?.ok_or_else(|| no_table(if is_xml { "XML" } else { "HTML" }))
    }
}

fn no_table(kind: &str) -> Box<Fault> {
    let problem = text!(
        "the file is {kind}, and holds no table that can be read",
        "это файл {kind}, и в нём нет таблицы, которую можно прочитать"
    );
    let remedy = text!(
        "open it in a spreadsheet, and save it as .xlsx or as CSV",
        "откройте его в редакторе таблиц и сохраните как .xlsx или как CSV"
    );
    Box::new(Fault::new("workbook", problem, remedy))
}
