//! The units that a heading may name, and how they become a field's own.

use std::fmt;

use super::number::tidy;
use crate::field::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Hertz,
    Kilohertz,
    Megahertz,
    Gigahertz,
    Dbw,
    Dbm,
    Milliwatt,
    Watt,
    Kilowatt,
    Db,
    Dbi,
    Dbd,
    Metre,
    Foot,
    Degree,
    Gon,
}

/// The gain of a half-wave dipole.
const DIPOLE_DBI: f64 = 2.15;

impl Unit {
    pub(crate) const ALL: [Self; 16] = [
        Self::Hertz,
        Self::Kilohertz,
        Self::Megahertz,
        Self::Gigahertz,
        Self::Dbw,
        Self::Dbm,
        Self::Milliwatt,
        Self::Watt,
        Self::Kilowatt,
        Self::Db,
        Self::Dbi,
        Self::Dbd,
        Self::Metre,
        Self::Foot,
        Self::Degree,
        Self::Gon,
    ];

    /// Its symbol, and how headings write it in lower case.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Hertz => ("Hz", "hz"),
            Self::Kilohertz => ("kHz", "khz"),
            Self::Megahertz => ("MHz", "mhz"),
            Self::Gigahertz => ("GHz", "ghz"),
            Self::Dbw => ("dBW", "dbw"),
            Self::Dbm => ("dBm", "dbm"),
            Self::Milliwatt => ("mW", "mw milliwatt"),
            Self::Watt => ("W", "w watt watts"),
            Self::Kilowatt => ("kW", "kw"),
            Self::Db => ("dB", "db"),
            Self::Dbi => ("dBi", "dbi"),
            Self::Dbd => ("dBd", "dbd"),
            Self::Metre => ("m", "m metre metres meter meters metry metrov"),
            Self::Foot => ("ft", "ft feet"),
            Self::Degree => ("degrees", "deg ° degree degrees grad st stupne stupen fok stopinje"),
            Self::Gon => ("gon", "gon"),
        }
    }

    pub(crate) fn spellings(self) -> &'static str {
        self.names().1
    }

    /// As it ends the name of a field.
    pub(crate) fn ending(self) -> &'static str {
        self.spellings().split(' ').next().unwrap_or_default()
    }

    /// `None` unless the field is a number.
    pub(crate) fn of(field: Field) -> Option<Self> {
        let ending = if field.is_coordinate() { "deg" } else { field.name().rsplit('_').next()? };
        Self::ALL.into_iter().find(|unit| unit.ending() == ending)
    }

    /// People write dB for dBi.
    pub(crate) fn is_as_good_as(self, own: Self) -> bool {
        self == own || (self, own) == (Self::Db, Self::Dbi)
    }

    pub(crate) fn suits(self, field: Field) -> bool {
        Self::of(field).is_some_and(|own| self.is_as_good_as(own))
            || self.read(1.0, field).is_some()
    }

    /// A number in this unit, in the field's own. No watts at all are minus infinity.
    pub(crate) fn read(self, number: f64, field: Field) -> Option<f64> {
        let decibels = 10.0 * number.log10();
        Some(tidy(match (self, Self::of(field).filter(|_| !field.is_coordinate())?) {
            (Self::Hertz, Self::Megahertz) => number / 1e6,
            (Self::Kilohertz, Self::Megahertz) => number / 1e3,
            (Self::Gigahertz, Self::Megahertz) => number * 1e3,
            (Self::Dbm, Self::Dbw) => number - 30.0,
            (Self::Milliwatt, Self::Dbw) => decibels - 30.0,
            (Self::Watt, Self::Dbw) => decibels,
            (Self::Kilowatt, Self::Dbw) => decibels + 30.0,
            (Self::Dbd, Self::Dbi) => number + DIPOLE_DBI,
            (Self::Foot, Self::Metre) => number * 0.3048,
            (Self::Gon, Self::Degree) => number * 0.9,
            _ => return None,
        }))
    }

    /// No station has more, which tells the decimals of `24,703` GHz from thousands.
    pub(crate) fn most(self) -> f64 {
        match self {
            Self::Gigahertz | Self::Dbm | Self::Dbd | Self::Gon => 400.0,
            _ => 1e12,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().0)
    }
}
