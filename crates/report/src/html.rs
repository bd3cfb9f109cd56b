//! The report as one self-contained page, and a case as a part of one. The templates escape all text.

use std::io;

use askama::Template;
use fwacoord_core::{Conflict, Diagnostic};

use crate::Findings;
use crate::details::Depth;
use crate::drawing::overview_map;
use crate::items::{Concern, Item, of_concern};
use crate::layout::{Notice, Sheet};
use crate::listing::{CONFLICTS, Listing};
use crate::overview::{MOST_URGENT, counts, most_urgent};
use crate::summary::{Role, Room, Summary};

/// The style sheet of a report. Each of its rules applies only within an element of the class `report`.
pub const REPORT_STYLE: &str = include_str!("../templates/report.css");

/// A longer table starts folded.
const LONGEST_OPEN_TABLE: usize = 60;

/// All that a report shows, as text or as a page.
pub(crate) struct Report {
    pub(crate) title: String,
    pub(crate) summary: Summary,
    /// Those that the summary does not hold in full.
    pub(crate) notices: Vec<Notice>,
    pub(crate) listing: Listing,
    /// What a file has changed.
    pub(crate) amendments: Option<Sheet>,
    /// These follow the tables.
    pub(crate) afterwords: Vec<Notice>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct ReportPage<'a> {
    report: &'a Report,
    overview: Option<String>,
    verdicts: String,
    sheets: Vec<Sheet>,
    basis: Vec<(&'static str, String)>,
}

#[derive(Template)]
#[template(path = "case.html")]
struct CasePage {
    listing: Listing,
    /// In place of conflicts, for a station that only asks for an answer.
    verdicts: Option<String>,
    sheets: Vec<Sheet>,
    basis: Vec<(&'static str, String)>,
}

/// A whole report as an element of another page, which [`REPORT_STYLE`] applies to.
/// `None` for one of an earlier release, which needs its own style.
pub fn report_part(page: &str) -> Option<String> {
    let body = page.split_once(r#"<body class="report">"#)?.1.rsplit_once("</body>")?.0;
    Some(format!(r#"<div class="report">{body}</div>"#))
}

impl<'a> Findings<'a> {
    /// The whole report as a page that needs no network.
    pub fn html(&self, title: &str, warnings: &[Diagnostic]) -> io::Result<String> {
        let (items, depth) = (self.items(), Depth::ASSESSMENT);
        let listing = self.listing(CONFLICTS, &items, depth, false);
        let summary = Summary::within(
            Room::PAGE,
            &[format!("Assessed on {}.", self.basis().day())],
            counts(&items, "", self.reservations().collect()),
            most_urgent(of_concern(&items, Concern::News), MOST_URGENT, &listing.details, false)
                .into(),
        );
        let afterwords = Notice::afterwords(warnings.iter(), depth.listed);
        let (title, notices) = (title.into(), Vec::new());
        self.report_page(
            &Report { title, summary, notices, listing, amendments: None, afterwords },
            depth,
        )
    }

    /// Some of the conflicts in full, as an element that [`REPORT_STYLE`] applies to.
    /// It has no style of its own.
    pub fn fragment_of(&self, conflicts: &[&Conflict<'a>]) -> io::Result<String> {
        self.case_page(&self.items_of(conflicts, &[]), None, Vec::new())
    }

    /// The same with all the conflicts and the tables.
    pub fn fragment(&self) -> io::Result<String> {
        let items = self.items();
        self.case_page(&items, Some(self.summary(&items)), self.sheets(Depth::CASE.listed, true))
    }

    fn case_page(
        &self,
        items: &[Item<'_, 'a>],
        verdicts: Option<String>,
        sheets: Vec<Sheet>,
    ) -> io::Result<String> {
        let listing = self.listing(CONFLICTS, items, Depth::CASE, false);
        CasePage { listing, verdicts, sheets, basis: self.provenance() }
            .render()
            .map_err(io::Error::other)
    }

    pub(crate) fn report_page(&self, report: &Report, depth: Depth) -> io::Result<String> {
        let shown = (self.transmitters_shown().collect(), self.victims_shown().collect());
        let overview = overview_map(self.basis(), self.links(), shown, self.station_opinions());
        let (sheets, basis) = (self.sheets(depth.listed, true), self.provenance());
        ReportPage { report, overview, verdicts: self.verdicts(), sheets, basis }
            .render()
            .map_err(io::Error::other)
    }
}
