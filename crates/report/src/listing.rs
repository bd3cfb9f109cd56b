//! What follows a summary, and its form as a readable text.

use fwacoord_core::Conflict;

use crate::Findings;
use crate::describe::labelled;
use crate::details::{Depth, Detail};
use crate::directions::Directions;
use crate::items::{Concern, Item, of_concern};
use crate::layout::Page;
use crate::phrases::counted;
use crate::terrain::terrain_counts;

pub(crate) const CONFLICTS: &str = "Conflicts, most urgent first";

/// A list of conflicts: the first in full, then one line each, then their count.
pub(crate) struct Listing {
    pub(crate) details: Vec<Detail>,
    /// With their numbers.
    pub(crate) further: Vec<(usize, String)>,
    /// What the list leaves out, and where that is to be had.
    pub(crate) rest: Vec<String>,
    /// The numbers at which the known conflicts begin, and those of other countries.
    titles: Vec<(usize, &'static str)>,
}

impl Listing {
    /// The title that stands before a detail, if any.
    pub(crate) fn title_before(&self, detail: &Detail) -> Option<&'static str> {
        let title = self.titles.iter().find(|title| title.0 == detail.number && detail.leads);
        title.map(|title| title.1)
    }

    pub(crate) fn write(&self, page: &mut Page, directions: &Directions) {
        for detail in &self.details {
            let Detail { description, .. } = detail;
            self.title_before(detail).iter().for_each(|title| page.heading(title));
            page.gap();
            let standing = description.standing.map(|(_, label)| format!(" [{label}]"));
            page.item(
                &detail.mark(),
                &(description.headline.clone() + &standing.unwrap_or_default()),
            );
            detail.case.iter().for_each(|case| page.fact("Case", case));
            labelled("Changed", detail.changes.clone())
                .for_each(|(label, text)| page.fact(label, &text));
            description.facts.iter().for_each(|(label, text)| page.fact(label, text));
            description.caveats.iter().for_each(|caveat| page.fact("Note", caveat));
            description.remedies.iter().for_each(|remedy| page.fact("Remedy", remedy));
            page.fact("To do", &description.advice);
            for (purpose, arguments) in &description.commands {
                page.fact("", &format!("{purpose}:"));
                page.command(&directions.command(arguments));
            }
        }
        if !self.further.is_empty() {
            page.heading("Further conflicts");
        }
        self.further.iter().for_each(|(number, line)| page.item(&format!("{number}."), line));
        self.rest.iter().for_each(|line| page.paragraph(line));
    }
}

impl<'a> Findings<'a> {
    /// `title` is that of the conflicts that are news.
    pub(crate) fn listing(
        &self,
        title: &'static str,
        items: &[Item<'_, 'a>],
        depth: Depth,
        for_mail: bool,
    ) -> Listing {
        let title_of = |item: &Item<'_, 'a>| match item.concern {
            Concern::News => title,
            Concern::Known => "Known before",
            Concern::Foreign => "Between other countries",
        };
        let mut titles = Vec::from_iter((1..).zip(items.iter().map(title_of)));
        titles.dedup_by_key(|title| title.1);
        let line = |item: &Item<'_, 'a>| match item.concern {
            Concern::News => item.in_brief(),
            _ => format!("{}: {}", title_of(item), item.in_brief()),
        };
        let further = (1..).zip(items).take(depth.listed).skip(depth.described);
        let beyond = |most: usize| items.len().checked_sub(most).filter(|&more| more > 0);
        let rest = [
            beyond(depth.listed).map(|more| {
                format!("… and {more} more. The list of cases has all that are ours, and the JSON has all figures.")
            }),
            beyond(depth.advised).map(|_| {
                format!("Remedies were sought for the first {} conflicts. Each case shows its own.", depth.advised)
            }),
        ];
        Listing {
            details: self.details(items, depth, for_mail),
            further: further.map(|(number, item)| (number, line(item))).collect(),
            rest: rest.into_iter().flatten().collect(),
            titles,
        }
    }

    /// The tables, then each conflict, then a summary: what a terminal leaves in view.
    pub fn text(&self) -> String {
        let items = self.items();
        self.page(&items, &self.summary(&items))
    }

    /// The same for an input with errors, whose summary must not sound like an all-clear.
    pub fn text_of_valid_records(&self) -> String {
        let items = self.items();
        let summary = format!(
            "INCOMPLETE: the input has faults, and only its valid records were assessed.{}",
            if items.is_empty() {
                String::new()
            } else {
                format!(" {}", conflicts_in_words(&items))
            }
        );
        self.page(&items, &summary)
    }

    /// Some of the conflicts, in full.
    pub fn text_of(&self, conflicts: &[&Conflict<'a>]) -> String {
        let (mut page, depth) = (Page::default(), Depth::CASE.without_drawings());
        let listing =
            self.listing("As it stands now", &self.items_of(conflicts, &[]), depth, false);
        listing.write(&mut page, &self.directions);
        page.finish()
    }

    fn page(&self, items: &[Item<'_, 'a>], summary: &str) -> String {
        let (mut page, depth) = (Page::default(), Depth::ASSESSMENT.without_drawings());
        self.sheets(depth.listed, false).iter().for_each(|sheet| page.sheet(sheet));
        self.listing(CONFLICTS, items, depth, false).write(&mut page, &self.directions);
        self.basis_section(&mut page);
        page.paragraph(summary);
        page.finish()
    }

    pub(crate) fn summary(&self, items: &[Item<'_, 'a>]) -> String {
        let reservations: String = self.reservations().map(|it| format!(" {it}.")).collect();
        format!("{} {}{reservations}", self.verdicts(), conflicts_in_words(items))
    }
}

/// `3 conflicts. With terrain: 1 stands, 2 shielded.`
fn conflicts_in_words(items: &[Item<'_, '_>]) -> String {
    let [news, known, foreign] =
        [Concern::News, Concern::Known, Concern::Foreign].map(|concern| of_concern(items, concern));
    let which = match (known.len(), foreign.len()) {
        (0, 0) => String::new(),
        (0, foreign) => format!(" of ours, {foreign} between other countries"),
        (known, 0) => format!(" new or changed, {known} known before"),
        (known, foreign) => {
            format!(" new or changed, {known} known before, {foreign} between other countries")
        }
    };
    let terrain = terrain_counts(news.iter().filter_map(|item| item.terrain));
    let terrain = if terrain.is_empty() { terrain } else { format!(" With terrain: {terrain}.") };
    format!("{}{which}.{terrain}", counted(news.len(), "conflict"))
}
