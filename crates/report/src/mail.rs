//! A letter as a MIME message.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use fwacoord_core::one_line;
use jiff::Timestamp;
use mail_builder::MessageBuilder;
use mail_builder::headers::HeaderType;
use mail_builder::headers::raw::Raw;
use mail_builder::headers::text::Text;
use mail_builder::mime::MimePart;

use crate::directions::{Directions, Steps};

/// What a mail of ours is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// To the officer.
    Alert,
    /// To the officer, of held mails.
    Digest,
    /// To a neighbour whose mail was accepted.
    Receipt,
    /// To a neighbour whose mail was rejected or held.
    Refusal,
    /// To a neighbour, at the officer's command.
    Notification,
    /// To the officer, of cases that nobody has acknowledged.
    Reminder,
    /// To a neighbour, at the officer's command (clause 4.1).
    Interference,
    /// To a neighbour, at the officer's command.
    Objection,
    /// To the officer, when the inbox or the mailbox fails, and when it is back.
    Outage,
    /// To an officer who has asked for a link to the web desk.
    SignIn,
}

impl Kind {
    /// The value of the `X-Fwacoord` header.
    pub fn name(self) -> &'static str {
        match self {
            Self::Alert => "alert",
            Self::Digest => "digest",
            Self::Receipt => "receipt",
            Self::Refusal => "refusal",
            Self::Notification => "notification",
            Self::Reminder => "reminder",
            Self::Interference => "interference",
            Self::Objection => "objection",
            Self::Outage => "outage",
            Self::SignIn => "sign-in",
        }
    }

    /// RFC 3834: keeps other programs from answering.
    fn auto_submitted(self) -> &'static str {
        match self {
            Self::Alert | Self::Digest | Self::Reminder | Self::Outage | Self::SignIn => {
                "auto-generated"
            }
            Self::Receipt | Self::Refusal => "auto-replied",
            Self::Notification | Self::Interference | Self::Objection => "no",
        }
    }
}

/// A file in a mail.
#[derive(Clone, Debug)]
pub struct Attachment {
    /// Its name.
    pub name: String,
    /// Its media type.
    pub media_type: &'static str,
    /// Its bytes.
    pub bytes: Vec<u8>,
}

impl Attachment {
    /// A page goes as base64, in which the register knows it again and keeps it once.
    fn part(&self) -> MimePart<'_> {
        let part = if self.media_type == "text/html" {
            let lines = self.bytes.chunks(57).map(|line| STANDARD.encode(line) + "\r\n");
            MimePart::new(self.media_type, lines.collect::<String>().into_bytes())
                .transfer_encoding("base64")
        } else {
            MimePart::new(self.media_type, self.bytes.as_slice())
        };
        part.attachment(self.name.as_str())
    }
}

/// The Message-IDs that a reply refers to; the last is the mail that it answers.
#[derive(Clone, Debug, Default)]
pub struct Thread(pub Vec<String>);

/// A mail without its addresses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Letter {
    /// What it is for.
    pub kind: Kind,
    /// One line.
    pub subject: String,
    /// The plain text.
    pub text: String,
    /// The same as HTML, and the PNG that it shows as `cid:map@fwacoord`.
    pub(crate) html: Option<(String, Option<Vec<u8>>)>,
    pub(crate) thread: Thread,
    pub(crate) attachments: Vec<Attachment>,
    /// What the text ends in, and where in it they begin.
    pub(crate) steps: Option<(usize, Steps)>,
}

impl Letter {
    /// A plain text.
    pub fn new(kind: Kind, subject: &str, text: String) -> Self {
        // A mail program would decode "=?…?=" in a station's reference, line breaks and all.
        let subject = one_line(subject).replace("=?", "= ?");
        Self {
            kind,
            subject,
            text,
            html: None,
            thread: Thread::default(),
            attachments: Vec::new(),
            steps: None,
        }
    }

    /// With what the officer can do next.
    pub(crate) fn ending_in(self, steps: Steps) -> Self {
        Self { steps: Some((self.text.len(), steps)), ..self }.directed(&Directions::default())
    }

    /// The same for an officer who is reached in this way.
    pub fn directed(&self, directions: &Directions) -> Self {
        let text = self.steps.as_ref().and_then(|(start, steps)| {
            Some(self.text.get(..*start)?.to_owned() + &steps.text(directions))
        });
        Self { text: text.unwrap_or_else(|| self.text.clone()), ..self.clone() }
    }

    /// The files that go with it.
    pub fn attachments(&self) -> &[Attachment] {
        &self.attachments
    }

    /// Plain ASCII stays readable in a saved mail; the library would encode any long subject.
    fn subject_header(&self) -> HeaderType<'_> {
        let subject = self.subject.as_str();
        if subject.is_ascii() { Raw::new(subject).into() } else { Text::new(subject).into() }
    }

    fn body(&self) -> MimePart<'_> {
        let mut body = MimePart::new("text/plain", self.text.as_str());
        if let Some((html, map)) = &self.html {
            let mut rich = MimePart::new("text/html", html.as_str());
            if let Some(png) = map {
                let map = MimePart::new("image/png", png.as_slice()).inline().cid("map@fwacoord");
                rich = MimePart::new("multipart/related", vec![rich, map]);
            }
            body = MimePart::new("multipart/alternative", vec![body, rich]);
        }
        if self.attachments.is_empty() {
            return body;
        }
        let files = self.attachments.iter().map(Attachment::part);
        MimePart::new("multipart/mixed", [body].into_iter().chain(files).collect::<Vec<_>>())
    }

    /// The message as it is sent.
    pub fn to_mime(
        &self,
        from: &str,
        to: &[String],
        id: &str,
        date: Timestamp,
    ) -> io::Result<Vec<u8>> {
        let mut message = MessageBuilder::new()
            .from(from)
            .to(to.iter().map(String::as_str).collect::<Vec<_>>())
            .header("Subject", self.subject_header())
            .date(date.as_second())
            .message_id(id)
            .header("Auto-Submitted", Raw::new(self.kind.auto_submitted()))
            .header("X-Fwacoord", Raw::new(self.kind.name()))
            .body(self.body());
        if let Some(answered) = self.thread.0.last() {
            message = message.in_reply_to(answered.as_str()).references(self.thread.0.clone());
        }
        message.write_to_vec()
    }
}
