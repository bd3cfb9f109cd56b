//! What is written of one file: its report, and the alert if a person is needed.

use std::collections::HashSet;
use std::io;

use askama::Template;
use fwacoord_casework::{Outcome, Tally};
use fwacoord_core::{Administration, Diagnostic, Severity};

use crate::details::Depth;
use crate::directions::{Directions, Step, Steps};
use crate::html::Report;
use crate::items::{Concern, Item, of_concern};
use crate::layout::{Notice, Page};
use crate::listing::{CONFLICTS, Listing};
use crate::overview::{MOST_URGENT, counts, most_urgent};
use crate::phrases::{counted, listed, shortened, timestamp};
use crate::summary::{Part, Role, Room, Summary};
use crate::{Attachment, Intake, Kind, Letter, amendments, requests};

/// Mail servers refuse large mails, and the alert must get through.
const LARGEST_ATTACHMENT: usize = 5 << 20;

/// An intake, written out.
#[non_exhaustive]
pub struct Papers {
    /// The whole report as text.
    pub text: String,
    /// What the alert says, or would say, with the commands that show the rest.
    pub summary: String,
    /// The whole report as a page with maps; none for a file that was passed over.
    pub html: Option<String>,
    /// The mail to the officer, if one was asked for.
    pub alert: Option<Letter>,
}

#[derive(Template)]
#[template(path = "alert.html")]
struct Alert<'a> {
    title: &'a str,
    summary: &'a Summary,
    steps: Vec<Step>,
    directions: &'a Directions,
    has_attachment: bool,
}

impl Alert<'_> {
    fn link(&self, case: &Option<i64>) -> Option<String> {
        self.directions.link(&format!("cases/{}", (*case)?))
    }
}

impl<'a> Intake<'a> {
    /// The reports, and with `alert` the mail to the officer.
    pub fn papers(&self, alert: bool) -> io::Result<Papers> {
        if matches!(self.outcome, Outcome::Duplicate | Outcome::Noted) {
            let mut page = Page::default();
            self.lead().iter().for_each(|line| page.line(line));
            let text = page.finish();
            return Ok(Papers { summary: text.clone(), text, html: None, alert: None });
        }
        let (items, depth, findings) = (self.items(), Depth::FILE, self.findings);
        let news = of_concern(&items, Concern::News);
        let listing = findings.listing(CONFLICTS, news, depth, alert);
        let steps = self.steps(news, &listing);
        let shell = findings.directions.at_a_shell();
        let summary_within =
            |room, most, has_map| self.summary_within(room, &items, most, &listing, has_map);
        let brief = |directions, has_map| {
            let steps = steps.by(directions).into_iter().flat_map(|step| [step.purpose, step.text]);
            summary_within(Room::MAIL.beside(steps), depth.advised, has_map)
        };
        let map = listing.details.first().and_then(|first| first.drawings.png.clone());
        let (printed, mailed) = (brief(&shell, false), brief(&findings.directions, map.is_some()));
        let text_of = |summary: &Summary, directions| {
            let mut page = Page::default();
            summary.write(&mut page);
            page.finish() + &steps.text(directions)
        };

        let summary = summary_within(Room::PAGE, MOST_URGENT, false);
        let mut notices = Vec::from_iter(self.notices().into_iter().flatten());
        notices.retain(|notice| !summary.holds(notice));
        let foreign = of_concern(&items, Concern::Foreign).iter().map(Item::in_brief);
        let foreign = Notice::of("Between other countries", foreign, depth.described);
        let afterwords = Notice::afterwords(
            self.changes_first(Severity::Warning).into_iter(),
            self.most_of(Severity::Warning),
        );
        let report = Report {
            title: match self.outcome {
                Outcome::Reassessed => "The register, assessed anew".into(),
                _ => format!("Assessment of {}", self.title()),
            },
            summary,
            notices,
            listing,
            amendments: amendments::sheet(&findings.amendments, self.number, self.outcome, &shell),
            afterwords: foreign.into_iter().chain(afterwords).collect(),
        };
        let html = findings.report_page(&report, depth)?;

        let letter = || {
            let attachment = (html.len() <= LARGEST_ATTACHMENT).then(|| Attachment {
                name: format!("report-{}.html", self.number),
                media_type: "text/html",
                bytes: html.clone().into(),
            });
            let (directions, has_attachment) = (&findings.directions, attachment.is_some());
            let (title, steps) = (&report.title, steps.by(directions));
            let rich = Alert { title, summary: &mailed, steps, directions, has_attachment };
            io::Result::Ok(Letter {
                html: Some((
                    rich.render().map_err(io::Error::other)?,
                    map.filter(|_| mailed.has_map()),
                )),
                attachments: Vec::from_iter(attachment),
                ..Letter::new(Kind::Alert, &self.subject_with(news), text_of(&mailed, directions))
            })
        };
        Ok(Papers {
            alert: alert.then(letter).transpose()?,
            summary: text_of(&printed, &shell),
            text: self.text(&report, depth, &shell) + &steps.text(&shell),
            html: Some(html),
        })
    }

