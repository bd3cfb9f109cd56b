//! Accepts connections, with or without TLS, and gives none more than its share.

use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use axum::{Extension, Router};
use fwacoord_office::{Service, Web, WebServer};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustls::ServerConfig;
use rustls::crypto::aws_lc_rs;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use crate::desk::{Desk, locked};
use crate::routes::router;

/// Far below the usual limit of open files, so that the intake can always open one.
const CONNECTIONS: usize = 256;
const FROM_ONE_CLIENT: usize = 32;
/// For the handshake, for the head of a request, and between two requests.
const SILENCE: Duration = Duration::from_secs(10);
/// A connection takes no new request after this time, and is cut off after twice this time.
const LIFE: Duration = Duration::from_secs(20 * 60);

/// How connections are taken. A reload replaces it.
type Terms = Arc<Mutex<(Web, Option<TlsAcceptor>)>>;

struct Listening {
    address: SocketAddr,
    terms: Terms,
    task: JoinHandle<()>,
}

impl Drop for Listening {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// The desk's port, which is open for as long as the configuration says so.
#[derive(Default)]
pub struct Server {
    listening: Option<Listening>,
}

impl WebServer for Server {
    fn check_files(&self, web: &Web) -> Result<()> {
        web.tls.as_ref().map(tls).transpose().map(drop)
    }

    fn follow(&mut self, web: Option<&Web>, service: Arc<dyn Service>) -> Result<()> {
        let Some(web) = web else {
            self.listening = None;
            return Ok(());
        };
        let (address, terms) = (web.listen, (web.clone(), web.tls.as_ref().map(tls).transpose()?));
        if let Some(listening) = self.listening.as_ref().filter(|open| open.address == address) {
            *locked(&listening.terms) = terms;
            return Ok(());
        }
        let port = std::net::TcpListener::bind(address)
            .and_then(|port| port.set_nonblocking(true).and_then(|()| TcpListener::from_std(port)));
        let port = port.with_context(|| format!("the web desk cannot listen on {address}"))?;
        let (pages, terms) = (router(Desk::new(service)), Arc::new(terms.into()));
        let task = tokio::spawn(accept(port, pages, Arc::clone(&terms)));
        self.listening = Some(Listening { address, terms, task });
        tracing::info!("the web desk is at {}", web.url);
        Ok(())
    }
}

fn tls([certificate, key]: &[PathBuf; 2]) -> Result<TlsAcceptor> {
    let unread = |name: &str, file: &Path| format!("cannot read {name} {}", file.display());
    let chain = CertificateDer::pem_file_iter(certificate)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .with_context(|| unread("certificate_file", certificate))?;
    ensure!(!chain.is_empty(), "certificate_file {} holds none in PEM form", certificate.display());
    let secret = PrivateKeyDer::from_pem_file(key).with_context(|| unread("key_file", key))?;
    let config = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, secret)
        .with_context(|| format!("key_file {} does not fit the certificate", key.display()))?;
    Ok(Arc::new(config).into())
}

async fn accept(port: TcpListener, pages: Router, terms: Terms) {
    // Each connection holds its client's entry for as long as it lasts.
    let (mut connections, mut clients) = (JoinSet::new(), Vec::<Arc<IpAddr>>::new());
    loop {
        let Ok((stream, peer)) = port.accept().await else {
            // No file can be opened, or the client has gone.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        while connections.try_join_next().is_some() {}
        clients.retain(|client| Arc::strong_count(client) > 1);
        let (client, (web, tls)) = (Arc::new(peer.ip().to_canonical()), locked(&terms).clone());
        let is_greedy = !web.is_proxy(*client)
            && clients.iter().filter(|&known| *known == client).count() >= FROM_ONE_CLIENT;
        if clients.len() < CONNECTIONS && !is_greedy {
            clients.push(Arc::clone(&client));
            let pages = pages.clone().layer(Extension(*client));
            connections.spawn(async move {
                connect(stream, tls, pages).await;
                drop(client);
            });
        }
    }
}

async fn connect(stream: TcpStream, tls: Option<TlsAcceptor>, pages: Router) {
    let _ = stream.set_nodelay(true);
    let Some(tls) = tls else { return serve(stream, pages).await };
    if let Ok(Ok(stream)) = timeout(SILENCE, tls.accept(stream)).await {
        serve(stream, pages).await;
    }
}

/// What a client does wrong is no news for the log.
async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static, pages: Router) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(SILENCE).max_buf_size(64 << 10);
    let connection = http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(pages));
    let mut connection = std::pin::pin!(connection);
    if timeout(LIFE, connection.as_mut()).await.is_err() {
        connection.as_mut().graceful_shutdown();
        let _ = timeout(LIFE, connection).await;
    }
}
