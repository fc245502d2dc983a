-- Format 1 of the log. Never edit this file: add a migration. Times are milliseconds since 1970, UTC.

-- Every copy of a message, whole, as it came off the air.
CREATE TABLE receptions (
    number       INTEGER PRIMARY KEY AUTOINCREMENT,
    entry        INTEGER NOT NULL,  -- entries.key
    received_ms  INTEGER NOT NULL,
    frequency_hz REAL,
    source       TEXT,              -- identifies the recording, if it came from one
    fingerprint  INTEGER NOT NULL,  -- a hash of the characters and the signal
    start_s      REAL NOT NULL,
    end_s        REAL NOT NULL,
    centre_hz    REAL,
    inverted     INTEGER,
    level_dbfs   REAL,
    ebn0_db      REAL,
    baud         REAL,
    shift_hz     REAL,
    has_header   INTEGER NOT NULL,  -- if so, the first four characters are B1 to B4
    ending       INTEGER NOT NULL,  -- 0 interrupted, 1 end of emission, 2 NNNN
    guesses      TEXT NOT NULL,     -- doubtful ones too: this is no text to show
    confidences  BLOB NOT NULL,     -- a little-endian f32 for each guess
    rivals       BLOB NOT NULL,     -- u32 place, u32 character and f32 probability of each other reading
    withheld     BLOB NOT NULL      -- u32 place of each guess that is marked because reception was poor
) STRICT;
CREATE INDEX receptions_by_entry ON receptions (entry);
CREATE INDEX receptions_by_fingerprint ON receptions (fingerprint);
CREATE INDEX receptions_by_source ON receptions (source, start_s) WHERE source IS NOT NULL;

-- One row for each message, kept narrow and in order of time so that a filter can scan them all.
CREATE TABLE entries (
    place         INTEGER PRIMARY KEY,      -- 1024 times the time of the latest copy, or just above
    key           INTEGER NOT NULL UNIQUE,
    latest        INTEGER NOT NULL,         -- receptions.number
    copies        INTEGER NOT NULL,
    first_ms      INTEGER NOT NULL,
    frequency_hz  REAL,
    id            TEXT,                     -- as shown
    damaged       INTEGER NOT NULL,
    shown_ms      INTEGER,
    unread_ms     INTEGER,
    checkpoint_ms INTEGER,                  -- by the clock, for a message that has not ended
    -- From here on, all is worked out from the text, and again by each new version of the program.
    number        INTEGER,
    expires_ms    INTEGER,
    x REAL, y REAL, z REAL, radius REAL     -- a ball around its places, on a globe of radius 1
) STRICT;
CREATE INDEX entries_by_id ON entries (id);
CREATE INDEX entries_by_number ON entries (number) WHERE number IS NOT NULL;

-- The characters of each entry that has several copies, in the same form as a reception's.
CREATE TABLE merged (
    entry       INTEGER PRIMARY KEY,
    has_header  INTEGER NOT NULL,
    ending      INTEGER NOT NULL,
    guesses     TEXT NOT NULL,
    confidences BLOB NOT NULL,
    rivals      BLOB NOT NULL,
    withheld    BLOB NOT NULL
) STRICT;

-- By entries.place: the ID and the text, and tags such as 'stationE subjectA khz518'.
CREATE VIRTUAL TABLE words USING fts5 (text, tags, content = '', contentless_delete = 1);

-- The IDs and warning numbers that each entry says it cancels.
CREATE TABLE cancellations (
    target TEXT NOT NULL,
    entry  INTEGER NOT NULL,
    PRIMARY KEY (target, entry)
) STRICT, WITHOUT ROWID;
CREATE INDEX cancellations_by_entry ON cancellations (entry);

-- Which entries those proved to be.
CREATE TABLE cancelled (
    entry     INTEGER NOT NULL,
    canceller INTEGER NOT NULL,
    PRIMARY KEY (entry, canceller)
) STRICT, WITHOUT ROWID;
CREATE INDEX cancelled_by_canceller ON cancelled (canceller);

CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
