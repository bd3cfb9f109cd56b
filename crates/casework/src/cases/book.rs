//! Keeps the cases in step with the conflicts of a survey.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use fwacoord_core::{Conflict, Db, Identity, Measure, SumKey, Survey};

use super::case::{CaseMark, News};
use super::echo::{is_echo, with_origins};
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
    /// The cases that were only an echo, and are now a part of another. That is no news.
    pub merged: Vec<i64>,
    /// For a case that is cleared or merged: the case of the sum that its stations still count in.
    pub successors: BTreeMap<i64, i64>,
    /// What terrain says of each case whose subjects have changed.
    pub terrain: BTreeMap<i64, Option<Shielding>>,
    /// The subjects that must be stored.
    pub tracked: Vec<Tracked>,
}

/// Where a conflict finds its case.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// With its own subjects.
    Own,
    /// With the breach that has this case.
    EchoOf(i64),
    /// With its own subjects, since it is the echo of no breach that is as real.
    LoneEcho,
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
    /// The transmitters of the survey that exceed alone.
    exceeding: HashSet<String>,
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
    let judged = survey.conflicts.iter().map(|one| (&one.conflict, one.brief.map(Into::into)));
    let mut listed = vec![Listed::default(); parts.len()];
    for (index, origin) in with_origins(&Vec::from_iter(judged)) {
        let place = match origin.and_then(|breach| listed[breach].mark) {
            Some(mark) => Place::EchoOf(mark.number),
            None if is_echo(&survey.conflicts[index].conflict) => Place::LoneEcho,
            None => Place::Own,
        };
        listed[index] = book.enter(index, &parts[index], place);
    }

    let Casebook { before, mut after, mut cases, .. } = book;
    for one in after.values_mut() {
        one.told.take_if(|told| !told.is_of_conflict());
        one.lasts = one.told.is_some();
    }
    let lasting: HashSet<_> = after.values().filter(|one| one.lasts).map(|one| one.case).collect();
    let ended = || before.values().filter(|one| one.lasts && !lasting.contains(&one.case));
    let successor = |old: &Tracked| after.get(&old.subject.key).filter(|now| now.lasts);
    let successors: BTreeMap<_, _> =
        ended().filter_map(|old| Some((old.case, successor(old)?.case))).collect();
    let is_merged = |old: &Tracked| {
        successors.contains_key(&old.case) && old.told.as_ref().is_none_or(Told::is_only_in_echo)
    };
    let cleared: BTreeSet<_> = ended().filter(|old| !is_merged(old)).map(|old| old.case).collect();
    let is_changed = |one: &Tracked| stored.get(&one.subject.key) != Some(one);
    let changed = after.values().filter(|one| is_changed(one));
    let cases_of = |one: &Tracked| {
        stored.get(&one.subject.key).map(|old| old.case).into_iter().chain([one.case])
    };
    let mut terrain: BTreeMap<_, _> = changed.flat_map(cases_of).map(|case| (case, None)).collect();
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
        merged: successors.keys().copied().filter(|case| !cleared.contains(case)).collect(),
        cleared: cleared.into_iter().collect(),
        successors,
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
        let breaches = (survey.conflicts.iter().zip(parts))
            .filter(|(one, _)| matches!(one.conflict, Conflict::Exceeds { .. }));
        Self {
            exceeding: breaches
                .flat_map(|one| one.1)
                .map(|part| part.subject.key.clone())
                .collect(),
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
        if let Some(first) = part.figures.first().filter(|_| found.news != News::Known || is_mended)
        {
            let line = level(told.get(&first.measure), first);
            let is_of_conflict =
                (first.excess > Db(0.0) || is_mended) && !found.developments.contains(&line);
            found.developments.extend(is_of_conflict.then_some(line));
        }
        found
    }

    /// Whether a transmitter exceeded alone, and does not now.
    fn is_mended(&self, part: &Part<'_, '_>) -> bool {
        self.lasting(part).is_some_and(|(_, told)| told.exceeds_alone())
            && !self.exceeding.contains(&part.subject.key)
    }

    /// The case that a subject stays with. It keeps none that it had only as a part of an echo,
    /// and none for a conflict that has ended.
    fn kept_case(&self, part: &Part<'_, '_>, place: Place) -> Option<i64> {
        let ((_, told), now) = (self.lasting(part)?, self.after.get(&part.subject.key)?);
        let is_free = match place {
            _ if self.met.contains(&part.subject.key) => false,
            Place::EchoOf(_) => now.told.as_ref().is_none_or(Told::is_only_in_echo),
            Place::LoneEcho => self.is_mended(part),
            Place::Own => self.is_mended(part) || told.is_only_in_echo(),
        };
        (!is_free).then_some(now.case)
    }

    /// Decides the news of one conflict, and notes what is told of its subjects.
    fn enter(&mut self, index: usize, parts: &[Part<'_, '_>], place: Place) -> Listed {
        let compared: Vec<_> = parts.iter().map(|part| self.compare(part)).collect();
        let Some(news) = compared.iter().map(|one| one.news).max() else {
            return Listed::default();
        };
        let kept: Vec<_> = parts.iter().map(|part| self.kept_case(part, place)).collect();
        let mut lasting: Vec<_> = (kept.iter().zip(&compared))
            .filter_map(|(&case, found)| Some((found.news == News::Known, case?)))
            .collect();
        lasting.sort();
        lasting.dedup();
        let mark = match (place, lasting.first()) {
            (Place::EchoOf(number), _) | (_, Some(&(_, number))) => self.joining(number, news),
            _ => self.case_for_new(parts, news),
        };
        let mut developments = Vec::new();
        if mark.news < News::Back {
            developments.extend(compared.into_iter().flat_map(|one| one.developments));
        }
        self.note_case(mark, index);
        for (is_known, number) in lasting.into_iter().filter(|&(_, number)| number != mark.number) {
            if !is_known {
                self.note_case(CaseMark { number, news }, index);
                developments.push(Development::AlsoReopens(number));
            } else if place == Place::Own {
                self.note_case(CaseMark { number, news: News::Known }, index);
            }
        }
        parts.iter().zip(kept).for_each(|(part, case)| self.note_told(part, mark, case));
        Listed { mark: Some(mark), developments }
    }

    /// A further conflict of a case that this survey has opened is as new as that.
    fn joining(&self, number: i64, news: News) -> CaseMark {
        let opened = self.cases.get(&number).map(|case| case.mark.news);
        CaseMark { number, news: opened.filter(|&opened| opened >= News::Back).unwrap_or(news) }
    }

    /// For a conflict of which no subject keeps a case.
    fn case_for_new(&mut self, parts: &[Part<'_, '_>], news: News) -> CaseMark {
        let of = |part: &Part<'_, '_>| self.after.get(&part.subject.key);
        // A subject that stands in two conflicts has one case for both. And the sum that remains
        // of a mended breach takes its case over, which the officer must be told.
        let taken = parts
            .iter()
            .filter(|part| self.met.contains(&part.subject.key) || self.is_mended(part));
        if let Some(number) = taken.filter_map(of).map(|one| one.case).min() {
            return self.joining(number, news.max(News::Changed));
        }
        // Unless another conflict has taken the old case over, or it was another station's.
        let own = parts.iter().filter_map(of).filter(|one| !one.subject.is_in_echo());
        let mark = match own.map(|one| one.case).filter(|case| !self.in_use.contains(case)).min() {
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

    fn note_told(&mut self, part: &Part<'_, '_>, mark: CaseMark, kept: Option<i64>) {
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
            // Its first conflict is its most urgent, unless that is an echo and the survey does not reach its own.
            let own = self
                .after
                .get(key)
                .filter(|_| !told.is_only_in_echo() && part.subject.is_in_echo());
            let subject = own.map_or(&part.subject, |own| &own.subject).clone();
            let case = kept.unwrap_or(mark.number);
            self.after.insert(key.clone(), Tracked { subject, case, lasts: true, told: None });
        }
        self.after.entry(key.clone()).and_modify(|one| one.told = Some(told));
    }
}
