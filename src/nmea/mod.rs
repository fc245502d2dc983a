//! NMEA 0183 sentences and the links that carry them.
