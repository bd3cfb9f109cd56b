//! Attachment 2: the analysis of a path's profile.

use std::array;

use multiversion::multiversion;

use super::inputs::Radio;

/// So many points are taken at a time, which lets the compiler use vector instructions.
const LANES: usize = 8;

/// Two antennas, and the ground from one to the other in at least three points.
#[derive(Clone, Copy)]
pub(crate) struct Path<'a> {
    /// Rising from 0.
    pub(crate) distances: &'a [f64],
    /// Above sea level.
    pub(crate) heights: &'a [f64],
    /// h_ts and h_rs, above sea level.
    pub(crate) antennas: [f64; 2],
}

/// The steepest lines from each antenna to the profile, in m/km.
#[derive(Clone, Copy)]
pub(super) struct Slopes {
    /// S_tim (14) and S_rim (18), for each of the two effective earth radii.
    pub(super) curved: [[f64; 2]; 2],
    /// The same over a flat earth.
    flat: [f64; 2],
    /// h_obs (165a): the most by which flat ground rises above the ray.
    obstruction: f64,
}

/// The parameters of Table 7. Of each pair, the transmitter's comes first.
pub(super) struct Geometry {
    pub(super) slopes: Slopes,
    /// The index of the transmitter's horizon, or within sight of the point of least clearance.
    pub(super) obstacle: usize,
    pub(super) is_line_of_sight: bool,
    /// θ_t and θ_r.
    pub(super) horizon_angles: [f64; 2],
    /// d_lt and d_lr.
    pub(super) horizon_distances: [f64; 2],
    /// θ.
    pub(super) angular_distance: f64,
    /// Of the antennas above the smooth earth of the diffraction model (38).
    pub(super) diffraction_heights: [f64; 2],
    /// h_te and h_re.
    pub(super) ducting_heights: [f64; 2],
    /// h_m.
    pub(super) roughness: f64,
}

/// (152) to (157), from a slope as (14) and (18) give it.
pub(super) fn elevation_angle(slope: f64, length: f64, radius: f64) -> f64 {
    1000.0 * (slope / 1000.0 - length / (2.0 * radius)).atan()
}

/// The highest of each of `N` functions of distance and height.
#[inline(always)]
fn highest<const N: usize>(
    (distances, heights): (&[f64], &[f64]),
    values: impl Fn(f64, f64) -> [f64; N],
) -> [f64; N] {
    let mut best = [[f64::NEG_INFINITY; LANES]; N];
    let (distances, last_distances) = distances.as_chunks::<LANES>();
    let (heights, last_heights) = heights.as_chunks::<LANES>();
    let higher = |a: f64, b: f64| if a > b { a } else { b };
    for (distances, heights) in distances.iter().zip(heights) {
        for lane in 0..LANES {
            let values = values(distances[lane], heights[lane]);
            for (best, value) in best.iter_mut().zip(values) {
                best[lane] = higher(best[lane], value);
            }
        }
    }
    let mut best = best.map(|lanes| lanes.into_iter().fold(f64::NEG_INFINITY, higher));
    for (&distance, &height) in last_distances.iter().zip(last_heights) {
        let values = values(distance, height);
        best = array::from_fn(|n| higher(best[n], values[n]));
    }
    best
}

