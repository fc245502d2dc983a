//! Measuring a transmitter from a recording of one emission.
//!
//! A receiver assumes the standard and uses it to dig out weak text. This assumes as little as it
//! can, so that it can say how far a strong signal is from the standard: it takes shifts of 100 to
//! 320 Hz, 90 to 110 baud, and any bits.

mod baseband;
mod clock;
mod quality;
mod span;
mod spectrum;
mod timeline;
mod tones;

use std::ops::Range;

pub use baseband::Baseband;
pub use quality::Quality;
pub use span::Span;
pub use spectrum::{Line, Spectrum};
pub use timeline::Timeline;
pub use tones::Tones;

use clock::Clock;
use num_complex::Complex64;

/// The part of a bit, about its middle, that filters and shaping leave nearly alone.
const CORE_BITS: f64 = 0.5;
/// The least time from which a bit rate can be had.
const SHORTEST_S: f64 = 1.5;

/// What was measured of a signal that is keyed between two tones.
#[derive(Clone, Debug)]
pub struct Keyed {
    /// Its frequencies in the baseband.
    pub tones: Tones,
    /// Bits a second.
    pub baud: f64,
    /// The standard error of `baud`.
    pub baud_error: f64,
    /// Its levels, noise and phase.
    pub quality: Quality,
    /// Its phasing and ending, if its bits are mode B.
    pub timeline: Option<Timeline>,
    bits: Vec<Bit>,
}

/// One bit as it was received.
#[derive(Clone, Copy, Debug)]
struct Bit {
    /// The time of its middle.
    time_s: f64,
    high: bool,
    /// Its amplitude, and its phase at `time_s`.
    phasor: Complex64,
}

impl Keyed {
    /// Measures the signal that is on during `span_s`. `None` if nothing there is keyed at about
    /// 100 baud.
    pub fn measure(baseband: &Baseband, span_s: &Range<f64>) -> Option<Self> {
        if span_s.end - span_s.start < SHORTEST_S {
            return None;
        }
        let mut tones = Tones::coarse(baseband, span_s);
        // The clock needs the tones and the tones need the clock, so both are found twice.
        let rough = Clock::recover(baseband, &tones, span_s)?;
        tones.fit_to_steady_parts(
            baseband,
            inner(&slice(baseband, &tones, &rough)),
            rough.baud,
        );
        let clock = Clock::recover(baseband, &tones, span_s)?;
        let bits = slice(baseband, &tones, &clock);
        let Clock {
            baud, baud_error, ..
        } = clock;
        tones.fit_to_steady_parts(baseband, inner(&bits), baud);
        let quality = Quality::of(baseband, &tones, inner(&bits), baud);
        if quality.is_followable(baud) {
            tones.fit_across_changes(inner(&bits), baud);
        }
        let timeline = (!alternates(&bits))
            .then(|| Timeline::of(&bits, baud))
            .flatten();
        Some(Self {
            tones,
            baud,
            baud_error,
            quality,
            timeline,
            bits,
        })
    }

    /// True if the bits are the test pattern that changes tone at every bit.
    pub fn is_alternating(&self) -> bool {
        alternates(&self.bits)
    }

    /// The eye: up to `most` traces of the frequency about the centre, each two bits long and
    /// centred on a bit.
    pub fn eye_hz<const POINTS: usize>(
        &self,
        baseband: &Baseband,
        most: usize,
    ) -> Vec<[f64; POINTS]> {
        let trace = |bit: &Bit| {
            let centre_hz = self.tones.centre_at(bit.time_s);
            std::array::from_fn(|point| {
                let offset_bits = 2.0 * point as f64 / (POINTS - 1) as f64 - 1.0;
                baseband.deviation_hz(centre_hz, bit.time_s + offset_bits / self.baud)
            })
        };
        let bits = inner(&self.bits);
        // An odd step does not keep to one place in the 14 bits of phasing.
        bits.iter()
            .step_by(bits.len().div_ceil(most) | 1)
            .map(trace)
            .collect()
    }
}

fn slice(baseband: &Baseband, tones: &Tones, clock: &Clock) -> Vec<Bit> {
    let bit_s = clock.baud.recip();
    let bit = |&time_s: &f64| {
        let high = tones.contrast(baseband, time_s, bit_s) > 0.0;
        let phasor = baseband.tone(tones.tone_at(high, time_s), time_s, CORE_BITS * bit_s);
        Bit {
            time_s,
            high,
            phasor,
        }
    };
    clock.bit_times_s.iter().map(bit).collect()
}

/// The bits that the carrier's rise and fall leave alone.
fn inner(bits: &[Bit]) -> &[Bit] {
    &bits[3..bits.len() - 3]
}

/// Text changes tone at about half of its bits.
fn alternates(bits: &[Bit]) -> bool {
    let changes = bits.windows(2).filter(|pair| pair[0].high != pair[1].high);
    5 * changes.count() > 4 * bits.len()
}

/// The middle value, or 0 of none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    if values.is_empty() {
        return 0.0;
    }
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// The mean, or `None` of no values.
fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}
