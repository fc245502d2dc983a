//! Opens the log's file, makes it, and brings it up to date.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};

/// `NVTX`, in SQLite's header.
const APPLICATION_ID: i32 = 0x4E56_5458;
/// Step n makes format n + 1 from format n, format 0 being an empty file.
const MIGRATIONS: [&str; 1] = [include_str!("format_1.sql")];
const FORMAT: i32 = MIGRATIONS.len() as i32;
/// How long to wait for another program that is writing.
const PATIENCE: Duration = Duration::from_secs(5);
const FOREIGN: &str = "it is not a navtex log, and has been left as it is";

/// Where the log is kept unless the user says otherwise.
pub(crate) fn default_path() -> Result<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "navtex")
        .context("there is no home folder to keep the log in; name a file with --log")?;
    Ok(folders.data_dir().join("log.sqlite"))
}

pub(super) fn create_or_open(path: &Path) -> Result<Connection> {
    let path = std::path::absolute(path)?;
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    connect(&path, OpenFlags::SQLITE_OPEN_CREATE)
}

pub(super) fn open_existing(path: &Path) -> Result<Connection> {
    let path = std::path::absolute(path)?;
    ensure!(path.try_exists()?, "there is no such file");
    connect(&path, OpenFlags::empty()).or_else(|error| {
        // On a full or read-only disk SQLite cannot make its side files, and needs none if nobody
        // is writing.
        let mut journal = path.clone().into_os_string();
        journal.push("-wal");
        let is_whole = fs::metadata(journal).map_or(true, |journal| journal.len() == 0);
        let frozen = frozen(&path)
            .ok()
            .filter(|_| is_whole && error.is::<rusqlite::Error>());
        frozen
            .filter(|frozen| format_of(frozen).is_ok_and(|format| format == FORMAT))
            .ok_or(error)
    })
}

pub(super) fn in_memory() -> Result<Connection> {
    let mut connection = Connection::open_in_memory()?;
    migrate(&mut connection)?;
    Ok(connection)
}

fn connect(path: &Path, flags: OpenFlags) -> Result<Connection> {
    refuse_strangers(path)?;
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(PATIENCE)?;
    // A newer format may show only in the journal, which closing would then copy into the file.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    if format_of(&connection)? < FORMAT {
        migrate(&mut connection)?;
    }
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
    // Readers never hold up the receiver, and each commit is on the disk when it returns.
    connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")?;
    connection.set_prepared_statement_cache_capacity(64);
    Ok(connection)
}

/// Looks at a file in a way that can change nothing, nor leave anything beside it. SQLite itself
/// does the looking, because to close the file behind its back would drop this process's locks.
fn refuse_strangers(path: &Path) -> Result<()> {
    let Ok(metadata) = fs::metadata(path) else {
        return Ok(());
    };
    ensure!(!metadata.is_dir(), "it is a folder");
    ensure!(metadata.is_file(), FOREIGN);
    if metadata.len() == 0 {
        return Ok(());
    }
    match format_of(&frozen(path)?) {
        Ok(0) => bail!(FOREIGN),
        // Without locks, a log that is being written can look damaged.
        Err(error) if !error.is::<rusqlite::Error>() => Err(error),
        _ => Ok(()),
    }
}

fn frozen(path: &Path) -> Result<Connection> {
    let bytes = path.as_os_str().as_encoded_bytes();
    let escaped: String = bytes.iter().map(|byte| format!("%{byte:02X}")).collect();
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    Ok(Connection::open_with_flags(
        format!("file:{escaped}?immutable=1"),
        flags,
    )?)
}

/// Fails for a format that this version must not touch.
fn format_of(connection: &Connection) -> Result<i32> {
    let question = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                    FROM pragma_application_id, pragma_user_version";
    match connection.query_row(question, [], |row| <(i32, i32, i64)>::try_from(row)) {
        Ok((0, 0, 0)) => Ok(0),
        Ok((APPLICATION_ID, format @ 1..=FORMAT, _)) => Ok(format),
        Ok((APPLICATION_ID, format @ 1.., _)) => bail!(
            "it is from a newer version of navtex (format {format}; this version reads up to \
             {FORMAT}), and has been left as it is"
        ),
        Err(error) if error.sqlite_error_code() != Some(ErrorCode::NotADatabase) => {
            Err(error.into())
        }
        _ => bail!(FOREIGN),
    }
}

fn migrate(connection: &mut Connection) -> Result<()> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Another program may have got here first.
    for step in &MIGRATIONS[format_of(&transaction)? as usize..] {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", FORMAT)?;
    Ok(transaction.commit()?)
}
