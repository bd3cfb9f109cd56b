//! What an officer says of a planned station or link, read and checked as a file's record is.

use std::collections::BTreeMap;

use fwacoord_casework::Holdings;
use fwacoord_core::{
    Administration, Assignment, Basis, Coverage, Db, Dbw, Diagnostic, Faults, Identity, Links,
    Mast, Metres, Particulars, Role,
};
use fwacoord_exchange::read_fields;

use crate::error::{Error, Result};

/// Nearer than this, coordinates give no azimuth; farther, one of them has a slip.
const HOP: [Metres; 2] = [Metres(10.0), Metres(100_000.0)];
/// What the far end has of the first unless it is given. The antenna's fields go together.
const SHARED: [&str; 3] = ["bandwidth_mhz", "polarisation", "noise_figure_db"];
const ANTENNA: [&str; 4] = ["antenna", "gain_dbi", "beamwidth_deg", "pattern"];
/// What the ends of a link, and a single station, are called until they have references.
pub(crate) const UNNAMED: [&str; 3] = ["(near)", "(far)", "(proposed)"];

/// The fields of a station as they were typed, under their names in the profile.
pub type Fields = BTreeMap<&'static str, String>;

/// A station or a link to be planned.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlanRequest {
    /// Whose it is.
    pub administration: Administration,
    /// The station, or the first end. It needs no reference, frequency or e.i.r.p.
    pub station: Fields,
    /// With it, a link is planned. Unless it has its own, its antenna is like the first.
    pub far_end: Option<Fields>,
    /// The assignment whose place it takes. A link takes that of its far end too.
    pub replaces: Option<String>,
    /// The wanted e.i.r.p.
    pub eirp: Option<Dbw>,
    /// Or for a link, how far above the noise it is to be received.
    pub margin: Option<Db>,
}

impl PlanRequest {
    /// For a single station that replaces none.
    pub fn new(administration: Administration, station: Fields) -> Self {
        Self { administration, station, far_end: None, replaces: None, eirp: None, margin: None }
    }

    /// The station or the two ends, with the warnings.
    pub(crate) fn stations(
        &self,
        basis: &Basis,
        holdings: &Holdings,
    ) -> Result<(Vec<Assignment>, Vec<Diagnostic>)> {
        let refuse_if = |holds: bool, cause: &str| match holds {
            true => Err(Error::Refused(cause.into())),
            false => Ok(()),
        };
        let whose = self.administration;
        refuse_if(!basis.signatories().contains(&whose), &format!("{whose} is not a signatory"))?;
        let is_odd = self.eirp.is_some_and(|eirp| !(-150.0..=150.0).contains(&eirp.0));
        refuse_if(is_odd, "--eirp is not between -150 and 150 dBW")?;
        let is_odd = self.margin.is_some_and(|margin| !(10.0..=100.0).contains(&margin.0));
        refuse_if(is_odd, "--margin is not between 10 and 100 dB")?;

        let [old, old_far_end] = self.replaced(basis, holdings)?;
        let sketches = match &self.far_end {
            None => {
                let known = old_far_end.map(|far_end| ("far_end", far_end.reference.clone()));
                vec![(known.into_iter().chain(self.station.clone()).collect(), old, UNNAMED[2])]
            }
            Some(far) => {
                vec![
                    (self.station.clone(), old, UNNAMED[0]),
                    (self.completed(far), old_far_end, UNNAMED[1]),
                ]
            }
        };
        let (mut stations, mut findings) = (Vec::new(), Vec::new());
        for (mut fields, old, unnamed) in sketches {
            let name = old.map_or(unnamed, |old| &old.reference);
            fields.entry("reference").or_insert(name.into());
            let station = self.read(fields, old, basis, &mut findings);
            let is_taken = |new: &&Assignment| holdings.get(&new.identity()) != old;
            findings.extend(station.as_ref().filter(is_taken).map(|new| {
                let cause = "a new station needs a free reference, and one that replaces another keeps that one's";
                Diagnostic::error(cause).of(&new.reference).in_field("reference")
            }));
            stations.extend(station);
        }
        findings.extend(match &stations[..] {
            [near, far] => hop(near, far),
            [only] if self.far_end.is_none() => unknown_far_end(only, holdings),
            _ => None,
        });
        let (errors, warnings): (Vec<_>, _) = findings.into_iter().partition(Diagnostic::is_error);
        if errors.is_empty() { Ok((stations, warnings)) } else { Err(Faults(errors).into()) }
    }

