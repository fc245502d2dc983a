//! The channel models, measured by plain sums that share nothing with them.

use std::f64::consts::TAU;

use navtex_dsp::Complex32;
use navtex_dsp::simulate::{Air, Fading, Interference, Preset, Sender, traffic};
use num_complex::Complex64;

const RATE: f64 = 4000.0;

fn wide(sample: Complex32) -> Complex64 {
    Complex64::new(sample.re.into(), sample.im.into())
}

fn samples(air: Air) -> Vec<Complex64> {
    Air {
        level_dbfs: Some(0.0),
        ..air
    }
    .iq(RATE)
    .map(wide)
    .collect()
}

fn alone(sender: Sender) -> Vec<Complex64> {
    samples(Air {
        senders: vec![sender],
        ..Air::default()
    })
}

fn only(interference: Interference, seconds: f64) -> Vec<Complex64> {
    samples(Air {
        interference: vec![interference],
        tail_s: seconds,
        ..Air::default()
    })
}

fn db(power: f64) -> f64 {
    10.0 * power.log10()
}

fn power(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
}

/// The mean power in 500 Hz, from the density at one frequency.
fn power_in_500_hz(samples: &[Complex64], hz: f64) -> f64 {
    let length = 400;
    let window = |n: usize| 1.0 - (TAU * n as f64 / length as f64).cos();
    let tone: Vec<_> = (0..length)
        .map(|n| Complex64::from_polar(window(n), -TAU * hz * n as f64 / RATE))
        .collect();
    let bins: Vec<Complex64> = samples
        .chunks_exact(length)
        .map(|block| block.iter().zip(&tone).map(|(s, t)| s * t).sum())
        .collect();
    power(&bins) / (1.5 * length as f64 * RATE) * 500.0
}

/// A sender of one steady tone at 0 Hz.
fn steady_tone(seconds: usize) -> Sender {
    Sender::new(vec![true; 100 * seconds], -85.0)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected} ± {tolerance}"
    );
}

#[test]
fn noise_has_the_stated_density_in_audio_and_in_iq() {
    let air = Air {
        ebn0_db: Some(7.0),
        tail_s: 30.0,
        level_dbfs: Some(0.0),
        ..Air::default()
    };
    let iq_density = power(&samples(air.clone())) / RATE;
    assert_near(db(0.01 / iq_density), 7.0, 0.05);
    let audio: Vec<Complex64> = air.audio(8000.0).map(|s| f64::from(s).into()).collect();
    assert_near(db(0.5 * 0.01 / (power(&audio) / 4000.0)), 7.0, 0.05);
}

#[test]
fn fading_is_rayleigh_with_the_stated_spread() {
    let fading = Some(Fading {
        spread_hz: 2.0,
        echo_s: None,
    });
    let gain = alone(Sender {
        fading,
        ..steady_tone(300)
    });
    assert_near(power(&gain), 1.0, 0.01);
    let deep = gain.iter().filter(|g| g.norm_sqr() < 0.1).count() as f64 / gain.len() as f64;
    assert_near(deep, 1.0 - (-0.1f64).exp(), 0.02);
    let slope: Vec<_> = gain[40..gain.len() - 40]
        .windows(2)
        .map(|w| (w[1] - w[0]) * RATE / TAU)
        .collect();
    assert_near(2.0 * power(&slope).sqrt(), 2.0, 0.15);
}

#[test]
fn an_echo_makes_the_tones_fade_apart() {
    // 2 ms at 170 Hz is 0.34 of a turn, which leaves the powers a correlation of cos²(0.34 π).
    let powers = |bit: bool, echo_s| -> Vec<f64> {
        let fading = Some(Fading {
            spread_hz: 5.0,
            echo_s,
        });
        let sender = Sender {
            fading,
            ..Sender::new(vec![bit; 10_000], 0.0)
        };
        alone(sender).iter().map(|s| s.norm_sqr() - 1.0).collect()
    };
    for (echo_s, expected) in [(None, 1.0), (Some(0.002), 0.23)] {
        let (high, low) = (powers(true, echo_s), powers(false, echo_s));
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        assert_near(
            dot(&high, &low) / (dot(&high, &high) * dot(&low, &low)).sqrt(),
            expected,
            0.1,
        );
    }
}

#[test]
fn drift_passes_through_the_centre_halfway() {
    let wave = alone(Sender {
        drift_hz_per_s: 2.0,
        ..steady_tone(10)
    });
    for (second, expected_hz) in [(1, -8.0), (5, 0.0), (9, 8.0)] {
        let at = second * RATE as usize;
        assert_near(
            (wave[at + 1] / wave[at]).arg() * RATE / TAU,
            expected_hz,
            0.01,
        );
    }
}