    fn text(&self, report: &Report, depth: Depth, directions: &Directions) -> String {
        let mut page = Page::default();
        report.summary.write(&mut page);
        report.notices.iter().for_each(|notice| page.notice(notice));
        report.listing.write(&mut page, directions);
        let sheets = self.findings.sheets(depth.listed, false);
        report.amendments.iter().chain(&sheets).for_each(|sheet| page.sheet(sheet));
        report.afterwords.iter().for_each(|notice| page.notice(notice));
        self.findings.basis_section(&mut page);
        page.finish()
    }

    fn lead(&self) -> Vec<String> {
        let (number, when) = (self.number, timestamp(self.received));
        let senders = listed(self.senders.iter().map(Administration::to_string), 6);
        let from =
            if senders.is_empty() { senders } else { format!(", with assignments of {senders}") };
        let outcome = match self.outcome {
            Outcome::Reassessed => {
                return vec![format!(
                    "Report {number}: the whole register was assessed anew on {when}, because {}.",
                    self.name
                )];
            }
            Outcome::Duplicate => {
                "A duplicate of an earlier file: nothing changed, and no alert was raised.".into()
            }
            Outcome::Noted => "An automatic mail without a notification: nothing to do.".into(),
            Outcome::Rejected => {
                "Rejected: no assignment was changed. Have the faults below corrected, \
                                  and the whole file sent again."
                    .into()
            }
            Outcome::Held => format!(
                "Held: no assignment was changed, because {}. Its effect would be: {}. \
                 Ask the sender whether that is meant, then release or discard it.",
                self.hold_reason.as_deref().unwrap_or_default(),
                self.tally
            ),
            _ if self.tally == Tally::default() => "It changes no assignment.".into(),
            _ => format!("Applied: {}.", self.tally),
        };
        let accepted = Some(self.findings.accepted.cases).filter(|&cases| cases > 0).map(|cases| {
            let cases = counted(cases, "conflict");
            format!("Accepted as the starting point: {cases}. That ends none of them, but only news opens their cases again.")
        });
        let contacts = (!self.contacts.is_empty())
            .then(|| format!("Contact: {}", shortened(&self.contacts.join("; "), 160)));
        [format!("File {number}: {}, received {when}{from}.", shortened(self.name, 160)), outcome]
            .into_iter()
            .chain(accepted)
            .chain(contacts)
            .collect()
    }

    /// Whether a finding is about a station that the file only repeats.
    fn is_of_repeat(&self) -> impl Fn(&Diagnostic) -> bool {
        let changed = self.findings.changed.as_ref();
        let changed = changed.map(|all| HashSet::<&str>::from_iter(all.iter().map(|key| key.1)));
        move |finding| {
            let about = changed.as_ref().zip(finding.reference.as_deref());
            about.is_some_and(|(changed, reference)| !changed.contains(reference))
        }
    }

