//! What every figure rests on: the agreement, the borders, and the lines that follow from them.

use std::sync::Arc;

use jiff::civil::Date;
use rayon::prelude::*;
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::agreement::{self, Agreement};
use crate::geography::{Borders, Course, TestLine, TestLines, UntestedBorder};
use crate::terms::Terms;
use crate::{
    Administration, Db, Diagnostic, Elevation, Faults, Metres, Particulars, Pfd, Progress,
};

/// The cache entry for the built-in agreement and borders; `data/regenerate` writes it.
const BUILT_IN_LINES: &[u8] = include_bytes!("../data/lines.bin");
const DEFAULT_RISK_THRESHOLD: Db = Db(1.0);

/// A file that replaces a built-in one.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// For errors and reports.
    pub name: &'a str,
    /// Its content.
    pub text: &'a str,
}

impl<'a> Source<'a> {
    /// Without the mark that Windows editors put first.
    fn content(self) -> &'a str {
        self.text.trim_start_matches('\u{feff}')
    }
}

/// The files that a basis is made of. What is left out is built in, or empty.
#[derive(Clone, Copy, Default)]
pub struct Sources<'a> {
    /// The agreement, as TOML.
    pub agreement: Option<Source<'a>>,
    /// The borders, as GeoJSON.
    pub borders: Option<Source<'a>>,
    /// Accommodations, operators' agreements and withdrawals, as TOML.
    pub terms: Option<Source<'a>>,
}

/// Keeps what takes a second or more to derive. Entries carry a checksum,
/// so one that is lost, damaged or stale is only derived again.
pub trait Cache {
    /// The entry last stored under `name`.
    fn load(&self, name: &str) -> Option<Vec<u8>>;
    /// Replaces the entry under `name`.
    fn store(&self, name: &str, entry: &[u8]);
}

/// The versions of everything that a result depends on, apart from the assignments.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Provenance {
    /// The program's version.
    pub program: &'static str,
    /// The agreement file's title.
    pub agreement: String,
    /// The checksum of the agreement file.
    pub agreement_sha256: String,
    /// The credit of the border data, or else its file's name.
    pub borders: String,
    /// The checksum of the border file.
    pub borders_sha256: String,
    /// The checksum of the terms file, if there is one.
    pub terms_sha256: Option<String>,
    /// The accommodations, operators' agreements and withdrawals that count on the day.
    pub terms_in_force: Vec<Arc<str>>,
    /// The limit of clauses 3.3 and 3.4.
    pub pfd_limit: Pfd,
    /// Gas loss, if the administrations have agreed on one.
    pub gas_db_per_km: f64,
    /// The cut-off distance, if they have agreed on one.
    pub max_distance_km: Option<f64>,
    /// The threshold degradation above which a receiver is at risk.
    pub risk_threshold_db: Db,
    /// The elevation model of the second opinion. It changes when a tile is added or replaced.
    pub terrain: Option<String>,
}

/// The agreement and the borders on one day, ready for use. A clone costs little.
#[derive(Clone)]
pub struct Basis {
    pub(crate) agreement: Arc<Agreement>,
    pub(crate) borders: Arc<Borders>,
    pub(crate) terms: Arc<Terms>,
    pub(crate) day: Date,
    lines: Arc<TestLines>,
    agreement_text: Arc<str>,
    terms_text: Option<Arc<str>>,
    provenance: Provenance,
    progress: Arc<Progress>,
    terrain: Option<Arc<dyn Elevation>>,
}

impl Basis {
    /// The built-in agreement on the built-in borders.
    pub fn built_in() -> Result<Self, Faults> {
        Self::load(Sources::default(), Date::ZERO, None)
    }

