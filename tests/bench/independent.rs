//! Checks by a sender, recordings and measurements that are not ours.

use std::process::Command;

use serde_json::Value;

use crate::common::{project, run, shared};
use crate::measure::{figure, with_verdict};
use crate::tools::{Bench, assert_near};

fn real(name: &str) -> Value {
    let bench = Bench::with_text("");
    std::fs::copy(
        shared(&format!("recordings/{name}.wav")),
        bench.path("real.wav"),
    )
    .unwrap();
    bench.json("measure real.wav").remove(0)
}

#[test]
#[ignore = "needs ../shared, and Python with numpy and scipy"]
fn another_senders_known_values_are_found() {
    let bench = Bench::with_text("");
    let mut python = Command::new("python3");
    python
        .arg("-B")
        .arg(project("tests/bench/other_sender.py"))
        .arg(bench.path(""));
    let (lines, _) = run(python.env("PYTHONPATH", shared("airtest")), 0);
    assert_eq!(lines.lines().count(), 8);
    for line in lines.lines() {
        let truth: Value = serde_json::from_str(line).unwrap();
        let report = bench
            .json(&format!("measure {}", truth["file"].as_str().unwrap()))
            .remove(0);
        for (name, tolerance) in [
            ("centre_hz", 0.2),
            ("shift_hz", 0.5),
            ("baud", 0.001),
            ("snr_db", 0.4),
            ("phasing_s", 0.02),
            ("ending_s", 0.02),
        ] {
            println!(
                "{name} {:+.4}",
                figure(&report, name) - figure(&truth, name)
            );
            assert_near(figure(&report, name), figure(&truth, name), tolerance);
        }
        let passed = with_verdict(&report, true);
        assert_eq!(
            passed.contains(&"phase_jumps_degrees"),
            truth["continuous"],
            "{report:#}"
        );
        assert!(passed.contains(&"framing"), "{report:#}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_real_recordings_measure_as_they_are_described() {
    let mondolfo = real("mondolfo");
    assert_near(figure(&mondolfo, "centre_hz"), 1003.0, 2.0);
    assert_near(figure(&mondolfo, "baud"), 100.02, 0.01);
    assert!(with_verdict(&mondolfo, true).contains(&"phase_jumps_degrees"));
    assert!(with_verdict(&mondolfo, Value::Null).contains(&"ending_s"));

    let niton = real("niton_iq");
    assert!(with_verdict(&niton, true).contains(&"framing"), "{niton:#}");
    assert_near(figure(&niton, "shift_hz"), 168.0, 4.5);

    let wikipedia = real("wikipedia");
    assert_near(figure(&wikipedia, "centre_hz"), 1700.0, 2.0);
    assert_near(figure(&wikipedia, "baud"), 99.3, 0.05);
    assert!(with_verdict(&wikipedia, false).contains(&"baud"));
}

#[test]
#[ignore = "needs Python with numpy and scipy"]
fn the_noise_level_and_the_spectrum_are_as_documented() {
    let mut python = Command::new("python3");
    python.arg(project("tests/bench/spectrum.py"));
    print!("{}", run(python.arg(env!("CARGO_BIN_EXE_navtex")), 0).0);
}
