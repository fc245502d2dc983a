//! `navtex devices`.

use super::Outcome;

/// List the radios and sound cards that are attached
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
