//! What may follow what in an emission, as a hidden Markov model.
//!
//! It knows the case, the line ends and the frame, which is enough to repair most lost shifts and
//! damaged headers. It knows no words: all letters are equally likely, and so are all digits. The
//! probabilities are round guesses, and none is so small that a clear signal cannot overrule it.

use navtex_dsp::code::{ALPHA, BETA, RQ, index_of};

use super::table::{Alphabet, CR, Case, LF, SIGNAL_32, SPACE};

/// The probability of a change of case with no shift, as when a sender leaves one out.
const UNANNOUNCED: f32 = 1e-8;

/// What a codeword means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Prints(char),
    /// A figure that the chosen table lacks, with what it is in the US table.
    Unassigned(char),
    Return,
    Phasing,
    Closing,
    /// A shift or a blank.
    Nothing,
}

/// Where in the traffic the sender is.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Text,
    /// After one of the rarer signs, which come in runs.
    AfterSign,
    AfterShift,
    AfterReturn,
    LineStart,
    Phasing,
    /// Between phasing and the first thing that prints.
    Lead,
    Closing,
    /// After so many codewords of `ZCZC B1B2B3B4`, and of `NNNN`.
    Header(usize),
    Trailer(usize),
}

type State = (Case, Place);

/// One of a group of codewords: its place among all of them, its meaning, and its share of the group.
pub(super) type Member = (usize, Meaning, f32);

/// A step from one state to another on any codeword of a group.
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) group: usize,
    pub(super) probability: f32,
}

pub(super) struct Grammar {
    pub(super) groups: Vec<Vec<Member>>,
    pub(super) steps: Vec<Step>,
    states: Vec<State>,
    alphabet: Alphabet,
}

impl Grammar {
    /// With `line_end_unshifts`, a line may begin in letters without a shift.
    pub(super) fn new(alphabet: Alphabet, line_end_unshifts: bool) -> Self {
        let mut grammar = Self {
            groups: Vec::new(),
            steps: Vec::new(),
            states: Vec::new(),
            alphabet,
        };
        for &case in alphabet.cases() {
            grammar.add_text(case, line_end_unshifts);
        }
        grammar.add_frame();
        grammar
    }

    /// The probability of each state at the first codeword that is heard.
    pub(super) fn start(&self) -> Vec<f32> {
        let probability = |state: &State| match state {
            (Case::Letters, Place::Phasing) => 0.5,
            (Case::Letters | Case::Cyrillic, Place::Text) => 0.4,
            (Case::Figures, Place::Text) => 0.1,
            _ => 0.0,
        };
        self.states.iter().map(probability).collect()
    }

