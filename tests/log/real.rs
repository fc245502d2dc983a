//! Real warnings, many of which differ from another in only a few characters.

use std::collections::{BTreeSet, HashMap};

use navtex::{Message, Verdict};

use crate::air::Scratch;
use crate::common;

const FILES: [&str; 4] = [
    "europe_off_air",
    "arctic_coastal",
    "baltic_unframed",
    "worldwide_unframed",
];

/// Pairs of undamaged texts that differ, and yet have most of their pairs of words in common.
fn near_duplicates() -> Vec<[String; 2]> {
    let mut texts = BTreeSet::new();
    for file in FILES {
        let text =
            std::fs::read_to_string(common::shared(&format!("messages/{file}.txt"))).unwrap();
        texts.extend(navtex::messages_in(&text).map(|message| message.text()));
    }
    texts.retain(|text| !text.contains('*') && (60..500).contains(&text.len()));
    let texts: Vec<String> = texts.into_iter().collect();

    let mut holders: HashMap<Vec<&str>, BTreeSet<usize>> = HashMap::new();
    let mut pairs = Vec::new();
    for (new, text) in texts.iter().enumerate() {
        let words: Vec<&str> = text.split_whitespace().collect();
        let mut shared = vec![0; new];
        for run in words.windows(2) {
            let holders = holders.entry(run.to_vec()).or_default();
            holders.range(..new).for_each(|&old| shared[old] += 1);
            holders.insert(new);
        }
        let closest = (0..new).max_by_key(|&old| shared[old]);
        let close = closest.filter(|&old| 2 * shared[old] > words.len());
        pairs.extend(close.map(|old| [texts[old].clone(), text.clone()]));
    }
    pairs
}

fn framed(text: &str) -> Message {
    let frame = format!("ZCZC EA01\n{text}\nNNNN\n");
    navtex::messages_in(&frame).next().unwrap()
}

/// Every 17th character is made unreadable, unless that alone would hide all that is new.
fn damaged(new: &str, old: &Message) -> Message {
    let mut message = framed(new);
    for character in message.body.iter_mut().skip(16).step_by(17) {
        character.confidence = 0.1;
    }
    let mut pairs = message.body.iter().zip(&old.body);
    let shows_news = pairs.any(|(new, old)| !new.is_doubtful() && new.guess != old.guess);
    if shows_news { message } else { framed(new) }
}

#[test]
#[ignore = "needs ../shared"]
fn no_near_duplicate_is_taken_for_a_repeat_even_with_the_same_id() {
    let pairs = near_duplicates();
    assert!(pairs.len() > 100, "{}", pairs.len());
    let mut hidden = Vec::new();
    for [old, new] in &pairs {
        let copies = [framed(old), damaged(new, &framed(old))];
        let mut log = Scratch::new();
        if log.add(&copies) != [Verdict::Show; 2] || log.frames().len() != 2 {
            hidden.push(copies.map(|copy| copy.text()));
        }
    }
    assert!(
        hidden.is_empty(),
        "{} of {}: {hidden:#?}",
        hidden.len(),
        pairs.len()
    );
}
