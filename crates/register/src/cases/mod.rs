//! Cases: each conflict keeps one number from its alert to its end, with a log of who did what.

mod subjects;
pub(crate) mod tracking;

use fwacoord_core::{Role, Study};
use fwacoord_report::{Case, Findings, reminder};
use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, params};

pub(crate) use self::subjects::{Subject, risk_key};
use crate::holdings::Holdings;
use crate::store::{Result, parsed, rows, stamp};
use crate::{Desk, Error, Register, outbox};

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

/// What an officer does to a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseAction {
    /// Takes it on; it no longer comes back in the reminder.
    Acknowledge,
    /// Ends it. While the conflict lasts, it opens again only if that becomes worse or changes.
    Close,
    /// Only adds to the log.
    Note,
}

/// Who acts, and when.
#[derive(Clone, Copy)]
pub(crate) struct Actor<'a> {
    pub(crate) who: &'a str,
    pub(crate) now: Timestamp,
}

impl Actor<'_> {
    pub(crate) fn log(self, connection: &Connection, case: i64, what: &str) -> Result<()> {
        let mut insert = connection.prepare_cached(
            "INSERT INTO case_event (case_file, at, who, what) VALUES (?, ?, ?, ?)",
        )?;
        insert.execute(params![case, stamp(self.now), self.who, what])?;
        Ok(())
    }

    pub(crate) fn open(self, connection: &Connection, title: &str) -> Result<i64> {
        let sql = "INSERT INTO case_file (title, state, opened_at, alerted_at) VALUES (?1, 'open', ?2, ?2)";
        let case = connection.prepare_cached(sql)?.insert([title, &stamp(self.now)])?;
        self.log(connection, case, &format!("opened: {title}"))?;
        Ok(case)
    }
}

fn select(
    connection: &Connection,
    condition: &str,
    parameters: impl rusqlite::Params,
) -> Result<Vec<Case>> {
    let sql =
        format!("SELECT id, state, opened_at, title FROM case_file WHERE {condition} ORDER BY id");
    rows(connection, &sql, parameters, |row| {
        Ok(Case {
            number: row.get(0)?,
            state: row.get(1)?,
            opened: parsed(row, 2)?,
            title: row.get(3)?,
        })
    })
}

pub(crate) fn find(connection: &Connection, number: i64) -> Result<Case> {
    select(connection, "id = ?", [number])?
        .pop()
        .ok_or_else(|| Error::Refused(format!("there is no case {number}")))
}

impl Register {
    /// The cases that are not resolved, or all.
    pub fn cases(&self, all: bool) -> Result<Vec<Case>> {
        select(&self.connection, "? OR state <> 'resolved'", [all])
    }

    /// One case with its log.
    pub fn case(&self, number: i64) -> Result<(Case, Vec<CaseEvent>)> {
        let sql = "SELECT at, who, what FROM case_event WHERE case_file = ? ORDER BY id";
        let event = |row: &rusqlite::Row<'_>| {
            Ok(CaseEvent { at: parsed(row, 0)?, who: row.get(1)?, what: row.get(2)? })
        };
        Ok((find(&self.connection, number)?, rows(&self.connection, sql, [number], event)?))
    }

    /// A case's conflicts as they stand now, with their remedies. Empty if they are gone.
    pub fn case_findings(&self, desk: &Desk, number: i64, now: Timestamp) -> Result<String> {
        let (subjects, holdings) =
            (Subject::of_case(&self.connection, number)?, Holdings::load(&self.connection)?);
        let basis = desk.basis_at(now);
        let is_subject = Subject::selector(&subjects);
        let study = Study::new(
            &basis,
            holdings.members(
                |station| if is_subject(station) { Role::Changed } else { Role::Background },
            ),
        );
        let findings = Findings::new(&study, Some(desk.us));
        Ok(findings.text_of(&Subject::among(&subjects, findings.conflicts())))
    }

    /// Acknowledges or closes a case, or adds a note.
    pub fn act_on_case(
        &mut self,
        number: i64,
        action: CaseAction,
        note: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<()> {
        let transaction = self.write()?;
        let state = find(&transaction, number)?.state;
        let (what, next) = match action {
            CaseAction::Note => ("noted", &*state),
            _ if state == "resolved" => {
                return Err(Error::Refused(format!("case {number} is resolved already")));
            }
            CaseAction::Acknowledge => ("acknowledged", "acknowledged"),
            CaseAction::Close => ("closed", "resolved"),
        };
        transaction
            .execute("UPDATE case_file SET state = ? WHERE id = ?", params![next, number])?;
        Actor { who, now }.log(
            &transaction,
            number,
            &note.map_or(what.into(), |note| format!("{what}: {note}")),
        )?;
        Ok(transaction.commit()?)
    }

    /// Reminds the officer of cases that have been open for `period`, at most once in that time.
    pub fn queue_reminder(
        &mut self,
        desk: &Desk,
        period: SignedDuration,
        now: Timestamp,
    ) -> Result<bool> {
        let due = |connection: &Connection| -> Result<Vec<Case>> {
            if outbox::was_queued_within(connection, "reminder", period, now)? {
                return Ok(Vec::new());
            }
            select(
                connection,
                "state = 'open' AND alerted_at <= ?",
                [stamp(now.checked_sub(period).unwrap_or(now))],
            )
        };
        if due(&self.connection)?.is_empty() {
            return Ok(false);
        }
        let transaction = self.write()?;
        let cases = due(&transaction)?;
        if !cases.is_empty() {
            outbox::queue(&transaction, desk, &desk.officers, &reminder(&cases), now)?;
        }
        transaction.commit()?;
        Ok(!cases.is_empty())
    }
}
