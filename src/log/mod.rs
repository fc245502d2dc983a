//! The message log.

mod entry;

pub(crate) use entry::{Entry, History};
