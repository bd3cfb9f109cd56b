//! Tables of `abscissa:attenuation` pairs, the notation of both patterns and masks.

use std::fmt;
use std::sync::Arc;

const MAX_POINTS: usize = 3600;
const MAX_ATTENUATION_DB: f64 = 200.0;

/// Points in ascending order, linear in dB between them. Two at one abscissa make a step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve(pub(crate) Arc<[(f64, f64)]>);

impl Curve {
    /// `abscissa` names the first number of a pair in errors.
    pub(crate) fn parse(text: &str, abscissa: &str) -> Result<Self, String> {
        let number = |text: &str| text.parse::<f64>().ok().filter(|x| x.is_finite());
        let mut points: Vec<(f64, f64)> = Vec::new();
        for pair in text.split_whitespace() {
            let (x, db) = pair
                .split_once(':')
                .and_then(|(x, db)| Some((number(x)? + 0.0, number(db)? + 0.0)))
                .ok_or_else(|| format!("write {abscissa}:attenuation pairs with spaces between"))?;
            if points.len() == MAX_POINTS {
                return Err(format!("more than the limit of {MAX_POINTS} points"));
            } else if x < 0.0 {
                return Err(format!("the {abscissa} {x} is negative"));
            } else if points.last().is_some_and(|last| x < last.0) {
                return Err(format!("the {abscissa} {x} is out of order; they must ascend"));
            } else if db < 0.0 {
                return Err(format!(
                    "{db} at {x} is negative: write attenuation below the peak, not gain"
                ));
            } else if db > MAX_ATTENUATION_DB {
                return Err(format!("{db} dB at {x} is more than {MAX_ATTENUATION_DB} dB"));
            }
            points.push((x, db));
        }
        if points.is_empty() {
            return Err("the table is empty".into());
        }
        Ok(Self(points.into()))
    }

    pub(crate) fn points(&self) -> &[(f64, f64)] {
        &self.0
    }

    /// The last point.
    pub(crate) fn end(&self) -> (f64, f64) {
        self.0.last().copied().unwrap_or_default()
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, (x, db)) in self.0.iter().enumerate() {
            write!(f, "{}{x}:{db}", if i == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}

/// The value at `x` on the straight line through two points of different abscissa.
pub(crate) fn interpolate((x0, y0): (f64, f64), (x1, y1): (f64, f64), x: f64) -> f64 {
    y0 + (y1 - y0) * ((x - x0) / (x1 - x0))
}

/// Gives a newtype over [`Curve`] with a `FromStr` its text form, in serde too.
macro_rules! written_as_pairs {
    ($name:ident) => {
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use written_as_pairs;
