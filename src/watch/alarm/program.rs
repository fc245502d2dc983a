//! The user's program, run once for each alarm. No shell is involved.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::{env, io, thread};

use anyhow::{Result, bail, ensure};

use super::{Alarm, AlarmKind};
use crate::watch::Remark;

/// With this many copies still running, only search and rescue starts another.
const MOST_RUNNING: usize = 8;
/// And with this many nothing does: the program hangs, and more copies would not help.
const MOST_RUNNING_EVER: usize = 32;

pub(crate) struct AlarmProgram {
    path: PathBuf,
    arguments: Vec<OsString>,
    /// Each running copy holds a clone.
    running: Arc<()>,
}

impl AlarmProgram {
    /// Looks for the program now, so that a mistake shows before an alarm depends on it.
    pub(crate) fn find(name: &Path, arguments: Vec<OsString>) -> Result<Self> {
        let mut places = Vec::new();
        if name.components().count() == 1 {
            let folders = env::var_os("PATH").unwrap_or_default();
            places.extend(env::split_paths(&folders).map(|folder| folder.join(name)));
        }
        places.push(Path::new(".").join(name));
        let spellings =
            |path: PathBuf| [path.with_added_extension(env::consts::EXE_EXTENSION), path];
        let Some(path) = places
            .into_iter()
            .flat_map(spellings)
            .find(|path| path.is_file())
        else {
            bail!(
                "the alarm program {} was not found; no shell reads it, so give each of its \
                 arguments with --alarm-argument",
                name.display()
            );
        };
        ensure!(
            is_executable(&path),
            "the alarm program {} is not executable",
            name.display()
        );
        Ok(Self {
            path,
            arguments,
            running: Arc::default(),
        })
    }

    /// Starts the program, and does not wait for it.
    pub(in crate::watch) fn run(&self, alarm: &Alarm, remark: &Remark) {
        let name = format!("the alarm program {}", self.path.display());
        let running = Arc::strong_count(&self.running) - 1;
        let most = match alarm.kind {
            AlarmKind::SearchAndRescue => MOST_RUNNING_EVER,
            _ => MOST_RUNNING,
        };
        if running >= most {
            return remark(format!(
                "{name} is still running {running} times, so no more start"
            ));
        }
        let mut child = match self.command(alarm).spawn() {
            Ok(child) => child,
            Err(error) => return remark(format!("{name} did not start: {error}")),
        };
        let (running, remark) = (self.running.clone(), remark.clone());
        thread::spawn(move || {
            if let Some(status) = child.wait().ok().filter(|status| !status.success()) {
                remark(format!("{name} failed ({status})"));
            }
            drop(running);
        });
    }

    fn command(&self, alarm: &Alarm) -> Command {
        let frequency = alarm.frequency_hz.map(|hz| hz.to_string());
        let mut command = Command::new(&self.path);
        command
            .args(&self.arguments)
            .env("NAVTEX_ALARM", alarm.kind.key())
            .env("NAVTEX_TITLE", alarm.title())
            .env("NAVTEX_ID", alarm.id.clone().unwrap_or_default())
            .env("NAVTEX_FREQUENCY_HZ", frequency.unwrap_or_default())
            .env("NAVTEX_TIME", alarm.raised.to_string())
            .env("NAVTEX_DOUBTFUL", u8::from(alarm.doubtful).to_string())
            .env("NAVTEX_TEST", u8::from(alarm.test).to_string())
            // Our standard input may be samples, and our standard output is somebody's data.
            .stdin(Stdio::null())
            .stdout(io::stderr());
        command
    }
}

#[cfg(unix)]
fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata()
        .is_ok_and(|file| file.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(_path: &Path) -> bool {
    true
}
