//! The reminder: the counts, the most urgent cases that nobody has taken on, and what is overdue.

use fwacoord_casework::{Case, CaseCounts, CaseRow, Found, Stage};

use crate::directions::{Directions, Steps};
use crate::layout::Page;
use crate::lists::case_counts_in_words;
use crate::overview::MOST_URGENT;
use crate::phrases::{counted, shortened, timestamp};
use crate::terrain::{shielding_label, terrain_counts};
use crate::{Kind, Letter};

/// `counts` and `open` are of the cases that nobody has acknowledged, and `overdue` may be acknowledged
/// too. Both lists begin with the most urgent.
pub fn reminder_of(
    counts: &CaseCounts,
    open: &[CaseRow],
    overdue: &Found<CaseRow>,
    directions: &Directions,
) -> Letter {
    let mut page = Page::default();
    let mut of_open = counts.clone();
    (of_open.stages, of_open.overdue) = ([(Stage::Open, counts.total)].into(), 0);
    case_counts_in_words(&of_open, &[Stage::Open]).iter().for_each(|line| page.line(line));
    for (title, rows, total) in [
        ("Overdue", &overdue.rows[..], overdue.total),
        ("Not acknowledged, the most urgent first", open, counts.total),
    ] {
        if total > 0 {
            page.heading(title);
        }
        for row in rows {
            page.item("-", &line_of(row));
            directions
                .link(&format!("cases/{}", row.case.number))
                .iter()
                .for_each(|it| page.command(it));
        }
        page.omitted(total, rows.len());
    }
    let terrains =
        counts.terrains.iter().flat_map(|(&one, &count)| std::iter::repeat_n(one, count));
    let terrains =
        Some(terrain_counts(terrains)).filter(|words| counts.total > 1 && !words.is_empty());
    let subject = [
        (counts.total > 0).then(|| {
            unacknowledged(counts.total)
                + &terrains.map(|it| format!(" ({it})")).unwrap_or_default()
        }),
        (overdue.total > 0).then(|| format!("{} overdue", counted(overdue.total, "case"))),
    ];
    let subject = Vec::from_iter(subject.into_iter().flatten()).join(", ");
    letter(
        &subject,
        page,
        open.iter().chain(&overdue.rows).map(|row| &row.case).next(),
        !open.is_empty(),
    )
    .directed(directions)
}

fn line_of(CaseRow { case, terrain, owner, due, .. }: &CaseRow) -> String {
    let label = terrain.map(|terrain| format!(" [{}]", shielding_label(terrain)));
    let facts = [
        Some(format!(
            "Case {}: {}{}",
            case.number,
            shortened(&case.title, 200),
            label.unwrap_or_default()
        )),
        owner.as_ref().map(|owner| format!("owner {}", shortened(owner, 60))),
        due.map(|due| format!("due {due}")),
    ];
    Vec::from_iter(facts.into_iter().flatten()).join("; ")
}

fn unacknowledged(count: usize) -> String {
    format!("{} not acknowledged", counted(count, "case"))
}

fn letter(subject: &str, page: Page, first: Option<&Case>, is_open: bool) -> Letter {
    let steps = first.map_or(Steps::default(), |case| match is_open {
        true => Steps::default().on_case(case.number),
        false => Steps::default().showing_case(case.number),
    });
    Letter::new(Kind::Reminder, &format!("Reminder: {subject}"), page.finish())
        .ending_in(steps.showing_cases())
}

/// Brings back the first of these cases, which nobody has acknowledged.
pub fn reminder(cases: &[Case]) -> Letter {
    let mut page = Page::default();
    for Case { number, title, opened, .. } in cases.iter().take(MOST_URGENT) {
        page.item("-", &format!("Case {number}: {title}; open since {}", timestamp(*opened)));
    }
    page.omitted(cases.len(), MOST_URGENT);
    letter(&unacknowledged(cases.len()), page, cases.first(), true)
}
