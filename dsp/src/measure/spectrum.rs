//! Averaged spectra, and what is read from them.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::{Baseband, median};
use crate::Complex32;

/// The share of the power that the occupied bandwidth holds (Radio Regulations 1.153).
const OCCUPIED: f64 = 0.99;
/// How far either side of a steady tone its power is looked for.
const LINE_REACH_HZ: f64 = 8.0;
/// The share of all power above the noise that makes a line a steady tone.
const LINE_SHARE: f64 = 0.8;

/// Power density against frequency.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// The power in each hertz, from the lowest frequency up. 0 Hz is the middle one.
    pub density: Vec<f64>,
    /// The distance between two values.
    pub step_hz: f64,
}

/// A steady tone.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Its frequency.
    pub hz: f64,
    /// Its power.
    pub power: f64,
    /// The power of the noise in each hertz.
    pub noise_density: f64,
}

impl Spectrum {
    /// The mean of half-overlapping Hann windows, each `1 / step_hz` long, over a time.
    pub fn of(baseband: &Baseband, time_s: &Range<f64>, step_hz: f64) -> Self {
        let length = (baseband.rate_hz / step_hz).round() as usize;
        let step_hz = baseband.rate_hz / length as f64;
        let window: Vec<f32> = (0..length)
            .map(|n| 1.0 - (TAU * n as f64 / length as f64).cos() as f32)
            .collect();
        let fft = FftPlanner::new().plan_fft_forward(length);
        let reach = ((baseband.reach_hz / step_hz) as usize).min((length - 1) / 2);
        let [first, end] = [time_s.start, time_s.end].map(|s| (s * baseband.rate_hz) as usize);
        let starts = (first..=end.saturating_sub(length).max(first)).step_by(length / 2);
        let scale =
            (starts.clone().count() as f64 * 1.5 * length as f64 * baseband.rate_hz).recip();
        let mut density = vec![0.0; 2 * reach + 1];
        for start in starts {
            let samples = baseband.samples.get(start..).unwrap_or_default();
            let mut block: Vec<Complex32> =
                samples.iter().zip(&window).map(|(s, w)| s * w).collect();
            block.resize(length, Complex32::ZERO);
            fft.process(&mut block);
            block.rotate_right(reach);
            for (density, bin) in density.iter_mut().zip(block) {
                *density += f64::from(bin.norm_sqr()) * scale;
            }
        }
        Self { density, step_hz }
    }

    /// The frequency of a place in `density`.
    pub fn hz(&self, place: f64) -> f64 {
        (place - (self.density.len() / 2) as f64) * self.step_hz
    }

    /// The middle density, which is that of the noise if the signal is made of lines.
    pub fn floor(&self) -> f64 {
        median(self.density.iter().copied())
    }

    /// The band with 0.5 % of the signal's power below it and 0.5 % above.
    pub fn occupied_hz(&self, noise_density: f64) -> Option<Range<f64>> {
        // Behind a narrow filter there is less noise at the edges than under the signal.
        let edge = self.density.len() / 8;
        let edges = self.density[..edge]
            .iter()
            .chain(self.density.iter().rev().take(edge));
        let floor = noise_density.min(median(edges.copied()));
        let total: f64 = self.density.iter().map(|density| density - floor).sum();
        let place_of = |share: f64| {
            let mut missing = share * total;
            self.density
                .iter()
                .enumerate()
                .find_map(|(place, density)| {
                    missing -= density - floor;
                    (missing <= 0.0).then(|| place as f64 + 0.5 + missing / (density - floor))
                })
        };
        let (low, high) = (
            place_of((1.0 - OCCUPIED) / 2.0)?,
            place_of((1.0 + OCCUPIED) / 2.0)?,
        );
        (total > 0.0).then(|| self.hz(low)..self.hz(high))
    }

    /// The steady tone that this spectrum of `time_s` shows, if that is nearly all that it shows.
    pub fn line(&self, baseband: &Baseband, time_s: &Range<f64>) -> Option<Line> {
        let floor = self.floor();
        let above_floor = |densities: &[f64]| {
            densities
                .iter()
                .map(|d| (d - floor) * self.step_hz)
                .sum::<f64>()
        };
        let peak =
            (0..self.density.len()).max_by(|&a, &b| self.density[a].total_cmp(&self.density[b]))?;
        let reach = (LINE_REACH_HZ / self.step_hz) as usize;
        let power = above_floor(
            &self.density[peak.saturating_sub(reach)..self.density.len().min(peak + reach + 1)],
        );
        let is_line =
            self.density[peak] > 10.0 * floor && power > LINE_SHARE * above_floor(&self.density);
        is_line.then(|| Line {
            hz: refined_hz(baseband, self.hz(peak as f64), time_s),
            power,
            noise_density: floor,
        })
    }
}

/// A tone's frequency from how its phase turns between one tenth of a second and the next.
fn refined_hz(baseband: &Baseband, hz: f64, time_s: &Range<f64>) -> f64 {
    const STEP_S: f64 = 0.1;
    let at = |step: usize| baseband.tone(hz, time_s.start + step as f64 * STEP_S, STEP_S);
    let steps = 2..((time_s.end - time_s.start) / STEP_S) as usize;
    let turn: Complex64 = steps
        .map(|step| at(step) * at(step - 1).conj() * Complex64::cis(-TAU * hz * STEP_S))
        .sum();
    hz + turn.arg() / (TAU * STEP_S)
}
