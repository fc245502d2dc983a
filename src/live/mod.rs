//! A receiver that runs on a source of samples until it is stopped.
