//! The authorities that a server's certificate must come from.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use lettre::transport::smtp::client::{Certificate, CertificateStore, TlsParameters};
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::crypto::aws_lc_rs;
use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::{ClientConfig, RootCertStore};

use crate::settings::Server;

pub(crate) fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found =
        CertificateDer::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let found = found.with_context(|| format!("cannot read ca_file {}", file.display()))?;
    ensure!(!found.is_empty(), "ca_file {} holds nothing in PEM form", file.display());
    Ok(found)
}

pub(crate) fn connector(server: &Server) -> Result<TlsConnector> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match &server.ca_file {
        Some(file) => certificates(file)?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    let builder = ClientConfig::builder_with_provider(aws_lc_rs::default_provider().into());
    Ok(Arc::new(
        builder
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots)
            .with_no_client_auth(),
    )
    .into())
}

/// The SMTP library upgrades a connection itself.
pub(crate) fn for_smtp_starttls(server: &Server) -> Result<TlsParameters> {
    let mut builder = TlsParameters::builder(server.host.clone());
    if let Some(file) = &server.ca_file {
        builder = builder.certificate_store(CertificateStore::None);
        for certificate in certificates(file)? {
            builder = builder.add_root_certificate(Certificate::from_der(certificate.to_vec())?);
        }
    }
    Ok(builder.build()?)
}