    /// Validates the files, and derives the test lines.
    pub fn load(
        sources: Sources<'_>,
        day: Date,
        cache: Option<&dyn Cache>,
    ) -> Result<Self, Faults> {
        let agreement_file = sources
            .agreement
            .unwrap_or(Source { name: "built-in agreement", text: agreement::BUILT_IN });
        let agreement = Agreement::parse(agreement_file.content())
            .map_err(|faults| faults.in_file(agreement_file.name))?;
        let read_terms = |file: Source<'_>| {
            Terms::parse(file.content(), &agreement).map_err(|faults| faults.in_file(file.name))
        };
        let terms = sources.terms.map(read_terms).transpose()?.unwrap_or_default();
        let borders_name = sources.borders.map_or("built-in borders", |file| file.name);
        let (borders, borders_sha256) =
            load_borders(sources.borders, cache).map_err(|faults| faults.in_file(borders_name))?;
        let lines =
            load_lines(&agreement, &terms, &borders, &borders_sha256, cache).map_err(|faults| {
                faults.in_file(&format!("{} on {borders_name}", agreement_file.name))
            })?;
        let contradictions = terms.contradictions(&lines.tested).into_iter().map(Diagnostic::error);
        Faults(contradictions.collect())
            .in_file(sources.terms.map_or("", |file| file.name))
            .or(())?;
        let provenance = Provenance {
            program: env!("CARGO_PKG_VERSION"),
            agreement: agreement.title.clone(),
            agreement_sha256: hex::encode(Sha256::digest(agreement_file.text)),
            borders: if borders.credit.is_empty() { borders_name } else { &borders.credit }.into(),
            borders_sha256: hex::encode(borders_sha256),
            terms_sha256: sources.terms.map(|file| hex::encode(Sha256::digest(file.text))),
            terms_in_force: terms.in_force(day),
            pfd_limit: agreement.limit,
            gas_db_per_km: agreement.gas_db_per_km,
            max_distance_km: agreement.max_distance.map(|distance| distance.0 / 1000.0),
            risk_threshold_db: DEFAULT_RISK_THRESHOLD,
            terrain: None,
        };
        Ok(Self {
            agreement: agreement.into(),
            borders: borders.into(),
            terms: terms.into(),
            day,
            lines: lines.into(),
            agreement_text: agreement_file.text.into(),
            terms_text: sources.terms.map(|file| file.text.into()),
            provenance,
            progress: Arc::default(),
            terrain: None,
        })
    }

    /// The same on another day, when other terms may be in force.
    pub fn on(&self, day: Date) -> Self {
        let provenance =
            Provenance { terms_in_force: self.terms.in_force(day), ..self.provenance.clone() };
        Self { day, provenance, ..self.clone() }
    }

    /// The day on which the terms are taken.
    pub fn day(&self) -> Date {
        self.day
    }

    /// How far the studies on this basis have come.
    pub fn progress(&self) -> &Arc<Progress> {
        &self.progress
    }

    /// Lays out all lines now, on all cores. Otherwise each is laid out when it is first needed.
    pub fn lay_out(&self) {
        let TestLines { tested, untested } = &*self.lines;
        rayon::join(
            || untested.par_iter().for_each(|border| _ = border.pieces(&self.borders)),
            || tested.par_iter().for_each(|line| _ = line.pieces(&self.borders)),
        );
    }

    /// The same, and the outlines that maps are drawn from.
    pub fn lay_out_with_outlines(&self) {
        self.lay_out();
        self.borders.countries.par_iter().for_each(|country| _ = country.outline());
    }

    /// The terms file, to keep beside a result.
    pub fn terms_text(&self) -> Option<&str> {
        self.terms_text.as_deref()
    }

    /// Sets the threshold degradation above which a receiver is at risk.
    pub fn with_risk_threshold(mut self, threshold: Db) -> Self {
        self.provenance.risk_threshold_db = threshold;
        self
    }

    /// Sets the elevation model for second opinions. Without one there are none.
    pub fn with_terrain(mut self, model: Option<Arc<dyn Elevation>>) -> Self {
        self.provenance.terrain = model.as_ref().map(|model| model.name().into());
        Self { terrain: model, ..self }
    }

    /// The elevation model, if there is one.
    pub fn terrain(&self) -> Option<&dyn Elevation> {
        self.terrain.as_deref()
    }

    /// An error for each tile that was needed and could not be used. Ask after the work:
    /// the paths over such a tile have counted as paths without terrain.
    pub fn terrain_faults(&self) -> Result<(), Faults> {
        Faults(self.terrain().map(Elevation::faults).unwrap_or_default()).or(())
    }

    /// The versions to record beside a result.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    /// The agreement file, to keep beside a result.
    pub fn agreement_text(&self) -> &str {
        &self.agreement_text
    }

    /// The administrations that are bound.
    pub fn signatories(&self) -> &[Administration] {
        &self.agreement.signatories
    }

    /// How far inside the neighbour the preferential line runs.
    pub fn preferential_distance(&self) -> Metres {
        self.agreement.preferential_distance
    }

    /// Whether this is a signatory's station that transmits or receives in the band.
    pub fn covers(&self, station: &Particulars) -> bool {
        self.signatories().contains(&station.administration) && self.is_in_band(station)
    }

    pub(crate) fn is_in_band(&self, station: &Particulars) -> bool {
        let mut centres = station.tx_frequency_mhz.iter().chain(&station.rx_frequency_mhz);
        centres.any(|&f| !self.agreement.blocks_under(station.spectrum_around(f)).is_empty())
    }

    pub(crate) fn lines_of(&self, from: Administration) -> impl Iterator<Item = &TestLine> {
        self.lines.tested.iter().filter(move |line| line.from == from)
    }

    pub(crate) fn untested_borders_of(
        &self,
        from: Administration,
    ) -> impl Iterator<Item = &UntestedBorder> {
        self.lines.untested.iter().filter(move |border| border.from == from)
    }
}

