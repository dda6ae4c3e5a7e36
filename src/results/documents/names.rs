//! File names for participants, whatever they are called.

use rustc_hash::FxHashMap;

use crate::folder::manifest::sha256;

const MOST_LETTERS: usize = 40;
const SHORT_HASH: usize = 8;

/// Lower-case ASCII with a piece of the name's SHA-256, so that no file system confuses two names
/// or takes one for a device or a path, and a participant's file is called the same every day.
/// The participants must differ.
pub fn file_names(participants: &[&str]) -> Vec<String> {
    let parts = participants.iter().map(|name| (stem(name), sha256(name.as_bytes())));
    let parts: Vec<(String, String)> = parts.collect();
    let mut uses: FxHashMap<_, usize> = FxHashMap::default();
    for (stem, hash) in &parts {
        *uses.entry((stem, &hash[..SHORT_HASH])).or_default() += 1;
    }
    let names = parts.iter().map(|(stem, hash)| {
        let short = &hash[..SHORT_HASH];
        format!("{stem}-{}", if uses[&(stem, short)] == 1 { short } else { hash })
    });
    names.collect()
}

fn stem(name: &str) -> String {
    let mut stem = String::new();
    for letter in name.to_lowercase().chars() {
        match latin(letter) {
            Some(letters) => stem.push_str(letters),
            None if letter.is_ascii_alphanumeric() => stem.push(letter),
            None if stem.is_empty() || stem.ends_with('-') => {}
            None => stem.push('-'),
        }
    }
    stem.truncate(MOST_LETTERS);
    let stem = stem.trim_end_matches('-');
    if stem.is_empty() { "participant" } else { stem }.to_owned()
}

/// The Russian, Belarusian, Kazakh and Kyrgyz letters.
fn latin(letter: char) -> Option<&'static str> {
    const CYRILLIC: &str = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіўәғқңөұүһ";
    const LATIN: &str = "a,b,v,g,d,e,e,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya,\
                         i,u,a,g,q,n,o,u,u,h";
    CYRILLIC
        .chars()
        .zip(LATIN.split(','))
        .find_map(|(known, latin)| (known == letter).then_some(latin))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_gives_a_safe_file_name_of_its_own() {
        let long = "я".repeat(300);
        let participants = [
            "a",
            "A",
            "a.",
            "a ",
            "../a",
            "CON",
            "nul.txt",
            "",
            "Հայաստան",
            "й",
            "и\u{306}",
            &long,
        ];
        let names = file_names(&participants);
        for (index, name) in names.iter().enumerate() {
            let is_plain = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '-');
            assert!(
                name.chars().all(is_plain) && !name.starts_with('-') && name.len() < 50,
                "{name}"
            );
            assert!(!names[..index].contains(name), "{name}");
        }
        assert!(file_names(&["ТОО «Жайық Мұнай»"])[0].starts_with("too-zhayyq-munay-"));
    }

    #[test]
    fn names_whose_short_hashes_meet_get_long_ones() {
        let names = file_names(&["!%##:!", "!%!;?:"]);
        assert_eq!(names[0][..20], names[1][..20]);
        assert_ne!(names[0], names[1]);
    }
}
