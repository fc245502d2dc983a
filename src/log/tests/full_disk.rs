use super::*;

#[test]
fn a_full_disk_is_named_loses_nothing_and_passes() {
    let folder = tempfile::tempdir().unwrap();
    let mut log = Log::open(folder.path().join("log.sqlite")).unwrap();
    add(&mut log, 0, &copy(WARNING));
    let long = copy(&format!("ZCZC KE01\n{}NNNN\n", "SW 5 TO 7.\n".repeat(900)));
    let draft = log.checkpoint(None, &piece(&long, 0..30)).unwrap();
    let before = frames(&log);

    log.db.pragma_update(None, "max_page_count", 1).unwrap();
    let error = log.conclude(Some(draft), &long).unwrap_err().to_string();
    assert!(
        error.contains("disk is full") && error.contains("log.sqlite"),
        "{error}"
    );
    assert_eq!(frames(&log), before);

    log.db
        .pragma_update(None, "max_page_count", 1_000_000)
        .unwrap();
    assert_eq!(
        log.conclude(Some(draft), &long).unwrap().verdict,
        Verdict::Show
    );
    assert_eq!(frames(&log).len(), 2);
}
