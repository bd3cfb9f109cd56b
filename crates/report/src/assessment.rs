//! An assessment as a readable text.

use std::cell::OnceCell;

use fwacoord_core::{
    Administration, Assessment, Assignment, Basis, Conflict, Study, TransmitterResult, Verdict,
};

use crate::describe::describe;
use crate::layout::{Page, table};
use crate::phrases::{PFD_UNIT, counted, shortened};

/// All that a study found, and who is to read it.
pub struct Findings<'a> {
    pub(crate) study: &'a Study<'a>,
    pub(crate) us: Option<Administration>,
    pub(crate) assessment: Assessment<'a>,
    conflicts: OnceCell<Vec<Conflict<'a>>>,
}

impl<'a> Findings<'a> {
    /// Assesses a study. `us` is the reader's administration, where there is one.
    pub fn new(study: &'a Study<'a>, us: Option<Administration>) -> Self {
        Self { study, us, assessment: study.assess(), conflicts: OnceCell::new() }
    }

    /// What the figures rest on.
    pub fn basis(&self) -> &'a Basis {
        self.study.basis()
    }

    /// Worst first. They are worked out when first asked for; JSON does not need them.
    pub fn conflicts(&self) -> &[Conflict<'a>] {
        self.conflicts.get_or_init(|| self.study.conflicts())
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

    fn page(&self, summary: &str) -> String {
        let mut page = Page::default();
        self.tables(&mut page, usize::MAX);
        self.conflict_list(
            &mut page,
            "Conflicts, worst first",
            &Vec::from_iter(self.conflicts()),
            usize::MAX,
        );
        self.provenance(&mut page);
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
            "{}{}{}. {} at risk. {}.",
            counted(transmitters.len(), "transmitter"),
            if counts.is_empty() { "" } else { ": " },
            counts.join(", "),
            counted(at_risk, "receiver"),
            counted(self.conflicts().len(), "conflict"),
        )
    }

    pub(crate) fn conflict_list(
        &self,
        page: &mut Page,
        title: &str,
        conflicts: &[&Conflict<'a>],
        most: usize,
    ) {
        if conflicts.is_empty() {
            return;
        }
        page.heading(title);
        for (index, conflict) in conflicts.iter().take(most).enumerate() {
            let description = describe(conflict, self.basis(), self.us);
            page.gap();
            page.item(&format!("{}.", index + 1), &description.headline);
            for (label, text) in &description.facts {
                page.fact(label, text);
            }
            page.fact("To do", &description.advice);
        }
        omitted(page, conflicts.len(), most);
    }

    pub(crate) fn tables(&self, page: &mut Page, most: usize) {
        let mut covered: Vec<_> = self
            .assessment
            .transmitters
            .iter()
            .filter(|t| t.verdict != Verdict::NotCovered)
            .collect();
        let margin =
            |t: &TransmitterResult<'_>| t.levels.first().map_or(f64::MAX, |l| l.reading.margin().0);
        covered.sort_by(|a, b| a.verdict.cmp(&b.verdict).then(margin(a).total_cmp(&margin(b))));
        if !covered.is_empty() {
            page.heading(&format!(
                "Transmitters, each alone at its worst point (pfd in {PFD_UNIT})"
            ));
            let titles =
                ["Adm", "Reference", "Verdict", "Toward", "Line", "Zone", ">Ch", ">Pfd", ">Margin"];
            page.table(&titles, covered.iter().take(most).map(|result| transmitter_row(result)));
            omitted(page, covered.len(), most);
        }

        let mut victims = Vec::from_iter(&self.assessment.victims);
        victims.sort_by(|a, b| b.degradation.0.total_cmp(&a.degradation.0));
        if !victims.is_empty() {
            page.heading("Receivers with foreign interference (worst case: no terrain)");
            let rows = victims.iter().take(most).map(|victim| {
                vec![
                    victim.station.administration.into(),
                    victim.station.reference.clone(),
                    format!("{:.2} dBW", victim.interference),
                    format!("{:.2} dB", victim.degradation),
                    if victim.is_at_risk() { "yes" } else { "no" }.into(),
                ]
            });
            page.table(&["Adm", "Reference", ">Interference", ">Degradation", "At risk"], rows);
            omitted(page, victims.len(), most);
        }

        let not_covered = self.study.not_covered();
        if !not_covered.is_empty() {
            page.heading("Not covered by the agreement");
            let rows = not_covered.iter().take(most).map(|station| {
                let why = match station.tx_frequency_mhz.or(station.rx_frequency_mhz) {
                    _ if station.passive => "a passive repeater, not assessed".into(),
                    Some(centre)
                        if self.basis().signatories().contains(&station.administration) =>
                    {
                        format!("another band ({centre} MHz)")
                    }
                    _ => "not a signatory".into(),
                };
                vec![
                    station.administration.into(),
                    station.reference.clone(),
                    "not-covered".into(),
                    why,
                ]
            });
            page.table(&["Adm", "Reference", "Verdict", "Because"], rows);
            omitted(page, not_covered.len(), most);
        }
    }

    pub(crate) fn provenance(&self, page: &mut Page) {
        let versions = self.basis().provenance();
        let short = |checksum: &str| checksum.chars().take(12).collect::<String>();
        let gas = (versions.gas_db_per_km > 0.0)
            .then(|| format!(", with {} dB/km of gas loss", versions.gas_db_per_km));
        let cut_off = versions.max_distance_km.map(|km| format!(", out to {km} km"));
        page.heading("Basis");
        page.fact(
            "Agreement",
            &format!("{} (SHA-256 {})", versions.agreement, short(&versions.agreement_sha256)),
        );
        page.fact(
            "Borders",
            &format!("{} (SHA-256 {})", versions.borders, short(&versions.borders_sha256)),
        );
        page.fact("Method", &format!(
            "Free space (clause 3.5){}{}; the maximum over the whole line, to 0.02 dB; fwacoord {}",
            gas.unwrap_or_default(), cut_off.unwrap_or_default(), versions.program
        ));
    }
}

