//! Phase-continuous frequency-shift keying.
//!
//! The phase is worked out from the time and never summed sample by sample. So a bit need not be a
//! whole number of samples, and neither the bit rate nor the tones depend on the sample rate.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use crate::code::{BAUD, SHIFT_HZ};

/// How long the carrier takes to rise and to fall. It lies inside the first and the last bit.
const EDGE_S: f64 = 0.005;
/// How much of a bit a shaped change of tone takes, centred on the boundary between two bits.
const GLIDE_BITS: f64 = 0.6;

/// How bits become tones. The default is the standard's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keying {
    /// Bits a second.
    pub baud: f64,
    /// The distance between the two tones.
    pub shift_hz: f64,
    /// Sends a 1 as the lower tone, as the wrong sideband would.
    pub inverted: bool,
    /// Glides from tone to tone along half a cosine, which narrows the spectrum.
    pub shaped: bool,
}

impl Default for Keying {
    fn default() -> Self {
        Self {
            baud: BAUD,
            shift_hz: SHIFT_HZ,
            inverted: false,
            shaped: false,
        }
    }
}

/// A keyed carrier around 0 Hz, of amplitude 1, that starts at time 0 with phase 0.
#[derive(Clone, Debug)]
pub struct Modulator {
    bits: Arc<[bool]>,
    keying: Keying,
    /// The bit that was last asked for.
    place: usize,
    /// High bits less low bits before `place`, which gives the phase at its start.
    excess: f64,
    /// Changes of tone before and at the start of `place`.
    changes: u64,
}

impl Modulator {
    /// A modulator at the start of `bits`.
    pub fn new(bits: Arc<[bool]>, keying: Keying) -> Self {
        Self {
            bits,
            keying,
            place: 0,
            excess: 0.0,
            changes: 0,
        }
    }

    /// The amplitude, and the phase in turns, at a time no earlier than the last one asked for.
    /// `None` before the first bit and after the last.
    pub fn at(&mut self, time_s: f64) -> Option<(f32, f64)> {
        let position = time_s * self.keying.baud;
        let bits_left = self.bits.len() as f64 - position;
        if position < 0.0 || bits_left <= 0.0 {
            return None;
        }
        while self.place < position as usize {
            self.excess += self.sign(self.place);
            self.place += 1;
            self.changes += u64::from(self.bits[self.place] != self.bits[self.place - 1]);
        }
        let into_bit = position - self.place as f64;
        let mut excess = self.excess + self.sign(self.place) * into_bit;
        if self.keying.shaped {
            excess += self.glide(into_bit);
        }
        let amplitude = soft_edge(time_s.min(bits_left / self.keying.baud));
        Some((
            amplitude,
            excess * self.keying.shift_hz / (2.0 * self.keying.baud),
        ))
    }

    /// True if the higher tone was on at the time last asked for.
    pub(crate) fn is_high(&self) -> bool {
        self.sign(self.place) > 0.0
    }

    /// How often the tone had changed by the time last asked for.
    pub(crate) fn changes(&self) -> u64 {
        self.changes
    }

    fn sign(&self, place: usize) -> f64 {
        f64::from(2 * i8::from(self.bits[place] != self.keying.inverted) - 1)
    }

    /// What shaping adds to the phase: the integral of the glide less that of the step that it
    /// replaces. It is zero outside the glide, so the phase in mid-bit is the unshaped signal's.
    fn glide(&self, into_bit: f64) -> f64 {
        let boundary = self.place + usize::from(into_bit >= 0.5);
        let distance = into_bit.min(1.0 - into_bit) / GLIDE_BITS;
        if distance >= 0.5 || boundary == 0 || boundary == self.bits.len() {
            return 0.0;
        }
        let step = self.sign(boundary) - self.sign(boundary - 1);
        step * GLIDE_BITS * (0.25 - distance / 2.0 - (PI * distance).cos() / TAU)
    }
}

/// The amplitude of a carrier `seconds` after it is switched on, or before it is switched off.
pub(crate) fn soft_edge(seconds: f64) -> f32 {
    if seconds >= EDGE_S {
        return 1.0;
    }
    (0.5 - 0.5 * (PI * seconds.max(0.0) / EDGE_S).cos()) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turns_at(times_s: &[f64], keying: Keying) -> Vec<f64> {
        let mut modulator = Modulator::new([true, true, false, true].into(), keying);
        times_s
            .iter()
            .map(|&t| modulator.at(t).unwrap().1)
            .collect()
    }

    #[test]
    fn a_bit_turns_the_phase_by_85_hundredths() {
        let times_s = [0.0, 0.01, 0.02, 0.025, 0.03, 0.035];
        let expected = [0.0, 0.85, 1.7, 1.275, 0.85, 1.275];
        for (inverted, sign) in [(false, 1.0), (true, -1.0)] {
            let keying = Keying {
                inverted,
                ..Keying::default()
            };
            for (turns, expected) in turns_at(&times_s, keying).iter().zip(expected) {
                assert!((turns - sign * expected).abs() < 1e-9, "{turns}");
            }
        }
    }

    #[test]
    fn a_shaped_signal_has_no_step_in_frequency_and_keeps_its_phase() {
        let shaped = Keying {
            shaped: true,
            ..Keying::default()
        };
        let times_s: Vec<f64> = (0..400).map(|n| f64::from(n) * 1e-4).collect();
        let turns = turns_at(&times_s, shaped);
        let hz: Vec<f64> = turns.windows(2).map(|w| (w[1] - w[0]) / 1e-4).collect();
        assert!(hz.windows(2).all(|w| (w[1] - w[0]).abs() < 5.0));
        assert!((turns[250] - 1.275).abs() < 1e-9);
    }

    #[test]
    fn the_carrier_rises_and_falls_softly() {
        let mut modulator = Modulator::new([true, false].into(), Keying::default());
        let times_s = [-0.001, 0.0, 0.0025, 0.005, 0.015, 0.0175, 0.02];
        let percent = times_s.map(|t| modulator.at(t).map(|(a, _)| (a * 100.0).round() as u8));
        assert_eq!(
            percent,
            [
                None,
                Some(0),
                Some(50),
                Some(100),
                Some(100),
                Some(50),
                None
            ]
        );
    }
}
