//! Antenna patterns: attenuation in dB at an angle in degrees, clockwise from the main beam.

pub(crate) mod angle;
mod cross_polar;
mod f1336;
mod f699;
mod lobes;
pub(crate) mod off_axis;
mod table;

pub(crate) use cross_polar::least_cross_polar;
pub(crate) use lobes::Lobes;
pub use table::Pattern;

use glam::DVec2;

use self::off_axis::{off_axis, off_axis_range};
use crate::{AntennaKind, Assignment, Db, Degrees};

#[derive(Clone, Debug)]
pub(crate) enum Antenna {
    Omni,
    Sector(f1336::Sector),
    Dish(f699::Dish),
    Table(Pattern),
}

impl Antenna {
    pub(crate) fn of(station: &Assignment) -> Self {
        match &station.pattern {
            Some(pattern) => Self::Table(pattern.clone()),
            None => Self::reference(station.antenna, station.gain_dbi, station.beamwidth_deg),
        }
    }

    fn reference(kind: AntennaKind, gain: Option<Db>, beamwidth: Option<Degrees>) -> Self {
        match (kind, gain, beamwidth) {
            (AntennaKind::Dish, Some(gain), _) => Self::Dish(f699::Dish::new(gain)),
            (AntennaKind::Sector, _, Some(width)) => Self::Sector(f1336::Sector::new(width)),
            _ => Self::Omni,
        }
    }

    /// `None` for a table.
    pub(crate) fn lobes(&self) -> Option<Lobes> {
        let lobes = match self {
            Self::Omni => Lobes::OMNI,
            Self::Sector(sector) => sector.lobes(),
            Self::Dish(dish) => dish.lobes(),
            Self::Table(_) => return None,
        };
        lobes.is_accurate().then_some(lobes)
    }

    pub(crate) fn is_mirrored(&self) -> bool {
        !matches!(self, Self::Table(pattern) if !pattern.is_mirrored())
    }

    pub(crate) fn attenuation(&self, angle: f64) -> f64 {
        match self {
            Self::Omni => 0.0,
            Self::Sector(sector) => sector.attenuation(off_axis(angle)),
            Self::Dish(dish) => dish.attenuation(off_axis(angle)),
            Self::Table(pattern) => pattern.attenuation(angle),
        }
    }

    /// Halves each slope until a straight line is close enough to the formula.
    pub(crate) fn tabulate(&self) -> Pattern {
        if let Self::Table(pattern) = self {
            return pattern.clone();
        }
        let point = |angle: f64| (angle, (self.attenuation(angle).max(0.0) * 1e3).round() / 1e3);
        let (mut points, mut last, mut ahead) = (vec![point(0.0)], point(0.0), vec![point(180.0)]);
        while let Some(&next) = ahead.last() {
            let strays = |share: f64| {
                let (_, db) = point(last.0 + share * (next.0 - last.0));
                (last.1 + share * (next.1 - last.1) - db).abs() > 0.003
            };
            if next.0 - last.0 > 0.002 && [0.25, 0.5, 0.75].into_iter().any(strays) {
                ahead.push(point((last.0.midpoint(next.0) * 1e3).round() / 1e3));
            } else {
                last = next;
                points.extend(ahead.pop());
            }
        }
        Pattern::from_points(points)
    }

    /// The attenuation as a ratio of power, toward a vector whose x runs along the main beam.
    #[inline]
    pub(crate) fn gain_toward(&self, direction: DVec2) -> f64 {
        self.even_gain([direction; 2], 0.0).unwrap_or_else(|| {
            let angle = angle::degrees(direction);
            match self {
                Self::Sector(sector) => sector.gain(angle.abs()),
                Self::Dish(dish) => dish.gain(angle.abs()),
                _ => Db(-self.attenuation(angle)).linear(),
            }
        })
    }

    /// The gain, where it is plainly the same toward all within `radius` of a chord.
    #[inline]
    pub(crate) fn even_gain(&self, chord: [DVec2; 2], radius: f64) -> Option<f64> {
        match self {
            Self::Omni => Some(1.0),
            Self::Dish(dish) => dish.gain_behind(chord, radius),
            _ => None,
        }
    }

    /// An upper bound of the gain from the angle `from` clockwise to `to`.
    pub(crate) fn most_gain(&self, from: f64, to: f64) -> f64 {
        let (near, far) = off_axis_range(from, to);
        match self {
            Self::Omni => 1.0,
            Self::Sector(sector) => sector.gain(near),
            Self::Dish(dish) => dish.most_gain(near, far),
            Self::Table(pattern) => Db(-pattern.extremes(from, to).least).linear(),
        }
    }

    /// An upper bound of the attenuation from the angle `from` clockwise to `to`.
    pub(crate) fn greatest(&self, from: f64, to: f64) -> f64 {
        let (near, far) = off_axis_range(from, to);
        match self {
            Self::Omni => 0.0,
            Self::Sector(sector) => sector.attenuation(far),
            Self::Dish(dish) => dish.greatest(near, far),
            Self::Table(pattern) => pattern.extremes(from, to).greatest,
        }
    }
}

impl Pattern {
    /// The formula for such an antenna as a short table, which is within 0.02 dB of it.
    pub fn reference(kind: AntennaKind, gain: Option<Db>, beamwidth: Option<Degrees>) -> Self {
        Antenna::reference(kind, gain, beamwidth).tabulate().thinned(0.015)
    }
}

impl Assignment {
    /// The co-polar pattern as a table, for formats that have no sector or omni.
    /// It is within 0.005 dB of the formula that it stands for.
    pub fn tabulated_pattern(&self) -> Pattern {
        Antenna::of(self).tabulate()
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing;

    #[test]
    fn a_table_stands_for_its_formula() {
        let mut rng = testing::rng(4);
        for _ in 0..200 {
            let antenna = Antenna::of(&testing::with_random_antenna(&mut rng, testing::omni()));
            let table: Pattern = antenna.tabulate().to_string().parse().unwrap();
            let short = table.thinned(0.015);
            for angle in (0..500).map(|_| 180.0 * rng.random::<f64>().powi(3)) {
                let apart = (table.attenuation(angle) - antenna.attenuation(angle)).abs();
                assert!(apart < 0.005, "{antenna:?} at {angle}: {apart}");
                assert!((short.attenuation(angle) - antenna.attenuation(angle)).abs() < 0.02);
            }
        }
    }

    #[test]
    fn bounds_hold_at_every_angle_of_any_range() {
        let mut rng = testing::rng(1);
        for _ in 0..3000 {
            let antenna = Antenna::of(&testing::with_random_antenna(&mut rng, testing::omni()));
            let from = rng.random_range(-360.0..360.0);
            let width = 360.0 * rng.random::<f64>().powi(4);
            let bounds = -Db::from_linear(antenna.most_gain(from, from + width)).0 - 1e-9
                ..=antenna.greatest(from, from + width) + 1e-9;
            for step in 0..=200 {
                let angle = from + width * f64::from(step) / 200.0;
                let fast =
                    Db::from_linear(antenna.gain_toward(DVec2::from_angle(angle.to_radians())));
                assert!(
                    (fast.0 + antenna.attenuation(angle)).abs() < 0.001,
                    "{antenna:?} at {angle}"
                );
                assert!(bounds.contains(&antenna.attenuation(angle)), "{antenna:?} at {angle}");
            }
        }
    }
}
