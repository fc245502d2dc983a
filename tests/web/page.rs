//! The page's files, as the binary serves them.

use tempfile::tempdir;

use crate::common;
use crate::receiver::Receiver;

#[test]
fn every_file_is_built_in_and_none_names_another_host() {
    let home = tempdir().unwrap();
    let receiver = Receiver::start(home.path(), &[]);
    let folder = common::project("web/page");
    let entries = walkdir::WalkDir::new(&folder)
        .into_iter()
        .map(Result::unwrap);
    let files = Vec::from_iter(entries.filter(|entry| {
        entry.file_type().is_file() && entry.path().extension().is_some_and(|kind| kind != "ts")
    }));
    assert!(files.len() > 20);
    for file in files {
        let path = file.path().strip_prefix(&folder).unwrap().to_str().unwrap();
        let response = receiver.ask(&format!("GET /{}", path.replace('\\', "/")), &[]);
        assert!(
            response.body == std::fs::read(file.path()).unwrap(),
            "{path}"
        );
        let text =
            String::from_utf8_lossy(&response.body).replace("http://www.w3.org/2000/svg", "");
        assert!(
            !text.contains("http://") && !text.contains("https://"),
            "{path}"
        );
    }
}

#[test]
fn every_answer_carries_a_strict_policy() {
    let home = tempdir().unwrap();
    let receiver = Receiver::start(home.path(), &[]);
    for request in ["GET /", "GET /api/messages", "GET /%3Cscript%3E", "POST /"] {
        let response = receiver.ask(request, &[]);
        let policy = response.header("content-security-policy").unwrap();
        assert!(policy.starts_with("default-src 'none'; script-src 'self';"));
        assert!(policy.contains("frame-ancestors 'none'") && !policy.contains("unsafe"));
        assert_eq!(response.header("x-content-type-options"), Some("nosniff"));
        assert_eq!(response.header("access-control-allow-origin"), None);
    }
}

#[test]
fn a_file_that_the_browser_has_is_not_sent_again() {
    let home = tempdir().unwrap();
    let receiver = Receiver::start(home.path(), &[]);
    let first = receiver.ask("GET /", &[]);
    let cached = format!("If-None-Match: {}", first.header("etag").unwrap());
    assert_eq!(receiver.ask("GET /", &[&cached]).status, 304);
    assert_eq!(
        receiver.ask("GET /", &["If-None-Match: \"old\""]).status,
        200
    );
}
