//! Merging, on made-up copies.
