//! The files that replace the built-in basis, on the command line.

use std::path::PathBuf;

use clap::Args;

#[derive(Args, Default)]
pub(crate) struct BasisArguments {
    /// An agreement file in place of the built-in one
    #[arg(long, value_name = "FILE", conflicts_with = "config")]
    pub(crate) agreement: Option<PathBuf>,
    /// Borders as GeoJSON in place of the built-in ones
    #[arg(long, value_name = "FILE", conflicts_with = "config")]
    pub(crate) borders: Option<PathBuf>,
    /// Accommodations, operators' agreements and withdrawals
    #[arg(long, value_name = "FILE", conflicts_with = "config")]
    pub(crate) terms: Option<PathBuf>,
}
