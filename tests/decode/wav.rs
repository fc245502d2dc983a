//! Every kind of WAV gives the same message as the clean one.

use crate::support::*;

fn signal() -> Vec<f32> {
    audio(BUOY, 1000.0)
}

/// The top `bytes` of each sample as a 32-bit integer.
fn integers(bytes: usize) -> Vec<u8> {
    let whole = signal().into_iter().map(|x| (x * 2e9) as i32);
    whole
        .flat_map(|n| n.to_le_bytes().into_iter().skip(4 - bytes))
        .collect()
}

fn extensible(tag: u16, bits: u16) -> Vec<u8> {
    let extension = [22, bits, 4, 0, tag].map(u16::to_le_bytes).concat();
    let guid_tail = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71".to_vec();
    chunk(
        "fmt ",
        &[fmt_body(0xfffe, 1, RATE, bits), extension, guid_tail].concat(),
    )
}

#[test]
fn every_sample_width_reads_at_its_true_level() {
    let unsigned = integers(1).iter().map(|byte| byte ^ 0x80).collect();
    let doubles = signal()
        .into_iter()
        .flat_map(|x| f64::from(x).to_le_bytes());
    let mut in_four_bytes = fmt_body(1, 1, RATE, 32);
    in_four_bytes[14] = 24;
    for (case, format, data) in [
        ("8 bits", fmt(1, 1, RATE, 8), unsigned),
        ("16 bits", fmt(1, 1, RATE, 16), integers(2)),
        ("24 bits", fmt(1, 1, RATE, 24), integers(3)),
        ("24 bits in 32", chunk("fmt ", &in_four_bytes), integers(4)),
        ("32 bits", fmt(1, 1, RATE, 32), integers(4)),
        ("float", fmt(3, 1, RATE, 32), f32le(&signal())),
        ("double", fmt(3, 1, RATE, 64), doubles.collect()),
        ("extensible", extensible(1, 24), integers(3)),
        ("extensible float", extensible(3, 32), f32le(&signal())),
    ] {
        let scratch = Scratch::with("in.wav", &riff(&[format, chunk("data", &data)]));
        let messages = navtex::decode_file(scratch.path("in.wav")).unwrap();
        assert_eq!(messages.len(), 1, "{case}");
        assert_eq!(messages[0].to_string(), BUOY, "{case}");
        let level_dbfs = messages[0].signal.unwrap().level_dbfs;
        assert!((level_dbfs + 6.3).abs() < 1.5, "{case}: {level_dbfs}");
    }
}

#[test]
fn a_wrong_length_loses_nothing_in_a_file_or_a_pipe() {
    let data = s16(&signal());
    for size in [0, 1001, 40_000, 0x7fff_f000, 0x7fff_ffff, u32::MAX] {
        let file = [
            chunk_claiming("RIFF", size, b"WAVE"),
            fmt(1, 1, RATE, 16),
            chunk_claiming("data", size, &data),
        ];
        assert_gives(&format!("size {size}"), &file.concat(), &[BUOY]);
        assert_eq!(Scratch::new().piped(&[], &file.concat()), printed(&[BUOY]));
    }
    let whole = mono(BUOY);
    assert_gives("cut inside a sample", &whole[..whole.len() - 1001], &[BUOY]);
}

#[test]
fn other_chunks_are_passed_over_wherever_they_lie() {
    let (format, data) = (fmt(1, 1, RATE, 16), chunk("data", &s16(&signal())));
    // Were this taken for samples, it would give a second message.
    let decoy = chunk("LIST", &s16(&audio(GALE, 1000.0)));
    let unpadded = chunk_claiming("note", 3, b"odd");
    let badly_padded = chunk_claiming("note", 3, b"odd ");
    for (case, chunks) in [
        ("odd", [&chunk("JUNK", b"odd"), &format, &data]),
        ("odd with no pad", [&format, &unpadded, &data]),
        ("odd with a space", [&format, &badly_padded, &data]),
        ("large before", [&format, &decoy, &data]),
        ("large after", [&format, &data, &decoy]),
        ("format last", [&data, &unpadded, &format]),
    ] {
        assert_gives(case, &riff(&chunks.map(Vec::clone)), &[BUOY]);
    }
}

#[test]
fn many_data_chunks_are_joined_even_inside_a_sample() {
    let mut chunks = vec![fmt(1, 1, RATE, 24)];
    for piece in integers(3).chunks(1001) {
        chunks.extend([chunk("fact", &[0; 4]), chunk("data", piece)]);
    }
    assert_gives("pieces", &riff(&chunks), &[BUOY]);
}

#[test]
fn rf64_takes_its_length_from_ds64() {
    let data = s16(&signal());
    let sizes = [0, data.len() as u64, 0].map(u64::to_le_bytes).concat();
    for magic in ["RF64", "BW64"] {
        let file = [
            chunk_claiming(magic, u32::MAX, b"WAVE"),
            chunk("ds64", &[&sizes[..], &[0; 4]].concat()),
            fmt(1, 1, RATE, 16),
            chunk_claiming("data", u32::MAX, &data),
            chunk("LIST", &s16(&audio(GALE, 1000.0))),
        ];
        assert_gives(magic, &file.concat(), &[BUOY]);
    }
}

#[test]
fn files_that_were_joined_read_as_one() {
    assert_gives("joined", &[mono(BUOY), mono(GALE)].concat(), &[BUOY, GALE]);
    let scratch = Scratch::with("in.wav", &[mono(BUOY), wav(2, RATE, &[0.0; 8])].concat());
    let (out, err) = scratch.decode(&["in.wav"], 2);
    assert_eq!(out, printed(&[BUOY]));
    assert!(err.contains("in.wav: WAVs of different formats"), "{err}");
}

#[test]
fn rates_from_4_to_384_khz() {
    for rate in [4000, 11_025, 44_100, 384_000] {
        let emission = emission(BUOY, 1000.0, |_| {});
        let samples: Vec<f32> = emission.audio(rate.into()).unwrap().collect();
        assert_gives(&format!("{rate} Hz"), &wav(1, rate, &samples), &[BUOY]);
    }
}

#[test]
fn poor_levels_and_samples_that_are_not_numbers() {
    let changed = |change: fn(f32) -> f32| signal().into_iter().map(change).collect::<Vec<_>>();
    assert_gives("DC", &wav(1, RATE, &changed(|x| 0.1 * x + 0.8)), &[BUOY]);
    assert_gives("clipped", &wav(1, RATE, &changed(|x| 30.0 * x)), &[BUOY]);
    assert_gives(
        "20 counts",
        &wav(1, RATE, &changed(|x| x * 40.0 / 32768.0)),
        &[BUOY],
    );
    let float = |frames: &[f32], channels| {
        riff(&[fmt(3, channels, RATE, 32), chunk("data", &f32le(frames))])
    };
    assert_gives(
        "unscaled float",
        &float(&changed(|x| x * 32768.0), 1),
        &[BUOY],
    );
    let mut holed = signal();
    let holes = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY]
        .into_iter()
        .cycle();
    (holed.iter_mut().step_by(997).zip(holes)).for_each(|(sample, hole)| *sample = hole);
    assert_gives("NaN", &float(&holed, 1), &[BUOY]);
    assert_gives(
        "stereo NaN",
        &float(&interleaved(&[&[], &holed]), 2),
        &[BUOY],
    );
}
