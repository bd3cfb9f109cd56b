//! The fields of the Annex 3 profile: column names, XML elements and JSON keys.

use fwacoord_core::Assignment;

use crate::Change;

macro_rules! fields {
    ($($field:ident $name:literal $annex2b:literal $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Field { $($field),* }

        impl Field {
            pub(crate) const ALL: &[Self] = &[$(Self::$field),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$field => $name),* }
            }

            /// Empty where Annex 2B has no such field.
            pub(crate) fn annex2b(self) -> &'static str {
                match self { $(Self::$field => $annex2b),* }
            }

            pub(crate) fn help(self) -> &'static str {
                match self { $(Self::$field => $help),* }
            }
        }
    };
}

fields! {
    Administration "administration" "4B" "AUT, CZE, D, HNG, SVK or SVN; always needed",
    Reference "reference" "13X" "your own identifier, the same for life; always needed",
    Action "action" "13Y" "add (the default), modify or delete",
    StationType "station_type" "" "central, terminal or point-to-point",
    Name "name" "4A" "text",
    Operator "operator" "" "text",
    Latitude "latitude" "4C" "degrees north, WGS84; needed",
    Longitude "longitude" "4C" "degrees east, WGS84; needed",
    SiteHeight "site_height_m" "4Z" "metres above sea level",
    AntennaHeight "antenna_height_m" "9Y" "metres above ground",
    TxFrequency "tx_frequency_mhz" "1A" "MHz, centre; this or rx_frequency_mhz is needed",
    RxFrequency "rx_frequency_mhz" "1A" "MHz, centre",
    Bandwidth "bandwidth_mhz" "7A" "MHz; needed, unless emission or channel_spacing_mhz is given",
    Emission "emission" "7A" "designation such as 28M0G7W",
    ChannelSpacing "channel_spacing_mhz" "7G3" "MHz; the bandwidth if blank",
    Eirp "eirp_dbw" "8B" "dBW in the main beam; needed to transmit",
    EirpDbm "eirp_dbm" "" "dBm; in place of eirp_dbw",
    Power "power_dbw" "8B" "dBW at the transmitter; with gain_dbi, in place of eirp_dbw",
    PowerDbm "power_dbm" "" "dBm at the transmitter; with gain_dbi, in place of eirp_dbw",
    Antenna "antenna" "9XT" "dish, sector or omni",
    Gain "gain_dbi" "9X1" "dBi; needed for a dish and to receive",
    FeederLoss "feeder_loss_db" "9L" "dB",
    Beamwidth "beamwidth_deg" "" "degrees between the 3 dB points; needed for a sector",
    Azimuth "azimuth_deg" "9A" "degrees clockwise from true north; needed, unless omni",
    Elevation "elevation_deg" "9B" "degrees, positive upward",
    Polarisation "polarisation" "9D" "H or V",
    NoiseFigure "noise_figure_db" "" "dB; 8 if blank",
    Noise "noise_dbw" "9H" "dBW; in place of noise_figure_db",
    Pattern "pattern" "9X" "degrees:dB below the peak, as 0:0 2:17 10:29 180:64",
    CrossPattern "cross_pattern" "9X" "degrees:dB below the co-polar peak",
    TxMask "tx_mask" "7G" "MHz:dB, as 10.65:0 14.12:10 49:51",
    RxMask "rx_mask" "7G" "MHz:dB",
    Passive "passive" "0A" "yes for a passive repeater",
    InUseDate "in_use_date" "2C" "as 2026-03-01",
    Remarks "remarks" "13Z" "text",
    FarEnd "far_end" "" "the reference of the station at the other end of the link",
    AntennaModel "antenna_model" "9XT" "the name of a pattern file in the antenna library",
    Atpc "atpc_db" "8B3" "dB by which automatic control may lower the power; it earns no credit",
    EquipmentClass "equipment_class" "7G1" "as 2 or 4L",
    CoordinationStatus "coordination_status" "13Y" "a letter of HCM; B and M ask for an answer",
    RequestDate "request_date" "2W" "when coordination was requested, as 2026-03-01",
}

/// One of these gives the e.i.r.p.
pub(crate) const POWERS: [Field; 4] = [Field::Eirp, Field::EirpDbm, Field::Power, Field::PowerDbm];
/// One of these gives the bandwidth.
pub(crate) const BANDWIDTHS: [Field; 3] =
    [Field::Bandwidth, Field::Emission, Field::ChannelSpacing];

/// A field's value as it is written.
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Yes,
}

impl Value {
    pub(crate) fn into_text(self) -> String {
        match self {
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Text(text) => text,
            Self::Yes => "true".into(),
        }
    }
}

