//! Tables `case_file`, `case_subject` and `case_event`.

use std::collections::{BTreeSet, HashMap};

use fwacoord_casework::{Case, CaseState, Shielding, Stage, Subject, Topic, Tracked, Upgrade};
use fwacoord_core::Identity;
use jiff::Timestamp;
use jiff::civil::Date;
use rusqlite::{Params, params};

use crate::columns::{json_or_null, parsed, stamp};
use crate::database::Store;
use crate::error::Result;

/// One line of a case's log.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct CaseEvent {
    /// When.
    pub at: Timestamp,
    /// A user, or the file that caused it.
    pub who: String,
    /// What.
    pub what: String,
}

impl Store {
    fn cases_where(&self, condition: &str, parameters: impl Params) -> Result<Vec<Case>> {
        let sql = format!(
            "SELECT id, state, opened_at, title FROM case_file WHERE {condition} ORDER BY id"
        );
        self.rows(&sql, parameters, |row| {
            Ok(Case {
                number: row.get(0)?,
                state: row.get(1)?,
                opened: parsed(row, 2)?,
                title: row.get(3)?,
            })
        })
    }

    /// One case.
    pub fn case(&self, number: i64) -> Result<Option<Case>> {
        Ok(self.cases_where("id = ?", [number])?.pop())
    }

    /// The cases that are not resolved, or all.
    pub fn cases(&self, all: bool) -> Result<Vec<Case>> {
        self.cases_where("? OR state <> 'resolved'", [all])
    }

    /// The cases that have been open since an alert at or before this time.
    pub fn cases_open_since(&self, time: Timestamp) -> Result<Vec<Case>> {
        self.cases_where("state = 'open' AND alerted_at <= ?", [stamp(time)])
    }

    /// The newest case that is not resolved, and has this title or the subject with this key.
    pub fn case_about(&self, title: &str, key: &str) -> Result<Option<i64>> {
        let sql = "SELECT max(id) FROM case_file WHERE state <> 'resolved'
                   AND (title = ? OR id IN (SELECT case_file FROM case_subject WHERE key = ?))";
        self.value(sql, [title, key])
    }

    /// The number that the next case gets.
    pub fn next_case(&self) -> Result<i64> {
        self.value("SELECT coalesce(max(id), 0) + 1 FROM case_file", [])
    }

    /// Opens a case with an alert at `now`: a new one, or a known one again. One that is still open
    /// keeps its time, so that news never puts off its reminder.
    pub fn open_case(&self, number: i64, title: &str, now: Timestamp) -> Result<()> {
        let sql = "INSERT INTO case_file (id, title, state, opened_at, alerted_at) VALUES (?1, ?2, 'open', ?3, ?3)
                   ON CONFLICT DO UPDATE SET title = ?2, state = 'open', alerted_at = iif(state = 'open', alerted_at, ?3)";
        self.change(sql, params![number, title, stamp(now)]).map(drop)
    }

    /// Without opening it.
    pub fn set_case_title(&self, number: i64, title: &str) -> Result<()> {
        self.change("UPDATE case_file SET title = ? WHERE id = ?", params![title, number]).map(drop)
    }

    /// The facts of its title.
    pub fn set_case_topic(&self, number: i64, topic: &Topic) -> Result<()> {
        let Topic { kind, administration, reference, neighbour, channel, zone, margin } = topic;
        let [whose, neighbour] = [administration, neighbour].map(|it| it.map(String::from));
        let (channel, margin) = (channel.map(|it| it.0), margin.map(|it| it.0));
        let sql = "UPDATE case_file SET (kind, administration, reference, neighbour, channel, zone, margin_db)
                   = (?, ?, ?, ?, ?, ?, ?) WHERE id = ?";
        self.change(
            sql,
            params![kind.name(), whose, reference, neighbour, channel, zone, margin, number],
        )
        .map(drop)
    }

    /// Who sees to it.
    pub fn set_case_owner(&self, number: i64, owner: Option<&str>) -> Result<()> {
        self.change("UPDATE case_file SET owner = ? WHERE id = ?", params![owner, number]).map(drop)
    }

    /// By when.
    pub fn set_case_due(&self, number: i64, due: Option<Date>) -> Result<()> {
        let due = due.map(|day| day.to_string());
        self.change("UPDATE case_file SET due = ? WHERE id = ?", params![due, number]).map(drop)
    }

    /// `None` without a model, or without a conflict.
    pub fn set_case_terrain(&self, number: i64, terrain: Option<Shielding>) -> Result<()> {
        let terrain = terrain.as_ref().map(serde_json::to_string).transpose()?;
        self.change("UPDATE case_file SET terrain = ? WHERE id = ?", params![terrain, number])
            .map(drop)
    }

    /// Without an alert. One that is resolved in this way counts as resolved by a change.
    pub fn set_case_state(&self, number: i64, state: CaseState) -> Result<()> {
        let sql = "UPDATE case_file SET state = ?, ending = NULL WHERE id = ?";
        self.change(sql, params![state.name(), number]).map(drop)
    }

    /// Without an alert, too.
    pub fn set_case_stage(&self, number: i64, stage: Stage) -> Result<()> {
        let ending = (stage.state().name() != stage.name()).then_some(stage.name());
        let sql = "UPDATE case_file SET state = ?, ending = ? WHERE id = ?";
        self.change(sql, params![stage.state().name(), ending, number]).map(drop)
    }

