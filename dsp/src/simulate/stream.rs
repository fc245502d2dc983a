//! The sum of everything on the air, sample by sample.

use super::interference::Disturbance;
use super::random::{self, Purpose, Random, normal};
use super::sender::{Arrival, Sender};
use super::{Air, amplitude};
use crate::Complex32;
use crate::code::BAUD;

const BLOCK: usize = 1024;
/// The level of a signal that has the air to itself.
const CLEAN_DBFS: f64 = -6.0;
/// Gaussian noise goes beyond this many standard deviations once in 2 million samples.
const NOISE_PEAK: f32 = 5.0;
/// How fast the gain control recovers from a peak.
const AGC_RECOVERY_DB_PER_S: f64 = 30.0;

/// The samples of an [`Air`]. For audio, only their real part has meaning.
pub(super) struct Stream {
    rate_hz: f64,
    arrivals: Vec<Arrival>,
    disturbances: Vec<Disturbance>,
    noise: Option<Noise>,
    agc: Option<Agc>,
    gain: f32,
    block: Vec<Complex32>,
    given: u64,
    total: u64,
}

impl Stream {
    pub(super) fn new(air: &Air, rate_hz: f64, iq: bool) -> Self {
        let random = |purpose, index| random::stream(air.seed, purpose, index);
        let arrivals = (air.senders.iter().enumerate())
            .map(|(index, sender)| Arrival::new(sender, random(Purpose::Sender, index)));
        let disturbances: Vec<_> = (air.interference.iter().enumerate())
            .map(|(index, &kind)| {
                Disturbance::new(kind, rate_hz, random(Purpose::Interference, index))
            })
            .collect();
        let noise = (air.ebn0_db).map(|db| Noise::new(db, rate_hz, iq, random(Purpose::Noise, 0)));
        let peak = air.senders.iter().map(Sender::peak).sum::<f32>()
            + disturbances.iter().map(Disturbance::peak).sum::<f32>()
            + noise
                .as_ref()
                .map_or(0.0, |noise| noise.deviation * NOISE_PEAK);
        let headroom = if air.agc { 1.0 } else { 0.99 / peak };
        Self {
            rate_hz,
            arrivals: arrivals.collect(),
            disturbances,
            noise,
            agc: air.agc.then(|| Agc::new(rate_hz)),
            gain: (air.level_dbfs).map_or(amplitude(CLEAN_DBFS).min(headroom), amplitude),
            block: vec![Complex32::ZERO; BLOCK],
            given: 0,
            total: (air.duration_s() * rate_hz).round() as u64,
        }
    }

    fn make_block(&mut self) {
        let times_s: [f64; BLOCK] =
            std::array::from_fn(|n| (self.given + n as u64) as f64 / self.rate_hz);
        self.block.fill(Complex32::ZERO);
        for arrival in &mut self.arrivals {
            arrival.add_to(&mut self.block, &times_s);
        }
        for disturbance in &mut self.disturbances {
            disturbance.add_to(&mut self.block, &times_s);
        }
        if let Some(noise) = &mut self.noise {
            noise.add_to(&mut self.block);
        }
        if let Some(agc) = &mut self.agc {
            agc.level(&mut self.block);
        }
        self.block
            .iter_mut()
            .for_each(|sample| *sample *= self.gain);
    }
}

impl Iterator for Stream {
    type Item = Complex32;

    fn next(&mut self) -> Option<Complex32> {
        if self.given == self.total {
            return None;
        }
        let place = (self.given % BLOCK as u64) as usize;
        if place == 0 {
            self.make_block();
        }
        self.given += 1;
        Some(self.block[place])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.total - self.given).unwrap_or(usize::MAX);
        (left, Some(left))
    }
}

impl ExactSizeIterator for Stream {}

/// White Gaussian noise.
struct Noise {
    random: Random,
    /// The standard deviation of each part of a sample.
    deviation: f32,
    iq: bool,
}

impl Noise {
    fn new(ebn0_db: f64, rate_hz: f64, iq: bool, random: Random) -> Self {
        // A real tone of amplitude 1 has half the power of a complex one. Either way, each part of
        // a sample holds the noise of half the sample rate.
        let signal_power = if iq { 1.0 } else { 0.5 };
        let deviation = (signal_power / BAUD * rate_hz / 2.0).sqrt() as f32 / amplitude(ebn0_db);
        Self {
            random,
            deviation,
            iq,
        }
    }

    fn add_to(&mut self, block: &mut [Complex32]) {
        for sample in block {
            sample.re += normal(&mut self.random) * self.deviation;
            if self.iq {
                sample.im += normal(&mut self.random) * self.deviation;
            }
        }
    }
}

/// A gain control that brings every peak to 1, and recovers slowly.
struct Agc {
    envelope: f64,
    decay: f64,
}

impl Agc {
    /// The envelope below which the gain rises no further.
    const THRESHOLD: f64 = 1e-3;

    fn new(rate_hz: f64) -> Self {
        Self {
            envelope: 1.0,
            decay: 10f64.powf(-AGC_RECOVERY_DB_PER_S / 20.0 / rate_hz),
        }
    }

    fn level(&mut self, block: &mut [Complex32]) {
        for sample in block {
            let size = f64::from(sample.norm_sqr().sqrt()).max(Self::THRESHOLD);
            self.envelope = size.max(self.envelope * self.decay);
            *sample /= self.envelope as f32;
        }
    }
}
