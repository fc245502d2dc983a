//! The detector: how likely each codeword is in each slot, given a lock on the signal.

mod coherent;
mod gain;
mod incoherent;
mod pairing;
mod placement;
mod slot;
mod smooth;
mod stretch;
mod tones;
mod tuning;
mod waveform;
pub(super) mod words;

pub(super) use pairing::{agreement, pair_likelihood};
pub(super) use placement::Placement;
pub(super) use slot::Slot;
pub(super) use stretch::{LAG, Stretch};

/// Over how much of a codeword the sender's phase can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Model {
    /// All of it, and from one word to the next: a real transmitter.
    Continuous,
    /// Until the tone changes.
    Runs,
    /// Only within a bit.
    Bits,
}
