//! The present assignments, and the revisions that led to them.

use std::collections::BTreeMap;

use fwacoord_core::{Assignment, Identity};
use fwacoord_exchange::Scope;
use rusqlite::{Connection, params};

use crate::Register;
use crate::plan::{Effect, Plan};
use crate::store::{Result, parsed, rows};

pub(crate) struct Holding {
    /// `None` once it is deleted.
    pub(crate) assignment: Option<Assignment>,
    /// The last notification that spoke of it, even if only to repeat it.
    pub(crate) mentioned_in: i64,
}

#[derive(Default)]
pub(crate) struct Holdings(pub(crate) BTreeMap<Identity, Holding>);

impl Holdings {
    pub(crate) fn load(connection: &Connection) -> Result<Self> {
        let stored = rows(
            connection,
            "SELECT a.administration, a.reference, a.mentioned_in, r.particulars
             FROM assignment a LEFT JOIN revision r ON r.id = a.revision",
            [],
            |row| {
                let identity = Identity { administration: parsed(row, 0)?, reference: row.get(1)? };
                let assignment = row.get_ref(3)?.as_str_or_null()?.map(serde_json::from_str);
                Ok((identity, row.get(2)?, assignment))
            },
        )?;
        let holding =
            |(identity, mentioned_in, assignment): (_, _, Option<serde_json::Result<_>>)| {
                Ok((identity, Holding { assignment: assignment.transpose()?, mentioned_in }))
            };
        stored.into_iter().map(holding).collect::<Result<_>>().map(Self)
    }

    pub(crate) fn get(&self, identity: &Identity) -> Option<&Assignment> {
        self.0.get(identity)?.assignment.as_ref()
    }

    pub(crate) fn current(&self) -> impl Iterator<Item = (&Identity, &Assignment)> {
        self.0
            .iter()
            .filter_map(|(identity, holding)| Some((identity, holding.assignment.as_ref()?)))
    }
}

impl Register {
    /// The present assignments, by administration and reference.
    pub fn assignments(&self) -> Result<Vec<Assignment>> {
        let holdings = Holdings::load(&self.connection)?.0.into_values();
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
        "INSERT INTO assignment (administration, reference, revision, mentioned_in) VALUES (?1, ?2, ?3, ?4)
         ON CONFLICT DO UPDATE SET revision = coalesce(?3, revision), mentioned_in = ?4",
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
        mention.execute(params![whose, reference, revision, notification])?;
    }
    Ok(())
}