    /// Oldest first.
    pub fn case_log(&self, number: i64) -> Result<Vec<CaseEvent>> {
        let sql = "SELECT at, who, what FROM case_event WHERE case_file = ? ORDER BY id";
        self.rows(sql, [number], |row| {
            Ok(CaseEvent { at: parsed(row, 0)?, who: row.get(1)?, what: row.get(2)? })
        })
    }

    /// The id of the newest line in any case's log.
    pub fn last_case_event(&self) -> Result<i64> {
        self.value("SELECT coalesce(max(id), 0) FROM case_event", [])
    }

    /// The cases whose logs have a later line than this one.
    pub fn cases_logged_after(&self, event: i64) -> Result<BTreeSet<i64>> {
        let sql = "SELECT case_file FROM case_event WHERE id > ?";
        Ok(self.rows(sql, [event], |row| row.get(0))?.into_iter().collect())
    }

    /// The cases of which a file or a reassessment after this one has brought news.
    pub fn cases_with_news_after(&self, intake: i64) -> Result<BTreeSet<i64>> {
        let sql = "SELECT case_file FROM case_event WHERE (who GLOB 'file *' OR who GLOB 'reassessment *')
                   AND CAST(substr(who, instr(who, ' ')) AS INTEGER) > ?";
        Ok(self.rows(sql, [intake], |row| row.get(0))?.into_iter().collect())
    }

    /// Adds to a case's log.
    pub fn add_case_event(&self, number: i64, at: Timestamp, who: &str, what: &str) -> Result<()> {
        let sql = "INSERT INTO case_event (case_file, at, who, what) VALUES (?, ?, ?, ?)";
        self.insert(sql, params![number, stamp(at), who, what]).map(drop)
    }

    /// The subjects of one case.
    pub fn tracked_in(&self, case: i64) -> Result<Vec<Tracked>> {
        let sql = "SELECT key, kind, administration, reference, low_mhz, high_mhz, excess_db, told
                   FROM case_subject WHERE case_file = ?";
        self.rows(sql, [case], |row| {
            let excess: Option<f64> = row.get(6)?;
            let subject = Subject {
                key: row.get(0)?,
                kind: row.get(1)?,
                administration: parsed(row, 2)?,
                reference: row.get(3)?,
                band: row.get(4)?..=row.get(5)?,
                excess: excess.unwrap_or_default(),
            };
            Ok(Tracked { subject, case, lasts: excess.is_some(), told: json_or_null(row, 7)? })
        })
    }

    /// The subjects of these stations, those without a station, and all others of their cases.
    pub fn tracked_with(&self, stations: &BTreeSet<Identity>) -> Result<Vec<Tracked>> {
        let sql = "SELECT case_file FROM case_subject WHERE reference IS NULL";
        let mut cases = BTreeSet::<i64>::from_iter(self.rows(sql, [], |row| row.get(0))?);
        for Identity { administration, reference } in stations {
            let sql =
                "SELECT case_file FROM case_subject WHERE reference = ? AND administration = ?";
            cases.extend(
                self.rows(sql, [reference, administration.as_str()], |row| row.get::<_, i64>(0))?,
            );
        }
        let tracked = cases.into_iter().map(|case| self.tracked_in(case));
        Ok(tracked.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// The case of each station that has asked for an answer.
    pub fn request_cases(&self) -> Result<HashMap<Identity, i64>> {
        let sql = "SELECT administration, reference, case_file FROM case_subject WHERE key GLOB 'request *'";
        let cases = self.rows(sql, [], |row| {
            Ok((Identity { administration: parsed(row, 0)?, reference: row.get(1)? }, row.get(2)?))
        })?;
        Ok(cases.into_iter().collect())
    }

    /// Whether a subject from schema 1 has not been assessed since.
    pub fn has_untold_subject(&self) -> Result<bool> {
        self.value("SELECT EXISTS (SELECT 1 FROM case_subject WHERE told IS NULL AND excess_db IS NOT NULL)", [])
    }

    /// The history that stands in for what was told of the subjects from schema 1, if there are any.
    pub fn upgrade(&self) -> Result<Upgrade> {
        if !self.has_untold_subject()? {
            return Ok(Upgrade::default());
        }
        let alerted = self.rows("SELECT id, alerted_at FROM case_file", [], |row| {
            Ok((row.get(0)?, parsed(row, 1)?))
        })?;
        let sql = "SELECT a.administration, a.reference, received_at FROM assignment a JOIN revision r ON r.id = a.revision
                   JOIN notification n ON n.id = r.notification JOIN intake i ON i.id = n.intake";
        let revised = self.rows(sql, [], |row| {
            Ok((
                Identity { administration: parsed(row, 0)?, reference: row.get(1)? },
                parsed(row, 2)?,
            ))
        })?;
        Ok(Upgrade {
            alerted: alerted.into_iter().collect(),
            revised: revised.into_iter().collect(),
        })
    }

    /// Stores a subject as it stands.
    pub fn track(&self, Tracked { subject, case, lasts, told }: &Tracked) -> Result<()> {
        let Subject { key, kind, administration, reference, band, excess } = subject;
        let (whose, excess) = (administration.as_str(), lasts.then_some(excess));
        let told = told.as_ref().map(serde_json::to_string).transpose()?;
        self.change(
            "INSERT OR REPLACE INTO case_subject (key, case_file, kind, administration, reference, low_mhz, high_mhz, excess_db, told)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![key, case, kind, whose, reference, band.start(), band.end(), excess, told],
        )
        .map(drop)
    }
}
