//! Measures the receiver's sensitivity, honesty and speed on the project's own channel models.
//!
//! `cargo run --release --example sensitivity`

mod chart;
#[path = "../../tests/air/rig/mod.rs"]
mod rig;

use std::path::PathBuf;
use std::time::Instant;

use clap::Parser;
use navtex_dsp::simulate::{Air, Preset};

use rig::score::BANDS;
use rig::{Heard, SATISFACTORY, Score, traffic};

/// A curve is followed from here up, until it falls below the lowest error rate.
const LOWEST_DB: i32 = -2;
const HIGHEST_DB: i32 = 16;
const LOWEST_RATE: f64 = 0.003;

#[derive(Parser)]
struct Args {
    /// Emissions at each level, of about 700 characters each
    #[arg(long, default_value_t = 12)]
    trials: u64,
    /// The seed of the first emission
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Draw the error curves in this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

/// The error rate at each level.
type Curve = Vec<(f64, f64)>;

fn main() -> std::io::Result<()> {
    let args = Args::parse();
    let run = |preset, ebn0_db, text| {
        rig::trials(preset, ebn0_db, args.seed..args.seed + args.trials, text)
    };
    let curve = |preset, text| curve(|ebn0_db| run(preset, ebn0_db, text).error_rate());

    println!("| Channel | Eb/N0 for 4 % errors, dB |\n|---|---|");
    let mut curves = Vec::new();
    for preset in Preset::ALL
        .into_iter()
        .filter(|&preset| preset != Preset::Dropout)
    {
        let curve = curve(preset, traffic::english);
        println!("| {} | {:.1} |", preset.name(), crossing(&curve));
        curves.push((preset.name(), curve));
    }
    println!(
        "| steady, random text | {:.1} |",
        crossing(&curve(Preset::Steady, traffic::random))
    );

    honesty(|ebn0_db| run(Preset::Steady, ebn0_db, traffic::english));
    speed();
    args.chart
        .map_or(Ok(()), |path| std::fs::write(path, chart::svg(&curves)))
}

fn curve(error_rate: impl Fn(f64) -> f64) -> Curve {
    let mut curve = Curve::new();
    for ebn0_db in (LOWEST_DB..=HIGHEST_DB).map(f64::from) {
        curve.push((ebn0_db, error_rate(ebn0_db)));
        if curve[curve.len() - 1].1 < LOWEST_RATE {
            break;
        }
    }
    curve
}

/// Where a curve last falls through 4 %, taking its logarithm as straight between two levels.
fn crossing(curve: &Curve) -> f64 {
    let last_above = curve
        .iter()
        .rposition(|&(_, rate)| rate > SATISFACTORY)
        .unwrap_or(0);
    let Some(&[(low_db, above), (high_db, below)]) = curve[last_above..].first_chunk() else {
        return f64::INFINITY;
    };
    low_db + (high_db - low_db) * (above / SATISFACTORY).ln() / (above / below.max(1e-3)).ln()
}

fn honesty(score_at: impl Fn(f64) -> Score) {
    println!(
        "\n| Eb/N0, dB | Errors | Wrong and unmarked | The same, of digits |\n|---|---|---|---|"
    );
    let scores = [-4.0, -2.0, 0.0, 2.0, 4.0, 10.0].map(|ebn0_db| {
        let score = score_at(ebn0_db);
        let [errors, unmarked, digits] = [
            score.error_rate(),
            score.unmarked_rate(),
            score.unmarked_digit_rate(),
        ]
        .map(|share| 100.0 * share);
        println!("| {ebn0_db} | {errors:.2} % | {unmarked:.2} % | {digits:.2} % |");
        score
    });
    println!("\n| Confidence from | Characters | Mean confidence | Right |\n|---|---|---|---|");
    for (low, band) in BANDS.iter().zip(scores.into_iter().sum::<Score>().bands) {
        let count = band.count as f64;
        println!(
            "| {low} | {count} | {:.4} | {:.4} |",
            band.expected / count,
            band.right as f64 / count
        );
    }
}

fn speed() {
    const RATE_HZ: f64 = 11_025.0;
    let text: Vec<_> = (0..10).map(traffic::english).collect();
    let signal = |ebn0_db| rig::air(Preset::Steady, &text.join("\n"), ebn0_db, 0);
    let noise = Air {
        ebn0_db: Some(0.0),
        tail_s: 600.0,
        ..Air::default()
    };
    println!("\n| Audio at {RATE_HZ} Hz | Times real time, one core |\n|---|---|");
    for (name, air) in [
        ("signal at 12 dB", signal(12.0)),
        ("signal at 2 dB", signal(2.0)),
        ("noise", noise),
    ] {
        let audio: Vec<_> = air.audio(RATE_HZ).collect();
        let timed = |_| {
            let start = Instant::now();
            Heard::of_audio(&audio, RATE_HZ);
            start.elapsed()
        };
        let best = (0..5).map(timed).min().unwrap_or_default();
        println!("| {name} | {:.0} |", air.duration_s() / best.as_secs_f64());
    }
}
