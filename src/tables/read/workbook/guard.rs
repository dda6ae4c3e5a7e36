//! A damaged file can make a library panic, and must still end as a fault of the input.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use super::damaged;
use crate::base::fault::Fault;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

pub fn guarded<T>(read: impl FnOnce() -> Result<T, Box<Fault>>) -> Result<T, Box<Fault>> {
    static HOOK: Once = Once::new();
    // Where a panic ends the program, its text is all that the user gets.
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        HOOK.call_once(hush_libraries);
    }
    let before = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(before);
    outcome.unwrap_or_else(|_| Err(damaged("it is damaged")))
}

/// The program's hook still gets every panic but a library's on a thread that reads a workbook.
fn hush_libraries() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| is_hushed(place.file())) {
            report(panic);
        }
    }));
}

fn is_hushed(file: &str) -> bool {
    let ours = Path::new(file!()).ancestors().find(|folder| folder.ends_with("src"));
    IS_GUARDED.get() && ours.is_some_and(|ours| !Path::new(file).starts_with(ours))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_library_is_hushed_and_only_while_this_thread_reads() {
        const LIBRARY: &str = "/registry/calamine/src/xls.rs";
        let elsewhere = || std::thread::spawn(|| is_hushed(LIBRARY)).join().unwrap();
        let hushed = guarded(|| Ok([is_hushed(LIBRARY), is_hushed(file!()), elsewhere()]));
        assert_eq!(hushed.unwrap(), [true, false, false]);
        assert!(guarded::<()>(|| panic::resume_unwind(Box::new(()))).is_err());
        assert!(!is_hushed(LIBRARY));
    }
}
