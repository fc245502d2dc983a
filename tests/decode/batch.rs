//! Several files, and folders.

use crate::support::*;

#[test]
fn output_follows_the_order_of_the_files_however_long_each_takes() {
    let slow = [noise(200 * RATE as usize, 0.01, 1), audio(BUOY, 1000.0)].concat();
    let scratch = Scratch::with("slow.wav", &wav(1, RATE, &slow));
    scratch.write("quick.wav", &mono(GALE));
    // More than may be decoded ahead of their turn on a small computer.
    let names = [&["slow.wav"][..], &["quick.wav"; 10]].concat();
    let messages = [&[BUOY][..], &[GALE; 10]].concat();
    assert_eq!(scratch.decode(&names, 0).0, printed(&messages));
    let (raw, _) = scratch.decode(&["--raw", "slow.wav", "quick.wav"], 0);
    assert_eq!(
        raw.split_whitespace().collect::<Vec<_>>(),
        printed(&[BUOY, GALE])
            .split_whitespace()
            .collect::<Vec<_>>()
    );
}

#[test]
fn a_folder_gives_its_recordings_by_name_and_passes_over_the_rest() {
    let scratch = Scratch::with("nights/b/Ночь 夜.WAV", &mono(GALE));
    scratch.write("nights/a no extension", &mono(BUOY));
    scratch.write("nights/c.mp3", &mono(BUOY));
    scratch.write("nights/notes.txt", b"heard Niton");
    scratch.write("nights/._c.mp3", b"\0\x05\x16\x07");
    let messages = scratch.json(&["nights"]);
    let files: Vec<_> = messages
        .iter()
        .map(|m| m["file"].as_str().unwrap().replace('\\', "/"))
        .collect();
    assert_eq!(
        files,
        [
            "nights/a no extension",
            "nights/b/Ночь 夜.WAV",
            "nights/c.mp3"
        ]
    );
    assert_eq!(messages[1]["id"], "KB07");
}

#[test]
fn a_bad_file_is_reported_and_does_not_stop_the_rest() {
    let scratch = Scratch::with("good.wav", &mono(BUOY));
    scratch.write("bad.wav", b"RIFF");
    scratch.write("quiet.wav", &wav(1, RATE, &[0.0; 100]));
    scratch.write("bare/notes.txt", b"nothing");
    let (out, err) = scratch.decode(&["bad.wav", "missing.wav", "bare", "good.wav"], 2);
    assert_eq!(out, printed(&[BUOY]));
    let named: Vec<_> = err
        .lines()
        .map(|line| line.split(": ").nth(1).unwrap())
        .collect();
    assert_eq!(named, ["bad.wav", "missing.wav", "bare", "EA39"]);
    let (_, err) = scratch.decode(&["good.wav", "quiet.wav"], 0);
    assert!(err.contains("quiet.wav: no NAVTEX: silence"), "{err}");
    scratch.decode(&["quiet.wav", "quiet.wav"], 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_utf8_and_a_link_may_loop() {
    use std::os::unix::ffi::OsStrExt;
    let scratch = Scratch::new();
    let name = scratch
        .path("")
        .join(std::ffi::OsStr::from_bytes(b"m\xe9t\xe9o\x1b.wav"));
    std::fs::write(name, mono(BUOY)).unwrap();
    std::os::unix::fs::symlink(".", scratch.path("here")).unwrap();
    let (out, err) = scratch.decode(&["."], 0);
    assert_eq!(out, printed(&[BUOY]));
    assert!(!err.contains('\x1b'), "{err:?}");
}
