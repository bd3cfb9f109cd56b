//! Keeps the cases in step with the conflicts of a survey.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use fwacoord_core::{Db, Identity, Measure, SumKey, Survey};

use super::case::{CaseMark, News};
use super::listed::Listed;
use super::part::Part;
use super::shielding::Shielding;
use super::told::{Comparison, Development, Told, ToldFigure, Tracked, level};
use super::upgrade::Upgrade;

/// A case whose conflict is news, or has other figures.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Retitled {
    /// It is opened unless its conflict is known.
    pub mark: CaseMark,
    /// The index of its first conflict in the survey, and of the first that is news.
    pub conflicts: [usize; 2],
}

/// What a survey means for the cases.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CaseNews {
    /// For each conflict of the survey.
    pub listed: Vec<Listed>,
    /// By number.
    pub cases: Vec<Retitled>,
    /// The cases of which the last conflict is gone.
    pub cleared: Vec<i64>,
    /// What terrain says of each case whose subjects have changed.
    pub terrain: BTreeMap<i64, Option<Shielding>>,
    /// The subjects that must be stored.
    pub tracked: Vec<Tracked>,
}

struct Casebook {
    /// As they were read.
    before: BTreeMap<String, Tracked>,
    /// The worst sum of a channel passes from one subject to another.
    whole_sums: HashMap<SumKey, ToldFigure>,
    /// For a subject from schema 1, the stations that have changed since its last alert.
    unseen: HashMap<String, Vec<Identity>>,
    after: BTreeMap<String, Tracked>,
    /// Those that have been met in a conflict of the survey.
    met: HashSet<String>,
    /// The cases that have a subject that lasts, or lasted until now.
    in_use: HashSet<i64>,
    next_case: i64,
    cases: BTreeMap<i64, Retitled>,
}

/// Compares each conflict that concerns us with what was told of it.
///
/// `tracked` are the subjects of the survey's stations, those without a station, and all others of
/// their cases. `next_case` is the first number that is free.
pub fn decide_news(
    survey: &Survey<'_>,
    tracked: Vec<Tracked>,
    upgrade: &Upgrade,
    next_case: i64,
) -> CaseNews {
    let parts: Vec<_> = survey.conflicts.iter().map(Part::all_of).collect();
    let stored: HashMap<_, _> =
        tracked.iter().map(|one| (one.subject.key.clone(), one.clone())).collect();
    let mut book = Casebook::open(survey, tracked, upgrade, &parts, next_case);
    let listed = parts.iter().enumerate().map(|(index, parts)| book.enter(index, parts)).collect();

    let Casebook { before, mut after, mut cases, .. } = book;
    for one in after.values_mut() {
        one.told.take_if(|told| !told.is_of_conflict());
        one.lasts = one.told.is_some();
    }
    let lasting: HashSet<_> = after.values().filter(|one| one.lasts).map(|one| one.case).collect();
    let lasted = before.values().filter(|one| one.lasts).map(|one| one.case);
    let cleared: BTreeSet<_> = lasted.filter(|case| !lasting.contains(case)).collect();
    let is_changed = |one: &Tracked| stored.get(&one.subject.key) != Some(one);
    let mut terrain: BTreeMap<_, _> =
        after.values().filter(|one| is_changed(one)).map(|one| (one.case, None)).collect();
    for one in after.values() {
        if let Some(most_urgent) = terrain.get_mut(&one.case) {
            *most_urgent = one.told.iter().filter_map(Told::terrain).chain(*most_urgent).min();
        }
    }
    after.retain(|_, one| is_changed(one));
    cases.retain(|number, case| case.mark.news != News::Known || terrain.contains_key(number));
    CaseNews {
        listed,
        terrain,
        cases: cases.into_values().collect(),
        cleared: cleared.into_iter().collect(),
        tracked: after.into_values().collect(),
    }
}

impl Casebook {
    fn open(
        survey: &Survey<'_>,
        tracked: Vec<Tracked>,
        upgrade: &Upgrade,
        parts: &[Vec<Part<'_, '_>>],
        next_case: i64,
    ) -> Self {
        let mut before: BTreeMap<_, _> =
            tracked.into_iter().map(|one| (one.subject.key.clone(), one)).collect();
        let unseen = upgrade.adopt(&mut before, parts);
        let figures = before.values().flat_map(|one| &one.told).flat_map(Told::figures);
        let whole_sums = figures.filter_map(|(measure, figure)| match measure {
            Measure::WholeSum(key) => Some((*key, figure.clone())),
            _ => None,
        });
        // What was looked for is gone, until it is met in a conflict.
        let mut after = before.clone();
        for Tracked { subject, told, .. } in after.values_mut() {
            let station: Option<Identity> = subject.station();
            told.iter_mut()
                .for_each(|told| told.forget(|measure| survey.covers(station.as_ref(), measure)));
        }
        Self {
            whole_sums: whole_sums.collect(),
            in_use: before.values().filter(|one| one.lasts).map(|one| one.case).collect(),
            met: HashSet::new(),
            cases: BTreeMap::new(),
            before,
            unseen,
            after,
            next_case,
        }
    }

    /// A subject whose conflict was there before the survey.
    fn lasting(&self, part: &Part<'_, '_>) -> Option<(i64, &Told)> {
        self.before.get(&part.subject.key).and_then(|old| Some((old.case, old.told.as_ref()?)))
    }

    fn told_figure(&self, part: &Part<'_, '_>, measure: &Measure) -> Option<&ToldFigure> {
        match measure {
            Measure::WholeSum(key) => self.whole_sums.get(key),
            _ => self.lasting(part)?.1.get(measure),
        }
    }

