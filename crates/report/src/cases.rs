//! Cases in words.

use fwacoord_casework::{Case, CaseSummary, News};

use crate::layout::{Notice, Page};
use crate::phrases::{counted, timestamp};
use crate::terrain::{shielding_label, terrain_counts};
use crate::{Kind, Letter};

const MOST_IN_A_REMINDER: usize = 100;

/// The line for a case's log when a conflict is news.
pub fn log_of_news(news: News, title: &str, changes: &[String]) -> String {
    let head =
        if news == News::New { format!("opened: {title}") } else { format!("{news}: {title}") };
    [&[head], changes].concat().join("\n")
}

/// The line for a case's log when its last conflict has ended.
pub const LOG_OF_CLEARING: &str = "cleared: the conflict is gone";

/// The same when the stations of a case now count only in the sum of another.
pub fn log_of_merging(successor: i64) -> String {
    format!("merged: what remains of it is a part of case {successor}")
}

/// A case that is cleared, with the case of the sum that its stations still count in.
pub fn with_successor(case: Case, successor: i64) -> Case {
    Case { title: format!("{}. A sum remains: see case {successor}.", case.title), ..case }
}

fn by_urgency(cases: &[CaseSummary]) -> Vec<&CaseSummary> {
    let mut cases = Vec::from_iter(cases);
    cases.sort_by_key(|summary| summary.urgency());
    cases
}

/// To follow a case's findings; empty without cases.
pub fn cases_of_far_end(cases: &[Case]) -> String {
    let mut page = Page::default();
    let line = |case: &Case| format!("Case {}, {}: {}", case.number, case.state, case.title);
    let Some(notice) = Notice::of("At the far end", cases.iter().map(line), usize::MAX) else {
        return String::new();
    };
    page.notice(&notice);
    format!("\n{}", page.finish())
}

/// The [`reminder`], with what terrain says of each case, and what stands first.
pub fn reminder_of(cases: &[CaseSummary]) -> Letter {
    let labelled = |CaseSummary { case, terrain, .. }: &CaseSummary| {
        let label = terrain.map(|terrain| format!(" [{}]", shielding_label(terrain)));
        Case { title: case.title.clone() + &label.unwrap_or_default(), ..case.clone() }
    };
    // A shielded case may have had no alert, so the others must not crowd it out.
    let is_shielded = |one: &&CaseSummary| one.terrain.is_some_and(|terrain| terrain.is_confirmed);
    let (shielded, others): (Vec<_>, Vec<_>) = by_urgency(cases).into_iter().partition(is_shielded);
    let newest = shielded.into_iter().rev().take(MOST_IN_A_REMINDER);
    let shown = others.into_iter().take(MOST_IN_A_REMINDER).chain(newest);
    let mut letter = reminder_with(&Vec::from_iter(shown.map(labelled)), cases.len());
    let counts = terrain_counts(cases.iter().filter_map(|summary| summary.terrain));
    if cases.len() > 1 && !counts.is_empty() {
        letter.subject += &format!(" ({counts})");
    }
    letter
}

/// Brings back the cases that nobody has acknowledged.
pub fn reminder(cases: &[Case]) -> Letter {
    reminder_with(&cases[..cases.len().min(MOST_IN_A_REMINDER)], cases.len())
}

fn reminder_with(shown: &[Case], all: usize) -> Letter {
    let mut page = Page::default();
    page.line("Nobody has acknowledged these cases.");
    page.gap();
    for case in shown {
        page.item(
            &format!("Case {}:", case.number),
            &format!("{}; open since {}", case.title, timestamp(case.opened)),
        );
    }
    page.omitted(all, shown.len());
    page.gap();
    for command in ["show NUMBER", "acknowledge NUMBER", "close NUMBER --note TEXT"] {
        page.command(&format!("fwacoord cases {command}"));
    }
    Letter::new(
        Kind::Reminder,
        &format!("Reminder: {} not acknowledged", counted(all, "case")),
        page.finish(),
    )
}
