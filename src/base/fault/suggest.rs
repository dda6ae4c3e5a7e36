//! The name that was probably meant.

use crate::base::text::{Text, text};

/// How much of a user's value a message repeats, in characters.
const SHOWN: usize = 60;

/// A value cut to a length that fits in a message.
pub fn excerpt(value: &str) -> String {
    match value.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &value[..end]),
        None => value.to_owned(),
    }
}

/// The name in lower case, with each Cyrillic letter that looks like a Latin one replaced by it.
pub fn skeleton(name: &str) -> String {
    const CYRILLIC: &str = "авекмнорстухіјѕүһ";
    const LATIN: &[u8] = b"abekmhopctyxijsyh";
    let latin = |letter: char| {
        let twin = CYRILLIC.chars().position(|cyrillic| cyrillic == letter);
        twin.map_or(letter, |index| char::from(LATIN[index]))
    };
    name.chars().flat_map(char::to_lowercase).map(latin).collect()
}

/// Whether two names differ, letter case aside, only in the alphabet of look-alike letters.
pub fn looks_like(name: &str, other: &str) -> bool {
    name.to_lowercase() != other.to_lowercase() && skeleton(name) == skeleton(other)
}

/// The known name that differs only by a typing error, if there is one.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = skeleton(&excerpt(name));
    let length = name.chars().count();
    let allowed = (length + 1) / 3;
    let alike = known.into_iter().filter(|known| known.chars().count().abs_diff(length) <= allowed);
    let distances = alike.map(|known| (strsim::osa_distance(&name, &skeleton(known)), known));
    distances.min().filter(|&(distance, _)| distance <= allowed).map(|(_, known)| known)
}

/// A remedy for an unknown name, where a known one is near. It says so if look-alikes are to blame.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<Text> {
    let meant = nearest(name, known)?;
    Some(if looks_like(name, meant) {
        text!(
            "it differs from \"{meant}\" only by Cyrillic letters that look like Latin ones: type it again",
            "отличие от «{meant}» только в похожих буквах кириллицы и латиницы: наберите заново"
        )
    } else {
        text!("did you mean \"{meant}\"?", "возможно, имелось в виду «{meant}»")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        let keys = ["hours", "first_hour", "currency"];
        assert_eq!(nearest("huors", keys), Some("hours"));
        assert_eq!(nearest("Curency", keys), Some("currency"));
        assert_eq!(nearest("colour", keys), None);
    }

    #[test]
    fn look_alikes_are_named() {
        assert!(suggestion("КZ-N", ["KZ-S", "KZ-N"]).unwrap().en.contains("Cyrillic"));
        assert!(suggestion("ВУ", ["BY"]).unwrap().en.contains("Cyrillic"));
        assert_eq!(suggestion("kz-n", ["KZ-N"]).unwrap().en, "did you mean \"KZ-N\"?");
    }
}
