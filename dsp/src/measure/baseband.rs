//! The stored signal, and the one probe that every measurement is made with.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::Complex32;

/// The time over which [`Baseband::deviation_hz`] averages.
const DEVIATION_WINDOW_S: f64 = 0.002;

/// Complex samples with the signal near 0 Hz. Times count from the first sample.
#[derive(Clone, Debug)]
pub struct Baseband {
    /// The samples.
    pub samples: Vec<Complex32>,
    /// Samples a second.
    pub rate_hz: f64,
    /// How far either side of 0 Hz the samples are true to the recording.
    pub reach_hz: f64,
}

impl Baseband {
    /// How long the samples last.
    pub fn duration_s(&self) -> f64 {
        self.samples.len() as f64 / self.rate_hz
    }

    /// The amplitude of a tone in a window about `middle_s`, and its phase at that time.
    pub(super) fn tone(&self, hz: f64, middle_s: f64, length_s: f64) -> Complex64 {
        self.window_mean(hz, middle_s, length_s, |_, sample| sample)
    }

    /// What is at `probe_hz` in a window once the tone at `hz` has been taken out.
    pub(super) fn beside_tone(
        &self,
        hz: f64,
        probe_hz: f64,
        middle_s: f64,
        length_s: f64,
    ) -> Complex64 {
        let tone = self.tone(hz, middle_s, length_s);
        let without_tone =
            |offset_s: f64, sample| sample - tone * Complex64::cis(TAU * hz * offset_s);
        self.window_mean(probe_hz, middle_s, length_s, without_tone)
    }

    /// How far the frequency is above `centre_hz` at one moment.
    pub(super) fn deviation_hz(&self, centre_hz: f64, time_s: f64) -> f64 {
        let step_s = DEVIATION_WINDOW_S / 2.0;
        let at = |offset_s| self.tone(centre_hz, time_s + offset_s, DEVIATION_WINDOW_S);
        let step = at(step_s / 2.0) * at(-step_s / 2.0).conj();
        (step * Complex64::cis(-TAU * centre_hz * step_s)).arg() / (TAU * step_s)
    }

    /// A sample counts by the share of its period that lies inside the window, so a window can be
    /// put anywhere between samples.
    fn window_mean(
        &self,
        hz: f64,
        middle_s: f64,
        length_s: f64,
        value: impl Fn(f64, Complex64) -> Complex64,
    ) -> Complex64 {
        let (middle, length) = (middle_s * self.rate_hz, length_s * self.rate_hz);
        let (from, to) = (middle - length / 2.0 + 0.5, middle + length / 2.0 + 0.5);
        let (first, end) = (from as usize, (to as usize + 1).min(self.samples.len()));
        let step = Complex64::cis(-TAU * hz / self.rate_hz);
        let mut turn = Complex64::cis(-TAU * hz * (first as f64 - middle) / self.rate_hz);
        let mut sum = Complex64::ZERO;
        for index in first..end {
            let (sample, place) = (self.samples[index], index as f64);
            let sample = Complex64::new(sample.re.into(), sample.im.into());
            let share = (to.min(place + 1.0) - from.max(place)).max(0.0);
            sum += value((place - middle) / self.rate_hz, sample) * turn * share;
            turn *= step;
        }
        sum / length
    }
}
