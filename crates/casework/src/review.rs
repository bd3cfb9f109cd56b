//! What is doubtful in a file before it meets the register.

use std::collections::{BTreeSet, HashMap};

use fwacoord_core::{Administration, Basis, Diagnostic, Severity, Study};
use fwacoord_exchange::{Contents, Entry};
use jiff::civil::Date;
use jiff::{Span, ToSpan};
use rayon::prelude::*;

/// Whose assignments a file speaks of.
pub fn senders(contents: &Contents) -> Vec<Administration> {
    let named = contents.notifications.iter().filter_map(|n| n.header.from);
    let owners = contents.entries().map(|entry| entry.change.administration());
    named.chain(owners).collect::<BTreeSet<_>>().into_iter().collect()
}

/// What needs a person among all the assignments of a study, apart from their conflicts,
/// and the warnings that depend on the terrain model.
pub fn standing_doubts(study: &Study<'_>, us: Administration) -> Vec<Diagnostic> {
    let formal =
        study.studied().into_par_iter().flat_map_iter(|station| study.basis().review(station));
    // A stored assignment stays in force, even if newer borders or rules would reject it.
    let grave =
        formal.filter(|finding| finding.severity != Severity::Warning).map(|mut finding| {
            finding.severity = Severity::Attention;
            finding
        });
    let heights = (study.studied().into_par_iter()).filter_map(|station| {
        Some(study.basis().site_height_doubt(station)?.of(&station.reference))
    });
    [grave.collect(), study.doubts(Some(us)), heights.collect()].concat()
}

/// Adds a finding for each header that is dated ahead.
pub fn review_dates(contents: &mut Contents, today: Date) {
    let ahead = |date: Date, by: Span| date > today.saturating_add(by);
    for notification in &contents.notifications {
        let finding = match notification.header.date {
            Some(date) if ahead(date, 1.year()) => {
                Diagnostic::error(format!("{date} is more than a year ahead"))
            }
            Some(date) if ahead(date, 3.days()) => {
                Diagnostic::new(Severity::Attention, format!("{date} lies in the future"))
            }
            _ => continue,
        };
        contents.diagnostics.push(finding.in_file(&notification.file).in_field("date"));
    }
}

/// Adds the formal findings, and takes out the records that must not be assessed.
pub fn review(contents: &mut Contents, basis: &Basis) {
    for notification in &mut contents.notifications {
        let review =
            |entry: &Entry| entry.change.assignment().map(|a| basis.review(a)).unwrap_or_default();
        let mut reviews =
            notification.entries.par_iter().map(review).collect::<Vec<_>>().into_iter();
        notification.entries.retain(|entry| {
            let findings = reviews.next().unwrap_or_default();
            let is_valid = !findings.iter().any(Diagnostic::is_error);
            contents.diagnostics.extend(findings.into_iter().map(|finding| entry.locate(finding)));
            is_valid
        });
    }
    // By file as they came, and by line within each.
    let mut files = HashMap::new();
    contents.diagnostics.sort_by_cached_key(|finding| {
        let next = files.len();
        (*files.entry(finding.file.clone()).or_insert(next), finding.line)
    });
}
