//! Spectrum masks, and the rejection between two of them
//! (the HCM Agreement's mask discrimination plus net filter discrimination).

use std::str::FromStr;

use crate::curve::{Curve, interpolate, written_as_pairs};
use crate::{Db, Megahertz};

// Equipment class 2; offsets in channel spacings.
const DEFAULT_TRANSMITTER: [(f64, f64); 6] =
    [(0.33, 0.0), (0.452, 2.0), (0.498, 6.5), (0.538, 12.7), (0.584, 25.0), (1.607, 47.0)];
const DEFAULT_RECEIVER: [(f64, f64); 6] =
    [(0.33, 0.0), (0.452, 2.0), (0.511, 8.0), (0.547, 14.2), (0.574, 36.0), (0.73, 53.0)];

/// `offset_mhz:attenuation` pairs: mirrored, 0 dB at the centre, linear in dB.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask(Curve);

written_as_pairs!(Mask);

impl FromStr for Mask {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let curve = Curve::parse(text, "offset")?;
        if curve.end().0 <= 0.0 {
            return Err("the mask needs a point away from the centre".into());
        } else if curve.points().iter().any(|&(offset, db)| offset == 0.0 && db != 0.0) {
            return Err("a mask is 0 dB at offset 0".into());
        }
        Ok(Self(curve))
    }
}

impl Mask {
    /// That of a transmitter which notifies none.
    pub fn of_any_transmitter(spacing: Megahertz) -> Self {
        Self(Curve(scaled(&DEFAULT_TRANSMITTER, spacing.0).into()))
    }

    /// That of a receiver which notifies none.
    pub fn of_any_receiver(spacing: Megahertz) -> Self {
        Self(Curve(scaled(&DEFAULT_RECEIVER, spacing.0).into()))
    }

    /// The pairs of offset in MHz and attenuation in dB.
    pub fn points(&self) -> &[(f64, f64)] {
        self.0.points()
    }

    /// Whether it all but shuts out the outer half of a signal this wide.
    pub(crate) fn is_too_narrow_for(&self, bandwidth: Megahertz) -> bool {
        self.points().iter().any(|&(offset, db)| offset <= bandwidth.0 / 4.0 && db >= 20.0)
    }
}

fn scaled(default: &[(f64, f64)], spacing: f64) -> Vec<(f64, f64)> {
    default.iter().map(|&(offset, db)| (offset * spacing, db)).collect()
}

/// A mask laid out in full, from its lowest offset to its highest. Beyond, nothing passes.
#[derive(Clone, Debug)]
pub(crate) struct Response {
    points: Vec<(f64, f64)>,
    /// The integral of its power ratio.
    power: f64,
}

impl Response {
    pub(crate) fn transmitter(mask: Option<&Mask>, spacing: Megahertz) -> Self {
        Self::new(mask, &DEFAULT_TRANSMITTER, spacing.0)
    }

    pub(crate) fn receiver(mask: Option<&Mask>, spacing: Megahertz) -> Self {
        Self::new(mask, &DEFAULT_RECEIVER, spacing.0)
    }

    fn new(mask: Option<&Mask>, default: &[(f64, f64)], spacing: f64) -> Self {
        let mut side: Vec<_> = match mask {
            Some(mask) => mask.points().to_vec(),
            None => scaled(default, spacing),
        };
        let (end, last) = side.last().copied().unwrap_or_default();
        let tail = [(2.5 * spacing, last), (3.5 * spacing, last + 5.0)];
        side.extend(tail.into_iter().filter(|point| end < point.0));
        let below = side.iter().rev().map(|&(offset, db)| (-offset, db));
        let points: Vec<_> = below.chain([(0.0, 0.0)]).chain(side.iter().copied()).collect();
        Self { power: points.windows(2).map(|pair| power_under(pair[0], pair[1])).sum(), points }
    }

    /// How far from the centre anything passes, in MHz.
    pub(crate) fn reach(&self) -> f64 {
        self.points.last().map_or(0.0, |point| point.0)
    }

    /// 10 log(∫T / ∫T·R) for this transmitter and a receiver `offset` above it.
    /// `None` where the two do not meet.
    pub(crate) fn rejection(&self, receiver: &Self, offset: Megahertz) -> Option<Db> {
        if offset.0.abs() >= self.reach() + receiver.reach() {
            return None;
        }
        let (mut passed, mut t, mut r) = (0.0, 0, 0);
        while let (Some(&[t0, t1]), Some(&[r0, r1])) =
            (self.points.get(t..t + 2), receiver.points.get(r..r + 2))
        {
            let (r0, r1) = ((r0.0 + offset.0, r0.1), (r1.0 + offset.0, r1.1));
            let (from, to) = (t0.0.max(r0.0), t1.0.min(r1.0));
            if from < to {
                let both = |f| (f, interpolate(t0, t1, f) + interpolate(r0, r1, f));
                passed += power_under(both(from), both(to));
            }
            if t1.0 < r1.0 { t += 1 } else { r += 1 }
        }
        (passed > 0.0).then(|| Db::from_linear(self.power / passed))
    }
}

/// The exact integral of the power ratio under one straight slope in dB.
fn power_under((from, db_from): (f64, f64), (to, db_to): (f64, f64)) -> f64 {
    let decay = (db_from - db_to).abs() * std::f64::consts::LN_10 / 10.0;
    let mean = if decay > 0.0 { -(-decay).exp_m1() / decay } else { 1.0 };
    (to - from) * Db(-db_from.min(db_to)).linear() * mean
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rejection(transmitter: &str, receiver: &str, offset: f64) -> Option<f64> {
        let spacing = Megahertz(28.0);
        let transmitter = Response::transmitter(transmitter.parse().ok().as_ref(), spacing);
        let receiver = Response::receiver(receiver.parse().ok().as_ref(), spacing);
        transmitter.rejection(&receiver, Megahertz(offset)).map(|db| db.0)
    }

    #[test]
    fn agrees_with_the_itu_program_hcm4a_fs() {
        let transmitter = "10.65:0 12.84:2 14.12:10 14.76:20.7 15.3:28 49:51";
        let receiver = "10.65:0 12.84:2 14.12:10 14.76:19.7 15.02:39.5 21.8:60";
        for (offset, expected) in [(0.0, 0.206), (28.0, 30.317), (-28.0, 30.317)] {
            let got = rejection(transmitter, receiver, offset).unwrap();
            assert!((got - expected).abs() < 0.001, "{offset} MHz: {got}");
        }
    }

    #[test]
    fn nothing_passes_beyond_three_and_a_half_spacings() {
        assert!(rejection("", "", 195.9).is_some());
        assert_eq!(rejection("", "", 196.0), None);
    }

    #[test]
    fn half_an_overlap_of_two_flat_masks_is_three_decibels() {
        let got = rejection("100:0", "100:0", 100.0).unwrap();
        assert!((got - 3.0103).abs() < 0.0001, "{got}");
    }
}
