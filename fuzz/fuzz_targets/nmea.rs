//! Any text, as a line from the boat's other equipment.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    navtex::fuzzing::read_nmea(text);
    // With a true checksum, the text gets as far as the fields.
    let checksum = text.bytes().fold(0, |sum, byte| sum ^ byte);
    navtex::fuzzing::read_nmea(&format!("${text}*{checksum:02X}"));
});
