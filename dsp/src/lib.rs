//! The SITOR-B modem inside the `navtex` crate: samples to codeword likelihoods and back.
//!
//! It knows nothing of letters, files, devices, threads or clocks. It is a part of `navtex`, which
//! pins its exact version, and its interface may change in any release. Depend on `navtex`.

pub mod channeliser;
pub mod code;
pub mod measure;
pub mod receive;
pub mod simulate;
pub mod transmit;

pub use num_complex::Complex32;

/// A block of samples, full scale being 1.
#[derive(Clone, Copy, Debug)]
pub enum Samples<'a> {
    /// Real samples, as a sound card gives them.
    Audio(&'a [f32]),
    /// Complex samples, as an SDR gives them.
    Iq(&'a [Complex32]),
}

/// The point of the unit circle at a phase in turns, which may be large.
fn phasor(turns: f64) -> Complex32 {
    let part = turns - (turns as i64) as f64;
    Complex32::cis((part * std::f64::consts::TAU) as f32)
}
