//! A NAVTEX receiver and transmitter.
//!
//! Decode a recording, with no settings:
//!
//! ```
//! let messages = navtex::decode_file("samples/gale.wav")?;
//! assert_eq!(messages[0].id().as_deref(), Some("EB07"));
//! assert!(messages[0].text().contains("GALE 8"));
//! # Ok::<(), navtex::Error>(())
//! ```
//!
//! Encode a message:
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("warning.wav");
//! let emission = navtex::Emission::new("ZCZC EA01\nBuoy unlit\nNNNN", &Default::default())?;
//! emission.write_wav(&path, 12_000)?;
//! assert_eq!(navtex::decode_file(&path)?[0].text(), "BUOY UNLIT");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Start from |
//! |---|---|
//! | decode a file | [`decode_file`], or [`Decoder`] for a stream of events |
//! | decode samples | [`Receiver`] |
//! | make a signal | [`Emission`] |
//! | receive or send through a radio | [`Listener`], [`Transmitter`] |
//! | keep and merge messages | [`Log`] |
//! | find places and times in a message | [`Bulletin`] |
//! | name its sender | [`Sender`] |
//! | check a transmitter | [`Measurement`] |

mod alphabet;
mod bulletin;
mod cli;
mod decoding;
mod emission;
mod error;
mod files;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod geo;
mod live;
mod log;
mod measure;
mod message;
mod nmea;
mod output;
mod radio;
mod receiver;
mod recording;
mod station;
mod watch;
mod web;

pub use alphabet::Alphabet;
pub use bulletin::{
    AreaForecast, Bulletin, Cancellation, Context, IceEdge, IceSide, LandmarkBearing, Mention,
    Period, Place, Urgency, Visibility, Waves, Wind, WindClass, ice_bulletin, messages_in,
    plain_words, shorten,
};
#[doc(hidden)]
pub use cli::main;
pub use decoding::{DecodeOptions, Decoder, decode_file};
pub use emission::{Emission, EmissionOptions, Pattern};
pub use error::{Error, Result};
pub use geo::{Doubt, Position, Shape};
pub use live::{ChannelState, ChannelStatus, ListenOptions, Listener, LiveEvent};
pub use log::{Entry, Filed, History, Log, Near, Query, Verdict};
pub use measure::{Check, MeasureOptions, Measurement};
pub use message::{Character, Ending, Message, Signal};
pub use num_complex::Complex32;
pub use radio::{
    Attached, DirectSampling, Permission, RadioOptions, Stopper, TransmitOptions, Transmitter,
    attached_devices,
};
pub use receiver::{Condition, Event, Receiver, ReceiverOptions, SignalId};
pub use recording::SampleFormat;
pub use station::{Sender, Station};
