//! The test vectors in `firmware-notes/` are what the code gives.

use navtex::Emission;

use crate::common::project;
use crate::tools::{assert_near, options};

fn rows(values: impl Iterator<Item = String>, per_row: usize) -> String {
    let values: Vec<String> = values.collect();
    values
        .chunks(per_row)
        .map(|row| row.join(" ") + "\n")
        .collect()
}

#[test]
fn the_page_holds_the_encoders_own_values() {
    let page = std::fs::read_to_string(project("firmware-notes/test-vectors.md"))
        .unwrap()
        .replace('\r', "");
    let blocks: Vec<&str> = page
        .split("```text\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
        .collect();
    let made = |centre_hz| {
        let options = options(|o| {
            (o.phasing_s, o.level_dbfs, o.centre_hz) = (0.56, Some(0.0), Some(centre_hz))
        });
        Emission::new(blocks[0], &options).unwrap()
    };
    let emission = made(1700.0);
    let hex = |word: &u8| format!("{word:02X}");
    let bits = |word: &u8| format!("{word:07b}").chars().rev().collect();
    let turns = |sample: navtex::Complex32| {
        format!(
            "{:.2}",
            (sample.arg() / std::f32::consts::TAU + 1.001).fract()
        )
    };
    let expected = [
        rows(emission.slots().iter().step_by(2).map(hex), 16),
        rows(emission.slots().iter().map(hex), 16),
        rows(emission.slots().iter().take(16).map(bits), 8),
        rows(
            made(0.0)
                .iq(1000.0)
                .unwrap()
                .skip(10)
                .step_by(10)
                .take(28)
                .map(turns),
            14,
        ),
    ];
    assert!(
        blocks[1..5] == expected,
        "the page should hold:\n{}",
        expected.join("\n")
    );

    let listed: Vec<f32> = blocks[5]
        .split_whitespace()
        .map(|value| value.parse().unwrap())
        .collect();
    assert_eq!(listed.len(), 100);
    for (sample, listed) in emission.audio(8000.0).unwrap().zip(listed) {
        assert_near(f64::from(sample) * 10_000.0, listed.into(), 0.51);
    }
}
