//! A way in to private parsers for the targets in `fuzz/`. It exists only in their build.

/// Reads a line of NMEA input.
pub fn read_nmea(line: &str) {
    std::hint::black_box(crate::nmea::read_request(line));
}
