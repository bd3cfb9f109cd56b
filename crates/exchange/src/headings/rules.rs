//! Which concepts make which field.

use std::sync::LazyLock;

use super::dictionary::{Concepts, concepts};
use crate::field::Field;

/// The ways to name each field. A concept with `?` may be left out, and a way with `~` gives
/// place to any other. A way that stands under two fields could mean either.
const RULES: &[(Field, &str)] = &[
    (Field::Administration, "administration code? country?|~country code?"),
    (
        Field::Reference,
        "reference id? number? code? station? link?|id station|id link|designation station|\
         designation link|~id|~designation|~number link|~number station|~code station",
    ),
    (Field::Action, "action"),
    (Field::StationType, "station type"),
    (Field::Name, "name station? site?|site designation|~name link|~site|~station"),
    (Field::Operator, "operator name?"),
    (Field::Latitude, "latitude geographic? *|width geographic *|~width *"),
    (Field::Longitude, "longitude geographic? *|length geographic *|~length *"),
    (
        Field::SiteHeight,
        "height site above? sea?|height sea above? ground? *|height ground *|height station?|\
         elevation site|elevation ground *|elevation sea above? ground? *|elevation station?",
    ),
    (Field::AntennaHeight, "height antenna *|height above ground antenna? *|height station?"),
    (Field::TxFrequency, "frequency tx? channel? station? site? link?|~tx"),
    (Field::RxFrequency, "frequency rx? channel? station? site? link?|~rx"),
    (Field::Bandwidth, "width band channel? *|width channel *"),
    (Field::Emission, "emission designation? type? code? *|designation tx"),
    (Field::ChannelSpacing, "channel spacing"),
    (Field::Eirp, "eirp power? radiated? most? *|radiated power most? *"),
    (Field::Power, "power output? most? *"),
    (Field::Antenna, "antenna type? *"),
    (Field::AntennaModel, "antenna model *"),
    (Field::Gain, "gain antenna? most? *"),
    (Field::FeederLoss, "feeder loss antenna? *"),
    (Field::Beamwidth, "beam width antenna? azimuth? *"),
    (Field::Azimuth, "azimuth angle? antenna? beam? *"),
    (Field::Elevation, "elevation angle antenna? beam? *|elevation antenna? beam? station? tx?"),
    (Field::Polarisation, "polarisation antenna? link? *"),
    (Field::NoiseFigure, "noise figure rx?|noise number rx?"),
    (Field::Noise, "noise power? rx?"),
    (Field::Pattern, "pattern antenna? *"),
    (Field::CrossPattern, "cross pattern polarisation? antenna? *"),
    (Field::TxMask, "mask tx"),
    (Field::RxMask, "mask rx"),
    (Field::InUseDate, "use date"),
    (Field::Remarks, "remarks"),
];
/// What `*` allows.
const OF_THE_STATION: &str = "site station tx";

struct Way {
    field: Field,
    needed: Concepts,
    allowed: Concepts,
    is_weak: bool,
}

fn way(field: Field, text: &str) -> Way {
    let mut way = Way { field, needed: 0, allowed: 0, is_weak: text.starts_with('~') };
    for name in text.trim_start_matches('~').split(' ') {
        way.needed |= concepts(name);
        way.allowed |= concepts(if name == "*" { OF_THE_STATION } else { name.trim_matches('?') });
    }
    way
}

/// The fields that these concepts may name, each with whether it gives place to another heading.
pub(super) fn fields(given: Concepts) -> Vec<(Field, bool)> {
    static WAYS: LazyLock<Vec<Way>> = LazyLock::new(|| {
        let ways = |&(field, ways): &(_, &'static str)| ways.split('|').map(move |w| way(field, w));
        RULES.iter().flat_map(ways).collect()
    });
    let fits = |way: &&Way| given & way.needed == way.needed && given & !way.allowed == 0;
    let mut fields: Vec<_> = WAYS.iter().filter(fits).map(|way| (way.field, way.is_weak)).collect();
    fields.dedup_by_key(|found| found.0);
    fields
}

/// Whether they change the meaning of any heading that they stand with, as "RX" does to "Power".
pub(super) fn are_binding(given: Concepts) -> bool {
    given & concepts("rx sea above radiated noise cross") != 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rules_use_only_concepts_of_the_dictionary() {
        for name in RULES.iter().flat_map(|rule| rule.1.split(['|', ' '])).filter(|&n| n != "*") {
            assert_ne!(concepts(name.trim_matches(['?', '~'])), 0, "{name}");
        }
    }
}
