//! Failures to connect, in words that say what to do.

use anyhow::anyhow;

use crate::settings::Server;

/// Adds to a failure to connect what usually mends it.
pub(crate) fn explained(server: &Server, error: &anyhow::Error) -> anyhow::Error {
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
        ("LOGINDISABLED", "use a token, or check port and security"),
        ("logging in", "check username and the password or token"),
    ];
    let advice = advice
        .iter()
        .find(|(sign, _)| text.contains(sign))
        .map(|(_, advice)| format!(" ({advice})"));
    anyhow!("{}:{}: {text}{}", server.host, server.port, advice.unwrap_or_default())
}
