//! The tables of an assessment and of the register.

use fwacoord_core::{
    Assignment, Link, Links, SecondOpinion, TransmitterResult, UntestedLevel, Verdict,
};

use crate::layout::{Sheet, table};
use crate::phrases::{PFD_UNIT, beyond, distance, line_name_in, position, shortened};
use crate::station_opinions::precedence;
use crate::terrain::terrain_label;
use crate::{Findings, caveats};

fn sheet(
    title: &str,
    columns: &[&str],
    rows: impl ExactSizeIterator<Item = Vec<String>>,
    most: usize,
) -> Sheet {
    let title = if rows.len() > most {
        format!("{title}: the first {most} of {}", rows.len())
    } else {
        title.into()
    };
    Sheet {
        title,
        columns: columns.iter().map(|&column| column.into()).collect(),
        rows: rows.take(most).collect(),
    }
}

fn identified(station: &Assignment, rest: impl IntoIterator<Item = String>) -> Vec<String> {
    [station.administration.into(), station.reference.clone()].into_iter().chain(rest).collect()
}

impl<'a> Findings<'a> {
    /// Those that are not empty, worst row first, with at most `most` rows each.
    pub(crate) fn sheets(&self, most: usize, with_notes: bool) -> Vec<Sheet> {
        let all = [
            self.transmitters(most, with_notes),
            self.doubtful_sites(most),
            self.untested(most),
            self.receivers(most),
            self.terms(most),
            self.not_covered(most),
        ];
        let mut all = Vec::from_iter(all.into_iter().filter(|sheet| !sheet.rows.is_empty()));
        if self.changed.is_some() {
            all.iter_mut().for_each(|sheet| sheet.title += ", without what the file only repeats");
        }
        all
    }

