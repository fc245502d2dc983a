//! Repeats that have really been through noise.

use navtex::Verdict;

use crate::air::{Broadcast, Scratch, error_rate};
use crate::{common, json_lines, messages};

const FORECAST: &str = "ZCZC KE17
170900 UTC MAY 26
LOW 987 HPA AT 54N 021W, MOVING EAST AT 15 KT.
LUNDY, FASTNET: SOUTHWEST 5 TO 7, VEERING WEST 4 LATER.
RAIN, THEN SHOWERS. MODERATE OR GOOD.
SOLE: WEST 6 TO GALE 8. WAVES 3.5 M. POOR AT FIRST.
NNNN";

#[test]
fn three_copies_at_0_db_give_under_2_percent_errors() {
    let rates = (0..4).map(|trial| {
        let mut log = Scratch::new();
        for copy in 0..3 {
            log.add(&Broadcast::at(0.0, 3 * trial + copy).receive(FORECAST));
        }
        log.frames()
            .iter()
            .map(|frame| error_rate(frame, FORECAST))
            .fold(1.0, f64::min)
    });
    let rates: Vec<f64> = rates.collect();
    assert!(rates.iter().sum::<f64>() / 4.0 < 0.02, "{rates:?}");
}

#[test]
fn three_copies_that_each_lost_a_third_give_a_whole_one() {
    let broadcasts = [0, 1, 2].map(|third| Broadcast::losing_third(third, third).receive(FORECAST));
    assert!(
        broadcasts
            .iter()
            .flatten()
            .all(|copy| error_rate(&copy.to_string(), FORECAST) > 0.2)
    );
    for order in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let mut log = Scratch::new();
        for third in order {
            log.add(&broadcasts[third]);
        }
        assert_eq!(log.frames(), [FORECAST], "{order:?}");
    }
}

#[test]
fn a_noisy_repeat_is_suppressed_and_a_changed_digit_is_not() {
    let mut log = Scratch::new();
    log.add(&Broadcast::at(20.0, 0).receive(FORECAST));
    assert_eq!(
        log.add(&Broadcast::at(5.0, 1).receive(FORECAST)),
        [Verdict::Repeat]
    );
    for (seed, (old, new)) in (2..).zip([("GALE 8", "GALE 9"), ("987", "967"), ("3.5 M", "8.5 M")])
    {
        let changed = Broadcast::at(5.0, seed).receive(&FORECAST.replace(old, new));
        assert_eq!(log.add(&changed), [Verdict::Show], "{new}");
    }
    assert_eq!(log.frames().last().unwrap(), FORECAST);
}

#[test]
fn decode_merges_the_repeat_in_a_recording_and_adds_nothing_the_second_time() {
    let home = tempfile::tempdir().unwrap();
    let decode = || {
        let mut command = common::navtex(home.path());
        command.args(["decode", "--log", "log.sqlite"]);
        common::run(command.arg(common::project("samples/channel.wav")), 0).0
    };
    assert_eq!(decode().matches("ZCZC EB12").count(), 1);
    assert_eq!(decode(), "");
    let gales = json_lines(&messages(home.path(), "--format json gale", 0).0);
    assert_eq!(
        (gales.len(), &gales[0]["copies"], &gales[0]["error_rate"]),
        (1, &2.into(), &0.0.into())
    );
    assert_eq!(
        messages(home.path(), "--receptions", 0)
            .0
            .matches("ZCZC")
            .count(),
        6
    );
}
