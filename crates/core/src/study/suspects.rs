//! All that disturbs one receiver, from its own administration too.

use rayon::prelude::*;

use super::Study;
use crate::interference::Terminal;
use crate::{Administration, Assignment, Db, Dbw, Interferer, Mast};

/// One transmitter that reaches a receiver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect<'a> {
    /// In free space.
    pub path: Interferer<'a>,
    /// What its path loses beyond that, where the ground is known.
    pub terrain_loss: Option<Db>,
}

impl<'a> From<Interferer<'a>> for Suspect<'a> {
    fn from(path: Interferer<'a>) -> Self {
        Self { path, terrain_loss: None }
    }
}

impl Suspect<'_> {
    /// With terrain where that is known.
    pub fn likely_level(&self) -> Dbw {
        self.path.interference - self.terrain_loss.unwrap_or_default()
    }
}

/// The interference at a receiver from all transmitters but those whose signal it wants.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disturbance<'a> {
    /// Whose receiver it is.
    pub administration: Administration,
    /// The threshold degradation in free space.
    pub degradation: Db,
    /// Whether that is more than is permitted.
    pub is_at_risk: bool,
    /// The same with terrain, as far as it is known; `None` if it is known for no path.
    pub with_terrain: Option<Db>,
    /// The likeliest first.
    pub suspects: Vec<Suspect<'a>>,
}

impl<'a> Study<'a> {
    /// Clause 4: all foreign transmitters that reach a receiver, however faintly, strongest first.
    pub fn suspects(&self, receiver: &'a Assignment) -> Vec<Interferer<'a>> {
        let (terminal, filter) = (Terminal::new(receiver), self.airwaves().filter(receiver));
        let Some(din) = filter.as_ref().map(|it| self.airwaves().foreign((&terminal, it), None))
        else {
            return Vec::new();
        };
        din.strongest(usize::MAX).iter().filter_map(|part| din.explained(part)).collect()
    }

    /// Clause 4: what reaches a receiver of this study, however faintly, but for the `wanted`.
    pub fn disturbance(&self, receiver: &Assignment, wanted: &[&Assignment]) -> Disturbance<'a> {
        self.disturbance_by(receiver, wanted, usize::MAX)
    }

    /// It lists and profiles only the `most` that are strongest in free space.
    pub(super) fn disturbance_by(
        &self,
        receiver: &Assignment,
        left_out: &[&Assignment],
        most: usize,
    ) -> Disturbance<'a> {
        let (terminal, mut parts) = (Terminal::new(receiver), Vec::new());
        for (class, rejection) in self.airwaves().heard_at(receiver) {
            let passed = 1.0 / rejection.linear();
            for (member, from) in class.members.iter().zip(class.terminals()) {
                if !member.is(receiver) && !left_out.iter().any(|one| member.is(one)) {
                    let watts = from.watts_at(&terminal);
                    parts.extend(watts.map(|watts| (watts * passed, from, rejection)));
                }
            }
        }
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (named, rest) = parts.split_at(most.min(parts.len()));
        let suspect = |&(_, from, rejection): &(f64, &Terminal<'a>, Db)| {
            let path = from.interferes_with(&terminal, rejection)?;
            Some(Suspect { terrain_loss: self.terrain_loss(path.station, receiver), path })
        };
        let mut suspects: Vec<_> = named.par_iter().filter_map(suspect).collect();
        suspects.sort_by(|a, b| b.likely_level().0.total_cmp(&a.likely_level().0));

        let degraded = |watts: f64| Db::from_linear(1.0 + watts / receiver.noise().linear());
        let degradation = degraded(parts.iter().map(|part| part.0).sum());
        let likely = suspects.iter().map(|one| one.likely_level().linear());
        let with_terrain = (suspects.iter().any(|one| one.terrain_loss.is_some()))
            .then(|| degraded(likely.chain(rest.iter().map(|part| part.0)).sum()));
        let is_at_risk = degradation > self.basis.provenance().risk_threshold_db;
        Disturbance {
            administration: receiver.administration,
            degradation,
            is_at_risk,
            with_terrain,
            suspects,
        }
    }

    fn terrain_loss(&self, from: &Assignment, to: &Assignment) -> Option<Db> {
        self.basis.terrain()?;
        let path = self.basis.path([Mast::of(from), Mast::of(to)], from.tx_frequency_mhz?);
        path.coverage.is_known().then_some(path.excess)
    }
}
