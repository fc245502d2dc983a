//! A whole recording to its messages.
