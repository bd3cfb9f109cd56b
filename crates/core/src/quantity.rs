//! Quantities with their unit in the type, so that a power cannot be added to a power.

use std::fmt;
use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

macro_rules! quantities {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub f64);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                // Adding zero turns -0 into 0.
                (self.0 + 0.0).fmt(f)
            }
        }
    )*};
}

quantities! {
    /// A ratio of powers: a gain, a loss or a margin.
    Db,
    /// A power.
    Dbw,
    /// A spectral power flux density in dBW/(MHz·m²).
    Pfd,
    /// A frequency or a bandwidth.
    Megahertz,
    /// An angle. Azimuths run clockwise from true north, elevations upward.
    Degrees,
    /// A height or a distance.
    Metres,
}

macro_rules! logarithmic {
    ($($name:ident),*) => {$(
        impl $name {
            pub(crate) fn linear(self) -> f64 {
                (self.0 * (std::f64::consts::LN_10 / 10.0)).exp()
            }

            pub(crate) fn from_linear(value: f64) -> Self {
                Self(10.0 * value.log10())
            }
        }

        impl Add<Db> for $name {
            type Output = Self;
            fn add(self, gain: Db) -> Self {
                Self(self.0 + gain.0)
            }
        }

        impl Sub<Db> for $name {
            type Output = Self;
            fn sub(self, loss: Db) -> Self {
                Self(self.0 - loss.0)
            }
        }
    )*};
}

logarithmic!(Db, Dbw, Pfd);

impl Sub for Dbw {
    type Output = Db;
    fn sub(self, other: Self) -> Db {
        Db(self.0 - other.0)
    }
}

impl Sub for Pfd {
    type Output = Db;
    fn sub(self, other: Self) -> Db {
        Db(self.0 - other.0)
    }
}

impl Dbw {
    /// Converts a power in dBm.
    pub fn from_dbm(dbm: f64) -> Self {
        Self(dbm - 30.0)
    }
}

/// A range of frequencies, in whole hertz so that touching edges compare as equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spectrum {
    pub(crate) low_hz: i64,
    pub(crate) high_hz: i64,
}

impl Spectrum {
    pub(crate) fn around(centre: Megahertz, width: Megahertz) -> Self {
        let hertz = |mhz: f64| (mhz * 1e6).round() as i64;
        Self { low_hz: hertz(centre.0 - width.0 / 2.0), high_hz: hertz(centre.0 + width.0 / 2.0) }
    }

    pub(crate) fn between(edges: [Megahertz; 2]) -> Self {
        let [low_hz, high_hz] = edges.map(|edge| (edge.0 * 1e6).round() as i64);
        Self { low_hz, high_hz }
    }

    /// The part that both cover. Touching edges do not overlap.
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let (low_hz, high_hz) = (self.low_hz.max(other.low_hz), self.high_hz.min(other.high_hz));
        (low_hz < high_hz).then_some(Self { low_hz, high_hz })
    }

    pub(crate) fn width_hz(self) -> i64 {
        self.high_hz.saturating_sub(self.low_hz)
    }

    pub(crate) fn edges(self) -> [Megahertz; 2] {
        [self.low_hz, self.high_hz].map(|hz| Megahertz(hz as f64 / 1e6))
    }
}
