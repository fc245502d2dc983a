//! The live receiver: a source of samples in, each channel's events and status out.
//!
//! Three threads are joined by bounded queues. `source` reads the device and opens it again when
//! it is lost; `engine` runs the channels; and the caller takes the events. A caller that falls
//! minutes behind costs samples, which are counted and reported, but never holds up the device.

mod channel;
mod clock;
mod engine;
mod event;
mod listener;
mod meter;
mod outbox;
mod plan;
mod reception;
mod recorder;
mod replay;
mod source;

pub use event::{ChannelState, ChannelStatus, LiveEvent};
pub use listener::{ListenOptions, Listener};
