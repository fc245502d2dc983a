//! Mode B's time diversity, phasing and ending (ITU-R M.625-4 §4).

use std::iter::repeat_n;

use crate::code::{ALPHA, BAUD, REPEAT_SLOTS, RQ, WORD_BITS};

/// The time that one character takes: a first-copy slot and a repeat slot.
pub const PAIR_S: f64 = 2.0 * WORD_BITS as f64 / BAUD;
/// How many pairs a repeat runs behind its first copy.
const LAG_PAIRS: usize = REPEAT_SLOTS / 2;
/// The least time of nothing but alpha that ends an emission (§4.6.7).
pub const ENDING_S: f64 = 2.0;

/// The first copies of at least `seconds` of phasing.
pub fn phasing(seconds: f64) -> impl Iterator<Item = u8> {
    repeat_n(RQ, pairs_in(seconds))
}

/// The first copies that end an emission. The time counts from the last character's repeat.
pub fn ending() -> impl Iterator<Item = u8> {
    repeat_n(ALPHA, LAG_PAIRS + pairs_in(ENDING_S))
}

fn pairs_in(seconds: f64) -> usize {
    // A whole number of pairs must not become one more by a rounding error.
    (seconds / PAIR_S - 1e-9).ceil() as usize
}

/// The word that is sent in the repeat slot of `first`.
fn repeat_of(first: u8) -> u8 {
    if first == RQ { ALPHA } else { first }
}

/// Every slot on air: `first_copies[n]` is in slot `2n`, and its repeat in slot `2n + 5`.
pub fn slots(first_copies: &[u8]) -> Vec<u8> {
    let repeats = repeat_n(ALPHA, LAG_PAIRS).chain(first_copies.iter().copied().map(repeat_of));
    let pairs = first_copies.iter().zip(repeats);
    pairs.flat_map(|(&first, repeat)| [first, repeat]).collect()
}

/// The bits of some slots in the order that they are sent. True is B, the higher tone.
pub fn bits(slots: &[u8]) -> Vec<bool> {
    let word_bits = |&word: &u8| (0..WORD_BITS).map(move |bit| word >> bit & 1 == 1);
    slots.iter().flat_map(word_bits).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_comes_five_slots_after_its_first_copy() {
        let [a, b, c, d, e] = [0x47, 0x72, 0x1D, 0x53, 0x56];
        let first = [RQ, RQ, a, b, c, d, e, ALPHA, ALPHA, ALPHA];
        let x = ALPHA;
        let on_air = [RQ, x, RQ, x, a, x, b, x, c, a, d, b, e, c, x, d, x, e, x, x];
        assert_eq!(slots(&first), on_air);
    }

    #[test]
    fn the_lowest_bit_goes_first() {
        assert_eq!(bits(&[0x47]), [true, true, true, false, false, false, true]);
    }

    #[test]
    fn times_are_rounded_up_to_whole_pairs() {
        let pairs = [10.0, 5.0, 2.24, 0.0].map(|seconds| phasing(seconds).count());
        assert_eq!(pairs, [72, 36, 16, 0]);
        assert_eq!(ending().count(), 17);
    }
}
