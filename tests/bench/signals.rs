//! Test signals: levels, noise, patterns and faults.

use navtex::{Emission, EmissionOptions, Pattern};

use crate::tools::{Bench, SHORT, amplitude, assert_near, complex, options, words};

fn power(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample * sample).sum::<f64>() / samples.len() as f64
}

fn encoded(flags: &str) -> Vec<f64> {
    let bench = Bench::with_text(SHORT);
    bench.run(&format!("encode {flags} -o out.wav"), 0);
    bench.wav("out.wav").1
}

#[test]
fn the_noise_is_at_its_stated_level() {
    for (flags, band_hz, noise, ebn0_db) in [
        ("--rate 8000", 4000.0, "--ebn0 3", 3.0),
        ("--rate 11025", 5512.5, "--snr -4", 9.98),
        ("--rate 6000 --iq", 6000.0, "--ebn0 20", 20.0),
    ] {
        let clean = encoded(&format!("in.txt --level -32 {flags}"));
        let noisy = encoded(&format!("in.txt --level -32 {flags} {noise}"));
        let noise: Vec<f64> = noisy
            .iter()
            .zip(&clean)
            .map(|(noisy, clean)| noisy - clean)
            .collect();
        assert_near(
            10.0 * (power(&clean) * 0.01 / (power(&noise) / band_hz)).log10(),
            ebn0_db,
            0.05,
        );
    }
}

#[test]
fn a_seed_gives_the_same_samples_and_another_seed_others() {
    let flags = "in.txt --rate 4000 --centre 1000 --phasing 1 --ebn0 9";
    let plain = encoded(flags);
    assert!(plain == encoded(flags) && plain != encoded(&format!("{flags} --seed 2")));
    for impairment in [
        "--fading 1 --echo 2",
        "--lightning 9",
        "--buzz 0",
        "--beacon 0",
        "--second-station -3",
    ] {
        let flags = format!("{flags} {impairment}");
        assert!(
            encoded(&flags) == encoded(&flags) && encoded(&flags) != plain,
            "{impairment}"
        );
    }
}

#[test]
fn steady_tones_and_carriers_have_their_frequency_and_level() {
    for (flags, hz, level) in [
        ("high-tone", 1785.0, 0.501),
        ("low-tone --level -20", 1615.0, 0.1),
        ("high-tone --invert", 1615.0, 0.501),
        ("high-tone --centre 1k --shift 200", 1100.0, 0.501),
        (
            "low-tone --level -26 --carrier 20 --carrier-offset -300",
            1400.0,
            0.501,
        ),
    ] {
        let samples = complex(encoded(&format!("--duration 2 --pattern {flags}")));
        assert_eq!(samples.len(), 24_000);
        assert_near(2.0 * amplitude(&samples, hz, 12_000.0), level, 0.003);
    }
}

#[test]
fn the_keyed_patterns_are_what_they_say() {
    let slots = |pattern| {
        words(
            &complex(encoded(&format!("--duration 0.7 --pattern {pattern}"))),
            1700.0,
            12_000.0,
        )
    };
    assert_eq!(slots("alternating"), [0x55, 0x2A].repeat(5));
    assert_eq!(slots("phasing"), [0x66, 0x0F].repeat(5));
    let test = Emission::pattern(Pattern::TestMessage, 0.0, &Default::default()).unwrap();
    let lines = "ABCDEFGHIJKLMNOPQRSTUVWXYZ1234567890?:.,-()'=/+\n".repeat(25);
    assert_eq!(
        test.messages()[0].to_string(),
        format!("ZCZC XA01\n{lines}NNNN")
    );
}

/// How many characters have lost both copies, the first only, and the second only.
fn losses(change: impl FnOnce(&mut EmissionOptions)) -> [usize; 3] {
    let mut options = options(change);
    options.id = Some("EA01".into());
    let emission = Emission::new(&"TEN SIGNS.".repeat(20), &options).unwrap();
    let is_lost = |slot: usize| emission.slots()[slot].count_ones() != 4;
    let pairs = (0..emission.slots().len() - 5)
        .step_by(2)
        .map(|slot| (is_lost(slot), is_lost(slot + 5)));
    [(true, true), (true, false), (false, true)]
        .map(|kind| pairs.clone().filter(|&pair| pair == kind).count())
}

#[test]
fn the_share_of_lost_characters_is_exact() {
    for (share, count) in [(0.035, 7), (0.045, 9), (0.325, 65), (0.335, 67), (1.0, 200)] {
        assert_eq!(losses(|o| o.mutilated = share), [count, 0, 0]);
    }
    assert_eq!(
        losses(|o| (o.mutilated, o.first_copy_errors, o.second_copy_errors) = (0.1, 0.2, 0.3)),
        [20, 40, 60]
    );
    assert_eq!(
        losses(|o| (o.damage_zczc, o.damage_id) = (true, true)),
        [2, 0, 0]
    );
}

#[test]
fn a_frame_can_be_sent_without_its_end() {
    let length = |no_nnnn| {
        Emission::new(SHORT, &options(|o| o.no_nnnn = no_nnnn))
            .unwrap()
            .slots()
            .len()
    };
    // LTRS N N N N CR LF LF, each sent twice.
    assert_eq!(length(false) - length(true), 16);
}

#[test]
fn shaping_narrows_the_spectrum_and_costs_a_matched_receiver_under_a_tenth_of_a_decibel() {
    let [plain, shaped] =
        ["", "--shaped"].map(|flag| encoded(&format!("in.txt --rate 8000 {flag}")));
    let match_of: f64 =
        plain.iter().zip(&shaped).map(|(a, b)| a * b).sum::<f64>() / plain.len() as f64;
    assert_near(20.0 * (match_of / power(&plain)).log10(), -0.05, 0.05);
    let skirt = |samples: &[f64]| -> f64 {
        let window = |n: usize| 1.0 - (n as f64 * std::f64::consts::TAU / 400.0).cos();
        let block = |block: &[f64]| complex(block.iter().enumerate().map(|(n, s)| s * window(n)));
        samples
            .chunks_exact(400)
            .map(|b| amplitude(&block(b), 2200.0, 8000.0).powi(2))
            .sum()
    };
    assert!(skirt(&plain) > 100.0 * skirt(&shaped));
}
