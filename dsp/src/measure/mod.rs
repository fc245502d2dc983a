//! Measurements of a transmitter from a recording of it.
