//! The sending side: codewords to mode B slots, and bits to a keyed carrier.

mod mode_b;
mod modulator;

pub use mode_b::{ENDING_S, PAIR_S, bits, ending, phasing, slots};
pub(crate) use modulator::soft_edge;
pub use modulator::{Keying, Modulator};
