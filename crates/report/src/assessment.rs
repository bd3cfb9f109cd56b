//! An assessment, and its form as a readable text.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use fwacoord_casework::Development;
use fwacoord_core::{
    Administration, Assessment, Assignment, Basis, Conflict, Identity, Remedies, Study,
    TransmitterResult, Verdict,
};

use rayon::prelude::*;

use crate::CaseMark;
use crate::describe::{Description, describe, labelled, to_change};
use crate::developments::developments_in_words;
use crate::layout::Page;
use crate::phrases::counted;
use crate::radio_path::model_facts;
use crate::station_opinions::StationOpinions;
use crate::terrain::Evidence;

/// Remedies take dozens of fresh assessments each, so a list has them for this many conflicts.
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
    remedies: RefCell<HashMap<Identity, Remedies>>,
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

    /// Works out on all cores what the first of these conflicts will need.
    pub(crate) fn prepare_remedies(&self, items: &[Item<'_, 'a>]) {
        let (mut known, study) = (self.remedies.borrow_mut(), self.study);
        let stations = items.iter().take(DETAILED).flat_map(|item| to_change(item.conflict));
        let missing: HashMap<_, _> = stations
            .map(|s| (s.identity(), s))
            .filter(|(identity, _)| !known.contains_key(identity))
            .collect();
        known.extend(
            missing
                .into_par_iter()
                .map(|(identity, s)| (identity, study.remedies(s)))
                .collect::<Vec<_>>(),
        );
    }

    /// Remedies must have been prepared.
    pub(crate) fn describe(&self, conflict: &Conflict<'a>, with_remedies: bool) -> Description {
        let remedies = |station: &Assignment| {
            self.remedies.borrow().get(&station.identity()).filter(|_| with_remedies).cloned()
        };
        let evidence = self.evidence(conflict);
        let description = describe(conflict, self.basis(), self.us, &remedies, evidence.as_ref());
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
                page.paragraph("From here on without remedies; `fwacoord cases show` and `plan` give them for any station.");
            }
            let description = self.describe(item.conflict, index < DETAILED);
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
