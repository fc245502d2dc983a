//! `navtex measure`.

use super::Outcome;

/// Check a recorded signal against the standard
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
