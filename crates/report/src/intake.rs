//! What became of one file: its report, and the alert if a person is needed.

use std::io;

use fwacoord_casework::{Agenda, Case, CaseMark, Hold, Outcome, Tally, gist, is_news};
use fwacoord_core::{Administration, Diagnostic, Severity, Standing, one_line};
use jiff::Timestamp;

use crate::assessment::Item;
use crate::describe::headline;
use crate::html::{Preface, alert_page};
use crate::layout::{Notice, Page};
use crate::phrases::{counted, listed, shortened, timestamp};
use crate::terrain::{terrain_counts, terrain_label};
use crate::{Attachment, Findings, Kind, Letter, requests};

/// A mail names this many conflicts in full, and four times as many rows and faults.
const MOST_IN_A_MAIL: usize = 20;
/// Mail servers refuse large mails, and the alert must get through.
const LARGEST_ATTACHMENT: usize = 5 << 20;

/// Why a file is held, to follow "because".
pub fn hold_reason(hold: &Hold) -> String {
    match hold {
        Hold::Unverified(cause) => cause.clone(),
        Hold::SpeaksForAnother { peer, other } => {
            format!("it comes from {peer}, but names assignments of {other}")
        }
        Hold::Misaddressed { to, us } => format!("it is addressed to {to}, not to {us}"),
        Hold::RemovesTooMany { sender, removed, all } => format!(
            "this complete list would remove {removed} of {sender}'s {}, which is more than a fifth \
             (if it is one part of a list, let the other parts come first)",
            counted(*all, "assignment")
        ),
        Hold::SetAside => "its assessment crashed or stalled three times, so it is NOT ASSESSED; \
                           releasing it tries again, outside the daemon"
            .into(),
    }
}

/// All that is known of one file that was taken in.
pub struct Intake<'a> {
    /// Its number in the register.
    pub number: i64,
    /// Its name, or a mail's sender and subject.
    pub name: &'a str,
    /// When it was taken in.
    pub received: Timestamp,
    /// Whose assignments it holds.
    pub senders: Vec<Administration>,
    /// Whom to write to about it.
    pub contacts: Vec<String>,
    /// What was done.
    pub outcome: Outcome,
    /// Why it is held.
    pub hold_reason: Option<String>,
    /// Its effect on the register.
    pub tally: Tally,
    /// Its faults and doubts.
    pub diagnostics: &'a [Diagnostic],
    /// Its valid records, assessed on top of the register.
    pub findings: &'a Findings<'a>,
    /// The case of each conflict of the findings, where it has one.
    pub cases: Vec<Option<CaseMark>>,
    /// The cases that it has cleared.
    pub resolved: Vec<Case>,
    /// The cases of sums that show only now that a stronger station has gone.
    pub uncovered: Vec<Case>,
    /// What the officer must know of the reports of interference in it.
    pub reports: Vec<String>,
}

/// An intake, written out.
#[non_exhaustive]
pub struct Papers {
    /// The whole report as text.
    pub text: String,
    /// The same as a page with maps; none for a file that was passed over.
    pub html: Option<String>,
    /// The mail to the officer, if one was asked for.
    pub alert: Option<Letter>,
}

impl<'a> Intake<'a> {
    /// The conflicts that are news to us, and the others.
    fn items(&self) -> (Vec<Item<'a, 'a>>, Vec<Item<'a, 'a>>) {
        let cases = self.cases.iter().copied().chain(std::iter::repeat(None));
        let items = self
            .findings
            .conflicts()
            .iter()
            .zip(cases)
            .map(|(conflict, case)| Item { conflict, case });
        items.partition(|item| is_news(item.conflict, item.case, self.findings.us))
    }