    fn add_text(&mut self, case: Case, line_end_unshifts: bool) {
        use Place::*;
        let characters = self.characters(case);
        let others: Vec<_> = self
            .alphabet
            .cases()
            .iter()
            .copied()
            .filter(|&other| other != case)
            .collect();
        let shift = if case == Case::Figures { 0.19 } else { 0.05 };
        // A character, space, CR, LF, a shift to another case, one to the same case, phasing, alpha.
        let rows = [
            (
                Text,
                [0.85 - shift, 0.115, 0.03, 2e-3, shift, 3e-3, 1e-3, 1e-4],
            ),
            (
                AfterShift,
                [0.93, 0.03, 0.01, 1e-3, 2e-3, 0.025, 1e-3, 1e-4],
            ),
            (
                AfterReturn,
                [2e-3, 2e-4, 0.03, 0.96, 1e-3, 2e-3, 1e-3, 1e-4],
            ),
            (
                LineStart,
                [
                    0.65 - 2.5 * shift,
                    0.02,
                    0.06,
                    0.06,
                    2.5 * shift,
                    0.18,
                    0.02,
                    0.01,
                ],
            ),
            (Phasing, [2e-3, 1e-4, 8e-3, 1e-3, 3e-3, 6e-3, 0.98, 5e-4]),
            (Lead, [0.15, 5e-3, 0.15, 0.15, 0.1, 0.15, 0.01, 1e-4]),
            (Closing, [1e-4, 1e-5, 1e-4, 1e-5, 1e-4, 1e-4, 2e-3, 0.997]),
        ];
        let signs = (case == Case::Figures).then(|| (AfterSign, rows[0].1));
        for (place, [character, space, cr, lf, change, repeat, phasing, alpha]) in
            rows.into_iter().chain(signs)
        {
            let from = (case, place);
            let is_leading = matches!(place, Phasing | Lead | Closing);
            let or_lead = |place| if is_leading { Lead } else { place };
            let after_shift = or_lead(if place == LineStart {
                LineStart
            } else {
                AfterShift
            });
            let sign = match (case, place) {
                (Case::Figures, AfterSign) => 0.55,
                (Case::Figures, AfterShift) => 0.18,
                (Case::Figures, _) => 0.08,
                _ => 0.0,
            };
            self.add(
                from,
                (case, Text),
                characters.clone(),
                character * (1.0 - sign),
            );
            if sign > 0.0 {
                self.add(from, (case, AfterSign), self.signs(), character * sign);
            }
            self.add(from, (case, Text), only(SPACE, Meaning::Prints(' ')), space);
            self.add(
                from,
                (case, or_lead(AfterReturn)),
                only(CR, Meaning::Return),
                cr,
            );
            self.add(
                from,
                (case, or_lead(LineStart)),
                only(LF, Meaning::Prints('\n')),
                lf,
            );
            self.add(
                from,
                (case, after_shift),
                only(case.shift(), Meaning::Nothing),
                repeat,
            );
            for &other in &others {
                let share = change / others.len() as f32;
                self.add(
                    from,
                    (other, after_shift),
                    only(other.shift(), Meaning::Nothing),
                    share,
                );
            }
            self.add(from, (case, Phasing), only(RQ, Meaning::Phasing), phasing);
            self.add(from, (case, Closing), only(ALPHA, Meaning::Closing), alpha);
            self.add(from, from, self.blanks(), 2e-4);
        }
        for &other in &others {
            self.add((other, Text), (case, Text), characters.clone(), UNANNOUNCED);
        }
        if line_end_unshifts && case == Case::Figures {
            self.add(
                (case, LineStart),
                (Case::Letters, Text),
                self.characters(Case::Letters),
                0.9,
            );
        }
    }

    /// The paths of the two markers. Whatever departs from them goes the way of plain text.
    fn add_frame(&mut self) {
        use {Case::*, Place::*};
        let letter = |alphabet: Alphabet, letter: char| {
            let words = alphabet.row(Letters).filter(|&(_, known)| known == letter);
            words
                .flat_map(|(word, _)| only(word, Meaning::Prints(letter)))
                .collect::<Vec<_>>()
        };
        let [z, c, n] = ['Z', 'C', 'N'].map(|character| letter(self.alphabet, character));
        let digits = self
            .alphabet
            .row(Figures)
            .filter(|(_, figure)| figure.is_ascii_digit());
        let digits: Vec<_> = digits
            .map(|(word, digit)| (index_of(word), Meaning::Prints(digit), 0.1))
            .collect();
        let letters = self.characters(Letters);

        for (place, probability) in [(Lead, 0.4), (Phasing, 6e-3), (LineStart, 2e-3)] {
            self.add(
                (Letters, place),
                (Letters, Header(1)),
                z.clone(),
                probability,
            );
        }
        // Some senders count on phasing to put a receiver in letters.
        self.add((Figures, Lead), (Letters, Header(1)), z.clone(), 0.02);
        self.add((Figures, Phasing), (Letters, Header(1)), z.clone(), 1e-3);
        let header = [
            (Letters, c.clone()),
            (Letters, z),
            (Letters, c),
            (Letters, only(SPACE, Meaning::Prints(' '))),
            (Letters, letters.clone()),
            (Letters, letters),
            (Figures, only(Figures.shift(), Meaning::Nothing)),
            (Figures, digits.clone()),
            (Figures, digits),
        ];
        let last = self.add_chain(Header, header);
        self.add(last, (Figures, AfterReturn), only(CR, Meaning::Return), 0.9);
        self.add(
            last,
            (Letters, AfterShift),
            only(Letters.shift(), Meaning::Nothing),
            0.05,
        );

        self.add((Letters, LineStart), (Letters, Trailer(1)), n.clone(), 0.06);
        let last = self.add_chain(Trailer, [(); 3].map(|()| (Letters, n.clone())));
        self.add(last, (Letters, AfterReturn), only(CR, Meaning::Return), 0.9);
        self.add(last, (Letters, Phasing), only(RQ, Meaning::Phasing), 0.03);
        self.add(
            last,
            (Letters, Closing),
            only(ALPHA, Meaning::Closing),
            0.02,
        );
    }

