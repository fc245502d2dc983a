//! Recordings as people have them, read as blocks of samples.
