//! The events of `navtex::Decoder`.

use std::collections::HashSet;

use navtex::{Condition, DecodeOptions, Decoder, Event};

use crate::support::*;

#[test]
fn every_signal_is_found_once_before_its_text_and_lost_once_after() {
    let later = [vec![0.0; 5000], audio(GALE, 1000.0)].concat();
    let frames = interleaved(&[&audio(BUOY, 1000.0), &later]);
    let scratch = Scratch::with("in.wav", &wav(2, RATE, &frames));
    let mut decoder = Decoder::open(scratch.path("in.wav"), &DecodeOptions::default()).unwrap();
    let (mut seen, mut present) = (HashSet::new(), HashSet::new());
    for event in &mut decoder {
        match event.unwrap() {
            Event::Found(id, _) => assert!(seen.insert(id) && present.insert(id)),
            Event::Lost(id) => assert!(present.remove(&id)),
            Event::Character(id, _) | Event::Header(id, _) | Event::Message(id, _) => {
                assert!(present.contains(&id));
            }
            other => panic!("{other:?}"),
        }
    }
    assert_eq!((seen.len(), present.len()), (2, 0));
    assert_eq!(decoder.condition(), Condition::Signal);
    assert!(decoder.next().is_none());
}
