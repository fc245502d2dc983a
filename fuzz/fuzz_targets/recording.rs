//! Any bytes, as a recording: an error or events, never a panic.

#![no_main]

use navtex::{DecodeOptions, Decoder};

// The fuzzer's own hook would end the run even at a codec's panic that the reader catches. A panic
// that gets out of the reader still ends it.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut options = DecodeOptions::default();
    // A narrow search leaves the time to the headers.
    options.centre_hz = Some(200.0);
    if let Ok(decoder) = Decoder::open(file.path(), &options) {
        decoder.for_each(drop);
    }
});
