//! What is laid out once for many trials, and the order in which a trial is judged.

use std::sync::OnceLock;

use super::hearing::Hearing;
use super::limits::Limits;
use super::trial::{Harm, Trial};
use crate::study::Study;
use crate::{Assignment, Links};

/// Tries changes against a [`Study`], and finds remedies. It keeps what it has worked out,
/// so one should serve many questions.
pub struct Adviser<'s, 'a> {
    pub(super) study: &'s Study<'a>,
    links: OnceLock<Links<'a>>,
    limits: OnceLock<Limits<'s, 'a>>,
    hearing: OnceLock<Hearing<'s, 'a>>,
}

/// Gives no more than so many harms of one kind.
type Check<'s, 'a> = fn(&Adviser<'s, 'a>, &Trial<'_>, usize) -> Vec<Harm>;

impl<'a> Study<'a> {
    /// For all members of the study, whatever their role.
    pub fn adviser(&self) -> Adviser<'_, 'a> {
        let (links, limits, hearing) = Default::default();
        Adviser { study: self, links, limits, hearing }
    }
}

impl<'s, 'a> Adviser<'s, 'a> {
    /// The links among the members of the study.
    pub fn links(&self) -> &Links<'a> {
        let Study { basis, members, .. } = self.study;
        self.links.get_or_init(|| Links::new(basis, members.iter().map(|member| member.station)))
    }

    pub(super) fn limits(&self) -> &Limits<'s, 'a> {
        self.limits.get_or_init(|| Limits::new(self.study))
    }

    pub(super) fn hearing(&self) -> &Hearing<'s, 'a> {
        self.hearing.get_or_init(|| Hearing::new(self.study))
    }

    /// The conflicts that would appear if each station took the place of its namesake, or were added.
    ///
    /// A transmitter that is new, moved, turned or stronger must neither exceed, nor count in a sum
    /// above the limit, nor draw another into one. No receiver may come to be at risk, and one that
    /// is at risk must not gain a real source.
    pub fn harms(&self, stations: &[Assignment]) -> Vec<Harm> {
        self.judge(&Trial::new(self.study, stations), usize::MAX).collect()
    }

    /// Whether there are no [`Self::harms`]. It is faster, as it stops at the first.
    pub fn is_harmless(&self, stations: &[Assignment]) -> bool {
        self.first_harm(&Trial::new(self.study, stations)).is_none()
    }

    pub(super) fn first_harm(&self, trial: &Trial<'_>) -> Option<Harm> {
        self.judge(trial, 1).next()
    }

    /// The quickest checks come first.
    fn judge(&self, trial: &Trial<'_>, most: usize) -> impl Iterator<Item = Harm> {
        let checks: [Check<'s, 'a>; 5] = [
            |adviser, trial, most| adviser.limits().alone(trial, most),
            |adviser, trial, most| adviser.limits().summed(trial, most),
            |adviser, trial, most| adviser.hearing().suffered(trial, most),
            |adviser, trial, most| adviser.hearing().caused(trial, most),
            |adviser, trial, most| adviser.limits().drawn_in(trial, most),
        ];
        let can_harm = !trial.entries.iter().all(|entry| entry.is_only_quieter);
        checks.into_iter().filter(move |_| can_harm).flat_map(move |check| check(self, trial, most))
    }
}
