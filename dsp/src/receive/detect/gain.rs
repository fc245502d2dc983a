//! Follows the channel's complex gain from slot to slot.
//!
//! Every word has four high and three low bits, so the phase advances by the same angle in every
//! slot, whatever the text. With that advance taken out, the gain is a smooth series.

use num_complex::Complex32;

use super::Slot;
use super::smooth::{self, LANES, Lanes, lanes};
use crate::code::WORD_BITS;
use crate::receive::math::{TINY_POWER, max};

/// The noise in a slot's gain and in its imbalance, as shares of the noise in one bit.
pub(super) const GAIN_NOISE: f32 = 1.0 / WORD_BITS as f32;
pub(super) const IMBALANCE_NOISE: f32 = 1.0 / 3.0 + 1.0 / 4.0;
/// The tones count as unequal only where their difference is this predictable.
const PREDICTABLE: f32 = 0.85;
/// Chance alone makes the tones look this many times more unequal than the noise would.
const CHANCE_IMBALANCE: f32 = 1.3;
/// The distance in slots over which the advance is measured finely.
const FINE_LAG: usize = 3;

/// A complex Gaussian belief.
#[derive(Clone, Copy, Default)]
pub(super) struct Belief {
    pub(super) mean: Complex32,
    pub(super) variance: f32,
}

/// What its neighbours say of a slot's channel.
#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    pub(super) gain: Belief,
    /// The high tone's gain less the low tone's, as from a tilted filter or a second path.
    pub(super) imbalance: Belief,
}

/// The channel in each of a series of slots that have been read, given the noise in each.
pub(super) fn follow(slots: &[Slot], noise: &[f32]) -> Vec<Channel> {
    let gains: Vec<_> = slots.iter().map(|slot| slot.sounding.gain).collect();
    let phases = phases(&gains);
    let unwound = |value: fn(&Slot) -> Complex32| -> Vec<_> {
        slots
            .iter()
            .zip(&phases)
            .map(|(slot, phase)| value(slot) * phase.conj())
            .collect()
    };
    let gains = predict(&unwound(|slot| slot.sounding.gain));
    let imbalances = predict(&unwound(|slot| slot.sounding.imbalance));

    let channel = |n: usize| {
        let (gain, imbalance) = (&gains[n], &imbalances[n]);
        let (gain_noise, imbalance_noise) = (GAIN_NOISE * noise[n], IMBALANCE_NOISE * noise[n]);
        let is_unequal = imbalance.error < PREDICTABLE * imbalance.power;
        let (mean, error, least) = match is_unequal {
            true => (imbalance.mean, imbalance.error, imbalance.variance_share),
            false => (Complex32::ZERO, imbalance.power, 0.0),
        };
        Channel {
            gain: Belief {
                mean: gain.mean * phases[n],
                variance: max(gain.error - gain_noise, gain.variance_share * gain_noise),
            },
            imbalance: Belief {
                mean: mean * phases[n],
                variance: max(
                    error - CHANCE_IMBALANCE * imbalance_noise,
                    least * imbalance_noise,
                ),
            },
        }
    };
    (0..slots.len()).map(channel).collect()
}

/// The phase that the steady advance, and its drift, have reached in each slot.
fn phases(gains: &[Complex32]) -> Vec<Complex32> {
    let unit = |value: Complex32| {
        let size = value.re.abs() + value.im.abs();
        if size > TINY_POWER {
            (value / size) / (value / size).norm_sqr().sqrt()
        } else {
            Complex32::ONE
        }
    };
    let advance = unit(gains.windows(2).map(|pair| pair[1] * pair[0].conj()).sum());
    let expected = advance.powu(FINE_LAG as u32).conj();
    let beyond = |n: usize| match (n.checked_sub(1), gains.get(n + FINE_LAG - 1)) {
        (Some(before), Some(after)) => after * gains[before].conj() * expected,
        _ => Complex32::ZERO,
    };
    let beyond: Vec<_> = (0..gains.len()).map(beyond).collect();
    let re = smooth::predictions(beyond.iter().map(|value| value.re));
    let im = smooth::predictions(beyond.iter().map(|value| value.im));

    let mut phase = Complex32::ONE;
    let next = |(re, im): (&Lanes, &Lanes)| {
        // The angle is small, so its sine will do for it.
        let angle = unit(Complex32::new(re[LANES - 1], im[LANES - 1])).im / FINE_LAG as f32;
        let now = phase;
        phase *= advance * Complex32::new((1.0 - angle * angle).sqrt(), angle);
        now
    };
    re.iter().zip(&im).map(next).collect()
}

struct Prediction {
    mean: Complex32,
    /// The mean square by which such predictions miss, and that of the values themselves.
    error: f32,
    power: f32,
    variance_share: f32,
}

fn predict(values: &[Complex32]) -> Vec<Prediction> {
    let re = smooth::predictions(values.iter().map(|value| value.re));
    let im = smooth::predictions(values.iter().map(|value| value.im));
    let powers = smooth::predictions(values.iter().map(Complex32::norm_sqr));
    let miss =
        |n: usize| lanes(|lane| (values[n] - Complex32::new(re[n][lane], im[n][lane])).norm_sqr());
    let errors = smooth::judged(&(0..values.len()).map(miss).collect::<Vec<_>>());
    let best = |n: usize| {
        let lane = smooth::best_lane(&errors[n]);
        Prediction {
            mean: Complex32::new(re[n][lane], im[n][lane]),
            error: errors[n][lane],
            power: powers[n][LANES - 1],
            variance_share: smooth::variance_share(lane),
        }
    };
    (0..values.len()).map(best).collect()
}
