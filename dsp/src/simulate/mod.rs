//! Models of radio channels.