    fn replaced<'h>(
        &self,
        basis: &'h Basis,
        holdings: &'h Holdings,
    ) -> Result<[Option<&'h Assignment>; 2]> {
        let Some(reference) = &self.replaces else { return Ok([None; 2]) };
        let administration = self.administration;
        let old = holdings.named(reference, administration).ok_or_else(|| {
            Error::Refused(format!(
                "--replaces: the register has no {reference} of {administration}"
            ))
        })?;
        let links =
            Links::new(basis, holdings.members(|_| Role::Background).map(|member| member.0));
        Ok([Some(old), links.of(old).map(|link| link.ends[1])])
    }

    fn completed(&self, far_end: &Fields) -> Fields {
        let has_antenna = ANTENNA.iter().any(|name| far_end.contains_key(name));
        let mut fields = self.station.clone();
        fields.retain(|name, _| SHARED.contains(name) || (!has_antenna && ANTENNA.contains(name)));
        fields.extend(far_end.clone());
        fields
    }

    fn read(
        &self,
        mut fields: Fields,
        old: Option<&Assignment>,
        basis: &Basis,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Assignment> {
        let (any_channel, is_link) = (basis.lowest_centre().to_string(), self.far_end.is_some());
        fields.insert("administration", self.administration.into());
        fields.extend([("tx_frequency_mhz", any_channel.clone()), ("eirp_dbw", "0".into())]);
        if is_link {
            fields.extend([("rx_frequency_mhz", any_channel), ("azimuth_deg", "0".into())]);
            fields.entry("antenna").or_insert("dish".into());
        }
        let (station, mut found) = read_fields(fields.iter().map(|(name, text)| (*name, &**text)));
        let station = station.and_then(|station| {
            let mut planned = Particulars::clone(&station);
            if let Some(old) = old {
                (planned.name, planned.operator) = (old.name.clone(), old.operator.clone());
            }
            if is_link {
                found.extend(set_on_ground(&mut planned, basis));
            }
            Assignment::try_from(planned).ok()
        });
        found.extend(station.iter().flat_map(|station| basis.review(station)));
        // The frequencies are only stand-ins.
        found.retain(|one| !one.field.as_ref().is_some_and(|name| name.ends_with("frequency_mhz")));
        findings.append(&mut found);
        station
    }
}

/// An end of a link needs both heights for its elevation. The model may know that of the site.
fn set_on_ground(end: &mut Particulars, basis: &Basis) -> Vec<Diagnostic> {
    let lacking =
        || Diagnostic::error("missing; a link needs it for the elevation and the clearance");
    let mast = end.antenna_height_m.is_none().then(|| lacking().in_field("antenna_height_m"));
    let site = end.site_height_m.is_none().then(|| {
        let Some((Some(ground), coverage)) = basis.terrain().map(|model| model.height(end.site()))
        else {
            return lacking();
        };
        end.site_height_m = Some(Metres(ground.0.round()));
        let doubt = if coverage == Coverage::Fine { "" } else { ", which can be 100 m off" };
        Diagnostic::warning(format!(
            "missing, so {ground:.0} m is taken from the terrain model{doubt}"
        ))
    });
    let site = site.map(|finding| finding.in_field("site_height_m"));
    mast.into_iter().chain(site).map(|finding| finding.of(&end.reference)).collect()
}

fn unknown_far_end(station: &Assignment, holdings: &Holdings) -> Option<Diagnostic> {
    let far_end = Identity { reference: station.far_end.clone()?, ..station.identity() };
    let cause = format!("the register has no {} of {}", far_end.reference, far_end.administration);
    holdings.get(&far_end).is_none().then(|| Diagnostic::error(cause).in_field("far_end"))
}

fn hop(near: &Assignment, far: &Assignment) -> Option<Diagnostic> {
    let length = Mast::of(near).distance_to(&Mast::of(far));
    let (field, cause) = if near.reference == far.reference {
        ("reference", "both ends have it".into())
    } else if !(HOP[0]..=HOP[1]).contains(&length) {
        let cause = format!("the ends are {length:.0} m apart; a link spans 10 m to 100 km");
        ("latitude/longitude", cause)
    } else {
        return None;
    };
    Some(Diagnostic::error(cause).of(&far.reference).in_field(field))
}
