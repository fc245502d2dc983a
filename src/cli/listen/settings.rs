//! The options of `listen`, read from a TOML file.

use std::ffi::OsString;

/// The command line with the options of its settings file put in.
pub(in crate::cli) fn with_settings(words: Vec<OsString>) -> anyhow::Result<Vec<OsString>> {
    Ok(words)
}
