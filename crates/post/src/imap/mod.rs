//! Reads an IMAP folder. It is opened read-only: people use it too, so no mail is marked or moved.

mod connection;
mod login;
mod response;
mod syntax;

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use fwacoord_exchange::{Content, Envelope, MAX_FILE_BYTES};

use self::connection::{Answer, Connection, UIDS_ARE_VOID};
use self::syntax::{command_with_strings, modified_utf7};
use crate::advice::explained;
use crate::settings::Imap;

/// Firewalls forget a quiet connection long before the 29 minutes of RFC 2177.
const RENEW_IDLE: Duration = Duration::from_secs(120);
const LONGEST_HEADER: u64 = 1 << 16;
/// How many of the earlier mails, and of the later ones, are tried to see if the server works.
const MOST_PROBES: usize = 4;
const PROBE_BYTES: u64 = 1024;

/// A mail that has not been fetched yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listed {
    /// Its UID.
    pub uid: u32,
    size: u64,
}

impl Listed {
    /// One that was listed on an earlier connection.
    pub fn new(uid: u32, size: u64) -> Self {
        Self { uid, size }
    }

    /// In bytes, as the server states it; 0 if it does not.
    pub fn size(self) -> u64 {
        self.size
    }
}

/// An open folder. After a failure, the next call connects again.
pub struct Mailbox {
    imap: Imap,
    connection: Option<Connection>,
    /// Whether the server tells of new mail by itself.
    pub has_idle: bool,
    /// When it changes, all UIDs are void.
    pub uid_validity: u32,
    /// How many mails the folder holds.
    pub messages: u32,
}

impl Mailbox {
    /// Connects, secures the connection, logs in and opens the folder.
    pub async fn open(imap: &Imap) -> Result<Self> {
        Self::connect(imap).await.map_err(|error| explained(&imap.server, &error))
    }

    async fn connect(imap: &Imap) -> Result<Self> {
        let (mut connection, is_logged_in) = Connection::open(&imap.server).await?;
        if !is_logged_in {
            login::log_in(&mut connection, &imap.server).await?;
        }
        let has_idle = connection.offers("IDLE").await?;
        let (folder, encoded) = (&imap.folder, modified_utf7(&imap.folder));
        let mut refusal = examine(&mut connection, &encoded).await?;
        // The configuration may give the name as the server spells it.
        if refusal.is_some() && folder.is_ascii() && *folder != encoded {
            refusal = examine(&mut connection, folder).await?.and(refusal);
        }
        if let Some(text) = refusal {
            bail!("the folder {folder:?} cannot be opened: {text}");
        }
        Ok(Self {
            imap: imap.clone(),
            has_idle,
            uid_validity: connection.uid_validity.context("the server gave no UIDVALIDITY")?,
            messages: connection.messages,
            connection: Some(connection),
        })
    }

    /// Whoever takes it puts it back if it is still good, so a call that is cancelled closes it.
    async fn take_connection(&mut self) -> Result<Connection> {
        if self.connection.is_none() {
            let again = Self::open(&self.imap).await?;
            ensure!(again.uid_validity == self.uid_validity, UIDS_ARE_VOID);
            self.connection = again.connection;
        }
        self.connection.take().context("there is no connection")
    }

    async fn run(&mut self, command: &str) -> Result<Answer> {
        let mut connection = self.take_connection().await?;
        let answer = connection.run("reading the folder", command).await?;
        self.messages = self.connection.insert(connection).messages;
        Ok(answer)
    }

    /// The mails with a higher UID, in order.
    pub async fn newer_than(&mut self, last_uid: u32) -> Result<Vec<Listed>> {
        // Some servers show new mail only after a NOOP.
        self.run("NOOP").await?.accepted()?;
        self.connection.iter_mut().for_each(|connection| connection.has_news = false);
        let Some(first) = last_uid.checked_add(1) else { return Ok(Vec::new()) };
        self.list(first, None).await
    }

