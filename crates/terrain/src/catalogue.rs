//! Which tiles a folder holds, by their names.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use flate2::read::MultiGzDecoder;
use fwacoord_core::Diagnostic;
use sha2::{Digest, Sha256};
use zip::ZipArchive;

use crate::grid::Grid;
use crate::{Square, geotiff, hgt};

/// Downloads and archives often put each tile in a folder of its own.
const DEEPEST: usize = 3;
const ENDINGS: [&str; 5] = [".hgt", ".tif", ".tiff", ".zip", ".gz"];

#[derive(Clone, Copy)]
enum Format {
    Hgt,
    GeoTiff,
}

/// The square and format that a name such as `N48E016.hgt` or `Copernicus_…_N48_00_E016_00_DEM.tif` tells.
fn tile_named(name: &str) -> Option<(Square, Format)> {
    let name = name.rsplit('/').next()?.to_ascii_lowercase();
    let (stem, ending) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
    let format = match ending {
        "hgt" => Format::Hgt,
        "tif" | "tiff" => Format::GeoTiff,
        _ => return None,
    };
    let square = match Vec::from_iter(stem.split('_'))[..] {
        ["copernicus", .., north, "00", east, "00", "dem"] => {
            Square::parse(&[north, east].concat())
        }
        [plain] => Square::parse(plain),
        _ => None,
    };
    Some((square?, format))
}

/// One tile, in a file or in an archive.
pub(crate) struct TileFile {
    square: Square,
    format: Format,
    path: PathBuf,
    member: Option<String>,
}

impl TileFile {
    pub(crate) fn name(&self) -> String {
        let path = self.path.display();
        self.member.as_ref().map_or(path.to_string(), |member| format!("{path}/{member}"))
    }

    pub(crate) fn is_copernicus(&self) -> bool {
        self.name()
            .rsplit('/')
            .next()
            .is_some_and(|name| name.to_ascii_lowercase().starts_with("copernicus"))
    }

    pub(crate) fn read(&self) -> Result<Grid, Diagnostic> {
        self.open().map_err(|error| unusable(self.name(), &error))
    }

    fn open(&self) -> Result<Grid> {
        let mut file = File::open(&self.path)?;
        match &self.member {
            Some(member) => {
                self.decode(&mut ZipArchive::new(BufReader::new(file))?.by_name(member)?)
            }
            None => self.decode(&mut file),
        }
    }

    fn decode(&self, bytes: &mut dyn Read) -> Result<Grid> {
        let mut unpacked;
        let bytes = if self.name().to_ascii_lowercase().ends_with(".gz") {
            unpacked = MultiGzDecoder::new(bytes);
            &mut unpacked
        } else {
            bytes
        };
        match self.format {
            Format::Hgt => hgt::read(bytes, self.square),
            Format::GeoTiff => geotiff::read(bytes, self.square),
        }
    }
}

fn unusable(name: String, error: &anyhow::Error) -> Diagnostic {
    let cause =
        format!("this terrain tile is damaged or cannot be read: {error:#}. Replace or remove it");
    Diagnostic::error(cause).in_file(name)
}

/// The files of a folder that may hold tiles, with the size and the time of each.
pub(crate) struct Listing {
    folder: PathBuf,
    files: BTreeMap<PathBuf, (u64, i64, i64)>,
}

impl Listing {
    pub(crate) fn of(folder: &Path) -> Result<Self, Diagnostic> {
        let mut listing = Self { folder: folder.into(), files: BTreeMap::new() };
        listing.add(Path::new(""), 0).map_err(|error| {
            Diagnostic::error(format!("the terrain folder cannot be read: {error}"))
                .in_file(folder.to_string_lossy())
        })?;
        Ok(listing)
    }

    fn add(&mut self, within: &Path, depth: usize) -> io::Result<()> {
        for entry in fs::read_dir(self.folder.join(within))? {
            let name = entry?.file_name();
            let (path, name) = (within.join(&name), name.to_string_lossy().to_ascii_lowercase());
            if name.starts_with('.') || name == "lost+found" {
                continue;
            }
            // A link that leads nowhere is listed, so that reading it is an error.
            let metadata = fs::metadata(self.folder.join(&path)).ok();
            if metadata.as_ref().is_some_and(fs::Metadata::is_dir) {
                if depth < DEEPEST {
                    self.add(&path, depth + 1)?;
                }
            } else if ENDINGS.iter().any(|ending| name.ends_with(ending)) {
                // The time of the last change, which a copy cannot carry over as it does the other.
                let stamp = metadata.map(|m| (m.len(), m.ctime(), m.ctime_nsec()));
                self.files.insert(path, stamp.unwrap_or_default());
            }
        }
        Ok(())
    }

    /// Changes when a file is added, removed or replaced.
    pub(crate) fn version(&self) -> String {
        let mut digest = Sha256::new();
        for (path, (size, seconds, nanoseconds)) in &self.files {
            digest.update(format!("{} {size} {seconds} {nanoseconds}\n", path.display()));
        }
        hex::encode(&digest.finalize()[..6])
    }
}

#[derive(Default)]
pub(crate) struct Catalogue {
    /// Of two for one square, the first by name: GLO-30, then GLO-90, then `.hgt`.
    pub(crate) tiles: BTreeMap<Square, TileFile>,
    /// Archives that cannot be opened, with their square if the name tells it.
    pub(crate) unopened: Vec<(Option<Square>, Diagnostic)>,
    /// Files that have no tile's name, or a square that another has.
    pub(crate) unused: Vec<PathBuf>,
}

impl Catalogue {
    pub(crate) fn of(listing: &Listing) -> Self {
        let mut catalogue = Self::default();
        let mut paths: Vec<_> =
            listing.files.keys().map(|path| listing.folder.join(path)).collect();
        paths.sort_by(|a, b| a.file_name().cmp(&b.file_name()));
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let members = if name.to_ascii_lowercase().ends_with(".zip") {
                match members_of(&path) {
                    Ok(members) => members.into_iter().map(Some).collect(),
                    Err(error) => {
                        let fault = unusable(path.display().to_string(), &error);
                        catalogue.unopened.push((Square::parse(&name), fault));
                        continue;
                    }
                }
            } else {
                vec![None]
            };
            let before = catalogue.tiles.len();
            for member in members {
                if let Some((square, format)) = tile_named(member.as_ref().unwrap_or(&name)) {
                    let file = TileFile { square, format, path: path.clone(), member };
                    catalogue.tiles.entry(square).or_insert(file);
                }
            }
            catalogue.unused.extend((catalogue.tiles.len() == before).then_some(path));
        }
        catalogue
    }

    /// The fault of an archive that may hold the tile for a square that has no other.
    pub(crate) fn lost(&self, square: Square) -> Option<&Diagnostic> {
        let may_hold = self.unopened.iter().find(|(of, _)| of.is_none_or(|of| of == square));
        may_hold.map(|(_, fault)| fault)
    }

    /// Whether it has no tile, and has lost none.
    pub(crate) fn is_empty(&self) -> bool {
        self.tiles.is_empty() && self.unopened.is_empty()
    }
}

fn members_of(path: &Path) -> Result<Vec<String>> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    (0..archive.len()).map(|index| Ok(archive.by_index_raw(index)?.name()?.into())).collect()
}