    fn compare(&self, part: &Part<'_, '_>) -> Comparison {
        let mut found = Comparison::NOTHING;
        let Some((_, told)) = self.lasting(part) else {
            let level = part.figures.first().map(|own| own.excess);
            let joined =
                part.station.map(|one| Development::Joined { station: one.identity(), level });
            return Comparison { news: News::Changed, developments: Vec::from_iter(joined) };
        };
        if let (Some(station), Some(before), Some(now)) =
            (part.station, &told.siting, part.siting())
        {
            found.paths(station, before, &now);
        }
        for station in self.unseen.get(&part.subject.key).into_iter().flatten() {
            found.note(News::Changed, Development::Revised(station.clone()));
        }
        let own =
            part.figures.first().and_then(|own| Some([told.get(&own.measure)?.excess, own.excess]));
        // One that has come down to keep the limit alone is not new in its sums.
        let is_mended = own.is_some_and(|[before, now]| before > Db(0.0) && now <= Db(0.0));
        for figure in &part.figures {
            let before = self.told_figure(part, &figure.measure);
            if before.is_some() || !is_mended {
                found.figure(before, figure);
            }
        }
        let before =
            part.figures.iter().filter_map(|figure| told.get(&figure.measure)?.terrain).min();
        if Shielding::is_news(before, part.terrain) {
            found.note(News::Changed, Development::Terrain([before, part.terrain]));
        }
        // The level is always given, also where it has not risen.
        if let Some(first) = part.figures.first().filter(|_| found.news != News::Known) {
            let line = level(told.get(&first.measure), first);
            let is_of_conflict =
                (first.excess > Db(0.0) || is_mended) && !found.developments.contains(&line);
            found.developments.extend(is_of_conflict.then_some(line));
        }
        found
    }

    /// Decides the news of one conflict, and notes what is told of its subjects.
    fn enter(&mut self, index: usize, parts: &[Part<'_, '_>]) -> Listed {
        let compared: Vec<_> = parts.iter().map(|part| self.compare(part)).collect();
        let Some(news) = compared.iter().map(|one| one.news).max() else {
            return Listed::default();
        };
        let mut lasting: Vec<_> = (parts.iter().zip(&compared))
            .filter_map(|(part, found)| Some((found.news == News::Known, self.lasting(part)?.0)))
            .collect();
        lasting.sort();
        lasting.dedup();
        let mark = match lasting.first() {
            Some(&(_, number)) => CaseMark { number, news },
            None => self.case_for_new(parts),
        };
        let mut developments = Vec::new();
        if !lasting.is_empty() {
            developments.extend(compared.into_iter().flat_map(|one| one.developments));
        }
        self.note_case(mark, index);
        for (is_known, number) in lasting.into_iter().filter(|&(_, number)| number != mark.number) {
            self.note_case(
                CaseMark { number, news: if is_known { News::Known } else { news } },
                index,
            );
            developments.extend((!is_known).then_some(Development::AlsoReopens(number)));
        }
        parts.iter().for_each(|part| self.note_told(part, mark));
        Listed { mark: Some(mark), developments }
    }

    /// For a conflict of which no subject was in conflict before.
    fn case_for_new(&mut self, parts: &[Part<'_, '_>]) -> CaseMark {
        let of = |part: &Part<'_, '_>| self.after.get(&part.subject.key).map(|one| one.case);
        // A subject that stands in two conflicts has one case for both.
        let mut met = parts.iter().filter(|part| self.met.contains(&part.subject.key));
        if let Some(case) = met.find_map(|part| self.cases.get(&of(part)?)) {
            let is_fresh = matches!(case.mark.news, News::New | News::Back);
            return CaseMark {
                news: if is_fresh { case.mark.news } else { News::Changed },
                ..case.mark
            };
        }
        // Unless another conflict has taken the old case over.
        let mark =
            match parts.iter().filter_map(of).filter(|case| !self.in_use.contains(case)).min() {
                Some(number) => CaseMark { number, news: News::Back },
                None => CaseMark { number: self.next_case, news: News::New },
            };
        self.next_case += i64::from(mark.news == News::New);
        self.in_use.insert(mark.number);
        mark
    }

    fn note_case(&mut self, mark: CaseMark, index: usize) {
        let case =
            self.cases.entry(mark.number).or_insert(Retitled { mark, conflicts: [index; 2] });
        if mark.news > case.mark.news {
            (case.mark, case.conflicts[1]) = (mark, index);
        }
    }

    fn note_told(&mut self, part: &Part<'_, '_>, mark: CaseMark) {
        let key = &part.subject.key;
        let mut told = self.after.get_mut(key).and_then(|one| one.told.take()).unwrap_or_default();
        let is_told = mark.news != News::Known;
        let lowered = told.siting.take().filter(|_| !is_told).zip(part.siting());
        told.siting = lowered.map(|(told, now)| told.lowered_to(&now)).or(part.siting());
        for &figure in &part.figures {
            let before = self.told_figure(part, &figure.measure).filter(|_| !is_told);
            let mut kept =
                before.map_or_else(|| ToldFigure::of(figure), |old| old.lowered_to(figure));
            kept.terrain = part.terrain;
            told.set(&figure.measure, kept);
        }
        if self.met.insert(key.clone()) {
            // A subject stays with its case while it lasts. Its first conflict is its worst.
            let case = self.lasting(part).map_or(mark.number, |(case, _)| case);
            self.after.insert(
                key.clone(),
                Tracked { subject: part.subject.clone(), case, lasts: true, told: None },
            );
        }
        self.after.entry(key.clone()).and_modify(|one| one.told = Some(told));
    }
}
