//! Where the phasing and the ending lie among the bits.

use std::ops::Range;

use super::Bit;
use crate::code::{ALPHA, RQ, WORD_BITS};

const PAIR_BITS: usize = 2 * WORD_BITS;
/// Slots in which one alignment is tried. A slipped bit then spoils only its own stretch.
const STRETCH_SLOTS: usize = 40;
/// The share of slots that must be codewords. Random bits reach about 0.4 at their best alignment.
const LEAST_VALID: f64 = 0.55;
/// A run goes on across this many damaged pairs.
const LONGEST_GAP_PAIRS: usize = 4;
/// The fewest pairs that make a run: older equipment ends with three alphas.
const SHORTEST_RUN_PAIRS: usize = 3;
/// Alphas that stop longer than this before the carrier does are not the ending.
const LONGEST_TAIL_S: f64 = 3.0;

/// The parts of a mode B emission.
#[derive(Clone, Debug)]
pub struct Timeline {
    /// True if a 1 is the lower tone.
    pub inverted: bool,
    /// Each run of phasing, in order.
    pub phasing_s: Vec<Range<f64>>,
    /// The alphas at the end, from the first that is in a first-copy slot.
    pub ending_s: Option<Range<f64>>,
}

impl Timeline {
    /// `None` if the bits are not codewords.
    pub(super) fn of(bits: &[Bit], baud: f64) -> Option<Self> {
        let [upright, upside_down] = [false, true].map(|inverted| words(bits, inverted));
        let inverted = valid_share(&upside_down) > valid_share(&upright);
        let words = if inverted { upside_down } else { upright };
        if valid_share(&words) < LEAST_VALID {
            return None;
        }
        let time_s = |run: Range<usize>| {
            let start_s = bits[run.start].time_s - 0.5 / baud;
            start_s..start_s + run.len() as f64 / baud
        };
        let is_last =
            |run: &Range<usize>| bits.len().saturating_sub(run.end) as f64 / baud < LONGEST_TAIL_S;
        let ending = runs(&words, ALPHA)
            .into_iter()
            .filter(is_last)
            .max_by_key(Range::len);
        Some(Self {
            inverted,
            phasing_s: runs(&words, RQ).into_iter().map(time_s).collect(),
            ending_s: ending.map(time_s),
        })
    }
}

/// The word that starts at each bit.
fn words(bits: &[Bit], inverted: bool) -> Vec<u8> {
    let word = |bits: &[Bit]| {
        bits.iter()
            .rev()
            .fold(0, |word, bit| word << 1 | u8::from(bit.high != inverted))
    };
    bits.windows(WORD_BITS).map(word).collect()
}

fn valid_share(words: &[u8]) -> f64 {
    let at_best_alignment = |stretch: &[u8]| {
        let valid = |offset| {
            stretch
                .iter()
                .skip(offset)
                .step_by(WORD_BITS)
                .filter(|w| w.count_ones() == 4)
                .count()
        };
        (0..WORD_BITS).map(valid).max().unwrap_or(0)
    };
    let valid: usize = words
        .chunks(STRETCH_SLOTS * WORD_BITS)
        .map(at_best_alignment)
        .sum();
    (valid * WORD_BITS) as f64 / words.len().max(1) as f64
}

/// The bits of each run of pairs that have `first` in one slot and, mostly, alpha in the next.
fn runs(words: &[u8], first: u8) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    for offset in 0..PAIR_BITS {
        let places = (offset..words.len()).step_by(PAIR_BITS);
        let hits: Vec<usize> = places.filter(|&place| words[place] == first).collect();
        for run in hits.chunk_by(|a, b| b - a <= (LONGEST_GAP_PAIRS + 1) * PAIR_BITS) {
            let whole = run
                .iter()
                .filter(|&&place| words.get(place + WORD_BITS) == Some(&ALPHA))
                .count();
            let bits = run[0]..run[run.len() - 1] + PAIR_BITS;
            if run.len() >= SHORTEST_RUN_PAIRS && 3 * whole * PAIR_BITS >= bits.len() {
                runs.push(bits);
            }
        }
    }
    runs.sort_by_key(|run| run.start);
    runs
}
