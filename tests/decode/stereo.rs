//! Two channels, with nothing to say whether they are audio or IQ.

use navtex::{Complex32, Message};

use crate::support::*;

fn stereo(left: &[f32], right: &[f32]) -> Vec<u8> {
    wav(2, RATE, &interleaved(&[left, right]))
}

fn messages(file: &[u8]) -> Vec<Message> {
    navtex::decode_file(Scratch::with("in.wav", file).path("in.wav")).unwrap()
}

#[test]
fn one_station_is_given_once_however_it_lies_on_the_sides() {
    let signal = scaled(&audio(BUOY, 1000.0), 0.3);
    let hiss = |seed| noise(signal.len(), 0.1, seed);
    let noisy = |seed| sum(&signal, &hiss(seed));
    let late = [&[0.0; 2], &signal[..]].concat();
    for (case, left, right) in [
        ("left", &signal, &vec![]),
        ("right", &vec![], &signal),
        ("both", &signal, &signal),
        ("opposite", &signal, &scaled(&signal, -1.0)),
        (
            "crosstalk",
            &noisy(1),
            &sum(&scaled(&signal, 0.03), &scaled(&hiss(2), 0.01)),
        ),
        ("left, and noise on both", &noisy(1), &hiss(2)),
        ("right, and noise on both", &hiss(1), &noisy(2)),
        ("both, each with its own noise", &noisy(1), &noisy(2)),
        ("a quarter of a cycle apart", &signal, &late),
    ] {
        let file = stereo(left, right);
        assert_gives(case, &file, &[BUOY]);
        let raw = Scratch::new().piped(&["--raw"], &file);
        assert_eq!(raw.trim(), BUOY, "{case}");
    }
}

#[test]
fn a_station_on_each_side_gives_both() {
    let left = audio(BUOY, 1000.0);
    let twin = BUOY.replace("02.6", "03.6");
    let later = [vec![0.0; 9876], audio(GALE, 1000.0)].concat();
    for (case, right, text) in [
        ("other tones", audio(GALE, 1700.0), GALE),
        ("the same tones, in step", audio(GALE, 1000.0), GALE),
        ("the same tones, out of step", later.clone(), GALE),
        ("the same tones, 6 dB down", scaled(&later, 0.5), GALE),
        ("the same tones, 40 dB down", scaled(&later, 0.01), GALE),
        ("the same but for one digit", audio(&twin, 1000.0), &twin),
    ] {
        assert_gives(case, &stereo(&left, &right), &[BUOY, text]);
    }
}

#[test]
fn each_of_many_channels_is_heard() {
    let (buoy, gale) = (audio(BUOY, 1000.0), audio(GALE, 1000.0));
    let file = wav(4, RATE, &interleaved(&[&[], &buoy, &buoy, &gale]));
    assert_gives("four channels", &file, &[BUOY, GALE]);
}

#[test]
fn iq_is_known_wherever_the_signal_lies_and_with_i_and_q_swapped() {
    for centre_hz in [0.0, 40.0, -300.0, 1000.0] {
        for swapped in [false, true] {
            let turn = |z: Complex32| {
                if swapped {
                    Complex32::new(z.im, z.re)
                } else {
                    z
                }
            };
            let signal: Vec<_> = iq(BUOY, centre_hz, RATE).into_iter().map(turn).collect();
            let found = messages(&wav(2, RATE, &pairs(&signal)));
            let texts: Vec<_> = found.iter().map(Message::to_string).collect();
            assert_eq!(texts, [BUOY], "{centre_hz} Hz, swapped: {swapped}");
            let signal = found[0].signal.unwrap();
            let expected_hz = if swapped { -centre_hz } else { centre_hz };
            assert!((signal.centre_hz - expected_hz).abs() < 5.0, "{signal:?}");
            assert_eq!(signal.inverted, swapped);
        }
    }
}

