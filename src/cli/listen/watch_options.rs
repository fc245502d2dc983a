//! The options of `listen` for the log, selection, alarms and links.
