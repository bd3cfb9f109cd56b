//! The first conflicts of a list, worked out as far as they are shown.

use fwacoord_core::Conflict;
use rayon::prelude::*;

use crate::Findings;
use crate::budget::budgets;
use crate::describe::{ARITHMETIC, Description, echo_in_words, headline};
use crate::drawing::{conflict_map, plot, png, profile};
use crate::items::Item;
use crate::layout::Sheet;
use crate::phrases::line_name_in;
use crate::radio_path::loss_sheet;
use crate::terrain::Evidence;

/// How many items of a list get what. Remedies take dozens of trials each, and maps make a page large.
#[derive(Clone, Copy)]
pub(crate) struct Depth {
    /// Maps and profiles.
    pub(crate) drawn: usize,
    /// Remedies.
    pub(crate) advised: usize,
    /// Facts and budgets.
    pub(crate) described: usize,
    /// One line. A table has as many rows.
    pub(crate) listed: usize,
    /// Of the further conflicts of one item.
    others: usize,
}

impl Depth {
    /// For a check or an audit, which somebody has asked for.
    pub(crate) const ASSESSMENT: Self =
        Self { drawn: 20, advised: 50, described: 250, listed: 20_000, others: 3 };
    /// For a file's report, which the alert waits for and the register keeps.
    pub(crate) const FILE: Self =
        Self { drawn: 5, advised: 5, described: 100, listed: 2000, others: 3 };
    pub(crate) const CASE: Self = Self { others: 20, ..Self::ASSESSMENT };

    pub(crate) fn without_drawings(self) -> Self {
        Self { drawn: 0, ..self }
    }
}

#[derive(Default)]
pub(crate) struct Drawings {
    pub(crate) map: Option<String>,
    pub(crate) png: Option<Vec<u8>>,
    pub(crate) plot: Option<String>,
    pub(crate) profile: Option<String>,
}

/// One conflict of an item.
pub(crate) struct Detail {
    /// The place of its item in the list, from 1.
    pub(crate) number: usize,
    /// Whether it is the item's first.
    pub(crate) leads: bool,
    pub(crate) case: Option<String>,
    pub(crate) changes: Vec<String>,
    pub(crate) description: Description,
    pub(crate) drawings: Drawings,
    pub(crate) losses: Option<Sheet>,
    pub(crate) budgets: Vec<Sheet>,
}

impl Detail {
    /// `3.`, and `3, also:` for a further conflict of that item.
    pub(crate) fn mark(&self) -> String {
        format!("{}{}", self.number, if self.leads { "." } else { ", also:" })
    }

    /// Without the arithmetic, which the tables hold.
    pub(crate) fn facts(&self) -> impl Iterator<Item = &(&'static str, String)> {
        self.description.facts.iter().take_while(|fact| !ARITHMETIC.contains(&fact.0))
    }
}

impl<'a> Findings<'a> {
    /// For a mail, the first map is also drawn as a PNG.
    pub(crate) fn details(
        &self,
        items: &[Item<'_, 'a>],
        depth: Depth,
        for_mail: bool,
    ) -> Vec<Detail> {
        let shown = items.iter().take(depth.described).enumerate().flat_map(|(index, item)| {
            let all = [&item.conflict].into_iter().chain(item.others.iter().take(depth.others));
            all.enumerate().map(move |(place, &conflict)| (index, place == 0, conflict))
        });
        let shown = Vec::from_iter(shown);
        let first = |items: usize| &shown[..shown.partition_point(|one| one.0 < items)];
        let (study, links, with_terrain) = (self.study, self.links(), self.with_terrain);
        let evidence: Vec<_> = (shown.par_iter())
            .map(|(.., conflict)| with_terrain.then(|| Evidence::of(study, conflict))?)
            .collect();
        let draw =
            |(&(index, leads, conflict), terrain): (&(usize, bool, _), &Option<Evidence<'a>>)| {
                let terrain = terrain.as_ref();
                let picture = study.picture_with(conflict, terrain.map(|terrain| &terrain.opinion));
                let worst = match conflict {
                    Conflict::Exceeds { level, .. } => Some((&level.point, level.reading)),
                    Conflict::Sum { sum, .. } => Some((&sum.point, sum.reading)),
                    Conflict::Interference { .. } => None,
                };
                let plot = picture.as_ref().zip(worst).and_then(|(picture, (point, reading))| {
                    plot(picture, reading, &line_name_in(point.line, study.basis()))
                });
                let (basis, title) = (study.basis(), headline(conflict));
                let map = conflict_map(basis, links, conflict, picture.as_ref(), terrain, &title);
                let png = (for_mail && index == 0 && leads).then(|| png(&map)).flatten();
                let profile = terrain
                    .and_then(|Evidence { path, names, .. }| profile(path, [&names[0], &names[1]]));
                Drawings { map: Some(map), png, plot, profile }
            };
        let drawn = first(depth.drawn).par_iter().zip(&evidence).with_max_len(1).map(draw);
        let advised = first(depth.advised).iter().map(|one| one.2);
        let mut drawn =
            self.prepare_remedies_beside(advised, || drawn.collect::<Vec<_>>()).into_iter();

        let detail =
            |(&(index, leads, conflict), terrain): (&(usize, bool, _), &Option<Evidence<'a>>)| {
                let item = Some(&items[index]).filter(|_| leads);
                let mut description = self.describe(conflict, terrain.as_ref());
                if let Some(Item { echoes, others, .. }) = item {
                    description
                        .caveats
                        .splice(0..0, echoes.iter().filter_map(|one| echo_in_words(one)));
                    description.caveats.extend((others.len() > depth.others).then(|| {
                        format!(
                            "Of {} further conflicts of these stations, the first {} follow.",
                            others.len(),
                            depth.others
                        )
                    }));
                }
                Detail {
                    number: index + 1,
                    leads,
                    case: item.and_then(|item| item.case).map(|case| case.to_string()),
                    changes: item.map(Item::changes).unwrap_or_default(),
                    description,
                    drawings: drawn.next().unwrap_or_default(),
                    losses: terrain.as_ref().and_then(
                        |Evidence { path, names: [from, to], .. }| {
                            loss_sheet(format!("With terrain, from {from} to {to}"), path)
                        },
                    ),
                    budgets: budgets(conflict),
                }
            };
        shown.iter().zip(&evidence).map(detail).collect()
    }
}
