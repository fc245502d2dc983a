//! Any text, as messages: every position that is read lies on the globe.

#![no_main]

use navtex::{Bulletin, Context, Position, Shape};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let ship = Position::new(50.0, -4.0).unwrap();
    let mut context = Context::default();
    context.received = "2026-01-01T00:00:00Z".parse().ok();
    for message in navtex::messages_in(text) {
        let bulletin = Bulletin::read(&message, &context);
        assert!(bulletin.distance_nm(ship).is_none_or(f64::is_finite));
        for place in &bulletin.shapes {
            if let Shape::Point(point) = &place.shape {
                assert!(Position::new(point.latitude, point.longitude).is_some());
            }
        }
    }
    navtex::plain_words(text);
    navtex::shorten(text);
    let _ = text.parse::<Position>();
});
