//! Lines two copies up in the way that is likeliest if they are the same message.
//!
//! This is the Viterbi path of a pair hidden Markov model (Durbin and others, *Biological Sequence
//! Analysis*, chapter 4), whose probabilities come from each character's confidence.

use std::ops::{Range, RangeInclusive};

use super::band;
use super::belief::READINGS;
use super::side::Side;

/// Two readings of one codeword agree at least this well: a lost shift must not bend the path.
const OTHER_CASE_AGREEMENT: f64 = 0.05;

/// What each character of a dropout costs, in nats, so that marks stand for text where they can.
const DROPOUT_COST: f32 = 0.15;

/// Why only one copy has a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lack {
    /// One copy took a shift for a character, or the other a character for a shift.
    Slip,
    /// The other copy lost a stretch here.
    Dropout,
    /// The other copy had not begun.
    Before,
    /// The other copy had ended.
    After,
}

/// One column of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// A place in each copy.
    Both([usize; 2]),
    /// The copy numbered `side` has a character at `place`, and the other is at `boundary`.
    One {
        side: usize,
        place: usize,
        boundary: usize,
        lack: Lack,
    },
}

/// The path is in step, or inside a stretch that only the first or only the second copy has.
const IN_STEP: usize = 0;
const ONLY: [usize; 2] = [1, 2];
const NEVER: f32 = f32::NEG_INFINITY;

/// How the best path in step reached a cell.
#[derive(Clone, Copy, Default)]
enum Arrival {
    #[default]
    Start,
    Pair,
    Slip(u8),
    DropoutEnd(u8),
}

#[derive(Clone, Copy, Default)]
struct Trace {
    arrival: Arrival,
    dropout_begins: [bool; 2],
}

/// `None` if the copies have nothing in common.
pub(super) fn align(sides: &[Side; 2]) -> Option<Vec<Step>> {
    let [a, b] = sides;
    let at_start = sides.iter().all(Side::has_start).then_some(0);
    let at_end = sides
        .iter()
        .all(Side::has_end)
        .then_some(b.len() as isize - a.len() as isize);
    let framed: Vec<isize> = at_start.into_iter().chain(at_end).collect();
    let mut table = Table {
        sides,
        shifts: band::shifts(&a.keys, &b.keys, &framed)?,
        traces: Vec::with_capacity(a.len() + 1),
    };
    let end = table.fill()?;
    Some(table.path_to(end))
}

struct Table<'a> {
    sides: &'a [Side<'a>; 2],
    shifts: RangeInclusive<isize>,
    /// A row for each boundary of the first copy, holding the cells within `shifts`.
    traces: Vec<Vec<Trace>>,
}

