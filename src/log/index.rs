//! What the log works out from each message's text, so that queries need not read it again.

use anyhow::Result;
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};

use super::ball::Ball;
use super::cancelling;
use super::stored::Stored;

/// Each version may read more than the last, so each makes the index again.
const INDEXED_BY: &str = env!("CARGO_PKG_VERSION");

pub(super) fn add(db: &Connection, entry: &Stored) -> Result<()> {
    let bulletin = entry.bulletin();
    let ball = Ball::around(&bulletin);
    let [x, y, z] = [0, 1, 2].map(|axis| ball.map(|ball| ball.centre[axis]));
    db.prepare_cached("UPDATE entries SET number = ?, expires_ms = ?, x = ?, y = ?, z = ?, radius = ? WHERE key = ?")?
    .execute(params![
        bulletin.number,
        bulletin.expires.map(Timestamp::as_millisecond),
        x,
        y,
        z,
        ball.map(|ball| ball.radius),
        entry.key,
    ])?;
    cancelling::link(db, entry, &bulletin)
}

pub(super) fn is_current(db: &Connection) -> Result<bool> {
    let question = "SELECT value = ? FROM facts WHERE name = 'indexed_by'";
    let answer = db.query_row(question, [INDEXED_BY], |row| row.get(0));
    Ok(answer.optional()?.unwrap_or(false))
}

pub(super) fn rebuild(db: &Connection) -> Result<()> {
    db.execute_batch("DELETE FROM cancellations; DELETE FROM cancelled")?;
    let mut statement = db.prepare("SELECT key FROM entries")?;
    let keys: Vec<i64> = statement
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    for key in keys {
        if let Some(entry) = Stored::load(db, key)? {
            add(db, &entry)?;
        }
    }
    db.execute("REPLACE INTO facts VALUES ('indexed_by', ?)", [INDEXED_BY])?;
    Ok(())
}
