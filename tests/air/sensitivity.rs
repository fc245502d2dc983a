//! Fails when sensitivity on fixed seeds slips by more than 0.5 dB.

use navtex_dsp::simulate::Preset;

use crate::rig::{SATISFACTORY, traffic, trials};

const SLIP_DB: f64 = 0.5;

/// `cargo run --release --example sensitivity -- --trials 3` prints these levels. Lower one when the
/// receiver improves.
macro_rules! levels {
    ($($test:ident: $preset:ident at $level_db:literal,)*) => {$(
        #[test]
        fn $test() {
            let score = trials(Preset::$preset, $level_db + SLIP_DB, 0..3, traffic::english);
            assert!(score.error_rate() <= SATISFACTORY, "{:.2} % errors", 100.0 * score.error_rate());
        }
    )*};
}

levels! {
    steady: Steady at 1.3,
    sloppy: Sloppy at 1.5,
    carrier: Carrier at 1.3,
    lightning: Lightning at 1.8,
    cochannel: Cochannel at 1.7,
    switched: Switched at 4.6,
    night: Night at 10.0,
    shortwave: Shortwave at 5.1,
    beacon: Beacon at 1.7,
    unequal_tones: UnequalTones at 1.6,
    buzz: Buzz at 5.8,
    pumping: Pumping at 2.6,
}
