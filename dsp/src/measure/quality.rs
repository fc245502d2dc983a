//! The level of each tone, the noise under them, and whether the phase jumps.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::tones::sign;
use super::{Baseband, Bit, CORE_BITS, Spectrum, Tones, alternates, mean, median};

/// Jumps below this leave the phase steady enough to fit frequencies to, in radians.
const CONTINUOUS_BELOW: f64 = PI / 4.0;

/// Above this, 10 dB, few bits are wrong. A wrong bit would throw the phase by 1.7 turns.
const FOLLOWABLE_EBN0: f64 = 10.0;

/// How good a keyed signal is.
#[derive(Clone, Copy, Debug)]
pub struct Quality {
    /// The mean power, without the noise.
    pub power: f64,
    /// The higher tone's power over the lower one's.
    pub tone_ratio: f64,
    /// The power in each hertz of noise, and of whatever else is not a pure tone, at the centre.
    pub noise_density: f64,
    /// The root mean square of the jumps in phase at a change of tone, in radians, beyond what
    /// noise and fading cause. Random phases give the most there is, π / √3.
    pub phase_jump: f64,
}

impl Quality {
    pub(super) fn of(baseband: &Baseband, tones: &Tones, bits: &[Bit], baud: f64) -> Self {
        let noise_density = noise_density(baseband, tones, bits, baud);
        let with_noise = mean(bits.iter().map(|bit| bit.phasor.norm_sqr())).unwrap_or(0.0);
        // The middle value, so that a few crashes do not tip the balance.
        let power_of = |high| {
            let on_tone = bits.iter().filter(|bit| bit.high == high);
            median(on_tone.map(|bit| bit.phasor.norm_sqr())).max(with_noise * 1e-9)
        };
        Self {
            power: (with_noise - noise_density * baud / CORE_BITS).max(with_noise / 100.0),
            tone_ratio: power_of(true) / power_of(false),
            noise_density,
            phase_jump: phase_jump(tones, bits),
        }
    }

    /// True if the phase can be followed through changes of tone.
    pub(super) fn is_followable(&self, baud: f64) -> bool {
        self.phase_jump < CONTINUOUS_BELOW
            && self.power / baud > FOLLOWABLE_EBN0 * self.noise_density
    }
}

/// Across two like bits the signal is one pure tone. What else is there, towards the centre, is
/// noise. This holds behind a narrow filter too, where the noise beside the signal says nothing.
fn noise_density(baseband: &Baseband, tones: &Tones, bits: &[Bit], baud: f64) -> f64 {
    if alternates(bits) {
        let time_s = bits[0].time_s..bits[bits.len() - 1].time_s;
        return Spectrum::of(baseband, &time_s, 2.0).floor();
    }
    let density = |pair: &[Bit]| {
        let time_s = (pair[0].time_s + pair[1].time_s) / 2.0;
        let hz = tones.tone_at(pair[0].high, time_s);
        baseband
            .beside_tone(hz, hz - sign(pair[0].high) * baud, time_s, baud.recip())
            .norm_sqr()
            / baud
    };
    let alike = bits.windows(2).filter(|pair| pair[0].high == pair[1].high);
    mean(alike.map(density)).unwrap_or(0.0)
}

fn phase_jump(tones: &Tones, bits: &[Bit]) -> f64 {
    // A filter's delay turns every rise by one angle and every fall by another, which is no jump.
    // So each kind of step is compared only with itself.
    let agreement = |is_change: bool| {
        let mut sums = [Complex64::ZERO; 2];
        let mut size = 0.0;
        for pair in bits
            .windows(2)
            .filter(|pair| (pair[0].high != pair[1].high) == is_change)
        {
            let half_s = (pair[1].time_s - pair[0].time_s) / 2.0;
            let turns: f64 = pair
                .iter()
                .map(|bit| tones.tone_at(bit.high, bit.time_s) * half_s)
                .sum();
            let step = pair[1].phasor * pair[0].phasor.conj() * Complex64::cis(-TAU * turns);
            sums[usize::from(pair[1].high)] += step;
            size += step.norm();
        }
        if size > 0.0 {
            (sums[0].norm() + sums[1].norm()) / size
        } else {
            1.0
        }
    };
    let variance = -2.0 * (agreement(true) / agreement(false)).ln();
    variance.max(0.0).sqrt().min(PI / 3f64.sqrt())
}
