//! The section `[web]`.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use fwacoord_register::listed;
use http::{HeaderName, Uri};
use serde::Deserialize;
use toml::Spanned;

use crate::checker::Checker;

const DEFAULT_LISTEN: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 8026);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WebSection {
    listen: Option<Spanned<String>>,
    url: Option<Spanned<String>>,
    officers: Option<Spanned<Vec<Spanned<String>>>>,
    certificate_file: Option<Spanned<PathBuf>>,
    key_file: Option<Spanned<PathBuf>>,
    user_header: Option<Spanned<String>>,
    #[serde(default)]
    proxies: Vec<Spanned<String>>,
}

/// Where the web desk is, and who may use it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Web {
    /// The address and the port.
    pub listen: SocketAddr,
    /// As a browser spells its origin: in lower case, and without a default port or a final slash.
    pub url: String,
    /// The addresses of those who may sign in.
    pub officers: Vec<String>,
    /// The files of the certificate and of its key.
    pub tls: Option<[PathBuf; 2]>,
    /// In which a proxy names the officer.
    pub user_header: Option<HeaderName>,
    proxies: Vec<IpAddr>,
}

impl Web {
    /// Whether the headers of a proxy are believed from this address.
    pub fn is_proxy(&self, peer: IpAddr) -> bool {
        let peer = peer.to_canonical();
        peer.is_loopback() || self.proxies.contains(&peer)
    }

    /// From a configuration that has faults elsewhere: nobody gets in by it, but somebody may be out.
    pub(crate) fn keep_officers_of(&mut self, faulty: &str) {
        let Ok(file) = faulty.trim_start_matches('\u{feff}').parse::<toml::Table>() else { return };
        let list = file
            .get("web")
            .and_then(|web| web.get("officers").or(file.get("alerts").and_then(|it| it.get("to"))));
        if let Some(list) = list.and_then(toml::Value::as_array) {
            let named =
                Vec::from_iter(list.iter().filter_map(|one| one.as_str().map(String::from)));
            self.officers.retain(|officer| listed(&named, officer).is_some());
        }
    }

    /// The link that signs in with a token.
    pub fn link(&self, token: &str) -> String {
        format!("{}/sign-in/{token}", self.url)
    }
}

fn origin(url: &str) -> Result<String, &'static str> {
    const FORM: &str = "write it like https://fwacoord.example.org, without a path";
    let uri: Uri = url.to_ascii_lowercase().parse().map_err(|_| FORM)?;
    let (Some(scheme), Some(authority)) = (uri.scheme_str(), uri.authority()) else {
        return Err(FORM);
    };
    let (host, port) = (authority.host(), authority.port_u16());
    let plain = port.map_or(host.into(), |port| format!("{host}:{port}"));
    if uri.path() != "/"
        || url.contains(['?', '#'])
        || host.is_empty()
        || plain != authority.as_str()
    {
        return Err(FORM);
    }
    let is_local = host == "localhost"
        || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
    match (scheme, port) {
        ("http", _) if !is_local => {
            Err("links and cookies would cross the network without TLS; use https://")
        }
        ("http", Some(80)) | ("https", Some(443)) => Ok(format!("{scheme}://{host}")),
        ("http" | "https", _) => Ok(format!("{scheme}://{plain}")),
        _ => Err(FORM),
    }
}

impl Checker<'_> {
    /// `None` if it is not given, or cannot be read.
    fn read_as<T>(
        &mut self,
        key: &str,
        given: Option<&Spanned<String>>,
        read: impl FnOnce(&str) -> Result<T, &'static str>,
    ) -> Option<T> {
        let (given, text) = (given?, given?.get_ref());
        read(text).map_err(|cause| self.fault(key, given, format!("{text:?}: {cause}"))).ok()
    }

    pub(crate) fn web(&mut self, table: &Spanned<WebSection>, alerted: &[String]) -> Web {
        let section = table.get_ref();
        let listen = self.read_as("listen", section.listen.as_ref(), |text| {
            let address = text.parse().ok().filter(|address: &SocketAddr| address.port() != 0);
            address.ok_or("write an IP address and a port, such as 127.0.0.1:8026")
        });
        let listen = listen.unwrap_or(DEFAULT_LISTEN);
        let tls = self.tls_files(section, listen);
        if section.url.is_none() && listen.ip().is_unspecified() {
            self.fault("[web]", table, "needs url, the address that officers type");
        }
        let own = format!("{}://{listen}", if tls.is_some() { "https" } else { "http" });
        let url = self.read_as("url", section.url.as_ref(), |text| {
            let is_amiss = tls.is_some() && text.to_ascii_lowercase().starts_with("http:");
            if is_amiss { Err("with a certificate it begins with https://") } else { origin(text) }
        });
        let officers = match &section.officers {
            Some(none) if none.get_ref().is_empty() => {
                self.fault("officers", none, "nobody could sign in");
                Vec::new()
            }
            Some(all) => all.get_ref().iter().map(|one| self.address("officers", one)).collect(),
            None => alerted.into(),
        };
        let user_header = self.read_as("user_header", section.user_header.as_ref(), |text| {
            text.parse().map_err(|_| "write the name of a header, such as Remote-User")
        });
        let ip = |text: &str| {
            text.parse().map(|ip: IpAddr| ip.to_canonical()).map_err(|_| "write one IP address")
        };
        let proxies = section
            .proxies
            .iter()
            .filter_map(|one| self.read_as("proxies", Some(one), ip))
            .collect();
        let url = url.or(origin(&own).ok()).unwrap_or(own);
        Web { listen, url, officers, tls, user_header, proxies }
    }

    fn tls_files(&mut self, section: &WebSection, listen: SocketAddr) -> Option<[PathBuf; 2]> {
        match (&section.certificate_file, &section.key_file, &section.listen) {
            (Some(certificate), Some(key), _) => {
                return Some([certificate, key].map(|file| self.folder.join(file.get_ref())));
            }
            (Some(alone), None, _) => self.fault("certificate_file", alone, "needs key_file"),
            (None, Some(alone), _) => self.fault("key_file", alone, "needs certificate_file"),
            (None, None, Some(given)) if !listen.ip().is_loopback() => {
                let cause = "other machines reach this address, so it needs TLS; \
                             set certificate_file and key_file, or listen on 127.0.0.1";
                self.fault("listen", given, cause);
            }
            (None, None, _) => {}
        }
        None
    }
}
