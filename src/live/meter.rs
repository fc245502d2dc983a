//! Tells when a source is overloaded, or gives nothing but a constant.

use navtex_dsp::Samples;

use super::ChannelState;

/// Above the last but one of the values of an 8-bit sample.
const FULL_SCALE: f32 = 0.993;
/// The share of samples at full scale that is an overload. A crash of lightning stays below it.
const OVERLOAD_SHARE: f64 = 0.02;
/// About how many samples a second are looked at.
const LOOKS_A_SECOND: f64 = 8000.0;

pub(super) struct Meter {
    stride: usize,
    looks: u32,
    clipped: u32,
    last: [f32; 2],
    changes: u32,
}

impl Meter {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self {
            stride: (rate_hz / LOOKS_A_SECOND) as usize | 1,
            looks: 0,
            clipped: 0,
            last: [0.0; 2],
            changes: 0,
        }
    }

    pub(super) fn push(&mut self, samples: Samples) {
        match samples {
            Samples::Audio(audio) => {
                (audio.iter().step_by(self.stride)).for_each(|x| self.look([*x, 0.0]));
            }
            Samples::Iq(iq) => {
                (iq.iter().step_by(self.stride)).for_each(|z| self.look([z.re, z.im]))
            }
        }
    }

    fn look(&mut self, sample: [f32; 2]) {
        self.looks += 1;
        self.clipped += u32::from(sample[0].abs().max(sample[1].abs()) >= FULL_SCALE);
        self.changes += u32::from(sample != self.last);
        self.last = sample;
    }

    /// What has been wrong since this was last asked.
    pub(super) fn take_fault(&mut self) -> Option<ChannelState> {
        let overloaded = f64::from(self.clipped) > OVERLOAD_SHARE * f64::from(self.looks);
        let fault = match self.changes {
            0 | 1 => Some(ChannelState::NoSamples),
            _ => overloaded.then_some(ChannelState::Overload),
        };
        (self.looks, self.clipped, self.changes) = (0, 0, 0);
        fault
    }
}