    fn transmitters(&self, most: usize, with_notes: bool) -> Sheet {
        let mut covered: Vec<_> =
            self.transmitters_shown().filter(|t| t.verdict != Verdict::NotCovered).collect();
        let margin =
            |t: &TransmitterResult<'_>| t.levels.first().map_or(f64::MAX, |l| l.reading.margin().0);
        let urgency = |t: &TransmitterResult<'_>| {
            (t.verdict, t.verdict == Verdict::Compliant && !caveats::is_in_doubt(t))
        };
        covered.sort_by(|a, b| urgency(a).cmp(&urgency(b)).then(margin(a).total_cmp(&margin(b))));
        let opinions = self.station_opinions();
        covered.sort_by_cached_key(|result| precedence(opinions.of_transmitter(result)));
        let row = |result: &&TransmitterResult<'_>| {
            let worst = match result.levels.first() {
                Some(level) => [
                    level.point.neighbour.into(),
                    line_name_in(level.point.line, self.basis()),
                    level.point.zone.to_string(),
                    level.point.channel.to_string(),
                    format!("{:.2}", level.reading.pfd()),
                    format!("{:.2}", level.reading.margin()),
                ],
                None => ["-", "beyond the cut-off", "-", "-", "-", "-"].map(String::from),
            };
            let notes = with_notes.then(|| caveats::of_transmitter(self.basis(), result));
            identified(
                result.station,
                [caveats::qualified_verdict(result)]
                    .into_iter()
                    .chain(worst)
                    .chain(self.terrain_cell(opinions.of_transmitter(result)))
                    .chain(notes),
            )
        };
        let columns =
            ["Adm", "Reference", "Verdict", "Toward", "Line", "Zone", ">Ch", ">Pfd", ">Margin"];
        let more = [self.with_terrain.then_some("Terrain"), with_notes.then_some("Notes")];
        let columns: Vec<_> = columns.into_iter().chain(more.into_iter().flatten()).collect();
        let title = format!("Transmitters, each alone at its worst point (pfd in {PFD_UNIT})");
        sheet(&title, &columns, covered.iter().map(row), most)
    }

    /// `None` where a table has no such column.
    fn terrain_cell(&self, opinion: Option<SecondOpinion>) -> Option<String> {
        self.with_terrain.then(|| opinion.as_ref().map_or("", terrain_label).into())
    }

    fn doubtful_sites(&self, most: usize) -> Sheet {
        let row = |result: &TransmitterResult<'_>| {
            let doubt = result.site_doubt?;
            Some(identified(result.station, [doubt.to_string(), doubt.advice().into()]))
        };
        let rows: Vec<_> = self.transmitters_shown().filter_map(row).collect();
        sheet("Sites to check", &["Adm", "Reference", "Because", "To do"], rows.into_iter(), most)
    }

    fn untested(&self, most: usize) -> Sheet {
        let mut levels: Vec<_> = self
            .transmitters_shown()
            .flat_map(|result| result.untested.iter().map(|level| (result.station, level)))
            .collect();
        levels.sort_by(|(_, a), (_, b)| {
            let by_margin = a.reading.margin().0.total_cmp(&b.reading.margin().0);
            b.is_above_limit().cmp(&a.is_above_limit()).then(by_margin)
        });
        let row = |(station, level): (&Assignment, &UntestedLevel)| {
            let above = match level.sum {
                Some((_, sum)) => format!("in a sum of {:.2} or more", sum.pfd()),
                None => if level.reading.is_breach() { "alone" } else { "no" }.into(),
            };
            identified(
                station,
                [
                    beyond(level.neighbour),
                    position(level.position),
                    distance(level.budget.distance),
                    format!("{:.2}", level.reading.pfd()),
                    format!("{:.2}", level.reading.margin()),
                    above,
                ],
            )
        };
        sheet(
            "Borders that are not tested: the level there, for information",
            &[
                "Adm",
                "Reference",
                "Toward",
                "Worst point",
                ">Distance",
                ">Pfd",
                ">Margin",
                "Above the limit",
            ],
            levels.into_iter().map(row),
            most,
        )
    }

    fn receivers(&self, most: usize) -> Sheet {
        let mut victims = Vec::from_iter(self.victims_shown());
        victims.sort_by(|a, b| b.degradation.0.total_cmp(&a.degradation.0));
        let opinions = self.station_opinions();
        victims.sort_by_cached_key(|victim| precedence(opinions.of_receiver(victim)));
        let rows = victims.iter().map(|victim| {
            let risk = if victim.is_at_risk() { "yes" } else { "no" };
            identified(
                victim.station,
                [
                    format!("{:.2} dBW", victim.interference),
                    format!("{:.2} dB", victim.degradation),
                    risk.into(),
                ]
                .into_iter()
                .chain(self.terrain_cell(opinions.of_receiver(victim))),
            )
        });
        let columns = ["Adm", "Reference", ">Interference", ">Degradation", "At risk", "Terrain"];
        let (case, columns) = match self.with_terrain {
            true => ("levels in free space", &columns[..]),
            false => ("worst case: no terrain", &columns[..columns.len() - 1]),
        };
        sheet(&format!("Receivers with foreign interference ({case})"), columns, rows, most)
    }

    fn terms(&self, most: usize) -> Sheet {
        let resting: Vec<_> =
            self.transmitters_shown().filter(|t| !t.rests_on.is_empty()).collect();
        let rows =
            resting.iter().map(|result| identified(result.station, [result.rests_on.join("; ")]));
        sheet("Verdicts that rest on further terms", &["Adm", "Reference", "Rests on"], rows, most)
    }

    fn not_covered(&self, most: usize) -> Sheet {
        let row = |station: &Assignment| {
            let why = match station.tx_frequency_mhz.or(station.rx_frequency_mhz) {
                _ if station.passive => "a passive repeater, not assessed".into(),
                _ if self.basis().covers(station) => {
                    "notified after the withdrawal (clause 6)".into()
                }
                Some(centre) if self.basis().signatories().contains(&station.administration) => {
                    format!("another band ({centre} MHz)")
                }
                _ => "not a signatory".into(),
            };
            identified(station, [Verdict::NotCovered.to_string(), why])
        };
        let mut stations = self.study.not_covered();
        stations.retain(|station| self.shows(station));
        let rows = stations.into_iter().map(row);
        sheet(
            "Not covered by the agreement",
            &["Adm", "Reference", "Verdict", "Because"],
            rows,
            most,
        )
    }
}

/// Assignments, one a line.
pub fn assignments_table<'a>(assignments: impl IntoIterator<Item = &'a Assignment>) -> String {
    assignments_table_with(assignments, None)
}

/// The same, with the far ends that are inferred among `links` in brackets.
pub fn assignments_table_with<'a>(
    assignments: impl IntoIterator<Item = &'a Assignment>,
    links: Option<&Links<'a>>,
) -> String {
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
        "Far end",
    ];
    let far_end = |link: Link<'_>| match &link.ends[1].reference {
        name if link.is_named => name.clone(),
        name => format!("({name})"),
    };
    let row = |a: &'a Assignment| {
        identified(
            a,
            [
                cell(a.name.as_ref().map(|name| shortened(name, 24))),
                format!("{:.5}", a.latitude),
                format!("{:.5}", a.longitude),
                cell(a.tx_frequency_mhz),
                cell(a.rx_frequency_mhz),
                cell(a.bandwidth_mhz),
                cell(a.eirp_dbw),
                a.antenna.to_string(),
                cell(a.azimuth_deg),
                cell(a.far_end.clone().or_else(|| links?.of(a).map(far_end))),
            ],
        )
    };
    table(&titles, assignments.into_iter().map(row))
}
