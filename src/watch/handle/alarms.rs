//! Raising and ending alarms, and telling everybody who should know.

use jiff::Timestamp;

use super::{Handle, Notice, lock};
use crate::nmea;
use crate::watch::alarm::{Alarm, AlarmKind};

impl Handle {
    /// Gives the alarm's number.
    pub(in crate::watch) fn raise(&self, alarm: Alarm) -> u64 {
        let alarm = lock(&self.0.alarms).raise(alarm);
        self.sound(std::slice::from_ref(&alarm));
        alarm.number
    }

    pub(in crate::watch) fn newest_alarm(&self) -> Option<u64> {
        lock(&self.0.alarms)
            .all()
            .iter()
            .map(|alarm| alarm.number)
            .max()
    }

    pub(in crate::watch) fn update_alarm(&self, number: u64, text: String, entry: Option<i64>) {
        if lock(&self.0.alarms).update(number, text, entry) {
            self.notify(&Notice::Alarms);
        }
    }

    pub(in crate::watch) fn acknowledge_those(&self, is_chosen: impl Fn(&Alarm) -> bool) -> bool {
        let ended = lock(&self.0.alarms).acknowledge(is_chosen);
        self.silence(&ended);
        !ended.is_empty()
    }

    /// Follows what an earlier run, or `navtex alarms`, did to the alarms on disk.
    pub(in crate::watch) fn catch_up_alarms(&self) -> anyhow::Result<()> {
        let (new, ended) = lock(&self.0.alarms).catch_up()?;
        self.silence(&ended);
        self.sound(&new);
        Ok(())
    }

    /// Has `send` called with the ALR sentences of the standing alarms, and of kinds just `ended`.
    ///
    /// The alarms stay locked meanwhile, so that no report overtakes a later one.
    pub(in crate::watch) fn report_alarms(&self, ended: &[Alarm], send: impl FnOnce(&str)) {
        let standing = lock(&self.0.alarms);
        let report = |kind: AlarmKind| {
            let telling = |alarms: &[Alarm]| {
                let of_kind = alarms.iter().filter(|alarm| alarm.kind == kind);
                of_kind
                    .max_by_key(|alarm| (!alarm.test, alarm.number))
                    .cloned()
            };
            let (alarm, is_standing) = match telling(standing.all()) {
                Some(alarm) => (alarm, true),
                None => (telling(ended)?, false),
            };
            let changed = if is_standing {
                alarm.raised
            } else {
                Timestamp::now()
            };
            let words = if alarm.test {
                "Test of the alarm"
            } else {
                kind.words()
            };
            Some(nmea::alarm_report(
                changed,
                kind as u16,
                is_standing,
                &format!("NAVTEX: {words}"),
            ))
        };
        let sentences: String = AlarmKind::ALL.into_iter().filter_map(report).collect();
        if !sentences.is_empty() {
            send(&sentences);
        }
    }

    fn sound(&self, new: &[Alarm]) {
        if new.is_empty() {
            return;
        }
        self.report_alarms(&[], |sentences| self.peers().send_alarms(sentences));
        self.notify(&Notice::Alarms);
        for alarm in new {
            self.remark(format!("ALARM: {}", alarm.title()));
            if let Some(program) = &self.0.program {
                program.run(alarm, &self.0.remark);
            }
        }
    }

    fn silence(&self, ended: &[Alarm]) {
        if ended.is_empty() {
            return;
        }
        self.report_alarms(ended, |sentences| self.peers().send_alarms(sentences));
        self.notify(&Notice::Alarms);
        for alarm in ended {
            self.remark(format!("acknowledged: {}", alarm.title()));
        }
    }
}
