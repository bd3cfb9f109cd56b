//! Tables `notification`, `revision` and `assignment`: what is on the air, and how it came to be.

use fwacoord_casework::{
    ChangeSet, Dating, Effect, Holding, Holdings, ListPart, Predecessor, Voice, day_of,
};
use fwacoord_core::{Administration, Assignment, Identity};
use fwacoord_exchange::{Notification, Scope};
use jiff::Timestamp;
use rusqlite::params;

use crate::columns::{json_or_null, parsed, parsed_or_null};
use crate::database::Store;
use crate::error::Result;
use crate::intakes::voice_of;

/// One state that an assignment has had.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Revision {
    /// Whose assignment it is.
    pub administration: Administration,
    /// `add`, `modify` or `delete`.
    pub action: String,
    /// The number of the file that caused it.
    pub number: i64,
    /// That file's name.
    pub file: String,
    /// When it came.
    pub received: Timestamp,
    /// Who took it in, unless the daemon did.
    pub by: Option<String>,
    /// None after a deletion.
    pub assignment: Option<Assignment>,
}

impl Store {
    /// The present assignments.
    pub fn holdings(&self) -> Result<Holdings> {
        let mut holdings = Holdings::default();
        self.catch_up(&mut holdings)?;
        Ok(holdings)
    }

    /// Reads what has been applied since, by whichever program. Within a transaction,
    /// this must come before any write to the assignments, which may yet be rolled back.
    pub fn catch_up(&self, holdings: &mut Holdings) -> Result<()> {
        let mut query = self.connection.prepare_cached(
            "SELECT a.administration, a.reference, a.mentioned_in, a.notified_on, r.particulars, a.decided_in
             FROM assignment a LEFT JOIN revision r ON r.id = a.revision WHERE a.mentioned_in > ?",
        )?;
        let mentioned = query.query_map([holdings.as_of()], |row| {
            let identity = Identity { administration: parsed(row, 0)?, reference: row.get(1)? };
            let (mentioned_in, notified) = (row.get(2)?, parsed(row, 3)?);
            let (assignment, decided_in) = (json_or_null(row, 4)?, row.get(5)?);
            Ok((identity, Holding { assignment, mentioned_in, decided_in, notified }))
        })?;
        Ok(holdings.catch_up(mentioned)?)
    }

    /// Every state that a reference has had, oldest first; with `of`, only that administration's.
    pub fn revisions(&self, reference: &str, of: Option<Administration>) -> Result<Vec<Revision>> {
        let sql = "SELECT administration, action, intake.id, name, received_at, particulars, taken_by
                   FROM revision JOIN notification ON notification.id = notification JOIN intake ON intake.id = intake
                   WHERE reference = ?1 AND administration = coalesce(?2, administration) ORDER BY administration, revision.id";
        self.rows(sql, params![reference, of.map(String::from)], |row| {
            Ok(Revision {
                administration: parsed(row, 0)?,
                action: row.get(1)?,
                number: row.get(2)?,
                file: row.get(3)?,
                received: parsed(row, 4)?,
                by: row.get(6)?,
                assignment: json_or_null(row, 5)?,
            })
        })
    }

    /// The notifications applied so far, as they stand to the documents with this fingerprint.
    pub fn predecessors(&self, fingerprint: &str) -> Result<Vec<Predecessor>> {
        let sql = "SELECT n.id, n.intake, n.sender, n.date, n.serial, i.received_at, n.complete, i.fingerprint = ?, i.via
                   FROM notification n JOIN intake i ON i.id = n.intake ORDER BY n.id";
        let first_held = self.first_held()?;
        self.rows(sql, [fingerprint], |row| {
            Ok(Predecessor {
                id: row.get(0)?,
                intake: row.get(1)?,
                sender: parsed_or_null(row, 2)?,
                dating: Dating { date: parsed_or_null(row, 3)?, serial: row.get(4)? },
                received: day_of(parsed(row, 5)?),
                is_complete: row.get(6)?,
                has_same_bytes: row.get(7)?,
                voice: voice_of(&row.get::<_, String>(8)?),
                held_since: first_held.get(&row.get(1)?).copied(),
            })
        })
    }

    fn add_notification(&self, intake: i64, notification: &Notification) -> Result<i64> {
        let header = &notification.header;
        self.insert(
            "INSERT INTO notification (intake, sender, date, serial, complete) VALUES (?, ?, ?, ?, ?)",
            params![
                intake,
                notification.sender().map(String::from),
                header.date.map(|date| date.to_string()),
                header.serial,
                header.scope == Scope::Complete,
            ],
        )
    }

    /// Makes the register say what the file with this number says.
    pub fn apply(&self, intake: i64, voice: Voice, changes: &ChangeSet<'_>) -> Result<()> {
        let ids = changes.notifications.iter().map(|n| self.add_notification(intake, n));
        let ids = ids.collect::<Result<Vec<_>>>()?;
        for (&id, list) in ids.iter().zip(&changes.lists) {
            let applied = |list: &ListPart| ListPart { notification: Some(id), ..list.clone() };
            list.iter().try_for_each(|list| self.add_list_part(intake, &applied(list)))?;
        }
        let mut revise = self.connection.prepare_cached(
            "INSERT INTO revision (notification, administration, reference, action, particulars)
         VALUES (?, ?, ?, ?, ?)",
        )?;
        let mut mention = self.connection.prepare_cached(
        "INSERT INTO assignment (administration, reference, revision, mentioned_in, notified_on, decided_in)
         VALUES (?1, ?2, ?3, ?4, ?5, ?6)
         ON CONFLICT DO UPDATE SET revision = coalesce(?3, revision), mentioned_in = ?4, notified_on = ?5,
                                   decided_in = coalesce(?6, decided_in)",
    )?;
        for step in &changes.steps {
            let (whose, reference) =
                (step.identity.administration.as_str(), &step.identity.reference);
            let notification = ids[step.notification];
            let action = match step.effect {
                Effect::Added => Some("add"),
                Effect::Modified => Some("modify"),
                Effect::Deleted => Some("delete"),
                Effect::Unchanged => None,
            };
            let mut revision = None;
            if let Some(action) = action {
                let particulars = step.assignment.map(serde_json::to_string).transpose()?;
                revision = Some(revise.insert(params![
                    notification,
                    whose,
                    reference,
                    action,
                    particulars
                ])?);
            }
            if matches!(step.effect, Effect::Modified | Effect::Deleted) {
                self.end_station(&step.identity, intake)?;
            }
            if let Some((assignment, revision)) = step.assignment.zip(revision) {
                self.begin_station(assignment, revision, intake)?;
            }
            let dating = Dating::of(&changes.notifications[step.notification].header);
            mention.execute(params![
                whose,
                reference,
                revision,
                notification,
                step.notified.to_string(),
                voice.is_word(dating, action.is_some()).then_some(notification),
            ])?;
        }
        Ok(())
    }
}
