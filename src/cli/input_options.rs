//! The options that describe a recording or a stream.
