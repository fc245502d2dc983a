//! The live receiver: a source of samples in, each channel's events and status out.

mod event;

pub use event::{ChannelState, ChannelStatus, LiveEvent};
