//! The objection to a neighbour's breaches: a short letter with a table, then the details.
//!
//! It is worded apart from the officer's reports, so that nothing meant for them can slip in.

use std::collections::{BTreeSet, HashSet};
use std::io;

use askama::Template;
use fwacoord_casework::{Grievance, offers};
use fwacoord_core::{
    Administration, Adviser, Assignment, Conflict, Coverage, Links, Remedy, Standing, Study,
};
use rayon::prelude::*;

use crate::assumptions::{assumptions, method};
use crate::budget::budgets;
use crate::describe::{ARITHMETIC, against_limit, breach_facts, headline, labelled, rule};
use crate::drawing::{conflict_map, plot, profile};
use crate::layout::{Sheet, table};
use crate::letterhead::{AGREEMENT, SALUTATION};
use crate::offers::in_words;
use crate::phrases::{PFD_UNIT, counted, distance, line_name_in, listed, position, reference};
use crate::terrain::Evidence;
use crate::{Attachment, Findings, Formalities, Kind, Letter, Letterhead, radio_path, towns};

/// More would make the mail too large for some servers.
const WITH_PICTURES: usize = 20;

/// The breaches of one neighbour, to be put to them.
pub struct Objection<'s, 'a> {
    study: &'s Study<'a>,
    us: Administration,
    grievances: &'s [Grievance<'a>],
    shows_terrain: bool,
    /// Only a study with our own stations can tell what is safe to offer.
    adviser: Option<Adviser<'s, 'a>>,
}

/// One grievance in words and pictures.
struct Finding {
    headline: String,
    facts: Vec<(&'static str, String)>,
    map: Option<String>,
    plot: Option<String>,
    profile: Option<String>,
    budgets: Vec<Sheet>,
    has_terrain: bool,
}

impl Finding {
    /// The page has the arithmetic as tables.
    fn facts_beside_tables(&self) -> impl Iterator<Item = &(&'static str, String)> {
        self.facts.iter().filter(|fact| fact.0 != ARITHMETIC[0])
    }
}

#[derive(Template)]
#[template(path = "objection.html")]
struct Report<'r> {
    title: &'r str,
    formalities: &'r Formalities,
    opening: String,
    overview: Sheet,
    request: String,
    findings: Vec<Finding>,
    basis: Vec<(&'static str, String)>,
    parameters: Vec<(String, String)>,
}

impl<'s, 'a> Objection<'s, 'a> {
    /// `study` is of the whole register, with the stations of the `grievances` under study.
    /// The letter names no station of ours.
    pub fn new(study: &'s Study<'a>, us: Administration, grievances: &'s [Grievance<'a>]) -> Self {
        Self { study, us, grievances, shows_terrain: false, adviser: Some(study.adviser()) }
    }

    /// Whether it also gives the levels with terrain, for information.
    pub fn showing_terrain(self, shows_terrain: bool) -> Self {
        Self { shows_terrain, ..self }
    }

    /// As a mail, with the same on a page that has the maps and the budgets.
    pub fn letter(&self, formalities: &Formalities) -> io::Result<Letter> {
        let offers = match &self.adviser {
            Some(adviser) => offers(self.grievances, adviser, self.us),
            None => vec![Vec::new(); self.grievances.len()],
        };
        let findings: Vec<_> = (self.grievances.par_iter().zip(&offers).enumerate())
            .map(|(index, (grievance, offers))| {
                self.finding(grievance, offers, index < WITH_PICTURES)
            })
            .collect();
        let title = match &findings[..] {
            [only] => only.headline.clone(),
            all => format!("{} breaches of the pfd limit toward {}", all.len(), self.us),
        };
        let report = Report {
            title: &title,
            formalities,
            opening: format!(
                "by our calculation, what is listed here exceeds the pfd limit of {AGREEMENT}."
            ),
            overview: self.overview(),
            request: "We ask you to bring it within the limit, and to notify us of the change. \
                      If our data on your stations are wrong, please correct them."
                .into(),
            basis: self.basis(&findings),
            findings,
            parameters: self.parameters(),
        };
        let first = self.grievances.iter().flat_map(|one| &one.cases).min().unwrap_or(&0);
        let page = Attachment {
            name: format!("objection-{first}.html"),
            media_type: "text/html",
            bytes: report.render().map_err(io::Error::other)?.into_bytes(),
        };
        let subject = format!("26 GHz FWA objection: {title} [{}]", formalities.reference);
        Ok(Letter {
            attachments: vec![page],
            ..Letter::new(Kind::Objection, &subject, report.text())
        })
    }

