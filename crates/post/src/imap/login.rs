//! Logs in to an IMAP server in a way that it allows (RFC 3501, 6.2).

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};

use super::connection::Connection;
use super::syntax::command_with_strings;
use crate::secret;
use crate::settings::Server;

pub(super) async fn log_in(connection: &mut Connection, server: &Server) -> Result<()> {
    let login = server.login.as_ref().context("no username is set")?;
    let secret = secret::reveal(&login.secret, server.timeout).await?;
    let (user, password) = (&login.username, &secret.text);
    // A further challenge is the server's complaint, and gets an empty line.
    let sasl = |mechanism: &str, response: String| {
        vec![format!("AUTHENTICATE {mechanism}"), BASE64_STANDARD.encode(response), String::new()]
    };
    let may_use_login = !connection.offers("LOGINDISABLED").await?;
    // Only PLAIN says how other characters than ASCII are encoded.
    let wants_plain = !(may_use_login && user.is_ascii() && password.is_ascii());
    let parts = if secret.is_token {
        sasl("XOAUTH2", format!("user={user}\x01auth=Bearer {password}\x01\x01"))
    } else if wants_plain && connection.offers("AUTH=PLAIN").await? {
        sasl("PLAIN", format!("\0{user}\0{password}"))
    } else {
        ensure!(may_use_login, "the server takes no password here (LOGINDISABLED)");
        command_with_strings("LOGIN", &[user, password])
    };
    connection.capabilities = None;
    let attempt = async {
        match connection.run_in_parts("logging in", &parts).await?.refusal {
            Some(text) => bail!(text),
            None => Ok(()),
        }
    };
    attempt.await.map_err(|error| secret.hide_in(error)).context("logging in failed")
}
