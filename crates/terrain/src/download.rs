//! Fetches Copernicus GLO-90 tiles. A tile gets its name only once it has been read whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use ureq::Agent;
use ureq::http::StatusCode;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::{Square, geotiff};

const TRIES: usize = 3;
const PATIENCE: Duration = Duration::from_secs(30);

/// What became of one square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fetched {
    /// Its tile is in the folder.
    Stored,
    /// The server has none, as for a square that is all sea.
    NoTile,
}

/// A server that holds `NAME/NAME.tif` for each tile.
pub struct Download {
    source: String,
    agent: Agent,
}

impl Download {
    /// Where Copernicus GLO-90 is published.
    pub const SOURCE: &str = "https://copernicus-dem-90m.s3.amazonaws.com";

    /// It trusts the system's authorities, and follows `HTTPS_PROXY`.
    pub fn new(source: &str) -> Self {
        let authorities = rustls_native_certs::load_native_certs().certs;
        let authorities = authorities.iter().map(|der| Certificate::from_der(der).to_owned());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::new_with_certs(&Vec::from_iter(authorities)))
            .unversioned_rustls_crypto_provider(Arc::new(
                rustls::crypto::aws_lc_rs::default_provider(),
            ));
        let agent = Agent::config_builder()
            .tls_config(tls.build())
            .http_status_as_error(false)
            .timeout_resolve(Some(PATIENCE))
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(PATIENCE));
        Self { source: source.into(), agent: agent.build().into() }
    }

    /// The address of a square's tile on a server.
    pub fn address(source: &str, square: Square) -> String {
        let name = square.copernicus_name();
        format!("{}/{name}/{name}.tif", source.trim_end_matches('/'))
    }

    /// Goes on from what an earlier try has left in the folder.
    pub fn fetch(&self, square: Square, folder: &Path) -> Result<Fetched> {
        let tile = folder.join(square.copernicus_name() + ".tif");
        let (part, address) =
            (tile.with_extension("tif.part"), Self::address(&self.source, square));
        let attempt = || {
            if self.receive(&address, &part)? == Fetched::NoTile {
                return Ok(Fetched::NoTile);
            }
            if let Err(error) = geotiff::read(File::open(&part)?, square) {
                fs::remove_file(&part)?;
                return Err(error.context("what came is not a whole tile"));
            }
            fs::rename(&part, &tile)?;
            Ok(Fetched::Stored)
        };
        let outcome = (1..TRIES).fold(attempt(), |outcome, _| outcome.or_else(|_| attempt()));
        outcome.with_context(|| format!("cannot fetch {address}"))
    }

    fn receive(&self, address: &str, part: &Path) -> Result<Fetched> {
        let held = fs::metadata(part).map_or(0, |metadata| metadata.len());
        let mut request = self.agent.get(address);
        if held > 0 {
            request = request.header("Range", format!("bytes={held}-"));
        }
        let response = request.call()?;
        let goes_on = match response.status() {
            StatusCode::OK => false,
            StatusCode::PARTIAL_CONTENT => true,
            // All of it is here, or else it fails its check and is fetched anew.
            StatusCode::RANGE_NOT_SATISFIABLE if held > 0 => return Ok(Fetched::Stored),
            StatusCode::NOT_FOUND => return Ok(Fetched::NoTile),
            status => bail!("the server answers {status}"),
        };
        let file = OpenOptions::new()
            .create(true)
            .write(true)
            .append(goes_on)
            .truncate(!goes_on)
            .open(part);
        let mut file = file.with_context(|| format!("cannot write {}", part.display()))?;
        let size =
            io::copy(&mut response.into_body().into_reader().take(geotiff::MOST_BYTES), &mut file)?;
        ensure!(size < geotiff::MOST_BYTES, "it is larger than any tile");
        file.sync_all()?;
        Ok(Fetched::Stored)
    }
}
