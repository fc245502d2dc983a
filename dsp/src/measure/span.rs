//! When the carrier is on.

use std::ops::Range;

use super::{Baseband, mean, median};

/// The time in which power is taken, which puts probes 100 Hz apart.
const STEP_S: f64 = 0.01;
const STEPS_PER_SECOND: usize = 100;
const INSIDE_HZ: [f64; 3] = [-100.0, 0.0, 100.0];
const OUTSIDE_HZ: [f64; 2] = [-300.0, 300.0];
/// A quiet time of up to this many seconds is a fade, and a longer one is the end.
const LONGEST_FADE: usize = 5;
/// From second to second, the power of noise varies by less than this ratio.
const LEAST_CONTRAST: f64 = 1.8;
/// A quiet time shorter than this at an end of the recording may be chance.
const LEAST_QUIET_S: f64 = 0.2;
/// The time at an end of the recording in which a carrier that rises or falls softly is still weak.
const EDGE_S: f64 = 0.002;

/// The time of one emission.
#[derive(Clone, Debug)]
pub struct Span {
    /// From carrier on to carrier off.
    pub time_s: Range<f64>,
    /// False if the recording begins after the emission does.
    pub has_start: bool,
    /// False if the recording stops before the emission does.
    pub has_end: bool,
}

impl Span {
    /// The emission that includes `known_s`, or with no such time the strongest one.
    pub fn find(baseband: &Baseband, known_s: Option<Range<f64>>) -> Option<Self> {
        let steps = powers(
            baseband,
            &INSIDE_HZ,
            0..(baseband.duration_s() / STEP_S).round() as usize,
        );
        let seconds: Vec<f64> = steps
            .chunks(STEPS_PER_SECOND)
            .filter_map(|s| mean(s.iter().copied()))
            .collect();
        let by_power = |a: &usize, b: &usize| seconds[*a].total_cmp(&seconds[*b]);
        let (quietest, loudest) = (
            (0..seconds.len()).min_by(by_power)?,
            (0..seconds.len()).max_by(by_power)?,
        );
        let in_seconds = |time_s: f64| (time_s as usize).min(seconds.len() - 1);
        let known = known_s.map_or(loudest..=loudest, |s| {
            in_seconds(s.start)..=in_seconds(s.end.max(s.start))
        });

        let (on, off) = (
            median(seconds[known.clone()].iter().copied()),
            seconds[quietest],
        );
        let quietest_steps =
            quietest * STEPS_PER_SECOND..steps.len().min((quietest + 1) * STEPS_PER_SECOND);
        let outside = mean(powers(baseband, &OUTSIDE_HZ, quietest_steps).into_iter())?;
        let off_is_noise = off < LEAST_CONTRAST * outside && on > LEAST_CONTRAST * off;
        let threshold = if off_is_noise {
            (on * off).sqrt().max(on / 100.0)
        } else {
            on / 10.0
        };

        let is_on = |second: &usize| seconds[*second] > threshold;
        let first = last_within_reach(*known.start(), (0..*known.start()).rev().filter(is_on));
        let last = last_within_reach(*known.end(), (*known.end()..seconds.len()).filter(is_on));
        let around = |second: usize| {
            second.saturating_sub(1) * STEPS_PER_SECOND
                ..steps.len().min((second + 2) * STEPS_PER_SECOND)
        };
        let start = edge(around(first), &steps, threshold)?;
        let end = edge(around(last).rev(), &steps, threshold)? + 1;
        let time_s = start as f64 * STEP_S..baseband.duration_s().min(end as f64 * STEP_S);
        (on > 0.0 && !time_s.is_empty()).then(|| Self::new(baseband, time_s))
    }

    fn new(baseband: &Baseband, time_s: Range<f64>) -> Self {
        let power = |from_s: f64, length_s: f64| {
            let [from, count] = [from_s, length_s].map(|s| (s * baseband.rate_hz).round() as usize);
            mean(
                baseband
                    .samples
                    .iter()
                    .skip(from)
                    .take(count)
                    .map(|s| f64::from(s.norm_sqr())),
            )
        };
        let is_soft =
            |edge_s, near_s| power(edge_s, EDGE_S) < power(near_s, LEAST_QUIET_S).map(|p| p / 5.0);
        let end_s = baseband.duration_s();
        Self {
            has_start: time_s.start > LEAST_QUIET_S || is_soft(0.0, 0.0),
            has_end: time_s.end < end_s - LEAST_QUIET_S
                || is_soft(end_s - EDGE_S, end_s - LEAST_QUIET_S),
            time_s,
        }
    }
}

/// The mean power at some probes, in each step.
fn powers(baseband: &Baseband, probes_hz: &[f64], steps: Range<usize>) -> Vec<f64> {
    let power = |step: usize| {
        let at = |&hz: &f64| {
            baseband
                .tone(hz, (step as f64 + 0.5) * STEP_S, STEP_S)
                .norm_sqr()
        };
        probes_hz.iter().map(at).sum::<f64>() / probes_hz.len() as f64
    };
    steps.map(power).collect()
}

/// The furthest of some seconds that can be reached from `from` with no gap longer than a fade.
fn last_within_reach(from: usize, on_seconds: impl Iterator<Item = usize>) -> usize {
    let mut reached = from;
    for second in on_seconds {
        if second.abs_diff(reached) > LONGEST_FADE + 1 {
            break;
        }
        reached = second;
    }
    reached
}

/// The first step with the carrier on, of some that run from off to on: the one before which the
/// power has fallen furthest short of the threshold.
fn edge(order: impl Iterator<Item = usize>, steps: &[f64], threshold: f64) -> Option<usize> {
    let surplus_before = order.scan(0.0, |sum, step| {
        let before: f64 = *sum;
        *sum += steps[step].min(3.0 * threshold) - threshold;
        Some((step, before))
    });
    surplus_before
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(step, _)| step)
}
