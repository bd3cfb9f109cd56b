//! Talks to the SMTP and IMAP servers. Every step has a deadline, certificates are always
//! verified, and no error carries a secret.

mod imap;
mod secret;
mod smtp;
mod trust;

use std::time::Duration;

use anyhow::anyhow;
use fwacoord_office::Server;
pub use imap::{Listed, Mailbox};
pub use smtp::{Relay, SendError};

/// Large messages get more time, as for a line of this many bytes a second.
const SLOWEST_LINE: u64 = 50_000;

/// Whether the files that a server's settings name can be used.
pub fn check_files(server: &Server) -> anyhow::Result<()> {
    if let Some(login) = &server.login {
        secret::from_file(&login.secret).transpose()?;
    }
    server.ca_file.as_deref().map(trust::certificates).transpose().map(drop)
}

async fn within<T>(
    limit: Duration,
    step: &str,
    work: impl Future<Output = T>,
) -> anyhow::Result<T> {
    let timed = tokio::time::timeout(limit, work).await;
    timed.map_err(|_| anyhow!("no answer within {} s while {step}", limit.as_secs_f64()))
}

fn time_for(timeout: Duration, bytes: u64) -> Duration {
    timeout + Duration::from_secs(bytes / SLOWEST_LINE)
}

/// Adds to a failure to connect what usually mends it.
fn explained(server: &Server, error: &anyhow::Error) -> anyhow::Error {
    // Several layers repeat the cause that they wrap.
    let mut text = String::new();
    for cause in error.chain().map(ToString::to_string) {
        if !text.contains(&cause) {
            text += &format!("{}{cause}", if text.is_empty() { "" } else { ": " });
        }
    }
    let advice = [
        ("not valid for name", "set host to the name in the server's certificate"),
        ("certificate", "the server's certificate is not trusted; name its authority in ca_file"),
        ("Connection refused", "check host and port, and that the server runs"),
        ("lookup address", "check the spelling of host"),
        ("corrupt message", "this port does not begin with TLS; try security = \"starttls\""),
        ("while connecting", "check the firewall, and whether this port needs security = \"tls\""),
        ("STARTTLS", "nothing is sent without TLS; check port and security"),
        ("logging in", "check username and the password or token"),
    ];
    let advice = advice
        .iter()
        .find(|(sign, _)| text.contains(sign))
        .map(|(_, advice)| format!(" ({advice})"));
    anyhow!("{}:{}: {text}{}", server.host, server.port, advice.unwrap_or_default())
}
