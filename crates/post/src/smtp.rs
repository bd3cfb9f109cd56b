//! Hands mail to the SMTP server.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use lettre::address::Envelope;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::client::AsyncSmtpConnection;
use lettre::transport::smtp::extension::ClientId;

use crate::advice::explained;
use crate::deadline::{time_for, within};
use crate::settings::{Security, Server};
use crate::{secret, trust};

/// These say that we are not logged in, which is no fault of the mail.
const LOGIN_CODES: [u16; 4] = [530, 534, 535, 538];

/// Why a mail was not taken. The connection is over after either.
#[derive(Debug)]
pub enum SendError {
    /// It may work later.
    Temporary(anyhow::Error),
    /// The server refuses this mail or this recipient for good.
    Permanent(anyhow::Error),
}

/// A connection on which we are logged in.
pub struct Relay {
    connection: AsyncSmtpConnection,
    timeout: Duration,
}

impl Relay {
    /// Connects, secures the connection and logs in.
    pub async fn connect(server: &Server) -> Result<Self> {
        Self::open(server).await.map_err(|error| explained(server, &error))
    }

    async fn open(server: &Server) -> Result<Self> {
        let (timeout, hello) = (server.timeout, ClientId::default());
        let tls =
            (server.security == Security::Tls).then(|| trust::for_smtp(server)).transpose()?;
        let connecting = AsyncSmtpConnection::connect_tokio1(
            (server.host.as_str(), server.port),
            None,
            &hello,
            tls,
            None,
        );
        let mut connection = within(timeout, "connecting", connecting).await??;
        if server.security == Security::Starttls {
            within(timeout, "starting TLS", connection.starttls(trust::for_smtp(server)?, &hello))
                .await??;
        }
        if let Some(login) = &server.login {
            let secret = secret::reveal(&login.secret, timeout).await?;
            let mechanisms: &[_] = if secret.is_token {
                &[Mechanism::Xoauth2]
            } else {
                &[Mechanism::Plain, Mechanism::Login]
            };
            let credentials = Credentials::new(login.username.clone(), secret.text.clone());
            let answer =
                within(timeout, "logging in", connection.auth(mechanisms, &credentials)).await?;
            answer.map_err(|error| secret.hide_in(error)).context("logging in failed")?;
        }
        Ok(Self { connection, timeout })
    }

    /// Sends one message to one recipient.
    pub async fn send(&mut self, from: &str, to: &str, message: &[u8]) -> Result<(), SendError> {
        let envelope = || anyhow::Ok(Envelope::new(Some(from.parse()?), vec![to.parse()?])?);
        let envelope = envelope().map_err(SendError::Permanent)?;
        let limit = time_for(self.timeout, message.len() as u64);
        match within(limit, "sending", self.connection.send(&envelope, message)).await {
            Ok(Ok(_)) => Ok(()),
            Ok(Err(error)) => {
                let is_login =
                    error.status().is_some_and(|code| LOGIN_CODES.contains(&code.into()));
                let is_final = (error.is_permanent() && !is_login) || error.is_client();
                Err(if is_final { SendError::Permanent } else { SendError::Temporary }(anyhow!(
                    "{error}"
                )))
            }
            Err(silence) => Err(SendError::Temporary(silence)),
        }
    }

    /// Says goodbye. All that was sent has been accepted already, so a failure here is none.
    pub async fn close(mut self) {
        let _ = within(self.timeout.min(Duration::from_secs(2)), "closing", self.connection.quit())
            .await;
    }
}
