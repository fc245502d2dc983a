//! `navtex manual`, for those who make packages.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap_complete::Shell;

use super::Outcome;

/// Write man pages and shell completions
#[derive(clap::Args)]
pub(super) struct Args {
    /// An empty or new folder, which gets the folders man and completions
    folder: PathBuf,
}

/// `command` describes the whole command line.
pub(super) fn run(args: Args, command: clap::Command) -> Result<Outcome> {
    // An option that is left out of the short help would have no description in the man page.
    let describe_all = |job: clap::Command| job.mut_args(|option| option.hide_short_help(false));
    let mut command = command.mut_subcommands(describe_all);
    let name = args.folder.display();
    let is_in_use = args
        .folder
        .read_dir()
        .is_ok_and(|mut files| files.next().is_some());
    ensure!(!is_in_use, "{name} is not empty");
    let (man, completions) = (args.folder.join("man"), args.folder.join("completions"));
    let mut write = || {
        fs::create_dir_all(&man)?;
        clap_mangen::generate_to(command.clone(), &man)?;
        fs::create_dir_all(&completions)?;
        for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
            clap_complete::generate_to(shell, &mut command, "navtex", &completions)?;
        }
        std::io::Result::Ok(())
    };
    write().with_context(|| format!("cannot write into {name}"))?;
    Ok(Outcome::Done)
}
