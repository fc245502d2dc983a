//! Cuts narrow IQ channels out of a wide stream.
//!
//! Two decimating filters do it. The first runs at the input's rate, so it is as short as can be:
//! four running means in a row, whose nulls lie just where decimation would fold something onto
//! the channel. Its taps are turned to the channel's frequency, so that only its output has to be
//! mixed down. The second, at about 50 kHz, is a Kaiser low-pass that gives the channel its edges.

mod design;
mod history;
mod spectrum;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;

use multiversion::multiversion;

use crate::{Complex32, Samples};
use design::Decimation;
use history::History;
pub use spectrum::{Row, Spectrum};

/// Room to search 1 kHz either side of a channel, and for the signal's own width.
pub const DEFAULT_HALF_WIDTH_HZ: f64 = 1300.0;

/// How many input samples are taken at a time, so that the work stays in the processor's cache.
const PIECE: usize = 4096;

/// Wide IQ or real samples in, several narrow IQ channels out.
///
/// The result does not depend on the size of the blocks. A full-scale tone comes out at full
/// scale, and the filters' delay is taken out: output sample `n` lies `n / output_rate_hz` seconds
/// into the input. Samples that are not finite count as zero.
#[derive(Clone, Debug)]
pub struct Channeliser {
    output_rate_hz: f64,
    decimation: Decimation,
    input: History,
    low_pass: Vec<f32>,
    channels: Vec<Channel>,
    outputs: Vec<Vec<Complex32>>,
    samples_in: u64,
    samples_out: u64,
}

#[derive(Clone, Debug)]
struct Channel {
    taps_re: Vec<f32>,
    taps_im: Vec<f32>,
    oscillator: Oscillator,
    mixed: History,
}

impl Channeliser {
    /// One channel at each offset from the input's 0 Hz: flat over `half_width_hz` either side,
    /// and 100 dB down from twice that. An input that is no wider than this is only shifted.
    ///
    /// # Panics
    /// If the rate or the width is not a positive number.
    pub fn new(rate_hz: f64, offsets_hz: &[f64], half_width_hz: f64) -> Self {
        assert!(rate_hz > 0.0 && rate_hz.is_finite());
        assert!(half_width_hz > 0.0 && half_width_hz.is_finite());
        let decimation = Decimation::choose(rate_hz, half_width_hz);
        let middle_rate_hz = rate_hz / decimation.first as f64;
        let means = design::running_means(decimation.first);
        let low_pass = design::low_pass(half_width_hz / middle_rate_hz);
        let channel = |offset_hz: &f64| {
            let turns = offset_hz / rate_hz;
            let (taps_re, taps_im) = design::turned(&means, turns);
            Channel {
                taps_re: history::padded(taps_re),
                taps_im: history::padded(taps_im),
                oscillator: Oscillator::new(-turns * decimation.first as f64),
                mixed: History::new(low_pass.len(), decimation.second),
            }
        };
        Self {
            output_rate_hz: middle_rate_hz / decimation.second as f64,
            decimation,
            input: History::new(means.len(), decimation.first),
            channels: offsets_hz.iter().map(channel).collect(),
            low_pass: history::padded(low_pass),
            outputs: vec![Vec::new(); offsets_hz.len()],
            samples_in: 0,
            samples_out: 0,
        }
    }

    /// The rate of every channel: a little over three half-widths, and a whole number if it can be.
    pub fn output_rate_hz(&self) -> f64 {
        self.output_rate_hz
    }

    /// Takes the next samples, and gives the new samples of each channel.
    pub fn push(&mut self, samples: Samples) -> &[Vec<Complex32>] {
        match samples {
            Samples::Audio(audio) => self.take(audio.chunks(PIECE), History::push_real),
            Samples::Iq(iq) => self.take(iq.chunks(PIECE), History::push_iq),
        }
    }

    /// Ends the input, and gives the samples that the filters still held.
    pub fn finish(&mut self) -> &[Vec<Complex32>] {
        let due = self.samples_in.div_ceil(self.decimation.total() as u64);
        let missing = due.saturating_sub(self.samples_out) as usize;
        self.outputs.iter_mut().for_each(Vec::clear);
        while self.outputs.iter().any(|output| output.len() < missing) {
            self.input.push_real(&[0.0; PIECE]);
            self.filter();
        }
        for output in &mut self.outputs {
            output.truncate(missing);
        }
        self.samples_out = due;
        &self.outputs
    }

    fn take<'a, T: 'a>(
        &mut self,
        pieces: impl Iterator<Item = &'a [T]>,
        push: impl Fn(&mut History, &[T]),
    ) -> &[Vec<Complex32>] {
        self.outputs.iter_mut().for_each(Vec::clear);
        for piece in pieces {
            push(&mut self.input, piece);
            self.samples_in += piece.len() as u64;
            self.filter();
        }
        self.samples_out += self.outputs.first().map_or(0, Vec::len) as u64;
        &self.outputs
    }

    fn filter(&mut self) {
        for (channel, output) in self.channels.iter_mut().zip(&mut self.outputs) {
            filter_channel(&self.input, &self.low_pass, channel, output);
        }
        self.input.advance();
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn filter_channel(
    input: &History,
    low_pass: &[f32],
    channel: &mut Channel,
    output: &mut Vec<Complex32>,
) {
    for window in input.windows() {
        let sample = window.complex_dot(&channel.taps_re, &channel.taps_im);
        channel.mixed.push_one(sample * channel.oscillator.next());
    }
    for window in channel.mixed.windows() {
        output.push(window.dot(low_pass));
    }
    channel.mixed.advance();
}

/// A unit phasor that turns by a fixed step.
#[derive(Clone, Debug)]
struct Oscillator {
    phasor: num_complex::Complex64,
    step: num_complex::Complex64,
}

impl Oscillator {
    fn new(turns_a_step: f64) -> Self {
        Self {
            phasor: 1.0.into(),
            step: num_complex::Complex64::cis(TAU * turns_a_step.fract()),
        }
    }

    /// Rounding changes the length by about 1e-16 a step, which is 0.001 dB in a year.
    fn next(&mut self) -> Complex32 {
        let now = Complex32::new(self.phasor.re as f32, self.phasor.im as f32);
        self.phasor *= self.step;
        now
    }
}
