//! Work on several threads.

use std::sync::Mutex;
use std::thread;

/// Applies `work` to every item on up to `threads` threads. Items start in order, and the results
/// come back in that order.
pub fn map<T: Sync, R: Send>(items: &[T], threads: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.iter().zip(&mut results));
    let next = || lock(&queue).next();
    let drain = || {
        while let Some((item, slot)) = next() {
            *slot = Some(work(item));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(items.len()) {
            // Where the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
    results.into_iter().flatten().collect()
}

/// Does `work`, and beside it `ahead`, whose result is wanted later. That is left out unless there
/// are `threads` to spare.
pub fn beside<R>(threads: usize, ahead: impl FnOnce() + Send, work: impl FnOnce() -> R) -> R {
    thread::scope(|scope| {
        if threads > 1 {
            let _ = thread::Builder::new().spawn_scoped(scope, ahead);
        }
        work()
    })
}

/// Locks `mutex` even after another thread has panicked with it: one submission that trips the
/// grader must not stop the class.
pub fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
