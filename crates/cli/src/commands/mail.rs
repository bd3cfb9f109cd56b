//! `mail`: the servers and the queue.

use anyhow::{Result, anyhow, ensure};
use fwacoord_core::one_line;
use fwacoord_office::{Imap, Office, Server};
use fwacoord_post::{Mailbox, Relay, SendError};
use fwacoord_register::Settings;
use fwacoord_report::{Kind, Letter, counted};
use jiff::Timestamp;

use super::common;
use crate::arguments::Mail;
use crate::{Exit, console};

pub(super) fn run(action: Mail, office: &Office) -> Result<Exit> {
    match action {
        Mail::Test { send } => {
            return tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()?
                .block_on(test(office, send));
        }
        Mail::Retry { to } => {
            ensure!(to.as_ref().is_none_or(|to| to.contains('@')), "--to needs a mail address");
            let mut register = office.register()?;
            let count = register.retry_mail(true, to.as_deref(), Timestamp::now())?;
            console::print(format!("{} will be tried again now.\n", counted(count, "mail")))?;
            common::pass_on_mail(office, &mut register)?;
        }
        Mail::Dismiss => {
            let count = office.register()?.dismiss_refused_mail()?;
            console::print(format!("Gave up on {}.\n", counted(count, "refused mail")))?;
        }
    }
    Ok(Exit::Fine)
}

async fn test(office: &Office, send: bool) -> Result<Exit> {
    let smtp = match &office.smtp {
        Some(server) => try_smtp(server, send.then_some(office.settings())).await,
        None => {
            Ok(format!("not set; mail is written to {}", office.state_dir.join("mail").display()))
        }
    };
    let imap = match &office.imap {
        Some(imap) => try_imap(imap).await,
        None => Ok("not set; no mailbox is watched".into()),
    };
    for (protocol, outcome) in [("SMTP", &smtp), ("IMAP", &imap)] {
        let words =
            outcome.as_ref().map_or_else(|error| format!("FAILED: {error:#}"), Clone::clone);
        console::print(format!("{protocol}: {}\n", one_line(&words)))?;
    }
    Ok(Exit::attention_if(smtp.is_err() || imap.is_err()))
}

async fn try_smtp(server: &Server, send_to: Option<&Settings>) -> Result<String> {
    let mut relay = Relay::connect(server).await?;
    let mut words = format!("ok, {}:{} accepts us", server.host, server.port);
    if let Some(settings) = send_to {
        let now = Timestamp::now();
        let letter = Letter::new(
            Kind::Alert,
            "Test mail from fwacoord",
            "Alerts will reach this address.\n".into(),
        );
        let id = format!("test.{}.{}", now.as_nanosecond(), settings.mail_from);
        let message = letter.to_mime(&settings.mail_from, &settings.officers, &id, now)?;
        for officer in &settings.officers {
            let sent = relay.send(&settings.mail_from, officer, &message).await;
            sent.map_err(|(SendError::Temporary(error) | SendError::Permanent(error))| {
                anyhow!("to {officer}: {error:#}")
            })?;
        }
        words += &format!("; a test mail went to {}", settings.officers.join(", "));
    }
    relay.close().await;
    Ok(words)
}

async fn try_imap(imap: &Imap) -> Result<String> {
    let mailbox = Mailbox::open(imap).await?;
    let how = if mailbox.has_idle {
        "is seen at once (IDLE)".into()
    } else {
        format!("is polled every {:?}", imap.poll)
    };
    Ok(format!(
        "ok, {} holds {}; new mail {how}",
        imap.name(),
        counted(mailbox.messages as usize, "mail")
    ))
}
