//! Reads an IMAP folder. It is opened read-only: people use it too, so no mail is marked or moved.

use std::fmt::Debug;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use async_imap::imap_proto::{
    AttributeValue, MailboxDatum, Outcome, RequestId, Response, ResponseCode, Status,
};
use async_imap::{Authenticator, Client, Session};
use fwacoord_exchange::{Content, Envelope, MAX_FILE_BYTES};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;

use crate::advice::explained;
use crate::deadline::{time_for, within};
use crate::settings::{Imap, Security, Server};
use crate::{secret, trust};

/// Firewalls forget a quiet connection long before the 29 minutes of RFC 2177.
const RENEW_IDLE: Duration = Duration::from_secs(120);
const LONGEST_HEADER: u64 = 1 << 16;

trait Stream: AsyncRead + AsyncWrite + Unpin + Send + Debug {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send + Debug> Stream for T {}

/// A mail that has not been fetched yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listed {
    /// Its UID.
    pub uid: u32,
    size: u64,
}

#[derive(Default)]
struct Fetched {
    uid: Option<u32>,
    size: Option<u32>,
    bytes: Option<Vec<u8>>,
}

/// An open folder.
pub struct Mailbox {
    session: Session<Box<dyn Stream>>,
    timeout: Duration,
    poll: Duration,
    /// Whether the server tells of new mail by itself.
    pub has_idle: bool,
    /// When it changes, all UIDs are void.
    pub uid_validity: u32,
    /// How many mails the folder held when it was opened.
    pub messages: u32,
    /// A mail arrived while a command was running.
    has_news: bool,
}

impl Mailbox {
    /// Connects, secures the connection, logs in and opens the folder.
    pub async fn open(imap: &Imap) -> Result<Self> {
        Self::connect(imap).await.map_err(|error| explained(&imap.server, &error))
    }

    async fn connect(imap: &Imap) -> Result<Self> {
        let timeout = imap.server.timeout;
        let client = within(timeout, "connecting", greet(&imap.server)).await??;
        let mut session = log_in(client, &imap.server).await?;
        let has_idle = within(timeout, "asking for capabilities", session.capabilities())
            .await??
            .has_str("IDLE");
        let folder = within(timeout, "opening the folder", session.examine(&imap.folder)).await?;
        let folder = folder
            .map_err(in_words)
            .with_context(|| format!("the folder {:?} cannot be opened", imap.folder))?;
        let uid_validity = folder.uid_validity.context("the server gave no UIDVALIDITY")?;
        Ok(Self {
            session,
            timeout,
            poll: imap.poll,
            has_idle,
            uid_validity,
            messages: folder.exists,
            has_news: false,
        })
    }

    /// The mails with a higher UID, in order.
    pub async fn newer_than(&mut self, last_uid: u32) -> Result<Vec<Listed>> {
        // Some servers show new mail only after a NOOP, and refuse `*` in an empty folder.
        self.command("NOOP", self.timeout).await?;
        self.has_news = false;
        if self.messages == 0 {
            return Ok(Vec::new());
        }
        let command = format!("UID FETCH {}:* (UID RFC822.SIZE)", last_uid.saturating_add(1));
        let answers = self.command(&command, self.timeout).await?.into_iter();
        let mut listed: Vec<_> =
            answers.filter_map(|f| Some(Listed { uid: f.uid?, size: f.size?.into() })).collect();
        // `n:*` names the last mail even if its UID is below n.
        listed.retain(|mail| mail.uid > last_uid);
        listed.sort();
        listed.dedup();
        Ok(listed)
    }

    /// Of a mail past the size limit, only the headers. `None` if a person has removed it.
    pub async fn fetch(&mut self, mail: Listed) -> Result<Option<(Envelope, Content)>> {
        let is_too_large = mail.size > MAX_FILE_BYTES;
        let (section, most) =
            if is_too_large { ("HEADER", LONGEST_HEADER) } else { ("", MAX_FILE_BYTES + 1) };
        // The stated size may be an estimate, so the fetch has its own limit.
        let command = format!("UID FETCH {} (UID BODY.PEEK[{section}]<0.{most}>)", mail.uid);
        let answers = self.command(&command, time_for(self.timeout, mail.size.min(most))).await?;
        let Some(bytes) =
            answers.into_iter().filter(|f| f.uid == Some(mail.uid)).find_map(|f| f.bytes)
        else {
            // Passing over a mail that is still there would lose it.
            let still_there = self
                .newer_than(mail.uid.saturating_sub(1))
                .await?
                .iter()
                .any(|other| other.uid == mail.uid);
            self.has_news = true;
            return if still_there {
                Err(anyhow!("the server sent no text for UID {}", mail.uid))
            } else {
                Ok(None)
            };
        };
        let (envelope, size) = (Envelope::of(&bytes), mail.size.max(bytes.len() as u64));
        Ok(Some((
            envelope,
            if size > MAX_FILE_BYTES { Content::TooLarge(size) } else { Content::Bytes(bytes) },
        )))
    }

    /// Returns when there may be new mail, and in any case after a few minutes.
    pub async fn wait(&mut self) -> Result<()> {
        if self.has_news {
            return Ok(());
        } else if !self.has_idle {
            tokio::time::sleep(self.poll).await;
            return Ok(());
        }
        let timeout = self.timeout;
        let start = async {
            let tag = self.session.run_command("IDLE").await?;
            loop {
                match self.next().await? {
                    Step::Continue => return anyhow::Ok(Some(tag)),
                    Step::Done(..) => return Ok(None),
                    _ => {}
                }
            }
        };
        let Some(tag) = within(timeout, "starting IDLE", start).await?? else {
            self.has_idle = false;
            return Ok(());
        };
        // One deadline for all responses, so that keep-alives cannot put the renewal off.
        let listen = async {
            while !self.has_news {
                self.next().await?;
            }
            anyhow::Ok(())
        };
        tokio::time::timeout(RENEW_IDLE, listen).await.unwrap_or(Ok(()))?;
        let end = async {
            self.session.run_command_untagged("DONE").await?;
            self.answers(&tag).await
        };
        within(timeout, "ending IDLE", end).await?.map(drop)
    }

