use tempfile::tempdir;

use crate::common::{navtex, run};
use crate::rig::{hear, ids, listen};

#[test]
fn filters_hide_what_they_may_and_the_log_keeps_all() {
    let home = tempdir().unwrap();
    let traffic = [
        ("EA01", "BUOY UNLIT"),
        ("EE02", "WEST 4"),
        ("KA03", "WRECK"),
        ("EC04", "NEW ICE"),
        ("KZ00", "FOR ALL"),
        ("EL05", "RIG MOVE"),
    ];
    let options = [
        "--station",
        "518=e",
        "--station",
        "490=K",
        "--subject",
        "C",
        "--skip-subject",
        "L",
    ];
    let (out, remarks) = hear(home.path(), &options, &traffic);
    assert_eq!(ids(&out), ["EA01", "EC04", "KZ00", "EL05"]);
    assert!(
        remarks.contains("subject L cannot be turned off"),
        "{remarks}"
    );
    assert_eq!(
        ids(&run(navtex(home.path()).arg("messages"), 0).0).len(),
        traffic.len()
    );
}

#[test]
fn a_repeat_is_left_out_even_after_a_restart_but_a_changed_text_is_not() {
    let home = tempdir().unwrap();
    let (gale, vital) = (("EB07", "GALE 8 EXPECTED SOON"), ("EA00", "KEEP CLEAR"));
    let (out, _) = hear(home.path(), &[], &[gale, vital, gale]);
    assert_eq!(ids(&out), ["EB07", "EA00"]);
    let (out, remarks) = hear(
        home.path(),
        &[],
        &[gale, vital, ("EB07", "GALE 9 EXPECTED SOON")],
    );
    assert_eq!(ids(&out), ["EA00", "EB07"]);
    assert!(
        out.contains("GALE 9") && remarks.contains("EB07: a repeat"),
        "{out}{remarks}"
    );
}

#[test]
fn a_mistaken_rule_is_refused() {
    let home = tempdir().unwrap();
    for (option, value, told) in [
        ("--station", "E1", "letters from A to Z"),
        ("--subject", "x=A", "write a number"),
        ("--alarm", "E", "only subjects A, B, D and L"),
    ] {
        let (_, error) = run(&mut listen(home.path(), &[option, value]), 2);
        assert!(error.contains(told), "{error}");
    }
}
