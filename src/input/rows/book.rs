//! The files of bids to one book.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Rows;
use crate::auction::case::{Book, Scope, has_sound_bid, misnumbering};
use crate::base::fault::{Fault, excerpt};
use crate::base::text::text;
use crate::tables::read::{BATCH_ROWS, Findings};

impl Rows<'_> {
    pub(super) fn book(&self, scope: Scope, findings: &mut Findings) -> Book {
        if self.joined.is_folder {
            return self.book_of_senders(scope, findings);
        }
        let read = |reader: super::Reader<'_>| {
            let mut batches = reader.batches(BATCH_ROWS, findings);
            let file = Some(self.joined.label.clone());
            Book::gather(scope, file, Vec::new(), &mut batches, &mut findings.faults)
        };
        self.readers(scope).next().map(read).unwrap_or_default()
    }

    fn book_of_senders(&self, scope: Scope, findings: &mut Findings) -> Book {
        let label = &self.joined.label;
        let (mut files, mut all) = (Vec::<Arc<str>>::new(), Vec::new());
        let (mut filled, mut misnumbered) = (0, Vec::new());
        for reader in self.readers(scope) {
            let file = &reader.table.label;
            filled += usize::from(reader.table.len() > 0);
            let read = findings.of_file(file, true, |findings| {
                let batches = reader.batches(BATCH_ROWS, findings);
                if let Some(fault) = misnumbering(scope, &batches) {
                    // Where each of its bids is rejected, those rejections say more.
                    if has_sound_bid(&batches) {
                        findings.faults.push(fault.clone());
                    }
                    misnumbered.push(fault.in_file(file));
                }
                batches
            });
            let Some(mut batches) = read else { continue };
            batches.iter_mut().for_each(|batch| batch.set_file(files.len() as u16));
            files.push(file.clone());
            all.append(&mut batches);
        }
        // What most senders do is no fault of theirs.
        if 2 * misnumbered.len() > filled {
            misnumbered.into_iter().for_each(|fault| findings.faults.push(fault));
        } else if all.is_empty() && files.len() < self.joined.parts.len() + self.joined.refused {
            findings.faults.push(none_read().in_file(label));
        }
        let book = Book::gather(scope, Some(label.clone()), files, &mut all, &mut findings.faults);
        warn_of_shared_ids(&book, findings);
        book
    }
}

/// Once for each pair of files, since a file that was sent twice shares all its ids.
fn warn_of_shared_ids(book: &Book, findings: &mut Findings) {
    let mut pairs = BTreeMap::<_, (&str, usize)>::new();
    for rejection in &book.malformed {
        for other in &rejection.other_files {
            let first = rejection.fault.file().unwrap_or_default();
            pairs.entry((first, other)).or_insert((&rejection.bid, 0)).1 += 1;
        }
    }
    for ((first, other), (bid, count)) in pairs {
        let bid = excerpt(bid);
        findings.warn(text!(
            "{first}: bid {bid} is also in {other} (ids in both: {count})",
            "{first}: заявка {bid} есть и в {other} (общих номеров: {count})"
        ));
    }
}

fn none_read() -> Fault {
    let problem = text!(
        "every file with bids is refused, so they were probably misread",
        "не принят ни один файл с заявками: вероятно, они прочитаны неверно"
    );
    Fault::new("misread bids", problem, text!("correct their faults", "исправьте ошибки в них"))
}
