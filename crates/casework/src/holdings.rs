//! The register's assignments at one moment.

use std::collections::BTreeMap;

use fwacoord_core::{Assignment, Identity, Role};
use jiff::civil::Date;

/// What the register holds under one identity.
#[derive(Clone, Debug)]
pub struct Holding {
    /// `None` once it is deleted.
    pub assignment: Option<Assignment>,
    /// The last notification that spoke of it, even if only to repeat it.
    pub mentioned_in: i64,
    /// The last of them that was [the sender's word](crate::Voice::is_word) on it.
    pub decided_in: Option<i64>,
    /// When it was added, for clause 6.
    pub notified: Date,
}

/// The register's assignments at one moment.
#[derive(Default)]
pub struct Holdings {
    /// Boxed, since the nodes of the tree are half empty.
    pub(crate) all: BTreeMap<Identity, Box<Holding>>,
    as_of: i64,
}

impl Holdings {
    /// The last notification that they reflect.
    pub fn as_of(&self) -> i64 {
        self.as_of
    }

    /// Takes over all that the notifications after [`Self::as_of`] have mentioned.
    /// After a failure they still count as of that one.
    pub fn catch_up<E>(
        &mut self,
        mentioned: impl IntoIterator<Item = Result<(Identity, Holding), E>>,
    ) -> Result<(), E> {
        let mut newest = self.as_of;
        for found in mentioned {
            let (identity, holding) = found?;
            newest = newest.max(holding.mentioned_in);
            self.all.insert(identity, Box::new(holding));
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

    /// One assignment, unless it is unknown or deleted.
    pub fn get(&self, identity: &Identity) -> Option<&Assignment> {
        self.all.get(identity)?.assignment.as_ref()
    }

    /// The assignments, by administration and reference.
    pub fn into_assignments(self) -> Vec<Assignment> {
        self.all.into_values().filter_map(|holding| holding.assignment).collect()
    }

    pub(crate) fn current(&self) -> impl Iterator<Item = (&Identity, &Assignment)> {
        self.all
            .iter()
            .filter_map(|(identity, holding)| Some((identity, holding.assignment.as_ref()?)))
    }
}
