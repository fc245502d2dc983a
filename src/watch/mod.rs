//! The rules of a ship's receiver: what is kept, shown and alarmed.
