//! The JSON of `check` and `audit`. Scripts depend on it: add keys, never change one.

use std::io::{self, Write};
use std::sync::Arc;

use fwacoord_core::{
    Administration, Aggregate, AllRemedies, Assessment, Band, Budget, Channel, Db, Dbw, Level,
    Line, Megahertz, Pfd, Position, Reading, SiteDoubt, TestPoint, UntestedLevel, Verdict, Victim,
    Zone,
};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::Value;

use crate::Findings;
use crate::links::link_json;
use crate::phrases::rounded;
use crate::remedies::remedies_json;
use crate::terrain_json::TerrainJson;

#[derive(Serialize)]
struct TransmitterJson<'a> {
    administration: Administration,
    reference: &'a str,
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    terrain: Option<TerrainJson>,
    limits: Vec<LimitJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    untested_borders: Vec<UntestedJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    site_doubt: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    rests_on: &'a [Arc<str>],
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    remedies: Option<Value>,
}

#[derive(Serialize)]
struct ReadingJson {
    pfd: Pfd,
    margin_db: Db,
    latitude: f64,
    longitude: f64,
}

impl From<(Position, Reading)> for ReadingJson {
    fn from((place, reading): (Position, Reading)) -> Self {
        Self {
            pfd: reading.pfd(),
            margin_db: reading.margin(),
            // A millimetre: a site may stand metres from the border.
            latitude: rounded(place.latitude, 8),
            longitude: rounded(place.longitude, 8),
        }
    }
}

#[derive(Serialize)]
struct PointJson<'a> {
    neighbour: Administration,
    line: Line,
    zone: &'a Zone,
    channel: Channel,
    band: Band,
    #[serde(flatten)]
    reading: ReadingJson,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    rests_on: &'a [Arc<str>],
}

impl<'a> PointJson<'a> {
    fn new(point: &'a TestPoint, reading: Reading) -> Self {
        Self {
            neighbour: point.neighbour,
            line: point.line,
            zone: &point.zone,
            channel: point.channel,
            band: point.band,
            reading: (point.position, reading).into(),
            rests_on: &point.rests_on,
        }
    }
}

#[derive(Serialize)]
struct PathJson {
    distance_km: f64,
    bearing_deg: f64,
    attenuation_db: f64,
}

impl From<&Budget> for PathJson {
    fn from(budget: &Budget) -> Self {
        Self {
            distance_km: rounded(budget.distance.0 / 1000.0, 6),
            bearing_deg: rounded(budget.bearing.0, 3),
            attenuation_db: rounded(budget.antenna.0, 2),
        }
    }
}

#[derive(Serialize)]
struct LimitJson<'a> {
    #[serde(flatten)]
    point: PointJson<'a>,
    #[serde(flatten)]
    path: PathJson,
}

impl<'a> From<&'a Level> for LimitJson<'a> {
    fn from(level: &'a Level) -> Self {
        Self { point: PointJson::new(&level.point, level.reading), path: (&level.budget).into() }
    }
}

#[derive(Serialize)]
pub(crate) struct UntestedJson {
    neighbour: Option<Administration>,
    #[serde(flatten)]
    reading: ReadingJson,
    #[serde(flatten)]
    path: PathJson,
    above_limit: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    sum: Option<ReadingJson>,
}

impl From<&UntestedLevel> for UntestedJson {
    fn from(level: &UntestedLevel) -> Self {
        Self {
            neighbour: level.neighbour,
            reading: (level.position, level.reading).into(),
            path: (&level.budget).into(),
            above_limit: level.is_above_limit(),
            sum: level.sum.map(Into::into),
        }
    }
}

#[derive(Serialize)]
struct AggregateJson<'a> {
    administration: Administration,
    #[serde(flatten)]
    point: PointJson<'a>,
    frequencies_mhz: [Megahertz; 2],
    contributors: Vec<ContributorJson<'a>>,
    other_contributors: usize,
}

#[derive(Serialize)]
struct ContributorJson<'a> {
    reference: &'a str,
    pfd: f64,
}

impl<'a> From<&'a Aggregate<'a>> for AggregateJson<'a> {
    fn from(sum: &'a Aggregate<'a>) -> Self {
        let contributors = (sum.contributors.iter()).map(|c| ContributorJson {
            reference: &c.station.reference,
            pfd: rounded(c.budget.pfd.0, 2),
        });
        Self {
            administration: sum.administration,
            point: PointJson::new(&sum.point, sum.reading),
            frequencies_mhz: sum.frequencies,
            contributors: contributors.collect(),
            other_contributors: sum.others.map_or(0, |others| others.0),
        }
    }
}

