//! Section 4.2.1: all obstacles as one knife edge.

use super::geometry::Path;

/// L_bull, from the steepest slopes (14), (18) over an earth of this radius.
pub(super) fn loss(path: &Path<'_>, [out, back]: [f64; 2], radius: f64, wavelength: f64) -> f64 {
    let (length, ray) = (path.length(), path.ray_slope());
    let parameter = if out < ray {
        path.highest_diffraction_parameter(radius, wavelength)
    } else {
        // (20) at the Bullington point (19), in a form that also holds for a grazing ray.
        (0.002 * length / wavelength * (out - ray) * (back + ray).max(0.0)).sqrt()
    };
    let edge = knife_edge(parameter); // (17), (21)
    edge + (1.0 - (-edge / 6.0).exp()) * (10.0 + 0.02 * length) // (22)
}

/// J(ν) (13).
fn knife_edge(parameter: f64) -> f64 {
    if parameter <= -0.78 {
        return 0.0;
    }
    let shifted = parameter - 0.1;
    6.9 + 20.0 * ((shifted * shifted + 1.0).sqrt() + shifted).log10()
}
