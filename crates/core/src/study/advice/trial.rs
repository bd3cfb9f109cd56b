//! Changed or new stations that are tried against a study, and the harm that they can do.

use crate::study::coupling::{Class, TRANSMITTING, classes};
use crate::study::sources::Source;
use crate::study::{Member, Role, Study};
use crate::{Administration, Assignment, Db, Identity, Particulars};

/// A conflict that a change would bring about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Harm {
    /// What it is.
    pub kind: HarmKind,
    /// Who would have it.
    pub station: Identity,
    /// The index of a station that was tried, and how much weaker it must be at least.
    /// `None` where less power is no cure.
    pub relief: Option<(usize, Db)>,
}

/// The kinds of [`Harm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HarmKind {
    /// Alone, it would exceed the limit toward this neighbour.
    Exceeds(Administration),
    /// It would count in a sum above the limit toward this neighbour.
    Sum(Administration),
    /// Its receiver would suffer from other administrations.
    Interference,
    /// Its receiver would suffer from its own administration. The agreement does not judge that.
    Domestic,
}

#[derive(Default)]
pub(super) struct Trial<'t> {
    pub(super) entries: Vec<Entry<'t>>,
}

/// One station of a trial.
pub(super) struct Entry<'t> {
    pub(super) member: Member<'t>,
    /// The study's assignment that it takes the place of.
    pub(super) before: Option<&'t Assignment>,
    pub(super) source: Option<Source<'t>>,
    /// Whether its pfd can be higher than before at some place and frequency.
    pub(super) radiates_anew: bool,
    /// Whether nothing has changed but that its power is lower.
    pub(super) is_only_quieter: bool,
}

impl<'t> Trial<'t> {
    pub(super) fn new<'a: 't>(
        study: &Study<'a>,
        stations: impl IntoIterator<Item = &'t Assignment>,
    ) -> Self {
        let entry = |station: &'t Assignment| {
            let known = study.member(station);
            let notified = known.map_or(study.basis.day, |known| known.notified);
            let (member, before) =
                (Member::from((station, Role::Changed, notified)), known.map(|it| it.station));
            let mut undone = Particulars::clone(station);
            let mut is_undone_by = |undo: fn(&mut Particulars, &Particulars)| {
                before.filter(|before| station.eirp_dbw <= before.eirp_dbw).is_some_and(|before| {
                    undo(&mut undone, before);
                    undone == **before
                })
            };
            Entry {
                member,
                before,
                source: Source::new(member, study.basis),
                is_only_quieter: is_undone_by(|now, before| now.eirp_dbw = before.eirp_dbw),
                radiates_anew: !is_undone_by(|now, before| now.polarisation = before.polarisation),
            }
        };
        Self { entries: stations.into_iter().map(entry).collect() }
    }

    /// Whether one of the trial takes the place of this assignment of the study.
    pub(super) fn replaces(&self, station: &Assignment) -> bool {
        self.entries.iter().flat_map(|entry| entry.before).any(|one| std::ptr::eq(one, station))
    }

    /// What a station of the trial was before. Any other, and a new one, stands for itself.
    pub(super) fn former<'x>(&'x self, station: &'x Assignment) -> &'x Assignment {
        let entry = self.entries.iter().find(|entry| entry.member.is(station));
        entry.and_then(|entry| entry.before).unwrap_or(station)
    }

    pub(super) fn transmitters(&self) -> Vec<Class<'t>> {
        classes(self.entries.iter().map(|entry| entry.member), TRANSMITTING)
    }

    /// The transmitters that radiate anew, with their indices.
    pub(super) fn newcomers(&self) -> impl Iterator<Item = (usize, &Source<'t>)> {
        let anew = self.entries.iter().enumerate().filter(|(_, entry)| entry.radiates_anew);
        anew.filter_map(|(index, entry)| Some((index, entry.source.as_ref()?)))
    }
}
