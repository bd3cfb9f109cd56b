//! The verdict of each transmitter, with the sums and the receivers.

use std::collections::HashSet;

use rayon::prelude::*;

use super::Study;
use super::pool::Pool;
use super::sources::Source;
use crate::pfd::{Goal, SharedSum};
use crate::{Assessment, TransmitterResult, Verdict};

/// So many transmitters need most of the lines.
const MANY: usize = 500;

impl<'a> Study<'a> {
    /// Verdicts, worst points, sums and receivers.
    pub fn assess(&self) -> Assessment<'a> {
        let studied = self.studied_sources();
        if studied.len() > MANY {
            self.basis.lay_out();
        }
        // In this order each step finds what it needs already done, and no thread waits for another.
        let tick = self.basis.progress().step("transmitters", studied.len());
        let levels: Vec<_> =
            studied.par_iter().map(|source| self.levels(source)).inspect(|_| tick()).collect();
        let tick = self.basis.progress().step("sums", self.groups.len());
        let sums = self.groups.par_iter().filter_map(|group| {
            let pool = self.pool(group);
            tick();
            let all = pool.shared(|_| true);
            let aggregate = pool.aggregate(pool.worst_of(&all)?, group.block.spectrum)?;
            let contributors =
                pool.is_in_breach().then(|| self.contributors(&pool, &all).collect());
            Some((aggregate, contributors.unwrap_or_default()))
        });
        let (aggregates, contributors): (_, Vec<Vec<_>>) = sums.unzip();
        let contributors: HashSet<_> = contributors.into_iter().flatten().collect();
        let transmitters = (&studied, levels, self.untested()).into_par_iter().map(
            |(source, levels, untested)| {
                let points = levels.iter().flat_map(|level| &level.point.rests_on);
                let mut rests_on: Vec<_> =
                    points.cloned().chain(self.terms_of(source).cloned()).collect();
                rests_on.sort();
                rests_on.dedup();
                let verdict = self.verdict(source, || contributors.contains(&source.member.rank));
                let station = source.member.station;
                let site_doubt =
                    self.basis.site_doubt(station).filter(|_| !source.blocks.is_empty());
                TransmitterResult {
                    station,
                    verdict,
                    levels,
                    untested: untested.clone(),
                    site_doubt,
                    rests_on,
                }
            },
        );
        let victims = self.exposures().par_iter().map(|exposure| exposure.victim.clone()).collect();
        Assessment { transmitters: transmitters.collect(), aggregates, victims }
    }

    pub(super) fn exceeds(&self, source: &Source<'a>) -> bool {
        self.peaks(source).iter().any(|peak| peak.value > self.search.limit)
    }

    /// The ranks of the members under study that count in a sum above the limit, and exceed nowhere.
    /// `all` is the sum of all members.
    pub(super) fn contributors(
        &self,
        pool: &Pool<'_, 'a>,
        all: &SharedSum<'_>,
    ) -> impl Iterator<Item = usize> {
        let counts = move |&(source, peak): &_| {
            !self.exceeds(source) && pool.breach_with(source, peak, all, Goal::AnyBreach).is_some()
        };
        pool.studied_peaks().filter(counts).map(|(source, _)| source.member.rank)
    }

    pub(super) fn verdict(&self, source: &Source<'a>, contributes: impl Fn() -> bool) -> Verdict {
        if source.blocks.is_empty() {
            Verdict::NotCovered
        } else if self.exceeds(source) {
            Verdict::Exceeds
        } else if contributes() {
            Verdict::Contributes
        } else {
            Verdict::Compliant
        }
    }
}