    /// What the officer should know before it is sent.
    pub fn reservations(&self) -> Vec<String> {
        let cases_that_are = |standing| {
            let is_so = |one: &&Grievance<'a>| {
                self.study.second_opinion(&one.conflict).is_some_and(|o| o.standing == standing)
            };
            let cases = Vec::from_iter(self.grievances.iter().filter(is_so).flat_map(|g| &g.cases));
            (!cases.is_empty()).then(|| case_numbers(cases))
        };
        let note = match self.shows_terrain {
            true if self.study.basis().terrain().is_none() => {
                Some("No terrain is configured, so the letter shows none.".into())
            }
            true => cases_that_are(Standing::Unknown)
                .map(|cases| format!("The terrain of {cases} is not known, and is not shown.")),
            false => cases_that_are(Standing::Shielded).map(|cases| {
                format!("Terrain may shield {cases}. The letter says so only if it gives the levels with terrain.")
            }),
        };
        let stations = self.grievances.iter().flat_map(|one| &one.stations);
        let sites = stations.filter_map(|station| {
            let (name, doubt) = (reference(station), self.study.basis().site_doubt(station)?);
            Some(format!("The figure of {name} may not hold: {doubt}; {}.", doubt.advice()))
        });
        note.into_iter().chain(BTreeSet::from_iter(sites)).collect()
    }

    fn overview(&self) -> Sheet {
        let row = |(index, one): (usize, &Grievance<'_>)| {
            let names = listed(one.stations.iter().map(|station| reference(station)), 2);
            let is_sum = matches!(one.conflict, Conflict::Sum { .. });
            vec![
                (index + 1).to_string(),
                format!("{} {}", one.point.channel, one.point.band),
                format!("{}{}", one.point.line.clause(), if is_sum { ", 3.6" } else { "" }),
                format!("{:.2} dB", -one.reading.margin().0),
                if is_sum { format!("the sum with {names}") } else { names },
            ]
        };
        Sheet {
            title: String::new(),
            columns: [">No.", "Channel", "Clause", ">Excess", "Station"].map(String::from).into(),
            rows: self.grievances.iter().enumerate().map(row).collect(),
        }
    }

    fn finding(
        &self,
        grievance: &Grievance<'a>,
        remedies: &[Remedy],
        has_pictures: bool,
    ) -> Finding {
        let (study, basis, conflict) = (self.study, self.study.basis(), &grievance.conflict);
        let terrain = self.shows_terrain.then(|| Evidence::of(study, conflict)).flatten();
        let terrain = terrain.filter(|one| {
            one.opinion.standing != Standing::Unknown && one.path.coverage.is_known()
        });
        let mut facts = vec![("Case", format!("{} {}", self.us, case_numbers(&grievance.cases)))];
        facts.extend(match conflict {
            Conflict::Exceeds { station, level } => breach_facts(station, level, basis),
            _ => self.sum_facts(grievance),
        });
        facts.extend(labelled("Assumed", assumptions(basis, grievance)));
        facts.extend(terrain.as_ref().and_then(terrain_fact));
        facts.extend(labelled("Remedy", in_words(grievance, remedies, basis)));

        let (headline, terrain) = (headline(conflict), terrain.as_ref());
        let opinion = terrain.map(|terrain| &terrain.opinion);
        let picture = has_pictures.then(|| study.picture_with(conflict, opinion)).flatten();
        let line = line_name_in(grievance.point.line, basis);
        let no_links = Links::new(basis, []);
        Finding {
            map: has_pictures.then(|| {
                conflict_map(basis, &no_links, conflict, picture.as_ref(), terrain, &headline)
            }),
            plot: picture.and_then(|picture| plot(&picture, grievance.reading, &line)),
            profile: (terrain.filter(|_| has_pictures))
                .and_then(|Evidence { path, names, .. }| profile(path, [&names[0], &names[1]])),
            budgets: budgets(conflict),
            has_terrain: terrain.is_some(),
            headline,
            facts,
        }
    }

    fn sum_facts(&self, grievance: &Grievance<'_>) -> Vec<(&'static str, String)> {
        let Conflict::Sum { sum, .. } = &grievance.conflict else { return Vec::new() };
        let ([low, high], place) = (sum.frequencies, sum.point.position);
        let share = |pfd| match 100.0 * sum.share_of(pfd) {
            ..1.0 => format!("under 1 % ({pfd:.2})"),
            percent => format!("{percent:.0} % ({pfd:.2})"),
        };
        let makers = sum.contributors.iter().map(|part| {
            let (name, away) = (reference(part.station), distance(part.budget.distance));
            format!("{name}, {away} away: {}", share(part.budget.pfd))
        });
        let others = (sum.others)
            .map(|(count, pfd)| format!("{}: {}", counted(count, "weaker station"), share(pfd)));
        let rule = rule(&sum.point, self.study.basis());
        let facts = [
            ("Rule", format!("{rule} Clause 3.6 sums all your transmitters.")),
            ("Level", format!("{}, from {low} to {high} MHz", against_limit(sum.reading))),
            ("Place", position(place) + &towns::near(place)),
        ];
        facts.into_iter().chain(labelled("Sum of", makers.chain(others))).collect()
    }

    fn basis(&self, findings: &[Finding]) -> Vec<(&'static str, String)> {
        let basis = self.study.basis();
        let model = basis.terrain().filter(|_| findings.iter().any(|one| one.has_terrain));
        let terrain = model.map(|model| {
            let text = format!(
                "For information only, since clause 3.5 gives no credit for it: ITU-R P.452-18 for \
                 20 % of the time, 10 m above the ground, without buildings, trees or rain. Data: {}",
                model.credit()
            );
            ("Terrain", text)
        });
        method(basis).into_iter().chain(terrain).collect()
    }

    fn parameters(&self) -> Vec<(String, String)> {
        let mut seen = HashSet::new();
        let stations = self.grievances.iter().flat_map(|one| one.stations.iter().copied());
        let line = |station: &Assignment| {
            let fields = crate::abroad::technical_parameters(station).into_iter();
            let fields = fields.filter(|field| !["administration", "reference"].contains(&field.0));
            let fields = Vec::from_iter(fields.map(|(name, value)| format!("{name} {value}")));
            (reference(station), fields.join("; "))
        };
        stations.filter(|station| seen.insert(station.identity())).map(line).collect()
    }
}

