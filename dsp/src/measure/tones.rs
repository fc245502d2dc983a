//! The centre, the shift and the drift.
//!
//! Between two moments the phase turns by `centre × time + shift / 2 × (time high − time low)`.
//! The three figures are fitted to many such steps by least squares.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::{Baseband, Bit, alternates, median};
use crate::code::BAUD;

const GRID_HZ: f64 = 10.0;
/// The grid's places either side of 0 Hz.
const GRID_REACH: usize = 35;
/// The shifts that are tried, in places of the grid.
const GRID_SHIFTS: Range<usize> = 10..33;
/// The most windows that the grid is tried on.
const GRID_WINDOWS: usize = 2000;
/// The most bits that one step may span. More would be more exact, but could be out by whole turns.
const LONGEST_STEP_BITS: usize = 14;

/// Where the two tones lie.
#[derive(Clone, Copy, Debug)]
pub struct Tones {
    /// Their midpoint, halfway through the emission.
    pub centre_hz: f64,
    /// Their distance.
    pub shift_hz: f64,
    /// How fast the centre moves.
    pub drift_hz_per_s: f64,
    middle_s: f64,
}

/// How the phase turned between two moments.
struct Step {
    from_s: f64,
    to_s: f64,
    /// The time on the higher tone less that on the lower.
    excess_s: f64,
    turn: Complex64,
}

impl Step {
    fn between(from: &Bit, to: &Bit, excess_s: f64) -> Self {
        Self {
            from_s: from.time_s,
            to_s: to.time_s,
            excess_s,
            turn: to.phasor * from.phasor.conj(),
        }
    }
}

impl Tones {
    /// The pair of frequencies, to 10 Hz, of which the stronger at each moment holds most power.
    pub(super) fn coarse(baseband: &Baseband, span_s: &Range<f64>) -> Self {
        let hz = |place: usize| (place as f64 - GRID_REACH as f64) * GRID_HZ;
        let step_s = (span_s.end - span_s.start) / GRID_WINDOWS as f64;
        let powers_at = |place| -> Vec<f64> {
            let time_s = |window: usize| span_s.start + window as f64 * step_s;
            (0..GRID_WINDOWS)
                .map(|w| baseband.tone(hz(place), time_s(w), 1.0 / BAUD).norm_sqr())
                .collect()
        };
        let powers: Vec<Vec<f64>> = (0..=2 * GRID_REACH).map(powers_at).collect();
        let (mut best, mut pair) = (f64::MIN, (0, 0));
        for (low, low_powers) in powers.iter().enumerate() {
            for high in GRID_SHIFTS
                .map(|shift| low + shift)
                .filter(|&high| high < powers.len())
            {
                // Amplitudes, not powers, so that a few crashes do not decide.
                let held = low_powers
                    .iter()
                    .zip(&powers[high])
                    .map(|(a, b)| a.max(*b).sqrt())
                    .sum();
                if held > best {
                    (best, pair) = (held, (low, high));
                }
            }
        }
        Self {
            centre_hz: (hz(pair.0) + hz(pair.1)) / 2.0,
            shift_hz: hz(pair.1) - hz(pair.0),
            drift_hz_per_s: 0.0,
            middle_s: (span_s.start + span_s.end) / 2.0,
        }
    }

    pub(super) fn centre_at(&self, time_s: f64) -> f64 {
        self.centre_hz + self.drift_hz_per_s * (time_s - self.middle_s)
    }

    pub(super) fn tone_at(&self, high: bool, time_s: f64) -> f64 {
        self.centre_at(time_s) + sign(high) * self.shift_hz / 2.0
    }

    /// The amplitude of the higher tone less that of the lower, in a window.
    pub(super) fn contrast(&self, baseband: &Baseband, time_s: f64, length_s: f64) -> f64 {
        let amplitude = |high| {
            baseband
                .tone(self.tone_at(high, time_s), time_s, length_s)
                .norm_sqr()
                .sqrt()
        };
        amplitude(true) - amplitude(false)
    }

