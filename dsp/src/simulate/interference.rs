//! Signals on the channel that are not stations.

use rand::RngExt;

use super::amplitude;
use super::impulses::{Buzz, Lightning, ReceiverFilter};
use super::random::Random;
use crate::Complex32;
use crate::phasor;
use crate::transmit::soft_edge;

/// The length of a beacon's Morse dot: about eight words a minute.
const DOT_S: f64 = 0.15;
/// The dots that the long dash after a beacon's call sign lasts.
const LONG_DASH_DOTS: usize = 30;

/// Something that gets in the way.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are the same in every variant")]
pub enum Interference {
    /// A steady carrier.
    Carrier { centre_hz: f64, level_db: f64 },
    /// A carrier keyed with three Morse letters and a long dash. The level is with the key down.
    Beacon { centre_hz: f64, level_db: f64 },
    /// Five crashes a second, 1 to 60 ms long and 1200 Hz wide. The level is that of the median
    /// crash at its start, in 500 Hz.
    Lightning { centre_hz: f64, level_db: f64 },
    /// A hundred impulses a second, 1200 Hz wide. The level is their mean power in 500 Hz.
    Buzz { centre_hz: f64, level_db: f64 },
}

/// Interference as it arrives.
pub(super) struct Disturbance {
    centre_hz: f64,
    amplitude: f32,
    start_turns: f64,
    source: Source,
}

enum Source {
    Carrier,
    /// Whether the key is down in each dot's time.
    Beacon(Vec<bool>),
    Lightning(Lightning, ReceiverFilter),
    Buzz(Buzz, ReceiverFilter),
}

impl Disturbance {
    pub(super) fn new(interference: Interference, rate_hz: f64, mut random: Random) -> Self {
        let start_turns = random.random();
        let filter = ReceiverFilter::new(rate_hz);
        let (centre_hz, level_db, source) = match interference {
            Interference::Carrier {
                centre_hz,
                level_db,
            } => (centre_hz, level_db, Source::Carrier),
            Interference::Beacon {
                centre_hz,
                level_db,
            } => (centre_hz, level_db, Source::Beacon(call_sign(&mut random))),
            Interference::Lightning {
                centre_hz,
                level_db,
            } => {
                let lightning = Lightning::new(rate_hz, random);
                (centre_hz, level_db, Source::Lightning(lightning, filter))
            }
            Interference::Buzz {
                centre_hz,
                level_db,
            } => (
                centre_hz,
                level_db,
                Source::Buzz(Buzz::new(rate_hz, random), filter),
            ),
        };
        Self {
            centre_hz,
            amplitude: amplitude(level_db),
            start_turns,
            source,
        }
    }

    /// An amplitude that it seldom or never exceeds.
    pub(super) fn peak(&self) -> f32 {
        match self.source {
            Source::Carrier | Source::Beacon(_) => self.amplitude,
            Source::Lightning(..) => self.amplitude * Lightning::PEAK,
            Source::Buzz(..) => self.amplitude * Buzz::PEAK,
        }
    }

    /// Adds the interference to a block, given the time of each of its samples.
    pub(super) fn add_to(&mut self, block: &mut [Complex32], times_s: &[f64]) {
        for (sample, &time_s) in block.iter_mut().zip(times_s) {
            let baseband = match &mut self.source {
                Source::Carrier => Complex32::ONE,
                Source::Beacon(key) => keyed(key, time_s).into(),
                Source::Lightning(lightning, filter) => filter.pass(lightning.at(time_s)),
                Source::Buzz(buzz, filter) => filter.pass(buzz.at(time_s)),
            };
            if baseband != Complex32::ZERO {
                let carrier = phasor(self.start_turns + self.centre_hz * time_s);
                *sample += baseband * carrier * self.amplitude;
            }
        }
    }
}

fn call_sign(random: &mut Random) -> Vec<bool> {
    let mut key = Vec::new();
    for _letter in 0..3 {
        for _element in 0..random.random_range(2..=4) {
            key.resize(key.len() + if random.random() { 3 } else { 1 }, true);
            key.push(false);
        }
        key.extend([false; 2]);
    }
    key.extend([true; LONG_DASH_DOTS]);
    key.extend([false; 5]);
    key
}

fn keyed(key: &[bool], time_s: f64) -> f32 {
    let dot = (time_s / DOT_S) as usize;
    let level = |dot: usize| f32::from(u8::from(key[dot % key.len()]));
    let (before, now) = (level(dot + key.len() - 1), level(dot));
    before + (now - before) * soft_edge(time_s - dot as f64 * DOT_S)
}
