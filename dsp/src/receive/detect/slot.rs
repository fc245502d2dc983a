//! One slot of 70 ms: where it lies, its correlations with the two tones, and what is believed of it.

use num_complex::Complex32;

use super::coherent::Correlations;
use super::tuning::Pulls;
use super::words::{IS_HIGH, IS_WORD, PADDED, PerWord, per_word, tone_of};
use crate::code::{WORD_BITS, WORDS};
use crate::receive::baseband::{Baseband, Comb};
use crate::receive::math::{TINY_POWER, exp, largest, max, sum, turn, vectorised};

/// Each bit is correlated in two halves, which show errors of timing and frequency.
pub(super) const HALVES: usize = 2 * WORD_BITS;
/// More baseband samples than the longest slot touches.
const MOST_SAMPLES: usize = 88;
/// No signal is cleaner than this share of a slot's energy, as the detector's model is not exact.
const LEAST_NOISE: f32 = 1e-4;

/// The probability that a slot has four times the noise that it seems to.
const NOISIER: f32 = 1e-3;

/// Where a slot lies in time and frequency.
#[derive(Clone, Copy, Debug)]
pub(in crate::receive) struct Placement {
    pub(in crate::receive) start_s: f64,
    pub(in crate::receive) bit_s: f64,
    /// The midpoint of the tones in the baseband.
    pub(in crate::receive) offset_hz: f64,
    /// The frequency of a 1 less that of a 0: negative if the tones are exchanged.
    pub(in crate::receive) shift_hz: f64,
}

impl Placement {
    pub(in crate::receive) fn slot_s(&self) -> f64 {
        WORD_BITS as f64 * self.bit_s
    }

    /// The phase that a high bit adds and a low bit takes away, in turns.
    pub(super) fn bit_turns(&self) -> f64 {
        0.5 * self.shift_hz * self.bit_s
    }

    /// The tones are not quite orthogonal: this much of a high bit shows in the low correlation.
    fn leak(&self) -> Complex32 {
        let phase = turn(self.bit_turns());
        phase * phase.im / (std::f64::consts::TAU * self.bit_turns()) as f32
    }

    /// Where the signal's spectral lines are. Its phase gains one high bit's worth in each slot.
    pub(in crate::receive) fn lines(&self) -> Comb {
        let spacing_hz = 1.0 / self.slot_s();
        Comb {
            first_hz: self.offset_hz + self.bit_turns() * spacing_hz,
            spacing_hz,
        }
    }

    /// The same placement, a number of slots later.
    pub(in crate::receive) fn later(mut self, slots: f64) -> Self {
        self.start_s += slots * self.slot_s();
        self
    }
}

/// A slot's correlations with the low and the high tone. A tone of amplitude 1 gives 1, with the
/// phase that it had at the start of the bit, the offset being taken out about the slot's middle.
#[derive(Clone)]
pub(super) struct Tones {
    pub(super) halves: [[Complex32; 2]; HALVES],
    pub(super) bits: [[Complex32; 2]; WORD_BITS],
    /// The energy in these 14 dimensions, signal and noise.
    pub(super) energy: f32,
}

/// What a slot says about the channel, averaged over the words that it may hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Sounding {
    /// The mean of the two tones' complex gains, and their difference.
    pub(super) gain: Complex32,
    pub(super) imbalance: Complex32,
    /// The power of each tone.
    pub(super) power: [f32; 2],
    /// The noise power in one bit's correlation.
    pub(super) noise: f32,
}

