//! CCIR 476: which character each codeword stands for.

mod table;

pub use table::Alphabet;
pub(crate) use table::*;