impl Report<'_> {
    const PARAMETERS: &'static str = "Your stations, as we hold them";

    fn text(&self) -> String {
        let mut page = self.formalities.open();
        page.paragraph(&self.opening);
        page.gap();
        let titles = Vec::from_iter(self.overview.columns.iter().map(String::as_str));
        page.verbatim(&table(&titles, self.overview.rows.iter().cloned()));
        page.paragraph(&format!(
            "{} The details follow below, and in the attachment with maps and budgets.",
            self.request
        ));
        self.formalities.close(&mut page);
        page.heading("Details");
        for (index, finding) in self.findings.iter().enumerate() {
            page.item(&format!("{}.", index + 1), &finding.headline);
            finding.facts.iter().for_each(|(label, text)| page.fact(label, text));
            page.gap();
        }
        page.heading("Basis");
        self.basis.iter().for_each(|(label, text)| page.fact(label, text));
        page.heading(Self::PARAMETERS);
        self.parameters.iter().for_each(|(name, text)| page.item(&format!("{name}:"), text));
        page.finish()
    }
}

/// For the officer who is about to write again: of each earlier letter, its case and its time.
pub fn sent_before(letters: &[(i64, jiff::Timestamp)]) -> Option<String> {
    let last = crate::phrases::timestamp(letters.iter().map(|letter| letter.1).max()?);
    let cases = case_numbers(letters.iter().map(|letter| &letter.0));
    Some(format!(
        "A letter about {cases} was sent already, last on {last}. This would be a further one."
    ))
}

/// `case 4`, `cases 4 and 7`.
pub fn case_numbers<'c>(cases: impl IntoIterator<Item = &'c i64>) -> String {
    let cases = BTreeSet::from_iter(cases);
    let noun = if cases.len() == 1 { "case" } else { "cases" };
    format!("{noun} {}", listed(cases.iter().map(ToString::to_string), usize::MAX))
}

fn terrain_fact(
    Evidence { opinion, path, names, .. }: &Evidence<'_>,
) -> Option<(&'static str, String)> {
    let spot = opinion.level.spot()?;
    let side = if spot.reading.is_breach() { "above" } else { "below" };
    let coarse = (path.coverage == Coverage::Coarse).then_some(
        " Our model has cells of 1 km here, so each end is set on the highest of the nine around it.",
    );
    let text = format!(
        "With terrain we find {:.2} {PFD_UNIT} at {}, {:.2} dB {side} the limit. From {} to {}: {}.",
        spot.reading.pfd(),
        position(spot.position),
        spot.reading.margin().0.abs(),
        names[0],
        names[1],
        radio_path::in_words(path)
    );
    Some(("Terrain", text + coarse.unwrap_or_default()))
}

/// Against the breaches of one case, with the default [`Letterhead`] and no offer of a channel.
pub fn objection<'a>(
    findings: &Findings<'a>,
    conflicts: &[&Conflict<'a>],
    us: Administration,
    case: i64,
    observed: Option<&str>,
) -> io::Result<Letter> {
    let grievances = Vec::from_iter(conflicts.iter().filter_map(|one| Grievance::of(one, case)));
    let mut formalities = Letterhead::of(us).formalities(&case.to_string(), findings.basis().day());
    formalities.observations = observed.map(String::from);
    Objection { adviser: None, ..Objection::new(findings.study, us, &grievances) }
        .letter(&formalities)
}
