//! `navtex shorten`.

use super::Outcome;

/// Shorten a forecast with the IMO abbreviations
#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("this command is not built yet")
}
