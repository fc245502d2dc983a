//! Rayleigh fading with a Gaussian Doppler spectrum (the Watterson model).

use std::f32::consts::PI;

use super::random::{Random, complex_normal};
use crate::Complex32;

/// Gains worked out in `1 / spread` seconds. Straight lines join them.
const STEPS: usize = 32;
/// The filter's length, by which its ends have fallen below 1 part in 10,000.
const TAPS: usize = 2 * STEPS + 1;

/// A sky wave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fading {
    /// The Doppler spread: two standard deviations of the spectrum. It is above zero.
    pub spread_hz: f64,
    /// The delay of a second path, equally strong and fading by itself.
    pub echo_s: Option<f64>,
}

/// The gain of one path.
#[derive(Clone)]
pub(super) struct PathGain {
    random: Random,
    steps_per_s: f64,
    taps: [f32; TAPS],
    white: [Complex32; TAPS],
    /// The gains at steps `step` and `step + 1`.
    between: [Complex32; 2],
    step: u64,
    scale: f32,
}

impl PathGain {
    /// A gain whose mean power over `duration_s` is 1, so that a stated Eb/N0 holds for each
    /// emission and not just on average over many.
    pub(super) fn new(spread_hz: f64, duration_s: f64, mut random: Random) -> Self {
        let tap = |n: usize| (-(PI * (n as f32 / STEPS as f32 - 1.0)).powi(2)).exp();
        let mut gain = Self {
            steps_per_s: spread_hz * STEPS as f64,
            taps: std::array::from_fn(tap),
            white: std::array::from_fn(|_| complex_normal(&mut random)),
            random,
            between: Default::default(),
            step: 0,
            scale: 1.0,
        };
        gain.between = [gain.draw(), gain.draw()];
        gain.scale = gain.clone().mean_power(duration_s).sqrt().recip() as f32;
        gain
    }

    /// The gain at a time no earlier than the last one asked for.
    pub(super) fn at(&mut self, time_s: f64) -> Complex32 {
        let position = time_s * self.steps_per_s;
        while self.step < position as u64 {
            self.between = [self.between[1], self.draw()];
            self.step += 1;
        }
        let [before, after] = self.between;
        (before + (after - before) * (position - self.step as f64) as f32) * self.scale
    }

    fn draw(&mut self) -> Complex32 {
        self.white.rotate_left(1);
        self.white[TAPS - 1] = complex_normal(&mut self.random);
        self.white
            .iter()
            .zip(self.taps)
            .map(|(white, tap)| white * tap)
            .sum()
    }

    fn mean_power(mut self, duration_s: f64) -> f64 {
        let points = (2.0 * duration_s * self.steps_per_s) as usize + 100;
        let time_s = |point: usize| duration_s * (point as f64 + 0.5) / points as f64;
        let powers = (0..points).map(|point| f64::from(self.at(time_s(point)).norm_sqr()));
        powers.sum::<f64>() / points as f64
    }
}
