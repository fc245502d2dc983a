//! The five formats.

use serde_json::{Value, json};

use crate::{home_with_log, json_lines, messages};

const TRAFFIC: &str = "\
ZCZC EA41\nNITON. WRECK IN 50-02.6N 004-22.5W, \"ST*R\".\nNNNN

ZCZC KB07\n=2+5\nSW GALE 8 EXP\nNNNN

ZCZC KE08\n-CUT OF
";

fn printed(options: &str) -> String {
    messages(home_with_log(TRAFFIC).path(), options, 0).0
}

#[test]
fn text_is_the_frames_and_nothing_else() {
    let (out, err) = messages(home_with_log(TRAFFIC).path(), "", 0);
    assert_eq!(out, TRAFFIC);
    assert_eq!(err.lines().count(), 3);
    assert!(
        err.contains("EA41: navigational warning, from Niton"),
        "{err}"
    );
    assert!(err.contains("518 kHz, 2026-05-17 09:00 UTC"), "{err}");
}

#[test]
fn json_has_the_fixed_names() {
    let found = json_lines(&printed("--format json"));
    let wanted = json!({
        "id": "EA41", "station": "E", "subject": "A", "serial": 41, "complete": true,
        "text": "NITON. WRECK IN 50-02.6N 004-22.5W, \"ST*R\".",
        "error_rate": 1.0 / 43.0, "frequency_hz": 518000, "received": "2026-05-17T09:00:00Z",
    });
    for (name, value) in wanted.as_object().unwrap() {
        assert_eq!(&found[0][name], value, "{name}");
    }
    assert_eq!(found[0]["positions"][0]["longitude"], -4.375);
    assert_eq!(found[2]["complete"], false);
}

#[test]
fn plain_words_leave_the_received_text_at_hand() {
    let json = &json_lines(&printed("--format json --plain"))[1];
    assert_eq!(json["text"], "=2+5\nSW GALE 8 EXP");
    let plain = json["plain_text"].as_str().unwrap();
    assert!(plain.to_uppercase().contains("EXPECTED"), "{plain}");
    assert!(printed("--plain").contains(&format!("ZCZC KB07\n{plain}\nNNNN\n")));
}

#[test]
fn csv_holds_no_formula() {
    let out = printed("--format csv");
    let mut reader = csv::Reader::from_reader(out.as_bytes());
    let column = reader
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == "text")
        .unwrap();
    let texts: Vec<String> = reader
        .records()
        .map(|row| row.unwrap()[column].to_owned())
        .collect();
    assert_eq!(
        texts,
        [
            "NITON. WRECK IN 50-02.6N 004-22.5W, \"ST*R\".",
            "'=2+5\nSW GALE 8 EXP",
            "'-CUT OF"
        ]
    );
}

#[test]
fn geojson_is_one_collection_that_leaves_no_message_out() {
    let collection: Value = serde_json::from_str(&printed("--format geojson")).unwrap();
    assert_eq!(collection["type"], "FeatureCollection");
    let [wreck, gale, _] = &collection["features"].as_array().unwrap()[..] else {
        panic!("{collection}");
    };
    assert_eq!(wreck["geometry"]["coordinates"][0], -4.375);
    assert_eq!(wreck["properties"]["id"], "EA41");
    assert_eq!(
        (&gale["geometry"], &gale["properties"]["id"]),
        (&Value::Null, &json!("KB07"))
    );
}

#[test]
fn nmea_numbers_its_messages() {
    let out = printed("--format nmea");
    assert!(out.contains(",001,01,KB07,2,100000,17,05,2026,"), "{out}");
    assert!(
        out.split_terminator("\r\n")
            .all(|line| line.starts_with("$CRNRX,"))
    );
}

#[test]
fn with_no_message_each_format_is_still_well_formed() {
    let home = home_with_log("");
    let printed = |format| messages(home.path(), &format!("--format {format}"), 1).0;
    let collection: Value = serde_json::from_str(&printed("geojson")).unwrap();
    assert_eq!(
        collection,
        json!({"type": "FeatureCollection", "features": []})
    );
    assert!(printed("csv").starts_with("received,"));
    assert_eq!(["text", "json", "nmea"].map(printed), ["", "", ""]);
}

#[test]
fn no_control_character_reaches_a_terminal() {
    let home = home_with_log("ZCZC EA01\nRED \u{1b}[31m \u{9b}2J\nNNNN\n");
    for format in ["text", "json", "nmea", "geojson", "csv"] {
        let (out, _) = messages(home.path(), &format!("--format {format}"), 0);
        assert!(
            out.contains("RED") && !out.contains(['\u{1b}', '\u{9b}']),
            "{format}: {out:?}"
        );
    }
}
