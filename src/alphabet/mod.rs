//! CCIR 476: which character each codeword stands for.

mod grammar;
mod pace;
mod reader;
mod table;

pub(crate) use reader::{Reader, Symbol};
pub use table::Alphabet;
pub(crate) use table::*;