impl Field {
    /// Letter case, spaces, hyphens and brackets do not matter: `EIRP (dBW)` is `eirp_dbw`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        if name.len() > 64 {
            return None;
        }
        Self::ALL.iter().copied().find(|field| field.name() == name).or_else(|| {
            let letters =
                |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let given = letters(name).replace("polarization", "polarisation");
            Self::ALL.iter().copied().find(|field| letters(field.name()) == given)
        })
    }

    /// Whether it is free text, which no figure depends on.
    pub(crate) fn is_description(self) -> bool {
        matches!(self, Self::Name | Self::Operator | Self::Remarks)
    }

    pub(crate) fn is_coordinate(self) -> bool {
        matches!(self, Self::Latitude | Self::Longitude)
    }

    /// How people write its unit, in lower case. Empty unless it is a number.
    pub(crate) fn units(self) -> &'static [&'static str] {
        match self.name().rsplit('_').next().unwrap_or_default() {
            "latitude" => &["n", "deg"],
            "longitude" => &["e", "o", "deg"],
            "deg" => &["deg", "grad", "fok", "st"],
            "m" => &["m"],
            "mhz" => &["mhz"],
            "dbw" => &["dbw"],
            "dbm" => &["dbm"],
            "dbi" | "db" => &["db", "dbi"],
            _ => &[],
        }
    }

    /// The words that it may hold. Empty unless there are only a few.
    pub(crate) fn choices(self) -> &'static [&'static str] {
        match self {
            Self::Action => &["add", "modify", "delete"],
            Self::StationType => &["central", "terminal", "point-to-point"],
            Self::Antenna => &["dish", "sector", "omni"],
            Self::Polarisation => &["H", "V"],
            _ => &[],
        }
    }

    /// Other ways of giving the e.i.r.p. are read, but never written.
    pub(crate) fn written() -> impl Iterator<Item = Self> {
        let is_alternative = |f: &Self| matches!(f, Self::EirpDbm | Self::Power | Self::PowerDbm);
        Self::ALL.iter().copied().filter(move |field| !is_alternative(field))
    }

    pub(crate) fn of(self, change: &Change) -> Option<Value> {
        match (self, change) {
            (Self::Action, _) => text(Some(change.action())),
            (Self::Administration, _) => text(Some(change.administration())),
            (Self::Reference, Change::Delete(identity, _)) => text(Some(&identity.reference)),
            _ => self.of_assignment(change.assignment()?),
        }
    }

    fn of_assignment(self, a: &Assignment) -> Option<Value> {
        let number = match self {
            Self::Latitude => a.latitude,
            Self::Longitude => a.longitude,
            Self::SiteHeight => a.site_height_m?.0,
            Self::AntennaHeight => a.antenna_height_m?.0,
            Self::TxFrequency => a.tx_frequency_mhz?.0,
            Self::RxFrequency => a.rx_frequency_mhz?.0,
            Self::Bandwidth => a.bandwidth_mhz?.0,
            Self::ChannelSpacing => a.channel_spacing_mhz?.0,
            Self::Eirp => a.eirp_dbw?.0,
            Self::Gain => a.gain_dbi?.0,
            Self::FeederLoss => a.feeder_loss_db?.0,
            Self::Beamwidth => a.beamwidth_deg?.0,
            Self::Azimuth => a.azimuth_deg?.0,
            Self::Elevation => a.elevation_deg?.0,
            Self::NoiseFigure => a.noise_figure_db?.0,
            Self::Noise => a.noise_dbw?.0,
            Self::Atpc => a.atpc_db?.0,
            Self::Reference => return text(Some(&a.reference)),
            Self::StationType => return text(a.station_type),
            Self::Name => return text(a.name.as_ref()),
            Self::Operator => return text(a.operator.as_ref()),
            Self::Emission => return text(a.emission.as_ref()),
            Self::Antenna => return text(Some(a.antenna)),
            Self::Polarisation => return text(a.polarisation),
            Self::Pattern => return text(a.pattern.as_ref()),
            Self::CrossPattern => return text(a.cross_pattern.as_ref()),
            Self::TxMask => return text(a.tx_mask.as_ref()),
            Self::RxMask => return text(a.rx_mask.as_ref()),
            Self::Passive => return a.passive.then_some(Value::Yes),
            Self::InUseDate => return text(a.in_use_date),
            Self::Remarks => return text(a.remarks.as_ref()),
            Self::FarEnd => return text(a.far_end.as_ref()),
            Self::AntennaModel => return text(a.antenna_model.as_ref()),
            Self::EquipmentClass => return text(a.equipment_class.as_ref()),
            Self::CoordinationStatus => return text(a.coordination_status),
            Self::RequestDate => return text(a.request_date),
            Self::Administration | Self::Action | Self::EirpDbm | Self::Power | Self::PowerDbm => {
                return None;
            }
        };
        Some(Value::Number(number))
    }
}

fn text(value: Option<impl ToString>) -> Option<Value> {
    value.map(|value| Value::Text(value.to_string()))
}

/// The fields that an assignment has, by name, in the order of the profile.
pub fn parameters(assignment: &Assignment) -> Vec<(&'static str, String)> {
    let own = (Field::Administration.name(), assignment.administration.into());
    let others = Field::written()
        .filter_map(|field| Some((field.name(), field.of_assignment(assignment)?.into_text())));
    [own].into_iter().chain(others).collect()
}