#[test]
fn an_image_in_iq_is_dropped_and_a_station_in_its_place_is_not() {
    let upper = scaled(&pairs(&iq(BUOY, 900.0, RATE)), 0.5);
    let uneven: Vec<f32> = upper.chunks(2).flat_map(|z| [z[0], 0.8 * z[1]]).collect();
    assert_gives("image", &wav(2, RATE, &uneven), &[BUOY]);
    let lower = [
        vec![0.0; 2468],
        scaled(&pairs(&iq(GALE, -900.0, RATE)), 0.5),
    ]
    .concat();
    assert_gives(
        "station",
        &wav(2, RATE, &sum(&upper, &lower)),
        &[BUOY, GALE],
    );
}

#[test]
fn audio_that_is_called_iq_is_still_given_once() {
    let signal = audio(BUOY, 1000.0);
    let scratch = Scratch::with("in.wav", &stereo(&signal, &signal));
    assert_eq!(scratch.decode(&["--iq", "in.wav"], 0).0, printed(&[BUOY]));
}

#[test]
fn the_layout_may_change_after_a_long_silence() {
    let quiet = vec![0.0; 70 * RATE as usize];
    let left = [quiet.clone(), audio(BUOY, 1000.0)].concat();
    let right = [vec![0.0; left.len()], quiet, audio(GALE, 1000.0)].concat();
    let found = messages(&stereo(&left, &right));
    assert_eq!(
        found.iter().map(Message::to_string).collect::<Vec<_>>(),
        [BUOY, GALE]
    );
    let start_s = messages(&mono(BUOY))[0].start_s + 70.0;
    assert!((found[0].start_s - start_s).abs() < 0.2, "{found:?}");
    let later_s = left.len() as f64 / f64::from(RATE);
    assert!(
        (found[1].start_s - start_s - later_s).abs() < 0.2,
        "{found:?}"
    );
}

/// At this level 3 dB less would cost about a fifth of the characters.
#[test]
fn a_weak_signal_after_minutes_of_noise_loses_nothing_to_the_doubt() {
    const SLOW: u32 = 4000;
    let text = format!(
        "ZCZC EA39\n{}NNNN",
        "WRECK IN 51-04.3N 001-45.8E UNMARKED\n".repeat(4)
    );
    let weak = emission(&text, 800.0, |options| {
        options.ebn0_db = Some(3.5);
        options.margin_s = 125.0;
    });
    let sure = |messages: Vec<Message>| -> usize {
        let body = messages.iter().flat_map(|message| &message.body);
        body.filter(|character| !character.is_doubtful()).count()
    };
    let keep = (weak.duration_s() - 120.0) as usize * SLOW as usize;
    let sound: Vec<f32> = weak.audio(SLOW.into()).unwrap().take(keep).collect();
    let rms = (sound.iter().map(|x| x * x).sum::<f32>() / sound.len() as f32).sqrt();
    let beside_noise = interleaved(&[&noise(sound.len(), rms, 5), &sound]);
    let quadrature = pairs(&weak.iq(SLOW.into()).unwrap().take(keep).collect::<Vec<_>>());
    let mut told = navtex::DecodeOptions::default();
    told.iq = Some(true);
    let scratch = Scratch::with("iq.wav", &wav(2, SLOW, &quadrature));
    let events = navtex::Decoder::open(scratch.path("iq.wav"), &told).unwrap();
    let known_iq = events.filter_map(|event| match event.unwrap() {
        navtex::Event::Message(_, message) => Some(message),
        _ => None,
    });
    for (frames, best) in [
        (beside_noise, sure(messages(&wav(1, SLOW, &sound)))),
        (quadrature, sure(known_iq.collect())),
    ] {
        assert!(best > 130, "{best}");
        let found = sure(messages(&wav(2, SLOW, &frames)));
        assert!(found.abs_diff(best) <= 3, "{found} characters, not {best}");
    }
}
