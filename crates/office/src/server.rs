//! The `[smtp]` and `[imap]` tables of the configuration.

use std::net::IpAddr;
use std::path::{Path, PathBuf};

use fwacoord_exchange::Proof;
use fwacoord_post::{Imap, Login, Secret, Security, Server, is_ehlo_name};
use serde::Deserialize;
use toml::Spanned;

use crate::checker::Checker;

// serde cannot both flatten a struct and refuse unknown keys.
macro_rules! section {
    ($name:ident { $($field:ident: $type:ty,)* }) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            host: String,
            port: Option<u16>,
            security: Option<Security>,
            username: Option<String>,
            password_file: Option<PathBuf>,
            token_file: Option<PathBuf>,
            token_command: Option<Command>,
            ca_file: Option<PathBuf>,
            timeout_seconds: Option<Spanned<f64>>,
            $($field: $type,)*
        }

        impl $name {
            fn server(&self, check: &mut Checker<'_>, [tls_port, plain_port]: [u16; 2]) -> Result<Server, &'static str> {
                let is_tls_port = self.port.is_none_or(|port| port == tls_port);
                let security = self.security.unwrap_or(if is_tls_port { Security::Tls } else { Security::Starttls });
                let secrets = [
                    self.password_file.as_deref().map(|file| Secret::PasswordFile(secret_path(check.folder, file))),
                    self.token_file.as_deref().map(|file| Secret::TokenFile(secret_path(check.folder, file))),
                    self.token_command.as_ref().map(|command| Secret::TokenCommand(command.words(), check.folder.into())),
                ];
                let port = self.port.unwrap_or(if security == Security::Tls { tls_port } else { plain_port });
                let login = login(self.username.as_deref(), secrets)?;
                let timeout = check.seconds("timeout_seconds", self.timeout_seconds.as_ref(), 30.0);
                let mut server = Server::new(self.host.clone(), port, security, timeout);
                server.login = login;
                server.ca_file = self.ca_file.as_ref().map(|file| check.folder.join(file));
                checked(server)
            }
        }
    };
}

section!(SmtpSection {
    ehlo_name: Option<Spanned<String>>,
});
section!(ImapSection {
    folder: Option<String>,
    authserv_id: Option<String>,
    trust_from_header: Option<bool>,
    poll_seconds: Option<Spanned<f64>>,
});

#[derive(Deserialize)]
#[serde(untagged, expecting = "a command line, or a list of a program and its arguments")]
enum Command {
    Line(String),
    Words(Vec<String>),
}

impl Command {
    fn words(&self) -> Vec<String> {
        match self {
            Self::Line(line) => vec!["/bin/sh".into(), "-c".into(), line.clone()],
            Self::Words(words) => words.clone(),
        }
    }
}

/// A systemd credential of that name comes first.
fn secret_path(folder: &Path, file: &Path) -> PathBuf {
    let credential =
        std::env::var_os("CREDENTIALS_DIRECTORY").map(|dir| Path::new(&dir).join(file));
    credential.filter(|path| path.exists()).unwrap_or_else(|| folder.join(file))
}

fn login(
    username: Option<&str>,
    secrets: [Option<Secret>; 3],
) -> Result<Option<Login>, &'static str> {
    let mut secrets = secrets.into_iter().flatten();
    match (username, secrets.next(), secrets.next()) {
        (None, None, _) => Ok(None),
        (None, ..) => Err("a password or a token needs a username"),
        (_, Some(Secret::TokenCommand(words, _)), _) if words.is_empty() => {
            Err("token_command is empty")
        }
        (Some(username), Some(secret), None) => Ok(Some(Login::new(username.into(), secret))),
        _ => Err("a username needs exactly one of password_file, token_file and token_command"),
    }
}

fn checked(server: Server) -> Result<Server, &'static str> {
    let is_local =
        server.host == "localhost" || server.host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
    if server.host.is_empty() || server.port == 0 {
        Err("host and port must name a server")
    } else if server.security == Security::None && server.login.is_some() && !is_local {
        Err("security = \"none\" would send the password in the clear; use \"tls\" or \"starttls\"")
    } else {
        Ok(server)
    }
}

impl Checker<'_> {
    pub(crate) fn smtp(&mut self, section: &Spanned<SmtpSection>) -> Option<Server> {
        let plain_port = if section.get_ref().security == Some(Security::None) { 25 } else { 587 };
        let server = section.get_ref().server(self, [465, plain_port]);
        let name = section.get_ref().ehlo_name.as_ref();
        if let Some(name) = name.filter(|name| !is_ehlo_name(name.get_ref())) {
            let cause =
                "give a full name such as fwacoord.example.org, or an address as [192.0.2.1]";
            self.fault("ehlo_name", name, cause);
        }
        let mut server = server.map_err(|cause| self.fault("[smtp]", section, cause)).ok()?;
        server.ehlo_name = name.map(|name| name.get_ref().clone());
        Some(server)
    }

    pub(crate) fn imap(&mut self, section: &Spanned<ImapSection>) -> Option<Imap> {
        let imap = section.get_ref().imap(self);
        imap.map_err(|cause| self.fault("[imap]", section, cause)).ok()
    }
}

impl ImapSection {
    fn imap(&self, check: &mut Checker<'_>) -> Result<Imap, &'static str> {
        let proof = match (&self.authserv_id, self.trust_from_header) {
            (Some(_), Some(true)) => {
                return Err("set authserv_id or trust_from_header = true, not both");
            }
            (Some(server), _) => Proof::AuthenticationResults(server.clone()),
            (None, Some(true)) => Proof::FromHeader,
            (None, _) => {
                return Err(
                    "anyone can write any From address: set authserv_id to the name in your mail \
                            server's Authentication-Results, or else trust_from_header = true",
                );
            }
        };
        let server = self.server(check, [993, 143])?;
        if server.login.is_none() {
            return Err("a username and a password_file or token are needed");
        }
        let poll = check.seconds("poll_seconds", self.poll_seconds.as_ref(), 10.0);
        Ok(Imap::new(server, self.folder.clone().unwrap_or("INBOX".into()), proof, poll))
    }
}
