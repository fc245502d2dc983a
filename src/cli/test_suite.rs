//! `navtex test-suite`.

use super::Outcome;

/// Write a set of signals for testing a receiver
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