    /// SEARCH names even a mail that the server cannot open. FETCH gives the sizes.
    async fn list(&mut self, first: u32, last: Option<u32>) -> Result<Vec<Listed>> {
        // Some servers refuse `*` in an empty folder.
        if self.messages == 0 {
            return Ok(Vec::new());
        }
        let range = format!("{first}:{}", last.map_or("*".into(), |last| last.to_string()));
        // `n:*` names the last mail even if its UID is below n.
        let is_wanted = |uid: &u32| (first..=last.unwrap_or(u32::MAX)).contains(uid);
        let search = self.run(&format!("UID SEARCH UID {range}")).await?;
        let is_complete =
            search.found.is_some() && search.refusal.is_none() && !search.has_unreadable;
        let found = search.found.into_iter().flatten().filter(is_wanted);
        let mut sizes: BTreeMap<_, _> = found.map(|uid| (uid, 0)).collect();
        if is_complete && sizes.is_empty() && search.warning.is_none() {
            return Ok(Vec::new());
        }
        let fetch = self.run(&format!("UID FETCH {range} (UID RFC822.SIZE)")).await;
        let fetched = if is_complete {
            fetch.unwrap_or_default().fetched
        } else {
            let answer = fetch?.accepted()?;
            ensure!(!answer.has_unreadable, "the server's list of mails cannot be read");
            answer.fetched
        };
        for mail in fetched {
            if let Some(uid) = mail.uid.filter(is_wanted) {
                let size = sizes.entry(uid).or_default();
                *size = mail.size.map_or(*size, u64::from);
            }
        }
        Ok(sizes.into_iter().map(|(uid, size)| Listed { uid, size }).collect())
    }

    /// Of a mail past the size limit, only the headers. `None` if a person has removed it.
    pub async fn fetch(&mut self, mail: Listed) -> Result<Option<(Envelope, Content)>> {
        let is_too_large = mail.size > MAX_FILE_BYTES;
        // The stated size may be an estimate, so the fetch has its own limit.
        let (section, most) =
            if is_too_large { ("HEADER", LONGEST_HEADER) } else { ("", MAX_FILE_BYTES + 1) };
        let bytes = match self.section(mail.uid, section, most).await {
            Ok(bytes) => bytes,
            Err(error) => {
                // Passing over a mail that is still there would lose it.
                let is_gone = self.connection.is_some()
                    && self.list(mail.uid, Some(mail.uid)).await.is_ok_and(|list| list.is_empty());
                // Some failures last as long as the session.
                self.connection.take_if(|_| !is_gone);
                return if is_gone { Ok(None) } else { Err(error) };
            }
        };
        let (envelope, size) = (Envelope::of(&bytes), mail.size.max(bytes.len() as u64));
        Ok(Some((
            envelope,
            if size > MAX_FILE_BYTES { Content::TooLarge(size) } else { Content::Bytes(bytes) },
        )))
    }

    /// Only the headers, which a server may still give of a mail whose text it cannot.
    pub async fn fetch_envelope(&mut self, mail: Listed) -> Result<Envelope> {
        Ok(Envelope::of(&self.section(mail.uid, "HEADER", LONGEST_HEADER).await?))
    }

    /// Whether the server gives the text of another mail than this one, or holds no other.
    pub async fn serves_other_mail(&mut self, mail: Listed) -> Result<bool> {
        self.run("NOOP").await?.accepted()?;
        let all = self.list(1, None).await?;
        let newest_first = || all.iter().rev().map(|other| other.uid);
        let later = newest_first().take_while(|&uid| uid > mail.uid).take(MOST_PROBES);
        let earlier = newest_first().filter(|&uid| uid < mail.uid).take(MOST_PROBES);
        let others: Vec<_> = later.chain(earlier).collect();
        for &uid in &others {
            if self.section(uid, "", PROBE_BYTES).await.is_ok() {
                return Ok(true);
            }
        }
        Ok(others.is_empty())
    }

    async fn section(&mut self, uid: u32, section: &str, most: u64) -> Result<Vec<u8>> {
        let command = format!("UID FETCH {uid} (UID BODY.PEEK[{section}]<0.{most}>)");
        let Answer { fetched, warning, .. } = self.run(&command).await?.accepted()?;
        let mut texts = fetched.into_iter().filter(|f| f.uid == Some(uid)).filter_map(|f| f.bytes);
        texts.find(|bytes| !bytes.is_empty()).ok_or_else(|| match warning {
            Some(warning) => anyhow!("the server sent no text: {warning}"),
            None => anyhow!("the server sent no text"),
        })
    }

    /// Returns when there may be new mail, and in any case after a few minutes.
    pub async fn wait(&mut self) -> Result<()> {
        self.wait_at_most(Duration::MAX).await
    }

    /// As [`Self::wait`], but no longer than this.
    pub async fn wait_at_most(&mut self, longest: Duration) -> Result<()> {
        if self.connection.as_ref().is_some_and(|connection| connection.has_news) {
            return Ok(());
        } else if !self.has_idle {
            tokio::time::sleep(self.imap.poll.min(longest)).await;
            return Ok(());
        }
        let mut connection = self.take_connection().await?;
        self.has_idle = connection.idle(RENEW_IDLE.min(longest)).await?;
        self.connection = Some(connection);
        Ok(())
    }
}

/// The server's refusal, if any.
async fn examine(connection: &mut Connection, folder: &str) -> Result<Option<String>> {
    let command = command_with_strings("EXAMINE", &[folder]);
    Ok(connection.run_in_parts("opening the folder", &command).await?.refusal)
}