impl Table<'_> {
    fn columns(&self, row: usize) -> Range<usize> {
        let column = |shift| {
            row.saturating_add_signed(shift)
                .min(self.sides[1].len() + 1)
        };
        column(*self.shifts.start())..column(self.shifts.end() + 1)
    }

    /// Scores every cell, and gives the one where the best path ends.
    fn fill(&mut self) -> Option<[usize; 2]> {
        let [a, b] = self.sides;
        let mut above = vec![[NEVER; 3]; b.len() + 1];
        let mut scores = above.clone();
        let mut best = (NEVER, None);
        for row in 0..=a.len() {
            let columns = self.columns(row);
            let mut traces = Vec::with_capacity(columns.len());
            let mut left = [NEVER; 3];
            for column in columns {
                let diagonal = column.checked_sub(1).map_or(NEVER, |c| above[c][IN_STEP]);
                let (score, trace) = self.cell([row, column], diagonal, [above[column], left]);
                (scores[column], left) = (score, score);
                traces.push(trace);
                if self.may_end([row, column]) && score[IN_STEP] > best.0 {
                    best = (score[IN_STEP], Some([row, column]));
                }
            }
            self.traces.push(traces);
            std::mem::swap(&mut above, &mut scores);
        }
        best.1
    }

    /// A copy with no header may begin anywhere in the other.
    fn may_start(&self, [row, column]: [usize; 2]) -> bool {
        match (row, column) {
            (0, 0) => true,
            (0, _) | (_, 0) => !self.sides.iter().all(Side::has_start),
            _ => false,
        }
    }

    fn may_end(&self, [row, column]: [usize; 2]) -> bool {
        match (row == self.sides[0].len(), column == self.sides[1].len()) {
            (true, true) => true,
            (false, false) => false,
            _ => !self.sides.iter().all(Side::has_end),
        }
    }

    /// `before[side]` is the cell one character earlier in that copy alone.
    fn cell(&self, at: [usize; 2], diagonal: f32, before: [[f32; 3]; 2]) -> ([f32; 3], Trace) {
        let (mut score, mut trace) = ([NEVER; 3], Trace::default());
        if self.may_start(at) {
            score[IN_STEP] = 0.0;
        }
        let mut best = score[IN_STEP];
        let mut offer = |offered: f32, arrival| {
            if offered > best {
                (best, trace.arrival) = (offered, arrival);
            }
        };
        if diagonal > NEVER && at[0] > 0 {
            offer(
                diagonal + self.pair_score(at[0] - 1, at[1] - 1),
                Arrival::Pair,
            );
        }
        for side in 0..2 {
            let Some(place) = at[side].checked_sub(1) else {
                continue;
            };
            let (other, boundary) = (&self.sides[1 - side], at[1 - side]);
            let slip = self.sides[side].chance_unmatched(place, other.drop_rates[boundary]);
            offer(
                before[side][IN_STEP] + slip.ln() as f32,
                Arrival::Slip(side as u8),
            );
            let begun = before[side][IN_STEP] + other.dropout_chances[boundary].ln() as f32;
            trace.dropout_begins[side] = begun > before[side][ONLY[side]];
            score[ONLY[side]] = begun.max(before[side][ONLY[side]]) - DROPOUT_COST;
            offer(score[ONLY[side]], Arrival::DropoutEnd(side as u8));
        }
        score[IN_STEP] = best;
        (score, trace)
    }

    fn pair_score(&self, in_a: usize, in_b: usize) -> f32 {
        let [a, b] = self.sides;
        let mut agreement = a.beliefs[in_a].agreement(&b.beliefs[in_b]);
        if a.keys[in_a] == b.keys[in_b] && a.keys[in_a] != 0 {
            agreement = agreement.max(OTHER_CASE_AGREEMENT);
        }
        if a.is_faded(in_a) && b.is_faded(in_b) {
            // That two fades agree says nothing of where they lie.
            agreement = agreement.min(1.0 / READINGS);
        }
        (READINGS * agreement).ln() as f32
    }

    fn path_to(&self, end: [usize; 2]) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut at = [self.sides[0].len(), self.sides[1].len()];
        overhang(&mut steps, &mut at, end, Lack::After);
        let mut dropout = None;
        loop {
            let trace = self.traces[at[0]][at[1] - self.columns(at[0]).start];
            match (dropout, trace.arrival) {
                (Some(side), _) => {
                    steps.push(step_back(&mut at, side, Lack::Dropout));
                    dropout = (!trace.dropout_begins[side]).then_some(side);
                }
                (None, Arrival::DropoutEnd(side)) => dropout = Some(side.into()),
                (None, Arrival::Slip(side)) => {
                    steps.push(step_back(&mut at, side.into(), Lack::Slip))
                }
                (None, Arrival::Pair) => {
                    at = at.map(|boundary| boundary - 1);
                    steps.push(Step::Both(at));
                }
                (None, Arrival::Start) => break,
            }
        }
        overhang(&mut steps, &mut at, [0, 0], Lack::Before);
        steps.reverse();
        steps
    }
}

fn overhang(steps: &mut Vec<Step>, at: &mut [usize; 2], back_to: [usize; 2], lack: Lack) {
    for side in 0..2 {
        while at[side] > back_to[side] {
            steps.push(step_back(at, side, lack));
        }
    }
}

fn step_back(at: &mut [usize; 2], side: usize, lack: Lack) -> Step {
    at[side] -= 1;
    Step::One {
        side,
        place: at[side],
        boundary: at[1 - side],
        lack,
    }
}
