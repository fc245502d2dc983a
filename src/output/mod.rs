//! Messages as text, JSON, CSV, GeoJSON and NMEA.
