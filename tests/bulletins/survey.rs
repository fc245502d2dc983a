//! The survey of real messages: what looks like a position and was not read, and what was read far
//! from its neighbours. `--nocapture` shows both lists.
//!
//! The detector here shares nothing with the grammar, and is meant to be too eager.

use std::ops::Range;

use navtex::{Bulletin, Context, Mention, messages_in};

use crate::common::shared;

const FILES: [&str; 5] = [
    "arctic_coastal",
    "baltic_unframed",
    "europe_off_air",
    "us_shortwave",
    "worldwide_unframed",
];
/// A position is far from its neighbours if the nearest is this far away.
const FAR_NM: f64 = 300.0;

/// Two digits or more, N or S, a digit or more, and E or W, with nothing else but punctuation.
fn look_alikes(text: &str) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let digits = |range: Range<usize>| bytes[range].iter().filter(|c| c.is_ascii_digit()).count();
    let letters: Vec<usize> = (0..bytes.len())
        .filter(|&at| bytes[at].is_ascii_alphabetic())
        .collect();
    let pairs = (1..letters.len()).filter_map(|index| {
        let (north, east) = (letters[index - 1], letters[index]);
        let floor = index.checked_sub(2).map_or(0, |before| letters[before] + 1);
        let is_alike = b"NS".contains(&bytes[north])
            && b"EW".contains(&bytes[east])
            && digits(floor.max(north.saturating_sub(8))..north) >= 2
            && digits(north..east) >= 1
            && east - north < 30
            && (digits(north..east) > 3 || letters.get(index + 1) != Some(&(east + 1)));
        is_alike.then_some(north..east + 1)
    });
    pairs.collect()
}

/// `50-02.6N` or `004-22W`
fn standard(word: &str, degree_digits: usize, sides: [char; 2]) -> Option<f64> {
    let (degrees, minutes) = word.strip_suffix(sides)?.split_once('-')?;
    let is_padded = degrees.len() == degree_digits && minutes.split('.').next()?.len() == 2;
    let sign = if word.ends_with(sides[0]) { 1.0 } else { -1.0 };
    let value = f64::from(degrees.parse::<u8>().ok()?) + minutes.parse::<f64>().ok()? / 60.0;
    (is_padded && !minutes.ends_with('.')).then_some(sign * value)
}

#[derive(Default)]
struct Survey {
    messages: usize,
    look_alikes: usize,
    sure: usize,
    not_read: Vec<String>,
    far: Vec<String>,
    standard: usize,
    differing: Vec<String>,
}

impl Survey {
    /// Damaged positions and ranges count against us here, and so does every far point that is right.
    fn meets_targets(&self) -> bool {
        100 * self.not_read.len() < self.look_alikes
            && 500 * self.far.len() < self.sure
            && 1000 * self.differing.len() < self.standard
    }

    fn add(&mut self, text: &str, mentions: &[Mention]) {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut from = 0;
        let spans: Vec<_> = (mentions.iter())
            .map(|mention| {
                let start = from + text[from..].find(&mention.text).unwrap();
                from = start + mention.text.len();
                (start..from, mention)
            })
            .collect();
        for alike in look_alikes(&text) {
            let mention = spans
                .iter()
                .find(|(span, _)| span.contains(&alike.start))
                .map(|(_, mention)| mention);
            if mention.is_none_or(|mention| mention.sure().is_none()) {
                let around =
                    &text[text.floor_char_boundary(alike.start.saturating_sub(20))..alike.end];
                self.not_read.push(format!(
                    "{around}    {:?}",
                    mention.and_then(|mention| mention.doubt)
                ));
            }
            self.look_alikes += 1;
        }
        if !text.contains("ICEBERG") {
            self.check_neighbours(mentions);
        }
        self.check_standard_forms(&text, mentions);
        self.sure += mentions.iter().filter_map(Mention::sure).count();
        self.messages += 1;
    }

    /// Each position in the standard form, read again by the simplest means, must be among the sure.
    fn check_standard_forms(&mut self, text: &str, mentions: &[Mention]) {
        let words: Vec<&str> = text
            .split(' ')
            .map(|word| word.trim_end_matches(['.', ',']))
            .collect();
        for pair in words.windows(2) {
            let Some((latitude, longitude)) =
                standard(pair[0], 2, ['N', 'S']).zip(standard(pair[1], 3, ['E', 'W']))
            else {
                continue;
            };
            let mut sure = mentions.iter().filter_map(Mention::sure);
            if !sure
                .any(|at| (at.latitude - latitude).abs() + (at.longitude - longitude).abs() < 2e-6)
            {
                self.differing.push(pair.join(" "));
            }
            self.standard += 1;
        }
    }

    /// Lows and icebergs are far apart by nature, and are left out.
    fn check_neighbours(&mut self, mentions: &[Mention]) {
        let is_precise =
            |mention: &&Mention| mention.text.bytes().filter(u8::is_ascii_digit).count() > 6;
        let sure: Vec<_> = mentions
            .iter()
            .filter(is_precise)
            .filter_map(|m| Some((m.sure()?, &m.text)))
            .collect();
        let nearest_nm = |index: usize| {
            let others = sure.iter().enumerate().filter(|(other, _)| *other != index);
            others
                .map(|(_, (other, _))| other.distance_nm(sure[index].0))
                .fold(f64::INFINITY, f64::min)
        };
        let mut gaps: Vec<(f64, usize)> = (0..sure.len())
            .map(|index| (nearest_nm(index), index))
            .collect();
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        if gaps.len() > 1 {
            let limit_nm = if gaps.len() == 2 {
                FAR_NM
            } else {
                (10.0 * gaps[gaps.len() / 2].0).max(FAR_NM / 10.0)
            };
            let far = gaps.iter().filter(|(gap_nm, _)| *gap_nm > limit_nm);
            self.far.extend(
                far.map(|&(gap_nm, index)| format!("{}    {gap_nm:.0} miles", sure[index].1)),
            );
        }
    }
}

/// Every third message was kept from sight while the grammar was written.
fn survey(held_out: bool) -> Survey {
    let mut survey = Survey::default();
    for name in FILES {
        let text = std::fs::read_to_string(shared(&format!("messages/{name}.txt"))).unwrap();
        let paragraphs = text
            .split("\n\n")
            .filter(|paragraph| !paragraph.trim().is_empty());
        let part = paragraphs
            .enumerate()
            .filter(|(index, _)| (index % 3 == 2) == held_out);
        for message in part.flat_map(|(_, paragraph)| messages_in(paragraph)) {
            survey.add(
                &message.text(),
                &Bulletin::read(&message, &Context::default()).positions,
            );
        }
    }
    println!(
        "{} messages, {} look-alikes, {} sure positions, {} in the standard form",
        survey.messages, survey.look_alikes, survey.sure, survey.standard
    );
    for (title, list) in [
        ("Not read as sure", &survey.not_read),
        ("Far from neighbours", &survey.far),
        ("Standard, but not read so", &survey.differing),
    ] {
        println!("{title}: {}\n    {}", list.len(), list.join("\n    "));
    }
    survey
}

#[test]
#[ignore = "needs ../shared"]
fn the_messages_that_the_grammar_was_written_on() {
    let survey = survey(false);
    assert!(survey.meets_targets());
}

#[test]
#[ignore = "needs ../shared"]
fn the_messages_that_were_held_out() {
    let survey = survey(true);
    assert!(survey.meets_targets());
}
