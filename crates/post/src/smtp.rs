//! Hands mail to the SMTP server.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use lettre::Address;
use lettre::transport::smtp::Error;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::client::{AsyncSmtpConnection, AsyncTokioStream};
use lettre::transport::smtp::commands::{Data, Mail, Rcpt};
use lettre::transport::smtp::extension::{ClientId, Extension, MailBodyParameter, MailParameter};
use lettre::transport::smtp::response::{Response, Severity};

use crate::advice::explained;
use crate::deadline::{Deadline, within};
use crate::settings::{Security, Server};
use crate::socket::Socket;
use crate::{ehlo, secret, trust};

/// These say that we are not logged in, which is no fault of the mail.
const LOGIN_CODES: [u16; 4] = [530, 534, 535, 538];
/// RFC 5321, 4.5.3.2.5.
const WAIT_FOR_BLOCK: Duration = Duration::from_secs(3 * 60);
/// RFC 5321, 4.5.3.2.6: the server has the mail by then, and each retry would deliver a copy.
const WAIT_AFTER_DOT: Duration = Duration::from_secs(10 * 60);

/// Why a mail was not taken. The connection is over after either.
#[derive(Debug)]
pub enum SendError {
    /// It may work later.
    Temporary(anyhow::Error),
    /// The server refuses this mail or this recipient for good.
    Permanent(anyhow::Error),
}

impl AsyncTokioStream for Socket {
    fn peer_addr(&self) -> io::Result<SocketAddr> {
        Ok(self.server_address)
    }
}

/// A connection on which we are logged in.
pub struct Relay {
    connection: AsyncSmtpConnection,
    deadline: Deadline,
}

impl Relay {
    /// Connects, secures the connection and logs in.
    pub async fn connect(server: &Server) -> Result<Self> {
        Self::open(server).await.map_err(|error| explained(server, &error))
    }

    async fn open(server: &Server) -> Result<Self> {
        let (socket, deadline) = Socket::connect(server).await?;
        let name = match &server.ehlo_name {
            Some(name) => ClientId::Domain(name.clone()),
            None => ehlo::default_name(ClientId::default(), socket.own_address.ip()),
        };
        let mut connection =
            AsyncSmtpConnection::connect_with_transport(Box::new(socket), &name).await?;
        if server.security == Security::Starttls {
            deadline.begin("starting TLS");
            connection.starttls(trust::for_smtp_starttls(server)?, &name).await?;
        }
        if let Some(login) = &server.login {
            let secret = secret::reveal(&login.secret, server.timeout).await?;
            let mechanisms: &[_] = if secret.is_token {
                &[Mechanism::Xoauth2]
            } else {
                &[Mechanism::Plain, Mechanism::Login]
            };
            let credentials = Credentials::new(login.username.clone(), secret.text.clone());
            deadline.begin("logging in");
            let answer = connection.auth(mechanisms, &credentials).await;
            answer.map_err(|error| secret.hide_in(error)).context("logging in failed")?;
        }
        Ok(Self { connection, deadline })
    }

    /// Sends one message to one recipient.
    pub async fn send(&mut self, from: &str, to: &str, message: &[u8]) -> Result<(), SendError> {
        let parameters = self.parameters(from.is_ascii() && to.is_ascii(), message.is_ascii())?;
        let address = |text: &str| {
            text.parse::<Address>().map_err(|error| SendError::Permanent(error.into()))
        };
        let (from, to) = (address(from)?, address(to)?);
        // Step by step, since the library's `send` could not wait longer for the last one.
        let (connection, done) = (&mut self.connection, Severity::PositiveCompletion);
        self.deadline.begin("sending");
        expect(done, connection.command(Mail::new(Some(from), parameters)).await)?;
        expect(done, connection.command(Rcpt::new(to, Vec::new())).await)?;
        expect(Severity::PositiveIntermediate, connection.command(Data).await)?;
        self.deadline.begin_long("sending the text", WAIT_FOR_BLOCK, WAIT_AFTER_DOT);
        expect(done, connection.message(message).await)
    }

    /// What MAIL must announce of text that is not ASCII (RFC 6531 and RFC 6152).
    fn parameters(
        &self,
        has_ascii_addresses: bool,
        has_ascii_text: bool,
    ) -> Result<Vec<MailParameter>, SendError> {
        let eight_bit = MailParameter::Body(MailBodyParameter::EightBitMime);
        let needs = [
            (!has_ascii_addresses)
                .then_some((Extension::SmtpUtfEight, MailParameter::SmtpUtfEight)),
            (!has_ascii_text).then_some((Extension::EightBitMime, eight_bit)),
        ];
        let offered = |(extension, parameter)| {
            let lack = || anyhow!("the mail is not plain ASCII, and the server lacks {extension}");
            let is_offered = self.connection.server_info().supports_feature(extension);
            is_offered.then_some(parameter).ok_or_else(|| SendError::Permanent(lack()))
        };
        needs.into_iter().flatten().map(offered).collect()
    }

    /// Says goodbye. All that was sent has been accepted already, so a failure here is none.
    pub async fn close(mut self) {
        let limit = self.deadline.timeout.min(Duration::from_secs(2));
        let _ = within(limit, "closing", self.connection.quit()).await;
    }
}

fn expect(severity: Severity, answer: Result<Response, Error>) -> Result<(), SendError> {
    let error = match answer {
        Ok(response) if response.code().severity == severity => return Ok(()),
        // It answers another command, so nothing on this connection can be believed.
        Ok(other) => {
            return Err(SendError::Temporary(anyhow!("unexpected reply {}", other.code())));
        }
        Err(error) => error,
    };
    let text = error.to_string();
    let is_login = error.status().is_some_and(|code| LOGIN_CODES.contains(&code.into()));
    // Postfix and Exim refuse our name only at RCPT. That is no fault of the mail either.
    let is_ehlo = |word: &str| ["helo", "ehlo"].contains(&&*word.to_lowercase());
    Err(if text.split([' ', '/']).any(is_ehlo) {
        SendError::Temporary(anyhow!("{text} (set ehlo_name to this machine's full name)"))
    } else if (error.is_permanent() && !is_login) || error.is_client() {
        SendError::Permanent(anyhow!(text))
    } else {
        SendError::Temporary(anyhow!(text))
    })
}
