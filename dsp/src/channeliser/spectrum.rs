//! A small picture of what a channel holds.

use std::f32::consts::PI;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use crate::Complex32;

/// Averages a channel's power spectrum between one look and the next.
pub struct Spectrum {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    frame: Vec<Complex32>,
    scratch: Vec<Complex32>,
    power: Vec<f32>,
    frames: usize,
    bins: usize,
    span_hz: f64,
}

/// What a channel held over some time, in dB of a full-scale tone.
#[derive(Clone, Debug)]
pub struct Row {
    /// The power in each bin, from the lowest frequency up.
    pub bins_db: Vec<f32>,
    /// The power in all of them.
    pub level_db: f32,
}

/// The equivalent noise bandwidth of a Hann window.
const NOISE_BINS: f32 = 1.5;
/// What silence reads as.
const FLOOR: f32 = 1e-20;

impl Spectrum {
    /// An even number of `bins` that span about `half_width_hz` either side of 0 Hz.
    pub fn new(rate_hz: f64, half_width_hz: f64, bins: usize) -> Self {
        let length = (bins as f64 * rate_hz / (2.0 * half_width_hz)) as usize;
        let length = (length - length % 16).max(bins);
        let fft = FftPlanner::new().plan_fft_forward(length);
        let hann = |n: usize| (PI * n as f32 / length as f32).sin().powi(2) * 2.0 / length as f32;
        Self {
            window: (0..length).map(hann).collect(),
            frame: Vec::with_capacity(length),
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            power: vec![0.0; length],
            frames: 0,
            bins,
            span_hz: rate_hz * bins as f64 / length as f64,
            fft,
        }
    }

    /// From the lower edge of the first bin to the upper edge of the last.
    pub fn span_hz(&self) -> std::ops::RangeInclusive<f64> {
        let half_bin_hz = self.span_hz / self.bins as f64 / 2.0;
        -self.span_hz / 2.0 - half_bin_hz..=self.span_hz / 2.0 - half_bin_hz
    }

    /// Takes the next samples.
    pub fn push(&mut self, samples: &[Complex32]) {
        for sample in samples {
            self.frame.push(sample * self.window[self.frame.len()]);
            if self.frame.len() == self.window.len() {
                (self.fft).process_with_scratch(&mut self.frame, &mut self.scratch);
                for (power, bin) in self.power.iter_mut().zip(self.frame.drain(..)) {
                    *power += bin.norm_sqr();
                }
                self.frames += 1;
            }
        }
    }

    /// The average since the last row, if enough has come for one.
    pub fn take_row(&mut self) -> Option<Row> {
        let frames = std::num::NonZero::new(std::mem::take(&mut self.frames))?.get() as f32;
        let decibels = |power: f32| 10.0 * (power / frames).max(FLOOR).min(FLOOR.recip()).log10();
        self.power.rotate_right(self.bins / 2);
        let shown = &self.power[..self.bins];
        let row = Row {
            bins_db: shown.iter().copied().map(decibels).collect(),
            level_db: decibels(shown.iter().sum::<f32>() / NOISE_BINS),
        };
        self.power.fill(0.0);
        Some(row)
    }
}
