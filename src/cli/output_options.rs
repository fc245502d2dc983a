//! The options that choose how messages are printed.
