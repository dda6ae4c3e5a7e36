//! A way to stop long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::error::Error;

/// Stops the work whose [`Settings`](crate::Settings::interrupt) hold it. Its clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

thread_local! {
    static WATCHED: RefCell<Interrupt> = RefCell::default();
}

impl Interrupt {
    /// Makes the work end soon with [`Error::Interrupted`]. It stays raised.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_raised() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Runs a solver on this thread, which finds the interrupt with [`Self::here`].
    pub(crate) fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Interrupt);
        impl Drop for Restore {
            fn drop(&mut self) {
                WATCHED.set(self.0.clone());
            }
        }
        let _outer = Restore(WATCHED.replace(self.clone()));
        work()
    }

    /// The one that this thread watches, or one that is never raised.
    pub(crate) fn here() -> Self {
        WATCHED.with_borrow(Self::clone)
    }
}