#[derive(Clone)]
pub(in crate::receive) struct Slot {
    pub(in crate::receive) placement: Placement,
    pub(super) tones: Tones,
    pub(super) correlations: Correlations,
    /// False until the slot has been through the detector once.
    pub(super) is_read: bool,
    /// How well each word fits this slot alone. It sums to 1.
    pub(in crate::receive) likelihood: PerWord,
    /// The same, given the slot's other copy too.
    pub(super) posterior: PerWord,
    /// The log-likelihood that there is a signal, against noise alone.
    pub(in crate::receive) evidence: f32,
    /// The noise power that the likelihoods assume.
    pub(in crate::receive) noise: f32,
    /// The log-likelihood that the fifth slot from here is this one's repeat, against chance.
    pub(in crate::receive) agreement: f32,
    /// If this is a first copy, the probability that it is phasing, before and after it is seen.
    pub(super) phasing: (f32, f32),
    pub(in crate::receive) is_first_copy: bool,
    /// The gain that the neighbours predict, where the phase is continuous.
    pub(super) expected_gain: Complex32,
    pub(super) sounding: Sounding,
    pub(super) pulls: Pulls,
}

impl Slot {
    pub(super) fn new(baseband: &Baseband, placement: Placement) -> Self {
        let flat = per_word(|word| IS_WORD[word] / WORDS as f32);
        Self {
            placement,
            tones: Tones::new(baseband, &placement),
            correlations: Correlations::default(),
            is_read: false,
            likelihood: flat,
            posterior: flat,
            evidence: 0.0,
            noise: TINY_POWER,
            agreement: 0.0,
            phasing: (0.0, 0.0),
            is_first_copy: false,
            expected_gain: Complex32::ZERO,
            sounding: Sounding::default(),
            pulls: Pulls::default(),
        }
    }

    /// The probability that this slot begins a pair of phasing.
    pub(in crate::receive) fn phasing(&self) -> f32 {
        self.phasing.1
    }

    /// The signal's power.
    pub(in crate::receive) fn power(&self) -> f32 {
        (3.0 * self.sounding.power[0] + 4.0 * self.sounding.power[1]) / WORD_BITS as f32
    }

    /// If the slot holds `word`, each bit's correlation with its own tone, and what the other tone
    /// has beyond its leak from that.
    pub(in crate::receive) fn keyed_and_silent(
        &self,
        word: usize,
    ) -> impl Iterator<Item = (Complex32, Complex32)> {
        let leak = self.placement.leak();
        self.tones
            .bits
            .iter()
            .enumerate()
            .map(move |(bit, &[low, high])| match tone_of(word, bit) {
                0 => (low, high - leak.conj() * low),
                _ => (high, low - leak * high),
            })
    }

    /// The noise that is left when `explained` energy, in `dimensions` of the 14, is taken away.
    pub(super) fn noise_beside(&self, explained: f32, dimensions: f32) -> f32 {
        let left = (self.tones.energy - explained) / (HALVES as f32 - dimensions);
        max(left, LEAST_NOISE * self.tones.energy) + TINY_POWER
    }

    /// Sets the likelihoods from `fits`, each of which is its word's likelihood against noise alone,
    /// divided by e to the power `scale`.
    #[inline(always)]
    pub(super) fn set_likelihood(&mut self, fits: &PerWord, scale: f32) {
        let total = sum(fits);
        self.evidence = scale + (total / WORDS as f32).ln();
        let doubt = self.doubt();
        // Real noise has long tails, so a word that misses narrowly is never ruled out.
        let if_noisier = per_word(|word| fits[word].sqrt().sqrt());
        let (kept, spread) = ((1.0 - doubt) / total, doubt / WORDS as f32);
        let noisier = (1.0 - doubt) * NOISIER / sum(&if_noisier);
        self.likelihood = per_word(|word| {
            (1.0 - NOISIER) * kept * fits[word]
                + noisier * if_noisier[word]
                + spread * IS_WORD[word]
        });
    }

