//! Passwords and tokens.

use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use crate::deadline::within;
use crate::settings::Secret;

/// Has neither `Debug` nor `Display`, so that it cannot be logged by a slip.
pub(crate) struct Revealed {
    pub(crate) text: String,
    pub(crate) is_token: bool,
}

impl Revealed {
    fn new(text: &str, is_token: bool) -> Result<Self> {
        let text = if is_token { text.trim() } else { text.trim_end_matches(['\r', '\n']) };
        ensure!(
            !text.is_empty() && !text.contains(char::is_control),
            "it must hold one line of text"
        );
        Ok(Self { text: text.into(), is_token })
    }

    /// A server may quote what it was sent.
    pub(crate) fn hide_in(&self, error: impl std::fmt::Display) -> anyhow::Error {
        let escaped = self.text.escape_debug().to_string();
        let text = error.to_string().replace(&self.text, "***").replace(&escaped, "***");
        let is_base64 = |word: &str| {
            word.len() >= 12
                && word.contains(char::is_uppercase)
                && word.contains(char::is_lowercase)
                && word.len().is_multiple_of(4)
                && word.chars().skip(1).any(char::is_uppercase)
                && word.chars().all(|c| c.is_ascii_alphanumeric() || "+/=".contains(c))
        };
        let words = text.split([' ', '"']).filter(|word| is_base64(word));
        anyhow!("{}", words.fold(text.clone(), |text, word| text.replace(word, "***")))
    }
}

/// `None` for a command.
pub(crate) fn from_file(secret: &Secret) -> Option<Result<Revealed>> {
    let (Secret::PasswordFile(path) | Secret::TokenFile(path)) = secret else { return None };
    let text = std::fs::read_to_string(path).map_err(anyhow::Error::from);
    let revealed =
        text.and_then(|text| Revealed::new(&text, matches!(secret, Secret::TokenFile(_))));
    Some(revealed.with_context(|| format!("cannot use the secret in {}", path.display())))
}

pub(crate) async fn reveal(secret: &Secret, timeout: Duration) -> Result<Revealed> {
    let Secret::TokenCommand(words, folder) = secret else {
        return from_file(secret).context("no secret is set")?;
    };
    let (program, arguments) = words.split_first().context("token_command is empty")?;
    let mut command = tokio::process::Command::new(program);
    // Neither its arguments nor its errors are shown: both may hold a client secret.
    command.args(arguments).current_dir(folder).stdin(Stdio::null()).kill_on_drop(true);
    let output = within(timeout, "running token_command", command.output()).await?;
    let output = output.context("token_command cannot be run")?;
    ensure!(
        output.status.success(),
        "token_command failed ({}); run it by hand to see why",
        output.status
    );
    Revealed::new(&String::from_utf8_lossy(&output.stdout), true)
        .context("token_command printed no token")
}
