//! Work that is shared out where threads are already running, but is not worth starting them.

use rayon::prelude::*;

/// The results in the order of the items, from the threads of the caller's pool if it is in one.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    if rayon::current_thread_index().is_none() || rayon::current_num_threads() == 1 {
        return items.into_iter().map(work).collect();
    }
    Vec::from_iter(items).into_par_iter().with_max_len(1).map(work).collect()
}
