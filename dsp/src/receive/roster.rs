//! The open channels, and the rules between them: no signal is read twice.

use super::band::Spectra;
use super::baseband::Tools;
use super::channel::Channel;
use super::detect::Stretch;
use super::event::Event;
use super::image;
use super::track::{Standing, Track};

/// The most channels that are open at once with no lock.
const MOST_SEEKING: usize = 24;
/// Centres closer than these are the same signal, and share the band of a tone.
const SAME_HZ: f64 = 40.0;
const OVERLAP_HZ: f64 = 215.0;
/// The Eb/N0 from which a lock is surely a real signal, and not one tone each of two neighbours.
const CONVINCING: f32 = 5.0;
/// The blocks for which a new lock is held, while its neighbours get theirs.
const PROBATION: u32 = 3;
/// For how long it is remembered where an emission was read: longer than a new lock can go back.
const REMEMBERED_S: f64 = 60.0;

pub(super) struct Roster {
    tools: Tools,
    channels: Vec<Channel>,
    /// The centre and the end of each emission that was lately closed.
    closed: Vec<(f64, f64)>,
    emissions: u64,
}

impl Roster {
    pub(super) fn new(spectra: &Spectra) -> Self {
        Self {
            tools: Tools::new(spectra),
            channels: Vec::new(),
            closed: Vec::new(),
            emissions: 0,
        }
    }

    pub(super) fn is_reading(&self) -> bool {
        self.channels.iter().any(|channel| channel.track.is_some())
    }

    /// Opens a channel at `centre_hz`, unless one covers it.
    pub(super) fn propose(&mut self, spectra: &Spectra, centre_hz: f64) {
        let seeking = self
            .channels
            .iter()
            .filter(|channel| channel.track.is_none())
            .count();
        let is_claimed = self
            .channels
            .iter_mut()
            .any(|channel| channel.claim(centre_hz));
        if !is_claimed && seeking < MOST_SEEKING && !is_barred(self.channels.iter(), centre_hz) {
            self.channels.push(Channel::new(spectra, centre_hz));
        }
    }

    /// Takes every channel through a new block. `end_s` is the length of the input, once it has ended.
    pub(super) fn advance(&mut self, spectra: &Spectra, end_s: Option<f64>) -> Vec<Event> {
        let mut events = Vec::new();
        for channel in &mut self.channels {
            channel.advance(spectra, &mut self.tools, end_s);
        }
        for n in 0..self.channels.len() {
            let (before, rest) = self.channels.split_at_mut(n);
            let (channel, after) = rest.split_at_mut(1);
            let is_barred = |centre_hz| is_barred(before.iter().chain(&*after), centre_hz);
            if let Some(lock) = channel[0].seek(&self.tools, end_s.is_some(), is_barred) {
                self.adopt(n, lock, &mut events);
            }
        }

        for n in 0..self.channels.len() {
            self.judge(n, end_s.is_some());
        }
        for n in 0..self.channels.len() {
            let Some(track) = &mut self.channels[n].track else {
                continue;
            };
            match track.standing {
                Standing::New(_) => {}
                Standing::Suspect => track.discard(image::HELD),
                Standing::Genuine => track.give(&mut events),
            }
            if track.is_lost() || end_s.is_some() {
                self.close(n, &mut events);
            }
        }
        self.channels.retain(|channel| !channel.is_idle());
        events
    }

    /// Lets a new lock in channel `n` contest the old one, and any that it overlaps.
    fn adopt(&mut self, n: usize, lock: Stretch, events: &mut Vec<Event>) {
        let channel = &mut self.channels[n];
        let lock = match &mut channel.track {
            Some(track) => track.contest(lock, &channel.baseband),
            None => Some(lock),
        };
        let Some(lock) = lock else {
            return;
        };
        self.close(n, events);

        let centre_hz = self.channels[n].baseband.centre_hz + lock.next_placement().offset_hz;
        let is_same = |other_hz: f64| (other_hz - centre_hz).abs() < SAME_HZ;
        let tracks = self
            .channels
            .iter()
            .filter_map(|channel| channel.track.as_ref());
        let read = tracks
            .map(|track| (track.centre_hz(), track.heard_until_s()))
            .chain(self.closed.iter().copied());
        let floor_s = read
            .filter(|&(hz, _)| is_same(hz))
            .map(|(_, end_s)| end_s)
            .fold(f64::MIN, f64::max);
        let track = Track::new(self.emissions, lock, &self.channels[n].baseband, floor_s);

        for other in 0..self.channels.len() {
            let Some(rival) = &mut self.channels[other].track else {
                continue;
            };
            let overlaps = (rival.centre_hz() - centre_hz).abs() < OVERLAP_HZ && !rival.is_fading();
            if overlaps && ebn0(rival) >= ebn0(&track) {
                return;
            } else if overlaps || is_same(rival.centre_hz()) {
                rival.withdraw_if_new();
                self.close(other, events);
            }
        }
        self.emissions += 1;
        self.channels[n].track = Some(track);
    }

    /// Reviews whether the track in channel `n` is a station's own signal.
    fn judge(&mut self, n: usize, is_last: bool) {
        let Some(track) = &self.channels[n].track else {
            return;
        };
        let mut others = self
            .channels
            .iter()
            .filter_map(|channel| channel.track.as_ref());
        let standing = match track.standing {
            Standing::Genuine => Standing::Genuine,
            Standing::Suspect if track.is_fading() => Standing::Suspect,
            _ if others.any(|other| image::may_mirror(track, other)) => Standing::Suspect,
            Standing::New(blocks) if blocks < PROBATION && !is_last => Standing::New(blocks + 1),
            _ => Standing::Genuine,
        };
        if let Some(track) = &mut self.channels[n].track {
            track.standing = standing;
        }
    }

    fn close(&mut self, n: usize, events: &mut Vec<Event>) {
        if let Some(track) = self.channels[n].track.take() {
            let end_s = track.heard_until_s();
            self.closed
                .retain(|&(_, old_s)| end_s - old_s < REMEMBERED_S);
            self.closed.push((track.centre_hz(), end_s));
            track.close(events);
        }
    }
}

/// True if one of the channels is reading a signal that leaves no room for another at `centre_hz`.
fn is_barred<'a>(channels: impl Iterator<Item = &'a Channel>, centre_hz: f64) -> bool {
    channels.filter_map(Channel::live_track).any(|track| {
        let distance_hz = (track.centre_hz() - centre_hz).abs();
        distance_hz < SAME_HZ || (distance_hz < OVERLAP_HZ && ebn0(track) > CONVINCING)
    })
}

fn ebn0(track: &Track) -> f32 {
    let (power, noise) = track.level();
    power / noise
}
