//! Talks to the SMTP and IMAP servers. Silence has a deadline, certificates are always
//! verified, and no error carries a secret.

mod advice;
mod deadline;
mod ehlo;
mod imap;
mod secret;
mod settings;
mod smtp;
mod socket;
mod trust;

pub use ehlo::is_ehlo_name;
pub use imap::{Listed, Mailbox};
pub use settings::{Imap, Login, Secret, Security, Server};
pub use smtp::{Relay, SendError};

/// Whether the files that a server's settings name can be used.
pub fn check_files(server: &Server) -> anyhow::Result<()> {
    if let Some(login) = &server.login {
        secret::from_file(&login.secret).transpose()?;
    }
    server.ca_file.as_deref().map(trust::certificates).transpose().map(drop)
}
