//! Slow and numerous clients.

use std::io::{Read, Write};

use tempfile::tempdir;

use crate::http::{self, Events};
use crate::receiver::{Receiver, signal};

#[test]
fn stalled_clients_hold_up_neither_reception_nor_a_new_client() {
    let home = tempdir().unwrap();
    let mut receiver = Receiver::start(home.path(), &[]);
    let address = receiver.address;
    let mut oldest = http::send(address, "GET /api/events", &[]);
    let mut stalled = Vec::new();
    for round in 0..70 {
        stalled.push(http::send(address, "GET /api/events", &[]));
        let mut unfinished = http::connect(address);
        unfinished.write_all(b"GET / HTTP/1.1\r\nHo").unwrap();
        stalled.push(unfinished);
        if round % 10 == 9 {
            // Far more than a socket holds, and never read.
            let request = "GET /map/coastlines.bin HTTP/1.1\r\nHost: localhost\r\n\r\n";
            let mut greedy = http::connect(address);
            greedy.write_all(request.repeat(50).as_bytes()).unwrap();
            stalled.push(greedy);
        }
    }

    let mut events = Events::open(address);
    receiver.hear(&signal("ZCZC EA01\nBUOY UNLIT.\nNNNN\n"));
    events.until("messages", |_| true);
    assert_eq!(receiver.newest("EA01")["text"], "BUOY UNLIT.");

    let start = std::time::Instant::now();
    while oldest.read(&mut [0; 4096]).is_ok_and(|count| count > 0) {
        assert!(
            start.elapsed() < http::DEADLINE,
            "the oldest client was never dropped"
        );
    }
}
