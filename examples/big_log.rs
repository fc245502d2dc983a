//! Writes a log of 200,000 invented messages, on which to measure the page's opening time.

#[path = "../tests/log/big.rs"]
mod big;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

fn main() -> Result<()> {
    let path = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .context("name the log to write")?,
    );
    ensure!(!path.exists(), "{} exists already", path.display());
    big::log(&path, 200_000);
    Ok(())
}
