//! The report as one self-contained page, and the alert's HTML part. The templates escape all text.

use std::io;

use askama::Template;
use fwacoord_core::{Conflict, Diagnostic, Line};

use rayon::prelude::*;

use crate::Findings;
use crate::assessment::Item;
use crate::budget::budgets;
use crate::describe::{ARITHMETIC, Description, headline};
use crate::drawing::{conflict_map, overview_map, plot, png, profile};
use crate::layout::{Notice, Sheet};
use crate::radio_path::loss_sheet;
use crate::terrain::{Evidence, terrain_label};

/// Beyond these, conflicts have one line each. Maps stop earlier, to keep the page small.
const WITH_BUDGET: usize = 250;
const WITH_MAP: usize = 20;
/// A longer table starts folded.
const LONGEST_OPEN_TABLE: usize = 60;
/// A browser cannot show more; the JSON has them all.
const LONGEST_TABLE: usize = 20_000;

/// What stands above the findings.
#[derive(Default)]
pub(crate) struct Preface {
    pub(crate) title: String,
    pub(crate) lead: Vec<String>,
    pub(crate) commands: Vec<String>,
    pub(crate) notices: Vec<Notice>,
    /// These follow the conflicts.
    pub(crate) afterwords: Vec<Notice>,
}

impl Preface {
    /// With a notice as the first thing after the conflicts.
    pub(crate) fn followed_by(mut self, notice: Option<Notice>) -> Self {
        self.afterwords.splice(0..0, notice);
        self
    }
}

pub(crate) struct Detail {
    pub(crate) case: Option<String>,
    pub(crate) description: Description,
    map: Option<String>,
    pub(crate) png: Option<Vec<u8>>,
    plot: Option<String>,
    profile: Option<String>,
    losses: Option<Sheet>,
    budgets: Vec<Sheet>,
}

impl Detail {
    /// The tables say the rest.
    fn facts(&self) -> impl Iterator<Item = &(&'static str, String)> {
        self.description.facts.iter().take_while(|fact| !ARITHMETIC.contains(&fact.0))
    }
}

#[derive(Template)]
#[template(path = "report.html")]
struct Report<'a> {
    preface: &'a Preface,
    summary: String,
    overview: Option<String>,
    details: &'a [Detail],
    /// The conflicts without details.
    further: Vec<String>,
    sheets: Vec<Sheet>,
    basis: Vec<(&'static str, String)>,
}

#[derive(Template)]
#[template(path = "alert.html")]
struct Alert<'a> {
    preface: &'a Preface,
    details: &'a [Detail],
    further: usize,
    shielded: &'a [Notice],
    has_map: bool,
}

impl<'a> Findings<'a> {
    /// The whole report as a page that needs no network.
    pub fn html(&self, title: &str, warnings: &[Diagnostic]) -> io::Result<String> {
        let items: Vec<_> =
            self.conflicts().iter().map(|conflict| Item { conflict, case: None }).collect();
        let lead = vec![format!("Assessed on {}.", self.basis().day())];
        let afterwords = Notice::afterwords(warnings.iter(), LONGEST_TABLE);
        let preface = Preface { title: title.into(), lead, afterwords, ..Preface::default() };
        self.report_page(&preface, &items, &self.details(&items, false))
    }

    /// For a mail, the first map is also drawn as a PNG.
    pub(crate) fn details(&self, items: &[Item<'_, 'a>], for_mail: bool) -> Vec<Detail> {
        let items = &items[..items.len().min(WITH_BUDGET)];
        let evidence = Vec::from_iter(items.iter().map(|item| self.evidence(item.conflict)));
        let (study, links) = (self.study, self.links());
        let draw = |(index, terrain): (usize, &Option<Evidence<'a>>)| {
            let (conflict, terrain) = (items[index].conflict, terrain.as_ref());
            let picture = study.picture_with(conflict, terrain.map(|terrain| &terrain.opinion));
            let worst = match conflict {
                Conflict::Exceeds { level, .. } => Some((&level.point, level.reading)),
                Conflict::Sum { sum, .. } => Some((&sum.point, sum.reading)),
                Conflict::Interference { .. } => None,
            };
            let plot = picture.as_ref().zip(worst).and_then(|(picture, (point, reading))| {
                plot(
                    picture,
                    reading,
                    if point.line == Line::Border { "border" } else { "preferential line" },
                )
            });
            let (basis, title) = (study.basis(), headline(conflict));
            let map = conflict_map(basis, links, conflict, picture.as_ref(), terrain, &title);
            let png = (for_mail && index == 0).then(|| png(&map)).flatten();
            let profile = terrain
                .and_then(|Evidence { path, names, .. }| profile(path, [&names[0], &names[1]]));
            (Some(map), png, plot, profile)
        };
        let drawn = evidence.par_iter().take(WITH_MAP).with_max_len(1).enumerate().map(draw);
        let mut drawn =
            self.prepare_remedies_beside(items, || drawn.collect::<Vec<_>>()).into_iter();
        let detail = |(item, terrain): (&Item<'_, 'a>, &Option<Evidence<'a>>)| {
            let (map, png, plot, profile) = drawn.next().unwrap_or_default();
            Detail {
                case: item.case.map(|case| case.to_string()),
                description: self.describe(item.conflict),
                map,
                png,
                plot,
                profile,
                losses: terrain.as_ref().and_then(
                    |Evidence { path, names: [from, to], .. }| {
                        loss_sheet(format!("With terrain, from {from} to {to}"), path)
                    },
                ),
                budgets: budgets(item.conflict),
            }
        };
        items.iter().zip(&evidence).map(detail).collect()
    }

    pub(crate) fn report_page(
        &self,
        preface: &Preface,
        items: &[Item<'_, 'a>],
        details: &[Detail],
    ) -> io::Result<String> {
        let further = items
            .iter()
            .skip(details.len())
            .take(LONGEST_TABLE)
            .map(|item| match self.second_opinion(item.conflict) {
                Some(opinion) => {
                    format!("{} [{}]", headline(item.conflict), terrain_label(&opinion))
                }
                None => headline(item.conflict),
            })
            .collect();
        let overview =
            overview_map(self.basis(), self.links(), &self.assessment, self.station_opinions());
        let (sheets, basis) = (self.sheets(LONGEST_TABLE, true), self.provenance());
        Report { preface, summary: self.summary(), overview, details, further, sheets, basis }
            .render()
            .map_err(io::Error::other)
    }
}

pub(crate) fn alert_page(
    preface: &Preface,
    details: &[Detail],
    further: usize,
    shielded: &[Notice],
    has_map: bool,
) -> io::Result<String> {
    Alert { preface, details, further, shielded, has_map }.render().map_err(io::Error::other)
}
