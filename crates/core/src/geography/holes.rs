//! A country's territory has no holes, but for its neighbours' enclaves.
//!
//! Data sets cut out lakes and cities, or hold an area twice. Either would take a part
//! out of the preferential line, which is drawn only inside the country.

use super::Position;
use super::country::{Country, Ring, crossing};
use crate::Administration;

/// A corner this close to an outline is on it.
const ON_EDGE_M: f64 = 1.0;

/// One ring of a file.
pub(super) struct Area {
    /// With that ring alone.
    shape: Country,
    /// Whether the file gives it as a hole.
    is_hole: bool,
}

impl Area {
    pub(super) fn new(administration: Administration, ring: Ring, is_hole: bool) -> Self {
        Self { shape: Country::new(administration, vec![ring]), is_hole }
    }

    pub(super) fn whose(&self) -> Administration {
        self.shape.administration
    }

    pub(super) fn ring(&self) -> &Ring {
        &self.shape.rings[0]
    }

    /// In square degrees, doubled.
    fn size(&self) -> f64 {
        let parts = self.ring().edges();
        parts.map(|(a, b)| a.longitude * b.latitude - b.longitude * a.latitude).sum::<f64>().abs()
    }

    fn contains(&self, place: Position) -> bool {
        self.shape.may_reach(place, ON_EDGE_M) && self.shape.contains(place)
    }

    fn encloses(&self, other: &Self) -> bool {
        other.ring().0.iter().all(|&corner| {
            self.shape.may_reach(corner, ON_EDGE_M)
                && (self.shape.contains(corner)
                    || self.shape.edge_near(corner, ON_EDGE_M).is_some())
        })
    }

    /// The middle of the widest part of a parallel through it.
    fn inner_place(&self) -> Option<Position> {
        let latitudes = || self.ring().0.iter().map(|corner| corner.latitude);
        let latitude = latitudes().reduce(f64::min)?.midpoint(latitudes().reduce(f64::max)?);
        let mut crossings: Vec<_> =
            self.ring().edges().filter_map(|edge| crossing(edge, latitude)).collect();
        crossings.sort_by(f64::total_cmp);
        let parts = crossings.as_chunks::<2>().0.iter();
        let [west, east] = parts.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        Some(Position::new(latitude, west.midpoint(*east)))
    }
}

/// The areas that bound a country's territory, the largest first.
pub(super) fn fill(all: &[Area]) -> Vec<&Area> {
    let mut by_size: Vec<_> = all.iter().map(|area| (area.size(), area)).collect();
    by_size.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<&Area> = Vec::new();
    for (_, area) in by_size {
        let own = || kept.iter().filter(|larger| larger.whose() == area.whose());
        let is_inner = area.is_hole || own().any(|larger| larger.encloses(area));
        // An inner ring turns inside into outside and back, which is right only at an enclave.
        let is_needed = |place| {
            let is_inside = own().filter(|larger| larger.contains(place)).count() % 2 == 1;
            let is_foreign = all.iter().any(|a| a.whose() != area.whose() && a.contains(place));
            is_inside == is_foreign
        };
        if !is_inner || area.inner_place().is_some_and(is_needed) {
            kept.push(area);
        }
    }
    kept
}
