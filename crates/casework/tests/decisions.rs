//! The decisions, on values alone.

#![cfg(test)]

use std::collections::BTreeSet;

use fwacoord_casework::{ChangeSet, Chronology, Doubts, Hold, Holding, Holdings, Outcome, Tally};
use fwacoord_core::{Diagnostic, Severity};
use fwacoord_exchange::{Content, Contents, ReadOptions, read};
use jiff::civil::{Date, date};

const TODAY: Date = date(2026, 3, 2);

/// A Czech list of these references, at this e.i.r.p.
fn list(scope: &str, references: &str, eirp: i32) -> Contents {
    let assignment = |reference| {
        format!(
            "<assignment><reference>{reference}</reference><latitude>49.5</latitude><longitude>16</longitude>\
             <tx_frequency_mhz>24703</tx_frequency_mhz><bandwidth_mhz>28</bandwidth_mhz>\
             <eirp_dbw>{eirp}</eirp_dbw><antenna>omni</antenna></assignment>"
        )
    };
    let assignments: String = references.chars().map(assignment).collect();
    let header = format!("<header><from>CZE</from><scope>{scope}</scope></header>");
    let text = format!("<notification version=\"1\">{header}{assignments}</notification>");
    read("list", &Content::Bytes(text.into()), &ReadOptions::default())
}

fn holdings(references: &str) -> Holdings {
    let (known, mut holdings) = (list("changes", references, 0), Holdings::default());
    let held = known.entries().map(|entry| {
        let assignment = entry.change.assignment().cloned();
        Ok::<_, ()>((
            entry.change.identity(),
            Holding { assignment, mentioned_in: 1, decided_in: Some(1), notified: TODAY },
        ))
    });
    holdings.catch_up(held).unwrap();
    holdings
}

#[test]
fn a_complete_list_removes_what_it_leaves_out_and_is_held_above_a_fifth() {
    let (holdings, order) = (holdings("ABCDE"), Chronology::unknown(TODAY));
    let file = [list("complete", "ABCDX", 1)];
    let changes = ChangeSet::new(&file, &holdings, &order);
    assert_eq!(changes.tally(), Tally { added: 1, modified: 4, deleted: 1, ..Tally::default() });
    assert_eq!(changes.hold, None);
    let file = [list("complete", "ABC", 0)];
    let hold = ChangeSet::new(&file, &holdings, &order).hold;
    assert!(matches!(hold, Some(Hold::RemovesTooMany { removed: 2, all: 5, .. })));
}

#[test]
fn two_documents_may_disagree_only_in_two_files() {
    let (holdings, order) = (Holdings::default(), Chronology::unknown(TODAY));
    let severity =
        |files: &[Contents]| ChangeSet::new(files, &holdings, &order).findings[0].severity;
    let [mut first, second] = [0, 1].map(|eirp| list("changes", "A", eirp));
    assert_eq!(severity(&[first.clone(), second.clone()]), Severity::Warning);
    first.append(second);
    assert_eq!(severity(&[first]), Severity::Error);
}

#[test]
fn a_fault_outranks_a_hold_unless_the_sender_is_not_believed() {
    let fault = [Diagnostic::error("missing")];
    assert_eq!(Outcome::of(&[], None), Outcome::Applied);
    assert_eq!(Outcome::of(&[], Some(&Hold::SetAside)), Outcome::Held);
    assert_eq!(Outcome::of(&fault, Some(&Hold::SetAside)), Outcome::Rejected);
    assert_eq!(Outcome::of(&fault, Some(&Hold::Unverified("a stranger".into()))), Outcome::Held);
}

#[test]
fn a_doubt_about_a_layout_is_news_once_for_each_sender() {
    let of = |sender: &str| Doubts::new(&[sender.parse().unwrap()], ["A"]);
    let unread = Diagnostic::new(Severity::Attention, "not read");
    let column = unread.clone().about_layout("column TX2");
    let told = BTreeSet::from_iter(
        [&column, &unread].into_iter().filter_map(|doubt| of("CZE").key(doubt)),
    );
    assert!(!of("CZE").is_news(&column, &told));
    assert!(of("SVK").is_news(&column, &told));
    assert!(of("CZE").is_news(&unread, &told));
}
