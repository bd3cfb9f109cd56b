//! Vendors' pattern files by name, and what a station takes from the one that it names.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fwacoord_core::{AntennaKind, Db, Diagnostic, Particulars, Severity};

use super::msi::{self, AntennaModel, is_msi};
use crate::encoding::{self, Encoding, Text};
use crate::values::quoted;

/// Vendors state a gain for the middle of the band, and a station may give that of its channel.
const GAIN_TOLERANCE: Db = Db(1.0);
/// The share by which a pattern's frequency may differ from a station's in the same band.
const FREQUENCY_TOLERANCE: f64 = 0.15;

type Shelved = (String, Result<AntennaModel, Diagnostic>);

/// The pattern files of a folder. A station names one by the file's name or by the name in it.
#[derive(Clone, Debug, Default)]
pub struct AntennaLibrary(Arc<Stock>);

/// Most commands need no antenna, so the files are parsed when one is first asked for.
#[derive(Debug, Default)]
struct Stock {
    unparsed: Mutex<Vec<(String, Vec<u8>)>>,
    shelves: OnceLock<Shelves>,
}

#[derive(Debug, Default)]
struct Shelves {
    files: Vec<Shelved>,
    /// Indexes into `files`.
    by_name: HashMap<String, Vec<usize>>,
}

/// Letter case, spaces, hyphens and underscores do not matter.
fn key(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '-' || c == '_', "")
}

/// `None` for a file of another kind, such as a data sheet.
fn model_in(file: &str, bytes: &[u8]) -> Option<Result<AntennaModel, Diagnostic>> {
    let text = match encoding::sniff(bytes) {
        Text::Unicode(text) => Some(text),
        Text::Legacy => Encoding::WINDOWS_CENTRAL.decode(bytes),
        Text::Damaged(_) | Text::Binary => None,
    };
    let (text, is_named_so) = (text.unwrap_or_default(), key(file).ends_with(".msi"));
    (is_named_so || is_msi(&text)).then(|| msi::read(&text).map_err(|fault| fault.in_file(file)))
}

impl Shelves {
    fn of(files: Vec<(String, Vec<u8>)>) -> Self {
        let mut shelves = Self::default();
        for (file, bytes) in files {
            let Some(model) = model_in(&file, &bytes) else { continue };
            let path = Path::new(&file);
            let names = [path.file_name(), path.file_stem()].map(|name| name?.to_str());
            let own = model.as_ref().ok().and_then(|model| model.name.as_deref());
            for name in names.into_iter().chain([own]).flatten() {
                let named = shelves.by_name.entry(key(name)).or_default();
                named.push(shelves.files.len());
                named.dedup();
            }
            shelves.files.push((file, model));
        }
        shelves
    }
}

impl AntennaLibrary {
    /// From the path and bytes of each file. A faulty one matters only to a station that names it.
    pub fn new(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> Self {
        Self(Arc::new(Stock { unparsed: Vec::from_iter(files).into(), shelves: OnceLock::new() }))
    }

    fn shelves(&self) -> &Shelves {
        let unparsed = || self.0.unparsed.lock().unwrap_or_else(PoisonError::into_inner);
        self.0.shelves.get_or_init(|| Shelves::of(std::mem::take(&mut unparsed())))
    }

    /// Each file, with its model or its fault.
    pub fn files(&self) -> impl Iterator<Item = (&str, Result<&AntennaModel, &Diagnostic>)> {
        self.shelves().files.iter().map(|(file, model)| (file.as_str(), model.as_ref()))
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.shelves().by_name.contains_key(&key(name))
    }

    /// The model with its file, or why the name is of no use.
    fn find(&self, name: &str) -> Option<Result<(&str, &AntennaModel), String>> {
        let named = self
            .shelves()
            .by_name
            .get(&key(name))?
            .iter()
            .map(|&index| &self.shelves().files[index]);
        let (file, model) = named.clone().next()?;
        Some(match (named.clone().find(|other| other.1 != *model), model) {
            (Some((other, _)), _) => Err(format!(
                "{} could be {file} or {other}; write the name of one file alone",
                quoted(name)
            )),
            (None, Err(fault)) => Err(format!("its file cannot be read ({fault})")),
            (None, Ok(model)) => Ok((file, model)),
        })
    }

    /// Gives a station without a pattern that of its model, and its gain if it has none.
    /// A model that `may_be_unknown` is named as a description, not to be looked up.
    pub(crate) fn equip(
        &self,
        station: &mut Particulars,
        kind: Option<AntennaKind>,
        may_be_unknown: bool,
    ) -> Vec<Diagnostic> {
        let Some(name) = station.antenna_model.as_ref().filter(|_| station.pattern.is_none())
        else {
            return Vec::new();
        };
        let unused = |severity, cause: String| {
            vec![Diagnostic::new(severity, format!("{cause}, so the reference pattern is used"))]
        };
        let (file, model) = match self.find(name) {
            Some(Ok(found)) => found,
            // The fault is in our own folder, and no reason to refuse a neighbour's file.
            Some(Err(cause)) => return unused(Severity::Attention, cause),
            None if may_be_unknown => return Vec::new(),
            None if self.shelves().files.is_empty() => {
                return unused(Severity::Warning, "there is no antenna library".into());
            }
            None => {
                let cause = format!("{} is not in the antenna library", quoted(name));
                return unused(Severity::Warning, cause);
            }
        };
        let findings = mismatches(station, file, model);
        station.gain_dbi = station.gain_dbi.or(model.gain);
        // An omni's ripple means nothing without an azimuth.
        if kind != Some(AntennaKind::Omni) || station.azimuth_deg.is_some() {
            station.pattern = Some(model.pattern.clone());
        }
        findings
    }
}

/// The signs that a station names the wrong model.
fn mismatches(station: &Particulars, file: &str, model: &AntennaModel) -> Vec<Diagnostic> {
    let gains = station.gain_dbi.zip(model.gain);
    let gain =
        gains.filter(|&(own, its)| (own - its).0.abs() > GAIN_TOLERANCE.0).map(|(own, its)| {
            let severity = if its > own { Severity::Attention } else { Severity::Warning };
            Diagnostic::new(
                severity,
                format!("{file} has {its} dBi, but the given {own} dBi is used"),
            )
        });
    let frequencies = station.tx_frequency_mhz.or(station.rx_frequency_mhz).zip(model.frequency);
    let frequency = frequencies
        .filter(|(own, its)| (its.0 / own.0 - 1.0).abs() > FREQUENCY_TOLERANCE)
        .map(|(own, its)| Diagnostic::warning(format!("{file} is for {its} MHz, not {own} MHz")));
    gain.into_iter().chain(frequency).collect()
}