#[test]
fn a_switched_sender_jumps_at_changes_of_tone_and_nowhere_else() {
    let bits: Vec<bool> = (0..1000).map(|n| n % 4 < 2).collect();
    let jumps = |phase_jumps| {
        let wave = alone(Sender {
            phase_jumps,
            ..Sender::new(bits.clone(), 0.0)
        });
        wave[1..]
            .windows(2)
            .filter(|w| (w[1] / w[0]).arg().abs() > 0.14)
            .count()
    };
    assert_eq!(jumps(false), 0);
    assert!((450..500).contains(&jumps(true)), "{}", jumps(true));
}

#[test]
fn unequal_tones_keep_the_mean_power() {
    let bits: Vec<bool> = (0..700).map(|n| n < 400).collect();
    let wave = alone(Sender {
        tone_balance_db: 6.0,
        ..Sender::new(bits, 0.0)
    });
    assert_near(
        db(wave[4000].norm_sqr() / wave[20_000].norm_sqr()),
        6.0,
        0.01,
    );
    assert_near(power(&wave), 1.0, 0.01);
}

#[test]
fn a_dropout_leaves_the_rest_as_it_was() {
    let whole = alone(steady_tone(3));
    let broken = alone(Sender {
        dropout_s: Some(1.0..2.0),
        ..steady_tone(3)
    });
    assert_eq!(power(&broken[4000..8000]), 0.0);
    assert_eq!(
        (&broken[..3970], &broken[8030..]),
        (&whole[..3970], &whole[8030..])
    );
}

#[test]
fn interference_has_its_stated_level() {
    let (centre_hz, level_db) = (700.0, 10.0);
    let carrier = only(
        Interference::Carrier {
            centre_hz,
            level_db,
        },
        1.0,
    );
    assert_near(db(power(&carrier)), 10.0, 0.01);
    assert_near((carrier[1] / carrier[0]).arg() * RATE / TAU, 700.0, 0.01);

    let beacon = only(
        Interference::Beacon {
            centre_hz,
            level_db,
        },
        60.0,
    );
    assert_near(
        db(beacon.iter().map(Complex64::norm_sqr).fold(0.0, f64::max)),
        10.0,
        0.01,
    );
    assert_near(power(&beacon) / 10.0, 0.7, 0.1);

    let buzz = only(
        Interference::Buzz {
            centre_hz,
            level_db,
        },
        200.0,
    );
    assert_near(db(power_in_500_hz(&buzz, centre_hz)), 10.0, 0.3);
    assert!(db(power_in_500_hz(&buzz, centre_hz - 1200.0)) < -13.0);

    // Five a second, a mean length of 14.4 ms, a sixth of that for the decay, and 2.6 for the
    // spread of levels.
    let lightning = only(
        Interference::Lightning {
            centre_hz,
            level_db,
        },
        600.0,
    );
    assert_near(
        db(power_in_500_hz(&lightning, centre_hz)),
        10.0 + db(5.0 * 0.0144 / 6.0 * 2.6),
        1.0,
    );
}

#[test]
fn the_gain_control_turns_the_signal_down_after_a_crash() {
    let interference = vec![Interference::Lightning {
        centre_hz: 0.0,
        level_db: 20.0,
    }];
    let wave = samples(Air {
        senders: vec![steady_tone(60)],
        interference,
        agc: true,
        ..Air::default()
    });
    let mut sizes: Vec<f64> = wave.iter().map(Complex64::norm_sqr).collect();
    sizes.sort_by(f64::total_cmp);
    let percentile = |percent: usize| db(sizes[(sizes.len() - 1) * percent / 100]);
    assert_near(percentile(100), 0.0, 0.01);
    assert!(percentile(85) - percentile(15) > 10.0);
}

#[test]
fn every_preset_repeats_with_its_seed_and_stays_within_full_scale() {
    let bits = traffic(20.0, 1);
    let mut seen = Vec::new();
    for preset in Preset::ALL {
        let audio = |seed| {
            preset
                .air(bits.clone(), 5.0, seed)
                .audio(8000.0)
                .collect::<Vec<_>>()
        };
        let first = audio(1);
        assert!(first == audio(1) && first != audio(2), "{}", preset.name());
        assert!(
            first.iter().all(|sample| sample.abs() <= 1.0),
            "{}",
            preset.name()
        );
        assert!(!seen.contains(&first), "{}", preset.name());
        seen.push(first);
    }
}
