//! Signals, WAV files built chunk by chunk, and a scratch folder to run the command in.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use navtex::{Complex32, Emission, EmissionOptions};
use serde_json::Value;

use crate::common;

pub const BUOY: &str = "ZCZC EA39\nBUOY 50-02.6N 004-22.5W UNLIT\nNNNN";
pub const GALE: &str = "ZCZC KB07\nGALE 8 IN WIGHT AND PORTLAND\nNNNN";
pub const RATE: u32 = 8000;

/// A short emission, clean unless `change` says otherwise.
pub fn emission(text: &str, centre_hz: f64, change: impl Fn(&mut EmissionOptions)) -> Emission {
    let mut options = EmissionOptions::default();
    options.centre_hz = Some(centre_hz);
    options.phasing_s = 3.0;
    options.margin_s = 0.5;
    change(&mut options);
    Emission::new(text, &options).unwrap()
}

pub fn audio(text: &str, centre_hz: f64) -> Vec<f32> {
    let emission = emission(text, centre_hz, |_| {});
    emission.audio(RATE.into()).unwrap().collect()
}

pub fn iq(text: &str, centre_hz: f64, rate: u32) -> Vec<Complex32> {
    let emission = emission(text, centre_hz, |_| {});
    emission.iq(rate.into()).unwrap().collect()
}

/// Nearly Gaussian noise of the given RMS.
pub fn noise(count: usize, rms: f32, seed: u64) -> Vec<f32> {
    let mut state = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let sample = |_| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        let sum: u64 = [0, 16, 32, 48].iter().map(|s| state >> s & 0xffff).sum();
        (sum as f32 / 65535.0 - 2.0) * 3f32.sqrt() * rms
    };
    (0..count).map(sample).collect()
}

pub fn scaled(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|x| x * gain).collect()
}

/// The sum, as long as the longer.
pub fn sum(first: &[f32], second: &[f32]) -> Vec<f32> {
    let both = interleaved(&[first, second]);
    both.chunks(2).map(|pair| pair[0] + pair[1]).collect()
}

/// Frames of the channels, the shorter ones padded with silence.
pub fn interleaved(channels: &[&[f32]]) -> Vec<f32> {
    let frames = channels.iter().map(|c| c.len()).max().unwrap();
    let frame = |n: usize| channels.iter().map(move |c| *c.get(n).unwrap_or(&0.0));
    (0..frames).flat_map(frame).collect()
}

pub fn pairs(iq: &[Complex32]) -> Vec<f32> {
    iq.iter().flat_map(|z| [z.re, z.im]).collect()
}

pub fn s16(samples: &[f32]) -> Vec<u8> {
    let whole = samples.iter().map(|x| (x * 32768.0).round() as i16);
    whole.flat_map(i16::to_le_bytes).collect()
}

pub fn f32le(samples: &[f32]) -> Vec<u8> {
    samples.iter().flat_map(|x| x.to_le_bytes()).collect()
}

/// A chunk with a true size, and its pad byte.
pub fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    let mut chunk = chunk_claiming(name, body.len() as u32, body);
    chunk.resize(chunk.len().next_multiple_of(2), 0);
    chunk
}

pub fn chunk_claiming(name: &str, size: u32, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &size.to_le_bytes(), body].concat()
}

pub fn fmt_body(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    let frame = channels.wrapping_mul(bits / 8);
    let per_second = rate.wrapping_mul(frame.into());
    let [tag, channels, frame, bits] = [tag, channels, frame, bits].map(u16::to_le_bytes);
    let (rate, per_second) = (rate.to_le_bytes(), per_second.to_le_bytes());
    [&tag[..], &channels, &rate, &per_second, &frame, &bits].concat()
}

pub fn fmt(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    chunk("fmt ", &fmt_body(tag, channels, rate, bits))
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

/// An ordinary 16-bit WAV.
pub fn wav(channels: u16, rate: u32, frames: &[f32]) -> Vec<u8> {
    riff(&[fmt(1, channels, rate, 16), chunk("data", &s16(frames))])
}

pub fn mono(text: &str) -> Vec<u8> {
    wav(1, RATE, &audio(text, 1000.0))
}

/// What `decode` prints for these messages.
pub fn printed(messages: &[&str]) -> String {
    messages.join("\n\n") + "\n"
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, bytes: &[u8]) -> Self {
        let scratch = Self::new();
        scratch.write(name, bytes);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn navtex(&self, words: &[&str]) -> Command {
        let mut command = common::navtex(self.0.path());
        command.args(words);
        command
    }

    /// Standard output and standard error of a `decode` that must end with `status`.
    #[track_caller]
    pub fn decode(&self, words: &[&str], status: i32) -> (String, String) {
        common::run(self.navtex(&["decode"]).args(words), status)
    }

    #[track_caller]
    pub fn json(&self, words: &[&str]) -> Vec<Value> {
        let (out, _) = self.decode(&[words, &["--format", "json"]].concat(), 0);
        let lines = out.lines().map(|line| serde_json::from_str(line).unwrap());
        lines.collect()
    }

    /// What `decode -` prints when `bytes` come through a pipe.
    #[track_caller]
    pub fn piped(&self, words: &[&str], bytes: &[u8]) -> String {
        let mut command = self.navtex(&["decode", "-"]);
        command.args(words).stdin(Stdio::piped());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let written = child.stdin.take().unwrap().write_all(bytes);
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && written.is_ok(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs another program in the folder, and gives its standard output.
    #[track_caller]
    pub fn tool(&self, line: &str) -> Vec<u8> {
        let mut words = line.split(' ').filter(|word| !word.is_empty());
        let mut command = Command::new(words.next().unwrap());
        let output = command.args(words).current_dir(&self.0).output().unwrap();
        let remarks = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line}: {remarks}");
        output.stdout
    }
}

/// Checks that a file gives exactly these messages, in any order.
#[track_caller]
pub fn assert_gives(case: &str, file: &[u8], messages: &[&str]) {
    let scratch = Scratch::with("in.wav", file);
    let found = navtex::decode_file(scratch.path("in.wav"));
    let found = found.unwrap_or_else(|error| panic!("{case}: {error}"));
    let mut found: Vec<String> = found.iter().map(ToString::to_string).collect();
    let mut messages = messages.to_vec();
    found.sort();
    messages.sort();
    assert_eq!(found, messages, "{case}");
}
