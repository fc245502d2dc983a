//! The bit clock.
//!
//! The contrast between the tones is greatest in mid-bit and dips at each change, so its size holds
//! a line at the bit rate. The line's phase, second by second, is the clock.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::{Baseband, Tones, median};
use crate::Complex32;
use crate::code::BAUD;

const SEARCH_BAUD: Range<f64> = 90.0..110.0;
/// How often the contrast is taken. No low harmonic of the bit rate folds onto the line.
const RATE_HZ: f64 = 730.0;
/// Values of the contrast in a block, whose phase is one point of the clock.
const BLOCK: usize = 146;
/// Blocks either side over which the clock is smoothed: two seconds.
const SMOOTHING: usize = 10;
/// How far the line's power must stand above its surroundings. Noise reaches about 20.
const LEAST_PROMINENCE: f64 = 40.0;

pub(super) struct Clock {
    pub baud: f64,
    /// The standard error of `baud`.
    pub baud_error: f64,
    /// The middle of each bit. These follow a clock that wanders.
    pub bit_times_s: Vec<f64>,
}

impl Clock {
    pub(super) fn recover(baseband: &Baseband, tones: &Tones, span_s: &Range<f64>) -> Option<Self> {
        // The carrier's own rise and fall would look like changes of tone.
        let start_s = span_s.start + 2.0 / BAUD;
        let count = ((span_s.end - start_s - 2.0 / BAUD) * RATE_HZ) as usize;
        let contrast = |n: usize| {
            tones
                .contrast(baseband, start_s + n as f64 / RATE_HZ, 1.0 / BAUD)
                .abs()
        };
        let mut sizes: Vec<f64> = (0..count).map(contrast).collect();
        let ceiling = 4.0 * median(sizes.iter().copied());
        sizes.iter_mut().for_each(|size| *size = size.min(ceiling));
        // The change from one value to the next is free of the level, and lies between the two.
        let slopes: Vec<f64> = sizes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let start_s = start_s + 0.5 / RATE_HZ;

        let rough_baud = line(&slopes)?;
        let blocks = block_phasors(&slopes, rough_baud);
        let smooth_turns = smoothed_turns(&blocks);
        let (slope, slope_error) = slope_per_block(&blocks, &smooth_turns);
        let blocks_per_s = RATE_HZ / BLOCK as f64;
        let bits_at = |time_s: f64| {
            let since_s = time_s - start_s;
            // The slope is a quarter of a turn ahead of the size, which peaks in mid-bit.
            since_s * rough_baud + interpolate(&smooth_turns, since_s * blocks_per_s - 0.5) - 0.25
        };
        let with_edges_s = span_s.start - 1.0 / BAUD..span_s.end + 1.0 / BAUD;
        Some(Self {
            baud: rough_baud + slope * blocks_per_s,
            baud_error: slope_error * blocks_per_s,
            bit_times_s: whole_numbers(bits_at, rough_baud, &with_edges_s),
        })
    }
}

/// The frequency of the strongest line near the bit rate, if there is one.
fn line(values: &[f64]) -> Option<f64> {
    let length = (2 * values.len()).next_power_of_two();
    let mut spectrum: Vec<Complex32> = values.iter().map(|&v| (v as f32).into()).collect();
    spectrum.resize(length, Complex32::ZERO);
    FftPlanner::new()
        .plan_fft_forward(length)
        .process(&mut spectrum);
    let step_hz = RATE_HZ / length as f64;
    let bins = (SEARCH_BAUD.start / step_hz) as usize..=(SEARCH_BAUD.end / step_hz) as usize + 1;
    let power = |bin: usize| f64::from(spectrum[bin].norm_sqr());
    let peak = bins
        .clone()
        .max_by(|&a, &b| power(a).total_cmp(&power(b)))?;
    (power(peak) > LEAST_PROMINENCE * median(bins.map(power))).then_some(peak as f64 * step_hz)
}

fn block_phasors(values: &[f64], hz: f64) -> Vec<Complex64> {
    let turned = |n: usize| Complex64::from_polar(values[n], -TAU * hz * n as f64 / RATE_HZ);
    (0..values.len() / BLOCK)
        .map(|block| (block * BLOCK..(block + 1) * BLOCK).map(turned).sum())
        .collect()
}

/// The phase about each block, with no jumps of a whole turn.
fn smoothed_turns(blocks: &[Complex64]) -> Vec<f64> {
    let mut turns = 0.0;
    let follow = |block: usize| {
        let near =
            &blocks[block.saturating_sub(SMOOTHING)..blocks.len().min(block + SMOOTHING + 1)];
        turns = nearest_turns(near.iter().sum(), turns);
        turns
    };
    (0..blocks.len()).map(follow).collect()
}

/// The phase of `phasor` that is within half a turn of `turns`.
fn nearest_turns(phasor: Complex64, turns: f64) -> f64 {
    turns + (phasor * Complex64::cis(-TAU * turns)).arg() / TAU
}

/// The slope of the best straight line through the blocks' own phases, and its standard error.
fn slope_per_block(blocks: &[Complex64], smooth_turns: &[f64]) -> (f64, f64) {
    let usual = median(blocks.iter().map(|block| block.norm()));
    let weighted_sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        let points = blocks.iter().zip(smooth_turns).enumerate();
        let weighted = points.map(|(place, (&block, &near))| {
            (block.norm() / usual).min(1.0).powi(2) * term(place as f64, nearest_turns(block, near))
        });
        weighted.sum()
    };
    let weight = weighted_sum(&|_, _| 1.0);
    let (mean_x, mean_y) = (
        weighted_sum(&|x, _| x) / weight,
        weighted_sum(&|_, y| y) / weight,
    );
    let spread = weighted_sum(&|x, _| (x - mean_x).powi(2));
    let slope = weighted_sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread;
    let misses = weighted_sum(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2));
    (
        slope,
        (misses / (blocks.len() as f64 - 2.0) / spread).sqrt(),
    )
}

fn interpolate(values: &[f64], place: f64) -> f64 {
    let place = place.clamp(0.0, (values.len() - 1) as f64);
    let (before, after) = (values[place as usize], values[place.ceil() as usize]);
    before + (after - before) * place.fract()
}

/// The times in a span at which a count that rises by about `per_s` is a whole number.
fn whole_numbers(count_at: impl Fn(f64) -> f64, per_s: f64, span_s: &Range<f64>) -> Vec<f64> {
    let mut time_s = span_s.start;
    let counts = count_at(span_s.start).ceil() as i64..=count_at(span_s.end).floor() as i64;
    let time_of = |count: i64| {
        for _round in 0..2 {
            time_s += (count as f64 - count_at(time_s)) / per_s;
        }
        time_s
    };
    counts.map(time_of).collect()
}
