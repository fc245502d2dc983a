//! The alarms that stand, kept in step with their folder.

use std::collections::HashSet;

use super::{Alarm, AlarmFolder};
use crate::watch::Remark;

/// Where nobody acknowledges, the oldest of the least grave alarms gives way after this many.
const MOST_ALARMS: usize = 200;

pub(in crate::watch) struct Standing {
    alarms: Vec<Alarm>,
    folder: Option<AlarmFolder>,
    /// The alarms that were in the folder: if one of these is gone, it has been acknowledged.
    saved: HashSet<u64>,
    /// Acknowledged alarms whose files could not be removed.
    stuck: HashSet<u64>,
    last_number: u64,
    remark: Remark,
}

impl Standing {
    pub fn new(folder: Option<AlarmFolder>, remark: Remark) -> Self {
        Self {
            alarms: Vec::new(),
            folder,
            saved: HashSet::new(),
            stuck: HashSet::new(),
            last_number: 0,
            remark,
        }
    }

    /// Oldest first.
    pub fn all(&self) -> &[Alarm] {
        &self.alarms
    }

    /// Gives the alarm as it now stands, with a number of its own.
    pub fn raise(&mut self, mut alarm: Alarm) -> Alarm {
        if self.alarms.len() >= MOST_ALARMS {
            let least = self
                .alarms
                .iter()
                .map(|alarm| (alarm.kind, alarm.number))
                .min();
            self.acknowledge(|alarm| Some((alarm.kind, alarm.number)) == least);
        }
        alarm.number = alarm.number.max(self.last_number + 1);
        self.last_number = alarm.number;
        match self.folder.as_ref().map(|folder| folder.save(&alarm)) {
            Some(Ok(())) => drop(self.saved.insert(alarm.number)),
            Some(Err(error)) => (self.remark)(format!("{error:#}; it will not survive a restart")),
            None => {}
        }
        self.alarms.push(alarm.clone());
        alarm
    }

    /// Fills in more of an alarm's message. Gives true if the alarm still stands.
    pub fn update(&mut self, number: u64, text: String, entry: Option<i64>) -> bool {
        let Some(alarm) = self.alarms.iter_mut().find(|alarm| alarm.number == number) else {
            return false;
        };
        (alarm.text, alarm.entry) = (text, entry);
        match &self.folder {
            // The alarm itself is safe, and its text is in the log.
            Some(folder) if self.saved.contains(&number) => drop(folder.update(alarm)),
            Some(folder) => self.saved.extend(folder.save(alarm).map(|()| number)),
            None => {}
        }
        true
    }

    /// Ends the chosen alarms, and gives them.
    pub fn acknowledge(&mut self, is_chosen: impl Fn(&Alarm) -> bool) -> Vec<Alarm> {
        let ended: Vec<_> = self
            .alarms
            .extract_if(.., |alarm| is_chosen(alarm))
            .collect();
        for alarm in &ended {
            if self.saved.remove(&alarm.number)
                && let Some(Err(error)) = self.folder.as_ref().map(|f| f.acknowledge(alarm))
            {
                self.stuck.insert(alarm.number);
                (self.remark)(format!("{error:#}; the alarm will return after a restart"));
            }
        }
        ended
    }

    /// Follows what an earlier run or another process did. Gives the new alarms and the ended ones.
    pub fn catch_up(&mut self) -> anyhow::Result<(Vec<Alarm>, Vec<Alarm>)> {
        let Some(folder) = &self.folder else {
            return Ok(Default::default());
        };
        let is_known = |number| self.stuck.contains(&number) || self.saved.contains(&number);
        let new = folder.read_those(|number| !is_known(number))?;
        let saved = self
            .alarms
            .iter()
            .filter(|alarm| self.saved.contains(&alarm.number));
        let gone = saved.filter(|alarm| folder.has_lost(alarm));
        let gone: HashSet<_> = gone.map(|alarm| alarm.number).collect();
        let ended = self.acknowledge(|alarm| gone.contains(&alarm.number));
        for alarm in &new {
            self.saved.insert(alarm.number);
            self.last_number = self.last_number.max(alarm.number);
            self.alarms.push(alarm.clone());
        }
        Ok((new, ended))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::super::AlarmKind;
    use super::*;

    fn standing(folder: &std::path::Path) -> Standing {
        Standing::new(
            Some(AlarmFolder::beside(&folder.join("log"))),
            Arc::new(drop),
        )
    }

    #[test]
    fn an_alarm_acknowledged_elsewhere_is_not_written_again() {
        let home = tempfile::tempdir().unwrap();
        let (mut ours, mut theirs) = (standing(home.path()), standing(home.path()));
        let alarm = ours.raise(Alarm::test());
        assert_eq!(theirs.catch_up().unwrap().0, std::slice::from_ref(&alarm));
        theirs.acknowledge(|_| true);
        ours.update(alarm.number, "MORE".to_owned(), None);
        assert_eq!(ours.catch_up().unwrap().1.len(), 1);
        assert!(ours.all().is_empty() && theirs.catch_up().unwrap().0.is_empty());
    }

    #[test]
    fn an_emptied_file_still_raises_its_alarm() {
        let home = tempfile::tempdir().unwrap();
        let number = standing(home.path()).raise(Alarm::test()).number;
        std::fs::write(
            home.path()
                .join(format!("log.alarms/{number}.search_and_rescue")),
            "",
        )
        .unwrap();
        let found = standing(home.path()).catch_up().unwrap().0;
        assert_eq!(
            (found[0].number, found[0].kind),
            (number, AlarmKind::SearchAndRescue)
        );
    }

    #[test]
    fn an_alarm_that_cannot_be_saved_stands_all_the_same() {
        let home = tempfile::tempdir().unwrap();
        let mut alarms = standing(home.path());
        std::fs::write(home.path().join("log.alarms"), "in the way").unwrap();
        alarms.raise(Alarm::test());
        std::fs::remove_file(home.path().join("log.alarms")).unwrap();
        alarms.catch_up().unwrap();
        assert_eq!(alarms.all().len(), 1);
    }

    #[test]
    fn a_flood_of_warnings_never_pushes_out_search_and_rescue() {
        let mut alarms = Standing::new(None, Arc::new(drop));
        let first = alarms.raise(Alarm::test());
        for _ in 0..2 * MOST_ALARMS {
            alarms.raise(Alarm::new(AlarmKind::NavigationalWarning, first.raised));
        }
        assert_eq!(
            (alarms.all().len(), &alarms.all()[0]),
            (MOST_ALARMS, &first)
        );
    }
}