pub(crate) fn omitted(page: &mut Page, count: usize, shown: usize) {
    if count > shown {
        page.paragraph(&format!("… and {} more in the full report.", count - shown));
    }
}

fn transmitter_row(result: &TransmitterResult<'_>) -> Vec<String> {
    let station = result.station;
    let mut row =
        vec![station.administration.into(), station.reference.clone(), result.verdict.to_string()];
    match result.levels.first() {
        Some(level) => row.extend([
            level.point.neighbour.into(),
            level.point.line.to_string(),
            level.point.zone.to_string(),
            level.point.channel.to_string(),
            format!("{:.2}", level.reading.pfd()),
            format!("{:.2}", level.reading.margin()),
        ]),
        None => row.extend(["-".into(), "beyond the cut-off".into()]),
    }
    row
}

/// Assignments, one a line.
pub fn assignments_table<'a>(assignments: impl IntoIterator<Item = &'a Assignment>) -> String {
    fn cell(value: Option<impl ToString>) -> String {
        value.map_or("-".into(), |value| value.to_string())
    }
    let titles = [
        "Adm",
        "Reference",
        "Name",
        ">Latitude",
        ">Longitude",
        ">Tx MHz",
        ">Rx MHz",
        ">Width",
        ">dBW",
        "Antenna",
        ">Azimuth",
    ];
    table(
        &titles,
        assignments.into_iter().map(|a| {
            vec![
                a.administration.into(),
                a.reference.clone(),
                cell(a.name.as_ref().map(|name| shortened(name, 24))),
                format!("{:.5}", a.latitude),
                format!("{:.5}", a.longitude),
                cell(a.tx_frequency_mhz),
                cell(a.rx_frequency_mhz),
                cell(a.bandwidth_mhz),
                cell(a.eirp_dbw),
                a.antenna.to_string(),
                cell(a.azimuth_deg),
            ]
        }),
    )
}
