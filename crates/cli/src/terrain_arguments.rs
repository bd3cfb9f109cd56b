//! The command line of what concerns terrain.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use fwacoord_core::{Administration, Mast, Megahertz, Metres, Position};
use fwacoord_office::Office;
use fwacoord_terrain::{Choice, Download};

#[derive(Args)]
pub(crate) struct TerrainOption {
    /// built-in, a folder of tiles, or none [default: as configured, or else built-in]
    #[arg(long, value_name = "MODEL", global = true)]
    terrain: Option<PathBuf>,
}

impl TerrainOption {
    pub(crate) fn is_absent(&self) -> bool {
        self.terrain.is_none()
    }

    pub(crate) fn choice(&self, office: Option<&Office>) -> Choice {
        let named = self.terrain.as_ref().map(|name| Choice::named(name, Path::new("")));
        named.or(office.map(|office| office.terrain().clone())).unwrap_or_default()
    }
}

#[derive(Args)]
pub(crate) struct RadioPath {
    /// The transmitter: degrees north and east, and metres above the ground
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = mast, allow_hyphen_values = true)]
    pub(crate) from: Mast,
    /// The other end; a test point is 10 m above the ground
    #[arg(long, value_name = "LAT,LON,HEIGHT", value_parser = mast, allow_hyphen_values = true)]
    pub(crate) to: Mast,
    /// The frequency of the signal
    #[arg(long, value_name = "MHZ", value_parser = frequency)]
    pub(crate) frequency: Megahertz,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Also write a page with the profile and a map
    #[arg(long, value_name = "OUT")]
    pub(crate) html: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) terrain: TerrainOption,
}

#[derive(Args)]
pub(crate) struct Terrain {
    #[command(subcommand)]
    pub(crate) action: Option<TerrainAction>,
    /// Print only the addresses of the tiles that are lacking, to fetch them on another machine
    #[arg(long, conflicts_with = "json")]
    pub(crate) addresses: bool,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Whose borders [default: ours, or else all]
    #[arg(long, value_name = "ADM", global = true)]
    pub(crate) administration: Option<Administration>,
    /// The server of the Copernicus GLO-90 tiles
    #[arg(long, value_name = "URL", global = true, default_value = Download::SOURCE)]
    pub(crate) source: String,
    #[command(flatten)]
    pub(crate) terrain: TerrainOption,
}

#[derive(Subcommand)]
pub(crate) enum TerrainAction {
    /// Download the tiles that the terrain folder lacks; run it again to go on after a break
    Fetch,
}

fn number(name: &str, text: &str, [low, high]: [f64; 2]) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| (low..=high).contains(number));
    number.ok_or(format!("the {name} must be a number from {low} to {high}"))
}

fn mast(text: &str) -> Result<Mast, String> {
    let [north, east, height] = Vec::from_iter(text.split(','))[..] else {
        return Err("give three numbers with decimal points, such as 48.8555,16.0488,40".into());
    };
    let north = number("latitude", north, [-90.0, 90.0])?;
    let east = number("longitude", east, [-180.0, 180.0])?;
    let height = number("height above the ground", height, [0.0, 3000.0])?;
    Ok(Mast::new(Position::new(north, east), Metres(height)))
}

/// The range of ITU-R P.452.
fn frequency(text: &str) -> Result<Megahertz, String> {
    number("frequency in MHz", text, [100.0, 50_000.0]).map(Megahertz)
}
