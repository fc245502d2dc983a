//! Is a recorded signal within the standard?
