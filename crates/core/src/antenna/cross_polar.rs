//! What HCM assumes of an antenna without a cross-polar pattern.

use super::table::Pattern;
use crate::Db;
use crate::curve::interpolate;

/// The least cross-polar attenuation of an antenna with this gain.
pub(crate) fn least_cross_polar(gain: Option<Db>) -> Db {
    Db(match gain.unwrap_or_default().0 {
        30.0.. => 30.0,
        27.0.. => 25.0,
        23.0.. => 20.0,
        _ => 15.0,
    })
}

impl Pattern {
    /// The cross-polar pattern that is assumed beside this co-polar one.
    pub fn assumed_cross_polar(&self, gain: Option<Db>) -> Self {
        let (least, whole) = (least_cross_polar(gain).0, self.spelled_out());
        let mut points = vec![(0.0, whole.points()[0].1.max(least))];
        for pair in whole.points().windows(2) {
            let (from, to) = (pair[0], pair[1]);
            if (from.1 > least) != (to.1 > least) {
                let angle = interpolate((from.1, from.0), (to.1, to.0), least);
                points.push((((angle * 1e6).round() / 1e6).max(from.0).min(to.0), least));
            }
            points.extend((to.1 > least).then_some(to));
        }
        points.extend(whole.points().last().map(|&(end, db)| (end, db.max(least))));
        points.dedup();
        Self::from_points(points)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_co_polar_pattern_but_never_above_the_assumed_level() {
        for table in ["0:0 2:17 10:29 60:55", "0:0", "5:0 90:40 90:20 200:30 300:45", "0:0 9:30"] {
            let co_polar: Pattern = table.parse().unwrap();
            let written = co_polar.assumed_cross_polar(Some(Db(38.0))).to_string();
            let cross_polar: Pattern = written.parse().unwrap();
            for angle in (0..3600).map(|tenths| f64::from(tenths) / 10.0) {
                let apart = cross_polar.attenuation(angle) - co_polar.attenuation(angle).max(30.0);
                assert!(apart.abs() < 1e-5, "{table} gives {written}: {apart} at {angle}");
            }
        }
    }
}
