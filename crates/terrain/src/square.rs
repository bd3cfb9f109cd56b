//! The squares of one degree in which tiles come, and their names.

use std::collections::BTreeSet;
use std::fmt;

use fwacoord_core::{Metres, Position};

const METRES_PER_DEGREE: f64 = 111_200.0;

/// One degree by one degree, named for its south-west corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Square {
    pub(crate) south: i32,
    pub(crate) west: i32,
}

impl Square {
    pub(crate) fn of(position: Position) -> Self {
        Self { south: position.latitude.floor() as i32, west: position.longitude.floor() as i32 }
    }

    pub(crate) fn holds(self, position: Position) -> bool {
        (0.0..1.0).contains(&(position.latitude - f64::from(self.south)))
            && (0.0..1.0).contains(&(position.longitude - f64::from(self.west)))
    }

    /// Those that come within `reach` of any of the positions.
    pub fn around(positions: impl IntoIterator<Item = Position>, reach: Metres) -> BTreeSet<Self> {
        let mut found = BTreeSet::new();
        for Position { latitude, longitude } in positions {
            let (high, narrowing) =
                (reach.0 / METRES_PER_DEGREE, latitude.to_radians().cos().max(0.1));
            let [first, last] = [-high, high]
                .map(|off| Self::of(Position::new(latitude + off, longitude + off / narrowing)));
            let gap = |at: f64, edge: i32| at - at.clamp(f64::from(edge), f64::from(edge + 1));
            for south in first.south..=last.south {
                let is_near = |&west: &i32| {
                    gap(latitude, south).hypot(gap(longitude, west) * narrowing) <= high
                };
                found.extend(
                    (first.west..=last.west).filter(is_near).map(|west| Self { south, west }),
                );
            }
        }
        found
    }

    /// From the start of a name such as `N48E016`, in either case.
    pub(crate) fn parse(name: &str) -> Option<Self> {
        let degrees = |text: &str, signs: [u8; 2]| {
            let side =
                signs.iter().position(|sign| sign.eq_ignore_ascii_case(&text.as_bytes()[0]))?;
            let number = i32::from(text.get(1..)?.parse::<u8>().ok()?);
            Some(if side == 0 { number } else { -number })
        };
        Some(Self {
            south: degrees(name.get(..3)?, *b"NS")?,
            west: degrees(name.get(3..7)?, *b"EW")?,
        })
    }

    /// Its name in Copernicus GLO-90.
    pub(crate) fn copernicus_name(self) -> String {
        let name = self.to_string();
        format!("Copernicus_DSM_COG_30_{}_00_{}_00_DEM", &name[..3], &name[3..])
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let north = if self.south < 0 { 'S' } else { 'N' };
        let east = if self.west < 0 { 'W' } else { 'E' };
        write!(f, "{north}{:02}{east}{:03}", self.south.abs(), self.west.abs())
    }
}
