//! The options that shape a signal, for `encode` and `transmit`.
