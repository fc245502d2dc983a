//! Codeword likelihoods to characters: the forward-backward algorithm on the grammar.

use std::collections::VecDeque;

use navtex_dsp::code::{RQ, index_of};
use navtex_dsp::receive::Pair;

use super::grammar::{Grammar, Habits, Meaning, Step};
use super::pace::Pace;
use super::table::Alphabet;

/// A character is read once this many have followed it, which is 1 s. They help to show its case.
const LOOKAHEAD: usize = 7;
/// The same for a patient reader, which then reads as many again at a time. Any reader waits this
/// long at first, for text that is joined in the middle has no shift behind it.
const LONG_LOOKAHEAD: usize = 32;
/// A slot prints, if only a mark, unless it is this sure to hold nothing that prints. The second is
/// for a slot in which no word has a tenth of the likelihood, so that only its neighbours say so.
const SURE_OF_NOTHING: (f32, f32) = (0.7, 0.9);
/// The least probability of a state, which keeps the arithmetic in range, and the least that it can
/// fit what follows, which limits how far later text can overrule a clear codeword.
const LEAST_BELIEF: f32 = 1e-14;
const LEAST_FIT: f32 = 1e-7;
/// Where no word fits both copies better than this, they contradict each other, and their readings
/// keep only this share of their probability. Samples may have been lost between the two, so the
/// grammar must not choose one and hide the gap.
const CONTRADICTION: (f32, f32) = (3e-6, 0.6);
/// Stands among the guesses for all the codewords that print nothing.
const NOTHING: char = '\0';

/// What one slot held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    /// The likeliest character that prints, then the next likeliest readings, each with its probability.
    Printed([(char, f32); 4]),
    Phasing,
    /// An alpha that ends the emission.
    Closing,
}

struct Waiting {
    pair: Pair,
    /// The likelihood of each of the grammar's groups.
    groups: Vec<f32>,
}

impl Waiting {
    fn is_phasing(&self) -> bool {
        let likelihood = &self.pair.likelihood;
        likelihood[index_of(RQ)] > 0.5 * likelihood.iter().sum::<f32>()
    }
}

/// Reads the characters of one emission.
pub(crate) struct Reader {
    grammar: Grammar,
    habits: Habits,
    /// The probability of each state before the first waiting pair.
    belief: Vec<f32>,
    waiting: VecDeque<Waiting>,
    is_patient: bool,
    has_begun: bool,
    /// The probability that a CR has come with no line end after it.
    open_return: f32,
    pace: Pace,
}

impl Reader {
    /// With `line_end_unshifts`, a line may begin in letters without a shift.
    pub(crate) fn new(alphabet: Alphabet, line_end_unshifts: bool, is_patient: bool) -> Self {
        let grammar = Grammar::new(alphabet, line_end_unshifts);
        Self {
            belief: grammar.start(),
            habits: Habits::new(&grammar),
            grammar,
            waiting: VecDeque::new(),
            is_patient,
            has_begun: false,
            open_return: 0.0,
            pace: Pace::default(),
        }
    }

    /// Takes the next pairs, and gives the symbols that they settle, each with its time.
    pub(crate) fn push(&mut self, pairs: Vec<Pair>) -> Vec<(Symbol, f64)> {
        for pair in pairs {
            let fit = |group: &Vec<(usize, Meaning, f32)>| {
                group
                    .iter()
                    .map(|&(word, _, share)| share * pair.likelihood[word])
                    .sum()
            };
            let groups = self.grammar.groups.iter().map(fit).collect();
            self.waiting.push_back(Waiting { pair, groups });
        }
        let (waiting, is_phasing) = (
            self.waiting.len(),
            self.waiting.front().is_some_and(Waiting::is_phasing),
        );
        self.has_begun |= waiting > LONG_LOOKAHEAD || is_phasing;
        let count = match (self.is_patient, self.has_begun) {
            (true, _) if waiting >= 2 * LONG_LOOKAHEAD => waiting - LONG_LOOKAHEAD,
            (false, true) => waiting.saturating_sub(LOOKAHEAD),
            _ => return Vec::new(),
        };
        self.read(count)
    }

    /// Gives the symbols of all the pairs that are left.
    pub(crate) fn finish(&mut self) -> Vec<(Symbol, f64)> {
        self.read(self.waiting.len())
    }

    fn read(&mut self, count: usize) -> Vec<(Symbol, f64)> {
        // For each pair, from the last to the first, how well each state after it fits the future.
        let mut futures = vec![vec![1.0; self.belief.len()]];
        for waiting in self.waiting.iter().skip(1).rev() {
            let (after, mut before) = (&futures[futures.len() - 1], vec![0.0; self.belief.len()]);
            for steps in self.grammar.steps.chunk_by(|a, b| a.from == b.from) {
                let fit =
                    |step: &Step| step.probability * waiting.groups[step.group] * after[step.to];
                before[steps[0].from] += steps.iter().map(fit).sum::<f32>();
            }
            futures.push(normalised(before, LEAST_FIT));
        }

        let mut symbols = Vec::new();
        for (waiting, future) in self.waiting.drain(..count).zip(futures.iter().rev()) {
            let mut belief = vec![0.0; self.belief.len()];
            let mut groups = vec![0.0; self.grammar.groups.len()];
            let mut fits = Vec::with_capacity(self.grammar.steps.len());
            let steps = self.grammar.steps.iter().enumerate();
            for (number, step) in steps.filter(|(_, step)| self.belief[step.from] > 0.0) {
                let taken = self.belief[step.from] * step.probability;
                let reached = taken * waiting.groups[step.group];
                belief[step.to] += reached;
                groups[step.group] += taken * future[step.to];
                fits.push((number, f64::from(reached) * f64::from(future[step.to])));
            }
            self.habits.note(&fits);
            self.belief = normalised(belief, LEAST_BELIEF);
            self.grammar.forget_ruled_out_cases(&mut self.belief);
            let odds = Odds::new(&self.grammar, &groups, &waiting.pair);
            if odds.nothing - odds.phasing - odds.closing >= odds.sure_of_nothing {
                self.pace.note_silent();
            } else if odds.nothing < odds.sure_of_nothing
                && !self.pace.should_print(odds.printed[0].1)
            {
                continue;
            }
            let time_s = waiting.pair.time_s;
            symbols.extend(
                odds.symbols(&mut self.open_return)
                    .map(|symbol| (symbol, time_s)),
            );
        }
        self.habits.teach(&mut self.grammar);
        symbols
    }
}

