//! `navtex transmit`.

use super::Outcome;

/// Send text through an SDR or a sound card
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
