//! An assessment with its conflicts, their remedies, and what it rests on.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};

use fwacoord_casework::{Acceptance, Amendment, CaseMark, ChangeSet, Development, Effect};
use fwacoord_core::{
    Administration, Adviser, Assessment, Assignment, Basis, Conflict, Identity, Links, Remedy,
    Standing, Study, SumCause, TransmitterResult, Verdict, Victim,
};
use rayon::prelude::*;

use crate::describe::{Description, describe};
use crate::directions::Directions;
use crate::layout::Page;
use crate::phrases::{counted, length};
use crate::radio_path::model_facts;
use crate::station_opinions::{Key, StationOpinions, key};
use crate::terrain::Evidence;

/// All that a study found, and who is to read it.
pub struct Findings<'a> {
    /// The stations that ask for an answer, with their cases.
    pub requests: Vec<(&'a Assignment, CaseMark)>,
    /// How many of the conflicts were accepted as the starting point.
    pub accepted: Acceptance,
    /// How many cases were only an echo, and are now a part of another.
    pub merged: usize,
    pub(crate) study: &'a Study<'a>,
    pub(crate) us: Option<Administration>,
    pub(crate) assessment: Assessment<'a>,
    pub(crate) with_terrain: bool,
    pub(crate) station_opinions: OnceCell<StationOpinions<'a>>,
    conflicts: OnceCell<Vec<Conflict<'a>>>,
    /// For each conflict, what has changed since the officer was told of it.
    developments: Vec<Vec<Development>>,
    /// For each conflict, the case that it has or would get.
    pub(crate) marks: Vec<Option<CaseMark>>,
    /// Of a file that also repeats stations: those that it adds or changes.
    pub(crate) changed: Option<HashSet<Key<'a>>>,
    /// What its file does to the register.
    pub(crate) amendments: Vec<Amendment<'a>>,
    pub(crate) directions: Directions,
    pub(crate) adviser: Adviser<'a, 'a>,
    remedies: RefCell<HashMap<Trouble, Vec<Remedy>>>,
}

/// Conflicts that have the same remedies, such as one station's toward two neighbours.
#[derive(PartialEq, Eq, Hash)]
enum Trouble {
    Breach(Identity),
    Sum(Vec<Identity>),
    WeakSum(Option<Identity>),
    Risk(Identity),
}

impl Trouble {
    fn of(conflict: &Conflict<'_>) -> Self {
        match conflict {
            Conflict::Exceeds { station, .. } => Self::Breach(station.identity()),
            Conflict::Sum { sum, cause: SumCause::ManyWeak, .. } => {
                Self::WeakSum(sum.contributors.first().map(|part| part.station.identity()))
            }
            Conflict::Sum { stations, .. } => {
                Self::Sum(stations.iter().map(|part| part.station.identity()).collect())
            }
            Conflict::Interference { victim, .. } => Self::Risk(victim.station.identity()),
        }
    }
}

impl<'a> Findings<'a> {
    /// Assesses a study. `us` is the reader's administration, where there is one.
    pub fn new(study: &'a Study<'a>, us: Option<Administration>) -> Self {
        Self {
            requests: Vec::new(),
            accepted: Acceptance::default(),
            merged: 0,
            amendments: Vec::new(),
            study,
            us,
            assessment: study.assess(),
            with_terrain: study.basis().terrain().is_some(),
            station_opinions: OnceCell::new(),
            conflicts: OnceCell::new(),
            developments: Vec::new(),
            marks: Vec::new(),
            changed: None,
            directions: Directions::default(),
            adviser: study.adviser(),
            remedies: RefCell::default(),
        }
    }

