//! The recordings in `samples/` are what their commands make, and hold their texts.

use std::path::Path;

use crate::common::project;
use crate::tools::Bench;

fn samples(path: &Path) -> (hound::WavSpec, Vec<i32>) {
    let reader = hound::WavReader::open(path).unwrap();
    (
        reader.spec(),
        reader.into_samples().map(Result::unwrap).collect(),
    )
}

/// The name of each recording, without its extension.
fn names() -> Vec<String> {
    let files = project("samples")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    let names: Vec<_> = files
        .filter_map(|file| Some(file.to_str()?.strip_suffix(".wav")?.to_owned()))
        .collect();
    assert!(!names.is_empty());
    names
}

fn bench_with(file: &str) -> Bench {
    let bench = Bench::with_text("");
    std::fs::create_dir(bench.path("samples")).unwrap();
    std::fs::copy(project(file), bench.path(file)).unwrap();
    bench
}

#[test]
fn each_recording_is_what_its_command_makes() {
    let readme = std::fs::read_to_string(project("samples/README.md")).unwrap();
    for name in names() {
        let (text, wav) = (format!("samples/{name}.txt"), format!("samples/{name}.wav"));
        let command = readme
            .lines()
            .filter_map(|line| line.strip_prefix("navtex "))
            .find(|line| line.contains(&wav));
        let bench = bench_with(&text);
        bench.run(command.expect(&wav), 0);
        let (made, kept) = (samples(&bench.path(&wav)), samples(&project(&wav)));
        assert_eq!((made.0, made.1.len()), (kept.0, kept.1.len()), "{wav}");
        // Platforms differ in the last bit of a sine.
        assert!(
            made.1.iter().zip(&kept.1).all(|(a, b)| (a - b).abs() <= 1),
            "{wav}"
        );
    }
}

#[test]
fn each_recording_decodes_to_its_text() {
    for name in names() {
        let wav = format!("samples/{name}.wav");
        let (heard, _) = bench_with(&wav).run(&format!("decode {wav}"), 0);
        let sent = std::fs::read_to_string(project(&format!("samples/{name}.txt"))).unwrap();
        let differences: String = heard
            .chars()
            .zip(sent.chars())
            .filter(|(a, b)| a != b)
            .map(|(a, _)| a)
            .collect();
        let lost_on_purpose = if name == "channel" { "**" } else { "" };
        assert_eq!(
            (heard.len(), differences.as_str()),
            (sent.len(), lost_on_purpose),
            "{heard}"
        );
    }
}
