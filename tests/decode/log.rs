//! `decode --log`.

use crate::common::run;
use crate::support::*;

/// Each logged message's ID and number of copies.
fn logged(scratch: &Scratch) -> Vec<(String, u64)> {
    let words = ["messages", "--log", "log.db", "--format", "json"];
    let (out, _) = run(&mut scratch.navtex(&words), 0);
    let entry = |line| {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        (
            entry["id"].as_str().unwrap().to_owned(),
            entry["copies"].as_u64().unwrap(),
        )
    };
    let mut entries: Vec<_> = out.lines().map(entry).collect();
    entries.sort();
    entries
}

#[test]
fn decoding_a_recording_again_adds_nothing_even_by_another_name() {
    let scratch = Scratch::with("a.wav", &mono(BUOY));
    scratch.write("b.wav", &mono(GALE));
    scratch.write("renamed.wav", &mono(BUOY));
    let (out, _) = scratch.decode(&["--log=log.db", "a.wav", "b.wav"], 0);
    assert_eq!(out, printed(&[BUOY, GALE]));
    let (out, err) = scratch.decode(&["--log=log.db", "a.wav", "b.wav", "renamed.wav"], 0);
    assert_eq!((out.as_str(), err.lines().count()), ("", 3), "{err}");
    assert_eq!(
        logged(&scratch),
        [("EA39".to_owned(), 1), ("KB07".to_owned(), 1)]
    );
}

#[test]
fn piping_a_recording_in_again_adds_nothing() {
    let scratch = Scratch::new();
    for expected in [printed(&[BUOY]), String::new()] {
        assert_eq!(scratch.piped(&["--log=log.db"], &mono(BUOY)), expected);
    }
    assert_eq!(logged(&scratch), [("EA39".to_owned(), 1)]);
}

#[test]
fn damaged_copies_in_different_recordings_repair_each_other() {
    let scratch = Scratch::new();
    for seed in 1..=3 {
        let damaged = emission(BUOY, 1000.0, |options| {
            options.mutilated = 0.1;
            options.seed = seed;
        });
        damaged
            .write_wav(scratch.path(&format!("{seed}.wav")), RATE)
            .unwrap();
    }
    assert!(
        scratch
            .json(&["."])
            .iter()
            .all(|message| message["error_rate"] != 0.0)
    );
    scratch.decode(&["--log=log.db", "."], 0);
    let (out, _) = run(&mut scratch.navtex(&["messages", "--log=log.db"]), 0);
    assert_eq!(out, printed(&[BUOY]));
    assert_eq!(logged(&scratch), [("EA39".to_owned(), 3)]);
}

#[test]
fn no_log_is_kept_unless_asked_and_a_recording_is_never_taken_for_one() {
    let scratch = Scratch::with("in.wav", &mono(BUOY));
    scratch.decode(&["in.wav"], 0);
    scratch.decode(&["--log=in.wav", "in.wav"], 2);
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
    assert!(std::fs::read(scratch.path("in.wav")).unwrap() == mono(BUOY));
}
