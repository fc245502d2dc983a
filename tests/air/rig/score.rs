//! Lines up received text with what was sent, and counts.

use navtex::Character;

/// The lower ends of the bands of confidence in a calibration table.
pub const BANDS: [f32; 8] = [0.0, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999];

#[derive(Clone, Debug, Default)]
pub struct Score {
    pub sent: usize,
    /// The edit distance. A mark is an error, and so is anything before or after the text.
    pub errors: usize,
    /// Characters that were shown and are wrong.
    pub unmarked: usize,
    /// Digits that were sent, and places where a digit was sent or shown and the two differ.
    pub digits: usize,
    pub unmarked_digits: usize,
    pub bands: [Band; BANDS.len()],
}

/// The characters in one band of confidence.
#[derive(Clone, Copy, Debug, Default)]
pub struct Band {
    pub count: usize,
    pub right: usize,
    /// The sum of their confidences: how many should be right.
    pub expected: f64,
}

impl Score {
    /// Any run of white space counts as one space.
    pub fn of(sent: &str, received: &[Character]) -> Self {
        let sent: Vec<char> = sent
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .chars()
            .collect();
        let is_blank = |c: &Character| c.shown().is_whitespace();
        let mut received = received.to_vec();
        received.dedup_by(|a, b| is_blank(a) && is_blank(b));
        let text = received.iter().position(|c| !is_blank(c)).unwrap_or(0)
            ..received
                .iter()
                .rposition(|c| !is_blank(c))
                .map_or(0, |last| last + 1);

        let mut score = Self {
            sent: sent.len(),
            digits: sent.iter().filter(|c| c.is_ascii_digit()).count(),
            ..Self::default()
        };
        for (sent, got) in align(&sent, &received[text]) {
            let Some(got) = got else {
                score.errors += 1;
                continue;
            };
            let is_right = sent.is_some_and(|sent| matches(sent, &got));
            let is_misleading = !is_right && !got.is_doubtful();
            let is_digit = got.guess.is_ascii_digit() || sent.is_some_and(|c| c.is_ascii_digit());
            score.errors += usize::from(!is_right || got.is_doubtful());
            score.unmarked += usize::from(is_misleading);
            score.unmarked_digits += usize::from(is_misleading && is_digit);
            let band = &mut score.bands[BANDS.partition_point(|&low| low <= got.confidence) - 1];
            band.count += 1;
            band.right += usize::from(is_right);
            band.expected += f64::from(got.confidence);
        }
        score
    }

    pub fn error_rate(&self) -> f64 {
        self.errors as f64 / self.sent as f64
    }

    pub fn unmarked_rate(&self) -> f64 {
        self.unmarked as f64 / self.sent as f64
    }

    pub fn unmarked_digit_rate(&self) -> f64 {
        self.unmarked_digits as f64 / self.digits as f64
    }
}

impl std::iter::Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        let mut total = Self::default();
        for score in scores {
            total.sent += score.sent;
            total.errors += score.errors;
            total.unmarked += score.unmarked;
            total.digits += score.digits;
            total.unmarked_digits += score.unmarked_digits;
            for (total, band) in total.bands.iter_mut().zip(score.bands) {
                total.count += band.count;
                total.right += band.right;
                total.expected += band.expected;
            }
        }
        total
    }
}

fn matches(sent: char, got: &Character) -> bool {
    got.guess == sent || (sent == ' ' && got.guess == '\n')
}

/// The pairing with the least edit distance between what was sent and the receiver's guesses.
fn align(sent: &[char], got: &[Character]) -> Vec<(Option<char>, Option<Character>)> {
    let cost = |s: usize, g: usize| u32::from(!matches(sent[s], &got[g]));
    let mut table = vec![(0..=got.len() as u32).collect::<Vec<_>>()];
    for s in 0..sent.len() {
        let mut row = vec![s as u32 + 1];
        for g in 0..got.len() {
            row.push(
                (table[s][g] + cost(s, g))
                    .min(table[s][g + 1] + 1)
                    .min(row[g] + 1),
            );
        }
        table.push(row);
    }
    let (mut s, mut g, mut pairs) = (sent.len(), got.len(), Vec::new());
    while s + g > 0 {
        let is_pair = s > 0 && g > 0 && table[s][g] == table[s - 1][g - 1] + cost(s - 1, g - 1);
        let is_missing = !is_pair && s > 0 && table[s][g] == table[s - 1][g] + 1;
        let (takes_sent, takes_got) = (is_pair || is_missing, !is_missing);
        (s, g) = (s - usize::from(takes_sent), g - usize::from(takes_got));
        pairs.push((takes_sent.then(|| sent[s]), takes_got.then(|| got[g])));
    }
    pairs
}