impl Path<'_> {
    pub(super) fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    /// S_tr (15).
    pub(super) fn ray_slope(&self) -> f64 {
        (self.antennas[1] - self.antennas[0]) / self.length()
    }

    fn between_the_ends(&self) -> (&[f64], &[f64]) {
        let last = self.distances.len() - 1;
        (&self.distances[1..last], &self.heights[1..last])
    }

    /// For a point: its slopes over a flat earth and over both curved ones, and h_i (165d).
    #[inline(always)]
    fn slopes_at(&self, radii: [f64; 2]) -> impl Fn(f64, f64) -> [f64; 7] {
        let (length, ray, [transmitter, receiver]) =
            (self.length(), self.ray_slope(), self.antennas);
        let [median, anomalous] = radii.map(|radius| 500.0 / radius);
        move |distance, height| {
            let rest = length - distance;
            let (out, back) = ((height - transmitter) / distance, (height - receiver) / rest);
            [
                out + median * rest,
                back + median * distance,
                out + anomalous * rest,
                back + anomalous * distance,
                out,
                back,
                height - transmitter - ray * distance,
            ]
        }
    }

    #[inline(always)]
    pub(super) fn slopes(&self, radii: [f64; 2]) -> Slopes {
        let [a, b, c, d, out, back, obstruction] =
            highest(self.between_the_ends(), self.slopes_at(radii));
        Slopes { curved: [[a, b], [c, d]], flat: [out, back], obstruction }
    }

    /// For a point: ν |ν| of (16), but for a factor that all points share. It spares a root.
    #[inline(always)]
    fn intrusion_at(&self, radius: f64) -> impl Fn(f64, f64) -> [f64; 1] {
        let (length, ray, start, bulge) =
            (self.length(), self.ray_slope(), self.antennas[0], 500.0 / radius);
        move |distance, height| {
            let product = distance * (length - distance);
            let above = height + bulge * product - start - ray * distance;
            [above * above.abs() / product]
        }
    }

    /// ν_max (16).
    pub(super) fn highest_diffraction_parameter(&self, radius: f64, wavelength: f64) -> f64 {
        let [most] = highest(self.between_the_ends(), self.intrusion_at(radius));
        (most.abs() * 0.002 * self.length() / wavelength).sqrt().copysign(most)
    }

    /// The indices of the two horizons (155), (158).
    #[inline(always)]
    fn horizons(&self, radii: [f64; 2], slopes: &Slopes, is_line_of_sight: bool) -> [usize; 2] {
        let inner = || 1..self.distances.len() - 1;
        if is_line_of_sight {
            let intrusion = self.intrusion_at(radii[0]);
            let most = highest(self.between_the_ends(), &intrusion);
            let point = inner().rfind(|&i| intrusion(self.distances[i], self.heights[i]) == most);
            return [point.unwrap_or(1); 2];
        }
        let slopes_at = self.slopes_at(radii);
        let is_horizon = |end: usize, i: usize| {
            slopes_at(self.distances[i], self.heights[i])[end] == slopes.curved[0][end]
        };
        let first = inner().find(|&i| is_horizon(0, i)).unwrap_or(1);
        [first, inner().rfind(|&i| is_horizon(1, i)).unwrap_or(first)]
    }

    /// h_st and h_sr: the ends of the straight line that fits the ground best.
    #[inline(always)]
    fn smooth_earth(&self) -> [f64; 2] {
        let (mut v1, mut v2) = ([0.0; LANES], [0.0; LANES]);
        let mut add = |lane: usize, d: &[f64], h: &[f64]| {
            let (d, h) = ([d[lane], d[lane + 1]], [h[lane], h[lane + 1]]);
            let step = d[1] - d[0];
            v1[lane] += step * (h[1] + h[0]); // (161)
            v2[lane] += step * (h[1] * (2.0 * d[1] + d[0]) + h[0] * (d[1] + 2.0 * d[0])); // (162)
        };
        let (mut d, mut h) = (self.distances, self.heights);
        while d.len() > LANES && h.len() > LANES {
            (0..LANES).for_each(|lane| add(lane, &d[..=LANES], &h[..=LANES]));
            (d, h) = (&d[LANES..], &h[LANES..]);
        }
        (0..d.len() - 1).for_each(|lane| add(lane, d, h));
        let [v1, v2] = [v1, v2].map(|lanes| lanes.iter().sum::<f64>());
        let length = self.length();
        [2.0 * v1 * length - v2, v2 - v1 * length].map(|v| v / (length * length)) // (163), (164)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn analyse(path: &Path<'_>, radio: &Radio) -> Geometry {
    Geometry::analysed(path, radio)
}

impl Geometry {
    pub(super) fn of(path: &Path<'_>, radio: &Radio) -> Self {
        analyse(path, radio)
    }

    #[inline(always)]
    fn analysed(path: &Path<'_>, radio: &Radio) -> Self {
        let (length, ray, radius) = (path.length(), path.ray_slope(), radio.radii[0]);
        let slopes = path.slopes(radio.radii);
        let is_line_of_sight = slopes.curved[0][0] <= ray; // (150)
        let [first, last] = path.horizons(radio.radii, &slopes, is_line_of_sight);
        let sighted = if is_line_of_sight { [ray, -ray] } else { slopes.curved[0] };
        let horizon_angles = sighted.map(|slope| elevation_angle(slope, length, radius));

        let fitted = path.smooth_earth();
        let ground = [path.heights[0], path.heights[path.heights.len() - 1]];
        let obstruction_angles = [slopes.flat[0] - ray, slopes.flat[1] + ray]; // (165b), (165c)
        let lowered = |end: usize| {
            if slopes.obstruction <= 0.0 {
                return fitted[end]; // (166a), (166b)
            }
            let share = obstruction_angles[end] / (obstruction_angles[0] + obstruction_angles[1]);
            fitted[end] - slopes.obstruction * share // (166c) to (166f)
        };

        let smooth = [0, 1].map(|end| fitted[end].min(ground[end])); // (168)
        let tilt = (smooth[1] - smooth[0]) / length; // (169)
        let between = first.min(last)..=first.max(last);
        let [roughness] = highest(
            (&path.distances[between.clone()], &path.heights[between]),
            |distance, height| [height - smooth[0] - tilt * distance], // (171)
        );
        Self {
            slopes,
            obstacle: first,
            is_line_of_sight,
            horizon_angles,
            horizon_distances: [path.distances[first], length - path.distances[last]],
            angular_distance: 1000.0 * length / radius + horizon_angles[0] + horizon_angles[1], // (159)
            diffraction_heights: [0, 1]
                .map(|end| path.antennas[end] - lowered(end).min(ground[end])), // (167)
            ducting_heights: [0, 1].map(|end| path.antennas[end] - smooth[end]), // (170)
            roughness,
        }
    }
}
