//! Commands and their answers on one IMAP connection, and what the server says unasked.

use std::time::Duration;

use anyhow::{Result, bail, ensure};
use fwacoord_exchange::MAX_FILE_BYTES;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::time::{Instant, timeout_at};

use super::response::{Fetched, Response, Status, code, shortened};
use crate::deadline::Deadline;
use crate::settings::{Security, Server};
use crate::socket::Socket;

pub(super) const UIDS_ARE_VOID: &str = "the folder's UIDVALIDITY has changed";
const LARGEST_ANSWER: u64 = 2 * MAX_FILE_BYTES;
/// A server that only says that it is still working is given this many times the timeout.
const TIMEOUTS_WITHOUT_DATA: u32 = 20;

/// All that a command brought.
#[derive(Default)]
pub(super) struct Answer {
    /// The text of its NO or BAD.
    pub(super) refusal: Option<String>,
    /// An untagged NO, or a response that could not be read. The command may have worked in part.
    pub(super) warning: Option<String>,
    pub(super) has_unreadable: bool,
    pub(super) found: Option<Vec<u32>>,
    pub(super) fetched: Vec<Fetched>,
}

impl Answer {
    pub(super) fn accepted(self) -> Result<Self> {
        match &self.refusal {
            Some(text) => bail!("the server refused: {text}"),
            None => Ok(self),
        }
    }

    /// A server may give one mail's items in several responses.
    fn add(&mut self, more: Fetched) {
        match self.fetched.last_mut() {
            Some(last) if last.position == more.position && last.uid.and(more.uid).is_none() => {
                last.uid = last.uid.or(more.uid);
                last.size = last.size.or(more.size);
                last.bytes = last.bytes.take().or(more.bytes);
            }
            _ => self.fetched.push(more),
        }
    }
}

/// Why the server has stopped talking.
#[derive(PartialEq)]
enum Turn {
    WantsMore,
    Done,
}

/// After an error it must not be used again.
pub(super) struct Connection {
    stream: BufReader<Socket>,
    deadline: Deadline,
    commands: u64,
    allowance: u64,
    /// `None` until the server has named them; TLS and a login change them.
    pub(super) capabilities: Option<String>,
    pub(super) uid_validity: Option<u32>,
    pub(super) messages: u32,
    /// A mail may have arrived since this was cleared.
    pub(super) has_news: bool,
}

impl Connection {
    fn over(stream: Socket, deadline: Deadline) -> Self {
        Self {
            stream: BufReader::new(stream),
            deadline,
            commands: 0,
            allowance: LARGEST_ANSWER,
            capabilities: None,
            uid_validity: None,
            messages: 0,
            has_news: false,
        }
    }

    /// A secured connection, and whether the server needs no login on it.
    pub(super) async fn open(server: &Server) -> Result<(Self, bool)> {
        let (stream, deadline) = Socket::connect(server).await?;
        let mut connection = Self::over(stream, deadline);
        let is_logged_in = match connection.read().await? {
            Response::Status { status: Status::Ok, .. } => false,
            Response::Status { status: Status::Preauth, .. } => true,
            _ => bail!("the greeting is not that of an IMAP server"),
        };
        if server.security != Security::Starttls {
            return Ok((connection, is_logged_in));
        }
        // RFC 3501, 6.2.1 allows it only before a login, so PREAUTH would keep us in the clear.
        ensure!(!is_logged_in, "the server greets with PREAUTH, which rules out STARTTLS");
        if let Some(text) = connection.run("starting TLS", "STARTTLS").await?.refusal {
            bail!("STARTTLS was refused: {text}");
        }
        // A new one, so that nothing that came in the clear is believed.
        let secured = connection.stream.into_inner().secured(server).await?;
        Ok((Self::over(secured, connection.deadline), false))
    }

    pub(super) async fn offers(&mut self, capability: &str) -> Result<bool> {
        if self.capabilities.is_none() {
            self.run("asking for capabilities", "CAPABILITY").await?;
        }
        let mut offered = self.capabilities.get_or_insert_default().split(' ');
        Ok(offered.any(|name| name.eq_ignore_ascii_case(capability)))
    }

    /// `step` says in an error what we were doing.
    pub(super) async fn run(&mut self, step: &'static str, command: &str) -> Result<Answer> {
        self.run_in_parts(step, &[command]).await
    }

