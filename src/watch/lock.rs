//! Takes a mutex, poisoned or not.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Each value is whole between any two statements, so the watch outlives another thread's panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