type Checksum = [u8; 32];

fn load_borders(
    file: Option<Source<'_>>,
    cache: Option<&dyn Cache>,
) -> Result<(Borders, Checksum), Faults> {
    let damaged = || Faults::from(Diagnostic::error("the packed outlines cannot be read"));
    let Some(file) = file else {
        let borders = Borders::built_in().ok_or_else(damaged)?;
        return Ok((borders, Sha256::digest(Borders::BUILT_IN).into()));
    };
    let sha256: Checksum = Sha256::digest(file.text).into();
    let key = [&sha256[..], &[Borders::PACKING_VERSION]].concat();
    let cached = cache.and_then(|cache| Borders::unpack(open(&cache.load("borders")?, &key)?));
    if let Some(borders) = cached {
        return Ok((borders, sha256));
    }
    let packed = Borders::pack_geojson(file.content())?;
    if let Some(cache) = cache {
        cache.store("borders", &seal(&packed, &key));
    }
    Ok((Borders::unpack(&packed).ok_or_else(damaged)?, sha256))
}

fn load_lines(
    agreement: &Agreement,
    terms: &Terms,
    borders: &Borders,
    borders_sha256: &Checksum,
    cache: Option<&dyn Cache>,
) -> Result<TestLines, Faults> {
    let unpackable = |error: postcard::Error| Diagnostic::error(error.to_string());
    let key = postcard::to_stdvec(&(borders_sha256, TestLines::recipe(agreement), &terms.sections));
    let key = key.map_err(unpackable)?;
    let read = |entry: &[u8]| postcard::from_bytes(open(entry, &key)?).ok();
    if let Some(lines) = read(BUILT_IN_LINES).or_else(|| read(&cache?.load("lines")?)) {
        return Ok(lines);
    }
    let lines = TestLines::derive(agreement, &terms.sections, borders)
        .map_err(|faults| borders.blame(agreement, faults))?;
    if let Some(cache) = cache {
        cache.store("lines", &seal(&postcard::to_stdvec(&lines).map_err(unpackable)?, &key));
    }
    Ok(lines)
}

fn checksum(content: &[u8], key: &[u8]) -> Checksum {
    Sha256::new().chain_update(key).chain_update(content).finalize().into()
}

fn seal(content: &[u8], key: &[u8]) -> Vec<u8> {
    [&checksum(content, key), content].concat()
}

/// The content of an entry that is whole and was made from `key`.
fn open<'a>(entry: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let (stored, content) = entry.split_first_chunk()?;
    (*stored == checksum(content, key)).then_some(content)
}