    /// Adds the codewords of a marker after its first, and gives the state at its end.
    fn add_chain(
        &mut self,
        place: fn(usize) -> Place,
        chain: impl IntoIterator<Item = (Case, Vec<Member>)>,
    ) -> State {
        let mut from = (Case::Letters, place(1));
        for (count, (case, group)) in (2..).zip(chain) {
            self.add(from, from, only(from.0.shift(), Meaning::Nothing), 0.01);
            self.add(from, (case, place(count)), group, 0.98);
            from = (case, place(count));
        }
        from
    }

    /// The letters of a case, or the digits and the signs that go with numbers.
    fn characters(&self, case: Case) -> Vec<Member> {
        let common = self
            .alphabet
            .row(case)
            .filter(|&(_, character)| !is_rare(case, character));
        let weight = |character| if character == '.' { 1.5 } else { 1.0 };
        shares(
            common
                .map(|(word, c)| (index_of(word), Meaning::Prints(c), weight(c)))
                .collect(),
        )
    }

    /// The other codewords of the figures case.
    fn signs(&self) -> Vec<Member> {
        let row = || self.alphabet.row(Case::Figures);
        let weight = |sign| if "/:()".contains(sign) { 1.0 } else { 0.6 };
        let rare = row().filter(|&(_, figure)| is_rare(Case::Figures, figure));
        let mut members: Vec<_> = rare
            .map(|(word, c)| (index_of(word), Meaning::Prints(c), weight(c)))
            .collect();
        for (word, figure) in Alphabet::Us
            .row(Case::Figures)
            .chain(Alphabet::Ita2.row(Case::Figures))
        {
            // French stations send the bell for an apostrophe, which is its meaning in the US table.
            let meaning = if figure == '\'' {
                Meaning::Prints(figure)
            } else {
                Meaning::Unassigned(figure)
            };
            if row().all(|(known, _)| known != word)
                && members.iter().all(|member| member.0 != index_of(word))
            {
                members.push((index_of(word), meaning, 0.05));
            }
        }
        shares(members)
    }

    fn blanks(&self) -> Vec<Member> {
        let shifts = self.alphabet.cases().iter().map(|case| case.shift());
        let blanks = [BETA, SIGNAL_32]
            .into_iter()
            .filter(|&word| shifts.clone().all(|shift| shift != word));
        blanks
            .flat_map(|word| only(word, Meaning::Nothing))
            .collect()
    }

    fn add(&mut self, from: State, to: State, group: Vec<Member>, probability: f32) {
        let (from, to) = (
            place_in(&mut self.states, from),
            place_in(&mut self.states, to),
        );
        let group = place_in(&mut self.groups, group);
        self.steps.push(Step {
            from,
            to,
            group,
            probability,
        });
    }
}

fn is_rare(case: Case, character: char) -> bool {
    case == Case::Figures && !matches!(character, '0'..='9' | '.' | ',' | '-')
}

/// The members with their weights scaled to sum to 1.
fn shares(mut members: Vec<Member>) -> Vec<Member> {
    let total: f32 = members.iter().map(|member| member.2).sum();
    members.iter_mut().for_each(|member| member.2 /= total);
    members
}

fn only(word: u8, meaning: Meaning) -> Vec<Member> {
    vec![(index_of(word), meaning, 1.0)]
}

/// The place of an item in a list, to which it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            list.push(item);
            list.len() - 1
        })
}
