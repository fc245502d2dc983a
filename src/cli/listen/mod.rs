//! `navtex listen`.

mod settings;
mod watch_options;
mod web_options;

pub(super) use settings::with_settings;

use super::Outcome;

/// Receive live from a radio, a sound card or a stream
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
