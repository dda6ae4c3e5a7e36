//! One sheet that XlsxWriter wrote as `.xlsx`, and LibreOffice saved again as `.xls` and `.ods`.

use super::*;
use crate::tables::read::sheet::annotations::NoteKind;
use crate::tables::read::tests::conventions;

#[test]
fn every_format_gives_what_stands_beside_its_cells() {
    for kind in ["xlsx", "xls", "ods"] {
        let path = format!("{}/testcases/annotated/annotated.{kind}", env!("CARGO_MANIFEST_DIR"));
        let bytes = std::fs::read(path).unwrap();
        let sheet = Workbook::open(&bytes, &conventions()).unwrap().read(0).unwrap();
        let cells: Vec<&str> = sheet.row(1).iter().collect();
        let (day, midnight) = ("2027-01-14", "2027-01-14T00:00:00");
        assert_eq!(cells, ["Свет", "1200.5", "5000", "0.5", day, midnight, "0", "7"], "{kind}");
        // LibreOffice has calculated the formula that had no value, and it gives empty text.
        assert_eq!(sheet.row(2).get(6), if kind == "xlsx" { "#FORMULA!" } else { "" }, "{kind}");

        let found = &sheet.annotations;
        let formats = found.formats.iter().map(|own| {
            assert_eq!(own.lines, [2, 3], "{kind}");
            (own.column, own.format.literal.as_str(), own.format.thousands, own.format.is_percent)
        });
        let expected = [(1, "₸", 0, false), (2, "", 1, false), (3, "", 0, true)];
        assert_eq!(formats.collect::<Vec<_>>(), expected, "{kind}");

        let mut notes: Vec<_> =
            found.notes.iter().map(|own| (own.kind, own.cell, own.text.as_str())).collect();
        notes.sort_by_key(|note| note.0 as u8);
        let expected = [
            (NoteKind::Comment, Some((1, 1)), "в тиынах"),
            (NoteKind::TextBox, Some((2, 0)), "время Астаны"),
            (NoteKind::PageHeader, None, "тыс. тенге"),
            (NoteKind::PageFooter, None, "кВт·ч"),
        ];
        assert_eq!(notes, expected, "{kind}");

        let all =
            |ranges: &[std::ops::Range<u32>]| ranges.iter().cloned().flatten().collect::<Vec<_>>();
        assert_eq!(
            (all(&found.hidden_lines), all(&found.hidden_columns)),
            (vec![3], vec![3]),
            "{kind}"
        );
        assert_eq!(found.merged_across[0].columns, 7..=8, "{kind}");
        assert!(found.placeholders.is_empty() && found.doubtful_zeros.is_empty(), "{kind}");
    }
}
