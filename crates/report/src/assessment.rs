//! An assessment, and its form as a readable text.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, HashMap};

use fwacoord_casework::Development;
use fwacoord_core::{
    Administration, Adviser, Assessment, Assignment, Basis, Conflict, Identity, Links, Remedy,
    Standing, Study, SumCause, TransmitterResult, Verdict,
};

use rayon::prelude::*;

use crate::CaseMark;
use crate::describe::{Description, describe, labelled};
use crate::developments::developments_in_words;
use crate::layout::Page;
use crate::phrases::counted;
use crate::radio_path::model_facts;
use crate::station_opinions::StationOpinions;
use crate::terrain::Evidence;

/// Remedies take dozens of trials each, so a list has them for this many conflicts.
pub(crate) const DETAILED: usize = 50;

/// All that a study found, and who is to read it.
pub struct Findings<'a> {
    /// The stations that ask for an answer, with their cases.
    pub requests: Vec<(&'a Assignment, CaseMark)>,
    pub(crate) study: &'a Study<'a>,
    pub(crate) us: Option<Administration>,
    pub(crate) assessment: Assessment<'a>,
    pub(crate) with_terrain: bool,
    pub(crate) station_opinions: OnceCell<StationOpinions<'a>>,
    conflicts: OnceCell<Vec<Conflict<'a>>>,
    /// For each conflict, what has changed since the officer was told of it.
    developments: Vec<Vec<Development>>,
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

/// A conflict in a list.
#[derive(Clone, Copy)]
pub(crate) struct Item<'f, 'a> {
    pub(crate) conflict: &'f Conflict<'a>,
    pub(crate) case: Option<CaseMark>,
}

impl<'a> Findings<'a> {
    /// Assesses a study. `us` is the reader's administration, where there is one.
    pub fn new(study: &'a Study<'a>, us: Option<Administration>) -> Self {
        Self {
            requests: Vec::new(),
            study,
            us,
            assessment: study.assess(),
            with_terrain: study.basis().terrain().is_some(),
            station_opinions: OnceCell::new(),
            conflicts: OnceCell::new(),
            developments: Vec::new(),
            adviser: study.adviser(),
            remedies: RefCell::default(),
        }
    }

    /// The same with these conflicts, in this order, each with what has changed in it.
    pub fn with_conflicts(self, conflicts: Vec<(Conflict<'a>, Vec<Development>)>) -> Self {
        let (conflicts, developments): (Vec<_>, _) = conflicts.into_iter().unzip();
        Self { conflicts: conflicts.into(), developments, ..self }
    }

    /// What the figures rest on.
    pub fn basis(&self) -> &'a Basis {
        self.study.basis()
    }

    /// What stands with terrain, then the unknown, then the shielded; of each, the worst first.
    /// They are worked out when first asked for; JSON does not need them.
    pub fn conflicts(&self) -> &[Conflict<'a>] {
        self.conflicts.get_or_init(|| self.by_standing(self.study.conflicts(self.us)))
    }

    /// Whether there is any conflict.
    pub fn has_conflict(&self) -> bool {
        let is_breach = |t: &TransmitterResult<'_>| {
            matches!(t.verdict, Verdict::Exceeds | Verdict::Contributes)
        };
        self.assessment.transmitters.iter().any(is_breach) || !self.conflicts().is_empty()
    }

    /// The tables, then each conflict, then a summary: what a terminal leaves in view.
    pub fn text(&self) -> String {
        self.page(&self.summary())
    }

    /// The same for an input with errors, whose summary must not sound like an all-clear.
    pub fn text_of_valid_records(&self) -> String {
        self.page("INCOMPLETE: the input has faults, and only its valid records were assessed.")
    }

    /// Some of the conflicts, in full.
    pub fn text_of(&self, conflicts: &[&Conflict<'a>]) -> String {
        let mut page = Page::default();
        let items: Vec<_> =
            conflicts.iter().map(|&conflict| Item { conflict, case: None }).collect();
        self.conflict_list(&mut page, "As it stands now", &items, usize::MAX);
        page.finish()
    }

    fn page(&self, summary: &str) -> String {
        let mut page = Page::default();
        self.sheets(usize::MAX, false).iter().for_each(|sheet| page.sheet(sheet));
        let items: Vec<_> =
            self.conflicts().iter().map(|conflict| Item { conflict, case: None }).collect();
        self.conflict_list(&mut page, "Conflicts, worst first", &items, usize::MAX);
        self.basis_section(&mut page);
        page.paragraph(summary);
        page.finish()
    }

    pub(crate) fn summary(&self) -> String {
        let transmitters = &self.assessment.transmitters;
        let verdicts =
            [Verdict::Exceeds, Verdict::Contributes, Verdict::Compliant, Verdict::NotCovered];
        let counts = verdicts.map(|v| (transmitters.iter().filter(|t| t.verdict == v).count(), v));
        let counts: Vec<_> =
            counts.iter().filter(|c| c.0 > 0).map(|(n, v)| format!("{n} {v}")).collect();
        let at_risk = self.assessment.victims.iter().filter(|victim| victim.is_at_risk()).count();
        format!(
            "{}{}{}. {} at risk. {}.{}{}",
            counted(transmitters.len(), "transmitter"),
            if counts.is_empty() { "" } else { ": " },
            counts.join(", "),
            counted(at_risk, "receiver"),
            counted(self.conflicts().len(), "conflict"),
            self.terrain_summary(),
            self.reservations(),
        )
    }

    /// What keeps the summary from being an all-clear, each sentence after a blank.
    fn reservations(&self) -> String {
        let count = |holds: fn(&TransmitterResult<'_>) -> bool| {
            Some(self.assessment.transmitters.iter().filter(|t| holds(t)).count())
                .filter(|&n| n > 0)
        };
        let sites = count(|t| t.site_doubt.is_some())
            .map(|count| format!(" {} to check.", counted(count, "site")));
        let above = count(|t| t.untested.iter().any(|level| level.is_above_limit()))
            .map(|count| format!(", {count} of them above the limit there"));
        let untested = count(|t| !t.untested.is_empty()).map(|count| {
            let (transmitters, above) = (counted(count, "transmitter"), above.unwrap_or_default());
            format!(" {transmitters} toward a border that is not tested{above}.")
        });
        sites.into_iter().chain(untested).collect()
    }

    /// The far ends of those of these stations that have one.
    pub fn far_ends(&self, stations: Vec<&'a Assignment>) -> BTreeSet<Identity> {
        let links = stations.into_iter().filter_map(|station| self.links().of(station));
        links.map(|link| link.ends[1].identity()).collect()
    }

    pub(crate) fn links(&self) -> &Links<'a> {
        self.adviser.links()
    }

    /// Works out on all cores what the first of these conflicts will need.
    pub(crate) fn prepare_remedies(&self, items: &[Item<'_, 'a>]) {
        self.prepare_remedies_beside(items, || ());
    }

    /// The same while `work` fills the cores that one long search leaves idle.
    pub(crate) fn prepare_remedies_beside<T: Send>(
        &self,
        items: &[Item<'_, 'a>],
        work: impl FnOnce() -> T + Send,
    ) -> T {
        let (mut known, adviser) = (self.remedies.borrow_mut(), &self.adviser);
        // The advice for a receiver that terrain shields is to do nothing.
        let needs_remedy = |conflict: &&Conflict<'a>| {
            !matches!(conflict, Conflict::Interference { .. })
                || self.second_opinion(conflict).is_none_or(|it| it.standing != Standing::Shielded)
        };
        let missing: HashMap<_, _> = (items.iter().take(DETAILED).map(|item| item.conflict))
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
    pub(crate) fn describe(&self, conflict: &Conflict<'a>) -> Description {
        let (known, evidence) = (self.remedies.borrow(), self.evidence(conflict));
        let remedies = known.get(&Trouble::of(conflict)).map(Vec::as_slice);
        let description =
            describe(conflict, self.basis(), self.us, self.links(), remedies, evidence.as_ref());
        Description { changes: self.changes(conflict), ..description }
    }

    /// What has changed in one of these conflicts, one sentence each.
    pub(crate) fn changes(&self, conflict: &Conflict<'a>) -> Vec<String> {
        let developments =
            self.conflicts().element_offset(conflict).and_then(|at| self.developments.get(at));
        developments_in_words(developments.map_or(&[], Vec::as_slice))
    }

    pub(crate) fn evidence(&self, conflict: &Conflict<'a>) -> Option<Evidence<'a>> {
        self.with_terrain.then(|| Evidence::of(self.study, conflict))?
    }

    pub(crate) fn conflict_list(
        &self,
        page: &mut Page,
        title: &str,
        items: &[Item<'_, 'a>],
        most: usize,
    ) {
        if items.is_empty() {
            return;
        }
        page.heading(title);
        self.prepare_remedies(&items[..items.len().min(most)]);
        for (index, item) in items.iter().take(most).enumerate() {
            if index == DETAILED {
                page.paragraph("From here on without remedies; `fwacoord cases show` and `--json --remedies` give them for any station.");
            }
            let description = self.describe(item.conflict);
            page.gap();
            let standing = description.standing.map(|(_, label)| format!(" [{label}]"));
            let headline = description.headline.clone() + &standing.unwrap_or_default();
            page.item(&format!("{}.", index + 1), &headline);
            item.case.iter().for_each(|case| page.fact("Case", &case.to_string()));
            labelled("Changed", description.changes)
                .for_each(|(label, text)| page.fact(label, &text));
            description.facts.iter().for_each(|(label, text)| page.fact(label, text));
            description.caveats.iter().for_each(|caveat| page.fact("Note", caveat));
            description.remedies.iter().for_each(|remedy| page.fact("Remedy", remedy));
            page.fact("To do", &description.advice);
        }
        page.omitted(items.len(), most);
    }

    pub(crate) fn provenance(&self) -> Vec<(&'static str, String)> {
        let versions = self.basis().provenance();
        let short = |checksum: &str| checksum.chars().take(12).collect::<String>();
        let gas = (versions.gas_db_per_km > 0.0)
            .then(|| format!(", with {} dB/km of gas loss", versions.gas_db_per_km));
        let cut_off = versions.max_distance_km.map(|km| format!(", out to {km} km"));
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
