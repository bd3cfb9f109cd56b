//! Field 7G: a mask of two to six points.

use fwacoord_core::{Assignment, Mask, Megahertz};

use super::codes::{MASK_POINTS, pairs, place};
use super::losses::Losses;
use crate::values::number::ungrouped;

const LEAST_FINAL_ATTENUATION_DB: f64 = 40.0;
/// ITU's program has masks of its own up to this spacing, and for these equipment classes.
const WIDEST_DEFAULT: Megahertz = Megahertz(56.0);
const CLASSES: [&str; 9] = ["1", "2", "3", "4H", "4L", "5A", "5B", "6A", "6B"];

/// The pairs of a record. Those that are not used may be blank, or `0;0`.
pub(super) fn read(values: &[&str]) -> String {
    let mut given: Vec<_> = values[place("7G")..][..2 * MASK_POINTS].chunks(2).collect();
    given.retain(|pair| pair.iter().any(|value| !value.is_empty()));
    while given.pop_if(|pair| pair.iter().all(|value| ungrouped(value) == Some(0.0))).is_some() {}
    pairs(given)
}

/// The mask that we calculate with where none is notified.
pub(super) fn default(transmits: bool, spacing: Megahertz) -> Mask {
    if transmits { Mask::of_any_transmitter(spacing) } else { Mask::of_any_receiver(spacing) }
}

fn notified(station: &Assignment) -> Option<&Mask> {
    if station.tx_frequency_mhz.is_some() { &station.tx_mask } else { &station.rx_mask }.as_ref()
}

/// Whether the station has no mask, and ITU's program would have none for it either.
pub(super) fn is_assumed(station: &Assignment) -> bool {
    let is_known = |class: &String| CLASSES.iter().any(|known| known.eq_ignore_ascii_case(class));
    let has_default = station.channel_spacing() <= WIDEST_DEFAULT
        && station.equipment_class.as_ref().is_none_or(is_known);
    notified(station).is_none() && !station.passive && !has_default
}

/// None, or two to six, the last at 40 dB or more.
pub(super) fn points(station: &Assignment, losses: &mut Losses) -> Vec<(f64, f64)> {
    let spacing = station.channel_spacing();
    if is_assumed(station) {
        return default(station.tx_frequency_mhz.is_some(), spacing).points().into();
    }
    let given = notified(station).map_or(&[][..], Mask::points);
    let mut points: Vec<_> = given.iter().copied().filter(|point| point.0 > 0.0).collect();
    if let Some(&(end, last)) = points.last().filter(|p| p.1 < LEAST_FINAL_ATTENUATION_DB) {
        // Spells out how a mask goes on, and that nothing passes beyond.
        let tail = [(2.5 * spacing.0, last), (3.5 * spacing.0, last + 5.0)];
        points.extend(tail.into_iter().filter(|point| end < point.0));
        points.push((end.max(3.5 * spacing.0) + 0.001, 99.0));
    }
    if let [(offset, db)] = points[..] {
        points.insert(0, (offset / 2.0, db / 2.0));
    }
    losses.warn_if(points.len() > MASK_POINTS, "a mask is thinned out to six points");
    while points.len() > MASK_POINTS {
        let area = |&i: &usize| {
            let (a, b, c) =
                (i.checked_sub(1).map_or((0.0, 0.0), |i| points[i]), points[i], points[i + 1]);
            let triangle = ((b.0 - a.0) * (c.1 - a.1) - (c.0 - a.0) * (b.1 - a.1)).abs();
            (triangle * 1e6) as u64
        };
        points.remove((0..points.len() - 1).min_by_key(area).unwrap_or_default());
    }
    points
}
