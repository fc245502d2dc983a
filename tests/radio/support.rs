//! Texts, signals and stand-ins that the tests share.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use navtex::{Complex32, Emission, EmissionOptions};
use serde_json::Value;

use crate::common;

pub const ON_518: &str = "ZCZC EA01\nBUOY 7 ADRIFT\nNNNN";
pub const ON_490: &str = "ZCZC IE22\nSW 5 OR 6, RAIN\nNNNN";
/// It lasts from 4 s to 29 s.
pub const LONG: &str = "ZCZC EA02\nFIRST WORDS OF A LONG WARNING THAT GOES ON AND ON\n\
    THROUGH A MIDDLE PART IN WHICH SOMETHING IS BOUND TO GO WRONG\n\
    AND COMES OUT AT THE OTHER SIDE WITH ITS LAST WORDS\nNNNN";

/// An emission with short phasing, to keep the tests quick.
pub fn emission(text: &str, change: impl FnOnce(&mut EmissionOptions)) -> Emission {
    let mut options = EmissionOptions::default();
    (options.phasing_s, options.margin_s) = (3.0, 0.0);
    change(&mut options);
    Emission::new(text, &options).unwrap()
}

/// Both texts as a radio on 500 kHz hears them, the one on 490 kHz `level_db` above the other.
pub fn two_channels(on_518: &str, level_db: f64) -> Emission {
    let international = emission(on_518, |options| {
        (options.centre_hz, options.ebn0_db) = (Some(18e3), Some(20.0));
    });
    (international.beside(&emission(ON_490, |_| {}), -10e3, level_db)).unwrap()
}

pub fn cf32(samples: impl Iterator<Item = Complex32>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for sample in samples {
        bytes.extend_from_slice(&sample.re.to_le_bytes());
        bytes.extend_from_slice(&sample.im.to_le_bytes());
    }
    bytes
}

/// `navtex` with these words, which hold no spaces of their own.
pub fn navtex(home: &Path, words: &str) -> Command {
    let mut command = common::navtex(home);
    command.args(words.split_whitespace());
    command
}

pub fn messages(json_lines: &str) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).unwrap();
    json_lines.lines().map(parse).collect()
}

/// What lies between a text's header and its `NNNN`.
pub fn body(text: &str) -> &str {
    &text["ZCZC EA01\n".len()..text.len() - "\nNNNN".len()]
}

fn texts(messages: &[Value]) -> Vec<String> {
    let brief = |m: &Value| format!("{} on {}: {}", m["id"], m["frequency_hz"], m["text"]);
    messages.iter().map(brief).collect()
}

/// There is a message that is this text, whole, on this channel.
#[track_caller]
pub fn assert_received(messages: &[Value], text: &str, frequency_hz: f64) {
    let is_it = |message: &Value| {
        message["id"] == text[5..9]
            && message["text"] == body(text)
            && message["complete"] == true
            && message["frequency_hz"].as_f64() == Some(frequency_hz)
    };
    assert!(
        messages.iter().any(is_it),
        "{text} is not in {:?}",
        texts(messages)
    );
}

#[track_caller]
pub fn assert_both_channels(messages: &[Value]) {
    assert_received(messages, ON_518, 518e3);
    assert_received(messages, ON_490, 490e3);
    assert_eq!(messages.len(), 2, "{:?}", texts(messages));
}

/// There is a beginning of `LONG`, which does not claim to be whole.
#[track_caller]
pub fn assert_cut_off(messages: &[Value]) {
    let is_it = |message: &Value| {
        let text = message["text"].as_str().unwrap();
        message["id"] == "EA02" && message["complete"] == false && text.starts_with("FIRST WORDS")
    };
    assert!(messages.iter().any(is_it), "{:?}", texts(messages));
}

/// Compiles a stand-in into a shared library, and gives the folder that it has to itself.
pub fn build(compiler: &str, source: &str, library: &str, link: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source);
    fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new(compiler);
    command.args("-O2 -shared -fPIC -Wall -Werror".split(' '));
    command.arg(common::project("tests/radio/stand_ins").join(source));
    common::run(command.arg("-o").arg(folder.join(library)).arg(link), 0);
    folder
}

/// What a stand-in was told, a line for each thing.
pub fn journal(home: &Path) -> Vec<String> {
    let text = fs::read_to_string(home.join("journal")).unwrap_or_default();
    text.lines().map(str::to_owned).collect()
}