    /// Those of what the file only repeats come last.
    fn changes_first(&self, severity: Severity) -> Vec<&'a Diagnostic> {
        let (mut all, is_of_repeat) =
            (Vec::from_iter(self.of_severity(severity)), self.is_of_repeat());
        all.sort_by_cached_key(|finding| is_of_repeat(finding));
        all
    }

    /// How many findings the report lists. A repeated list must not fill it with the same again.
    fn most_of(&self, severity: Severity) -> usize {
        let is_of_repeat = self.is_of_repeat();
        let fresh = self.of_severity(severity).filter(|finding| !is_of_repeat(finding)).count();
        Depth::FILE.listed.min(fresh + Depth::FILE.described)
    }

    /// The faults, the reports of interference and the requests; then the doubts, the sums that
    /// remain and the cases that are resolved.
    fn notices(&self) -> [Option<Notice>; 6] {
        let most = Depth::FILE.listed;
        let resolved = (self.resolved.iter())
            .map(|case| format!("Case {} is cleared. It was: {}", case.number, case.title));
        let uncovered =
            self.uncovered.iter().map(|case| format!("Case {}: {}", case.number, case.title));
        [
            self.notice("Faults", Severity::Error, Depth::ASSESSMENT.listed),
            Notice::of("Report of interference (clause 4.1)", self.reports.iter().cloned(), most),
            requests::notice(&self.findings.requests, most),
            self.notice("Please check", Severity::Attention, self.most_of(Severity::Attention)),
            Notice::of("Still in breach", uncovered, most),
            Notice::of("Resolved", resolved, most),
        ]
    }

    fn summary_within(
        &self,
        room: Room,
        items: &[Item<'a, 'a>],
        most: usize,
        listing: &Listing,
        has_map: bool,
    ) -> Summary {
        let others = [
            (self.of_severity(Severity::Error).count(), "fault", ""),
            (self.findings.requests.len(), "request", " for an answer"),
            (self.of_severity(Severity::Attention).count(), "thing", " to check"),
            (self.resolved.len(), "case", " resolved"),
            (self.findings.merged, "case", " merged into others"),
            (self.findings.study.not_covered().len(), "station", " not covered by the agreement"),
            (
                self.of_severity(Severity::Warning).filter(|one| !one.is_note).count(),
                "warning",
                " in the report",
            ),
        ];
        let others = others.into_iter().filter(|other| other.0 > 0);
        let others =
            Vec::from_iter(others.map(|(count, noun, words)| counted(count, noun) + words));
        let others = (!others.is_empty()).then(|| others.join(", "));
        let others = others.into_iter().chain(self.findings.reservations()).collect();
        let title = if self.is_stored() {
            " new or changed"
        } else {
            " new or changed in its valid records"
        };

        // Each line of a report matters, but a long list must leave room for the conflicts.
        let parts = self.notices().into_iter().zip([3, 1, 4, 9, 4, 6]);
        let mut parts = parts.map(|(notice, step)| notice.map(|notice| Part::of(&notice, step)));
        let mut all = Vec::from_iter(parts.by_ref().take(3).flatten());
        let [real, shielded] =
            most_urgent(of_concern(items, Concern::News), most, &listing.details, has_map);
        all.extend([real].into_iter().chain(parts.flatten()).chain([shielded]));
        Summary::within(room, &self.lead(), counts(items, title, others), all)
    }

    fn steps(&self, news: &[Item<'a, 'a>], listing: &Listing) -> Steps {
        let (number, requests) = (self.number, &self.findings.requests);
        let mut steps = Steps::default();
        if self.outcome == Outcome::Held {
            steps = steps.on_held(number);
        } else if self.outcome == Outcome::Rejected {
            steps = steps.on_rejected(number, self.tally != Tally::default());
        } else if self.findings.accepted.is_whole() {
            steps =
                steps.both("The accepted cases", "cases?state=accepted", "cases --state accepted");
        } else if let Some(case) = news.first().and_then(|first| first.case) {
            steps = steps.on_case(case.number);
            let first =
                listing.details.iter().take(1).flat_map(|first| &first.description.commands);
            for (purpose, arguments) in first.take(1).filter(|_| !news[0].is_shielded()) {
                steps = steps.command(purpose, arguments);
            }
        } else if let Some(case) = requests.first().map(|request| request.1.number) {
            steps = steps
                .showing_case(case)
                .command("When you have answered", &format!("cases close {case}"));
        }
        let is_accepted = self.findings.accepted.is_whole();
        // The steps above lead to the first case.
        let unlisted = if is_accepted {
            requests.len()
        } else {
            (news.len() + requests.len()).saturating_sub(1)
        };
        if self.is_stored() && number == 1 && !is_accepted && news.len() > MOST_URGENT {
            steps =
                steps.command("To accept them all as the starting point", "cases accept --file 1");
        }
        if self.is_stored() && (unlisted > 0 || !self.reports.is_empty()) {
            steps = steps.showing_cases();
        }
        let (page, arguments) =
            (format!("received/{number}"), format!("received {number} --html report.html"));
        steps.both("The whole report, with maps", &page, &arguments)
    }
}
