//! What the log works out from each message's text, so that queries need not read it again.

use anyhow::Result;
use rusqlite::Connection;

use super::stored::Stored;

pub(super) fn add(_db: &Connection, _entry: &Stored) -> Result<()> {
    Ok(())
}

pub(super) fn remove(db: &Connection, key: i64) -> Result<()> {
    for statement in [
        "DELETE FROM cancellations WHERE entry = ?",
        "DELETE FROM cancelled WHERE entry = ?1 OR canceller = ?1",
    ] {
        db.prepare_cached(statement)?.execute([key])?;
    }
    Ok(())
}
