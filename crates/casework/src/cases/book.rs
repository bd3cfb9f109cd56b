//! Keeps the cases in step with the conflicts.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fwacoord_core::{Administration, Assignment, Basis, Conflict, Role, Study, SumCause};
use jiff::civil::Date;

use super::case::{CaseMark, News};
use super::subject::{Subject, shares_a_frequency};

/// Less than this is rounding, or a distant station's trace.
const WORSE_BY_DB: f64 = 0.1;

/// A subject with its case.
#[derive(Clone, Debug)]
pub struct Tracked {
    /// With the least excess since the last alert.
    pub subject: Subject,
    /// The number of its case.
    pub case: i64,
    /// Whether its conflict is still there.
    pub lasts: bool,
}

/// What is to be written into a case.
pub enum CaseEntry<'a> {
    /// It is about this conflict now.
    Stands(CaseMark, Box<Conflict<'a>>),
    /// The last of its conflicts is gone.
    Cleared(i64),
}

/// The subjects of the cases, and what has happened to them since they were read.
pub struct Casebook<'a> {
    us: Administration,
    tracked: BTreeMap<String, Tracked>,
    changed: BTreeSet<String>,
    next_case: i64,
    entries: Vec<CaseEntry<'a>>,
}

impl<'a> Casebook<'a> {
    /// `next_case` is the first number that is free.
    pub fn new(us: Administration, tracked: Vec<Tracked>, next_case: i64) -> Self {
        let tracked = tracked.into_iter().map(|one| (one.subject.key.clone(), one)).collect();
        Self { us, tracked, changed: BTreeSet::new(), next_case, entries: Vec::new() }
    }

    /// What is to be written into the cases, in order, and the subjects that have changed.
    pub fn finish(mut self) -> (Vec<CaseEntry<'a>>, Vec<Tracked>) {
        (self.entries, self.changed.iter().filter_map(|key| self.tracked.remove(key)).collect())
    }

