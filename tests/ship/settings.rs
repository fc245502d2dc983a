use std::fs;
use std::process::Stdio;

use tempfile::tempdir;

use crate::common::{navtex, project, run};
use crate::rig::{Rig, ids, samples};

const SETTINGS: &str = "\
# S\u{e6}l's receiver
source = \"-\"
samples = \"cf32\"
rate = 1000
frequency = [518]
tune = \"518k\"
format = \"json\"
skip-station = \"K\"
log = \"~/boat.sqlite\"
";

#[test]
fn a_file_gives_every_option_and_the_command_line_wins() {
    let home = tempdir().unwrap();
    fs::write(home.path().join("boat.toml"), SETTINGS).unwrap();
    let mut command = navtex(home.path());
    command.args(["listen", "--format", "text", "--config=boat.toml"]);
    let mut rig = Rig::of(command.stdout(Stdio::piped()));
    rig.send(&[("EA01", "BUOY"), ("KA02", "WRECK")]);
    assert_eq!(ids(&rig.finish().0), ["EA01"]);
    assert!(home.path().join("boat.sqlite").exists());
}

#[test]
fn a_file_works_however_it_was_saved() {
    let home = tempdir().unwrap();
    fs::write(home.path().join("-signal"), samples(&[("EA01", "BUOY")])).unwrap();
    let windows = format!("\u{feff}{}", SETTINGS.replace('\n', "\r\n"));
    let typeset = SETTINGS
        .replace("= \"", "=\u{a0}\u{201c}")
        .replace('"', "\u{201d}");
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SETTINGS
            .replace('\n', "\r")
            .chars()
            .map(|c| c as u8)
            .collect(),
        typeset.into_bytes(),
    ] {
        fs::write(home.path().join("boat.toml"), bytes).unwrap();
        let words = [
            "listen",
            "--config",
            "boat.toml",
            "--no-log",
            "--fast",
            "--",
            "-signal",
        ];
        let (out, _) = run(navtex(home.path()).args(words), 0);
        assert!(out.starts_with(r#"{"id":"EA01""#), "{out}");
    }
}

#[test]
fn an_unknown_key_and_a_missing_file_are_named() {
    let home = tempdir().unwrap();
    let listen = || {
        run(
            navtex(home.path()).args(["listen", "-", "--config", "boat.toml"]),
            2,
        )
        .1
    };
    assert!(listen().contains("boat.toml"));
    fs::write(home.path().join("boat.toml"), "alarm_porgram = 'horn'").unwrap();
    assert_eq!(
        listen(),
        "navtex: boat.toml: unknown key `alarm_porgram`; did you mean `alarm-program`?\n"
    );
}

#[test]
fn the_example_works_as_it_is() {
    let home = tempdir().unwrap();
    let mut command = navtex(home.path());
    command
        .arg("listen")
        .arg(project("samples/gale.wav"))
        .args(["--fast", "--config"]);
    assert_eq!(
        ids(&run(command.arg(project("packaging/navtex.toml")), 0).0),
        ["EB07"]
    );
}
