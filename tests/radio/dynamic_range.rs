//! Weak signals beside strong ones, and what the channeliser costs in sensitivity.

use std::f64::consts::TAU;

use navtex::{Complex32, Event, Receiver};
use navtex_dsp::Samples;
use navtex_dsp::channeliser::{Channeliser, DEFAULT_HALF_WIDTH_HZ};
use tempfile::TempDir;

use crate::common::run;
use crate::support::*;

const RATE_HZ: f64 = 96e3;

fn listen_to(samples: impl Iterator<Item = Complex32>) -> Vec<serde_json::Value> {
    let home = TempDir::new().unwrap();
    std::fs::write(home.path().join("wide.raw"), cf32(samples)).unwrap();
    let words = "listen wide.raw --samples cf32 --rate 96k --tune 500k --fast --format json";
    messages(&run(&mut navtex(home.path(), words), 0).0)
}

#[test]
fn both_channels_decode_with_one_44_db_above_the_other() {
    assert_both_channels(&listen_to(two_channels(ON_518, 44.0).iq(RATE_HZ).unwrap()));
}

#[test]
fn both_channels_decode_with_a_carrier_70_db_up_and_3_khz_away() {
    let wanted = |text, centre_hz| {
        let emission = emission(text, |options| {
            (options.centre_hz, options.level_dbfs) = (Some(centre_hz), Some(-77.0));
            (options.ebn0_db, options.margin_s) = (Some(15.0), 1.0);
        });
        emission.iq(RATE_HZ).unwrap()
    };
    let carrier = |hz: f64, n: usize| {
        let phase = TAU * (hz * n as f64 / RATE_HZ).fract();
        Complex32::from_polar(10_f32.powf(-7.0 / 20.0), phase as f32)
    };
    let both = wanted(ON_518, 18e3).zip(wanted(ON_490, -10e3)).enumerate();
    let air = both.map(|(n, (a, b))| a + b + carrier(21e3, n) + carrier(-13e3, n));
    assert_both_channels(&listen_to(air));
}

/// The same noisy samples are read directly and through the channeliser. At this level 0.3 dB is
/// worth about a quarter more errors.
#[test]
fn the_channeliser_costs_no_sensitivity() {
    let text = format!("ZCZC EA02\n{}\nNNNN", [body(LONG); 8].join("\n"));
    let sure = |events: Vec<Event>| {
        let is_sure = |event: &&Event| matches!(event, Event::Character(_, c) if !c.is_doubtful());
        events.iter().filter(is_sure).count()
    };
    let noisy = emission(&text, |options| {
        (options.ebn0_db, options.phasing_s) = (Some(1.0), 10.0);
    });
    let audio: Vec<f32> = noisy.audio(12e3).unwrap().collect();
    let mut direct = Receiver::audio(12e3, Default::default()).unwrap();
    let direct = sure(direct.push(&audio)) + sure(direct.finish());

    let mut channeliser = Channeliser::new(12e3, &[2600.0], DEFAULT_HALF_WIDTH_HZ);
    let mut narrow = Receiver::iq(channeliser.output_rate_hz(), Default::default()).unwrap();
    let iq = &channeliser.push(Samples::Audio(&audio))[0];
    let narrow = sure(narrow.push(iq)) + sure(narrow.finish());

    let (lost_direct, lost_narrow) = (text.len() - direct, text.len() - narrow);
    assert!((10..text.len() / 3).contains(&lost_direct), "{lost_direct}");
    assert!(
        4 * lost_narrow <= 5 * lost_direct,
        "{lost_narrow} against {lost_direct}"
    );
}
