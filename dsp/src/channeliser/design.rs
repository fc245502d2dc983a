//! The channeliser's rates and taps. Every filter is symmetric and has an odd length.

use std::f64::consts::{PI, TAU};

/// The least rate between the two filters, in half-widths. Whatever folds into a channel then
/// lies so near a null of each of the four running means that it ends over 100 dB down.
const MIDDLE_RATE: f64 = 40.0;
/// The least output rate, in half-widths: whatever folds into the flat part has been stopped.
const OUTPUT_RATE: f64 = 3.0;
/// How far the output rate may rise above its least, for the sake of being a whole number.
const OUTPUT_RATE_SLACK: f64 = 1.45;
const STOP_DB: f64 = 106.0;

/// By how much each of the two filters lowers the rate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decimation {
    pub(super) first: usize,
    pub(super) second: usize,
}

impl Decimation {
    /// The lowest output rate, but a whole one where there is one near: a WAV file can state it.
    pub(super) fn choose(rate_hz: f64, half_width_hz: f64) -> Self {
        let most = |least_rate: f64| ((rate_hz / half_width_hz / least_rate) as usize).max(1);
        let (most_first, most_total) = (most(MIDDLE_RATE), most(OUTPUT_RATE));
        let choices = (most_first.div_ceil(2)..=most_first)
            .flat_map(|first| (1..=most_total / first).map(move |second| Self { first, second }));
        let merit = |choice: &Self| {
            let total = choice.total() as f64;
            let whole = rate_hz % total == 0.0 && total * OUTPUT_RATE_SLACK >= most_total as f64;
            (whole, choice.total(), choice.first)
        };
        choices.max_by_key(merit).unwrap_or(Self {
            first: 1,
            second: 1,
        })
    }

    pub(super) fn total(self) -> usize {
        self.first * self.second
    }
}

/// Four means of `length` samples, one after another, as one filter.
pub(super) fn running_means(length: usize) -> Vec<f64> {
    let mean = |taps: Vec<f64>, _| {
        let sum = |end: usize| {
            let within = end.saturating_sub(length)..end.min(taps.len());
            taps[within].iter().sum::<f64>() / length as f64
        };
        (1..taps.len() + length).map(sum).collect()
    };
    (0..4).fold(vec![1.0], mean)
}

/// The real and imaginary taps of a low-pass moved up by `turns` a sample.
pub(super) fn turned(taps: &[f64], turns: f64) -> (Vec<f64>, Vec<f64>) {
    let middle = (taps.len() / 2) as f64;
    let turn = |(index, tap): (usize, &f64)| {
        let (sin, cos) = (TAU * turns * (middle - index as f64)).sin_cos();
        (tap * cos, tap * sin)
    };
    taps.iter().enumerate().map(turn).unzip()
}

/// Flat up to `edge`, a fraction of the rate, and stopped from twice that (Kaiser's formulas).
pub(super) fn low_pass(edge: f64) -> Vec<f64> {
    if 2.0 * edge >= 0.5 {
        return vec![1.0];
    }
    let half = ((STOP_DB - 7.95) / (2.285 * TAU * edge) / 2.0).ceil() as i32;
    let beta = 0.1102 * (STOP_DB - 8.7);
    let tap = |index: i32| {
        let angle = PI * 3.0 * edge * f64::from(index);
        let sinc = if index == 0 { 1.0 } else { angle.sin() / angle };
        let place = f64::from(index) / f64::from(half);
        sinc * bessel_i0(beta * (1.0 - place * place).sqrt())
    };
    let taps: Vec<f64> = (-half..=half).map(tap).collect();
    let sum: f64 = taps.iter().sum();
    taps.iter().map(|tap| tap / sum).collect()
}

fn bessel_i0(x: f64) -> f64 {
    let terms = (1..40).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