    /// The same with these conflicts, in this order, each with what has changed in it.
    pub fn with_conflicts(self, conflicts: Vec<(Conflict<'a>, Vec<Development>)>) -> Self {
        let (conflicts, developments): (Vec<_>, _) = conflicts.into_iter().unzip();
        Self { conflicts: conflicts.into(), developments, ..self }
    }

    /// The same with the case that each conflict has, or would get. A case counts as one conflict.
    pub fn with_cases(self, marks: Vec<Option<CaseMark>>) -> Self {
        Self { marks, ..self }
    }

    /// Those that [`Self::with_cases`] has given.
    pub fn cases(&self) -> &[Option<CaseMark>] {
        &self.marks
    }

    /// The same as the findings of a file, whose report leaves out the stations that it only repeats.
    pub fn of_file(self, changes: &ChangeSet<'a>) -> Self {
        let changed = changes.steps.iter().filter(|step| step.effect != Effect::Unchanged);
        let changed = changed.filter_map(|step| step.assignment.map(key));
        let changed = (changes.tally().unchanged > 0).then(|| changed.collect());
        Self { changed, amendments: changes.amendments(), ..self }
    }

    /// The same for an officer who is reached in this way.
    pub fn directed(self, directions: &Directions) -> Self {
        Self { directions: directions.clone(), ..self }
    }

    /// What the figures rest on.
    pub fn basis(&self) -> &'a Basis {
        self.study.basis()
    }

    /// By [`Urgency`](fwacoord_casework::Urgency).
    /// They are worked out when first asked for; JSON does not need them.
    pub fn conflicts(&self) -> &[Conflict<'a>] {
        self.conflicts.get_or_init(|| self.by_urgency(self.study.conflicts(self.us)))
    }