    /// The library's own fetch takes a refusal or a closed connection for "no such mail".
    async fn command(&mut self, command: &str, limit: Duration) -> Result<Vec<Fetched>> {
        let run = async {
            let tag = self.session.run_command(command).await?;
            self.answers(&tag).await
        };
        within(limit, "reading the folder", run).await?
    }

    async fn answers(&mut self, tag: &RequestId) -> Result<Vec<Fetched>> {
        let mut answers = Vec::new();
        loop {
            match self.next().await? {
                Step::Fetched(fetched) => answers.push(fetched),
                Step::Done(done, outcome) if done == *tag => return outcome.map(|()| answers),
                _ => {}
            }
        }
    }

    async fn next(&mut self) -> Result<Step> {
        let response =
            self.session.read_response().await.map_err(|error| in_words(error.into()))?;
        let response = response.context("the server closed the connection")?;
        let reason = |outcome: &Outcome<'_>| {
            outcome.information.as_deref().unwrap_or("no reason").to_owned()
        };
        match response.parsed() {
            Response::Continue(_) => return Ok(Step::Continue),
            Response::Done { tag, status: Status::Ok, .. } => {
                return Ok(Step::Done(tag.clone(), Ok(())));
            }
            Response::Done { tag, outcome, .. } => {
                return Ok(Step::Done(
                    tag.clone(),
                    Err(anyhow!("the server refused: {}", reason(outcome))),
                ));
            }
            Response::Fetch(_, attributes) => return Ok(Step::Fetched(Fetched::of(attributes))),
            Response::Data { status: Status::Bye, outcome } => {
                bail!("the server hung up: {}", reason(outcome))
            }
            Response::Data {
                outcome: Outcome { code: Some(ResponseCode::UidValidity(now)), .. },
                ..
            } if *now != self.uid_validity => bail!("the folder's UIDVALIDITY has changed"),
            Response::MailboxData(MailboxDatum::Exists(count)) => {
                (self.messages, self.has_news) = (*count, *count > 0)
            }
            Response::Expunge(_) => self.messages = self.messages.saturating_sub(1),
            _ => {}
        }
        Ok(Step::Other)
    }
}

/// One response of the server.
enum Step {
    Continue,
    Fetched(Fetched),
    Done(RequestId, Result<()>),
    Other,
}

impl Fetched {
    fn of(attributes: &[AttributeValue<'_>]) -> Self {
        let mut fetched = Self::default();
        for attribute in attributes {
            match attribute {
                AttributeValue::Uid(uid) => fetched.uid = Some(*uid),
                AttributeValue::Rfc822Size(size) => fetched.size = Some(*size),
                AttributeValue::BodySection { data, .. } => {
                    fetched.bytes = data.as_deref().map(Vec::from)
                }
                _ => {}
            }
        }
        fetched
    }
}

/// The library's errors quote Rust values, and whole buffers.
fn in_words(error: async_imap::error::Error) -> anyhow::Error {
    let text = error.to_string();
    let said = text
        .split_once("Some(\"")
        .and_then(|(_, rest)| rest.rsplit_once("\")"))
        .map_or(&*text, |said| said.0);
    anyhow!("{}", said.chars().take(200).collect::<String>())
}

async fn secure(server: &Server, plain: Box<dyn Stream>) -> Result<Box<dyn Stream>> {
    Ok(Box::new(trust::for_imap(server)?.connect(server.host.clone().try_into()?, plain).await?))
}

async fn greet(server: &Server) -> Result<Client<Box<dyn Stream>>> {
    let plain = TcpStream::connect((server.host.as_str(), server.port)).await?;
    plain.set_nodelay(true)?;
    let plain: Box<dyn Stream> = Box::new(plain);
    let mut client = Client::new(if server.security == Security::Tls {
        secure(server, plain).await?
    } else {
        plain
    });
    client
        .read_response()
        .await
        .map_err(|e| in_words(e.into()))?
        .context("the server closed the connection")?;
    if server.security == Security::Starttls {
        client
            .run_command_and_check_ok("STARTTLS", None)
            .await
            .map_err(in_words)
            .context("STARTTLS was refused")?;
        // A new client, so that nothing that came in the clear is taken for an answer.
        client = Client::new(secure(server, client.into_inner()).await?);
    }
    Ok(client)
}

/// The first challenge gets the token. A second is the server's complaint, and gets nothing.
struct Xoauth2(String);

impl Authenticator for Xoauth2 {
    type Response = String;

    fn process(&mut self, _: &[u8]) -> String {
        std::mem::take(&mut self.0)
    }
}

async fn log_in(
    client: Client<Box<dyn Stream>>,
    server: &Server,
) -> Result<Session<Box<dyn Stream>>> {
    let login = server.login.as_ref().context("no username is set")?;
    let secret = secret::reveal(&login.secret, server.timeout).await?;
    let attempt = async {
        if secret.is_token {
            let response =
                format!("user={}\x01auth=Bearer {}\x01\x01", login.username, secret.text);
            client.authenticate("XOAUTH2", Xoauth2(response)).await
        } else {
            client.login(&login.username, &secret.text).await
        }
    };
    let answer = within(server.timeout, "logging in", attempt).await?;
    answer.map_err(|(error, _)| secret.hide_in(in_words(error))).context("logging in failed")
}
