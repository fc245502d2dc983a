//! A client that sends exactly the headers that it is given.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const DEADLINE: Duration = Duration::from_secs(120);

pub struct Response {
    pub status: u16,
    head: String,
    pub body: Vec<u8>,
}

impl Response {
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers
            .find(|(known, _)| *known == name)
            .map(|(_, value)| value)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.header("content-type"), Some("application/json"));
        serde_json::from_slice(&self.body).unwrap()
    }

    /// Checks that the request was refused with this status, for a reason that has these words.
    #[track_caller]
    pub fn assert_refused(&self, status: u16, words: &str) {
        assert_eq!(
            self.status,
            status,
            "{}",
            String::from_utf8_lossy(&self.body)
        );
        let reason = self.json()["error"].to_string();
        assert!(reason.contains(words), "{reason}");
    }
}

pub fn connect(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(DEADLINE)).unwrap();
    stream
}

/// Sends a request such as `GET /`, with the right Host unless `headers` has another.
pub fn send(address: SocketAddr, request: &str, headers: &[&str]) -> TcpStream {
    let mut head = format!("{request} HTTP/1.1\r\nConnection: close\r\n");
    if !headers.iter().any(|header| header.starts_with("Host:")) {
        head += &format!("Host: {address}\r\n");
    }
    head.extend(headers.iter().map(|header| format!("{header}\r\n")));
    let mut stream = connect(address);
    // The server may refuse, and hang up, before it has read everything.
    let _ = stream.write_all(format!("{head}\r\n").as_bytes());
    stream
}

pub fn response(mut stream: TcpStream) -> Response {
    let mut bytes = Vec::new();
    let _ = stream.read_to_end(&mut bytes);
    let end = bytes.windows(4).position(|four| four == b"\r\n\r\n");
    let body = bytes.split_off(end.expect("no response") + 4);
    let head = String::from_utf8(bytes).unwrap();
    Response {
        status: head[9..12].parse().unwrap(),
        head,
        body,
    }
}

/// A client of `/api/events`.
pub struct Events(BufReader<TcpStream>);

impl Events {
    /// Returns once the first event has come, so that no later one can be missed.
    pub fn open(address: SocketAddr) -> Self {
        let mut events = Self(BufReader::new(send(address, "GET /api/events", &[])));
        events.until("status", |_| true);
        events
    }

    /// The data of the next event of this name that passes the test.
    #[track_caller]
    pub fn until(&mut self, name: &str, passes: impl Fn(&Value) -> bool) -> Value {
        let start = Instant::now();
        let mut lines = (&mut self.0).lines().map(Result::unwrap);
        let mut last = Value::Null;
        while let Some(line) = lines.next().filter(|_| start.elapsed() < DEADLINE) {
            if line.strip_prefix("event: ") == Some(name) {
                last = serde_json::from_str(&lines.next().unwrap()["data: ".len()..]).unwrap();
                if passes(&last) {
                    return last;
                }
            }
        }
        panic!("no such {name} came; the last was {last}");
    }
}