    /// Fits to the times in which the tone stays the same, which any sender has.
    pub(super) fn fit_to_steady_parts(&mut self, baseband: &Baseband, bits: &[Bit], baud: f64) {
        let alike = bits.windows(2).filter(|pair| pair[0].high == pair[1].high);
        let step = |from: &Bit, to: &Bit| {
            Step::between(from, to, sign(to.high) * (to.time_s - from.time_s))
        };
        let mut steps: Vec<Step> = alike.map(|pair| step(&pair[0], &pair[1])).collect();
        if alternates(bits) {
            // Alternating bits leave only the two halves of each bit's middle.
            let length_s = 0.2 / baud;
            let half = |bit: &Bit, side: f64| {
                let time_s = bit.time_s + side * length_s / 2.0;
                let phasor = baseband.tone(self.tone_at(bit.high, time_s), time_s, length_s);
                Bit {
                    time_s,
                    phasor,
                    ..*bit
                }
            };
            steps = bits
                .iter()
                .map(|bit| step(&half(bit, -1.0), &half(bit, 1.0)))
                .collect();
        }
        self.fit(&steps);
    }

    /// Fits across changes of tone, which needs a continuous phase. Each step joins two bits that
    /// have the same neighbours, so whatever a filter does to one it does to the other.
    pub(super) fn fit_across_changes(&mut self, bits: &[Bit], baud: f64) {
        let same_around =
            |a: usize, b: usize| (0..3).all(|n| bits[a + n - 1].high == bits[b + n - 1].high);
        let mut steps = Vec::new();
        for to in 1..bits.len() - 1 {
            let mut excess = 0.0;
            for from in (to.saturating_sub(LONGEST_STEP_BITS).max(1)..to).rev() {
                excess += sign(bits[from].high);
                if same_around(from, to) {
                    steps.push(Step::between(&bits[from], &bits[to], excess / baud));
                }
            }
        }
        self.fit(&steps);
    }

    fn fit(&mut self, steps: &[Step]) {
        // A weak step counts for less, but a crash counts for no more than any other step.
        let usual = median(steps.iter().map(|step| step.turn.norm()));
        for round in 0..8 {
            let mut equations = [[0.0; 4]; 3];
            for step in steps {
                let (length_s, time_s) = (step.to_s - step.from_s, (step.from_s + step.to_s) / 2.0);
                let turns = self.centre_at(time_s) * length_s + self.shift_hz / 2.0 * step.excess_s;
                let miss = (step.turn * Complex64::cis(-TAU * turns)).arg() / TAU;
                let terms = [
                    length_s,
                    step.excess_s / 2.0,
                    length_s * (time_s - self.middle_s),
                    miss,
                ];
                // Once the fit is near, a step that is a quarter of a turn out spans a wrong bit.
                let trust = if round < 3 {
                    1.0
                } else {
                    (TAU * miss).cos().max(0.0)
                };
                let weight = trust * (step.turn.norm() / usual).min(1.0);
                for (equation, factor) in equations.iter_mut().zip(terms) {
                    equation
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(sum, term)| *sum += weight * factor * term);
                }
            }
            let [centre_hz, shift_hz, drift_hz_per_s] = solve(equations);
            self.centre_hz += centre_hz;
            self.shift_hz += shift_hz;
            self.drift_hz_per_s += drift_hz_per_s;
        }
    }
}

pub(super) fn sign(high: bool) -> f64 {
    if high { 1.0 } else { -1.0 }
}

/// Solves three normal equations, each with its right side last. An unknown that they say next to
/// nothing about comes out near zero.
fn solve(mut equations: [[f64; 4]; 3]) -> [f64; 3] {
    let damping = equations[0][0] * 1e-4 + f64::MIN_POSITIVE;
    (0..3).for_each(|n| equations[n][n] += damping);
    for pivot in 0..3 {
        let row = equations[pivot].map(|term| term / equations[pivot][pivot]);
        for equation in &mut equations {
            let factor = equation[pivot];
            equation
                .iter_mut()
                .zip(row)
                .for_each(|(term, by)| *term -= factor * by);
        }
        equations[pivot] = row;
    }
    equations.map(|equation| equation[3])
}
