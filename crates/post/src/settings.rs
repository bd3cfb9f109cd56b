//! The settings of the two mail servers.

use std::path::PathBuf;
use std::time::Duration;

use fwacoord_exchange::Proof;
use serde::Deserialize;

/// How a connection is protected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Security {
    /// TLS from the first byte.
    Tls,
    /// TLS after a greeting; without it the connection is given up.
    #[default]
    Starttls,
    /// For a local relay.
    None,
}

/// Where a secret is. It is read anew for each connection, and never kept.
#[derive(Clone, Debug)]
pub enum Secret {
    /// A password in a file.
    PasswordFile(PathBuf),
    /// An XOAUTH2 token in a file.
    TokenFile(PathBuf),
    /// A program, with its arguments, that prints an XOAUTH2 token; and the folder to run it in.
    TokenCommand(Vec<String>, PathBuf),
}

/// An account on a server.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Login {
    /// Who.
    pub username: String,
    /// The proof.
    pub secret: Secret,
}

impl Login {
    /// An account with its secret.
    pub fn new(username: String, secret: Secret) -> Self {
        Self { username, secret }
    }
}

/// A mail server.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Server {
    /// Its name, as in its certificate.
    pub host: String,
    /// Its port.
    pub port: u16,
    /// Its protection.
    pub security: Security,
    /// None for a relay that needs none.
    pub login: Option<Login>,
    /// The authorities to trust in place of the system's.
    pub ca_file: Option<PathBuf>,
    /// How long the server may be silent.
    pub timeout: Duration,
    /// For SMTP: what we call ourselves, in place of this machine's full name or address.
    pub ehlo_name: Option<String>,
}

impl Server {
    /// One that needs no login, with a certificate that the system trusts.
    pub fn new(host: String, port: u16, security: Security, timeout: Duration) -> Self {
        Self { host, port, security, login: None, ca_file: None, timeout, ehlo_name: None }
    }
}

/// The mailbox that is watched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imap {
    /// Its server.
    pub server: Server,
    /// Its folder.
    pub folder: String,
    /// What makes a sender believable.
    pub proof: Proof,
    /// How often to look where the server has no IDLE.
    pub poll: Duration,
}

impl Imap {
    /// A folder on a server.
    pub fn new(server: Server, folder: String, proof: Proof, poll: Duration) -> Self {
        Self { server, folder, proof, poll }
    }

    /// What tells this folder from any other, in the register and in messages.
    pub fn name(&self) -> String {
        let user = self.server.login.as_ref().map_or("", |login| &login.username);
        format!("{user} on {}, folder {}", self.server.host, self.folder)
    }
}