    /// Whether there is any conflict.
    pub fn has_conflict(&self) -> bool {
        let is_breach = |t: &TransmitterResult<'_>| {
            matches!(t.verdict, Verdict::Exceeds | Verdict::Contributes)
        };
        self.assessment.transmitters.iter().any(is_breach) || !self.conflicts().is_empty()
    }

    /// The transmitters that the tables and the map show.
    pub(crate) fn transmitters_shown(&self) -> impl Iterator<Item = &TransmitterResult<'a>> {
        self.assessment.transmitters.iter().filter(|result| self.shows(result.station))
    }

    /// The same for the receivers.
    pub(crate) fn victims_shown(&self) -> impl Iterator<Item = &Victim<'a>> {
        self.assessment.victims.iter().filter(|victim| {
            self.shows(victim.station)
                || victim.interferers.iter().any(|one| self.shows(one.station))
        })
    }

    pub(crate) fn shows(&self, station: &'a Assignment) -> bool {
        self.changed.as_ref().is_none_or(|changed| changed.contains(&key(station)))
    }

    /// The verdicts and the receivers at risk, counted.
    pub(crate) fn verdicts(&self) -> String {
        let transmitters = &self.assessment.transmitters;
        let verdicts =
            [Verdict::Exceeds, Verdict::Contributes, Verdict::Compliant, Verdict::NotCovered];
        let counts = verdicts.map(|v| (transmitters.iter().filter(|t| t.verdict == v).count(), v));
        let in_words = |(count, verdict)| match (count, verdict) {
            (0, _) => None,
            (2.., Verdict::Exceeds) => Some(format!("{count} exceed")),
            (2.., Verdict::Contributes) => Some(format!("{count} contribute")),
            _ => Some(format!("{count} {verdict}")),
        };
        let counts: Vec<_> = counts.into_iter().filter_map(in_words).collect();
        let at_risk = self.assessment.victims.iter().filter(|victim| victim.is_at_risk()).count();
        format!(
            "{}{}{}. {} at risk.",
            counted(transmitters.len(), "transmitter"),
            if counts.is_empty() { "" } else { ": " },
            counts.join(", "),
            counted(at_risk, "receiver"),
        )
    }

    /// What keeps a summary from being an all-clear.
    pub(crate) fn reservations(&self) -> impl Iterator<Item = String> + use<> {
        let count = |holds: fn(&TransmitterResult<'_>) -> bool| {
            Some(self.assessment.transmitters.iter().filter(|t| holds(t)).count())
                .filter(|&n| n > 0)
        };
        let sites = count(|t| t.site_doubt.is_some())
            .map(|count| format!("{} to check", counted(count, "site")));
        let above = count(|t| t.untested.iter().any(|level| level.is_above_limit()))
            .map(|count| format!(", {count} of them above the limit there"));
        let untested = count(|t| !t.untested.is_empty()).map(|count| {
            let (transmitters, above) = (counted(count, "transmitter"), above.unwrap_or_default());
            format!("{transmitters} toward a border that is not tested{above}")
        });
        sites.into_iter().chain(untested)
    }

    /// The far ends of those of these stations that have one.
    pub fn far_ends(&self, stations: Vec<&'a Assignment>) -> BTreeSet<Identity> {
        let links = stations.into_iter().filter_map(|station| self.links().of(station));
        links.map(|link| link.ends[1].identity()).collect()
    }

    pub(crate) fn links(&self) -> &Links<'a> {
        self.adviser.links()
    }

    /// Finds the remedies of these conflicts, while `work` fills the cores that one long search leaves idle.
    pub(crate) fn prepare_remedies_beside<'c, T: Send>(
        &'c self,
        conflicts: impl Iterator<Item = &'c Conflict<'a>>,
        work: impl FnOnce() -> T + Send,
    ) -> T {
        let (mut known, adviser) = (self.remedies.borrow_mut(), &self.adviser);
        // The advice for a receiver that terrain shields is to do nothing.
        let needs_remedy = |conflict: &&Conflict<'a>| {
            !matches!(conflict, Conflict::Interference { .. })
                || self.second_opinion(conflict).is_none_or(|it| it.standing != Standing::Shielded)
        };
        let missing: HashMap<_, _> = conflicts
            .filter(needs_remedy)
            .map(|conflict| (Trouble::of(conflict), conflict))
            .filter(|(trouble, _)| !known.contains_key(trouble))
            .collect();
        let found = Vec::from_iter(missing).into_par_iter().with_max_len(1);
        let found = found.map(|(trouble, conflict)| (trouble, adviser.remedies(conflict)));
        let known = &mut *known;
        rayon::join(|| known.par_extend(found), work).1
    }

    /// With its remedies, if they have been prepared.
    pub(crate) fn describe(
        &self,
        conflict: &Conflict<'a>,
        evidence: Option<&Evidence<'a>>,
    ) -> Description {
        let known = self.remedies.borrow();
        let remedies = known.get(&Trouble::of(conflict)).map(Vec::as_slice);
        describe(conflict, self.basis(), self.us, self.links(), remedies, evidence)
    }

    /// What has changed in one of these conflicts since the officer was told of it.
    pub(crate) fn developments(&self, conflict: &Conflict<'a>) -> &[Development] {
        let at = self.conflicts().element_offset(conflict);
        at.and_then(|at| self.developments.get(at)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn provenance(&self) -> Vec<(&'static str, String)> {
        let versions = self.basis().provenance();
        let short = |checksum: &str| checksum.chars().take(12).collect::<String>();
        let gas = (versions.gas_db_per_km > 0.0)
            .then(|| format!(", with {} dB/km of gas loss", versions.gas_db_per_km));
        let cut_off = versions.max_distance_km.map(|km| format!(", out to {}", length(km, "km")));
        let mut facts = vec![
            (
                "Agreement",
                format!("{} (SHA-256 {})", versions.agreement, short(&versions.agreement_sha256)),
            ),
            (
                "Borders",
                format!("{} (SHA-256 {})", versions.borders, short(&versions.borders_sha256)),
            ),
            (
                "Method",
                format!(
                    "Free space (clause 3.5){}{}; the maximum over the whole line, to 0.02 dB; fwacoord {}",
                    gas.unwrap_or_default(),
                    cut_off.unwrap_or_default(),
                    versions.program
                ),
            ),
        ];
        let terms = |checksum: &String| {
            (
                "Terms",
                format!("As in force on {} (SHA-256 {})", self.basis().day(), short(checksum)),
            )
        };
        facts.extend(versions.terms_sha256.as_ref().map(terms));
        if self.with_terrain {
            facts.extend(model_facts(self.basis()));
        }
        facts
    }

    pub(crate) fn basis_section(&self, page: &mut Page) {
        page.heading("Basis");
        self.provenance().iter().for_each(|(label, text)| page.fact(label, text));
    }
}
