//! The present assignments, and the revisions that led to them.

use std::collections::BTreeMap;

use fwacoord_core::{Administration, Assignment, Identity, Role};
use fwacoord_exchange::Scope;
use jiff::Timestamp;
use jiff::civil::Date;
use rusqlite::types::Type;
use rusqlite::{Connection, Row, params};

use crate::plan::{Effect, Plan};
use crate::store::{Result, parsed, rows};
use crate::{Error, Register};

pub(crate) struct Holding {
    /// `None` once it is deleted.
    pub(crate) assignment: Option<Assignment>,
    /// The last notification that spoke of it, even if only to repeat it.
    pub(crate) mentioned_in: i64,
    pub(crate) notified: Date,
}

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
    /// None after a deletion.
    pub assignment: Option<Assignment>,
}

/// The register's assignments at one moment.
#[derive(Default)]
pub struct Holdings {
    /// Boxed, since the nodes of the tree are half empty.
    pub(crate) all: BTreeMap<Identity, Box<Holding>>,
    /// The last notification that they reflect.
    as_of: i64,
}

fn particulars(row: &Row<'_>, column: usize) -> rusqlite::Result<Option<Assignment>> {
    let json = row.get_ref(column)?.as_str_or_null()?;
    json.map(serde_json::from_str).transpose().map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into())
    })
}

impl Holdings {
    pub(crate) fn load(connection: &Connection) -> Result<Self> {
        let mut holdings = Self::default();
        holdings.catch_up(connection)?;
        Ok(holdings)
    }

    /// Reads what has been applied since, by whichever program. Within a transaction,
    /// this must come before any write to the assignments, which may yet be rolled back.
    pub(crate) fn catch_up(&mut self, connection: &Connection) -> Result<()> {
        let mut query = connection.prepare_cached(
            "SELECT a.administration, a.reference, a.mentioned_in, a.notified_on, r.particulars
             FROM assignment a LEFT JOIN revision r ON r.id = a.revision WHERE a.mentioned_in > ?",
        )?;
        let (mut rows, mut newest) = (query.query([self.as_of])?, self.as_of);
        while let Some(row) = rows.next()? {
            let holding = Holding {
                mentioned_in: row.get(2)?,
                notified: parsed(row, 3)?,
                assignment: particulars(row, 4)?,
            };
            newest = newest.max(holding.mentioned_in);
            self.all.insert(
                Identity { administration: parsed(row, 0)?, reference: row.get(1)? },
                Box::new(holding),
            );
        }
        self.as_of = newest;
        Ok(())
    }

    /// Each assignment with its part in a study, and the day on which it was notified.
    pub fn members(
        &self,
        role: impl Fn(&Assignment) -> Role,
    ) -> impl Iterator<Item = (&Assignment, Role, Date)> {
        self.all.values().filter_map(move |holding| {
            holding.assignment.as_ref().map(|a| (a, role(a), holding.notified))
        })
    }

    pub(crate) fn get(&self, identity: &Identity) -> Option<&Assignment> {
        self.all.get(identity)?.assignment.as_ref()
    }

    pub(crate) fn current(&self) -> impl Iterator<Item = (&Identity, &Assignment)> {
        self.all
            .iter()
            .filter_map(|(identity, holding)| Some((identity, holding.assignment.as_ref()?)))
    }
}

impl Register {
    /// The present assignments, to be studied.
    pub fn holdings(&self) -> Result<Holdings> {
        Holdings::load(&self.connection)
    }

    /// Keeps the assignments in memory, so that the next file does not wait for them to be read.
    pub fn warm_up(&mut self) -> Result<()> {
        self.holdings.catch_up(&self.connection)
    }

    /// Every state that a reference has had, oldest first; with `of`, only that administration's.
    pub fn history(&self, reference: &str, of: Option<Administration>) -> Result<Vec<Revision>> {
        let sql = "SELECT administration, action, intake.id, name, received_at, particulars
                   FROM revision JOIN notification ON notification.id = notification JOIN intake ON intake.id = intake
                   WHERE reference = ?1 AND administration = coalesce(?2, administration) ORDER BY administration, revision.id";
        let found = rows(&self.connection, sql, params![reference, of.map(String::from)], |row| {
            Ok(Revision {
                administration: parsed(row, 0)?,
                action: row.get(1)?,
                number: row.get(2)?,
                file: row.get(3)?,
                received: parsed(row, 4)?,
                assignment: particulars(row, 5)?,
            })
        })?;
        if found.is_empty() {
            Err(Error::Refused(format!("the register has never held {reference}")))
        } else {
            Ok(found)
        }
    }

    /// The present assignments, by administration and reference.
    pub fn assignments(&self) -> Result<Vec<Assignment>> {
        let holdings = Holdings::load(&self.connection)?.all.into_values();
        Ok(holdings.filter_map(|holding| holding.assignment).collect())
    }
}

/// Makes the register say what the plan says.
pub(crate) fn apply(connection: &Connection, intake: i64, plan: &Plan<'_>) -> Result<()> {
    let mut ids = Vec::new();
    for notification in &plan.notifications {
        let header = &notification.header;
        connection.execute(
            "INSERT INTO notification (intake, sender, date, serial, complete) VALUES (?, ?, ?, ?, ?)",
            params![
                intake,
                notification.sender().map(String::from),
                header.date.map(|date| date.to_string()),
                header.serial,
                header.scope == Scope::Complete,
            ],
        )?;
        ids.push(connection.last_insert_rowid());
    }
    let mut revise = connection.prepare_cached(
        "INSERT INTO revision (notification, administration, reference, action, particulars)
         VALUES (?, ?, ?, ?, ?)",
    )?;
    let mut mention = connection.prepare_cached(
        "INSERT INTO assignment (administration, reference, revision, mentioned_in, notified_on)
         VALUES (?1, ?2, ?3, ?4, ?5)
         ON CONFLICT DO UPDATE SET revision = coalesce(?3, revision), mentioned_in = ?4, notified_on = ?5",
    )?;
    for step in &plan.steps {
        let (whose, reference) = (step.identity.administration.as_str(), &step.identity.reference);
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
        mention.execute(params![
            whose,
            reference,
            revision,
            notification,
            step.notified.to_string()
        ])?;
    }
    Ok(())
}
