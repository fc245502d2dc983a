//! Standard input, and an output that closes.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use crate::support::*;

#[test]
fn every_headerless_format() {
    let (sound, quadrature) = (audio(BUOY, 1000.0), pairs(&iq(BUOY, -700.0, RATE)));
    let bytes = |samples: &[f32], zero: f32| -> Vec<u8> {
        samples
            .iter()
            .map(|x| (x * 127.0 + zero).round() as i32 as u8)
            .collect()
    };
    for (format, samples) in [
        ("s16le", s16(&sound)),
        ("f32le", f32le(&sound)),
        ("u8", bytes(&sound, 128.0)),
        ("cu8", bytes(&quadrature, 127.5)),
        ("cs8", bytes(&quadrature, 0.0)),
        ("cs16", s16(&quadrature)),
        ("cf32", f32le(&quadrature)),
    ] {
        let out = Scratch::new().piped(&["--samples", format, "--rate", "8k"], &samples);
        assert_eq!(out, printed(&[BUOY]), "{format}");
    }
}

/// Writes `input`, keeps the pipe open, and waits for a line of output.
fn assert_prints_before_the_end(words: &[&str], input: &[u8], line: &str) {
    let scratch = Scratch::new();
    let mut command = scratch.navtex(&["decode", "-"]);
    command.args(words).stdin(Stdio::piped());
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (sender, lines) = mpsc::channel();
    let out = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || out.lines().try_for_each(|line| sender.send(line.unwrap())));
    let mut pipe = child.stdin.take().unwrap();
    // Pieces that end inside a sample.
    input
        .chunks(333)
        .for_each(|piece| pipe.write_all(piece).unwrap());
    while lines.recv_timeout(Duration::from_secs(60)).expect(line) != line {}
    drop(pipe);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_message_is_printed_while_the_pipe_is_still_open() {
    let sound = [audio(BUOY, 1000.0), vec![0.0; 8 * RATE as usize]].concat();
    assert_prints_before_the_end(&[], &wav(1, RATE, &sound), "NNNN");
    assert_prints_before_the_end(&[], &wav(2, RATE, &interleaved(&[&sound, &sound])), "NNNN");
}

#[test]
fn running_characters_are_printed_before_their_message_ends() {
    let text = format!("ZCZC EA39\n{}NNNN", "A LONG WARNING\n".repeat(16));
    let quadrature = pairs(&iq(&text, 500.0, RATE));
    let begun = &quadrature[..2 * 25 * RATE as usize];
    assert_prints_before_the_end(&["--raw"], &wav(2, RATE, begun), "ZCZC EA39");
    assert_prints_before_the_end(
        &["--raw", "--samples=cs16", "--rate=8k"],
        &s16(begun),
        "ZCZC EA39",
    );
}

#[test]
fn a_closed_output_ends_the_run_quietly() {
    let scratch = Scratch::with("in.wav", &mono(BUOY));
    for words in [&["in.wav"][..], &["--raw", "in.wav", "in.wav"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = scratch
            .navtex(&["decode"])
            .args(words)
            .stdout(writer)
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}
