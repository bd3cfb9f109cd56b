//! The command line of `plan`.

use std::path::PathBuf;

use clap::Args;
use fwacoord_core::Administration;
use fwacoord_register::PlanRequest;

use crate::basis_arguments::BasisArguments;
use crate::terrain_arguments::TerrainOption;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Plan {
    /// Whose station it is [default: ours]
    #[arg(long, value_name = "ADM")]
    pub(crate) administration: Option<Administration>,
    /// North, WGS84
    #[arg(long, value_name = "DEGREES")]
    pub(crate) latitude: String,
    /// East, WGS84
    #[arg(long, value_name = "DEGREES")]
    pub(crate) longitude: String,
    /// The width of the emission
    #[arg(long, value_name = "MHZ", default_value = PlanRequest::BANDWIDTH)]
    pub(crate) bandwidth: String,
    /// dish, sector or omni
    #[arg(long, value_name = "KIND")]
    pub(crate) antenna: Option<String>,
    /// Clockwise from true north
    #[arg(long, value_name = "DEGREES")]
    pub(crate) azimuth: Option<String>,
    /// Positive upward
    #[arg(long, value_name = "DEGREES")]
    pub(crate) elevation: Option<String>,
    /// Needed for a dish, and to assess the station's own receiver
    #[arg(long, value_name = "DBI")]
    pub(crate) gain: Option<String>,
    /// Needed for a sector
    #[arg(long, value_name = "DEGREES")]
    pub(crate) beamwidth: Option<String>,
    /// As "0:0 2:17 10:29 180:64"
    #[arg(long, value_name = "PAIRS")]
    pub(crate) pattern: Option<String>,
    /// Above sea level
    #[arg(long, value_name = "METRES")]
    pub(crate) site_height: Option<String>,
    /// Above ground
    #[arg(long, value_name = "METRES")]
    pub(crate) antenna_height: Option<String>,
    /// H or V
    #[arg(long, value_name = "PLANE")]
    pub(crate) polarisation: Option<String>,
    /// The noise figure of the receiver [default: 8]
    #[arg(long, value_name = "DB")]
    pub(crate) noise_figure: Option<String>,
    /// The wanted e.i.r.p., where it is permitted [default: the highest; for a link, by --margin]
    #[arg(long, value_name = "DBW")]
    pub(crate) eirp: Option<String>,
    /// Plan in place of this assignment; a link also replaces its far end
    #[arg(long, value_name = "REFERENCE")]
    pub(crate) replaces: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) basis: BasisArguments,
    #[command(flatten)]
    pub(crate) terrain: TerrainOption,
    #[command(flatten)]
    pub(crate) link: Link,
}

#[derive(Args)]
#[command(next_help_heading = "A link")]
pub(crate) struct Link {
    /// North, WGS84; give it to plan a link
    #[arg(long, value_name = "DEGREES", requires = "far_longitude", conflicts_with_all = ["azimuth", "elevation"])]
    pub(crate) far_latitude: Option<String>,
    /// East, WGS84
    #[arg(long, value_name = "DEGREES", requires = "far_latitude")]
    pub(crate) far_longitude: Option<String>,
    /// Above sea level [default: from the terrain model, as for --site-height]
    #[arg(long, value_name = "METRES", requires = "far_latitude")]
    pub(crate) far_site_height: Option<String>,
    /// Above ground
    #[arg(long, value_name = "METRES", requires = "far_latitude")]
    pub(crate) far_antenna_height: Option<String>,
    /// The gain of the far end's dish [default: the same antenna as the first]
    #[arg(long, value_name = "DBI", requires = "far_latitude")]
    pub(crate) far_gain: Option<String>,
    /// The pattern of the far end's dish
    #[arg(long, value_name = "PAIRS", requires = "far_gain")]
    pub(crate) far_pattern: Option<String>,
    /// The wanted level over noise at each end [default: 40]
    #[arg(long, value_name = "DB", requires = "far_latitude", conflicts_with = "eirp")]
    pub(crate) margin: Option<String>,
    /// Show all channel pairs, not only the best
    #[arg(long, requires = "far_latitude")]
    pub(crate) all: bool,
    /// Write the link as a file to import: CSV, or XML if the name ends in .xml
    #[arg(short, long, value_name = "OUT", requires = "far_latitude")]
    pub(crate) output: Option<PathBuf>,
    /// Write the pair in which the first end sends on this frequency [default: the best]
    #[arg(long, value_name = "MHZ", requires = "output")]
    pub(crate) choose: Option<f64>,
    /// The reference of the first end
    #[arg(long, value_name = "TEXT", requires = "far_latitude")]
    pub(crate) reference: Option<String>,
    /// The reference of the far end; for a single station, of the one that it listens to
    #[arg(long, value_name = "TEXT")]
    pub(crate) far_reference: Option<String>,
}
