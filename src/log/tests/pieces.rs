use super::*;

const ORDERS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
];

fn thirds(whole: &Message) -> [Range<usize>; 3] {
    let length = whole.body.len();
    [0, 1, 2].map(|n| n * length / 3..(n + 1) * length / 3)
}

/// The copy with this many unreadable characters in place of a stretch.
fn faded(whole: &Message, range: Range<usize>, marks: usize) -> Message {
    let mut copy = whole.clone();
    copy.body
        .splice(range, vec![Character::new('X', 0.1); marks]);
    copy
}

#[track_caller]
fn assert_whole_in_any_order(broadcasts: [Vec<Message>; 3]) {
    for order in ORDERS {
        let copies: Vec<&Message> = order.iter().flat_map(|&n| &broadcasts[n]).collect();
        let mut log = Log::in_memory().unwrap();
        let filed = (0..)
            .zip(copies)
            .map(|(hours, copy)| add(&mut log, hours, copy));
        let shown = filed
            .filter(|filed| filed.verdict == Verdict::Show)
            .last()
            .unwrap();
        assert_eq!(frames(&log), [WARNING.trim_end()], "{order:?}");
        assert_eq!(
            shown.entry.message.to_string(),
            WARNING.trim_end(),
            "{order:?}"
        );
    }
}

#[test]
fn copies_that_each_lost_a_third_make_a_whole() {
    let whole = copy(WARNING);
    let [first, second, third] = thirds(&whole);
    let middles = [
        vec![piece(&whole, first.clone()), piece(&whole, third.clone())],
        vec![faded(&whole, second.clone(), second.len() + 17)],
        vec![faded(&whole, second.clone(), 2)],
    ];
    for middle in middles {
        let joined_late = vec![piece(&whole, second.start..third.end)];
        let cut_off = vec![piece(&whole, first.start..second.end)];
        assert_whole_in_any_order([joined_late, middle, cut_off]);
    }
}

#[test]
fn copies_that_each_faded_for_a_third_make_a_whole() {
    let whole = copy(WARNING);
    assert_whole_in_any_order(
        thirds(&whole).map(|third| vec![faded(&whole, third.clone(), third.len() + 9)]),
    );
}

#[test]
fn pieces_that_hardly_overlap_are_not_joined() {
    let whole = copy(WARNING);
    let (start, end) = (piece(&whole, 0..120), piece(&whole, 105..whole.body.len()));
    assert_eq!(frames(&log_of(&[&start, &end]).0).len(), 2);
}

#[test]
fn an_end_that_fits_two_beginnings_is_joined_to_neither() {
    let whole = copy(WARNING);
    let other = copy(&WARNING.replace("EA41", "EA42").replace("WZ 412", "WZ 413"));
    let end = piece(&whole, 60..whole.body.len());
    let (log, _) = log_of(&[&piece(&whole, 0..130), &piece(&other, 0..130), &end]);
    assert_eq!(frames(&log).len(), 3);
}
