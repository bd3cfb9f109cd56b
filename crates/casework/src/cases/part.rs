//! One subject's part in a conflict of a survey.

use std::collections::HashMap;

use fwacoord_core::{Assignment, Figure, Measure, Surveyed};

use super::shielding::Shielding;
use super::siting::Siting;
use super::subject::Subject;

/// One subject of a conflict, with its figures there.
pub(super) struct Part<'s, 'a> {
    pub(super) subject: Subject,
    pub(super) station: Option<&'a Assignment>,
    pub(super) figures: Vec<&'s Figure<'a>>,
    pub(super) terrain: Option<Shielding>,
}

impl<'s, 'a> Part<'s, 'a> {
    pub(super) fn all_of(surveyed: &'s Surveyed<'a>) -> Vec<Self> {
        let mut by_station: HashMap<_, Vec<_>> = HashMap::new();
        let name = |station: Option<&'a Assignment>| station.map(|one| &one.reference);
        surveyed
            .figures
            .iter()
            .for_each(|one| by_station.entry(name(one.station)).or_default().push(one));
        let part = |(subject, station)| {
            let mut figures: Vec<&Figure<'_>> = by_station.remove(&name(station))?;
            // Stable, so that the strongest source stays first.
            figures.sort_by_key(|figure| {
                !matches!(figure.measure, Measure::Own(..) | Measure::Interference)
            });
            Some(Self { subject, station, figures, terrain: surveyed.brief.map(Shielding::from) })
        };
        Subject::of(&surveyed.conflict).into_iter().filter_map(part).collect()
    }

    pub(super) fn siting(&self) -> Option<Siting> {
        let is_receiver = self.subject.is_receiver();
        self.station.map(|one| {
            Siting::of(one, if is_receiver { one.rx_frequency_mhz } else { one.tx_frequency_mhz })
        })
    }
}
