//! Copies that have been through the modulator, noise and the receiver.

use std::ops::Range;

use navtex::{
    Complex32, Emission, EmissionOptions, Event, Log, Message, Query, Receiver, ReceiverOptions,
    Verdict,
};

const RATE_HZ: f64 = 1000.0;
const MARGIN_S: f64 = 2.0;
const PHASING_S: f64 = 5.0;
/// The alpha signals that end an emission.
const ENDING_S: f64 = 2.0;

/// One broadcast of a text, received as `decode` would.
#[derive(Clone, Debug, Default)]
pub struct Broadcast {
    pub ebn0_db: f64,
    pub seed: u64,
    pub fading_hz: Option<f64>,
    /// A part of the text's time, from 0 to 1, in which there is noise alone.
    pub lost: Range<f64>,
}

impl Broadcast {
    pub fn at(ebn0_db: f64, seed: u64) -> Self {
        Self {
            ebn0_db,
            seed,
            ..Self::default()
        }
    }

    pub fn losing_third(third: u64, seed: u64) -> Self {
        let lost = third as f64 / 3.0..(third + 1) as f64 / 3.0;
        Self {
            lost,
            ..Self::at(10.0, seed)
        }
    }

    pub fn receive(&self, text: &str) -> Vec<Message> {
        let mut options = ReceiverOptions::default();
        options.patient = true;
        let mut receiver = Receiver::iq(RATE_HZ, options).unwrap();
        let mut events = receiver.push(&self.samples(text));
        events.extend(receiver.finish());
        let messages = events.into_iter().filter_map(|event| match event {
            Event::Message(_, message) => Some(message),
            _ => None,
        });
        messages.collect()
    }

    fn samples(&self, text: &str) -> Vec<Complex32> {
        let mut options = EmissionOptions::default();
        (options.centre_hz, options.level_dbfs) = (Some(40.0), Some(-30.0));
        (options.margin_s, options.phasing_s) = (MARGIN_S, PHASING_S);
        (options.seed, options.fading_hz) = (self.seed, self.fading_hz);
        let clean = Emission::new(text, &options).unwrap();
        options.ebn0_db = Some(self.ebn0_db);
        let noisy = Emission::new(text, &options).unwrap();

        let text_s = clean.duration_s() - 2.0 * MARGIN_S - PHASING_S - ENDING_S;
        let pairs = noisy.iq(RATE_HZ).unwrap().zip(clean.iq(RATE_HZ).unwrap());
        let samples = pairs.enumerate().map(|(n, (noisy, clean))| {
            let part = (n as f64 / RATE_HZ - MARGIN_S - PHASING_S) / text_s;
            let is_lost = self.lost.contains(&part.clamp(0.0, 0.999));
            if is_lost { noisy - clean } else { noisy }
        });
        samples.collect()
    }
}

/// A new log, which is removed when it is dropped.
pub struct Scratch {
    log: Log,
    _folder: tempfile::TempDir,
}

impl Scratch {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            log: Log::open(folder.path().join("log.sqlite")).unwrap(),
            _folder: folder,
        }
    }

    /// Logs the copies, and gives the verdict on each.
    pub fn add(&mut self, copies: &[Message]) -> Vec<Verdict> {
        copies
            .iter()
            .map(|copy| self.log.add(copy).unwrap().verdict)
            .collect()
    }

    /// What `navtex messages` would print, newest first.
    pub fn frames(&self) -> Vec<String> {
        let entries = self.log.messages(&Query::default()).unwrap();
        entries
            .iter()
            .map(|entry| entry.message.to_string())
            .collect()
    }
}

/// The edits that turn `read` into `sent`, over the length of `sent`. A mark is an error.
pub fn error_rate(read: &str, sent: &str) -> f64 {
    let sent: Vec<char> = sent.trim_end().chars().collect();
    let mut row: Vec<usize> = (0..=sent.len()).collect();
    for character in read.chars() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (n, &wanted) in sent.iter().enumerate() {
            let edits =
                (diagonal + usize::from(character != wanted)).min(row[n].min(row[n + 1]) + 1);
            diagonal = std::mem::replace(&mut row[n + 1], edits);
        }
    }
    row[sent.len()] as f64 / sent.len() as f64
}
