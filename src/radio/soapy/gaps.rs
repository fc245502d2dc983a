//! Works out how many samples an overflow lost, which SoapySDR does not say.

use std::time::Instant;

/// One read of a stream.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub(super) samples: usize,
    /// The driver's stamp on the first sample, or a constant if it has none.
    pub(super) stamp_ns: i64,
    pub(super) at: Instant,
}

pub(super) struct Gaps {
    rate_hz: f64,
    last: Option<Read>,
    /// The pace of the stamps. It is measured, since SoapyRTLSDR's run twice as fast as they should.
    ns_a_sample: Option<f64>,
    overflowed: bool,
}

impl Gaps {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            last: None,
            ns_a_sample: None,
            overflowed: false,
        }
    }

    pub(super) fn overflow(&mut self) {
        self.overflowed = true;
    }

    /// How many samples were lost before this read, if there was an overflow: exactly where the
    /// driver stamps its samples, and otherwise by the time that has passed.
    pub(super) fn before(&mut self, read: Read) -> Option<u64> {
        let overflowed = std::mem::take(&mut self.overflowed);
        let last = self.last.replace(read)?;
        let step_ns =
            Some(read.stamp_ns.saturating_sub(last.stamp_ns) as f64).filter(|ns| *ns > 0.0);
        if !overflowed {
            self.ns_a_sample = step_ns.map(|ns| ns / last.samples as f64);
            return None;
        }
        let lost = match step_ns.zip(self.ns_a_sample) {
            Some((step_ns, ns_a_sample)) => step_ns / ns_a_sample - last.samples as f64,
            None => (read.at - last.at).as_secs_f64() * self.rate_hz - read.samples as f64,
        };
        Some(lost.round() as u64)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// Reads 0, 1 and 5 of 100 samples each, at 1000 samples a second.
    fn lost_with_stamps_of(ns_a_read: i64, late_ms: u64) -> Option<u64> {
        let start = Instant::now();
        let read = |number: u8, late_ms| Read {
            samples: 100,
            stamp_ns: ns_a_read * i64::from(number),
            at: start + Duration::from_millis(100 * u64::from(number) + late_ms),
        };
        let mut gaps = Gaps::new(1000.0);
        assert_eq!(gaps.before(read(0, 0)), None);
        assert_eq!(gaps.before(read(1, 0)), None);
        gaps.overflow();
        gaps.before(read(5, late_ms))
    }

    #[test]
    fn stamps_give_the_exact_loss_whatever_their_pace() {
        assert_eq!(lost_with_stamps_of(100_000_000, 40), Some(300));
        assert_eq!(lost_with_stamps_of(200_000_000, 40), Some(300));
    }

    #[test]
    fn without_stamps_the_clock_is_used() {
        assert_eq!(lost_with_stamps_of(0, 40), Some(340));
    }
}