    /// Each subject at its worst, with the index of that conflict.
    fn worst_of(&self, conflicts: &[Conflict<'_>]) -> HashMap<String, (Subject, usize)> {
        let ours = conflicts.iter().enumerate().filter(|(_, conflict)| conflict.concerns(self.us));
        let mut subjects: Vec<_> = ours
            .flat_map(|(index, c)| Subject::of(c).into_iter().map(move |s| (s, index)))
            .collect();
        subjects.sort_by(|a, b| a.0.excess.total_cmp(&b.0.excess));
        subjects.into_iter().map(|found| (found.0.key.clone(), found)).collect()
    }

    fn is_in_use(&self, case: i64) -> bool {
        self.tracked.values().any(|one| one.case == case && one.lasts)
    }

    fn lasting(&self) -> impl Iterator<Item = &Subject> {
        self.tracked.values().filter(|one| one.lasts).map(|one| &one.subject)
    }

    /// Gives each conflict that concerns us its case, and opens those that are new or worse.
    pub fn mark(&mut self, conflicts: &[Conflict<'a>]) -> Vec<Option<CaseMark>> {
        let (worst, us) = (self.worst_of(conflicts), self.us);
        // A subject that stands in two conflicts is the same news in both.
        let mut decided: HashMap<&str, CaseMark> = HashMap::new();
        let mut marks = Vec::new();
        for conflict in conflicts {
            let subjects = Subject::of(conflict).into_iter().filter(|_| conflict.concerns(us));
            let (seen, fresh): (Vec<_>, Vec<_>) = subjects
                .filter_map(|subject| Some(&worst.get(&subject.key)?.0))
                .partition(|subject| decided.contains_key(&*subject.key));
            let earlier = seen.iter().map(|s| decided[&*s.key]).max_by_key(|mark| mark.news);
            let mark = if fresh.is_empty() { earlier } else { Some(self.record(conflict, &fresh)) };
            decided.extend(fresh.iter().filter_map(|subject| Some((&*subject.key, mark?))));
            marks.push(mark);
        }
        marks
    }

    fn record(&mut self, conflict: &Conflict<'a>, subjects: &[&Subject]) -> CaseMark {
        let (mut lasting, mut cleared, mut news) = (BTreeSet::new(), BTreeSet::new(), News::Known);
        for subject in subjects {
            news = news.max(match self.tracked.get(&subject.key) {
                Some(Tracked { subject: before, case, lasts: true }) => {
                    lasting.insert(*case);
                    let same =
                        if before.shape == subject.shape { News::Known } else { News::Changed };
                    if subject.excess > before.excess + WORSE_BY_DB { News::Worse } else { same }
                }
                known => {
                    cleared.extend(known.map(|known| known.case));
                    News::Worse
                }
            });
        }
        let mark = match (lasting.first(), cleared.first()) {
            (Some(&number), _) => CaseMark { number, news },
            // Unless another conflict has taken the old case over.
            (None, Some(&number)) if !self.is_in_use(number) => {
                CaseMark { number, news: News::Back }
            }
            _ => {
                self.next_case += 1;
                CaseMark { number: self.next_case - 1, news: News::New }
            }
        };
        self.entries.push(CaseEntry::Stands(mark, conflict.clone().into()));
        // A subject stays with its case while it lasts. The level to beat never creeps up unannounced.
        for &subject in subjects {
            let mut now = Tracked { subject: subject.clone(), case: mark.number, lasts: true };
            if let Some(before) = self.tracked.get(&subject.key).filter(|before| before.lasts) {
                now.case = before.case;
                if mark.news == News::Known {
                    now.subject.excess = before.subject.excess.min(subject.excess);
                }
            }
            self.changed.insert(subject.key.clone());
            self.tracked.insert(subject.key.clone(), now);
        }
        mark
    }

    /// Looks again at what the `replaced` assignments took part in, on the register as it is `now`.
    /// Returns the cases of sums that a stronger station had masked.
    pub fn clear_after(
        &mut self,
        replaced: &[&Assignment],
        now: impl Iterator<Item = (&'a Assignment, Role, Date)>,
        basis: &'a Basis,
    ) -> Vec<i64> {
        let depends = |s: &&Subject| replaced.iter().any(|station| s.depends_on(station));
        let subjects: Vec<_> = self.lasting().filter(depends).cloned().collect();
        if subjects.is_empty() {
            return Vec::new();
        }
        let is_subject = Subject::selector(&subjects);
        // One station on each frequency that was left brings its channel's sums into the study.
        let mut left: Vec<_> =
            replaced.iter().filter(|old| old.tx_frequency_mhz.is_some()).collect();
        let members = now.map(|(station, _, day)| {
            let before = left.len();
            left.retain(|old| !shares_a_frequency(old, station));
            let role = if left.len() < before { Role::Restated } else { Role::Background };
            (station, if is_subject(station) { Role::Changed } else { role }, day)
        });
        let mut conflicts = Study::new(basis, members).conflicts(Some(self.us));
        self.clear(&subjects, &conflicts);
        conflicts.retain(|c| matches!(c, Conflict::Sum { cause: SumCause::ManyWeak, .. }));
        let marks = self.mark(&conflicts).into_iter().flatten();
        marks.filter(|mark| mark.news != News::Known).map(|mark| mark.number).collect()
    }

    /// Clears all that is in none of the conflicts of the whole register.
    pub fn clear_all_but(&mut self, conflicts: &[Conflict<'a>]) {
        self.clear(&Vec::from_iter(self.lasting().cloned()), conflicts);
    }

    fn clear(&mut self, subjects: &[Subject], conflicts: &[Conflict<'a>]) {
        let (lasting, mut touched) = (self.worst_of(conflicts), BTreeSet::new());
        for Subject { key, .. } in subjects {
            let Some(tracked) = self.tracked.get_mut(key) else { continue };
            self.changed.insert(key.clone());
            if let Some((now, index)) = lasting.get(key) {
                tracked.subject.excess = tracked.subject.excess.min(now.excess);
                tracked.subject.kind.clone_from(&now.kind);
                let mark = CaseMark { number: tracked.case, news: News::Known };
                self.entries.push(CaseEntry::Stands(mark, conflicts[*index].clone().into()));
            } else {
                tracked.lasts = false;
                touched.insert(tracked.case);
            }
        }
        touched.retain(|&case| !self.is_in_use(case));
        self.entries.extend(touched.into_iter().map(CaseEntry::Cleared));
    }
}
