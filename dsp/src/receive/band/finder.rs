//! Proposes where a signal may be: two lobes, 170 Hz apart, in the averaged spectrum.
//!
//! The average is of logarithms. So neither a crash of lightning nor a change of gain moves the
//! contrast, and a strong signal is forgotten as soon as a weak one.

use num_complex::Complex32;

use super::Spectra;
use crate::code::SHIFT_HZ;
use crate::receive::math::{TINY_POWER, energy, largest, ln, max, vectorised};

/// Bins to a cell, which is about 8 Hz wide.
const CELL_BINS: usize = 4;
/// A new block's share of the average, which so looks back 4 s.
const BLOCK_SHARE: f32 = 0.1;
/// Cells to a lobe, and to each of the stretches that it is compared with.
const LOBE_CELLS: usize = 7;
/// The contrast in nepers that makes a proposal. A signal at -2 dB Eb/N0 has 0.3, and noise reaches
/// this in an audio band every few minutes.
const PROPOSED: f32 = 0.21;
/// A proposal is the best within this many cells.
const APART_CELLS: usize = 8;
const MOST_PROPOSALS: usize = 64;
/// The contrast at which something is surely there, for a pair of lobes and for a single cell.
const EVIDENT: (f32, f32) = (0.4, 1.0);

/// At this distance a signal's skirts are this many nepers down (20 dB). Beyond it they fall with
/// the fourth power.
const SKIRT: (f64, f32) = (300.0, 4.6);
/// What lies 60 dB below a signal is taken for its distortion.
const DYNAMIC_RANGE: f32 = 13.8;
/// What lies 95 dB below the whole band is taken for the rounding of its samples.
const ROUNDING_BELOW: f32 = 21.9;

#[derive(Clone, Copy, Debug)]
pub(in crate::receive) struct Proposal {
    pub(in crate::receive) centre_hz: f64,
    contrast: f32,
    /// The logarithm of the weaker lobe's power, in the newest block and on average.
    levels: [f32; 2],
}

impl Proposal {
    /// True if `other` is so far below this one that it is only a ripple on its skirts.
    fn hides(&self, other: &Proposal) -> bool {
        let distance = (self.centre_hz - other.centre_hz).abs() / SKIRT.0;
        let skirt = (SKIRT.1 + 4.0 * ln(max(distance as f32, 1.0))).min(DYNAMIC_RANGE);
        (0..2).any(|n| self.levels[n] - other.levels[n] > skirt)
    }
}

pub(in crate::receive) struct Finder {
    first_hz: f64,
    cell_hz: f64,
    /// Cells from a signal's centre to the middle of a lobe.
    reach: usize,
    average: Vec<f32>,
    /// The mean over a lobe's width about each cell, with `2 * reach` more at each end.
    lobes: Vec<f32>,
    contrast: Vec<f32>,
}

impl Finder {
    pub(in crate::receive) fn new(spectra: &Spectra) -> Self {
        let cell_hz = spectra.bin_hz * CELL_BINS as f64;
        let cells = (spectra.bins.end - spectra.bins.start) as usize / CELL_BINS;
        let reach = (SHIFT_HZ / 2.0 / cell_hz).round() as usize;
        Self {
            first_hz: (spectra.bins.start as f64 + (CELL_BINS - 1) as f64 / 2.0) * spectra.bin_hz,
            cell_hz,
            reach,
            average: vec![0.0; cells],
            lobes: vec![0.0; cells + 4 * reach],
            contrast: vec![0.0; cells],
        }
    }

