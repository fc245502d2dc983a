//! Positions on the earth.
