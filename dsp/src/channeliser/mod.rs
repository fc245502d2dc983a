//! Narrow channels cut out of a wide stream of samples.
