//! Made-up messages of about 350 characters, different for every seed.

const WORDS: &str = "ANCHORAGE BEACON BERTH BREAKWATER BUOY CABLE CAUTION CHANNEL CLOSED DIVING DREDGING \
    DRIFTING EAST ENTRANCE EXERCISE FAIRWAY FERRY FIRING GALE HARBOUR INSHORE ISLAND LATER LIGHT MARINERS \
    MOORED NAVIGATE NORTH OBSTRUCTION OF OPERATIONS PILOT PLATFORM RADAR REEF REMOVED ROUGH SHOAL SOUTH \
    SURVEY SWELL THE TOWING TRAFFIC UNRELIABLE UNTIL VESSELS VISIBILITY WEST WITH WORKS";

/// SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    fn digits(&mut self, count: usize) -> String {
        (0..count).map(|_| self.below(10).to_string()).collect()
    }

    fn words(&mut self, count: usize) -> String {
        let words: Vec<_> = WORDS.split_whitespace().collect();
        let chosen: Vec<_> = (0..count).map(|_| words[self.below(words.len())]).collect();
        chosen.join(" ")
    }
}

/// A warning of English words, times and positions.
pub fn english(seed: u64) -> String {
    let mut dice = Dice(seed);
    let mut lines = vec![
        format!("ZCZC GA{:02}", 1 + dice.below(99)),
        format!("{} UTC MAR {}", dice.digits(6), dice.digits(2)),
    ];
    for number in 1..=3 {
        lines.push(format!("{number}. {}, {}", dice.words(3), dice.words(2)));
        let [a, b, c, d, e, f] = [2, 2, 1, 3, 2, 1].map(|count| dice.digits(count));
        lines.push(format!("{} IN {a}-{b}.{c}N {d}-{e}.{f}W.", dice.words(2)));
    }
    lines.push(format!("{}.\nNNNN", dice.words(6)));
    lines.join("\n")
}

/// The same warning with every letter and digit of its body drawn at random.
pub fn random(seed: u64) -> String {
    let (text, mut dice) = (english(seed), Dice(!seed));
    let body = "ZCZC GA01".len()..text.len() - "NNNN".len();
    let redrawn = |(place, character): (usize, char)| match character {
        'A'..='Z' if body.contains(&place) => char::from(b'A' + dice.below(26) as u8),
        '0'..='9' if body.contains(&place) => char::from(b'0' + dice.below(10) as u8),
        _ => character,
    };
    text.char_indices().map(redrawn).collect()
}

/// Groups of five in which any letter or digit may follow any other.
pub fn scrambled(seed: u64) -> String {
    let mut dice = Dice(seed);
    let mut character = || char::from_digit(dice.below(36) as u32, 36).unwrap();
    let mut group = || [(); 5].map(|()| character()).iter().collect::<String>();
    let lines = [(); 9].map(|()| [(); 6].map(|()| group()).join(" "));
    format!("ZCZC GA01\n{}\nNNNN", lines.join("\n").to_uppercase())
}
