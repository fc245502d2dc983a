//! Measures how well the log mends copies, and how surely it tells a new message from a repeat.
//!
//! `cargo run --release --example merge_bench -- MESSAGES.txt [TRIALS] [FIRST_SEED]`

#[path = "../tests/log/air.rs"]
mod air;

use std::io::{self, Write};

use air::{Broadcast, Scratch, error_rate};
use navtex::{Emission, EmissionOptions, Message, Verdict};

/// A text to send, and a seed that no other trial comes near.
struct Trial {
    text: String,
    seed: u64,
}

fn main() -> anyhow::Result<()> {
    let mut words = std::env::args().skip(1);
    let Some(path) = words.next() else {
        anyhow::bail!("name a text file of messages");
    };
    let count = words.next().map_or(Ok(50), |word| word.parse())?;
    let first_seed = words.next().map_or(Ok(0), |word| word.parse())?;
    let trials = trials(&std::fs::read_to_string(path)?, count, first_seed);

    let out = &mut io::stdout();
    writeln!(out, "{} messages\n", trials.len())?;
    writeln!(
        out,
        "| Three copies | Errors in one | Errors merged | Under 2 % | One entry |\n|---|---|---|---|---|"
    )?;
    for ebn0_db in [-1.0, 0.0, 1.0] {
        mend(out, &format!("at {ebn0_db} dB"), &trials, |_, seed| {
            Broadcast::at(ebn0_db, seed)
        })?;
    }
    mend(out, "fading, at 6 dB", &trials, |_, seed| Broadcast {
        fading_hz: Some(0.1),
        ..Broadcast::at(6.0, seed)
    })?;
    mend(out, "each a third lost", &trials, |n, seed| {
        Broadcast::losing_third((n + seed / 16) % 3, seed)
    })?;

    writeln!(
        out,
        "\n| Old copy | New copy | Repeat shown again | One digit changed, and hidden |\n|---|---|---|---|"
    )?;
    for (old_db, new_db) in [
        (20.0, 6.0),
        (20.0, 4.0),
        (20.0, 2.0),
        (20.0, 0.0),
        (4.0, 4.0),
        (2.0, 2.0),
    ] {
        tell_apart(out, &trials, old_db, new_db)?;
    }
    Ok(())
}

/// Whole messages of a usual length that can be sent.
fn trials(text: &str, count: usize, first_seed: u64) -> Vec<Trial> {
    let is_usual = |message: &Message| {
        message.is_complete()
            && message.serial() > Some(0)
            && (150..700).contains(&message.body.len())
    };
    let texts = navtex::messages_in(text)
        .filter(is_usual)
        .filter_map(|message| {
            let emission = Emission::new(&message.to_string(), &EmissionOptions::default()).ok()?;
            let sent = emission.messages().first()?;
            sent.text()
                .contains(|c: char| c.is_ascii_digit())
                .then(|| sent.to_string())
        });
    let texts: Vec<String> = texts.collect();
    let spread = texts.iter().step_by((texts.len() / count).max(1)).cycle();
    let trials = spread.zip(first_seed..).map(|(text, n)| Trial {
        text: text.clone(),
        seed: 16 * n,
    });
    trials.take(count).collect()
}

fn mend(
    out: &mut impl Write,
    name: &str,
    trials: &[Trial],
    broadcast: impl Fn(u64, u64) -> Broadcast,
) -> io::Result<()> {
    let (mut alone, mut merged, mut mended, mut joined) = (0.0, 0.0, 0, 0);
    for Trial { text, seed } in trials {
        let mut log = Scratch::new();
        for n in 0..3 {
            let copies = broadcast(n, seed + n).receive(text);
            let read: Vec<String> = copies.iter().map(Message::to_string).collect();
            alone += error_rate(&read.join("\n"), text) / 3.0;
            log.add(&copies);
        }
        let frames = log.frames();
        let best = frames
            .iter()
            .map(|frame| error_rate(frame, text))
            .fold(1.0, f64::min);
        merged += best;
        mended += usize::from(best < 0.02);
        joined += usize::from(frames.len() == 1);
    }
    let [alone, merged] = [alone, merged].map(|sum| 100.0 * sum / trials.len() as f64);
    writeln!(
        out,
        "| {name} | {alone:.1} % | {merged:.2} % | {mended} | {joined} |"
    )
}

fn tell_apart(out: &mut impl Write, trials: &[Trial], old_db: f64, new_db: f64) -> io::Result<()> {
    let (mut shown_again, mut hidden) = (0, 0);
    for Trial { text, seed } in trials {
        let old = Broadcast::at(old_db, *seed).receive(text);
        let verdicts_on = |text: &str| {
            let mut log = Scratch::new();
            log.add(&old);
            log.add(&Broadcast::at(new_db, seed + 1).receive(text))
        };
        shown_again += usize::from(verdicts_on(text).contains(&Verdict::Show));
        let changed = verdicts_on(&with_one_digit_changed(text, *seed / 16));
        hidden +=
            usize::from(changed.contains(&Verdict::Repeat) && !changed.contains(&Verdict::Show));
    }
    writeln!(
        out,
        "| {old_db} dB | {new_db} dB | {shown_again} | {hidden} |"
    )
}

fn with_one_digit_changed(text: &str, choice: u64) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let places: Vec<usize> = ("ZCZC EA01".len()..bytes.len())
        .filter(|&n| bytes[n].is_ascii_digit())
        .collect();
    let digit = &mut bytes[places[choice as usize * 7919 % places.len()]];
    *digit = b'0' + (*digit - b'0' + 1 + (choice % 9) as u8) % 10;
    String::from_utf8_lossy(&bytes).into_owned()
}