    /// Each part after the first is sent when the server asks for it.
    pub(super) async fn run_in_parts(
        &mut self,
        step: &'static str,
        parts: &[impl AsRef<str>],
    ) -> Result<Answer> {
        let (mut answer, mut parts) = (Answer::default(), parts.iter().map(AsRef::as_ref));
        self.begin(step, parts.next().unwrap_or_default()).await?;
        while self.listen(&mut answer).await? == Turn::WantsMore {
            let Some(part) = parts.next() else { bail!("the server asks for more while {step}") };
            self.write(part).await?;
        }
        Ok(answer)
    }

    /// Waits for news (RFC 2177). False if the server will not.
    pub(super) async fn idle(&mut self, longest: Duration) -> Result<bool> {
        let mut answer = Answer::default();
        self.begin("starting IDLE", "IDLE").await?;
        if self.listen(&mut answer).await? == Turn::Done {
            return Ok(false);
        }
        // One end for all responses, so that keep-alives cannot put the renewal off.
        let end = Instant::now() + longest;
        while !self.has_news && Instant::now() < end {
            self.deadline.begin_long("idling", Duration::ZERO, longest + self.deadline.timeout);
            // Only the first byte is raced, since a response that is half read would be lost.
            let Ok(filled) = timeout_at(end, self.stream.fill_buf()).await else { break };
            filled?;
            self.deadline.begin("idling");
            if matches!(self.read().await?, Response::Status { tag, .. } if tag == self.tag()) {
                return Ok(false);
            }
        }
        self.deadline.begin("ending IDLE");
        self.write("DONE").await?;
        ensure!(self.listen(&mut answer).await? == Turn::Done, "the server does not end IDLE");
        answer.accepted().map(|_| true)
    }

    fn tag(&self) -> String {
        format!("A{:04}", self.commands)
    }

    async fn begin(&mut self, step: &'static str, command: &str) -> Result<()> {
        self.deadline.begin(step);
        (self.commands, self.allowance) = (self.commands + 1, LARGEST_ANSWER);
        self.write(&format!("{} {command}", self.tag())).await
    }

    async fn write(&mut self, line: &str) -> Result<()> {
        self.stream.write_all(format!("{line}\r\n").as_bytes()).await?;
        Ok(self.stream.flush().await?)
    }

    async fn listen(&mut self, answer: &mut Answer) -> Result<Turn> {
        let (longest, mut last_data) =
            (self.deadline.timeout * TIMEOUTS_WITHOUT_DATA, Instant::now());
        loop {
            match self.read().await? {
                Response::Continue => return Ok(Turn::WantsMore),
                Response::Status { tag, status, text } if tag == self.tag() => {
                    answer.refusal = (status != Status::Ok).then(|| shortened(&text).into());
                    return Ok(Turn::Done);
                }
                Response::Status { status: Status::Refused, text, .. } => {
                    answer.warning = Some(shortened(&text).into());
                }
                Response::Unreadable => {
                    answer.has_unreadable = true;
                    answer.warning = Some("its answer cannot be read".into());
                }
                Response::Search(uids) => answer.found.get_or_insert_default().extend(uids),
                Response::Fetch(fetched) => {
                    if fetched.size.is_some() || fetched.bytes.is_some() {
                        last_data = Instant::now();
                    }
                    answer.add(fetched);
                }
                _ => {}
            }
            ensure!(
                last_data.elapsed() < longest,
                "the server has talked for {} s without answering",
                longest.as_secs_f64()
            );
        }
    }

    /// The next response, after noting what it says of the server and the folder.
    async fn read(&mut self) -> Result<Response> {
        let response = Response::read(&mut self.stream, &mut self.allowance).await?;
        match &response {
            Response::Status { status: Status::Bye, text, .. } => {
                bail!("the server hung up: {}", shortened(text))
            }
            Response::Status { text, .. } => {
                if let Some(names) = code(text, "CAPABILITY") {
                    self.capabilities = Some(names.into());
                }
                if let Some(now) = code(text, "UIDVALIDITY").and_then(|value| value.parse().ok()) {
                    let before = self.uid_validity.replace(now);
                    ensure!(before.is_none_or(|before| before == now), UIDS_ARE_VOID);
                }
            }
            Response::Capabilities(names) => self.capabilities = Some(names.clone()),
            Response::Exists(count) => (self.messages, self.has_news) = (*count, *count > 0),
            Response::Expunge => self.messages = self.messages.saturating_sub(1),
            _ => {}
        }
        Ok(response)
    }
}