#[derive(Serialize)]
struct StationJson<'a> {
    administration: Administration,
    reference: &'a str,
    interference_dbw: f64,
}

impl<'a> StationJson<'a> {
    fn new(station: &'a fwacoord_core::Assignment, interference: Dbw) -> Self {
        let interference_dbw = rounded(interference.0, 2);
        Self {
            administration: station.administration,
            reference: &station.reference,
            interference_dbw,
        }
    }
}

#[derive(Serialize)]
struct VictimJson<'a> {
    #[serde(flatten)]
    receiver: StationJson<'a>,
    noise_dbw: f64,
    threshold_degradation_db: f64,
    at_risk: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    terrain: Option<TerrainJson>,
    interferers: Vec<StationJson<'a>>,
    other_interferers: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    remedies: Option<Value>,
}

impl<'a> From<&'a Victim<'a>> for VictimJson<'a> {
    fn from(victim: &'a Victim<'a>) -> Self {
        Self {
            receiver: StationJson::new(victim.station, victim.interference),
            noise_dbw: rounded(victim.noise.0, 2),
            threshold_degradation_db: rounded(victim.degradation.0, 2),
            at_risk: victim.is_at_risk(),
            terrain: None,
            remedies: None,
            interferers: victim
                .interferers
                .iter()
                .map(|i| StationJson::new(i.station, i.interference))
                .collect(),
            other_interferers: victim.others.map_or(0, |others| others.0),
        }
    }
}

impl Findings<'_> {
    /// Writes the assessment as one JSON document.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        self.write(out, None)
    }

    /// The same with each transmitter's link, and the remedies of all that is in conflict.
    pub fn write_json_with_remedies(&self, out: impl Write) -> io::Result<()> {
        self.write(out, Some(&self.adviser.all_remedies(&self.assessment)))
    }

    fn write(&self, mut out: impl Write, remedies: Option<&AllRemedies>) -> io::Result<()> {
        let links = remedies.map(|_| self.links());
        let Assessment { transmitters, aggregates, victims, .. } = &self.assessment;
        let opinions = self.station_opinions();
        write_list(&mut out, "{\n\"assignments\"", transmitters, |result| TransmitterJson {
            administration: result.station.administration,
            reference: &result.station.reference,
            verdict: result.verdict,
            terrain: opinions.of_transmitter(result).map(Into::into),
            rests_on: &result.rests_on,
            limits: result.levels.iter().map(Into::into).collect(),
            untested_borders: result.untested.iter().map(Into::into).collect(),
            site_doubt: result.site_doubt.as_ref().map(SiteDoubt::to_string),
            link: links.and_then(|links| links.of(result.station)).as_ref().map(link_json),
            remedies: remedies.and_then(|all| {
                Some(remedies_json(all.transmitters.get(&result.station.identity())?))
            }),
        })?;
        write_list(&mut out, ",\n\"aggregates\"", aggregates, AggregateJson::from)?;
        write_list(&mut out, ",\n\"victims\"", victims, |victim| VictimJson {
            terrain: opinions.of_receiver(victim).map(Into::into),
            remedies: remedies.and_then(|all| {
                Some(remedies_json(all.receivers.get(&victim.station.identity())?))
            }),
            ..victim.into()
        })?;
        write!(
            out,
            ",\n\"basis\": {}\n}}\n",
            serde_json::to_string_pretty(self.basis().provenance())?
        )
    }
}

/// One item a line, so that `grep` and `diff` work on it, and on all cores.
fn write_list<'a, T: Sync, J: Serialize>(
    out: &mut impl Write,
    opening: &str,
    items: &'a [T],
    as_json: impl Fn(&'a T) -> J + Sync,
) -> io::Result<()> {
    let lines = |items: &'a [T]| {
        let mut bytes = Vec::new();
        for item in items {
            bytes.extend(b",\n  ");
            serde_json::to_writer(&mut bytes, &as_json(item))?;
        }
        io::Result::Ok(bytes)
    };
    write!(out, "{opening}: [")?;
    for (index, bytes) in
        items.par_chunks(256).map(lines).collect::<io::Result<Vec<_>>>()?.iter().enumerate()
    {
        out.write_all(&bytes[usize::from(index == 0)..])?;
    }
    out.write_all(b"\n]")
}
