//! The line that tells a reader of text what the other formats hold in fields.

use super::{Record, Style};

/// A longer list of possible senders tells a reader nothing.
const MOST_SENDERS: usize = 2;

/// Such as `EA39: navigational warning, 518 kHz, at 0:12, centre 1003 Hz, level -21 dBFS`.
/// A typed message has nothing to remark on.
pub(super) fn on(record: &Record, style: &Style) -> Option<String> {
    let Record {
        message, history, ..
    } = record;
    if message.signal.is_none() && history.is_none() {
        return None;
    }
    let copies = history.map_or(1, |history| history.copies);
    let sender = record.sender(&record.bulletin(style), style);
    let facts = [
        message.subject_name().map(str::to_owned),
        sender
            .filter(|sender| sender.candidates().len() <= MOST_SENDERS)
            .map(|sender| format!("from {sender}")),
        (message.frequency_hz).map(|hz| format!("{} kHz", hz.round() / 1e3)),
        (message.received).map(|time| time.strftime("%Y-%m-%d %H:%M UTC").to_string()),
        place_in_input(record),
        (message.signal).map(|signal| format!("centre {:.0} Hz", signal.centre_hz)),
        (message.signal).map(|signal| format!("level {:.0} dBFS", signal.level_dbfs)),
        (message.signal).map(|signal| format!("Eb/N0 {:.0} dB", signal.ebn0_db)),
        (message.error_rate() > 0.0)
            .then(|| format!("{:.1} % marked", 100.0 * message.error_rate())),
        (copies > 1).then(|| format!("{copies} copies")),
        history.and_then(|history| history.cancelled.then(|| "cancelled".to_owned())),
    ];
    let facts: Vec<String> = facts.into_iter().flatten().collect();
    let name = message.id().unwrap_or_else(|| "no header".to_owned());
    Some(format!("{name}: {}", facts.join(", ")))
}

fn place_in_input(record: &Record) -> Option<String> {
    let seconds = record.message.start_s as u64;
    let time = format!("at {}:{:02}", seconds / 60, seconds % 60);
    match &record.file {
        Some(file) => Some(format!("{time} in {file}")),
        None => record.message.received.is_none().then_some(time),
    }
}
