//! Another parser reads our sentences.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::tempdir;

use crate::common::{navtex, project, run};
use crate::rig::{Plotter, Rig};

/// What pynmeagps makes of sentences, with each message's NRX sentences joined.
fn read(sentences: &str) -> Vec<Value> {
    let home = tempdir().unwrap();
    let path = home.path().join("sentences");
    std::fs::write(&path, sentences).unwrap();
    let (out, _) = run(
        Command::new("python3")
            .arg(project("tests/ship/read_nmea.py"))
            .arg(path),
        0,
    );
    out.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
#[ignore = "needs pynmeagps"]
fn awkward_texts_come_through_nrx_at_every_length() {
    let home = tempdir().unwrap();
    let bodies: Vec<_> = (0..70)
        .map(|length| format!("{}A,B*C\n\n$D!E^F~G\\H  I", "X".repeat(length)))
        .collect();
    let frames: String = bodies
        .iter()
        .map(|body| format!("ZCZC EA01\n{body}\nNNNN\n"))
        .collect();
    std::fs::write(home.path().join("texts"), frames + "ZCZC E*0*\nCUT OFF").unwrap();
    let (sentences, _) = run(
        navtex(home.path()).args(["parse", "texts", "--format", "nmea"]),
        0,
    );
    assert_eq!(
        sentences.split_inclusive('\n').map(str::len).max(),
        Some(82)
    );

    let mut messages = read(&sentences);
    let last = messages.pop().unwrap();
    assert_eq!(
        [&last["msgcode"], &last["status"], &last["body"]],
        ["E*0*", "V", "CUT OFF"]
    );
    assert_eq!(messages.len(), bodies.len());
    for (message, body) in messages.iter().zip(bodies) {
        let body = format!("{body}\n").replace('\n', "\r\n");
        assert_eq!(message["totalchar"].as_f64(), Some(body.len() as f64));
        assert_eq!(message["totalbad"].as_f64(), Some(1.0));
        assert_eq!([&message["status"], &message["body"]], ["A", &body]);
    }
}

#[test]
#[ignore = "needs pynmeagps"]
fn all_that_a_link_says_is_understood() {
    let home = tempdir().unwrap();
    let mut rig = Rig::start(home.path(), &["--nmea", "tcp://0"]);
    let mut plotter = Plotter::connect(&rig.address("NMEA on tcp"));
    rig.send(&[("ED01", "MAN OVERBOARD, 50-30N 001-20W")]);
    plotter.lines.expect("NRX,002,002");
    plotter.say("INACK,003");
    plotter.lines.expect(",V,A,");

    let said = read(&plotter.lines.seen);
    let fields = |kind: &str, names: &[&str]| {
        let of_kind = said.iter().filter(|sentence| sentence["kind"] == kind);
        let mut found: Vec<Value> = of_kind
            .map(|s| names.iter().map(|name| s[name].clone()).collect())
            .collect();
        found.dedup();
        Value::from(found)
    };
    assert_eq!(
        fields("NRM", &["txcovermask", "status"]),
        json!([["03FFFFFF", "R"]])
    );
    assert_eq!(
        fields("ALR", &["alarmnum", "alarmcond", "alarmstate"]),
        json!([["003", "A", "V"], ["003", "V", "A"]])
    );
    assert_eq!(
        fields("NRX", &["msgcode", "freqtable", "body"]),
        json!([["ED01", "2", "MAN OVERBOARD, 50-30N 001-20W\r\n"]])
    );
}
