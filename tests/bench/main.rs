//! The transmit chain and the test bench, from outside.

#[path = "../common/mod.rs"]
mod common;

mod bits;
mod encode;
mod independent;
mod measure;
mod samples;
mod signals;
mod suite;
mod tools;
mod vectors;
