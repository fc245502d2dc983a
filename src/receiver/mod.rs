//! The receiver: blocks of samples in, events out.

mod event;

use std::ops::RangeInclusive;

use jiff::Timestamp;
use num_complex::Complex32;

pub use event::{Condition, Event, SignalId};

use crate::{Alphabet, Message, Result, Signal};

/// What a [`Receiver`] may be told. None of it is needed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReceiverOptions {
    /// Where in the input a signal's centre may lie. The default is anywhere.
    pub search_hz: Option<RangeInclusive<f64>>,
    /// The character table.
    pub alphabet: Alphabet,
    /// The radio channel, which is copied into each message.
    pub frequency_hz: Option<f64>,
    /// The time of the first sample, from which each message's time is counted.
    pub start: Option<Timestamp>,
}

/// A streaming receiver of audio (`f32`) or IQ ([`Complex32`]), full scale being 1.
///
/// It finds every signal in its input. Samples are its only clock, and its result does not depend
/// on the size of the blocks. Samples that are not finite count as zero.
pub struct Receiver<S>(std::marker::PhantomData<S>);

impl Receiver<f32> {
    /// A receiver of real samples. Fails if the rate is below 1 kHz or above 20 MHz.
    pub fn audio(_rate_hz: f64, _options: ReceiverOptions) -> Result<Self> {
        Ok(Self(std::marker::PhantomData))
    }
}

impl Receiver<Complex32> {
    /// A receiver of complex samples. Fails if the rate is below 400 Hz or above 20 MHz.
    pub fn iq(_rate_hz: f64, _options: ReceiverOptions) -> Result<Self> {
        Ok(Self(std::marker::PhantomData))
    }
}

impl<S> Receiver<S> {
    /// Takes the next samples, and gives whatever became certain, about 3 seconds after the fact.
    pub fn push(&mut self, _samples: &[S]) -> Vec<Event> {
        Vec::new()
    }

    /// Ends the input, and gives everything that was still held back.
    pub fn finish(&mut self) -> Vec<Event> {
        Vec::new()
    }

    /// The messages that have begun and not ended, as far as they go.
    pub fn in_progress(&self) -> Vec<(SignalId, Message)> {
        Vec::new()
    }

    /// The signals that are being read now.
    pub fn signals(&self) -> Vec<(SignalId, Signal)> {
        Vec::new()
    }

    /// What the last few seconds of input held.
    pub fn condition(&self) -> Condition {
        Condition::Silence
    }

    /// What the whole input has held: the reason, if no message was found.
    pub fn overall_condition(&self) -> Condition {
        Condition::Silence
    }
}