    /// The probability that the slot holds no codeword at all, as when a sender garbles one. It
    /// shows in the stronger tones making a pattern that is not four high and three low.
    #[inline(always)]
    fn doubt(&self) -> f32 {
        const GARBLED: f32 = 1e-4;
        /// The energies are a rough measure, so they count for less than their face value.
        const TRUST: f32 = 0.8;
        let leads = self
            .tones
            .bits
            .map(|[low, high]| high.norm_sqr() - low.norm_sqr());
        let mut fits = per_word(|word| (IS_WORD[word] - 1.0) * f32::MAX);
        for (lead, is_high) in leads.iter().zip(&IS_HIGH) {
            for word in 0..PADDED {
                fits[word] += lead * is_high[word];
            }
        }
        let misfit = leads.iter().map(|&lead| max(lead, 0.0)).sum::<f32>() - largest(&fits);
        // Garbled slots swell the noise that is measured against codewords, but not the weaker tones.
        let weaker = self
            .tones
            .bits
            .iter()
            .map(|[low, high]| low.norm_sqr().min(high.norm_sqr()));
        let noise = self
            .noise
            .min(weaker.sum::<f32>() * (1.7 / WORD_BITS as f32) + TINY_POWER);
        let odds = GARBLED * (exp((TRUST * misfit / noise).clamp(0.0, 16.0)) - 0.99);
        odds / (1.0 + odds)
    }
}

impl Tones {
    pub(super) fn new(baseband: &Baseband, placement: &Placement) -> Self {
        // Sample n stands for the time from n - 0.5 to n + 0.5.
        let start = placement.start_s * baseband.rate_hz + 0.5;
        let mut samples = [Complex32::ZERO; MOST_SAMPLES];
        baseband.read(start.floor() as i64, &mut samples);
        let lead = start - start.floor();
        let half = 0.5 * placement.bit_s * baseband.rate_hz;

        let mut halves = [[Complex32::ZERO; 2]; HALVES];
        for (tone, sign) in [-1.0, 1.0].into_iter().enumerate() {
            let cycles = (placement.offset_hz + 0.5 * sign * placement.shift_hz) / baseband.rate_hz;
            let mixed = mix(&samples, turn(-cycles));
            let mut phase =
                turn(0.5 * placement.offset_hz * placement.slot_s() + cycles * (lead - 0.5));
            phase /= half as f32;
            let bit_phase = turn(sign * placement.bit_turns());
            let (mut total, mut taken) = (Complex32::ZERO, 0);
            let mut total_to = |edge: f64| {
                let whole = (edge as usize).min(MOST_SAMPLES - 1);
                total += mixed[taken..whole].iter().sum::<Complex32>();
                taken = whole;
                total + mixed[whole] * (edge - whole as f64) as f32
            };
            let mut before = total_to(lead);
            for (n, tones) in halves.iter_mut().enumerate() {
                let after = total_to(lead + (n + 1) as f64 * half);
                tones[tone] = (after - before) * phase;
                before = after;
                if n % 2 == 1 {
                    phase *= bit_phase;
                }
            }
        }
        let bit =
            |n: usize| [0, 1].map(|tone| 0.5 * (halves[2 * n][tone] + halves[2 * n + 1][tone]));
        let bits = std::array::from_fn(bit);

        let leak = placement.leak();
        let bit_energy = |[low, high]: &[Complex32; 2]| {
            high.norm_sqr() + (low - leak * high).norm_sqr() / (1.0 - leak.norm_sqr())
        };
        Self {
            halves,
            bits,
            energy: bits.iter().map(bit_energy).sum(),
        }
    }
}

vectorised! {
/// Each sample times `step` to the power of its place.
fn mix(samples: &[Complex32; MOST_SAMPLES], step: Complex32) -> [Complex32; MOST_SAMPLES] {
    let mut phases = [Complex32::ONE; 8];
    for n in 1..8 {
        phases[n] = phases[n - 1] * step;
    }
    let stride = phases[7] * step;
    let mut mixed = *samples;
    for chunk in mixed.as_chunks_mut::<8>().0 {
        for (sample, phase) in chunk.iter_mut().zip(&mut phases) {
            *sample *= *phase;
            *phase *= stride;
        }
    }
    mixed
}
}