    fn of_severity(&self, severity: Severity) -> impl Iterator<Item = &'a Diagnostic> {
        self.diagnostics.iter().filter(move |finding| finding.severity == severity)
    }

    pub(crate) fn notice(
        &self,
        title: &'static str,
        severity: Severity,
        most: usize,
    ) -> Option<Notice> {
        Notice::of(title, self.of_severity(severity).map(ToString::to_string), most)
    }

    /// Whether a person must be told, as an [`Agenda`] decides where no doubt was told before.
    pub fn needs_officer(&self) -> bool {
        let (findings, doubts) = (self.findings, self.of_severity(Severity::Attention).count());
        let case_events = self.resolved.len()
            + self.uncovered.len()
            + self.reports.len()
            + findings.requests.len();
        Agenda::new(findings.conflicts(), &self.cases, findings.us, doubts, case_events)
            .needs_officer(self.outcome)
    }

    /// The [`gist`] of its news.
    pub fn gist(&self) -> String {
        gist(
            self.diagnostics,
            self.items().0.iter().map(|item| item.conflict),
            self.hold_reason.as_deref(),
        )
    }

    fn title(&self) -> String {
        let from = listed(self.senders.iter().map(Administration::to_string), 3);
        format!("{}{}{from}", shortened(self.name, 60), if from.is_empty() { "" } else { " from " })
    }

    /// The first conflict, after the counts by terrain if there are several.
    fn worst_of(&self, news: &[Item<'a, 'a>]) -> Option<String> {
        let (first, opinion) = (news.first()?.conflict, |item: &Item<'a, 'a>| {
            self.findings.second_opinion(item.conflict)
        });
        if let [only] = news {
            let label = opinion(only)
                .filter(|it| it.standing != Standing::Stands)
                .map(|it| terrain_label(&it));
            return Some(
                headline(first) + &label.map(|label| format!(" [{label}]")).unwrap_or_default(),
            );
        }
        let counts = terrain_counts(news.iter().filter_map(opinion).map(Into::into));
        let counts = if counts.is_empty() { counts } else { format!("[{counts}] ") };
        Some(format!(
            "{counts}{}, and {}",
            headline(first),
            counted(news.len() - 1, "more conflict")
        ))
    }

    /// A conflict in one line, with its case and what has changed.
    fn in_brief(&self, item: &Item<'a, 'a>) -> String {
        let label = self
            .findings
            .second_opinion(item.conflict)
            .map(|it| format!(" [{}]", terrain_label(&it)));
        let case = item.case.map(|case| format!("Case {case}: "));
        let line =
            [case, Some(headline(item.conflict)), label].into_iter().flatten().collect::<String>();
        [vec![line + "."], self.findings.changes(item.conflict)].concat().join(" ")
    }

    /// One line that can be acted on.
    pub fn subject(&self) -> String {
        let (file, news) = (self.title(), self.items().0);
        let worst = self.worst_of(&news);
        let also = worst.as_ref().map(|worst| format!("; {worst}")).unwrap_or_default();
        let resolved = listed(self.resolved.iter().map(|case| format!("case {}", case.number)), 3);
        let request = requests::in_one_line(&self.findings.requests);
        match (self.outcome, worst, self.of_severity(Severity::Attention).next()) {
            (Outcome::Rejected, ..) => {
                format!(
                    "Rejected: {file} has {}{also}",
                    counted(self.of_severity(Severity::Error).count(), "fault")
                )
            }
            (Outcome::Held, ..) => format!("Held: release or discard {file}{also}"),
            (Outcome::Duplicate, ..) => format!("Duplicate: {file} came before"),
            (Outcome::Noted, ..) => format!("Noted: {file} holds no notification"),
            (Outcome::Reassessed, _, doubt) => {
                let check = if doubt.is_some() { ", and stations to check" } else { "" };
                format!(
                    "Reassessed: {} new or worse, {} resolved{check}{also}",
                    counted(news.len(), "conflict"),
                    self.resolved.len()
                )
            }
            _ if !self.reports.is_empty() => self.reports[0].clone() + &also,
            (_, Some(worst), _) if request.is_some() => {
                format!("Conflict, and an answer is requested: {worst}")
            }
            (_, Some(worst), _) => format!("Conflict: {worst}"),
            (_, None, doubt) if request.is_some() => {
                let check = if doubt.is_some() { ", and something to check" } else { "" };
                format!("Request{check}: {}", request.unwrap_or_default())
            }
            _ if !self.uncovered.is_empty() => {
                format!("Conflict: {}", self.uncovered[0].title)
            }
            (_, None, Some(doubt)) => {
                format!("Please check {file}: {}", shortened(&doubt.cause, 90))
            }
            (_, None, None) if !resolved.is_empty() => {
                format!("Resolved: {resolved}, by {file}")
            }
            (_, None, None) => format!("No alert: {file}"),
        }
    }

    /// What it holds, in one line.
    pub fn summary(&self) -> String {
        let fault = self.of_severity(Severity::Error).next().map(|fault| fault.cause.clone());
        let worst = self
            .items()
            .0
            .first()
            .map(|worst| format!("worst conflict: {}", headline(worst.conflict)));
        let tally = (self.tally != Tally::default()).then(|| self.tally.to_string());
        [tally, fault, worst].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    /// The reports, and with `alert` the mail to the officer.
    pub fn papers(&self, alert: bool) -> io::Result<Papers> {
        if matches!(self.outcome, Outcome::Duplicate | Outcome::Noted) {
            let mut page = Page::default();
            self.lead().iter().for_each(|line| page.line(line));
            return Ok(Papers { text: page.finish(), html: None, alert: None });
        }
        let (news, others) = self.items();
        let preface = self.preface(usize::MAX);
        let all = [&news[..], &others].concat();
        let details = self.findings.details(&all, alert);
        let html = self.findings.report_page(&preface, &all, &details)?;
        let mut papers =
            Papers { text: self.text(&preface, &news, &[], usize::MAX), html: None, alert: None };
        if alert {
            let preface = self.preface(4 * MOST_IN_A_MAIL);
            // What is shielded comes last, and has its details in the report alone.
            let is_real = |item: &Item<'a, 'a>| {
                self.findings
                    .second_opinion(item.conflict)
                    .is_none_or(|it| it.standing != Standing::Shielded)
            };
            let (news, shielded) = news.split_at(news.partition_point(is_real));
            let title = "Not urgent: conflicts in free space that terrain shields";
            let shielded = Vec::from_iter(Notice::of(
                title,
                shielded.iter().map(|item| self.in_brief(item)),
                MOST_IN_A_MAIL,
            ));
            let details = &details[..news.len().min(MOST_IN_A_MAIL)];
            let map = details.first().and_then(|worst| worst.png.clone());
            let rich = alert_page(
                &preface,
                details,
                news.len() - details.len(),
                &shielded,
                map.is_some(),
            )?;
            let report = (html.len() <= LARGEST_ATTACHMENT).then(|| Attachment {
                name: format!("report-{}.html", self.number),
                media_type: "text/html",
                bytes: html.clone().into(),
            });
            let letter = Letter::new(
                Kind::Alert,
                &self.subject(),
                self.text(&preface, news, &shielded, MOST_IN_A_MAIL),
            );
            papers.alert = Some(Letter {
                html: Some((rich, map)),
                attachments: Vec::from_iter(report),
                ..letter
            });
        }
        Ok(Papers { html: Some(html), ..papers })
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
        let contacts =
            (!self.contacts.is_empty()).then(|| format!("Contact: {}", self.contacts.join("; ")));
        [format!("File {number}: {}, received {when}{from}.", one_line(self.name)), outcome]
            .into_iter()
            .chain(contacts)
            .collect()
    }

    fn preface(&self, most: usize) -> Preface {
        let number = self.number;
        let mut commands = vec![format!("received {number} --html report.html")];
        if self.outcome == Outcome::Held {
            commands
                .splice(0..0, [format!("held release {number}"), format!("held discard {number}")]);
        } else if let Some(case) = self.items().0.iter().find_map(|item| item.case) {
            let on_case = |command| format!("cases {command} {}", case.number);
            commands.splice(0..0, ["show", "acknowledge"].map(on_case));
        } else if let Some((_, case)) = self.findings.requests.first() {
            let close = format!("cases close {} --note \"answered on …\"", case.number);
            commands.splice(0..0, [format!("cases show {}", case.number), close]);
        }
        let resolved = self
            .resolved
            .iter()
            .map(|case| format!("Case {} is cleared. It was: {}", case.number, case.title));
        let [first_requests, further_requests] = requests::notices(&self.findings.requests, most);
        let notices = [
            self.notice("Faults", Severity::Error, most),
            self.notice("Please check", Severity::Attention, most),
            Notice::of("Report of interference (clause 4.1)", self.reports.iter().cloned(), most),
            first_requests,
            Notice::of(
                "Still in breach",
                self.uncovered.iter().map(|case| format!("Case {}: {}", case.number, case.title)),
                most,
            ),
            Notice::of("Resolved", resolved, most),
        ];
        Preface {
            title: if self.outcome == Outcome::Reassessed {
                "The register, assessed anew".into()
            } else {
                format!("Assessment of {}", self.title())
            },
            lead: self.lead(),
            commands: commands.iter().map(|command| format!("fwacoord {command}")).collect(),
            notices: notices.into_iter().flatten().collect(),
            afterwords: Notice::afterwords(self.of_severity(Severity::Warning), most),
        }
        .followed_by(further_requests)
    }

    fn text(
        &self,
        preface: &Preface,
        news: &[Item<'a, 'a>],
        shielded: &[Notice],
        most: usize,
    ) -> String {
        let mut page = Page::default();
        preface.lead.iter().for_each(|line| page.line(line));
        preface.notices.iter().for_each(|notice| page.notice(notice));
        let others = self.items().1;
        let is_stored = matches!(self.outcome, Outcome::Applied | Outcome::Reassessed);
        let title = if is_stored {
            "Conflicts, worst first"
        } else {
            "Conflicts of its valid records, worst first"
        };
        self.findings.conflict_list(&mut page, title, news, most);
        shielded.iter().for_each(|notice| page.notice(notice));
        let others = Notice::of(
            "For information: between others, or known before",
            others.iter().map(|item| self.in_brief(item)),
            most,
        );
        others.iter().for_each(|notice| page.notice(notice));
        self.findings
            .sheets(most.saturating_mul(4), false)
            .iter()
            .for_each(|sheet| page.sheet(sheet));
        preface.afterwords.iter().for_each(|notice| page.notice(notice));
        self.findings.basis_section(&mut page);
        page.heading("Commands");
        preface.commands.iter().for_each(|command| page.command(command));
        page.finish()
    }
}
