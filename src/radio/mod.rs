//! Radios and sound cards: finding them, tuning them, and moving samples to and from them.

mod address;
mod options;
mod queue;
mod rtl;
mod rtl_tcp;
mod stopper;
mod tuning;

use std::time::{Duration, Instant};

use anyhow::Result;

pub(crate) use address::Address;
pub use options::{DirectSampling, RadioOptions};
pub(crate) use queue::{Block, Drain, Feed, Format, queue};
pub use stopper::Stopper;
pub(crate) use tuning::{Band, kilohertz};

/// Every channel on which NAVTEX or HF safety text is broadcast (Radio Regulations, Appendix 15),
/// and the national channels of Japan and China.
pub(crate) const CHANNELS_HZ: [f64; 13] = [
    518e3, 490e3, 4_209.5e3, 424e3, 486e3, 4_210e3, 6_314e3, 8_416.5e3, 12_579e3, 16_806.5e3,
    19_680.5e3, 22_376e3, 26_100.5e3,
];

/// How long a device may give or take no samples before it counts as lost. An RTL-SDR that is
/// pulled out gives no error through SoapySDR or rtl_tcp, only silence.
const STALL: Duration = Duration::from_secs(5);
/// The longest that one call to a device may block, and so how soon a request to stop is seen.
const POLL: Duration = Duration::from_millis(100);

/// A source of samples that has been opened and tuned.
pub(crate) trait Input {
    fn format(&self) -> Format;

    /// What was opened and how it was set, for the user.
    fn description(&self) -> String;

    /// How long it can wait for room in the queue and lose nothing.
    fn patience(&self) -> Duration {
        Duration::ZERO
    }

    /// Feeds samples until they end, or it is stopped, or the source is lost.
    fn run(self: Box<Self>, feed: Feed, stopper: &Stopper) -> Result<()>;
}

/// Opens a radio or a sound card. A radio is tuned to take in the band.
pub(crate) fn open_input(
    address: &Address,
    band: &Band,
    options: &RadioOptions,
) -> Result<Box<dyn Input>> {
    Ok(match address {
        Address::RtlTcp(server) => Box::new(rtl_tcp::Client::connect(server, band, options)?),
        other => anyhow::bail!("{other} is not a radio or a sound card"),
    })
}

fn check_not_stalled(last_moved: Instant) -> Result<()> {
    let seconds = STALL.as_secs();
    anyhow::ensure!(last_moved.elapsed() < STALL, "no samples for {seconds} s");
    Ok(())
}
