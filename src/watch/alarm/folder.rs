//! Alarms on disk: one file each, in a folder beside the log.
//!
//! To acknowledge is to delete the file. That needs no lock, so another process can do it, and no
//! free space. The name alone says enough to raise the alarm again, should the rest be lost.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use jiff::Timestamp;

use super::{Alarm, AlarmKind};
use crate::watch::state_file;

#[derive(Clone, Debug)]
pub(crate) struct AlarmFolder(PathBuf);

impl AlarmFolder {
    pub(crate) fn beside(log: &Path) -> Self {
        Self(state_file::beside(log, "alarms"))
    }

    /// Makes the folder while there is room for it, and as the receiver's own user.
    pub(in crate::watch) fn prepare(&self) -> io::Result<()> {
        fs::create_dir_all(&self.0)
    }

    /// The alarms that stand, oldest first.
    pub(crate) fn read(&self) -> Result<Vec<Alarm>> {
        self.read_those(|_| true)
    }

    /// The same for some numbers only.
    pub(super) fn read_those(&self, is_wanted: impl Fn(u64) -> bool) -> Result<Vec<Alarm>> {
        let failed = || format!("cannot read the alarms in {}", self.0.display());
        let files = match fs::read_dir(&self.0) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            files => files.with_context(failed)?,
        };
        let mut alarms = Vec::new();
        for file in files {
            let path = file.with_context(failed)?.path();
            let bare = named_by(&path).filter(|bare| is_wanted(bare.number));
            alarms.extend(bare.and_then(|bare| filled_in(bare, &path)));
        }
        alarms.sort_by_key(|alarm| alarm.number);
        Ok(alarms)
    }

    pub(crate) fn save(&self, alarm: &Alarm) -> Result<()> {
        let path = self.path(alarm);
        let saved = self.prepare().and_then(|()| state_file::save(&path, alarm));
        // A full disk usually still has room for an empty file.
        saved
            .or_else(|error| {
                File::options()
                    .append(true)
                    .create(true)
                    .open(&path)
                    .map(drop)
                    .or(Err(error))
            })
            .with_context(|| format!("cannot keep the alarm in {}", self.0.display()))
    }

    /// Brings a saved alarm up to date, unless it has been acknowledged meanwhile.
    pub(super) fn update(&self, alarm: &Alarm) -> io::Result<()> {
        state_file::replace(&self.path(alarm), alarm)
    }

    pub(crate) fn acknowledge(&self, alarm: &Alarm) -> Result<()> {
        let path = self.path(alarm);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.with_context(|| format!("cannot remove {}", path.display())),
        }
    }

    pub(super) fn has_lost(&self, alarm: &Alarm) -> bool {
        matches!(self.path(alarm).try_exists(), Ok(false))
    }

    fn path(&self, alarm: &Alarm) -> PathBuf {
        self.0
            .join(format!("{}.{}", alarm.number, alarm.kind.key()))
    }
}

/// What a file's name says of its alarm.
fn named_by(path: &Path) -> Option<Alarm> {
    let (number, key) = path.file_name()?.to_str()?.split_once('.')?;
    let kind = AlarmKind::ALL.into_iter().find(|kind| kind.key() == key)?;
    let raised = Timestamp::from_millisecond(number.parse().ok()?).ok()?;
    Some(Alarm::new(kind, raised))
}

/// `None` if the file has just been deleted.
fn filled_in(bare: Alarm, path: &Path) -> Option<Alarm> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        bytes => bytes.unwrap_or_default(),
    };
    let whole = serde_json::from_slice::<Alarm>(&bytes).ok();
    let is_same = |whole: &Alarm| (whole.number, whole.kind) == (bare.number, bare.kind);
    Some(whole.filter(is_same).unwrap_or(bare))
}
