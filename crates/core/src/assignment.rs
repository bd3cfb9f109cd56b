//! The assignment: one antenna at one site, transmitting, receiving or both.

use std::fmt;
use std::ops::Deref;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::quantity::Spectrum;
use crate::{
    Administration, Db, Dbw, Degrees, Diagnostic, Faults, Mask, Megahertz, Metres, Pattern,
    Position,
};

/// kT at 290 K, in one MHz.
const THERMAL_NOISE: Dbw = Dbw(-143.98);
const DEFAULT_NOISE_FIGURE: Db = Db(8.0);

/// What tells one assignment from all others.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Identity {
    /// Whose it is.
    pub administration: Administration,
    /// That administration's own identifier.
    pub reference: String,
}

macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`")] #[serde(rename = $word)] $variant),*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $word),* })
            }
        }
    };
}

words! {
    /// A station's part in its network.
    StationType { Central = "central", Terminal = "terminal", PointToPoint = "point-to-point" }
}
words! {
    /// Which reference pattern stands in for a missing table.
    AntennaKind { Dish = "dish", Sector = "sector", Omni = "omni" }
}
words! {
    /// The plane of a linear polarisation.
    Polarisation { Horizontal = "H", Vertical = "V" }
}
words! {
    /// How far the coordination of an assignment has come, by the letters of HCM's field 13Y.
    #[non_exhaustive]
    CoordinationStatus {
        Information = "A", Requested = "B", Agreed = "C", AgreedForTests = "D",
        AgreedWithoutInterfering = "E", AgreedAsException = "F", AgreedAtOwnRisk = "G",
        AgreedOnBothTerms = "H", RequestedAgain = "M", Preferential = "P", Deleted = "R",
        Withdrawn = "W", RefusedWithAlternative = "Y", Refused = "Z"
    }
}

impl CoordinationStatus {
    /// Whether the sender asks for an answer.
    pub fn is_request(self) -> bool {
        matches!(self, Self::Requested | Self::RequestedAgain)
    }

    /// Whether it takes the assignment off the register.
    pub fn is_removal(self) -> bool {
        matches!(self, Self::Deleted | Self::Withdrawn)
    }
}

macro_rules! particulars {
    ($($field:ident: $type:ty,)*) => {
        /// The fields of the Annex 3 profile, under the names that files and JSON use;
        /// `docs/formats.md` explains each. What the sender left out stays `None`,
        /// so that a default can always be told from a notified value.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[allow(missing_docs)]
        #[non_exhaustive]
        pub struct Particulars {
            pub administration: Administration,
            pub reference: String,
            pub latitude: f64,
            pub longitude: f64,
            pub antenna: AntennaKind,
            #[serde(default, skip_serializing_if = "std::ops::Not::not")]
            pub passive: bool,
            $(#[serde(skip_serializing_if = "Option::is_none")] pub $field: Option<$type>,)*
        }

        impl Particulars {
            /// An omnidirectional antenna with nothing else known.
            pub fn new(administration: Administration, reference: &str, site: Position) -> Self {
                Self {
                    administration,
                    reference: reference.into(),
                    latitude: site.latitude,
                    longitude: site.longitude,
                    antenna: AntennaKind::Omni,
                    passive: false,
                    $($field: None,)*
                }
            }
        }
    };
}

particulars! {
    station_type: StationType,
    name: String,
    operator: String,
    site_height_m: Metres,
    antenna_height_m: Metres,
    tx_frequency_mhz: Megahertz,
    rx_frequency_mhz: Megahertz,
    bandwidth_mhz: Megahertz,
    emission: String,
    channel_spacing_mhz: Megahertz,
    eirp_dbw: Dbw,
    gain_dbi: Db,
    feeder_loss_db: Db,
    beamwidth_deg: Degrees,
    azimuth_deg: Degrees,
    elevation_deg: Degrees,
    polarisation: Polarisation,
    noise_figure_db: Db,
    noise_dbw: Dbw,
    pattern: Pattern,
    cross_pattern: Pattern,
    tx_mask: Mask,
    rx_mask: Mask,
    in_use_date: Date,
    remarks: String,
    far_end: String,
    antenna_model: String,
    atpc_db: Db,
    equipment_class: String,
    coordination_status: CoordinationStatus,
    request_date: Date,
}

/// [`Particulars`] that hold everything the calculation needs.
///
/// The register loads stored assignments through this check, so it must never become stricter.
/// Checks of plausibility belong to the reading of files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Particulars")]
pub struct Assignment(Particulars);

impl TryFrom<Particulars> for Assignment {
    type Error = Faults;

    fn try_from(p: Particulars) -> Result<Self, Faults> {
        let tables = || p.pattern.iter().chain(&p.cross_pattern);
        let formula = |kind| p.antenna == kind && p.pattern.is_none();
        let directional = p.antenna != AntennaKind::Omni || tables().any(|table| !table.is_flat());
        let (transmits, receives) = (p.tx_frequency_mhz.is_some(), p.rx_frequency_mhz.is_some());
        let needs = [
            (
                !transmits && !receives,
                "tx_frequency_mhz",
                "missing, and so is rx_frequency_mhz; give at least one",
            ),
            (
                !p.passive && !p.bandwidth_mhz.is_some_and(|width| width.0 > 0.0),
                "bandwidth_mhz",
                "missing; give it, or emission, or channel_spacing_mhz",
            ),
            (
                transmits && !p.passive && !p.eirp_dbw.is_some_and(|eirp| eirp.0.is_finite()),
                "eirp_dbw",
                "missing; a transmitter needs eirp_dbw or eirp_dbm, \
                 or else power_dbw or power_dbm with gain_dbi",
            ),
            (
                (receives || formula(AntennaKind::Dish))
                    && !p.gain_dbi.is_some_and(|gain| gain.0.is_finite()),
                "gain_dbi",
                "missing; a receiver and a dish need it",
            ),
            (
                formula(AntennaKind::Sector) && !p.beamwidth_deg.is_some_and(|width| width.0 > 0.0),
                "beamwidth_deg",
                "missing; a sector antenna without a pattern needs it",
            ),
            (
                directional && !p.azimuth_deg.is_some_and(|azimuth| azimuth.0.is_finite()),
                "azimuth_deg",
                "missing; a directional antenna needs it, and a blank is never taken as 0",
            ),
            (!p.site().is_on_earth(), "latitude", "not a position on the earth"),
        ];
        let faults = needs.into_iter().filter(|need| need.0);
        let faults = faults.map(|(_, field, cause)| Diagnostic::error(cause).in_field(field));
        Faults(faults.collect()).or(Self(p))
    }
}

impl Deref for Assignment {
    type Target = Particulars;

    fn deref(&self) -> &Particulars {
        &self.0
    }
}

impl Assignment {
    /// The receiver's noise: as notified, or else from its noise figure and bandwidth.
    pub fn noise(&self) -> Dbw {
        self.noise_dbw.unwrap_or_else(|| {
            let figure = self.noise_figure_db.unwrap_or(DEFAULT_NOISE_FIGURE);
            THERMAL_NOISE + figure + Db::from_linear(self.bandwidth().0)
        })
    }
}

impl Particulars {
    /// Administration and reference.
    pub fn identity(&self) -> Identity {
        Identity { administration: self.administration, reference: self.reference.clone() }
    }

    /// Where the antenna stands.
    pub fn site(&self) -> Position {
        Position::new(self.latitude, self.longitude)
    }

    /// The antenna's height above sea level.
    pub(crate) fn height(&self) -> Option<f64> {
        Some(self.site_height_m?.0 + self.antenna_height_m?.0)
    }

    pub(crate) fn bandwidth(&self) -> Megahertz {
        self.bandwidth_mhz.unwrap_or_default()
    }

    /// The spacing that the masks are scaled to. It is never less than the bandwidth,
    /// since a mask cannot be narrower than the signal that it holds.
    pub fn channel_spacing(&self) -> Megahertz {
        Megahertz(self.channel_spacing_mhz.unwrap_or_default().0.max(self.bandwidth().0))
    }

    /// The limit is per MHz, so a narrower emission counts as one of 1 MHz.
    pub(crate) fn reference_bandwidth(&self) -> Megahertz {
        Megahertz(self.bandwidth().0.max(1.0))
    }

    pub(crate) fn spectrum_around(&self, centre: Megahertz) -> Spectrum {
        Spectrum::around(centre, self.reference_bandwidth())
    }
}
