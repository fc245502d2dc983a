//! Shifts, line ends and the other character tables, from codewords written out by hand.

use navtex::{Alphabet, Emission, EmissionOptions, Receiver, ReceiverOptions};
use navtex_dsp::simulate::Preset;
use navtex_dsp::transmit;

use crate::rig::{self, Heard, RATE_HZ};

const LTRS: u8 = 0x5A;
const FIGS: u8 = 0x36;
const CR: u8 = 0x78;
const LF: u8 = 0x6C;
const A: u8 = 0x47;
const E: u8 = 0x56;
const F: u8 = 0x1B;
const J: u8 = 0x17;
const Q: u8 = 0x2E;
const V: u8 = 0x3C;
const Z: u8 = 0x63;

fn emission(words: &[u8]) -> Vec<u8> {
    let words = transmit::phasing(3.0)
        .chain(words.iter().copied())
        .chain(transmit::ending());
    transmit::slots(&words.collect::<Vec<_>>())
}

fn read(slots: &[u8], options: ReceiverOptions) -> String {
    let audio: Vec<_> = Preset::Steady
        .air(transmit::bits(slots), 25.0, 1)
        .audio(RATE_HZ)
        .collect();
    let mut receiver = Receiver::audio(RATE_HZ, options).unwrap();
    Heard([receiver.push(&audio), receiver.finish()].concat())
        .printed()
        .join("|")
}

fn table(alphabet: Alphabet) -> ReceiverOptions {
    let mut options = ReceiverOptions::default();
    options.alphabet = alphabet;
    options
}

#[test]
fn the_figures_follow_the_chosen_table_and_one_that_it_lacks_is_marked() {
    let slots = emission(&[LTRS, A, FIGS, Q, V, Z, J, F, Q, LTRS, A]);
    assert_eq!(read(&slots, table(Alphabet::Ita2)), "A1=+'*1A");
    assert_eq!(read(&slots, table(Alphabet::Us)), "A1;\"'!1A");
    assert_eq!(read(&slots, table(Alphabet::Cyrillic)), "A1=+ЮЭ1A");
}

#[test]
fn cyrillic_comes_back() {
    let text = "ZCZC KA05\nПРИП МУРМАНСК 112. ШТОРМ, ЮГ 20 М/С. VHF 16\nNNNN";
    let mut options = EmissionOptions::default();
    options.alphabet = Alphabet::Cyrillic;
    assert_eq!(
        read(
            Emission::new(text, &options).unwrap().slots(),
            table(Alphabet::Cyrillic)
        ),
        text
    );
}

#[test]
fn long_runs_of_signs_stay_signs() {
    let text = format!(
        "ZCZC XA01\nABC1234567890?:.,-()'=/+\n{}\n{}\nNNNN",
        "=".repeat(60),
        "?+'".repeat(12)
    );
    assert_eq!(read(&rig::slots(&text), Default::default()), text);
}

#[test]
fn a_long_run_that_makes_sense_in_either_case_stays_as_it_was_sent() {
    let runs = ["RY", "46", "QWERTYUIOP", "1234567890", "ZV", "+=", "A", "-"];
    for run in runs.map(|run| run.repeat(150 / run.len())) {
        let text = format!("ZCZC XA01\n12345678901234567890 TEST {run}\nNNNN");
        assert_eq!(read(&rig::slots(&text), Default::default()), text);
        let heard = Heard::of(&rig::air(Preset::Steady, &text, 10.0, 3));
        assert_eq!(heard.printed(), [text]);
    }
}

#[test]
fn every_kind_of_line_end_ends_one_line() {
    let slots = emission(&[
        LTRS, A, CR, LF, E, CR, CR, LF, A, LF, E, CR, A, CR, LF, CR, LF, E,
    ]);
    assert_eq!(read(&slots, Default::default()), "A\nE\nA\nE\nA\n\nE");
}

#[test]
fn only_on_486_khz_does_a_line_end_return_to_letters() {
    let slots = emission(&[LTRS, A, FIGS, Q, CR, LF, A, Z, V, E, FIGS, Q]);
    let mut options = ReceiverOptions::default();
    assert_eq!(read(&slots, options.clone()), "A1\n-+=31");
    options.frequency_hz = Some(486_000.0);
    assert_eq!(read(&slots, options), "A1\nAZVE1");
}

#[test]
fn one_good_copy_is_enough_but_none_or_two_that_differ_give_a_mark() {
    let clean = emission(&[LTRS, A, A, E, A, Z, A, A]);
    let first = clean.iter().position(|&word| word == E).unwrap();
    for (copies, expected) in [
        ([E, 0x7F], 'E'),
        ([E ^ 1, E], 'E'),
        ([0x00, E], 'E'),
        ([0x7F, 0x7F], '*'),
        ([E ^ 1, E ^ 1], '*'),
        ([E, Q], '*'),
    ] {
        let mut slots = clean.clone();
        [slots[first], slots[first + 5]] = copies;
        assert_eq!(
            read(&slots, Default::default()),
            format!("AA{expected}AZAA"),
            "{copies:02X?}"
        );
    }
}

#[test]
fn a_shift_that_is_lost_in_both_copies_is_repaired_from_what_follows() {
    let text = "ZCZC GA01\nWIND 7 FRESHENING HIGH GALES\nNNNN";
    let mut slots = rig::slots(text);
    let shift = (0..slots.len())
        .step_by(2)
        .find(|&n| slots[n] == LTRS && slots[n + 2] == F)
        .unwrap();
    (slots[shift], slots[shift + 5]) = (0x7F, 0x7F);
    assert_eq!(read(&slots, Default::default()).replace('*', ""), text);
}
