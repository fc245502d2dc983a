//! Real broadcasts give their known texts, with no flags.

use crate::common::shared;
use crate::support::Scratch;

fn decoded_and_known(name: &str, flags: &[&str]) -> (String, String) {
    let recording = shared(&format!("recordings/{name}.wav"));
    let (out, _) = Scratch::new().decode(&[&[recording.to_str().unwrap()], flags].concat(), 0);
    let known = std::fs::read_to_string(recording.with_extension("txt")).unwrap();
    (lines(&out), lines(&known))
}

/// Blank lines and spaces at the end of a line are not part of the known texts.
fn lines(text: &str) -> String {
    let lines = text
        .lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty());
    lines.collect::<Vec<_>>().join("\n")
}

/// Only the last three characters of a recording that is cut off may be missing or marked.
#[track_caller]
fn assert_same_but_for_the_cut(decoded: &str, known: &str) {
    let sure = decoded.trim_end_matches('*');
    assert_eq!(
        sure,
        &known[..sure.len().clamp(known.len() - 3, known.len())]
    );
    assert!(decoded.len() <= known.len() + 3, "{decoded}");
}

#[test]
#[ignore = "needs ../shared"]
fn mondolfo() {
    for flags in [&[][..], &["--raw"]] {
        let (decoded, known) = decoded_and_known("mondolfo", flags);
        assert_same_but_for_the_cut(&decoded, &known);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn wikipedia() {
    let (decoded, known) = decoded_and_known("wikipedia", &[]);
    assert_eq!(decoded, known);
}

/// It starts and ends inside a message, and the known text has only the whole ones between.
#[test]
#[ignore = "needs ../shared"]
fn niton() {
    let (decoded, known) = decoded_and_known("niton_iq", &[]);
    let (before, after) = decoded.split_once(&known).expect(&decoded);
    assert!(
        !before.contains("ZCZC") && before.matches("NNNN").count() <= 1,
        "{before}"
    );
    assert!(
        !after.contains("NNNN") && after.matches("ZCZC").count() <= 1,
        "{after}"
    );
}
