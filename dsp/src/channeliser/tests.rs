use super::*;

const RATES_HZ: [f64; 8] = [
    12_000.0,
    44_100.0,
    62_500.0,
    192_000.0,
    250_000.0,
    912_000.0,
    1_000_003.0,
    2_400_000.0,
];

fn tone(rate_hz: f64, frequency_hz: f64, seconds: f64) -> Vec<Complex32> {
    let mut oscillator = Oscillator::new(frequency_hz / rate_hz);
    let count = (rate_hz * seconds) as usize;
    (0..count).map(|_| oscillator.next()).collect()
}

fn channeliser(rate_hz: f64, offset_hz: f64) -> Channeliser {
    Channeliser::new(rate_hz, &[offset_hz], DEFAULT_HALF_WIDTH_HZ)
}

/// The highest level in the channel once the filters have settled.
fn gain_db(rate_hz: f64, offset_hz: f64, tone_hz: f64) -> f32 {
    let mut channeliser = channeliser(rate_hz, offset_hz);
    let output = &channeliser.push(Samples::Iq(&tone(rate_hz, tone_hz, 0.012)))[0];
    let settled = &output[output.len() / 2..];
    assert!(settled.len() > 10);
    20.0 * settled.iter().map(|z| z.norm()).fold(0.0, f32::max).log10()
}

#[test]
fn the_channel_is_flat() {
    for rate_hz in RATES_HZ {
        for away_hz in [-1300.0, -1000.0, 0.0, 85.0, 1300.0] {
            let gain_db = gain_db(rate_hz, rate_hz / 7.0, rate_hz / 7.0 + away_hz);
            assert!(gain_db.abs() < 0.15, "{rate_hz} {away_hz}: {gain_db}");
        }
    }
}

#[test]
fn everything_else_is_100_db_down() {
    for rate_hz in RATES_HZ {
        let first = Decimation::choose(rate_hz, DEFAULT_HALF_WIDTH_HZ).first;
        let fold_hz = rate_hz / first as f64;
        let near = (0..30).map(|step| 2600.0 + 111.0 * f64::from(step));
        let folded = (-8..=8).map(|step| fold_hz + 250.0 * f64::from(step));
        for away_hz in near.chain(folded).filter(|hz| *hz < rate_hz / 2.0) {
            for away_hz in [away_hz, -away_hz] {
                let gain_db = gain_db(rate_hz, -1700.0, away_hz - 1700.0);
                assert!(gain_db < -100.0, "{rate_hz} {away_hz}: {gain_db}");
            }
        }
    }
}

#[test]
fn a_tone_keeps_its_phase_and_its_time() {
    for rate_hz in RATES_HZ.into_iter().chain([1953.0, 6000.0]) {
        let mut channeliser = channeliser(rate_hz, 300.0);
        let expected = tone(channeliser.output_rate_hz(), 190.0, 0.1);
        let output = &channeliser.push(Samples::Iq(&tone(rate_hz, 490.0, 0.1)))[0];
        for (got, expected) in output.iter().zip(expected).skip(30) {
            assert!((got - expected).norm() < 1e-3, "{rate_hz}");
        }
    }
}

#[test]
fn the_blocks_do_not_matter_and_no_sample_is_lost() {
    let input = tone(250_000.0, 18_040.0, 0.2);
    let in_blocks_of = |size: usize| {
        let mut channeliser = channeliser(250_000.0, 18_000.0);
        let mut output = Vec::new();
        for block in input.chunks(size) {
            output.extend_from_slice(&channeliser.push(Samples::Iq(block))[0]);
        }
        output.extend_from_slice(&channeliser.finish()[0]);
        assert_eq!(output.len() as f64, channeliser.output_rate_hz() / 5.0);
        output
    };
    for size in [1, 7, 4097] {
        assert!(in_blocks_of(size) == in_blocks_of(input.len()), "{size}");
    }
}

#[test]
fn real_and_complex_tones_come_out_at_full_scale() {
    let iq = tone(48_000.0, 12_000.0 / 1.1, 0.05);
    let real: Vec<f32> = iq.iter().map(|z| z.re).collect();
    let new = || channeliser(48_000.0, 11_000.0);
    let from_real = new().push(Samples::Audio(&real))[0][100];
    let from_iq = new().push(Samples::Iq(&iq))[0][100];
    assert!((from_iq.norm() - 1.0).abs() < 1e-3);
    assert!((from_real - from_iq).norm() < 1e-3);
}

#[test]
fn samples_that_are_not_numbers_count_as_zero() {
    let input = [Complex32::new(f32::NAN, f32::INFINITY); 1000];
    let mut channeliser = channeliser(48_000.0, 0.0);
    let output = &channeliser.push(Samples::Iq(&input))[0];
    assert!(!output.is_empty() && output.iter().all(|z| z.norm() == 0.0));
}

#[test]
fn the_usual_rates_give_whole_ones() {
    for rate_hz in [44_100.0, 250_000.0, 768_000.0, 1.024e6, 2.4e6, 1e7] {
        let output_hz = channeliser(rate_hz, 0.0).output_rate_hz();
        assert!(output_hz.fract() == 0.0 && (3900.0..5700.0).contains(&output_hz));
    }
}

#[test]
fn a_tone_shows_in_the_spectrum_at_its_place_and_level() {
    let mut spectrum = Spectrum::new(4000.0, DEFAULT_HALF_WIDTH_HZ, 128);
    assert!(spectrum.take_row().is_none());
    let quiet: Vec<_> = tone(4000.0, -700.0, 0.5).iter().map(|z| z * 0.1).collect();
    spectrum.push(&quiet);
    let (row, span_hz) = (spectrum.take_row().unwrap(), spectrum.span_hz());
    let place = (-700.0 - span_hz.start()) / (span_hz.end() - span_hz.start());
    assert!((row.level_db + 20.0).abs() < 0.1);
    assert!((row.bins_db[(128.0 * place) as usize] + 20.0).abs() < 1.5);
    assert!(row.bins_db[100] < -80.0);
}
