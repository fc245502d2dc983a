//! A quick look at which shifts could line two texts up, so that alignment need try only those.

use std::collections::HashMap;
use std::ops::RangeInclusive;

/// Runs of this many codewords are looked up.
const RUN: usize = 4;
/// Shifts are counted in bins this wide.
const BIN: isize = 16;
/// How far the alignment may stray from the shifts that were found.
const MARGIN: isize = 40;
/// A run that occurs more often than this says nothing about the shift.
const MOST_PLACES: usize = 64;
/// The most pairs of characters that an alignment may try. Only two very long texts that repeat
/// themselves reach it.
const MOST_PAIRS: usize = 8_000_000;

/// The values of "place in `b` less place in `a`" at which the texts, given as codewords, agree.
/// `None` if they agree nowhere. `framed` holds the shifts that headers or endings prescribe.
pub(super) fn shifts(a: &[u8], b: &[u8], framed: &[isize]) -> Option<RangeInclusive<isize>> {
    if a.len().min(b.len()) < MARGIN as usize {
        return Some(-(a.len() as isize)..=b.len() as isize);
    }
    let votes = votes(a, b);
    let (&best, &most) = (votes.iter()).max_by_key(|&(bin, count)| (count, -bin.abs(), *bin))?;
    let needed = (most / 10).max(5);
    let found = votes.iter().filter(|&(_, &count)| count >= needed);
    let shifts = found
        .map(|(bin, _)| bin * BIN)
        .chain(framed.iter().copied());
    let centre = framed.first().copied().unwrap_or(best * BIN);
    let reach = (MOST_PAIRS / a.len() / 2) as isize;
    let low = shifts.clone().min()?.max(centre - reach);
    let high = shifts.max()?.min(centre + reach);
    Some(low - MARGIN..=high + BIN + MARGIN)
}

fn votes(a: &[u8], b: &[u8]) -> HashMap<isize, usize> {
    let mut places: HashMap<&[u8], Vec<isize>> = HashMap::new();
    for (place, run) in a.windows(RUN).enumerate() {
        places.entry(run).or_default().push(place as isize);
    }
    let mut votes = HashMap::new();
    for (in_b, run) in b.windows(RUN).enumerate() {
        let found = places.get(run).filter(|found| found.len() <= MOST_PLACES);
        for in_a in found.into_iter().flatten() {
            *votes
                .entry((in_b as isize - in_a).div_euclid(BIN))
                .or_default() += 1;
        }
    }
    votes
}
