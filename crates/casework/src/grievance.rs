//! What an objection says of the cases that it covers.

use fwacoord_core::{
    Administration, Aggregate, Assignment, Conflict, Level, Reading, SumCause, TestPoint,
};

use crate::{Subject, is_echo};

/// One breach of a neighbour, as it is put to them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grievance<'a> {
    /// A sum names the stations that make it, whichever of them came last.
    pub conflict: Conflict<'a>,
    /// Where the limit is exceeded the most.
    pub point: TestPoint,
    /// The level there.
    pub reading: Reading,
    /// Those that it is addressed to, strongest first.
    pub stations: Vec<&'a Assignment>,
    /// Our cases that it covers.
    pub cases: Vec<i64>,
}

impl<'a> Grievance<'a> {
    /// `None` for a receiver at risk, which is no breach.
    pub fn of(conflict: &Conflict<'a>, case: i64) -> Option<Self> {
        let (conflict, point, reading, stations) = match conflict {
            Conflict::Exceeds { station, level: Level { point, reading, .. } } => {
                (conflict.clone(), point, *reading, vec![*station])
            }
            Conflict::Sum { sum: whole, cause, .. } => {
                let sum = whole.by_its_makers();
                let makers = sum.contributors.iter().map(|part| part.station).collect();
                let (stations, cause) = (sum.contributors.clone(), *cause);
                (Conflict::Sum { sum, stations, cause }, &whole.point, whole.reading, makers)
            }
            Conflict::Interference { .. } => return None,
        };
        Some(Self { conflict, point: point.clone(), reading, stations, cases: vec![case] })
    }

    /// The breaches toward `us` that the cases are about, each once and the worst first.
    pub fn all(
        cases: &[(i64, Vec<Subject>)],
        conflicts: &[Conflict<'a>],
        us: Administration,
    ) -> Vec<Self> {
        let of_case = |(case, subjects): &(i64, Vec<Subject>)| {
            let mut about = Subject::among(subjects, conflicts);
            // An echo adds nothing to the breach that has its case.
            if !about.iter().all(|one| is_echo(one)) {
                about.retain(|one| !is_echo(one));
            }
            let about = about.into_iter();
            Vec::from_iter(about.filter_map(|one| Self::of(cause_of(one, conflicts), *case)))
        };
        let mut found: Vec<_> = cases.iter().flat_map(of_case).collect();
        found.retain(|one| one.point.neighbour == us);
        found.sort_by(|a, b| a.reading.margin().0.total_cmp(&b.reading.margin().0));
        let mut all = Vec::<Self>::new();
        for one in found {
            match all.iter_mut().find(|known| known.covers(&one)) {
                Some(known) => known.cases.extend(one.cases),
                None => all.push(one),
            }
        }
        for Self { cases, .. } in &mut all {
            cases.sort();
            cases.dedup();
        }
        all
    }

    /// Whether a lesser one would only address the same stations again, for the same line.
    fn covers(&self, lesser: &Self) -> bool {
        self.point.line == lesser.point.line
            && self.stations.len() == lesser.stations.len()
            && lesser.stations.iter().all(|station| self.stations.contains(station))
    }
}

/// For a sum that only repeats one station's breach: that breach.
fn cause_of<'c, 'a>(conflict: &'c Conflict<'a>, all: &'c [Conflict<'a>]) -> &'c Conflict<'a> {
    let Conflict::Sum { sum, cause: SumCause::BesideBreach, .. } = conflict else {
        return conflict;
    };
    let Aggregate { point, contributors, .. } = sum;
    let breach_of = |part: &Assignment| {
        all.iter().find(|one| {
            matches!(one, Conflict::Exceeds { station, level } if *station == part
                && (level.point.neighbour, level.point.line) == (point.neighbour, point.line))
        })
    };
    contributors.iter().find_map(|part| breach_of(part.station)).unwrap_or(conflict)
}
