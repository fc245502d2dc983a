//! The small files beside the log that carry alarms and masks over a restart.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::Serialize;

/// `messages.db` and `alarms` give `messages.db.alarms`.
pub(super) fn beside(path: &Path, ending: &str) -> PathBuf {
    path.with_added_extension(ending)
}

/// Writes JSON so that a power cut leaves either the old file or the new.
pub(super) fn save(path: &Path, value: &impl Serialize) -> io::Result<()> {
    write(path, value, || Ok(()))
}

/// The same, but fails if the file has been deleted, even while the new one was being written.
pub(super) fn replace(path: &Path, value: &impl Serialize) -> io::Result<()> {
    write(path, value, || fs::metadata(path).map(drop))
}

fn write(
    path: &Path,
    value: &impl Serialize,
    last_check: impl Fn() -> io::Result<()>,
) -> io::Result<()> {
    let unfinished = beside(path, "new");
    let attempt = || {
        let mut file = File::create(&unfinished)?;
        io::Write::write_all(&mut file, &serde_json::to_vec(value)?)?;
        file.sync_all()?;
        last_check()?;
        fs::rename(&unfinished, path)
    };
    attempt().inspect_err(|_| drop(fs::remove_file(&unfinished)))?;
    // Not every system can sync a folder. The new name then reaches the disk a little later.
    if let Some(Ok(folder)) = path.parent().map(File::open) {
        let _ = folder.sync_all();
    }
    Ok(())
}
