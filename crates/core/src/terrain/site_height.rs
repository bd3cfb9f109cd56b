//! A site height that is far from the ground often means a slip in a coordinate.

use super::Coverage;
use crate::{Assignment, Basis, Diagnostic, Metres, Position};

/// More than trees, roofs and the models' own errors explain.
const FAR_M: f64 = 50.0;
/// About 100 m: on a slope, so small an error in the position already changes the height.
const AROUND_DEGREES: f64 = 0.001;

impl Basis {
    /// A warning if a site height is far from the ground. Only a fine model can tell.
    pub fn site_height_doubt(&self, station: &Assignment) -> Option<Diagnostic> {
        let (model, Metres(notified)) = (self.terrain()?, station.site_height_m?);
        let (Some(Metres(ground)), Coverage::Fine) = model.height(station.site()) else {
            return None;
        };
        let offsets = [-AROUND_DEGREES, 0.0, AROUND_DEGREES];
        let mut around = offsets.iter().flat_map(|north| {
            offsets.map(|east| Position::new(station.latitude + north, station.longitude + east))
        });
        let side = (notified - ground).signum();
        let is_far = |ground: f64| side * (notified - ground) > FAR_M;
        let is_far_from_all =
            is_far(ground) && around.all(|at| model.height(at).0.is_none_or(|h| is_far(h.0)));
        is_far_from_all.then(|| {
            let cause = format!(
                "{notified} m is {:.0} m {} the terrain model's ground of {ground:.0} m; \
                 check the height and the coordinates",
                (notified - ground).abs(),
                if side > 0.0 { "above" } else { "below" },
            );
            Diagnostic::warning(cause).in_field("site_height_m")
        })
    }
}