/// Scaled to sum to 1, and then raised to `least`.
fn normalised(mut values: Vec<f32>, least: f32) -> Vec<f32> {
    let scale = 1.0 / values.iter().sum::<f32>();
    values
        .iter_mut()
        .for_each(|value| *value = (*value * scale).max(least));
    values
}

/// The probability of everything that one slot may mean.
#[derive(Default)]
struct Odds {
    /// What may print: the character, its probability, and whether the chosen table has it.
    printed: Vec<(char, f32, bool)>,
    nothing: f32,
    sure_of_nothing: f32,
    carriage_return: f32,
    phasing: f32,
    closing: f32,
}

impl Odds {
    fn new(grammar: &Grammar, groups: &[f32], pair: &Pair) -> Self {
        let members = || {
            let members = grammar.groups.iter().zip(groups);
            members
                .filter(|&(_, &weight)| weight > 0.0)
                .flat_map(|(members, &weight)| {
                    members.iter().map(move |&(word, meaning, share)| {
                        (meaning, weight * share * pair.likelihood[word])
                    })
                })
        };
        let total: f32 = members().map(|(_, weight)| weight).sum();
        let mut odds = Self::default();
        for (meaning, weight) in members().filter(|&(_, weight)| weight > 1e-8 * total) {
            let probability = weight / total;
            match meaning {
                Meaning::Prints(character) => odds.add(character, probability, true),
                Meaning::Unassigned(character) => odds.add(character, probability, false),
                Meaning::Return => odds.carriage_return += probability,
                Meaning::Phasing => odds.phasing += probability,
                Meaning::Closing => odds.closing += probability,
                Meaning::Nothing => odds.nothing += probability,
            }
        }
        odds.nothing += odds.carriage_return + odds.phasing + odds.closing;
        let is_text = odds.phasing + odds.closing < 0.5;
        if is_text && pair.likelihood.iter().all(|&fit| fit < CONTRADICTION.0) {
            let readings = odds.printed.iter_mut().map(|printed| &mut printed.1);
            (readings.chain([&mut odds.nothing])).for_each(|share| *share *= CONTRADICTION.1);
        }
        let tenth = 0.1 * pair.likelihood.iter().sum::<f32>();
        odds.sure_of_nothing = match is_text && pair.likelihood.iter().all(|&fit| fit < tenth) {
            false => SURE_OF_NOTHING.0,
            true => SURE_OF_NOTHING.1,
        };
        odds.printed.sort_by(|a, b| b.1.total_cmp(&a.1));
        odds
    }

    fn add(&mut self, character: char, probability: f32, is_assigned: bool) {
        match self.printed.iter_mut().find(|known| known.0 == character) {
            Some(known) => known.1 += probability,
            None => self.printed.push((character, probability, is_assigned)),
        }
    }

    /// The slot's symbol, if it has one, after the line end that a lone CR stands for.
    fn symbols(&self, open_return: &mut f32) -> impl Iterator<Item = Symbol> + use<> {
        let mut line_end = None;
        let symbol = if self.nothing < self.sure_of_nothing {
            let guesses = self.guesses();
            let lone_return = std::mem::take(open_return) * guesses[0].1;
            if guesses[0].0 != '\n' && lone_return > 0.9 {
                let unused = (NOTHING, 0.0);
                line_end = Some(Symbol::Printed([
                    ('\n', lone_return),
                    unused,
                    unused,
                    unused,
                ]));
            }
            Some(Symbol::Printed(guesses))
        } else {
            *open_return = open_return.max(self.carriage_return);
            let service = [
                (self.phasing, Symbol::Phasing),
                (self.closing, Symbol::Closing),
            ];
            service
                .into_iter()
                .find(|&(probability, _)| probability > 0.5)
                .map(|(_, symbol)| symbol)
        };
        line_end.into_iter().chain(symbol)
    }

    fn guesses(&self) -> [(char, f32); 4] {
        let mut guesses = [(NOTHING, 0.0); 5];
        for (guess, &(character, probability, is_assigned)) in
            guesses.iter_mut().zip(&self.printed).take(4)
        {
            // Something was sent that the table cannot show, so it is marked.
            *guess = (
                character,
                if is_assigned {
                    probability.min(1.0)
                } else {
                    0.0
                },
            );
        }
        guesses[4].1 = self.nothing;
        guesses[1..].sort_by(|a, b| b.1.total_cmp(&a.1));
        [guesses[0], guesses[1], guesses[2], guesses[3]]
    }
}
