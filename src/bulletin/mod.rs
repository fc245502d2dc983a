//! What a message says: where, until when, and how bad.
