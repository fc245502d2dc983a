//! The receiver as a stream: any rate, any block size, any values, and never long behind.

use navtex::{Emission, EmissionOptions, Event, Receiver};
use navtex_dsp::simulate::Preset;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::WARNING;
use crate::rig::{self, Heard, RATE_HZ};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(476),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_text_comes_back_at_awkward_rates(
        body in "[A-MO-Y0-9?:.,()'=/+-]{1,12}( [A-MO-Y0-9?:.,()'=/+-]{1,12}){0,5}",
        rate_hz in prop::sample::select(vec![8000.0, 11_025.0, 12_001.0, 44_100.0]),
        centre_hz in 400.0..3500.0,
        inverted: bool,
    ) {
        let text = format!("ZCZC EA01\n{body}\nNNNN");
        let mut options = EmissionOptions::default();
        (options.centre_hz, options.inverted, options.phasing_s) = (Some(centre_hz), inverted, 2.3);
        let audio: Vec<_> = Emission::new(&text, &options).unwrap().audio(rate_hz).unwrap().collect();
        prop_assert_eq!(Heard::of_audio(&audio, rate_hz).printed(), [text]);
    }

    #[test]
    fn the_result_does_not_depend_on_the_block_size(block in prop_oneof![1..40usize, 40..100_000usize], seed in 0..100u64) {
        let audio: Vec<_> = rig::air(Preset::Lightning, WARNING, 3.0, seed).audio(RATE_HZ).collect();
        let mut receiver = Receiver::audio(RATE_HZ, rig::patient()).unwrap();
        let mut events: Vec<_> = audio.chunks(block).flat_map(|block| receiver.push(block)).collect();
        events.extend(receiver.finish());
        prop_assert!(events.len() > 100);
        prop_assert!(events == Heard::of_audio(&audio, RATE_HZ).0);
    }
}

#[test]
fn no_character_is_more_than_four_and_a_half_seconds_late_once_locked() {
    let text = format!("ZCZC GA01\n{}\nNNNN", "ABCDEFGHIJKLMOPQRSTUVWXY".repeat(8));
    let mut receiver = Receiver::audio(RATE_HZ, Default::default()).unwrap();
    let audio: Vec<_> = rig::air(Preset::Steady, &text, 8.0, 1)
        .audio(RATE_HZ)
        .collect();
    let mut lateness_s = Vec::new();
    for (number, block) in audio.chunks(80).enumerate() {
        // The character after the last one given is the one that has waited longest.
        let next = receiver
            .in_progress()
            .pop()
            .map(|(_, message)| message.end_s + 0.14);
        if receiver
            .push(block)
            .iter()
            .any(|event| matches!(event, Event::Character(..)))
        {
            lateness_s.extend(next.map(|next_s| (number + 1) as f64 * 0.01 - next_s));
        }
    }
    assert!(lateness_s.len() > 50);
    assert!(
        lateness_s.iter().all(|&late_s| late_s < 4.5),
        "{lateness_s:?}"
    );
}

#[test]
fn wild_samples_cost_only_themselves() {
    let mut audio: Vec<_> = rig::air(Preset::Steady, WARNING, 12.0, 1)
        .audio(RATE_HZ)
        .collect();
    let wild = [
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
        f32::MAX,
        -9e6,
        1e-44,
    ];
    for (sample, wild) in audio.iter_mut().step_by(997).zip(wild.into_iter().cycle()) {
        *sample = wild;
    }
    assert_eq!(Heard::of_audio(&audio, RATE_HZ).printed(), [WARNING]);
}

#[test]
fn the_scale_of_the_samples_does_not_matter() {
    for scale in [1e-8, 32_768.0, 8e6] {
        let audio: Vec<_> = rig::air(Preset::Steady, WARNING, 9.0, 1)
            .audio(RATE_HZ)
            .map(|x| x * scale)
            .collect();
        assert_eq!(
            Heard::of_audio(&audio, RATE_HZ).printed(),
            [WARNING],
            "{scale}"
        );
    }
}

#[test]
fn a_rate_or_a_search_that_can_hold_no_signal_is_refused() {
    for rate_hz in [0.0, -8000.0, 999.0, 5e6, f64::NAN] {
        let error = Receiver::audio(rate_hz, Default::default()).err().unwrap();
        assert!(error.to_string().contains("sample rate"), "{error}");
    }
    let mut options = rig::patient();
    options.search_hz = Some(5000.0..=5500.0);
    assert!(
        Receiver::audio(RATE_HZ, options)
            .err()
            .unwrap()
            .to_string()
            .contains("outside the input")
    );
}
