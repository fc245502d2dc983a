//! The signal's fixed numbers and its 35 codewords (ITU-R M.625-4).
//!
//! A codeword is seven bits, four of them 1. Bit 0 goes on air first, and a 1 is the higher tone.

/// Bits a second.
pub const BAUD: f64 = 100.0;
/// The distance between the two tones.
pub const SHIFT_HZ: f64 = 170.0;
/// Bits in a codeword, which fills one slot.
pub const WORD_BITS: usize = 7;
/// Slots from a character's first copy (DX) to its repeat (RX).
pub const REPEAT_SLOTS: usize = 5;
/// How many codewords there are.
pub const WORDS: usize = 35;

/// Phasing signal 1 in a repeat slot; the end of the emission in a first-copy slot.
pub const ALPHA: u8 = 0x0F;
/// Phasing signal 2. It is sent in first-copy slots, and its repeat slot holds [`ALPHA`].
pub const RQ: u8 = 0x66;
/// The idle signal of selective mode B. It prints nothing.
pub const BETA: u8 = 0x33;

/// Every codeword, in rising order.
pub const CODEWORDS: [u8; WORDS] = {
    let mut words = [0; WORDS];
    let (mut word, mut count) = (0u8, 0);
    while word < 1 << WORD_BITS {
        if word.count_ones() == 4 {
            words[count] = word;
            count += 1;
        }
        word += 1;
    }
    words
};

/// A codeword's place in [`CODEWORDS`].
///
/// # Panics
/// If `word` is not a codeword.
pub const fn index_of(word: u8) -> usize {
    let mut index = 0;
    while CODEWORDS[index] != word {
        index += 1;
    }
    index
}
