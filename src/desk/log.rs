//! The log. Its lines hold no token, and nothing of what a bid offers.

use std::io::{self, Write};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

/// Lines that wait to be written. Past that they are dropped, so that a stuck log stops no bid.
const MOST_WAITING: usize = 10_000;

#[derive(Clone)]
struct Queued(SyncSender<Vec<u8>>);

impl Write for Queued {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = self.0.try_send(line.to_vec());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// With `only_failures`, requests and the course of a day are left out.
pub fn log_to_standard_error(only_failures: bool) {
    let (lines, waiting) = sync_channel::<Vec<u8>>(MOST_WAITING);
    thread::spawn(move || {
        while let Ok(mut text) = waiting.recv() {
            text.extend(waiting.try_iter().take(MOST_WAITING).flatten());
            let _ = io::stderr().write_all(&text);
        }
    });
    let (lines, level) =
        (Queued(lines), if only_failures { tracing::Level::ERROR } else { tracing::Level::INFO });
    let format = tracing_subscriber::fmt().with_target(false).with_max_level(level);
    let _ = format.with_writer(move || lines.clone()).try_init();
}
