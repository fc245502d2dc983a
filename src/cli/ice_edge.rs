//! `navtex ice-edge`.

use super::Outcome;

/// Turn a line on a map into an ice-edge bulletin
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