    /// Takes in a block, and gives the proposals, best first.
    pub(in crate::receive) fn update(&mut self, block: &[Complex32]) -> Vec<Proposal> {
        if self.average.len() < LOBE_CELLS {
            return Vec::new();
        }
        add_to_average(&mut self.average, block);
        find_contrast(
            &self.average,
            self.reach,
            &mut self.lobes,
            &mut self.contrast,
        );
        let is_peak = |&(cell, &contrast): &(usize, &f32)| {
            let end = (cell + APART_CELLS + 1).min(self.contrast.len());
            contrast > PROPOSED
                && contrast >= largest(&self.contrast[cell.saturating_sub(APART_CELLS)..end])
        };
        let peaks = self.contrast.iter().enumerate().filter(is_peak);
        // The average lags, so it does not show a signal that has just begun.
        let power = |middle: usize| {
            let first = middle.saturating_sub(LOBE_CELLS / 2) * CELL_BINS;
            let lobe =
                &block[first.min(block.len())..block.len().min(first + LOBE_CELLS * CELL_BINS)];
            energy(lobe) + TINY_POWER
        };
        let level =
            |cell: usize| ln(power(cell.saturating_sub(self.reach)).min(power(cell + self.reach)));
        let propose = |(cell, &contrast)| Proposal {
            centre_hz: self.hz(cell),
            contrast,
            levels: [
                level(cell),
                self.lobes[cell + self.reach].min(self.lobes[cell + 3 * self.reach]),
            ],
        };
        let mut peaks: Vec<_> = peaks.map(propose).collect();
        peaks.sort_by(|a, b| b.contrast.total_cmp(&a.contrast));
        peaks.truncate(MOST_PROPOSALS);
        if !peaks.is_empty() {
            let least = ln(energy(block) + TINY_POWER) - ROUNDING_BELOW;
            peaks.retain(|peak| peak.levels[0] > least);
        }
        let is_visible = |peak: &&Proposal| !peaks.iter().any(|other| other.hides(peak));
        peaks.iter().filter(is_visible).copied().collect()
    }

    /// Where the strongest thing lies that is surely not noise, be it two lobes or one line.
    pub(in crate::receive) fn strongest_hz(&self) -> Option<f64> {
        let strength = |cell: usize| {
            let around = |lobe: usize| self.lobes[cell + lobe * self.reach];
            let line = self.average[cell] - max(around(0), around(4));
            // Most radios have a spike at 0 Hz.
            let is_line = line > EVIDENT.1 && self.hz(cell).abs() > 3.0 * self.cell_hz;
            match self.contrast[cell] > EVIDENT.0 {
                true => Some(around(1).min(around(3)) + EVIDENT.1),
                false => is_line.then_some(self.average[cell]),
            }
        };
        let evident = (0..self.average.len()).filter_map(|cell| Some((cell, strength(cell)?)));
        let (cell, _) = evident.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.hz(cell))
    }

    fn hz(&self, cell: usize) -> f64 {
        self.first_hz + cell as f64 * self.cell_hz
    }
}

vectorised! {
fn add_to_average(average: &mut [f32], block: &[Complex32]) {
    for (average, cell) in average.iter_mut().zip(block.as_chunks::<CELL_BINS>().0) {
        let power = cell.iter().fold(TINY_POWER, |power, bin| power + bin.norm_sqr());
        *average += BLOCK_SHARE * (ln(power) - *average);
    }
}
}

vectorised! {
/// The weaker lobe over the floor. The floor is the median of the valley between the lobes and the
/// two flanks, so a carrier or a neighbour may sit in any one of them.
fn find_contrast(average: &[f32], reach: usize, lobes: &mut [f32], contrast: &mut [f32]) {
    let first = 2 * reach + LOBE_CELLS / 2;
    let end = first + average.len() + 1 - LOBE_CELLS;
    lobes[first..end].fill(0.0);
    for cell in 0..LOBE_CELLS {
        for (lobe, value) in lobes[first..end].iter_mut().zip(&average[cell..]) {
            *lobe += value * (1.0 / LOBE_CELLS as f32);
        }
    }
    let (low_edge, high_edge) = (lobes[first], lobes[end - 1]);
    lobes[..first].fill(low_edge);
    lobes[end..].fill(high_edge);

    let cells = contrast.len();
    let [below, low, valley, high, above] = [0, 1, 2, 3, 4].map(|n| &lobes[n * reach..][..cells]);
    let min = |a: f32, b: f32| if a < b { a } else { b };
    for cell in 0..cells {
        let flanks = (below[cell], above[cell]);
        let floor = max(min(flanks.0, flanks.1), min(max(flanks.0, flanks.1), valley[cell]));
        contrast[cell] = min(low[cell], high[cell]) - floor;
    }
}
}
