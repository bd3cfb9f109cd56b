//! The other ways of writing a pattern: relative dB, angles from -180°, and nulls of any depth.

use fwacoord_core::Pattern;

use crate::values::number::{plain, tidy};

/// Simulated patterns have nulls of many hundred dB. Less attenuation errs on the safe side.
const DEEPEST_NULL_DB: f64 = 200.0;

/// `angle:value` pairs with spaces between.
pub(crate) fn parse_pattern(text: &str) -> Result<Pattern, String> {
    text.parse().or_else(|fault| {
        let point = |pair: &str| pair.split_once(':').and_then(|(x, db)| plain(x).zip(plain(db)));
        text.split_whitespace().map(point).collect::<Option<_>>().map_or(Err(fault), pattern_of)
    })
}

/// From pairs of angle and value.
pub(super) fn pattern_of(mut points: Vec<(f64, f64)>) -> Result<Pattern, String> {
    let sign = if points.iter().all(|point| point.1 <= 0.0) { -1.0 } else { 1.0 };
    points.iter_mut().for_each(|point| point.1 = (sign * point.1).min(DEEPEST_NULL_DB));
    if points.iter().any(|point| point.0 < 0.0) {
        points = clockwise(points)?;
    }
    let pairs: Vec<_> = points.iter().map(|(angle, db)| format!("{angle}:{db}")).collect();
    pairs.join(" ").parse()
}

/// Puts the angles to the left of the beam after those to its right.
fn clockwise(mut points: Vec<(f64, f64)>) -> Result<Vec<(f64, f64)>, String> {
    let angles = || points.iter().map(|point| point.0);
    let (least, greatest) = (angles().fold(0.0, f64::min), angles().fold(0.0, f64::max));
    let was_ascending = angles().is_sorted();
    if greatest - least > 360.0 {
        return Err(format!("its angles from {least} to {greatest} go round more than once"));
    } else if greatest == 0.0 && least >= -180.0 {
        // Half a table is mirrored, whichever half it is.
        points.iter_mut().for_each(|point| point.0 = -point.0);
        if was_ascending {
            points.reverse();
        }
        return Ok(points);
    }
    let left = points.iter().take_while(|point| point.0 < 0.0).count();
    points.iter_mut().filter(|point| point.0 < 0.0).for_each(|p| p.0 = tidy(p.0 + 360.0));
    points.rotate_left(left);
    points.dedup();
    // Or it would be taken for half a table.
    if let (Some(&(first, db)), Some(&(..=180.0, _))) = (points.first(), points.last()) {
        points.extend((first == 0.0).then_some((360.0, db)));
    }
    Ok(points)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_notation_gives_the_same_table() {
        for (written, meant) in [
            ("0:0 2:-17 180:-64", "0:0 2:17 180:64"),
            ("-180:-64 -10:-25 0:0 10:-20 180:-64", "0:0 10:20 180:64 350:25"),
            ("0:0 10:20 180:64 -90:40 -0.1:1", "0:0 10:20 180:64 270:40 359.9:1"),
            ("-180:64 -2:17 0:0", "0:0 2:17 180:64"),
            ("-180:64 0:0 10:30 180:64", "0:0 10:30 180:64 360:0"),
            ("0:0 20:558.07 180:-0", "0:0 20:200 180:0"),
            ("0:0 20:-9999", "0:0 20:200"),
        ] {
            assert_eq!(parse_pattern(written), meant.parse(), "{written}");
        }
    }

    #[test]
    fn what_could_be_two_things_is_refused() {
        for (written, cause) in [
            ("0:18 90:-3 180:-20", "not gain"),
            ("-90:20 0:0 300:9", "more than once"),
            ("-10:20 -90:40 0:0 10:20", "out of order"),
            ("0:0 90:-inf", "pairs"),
        ] {
            assert!(parse_pattern(written).unwrap_err().contains(cause), "{written}");
        }
    }
}
