//! `status`: whether anything needs a person.

mod metrics;
mod state;

use std::path::Path;

use anyhow::Result;
use fwacoord_office::{Duty, Office};
use jiff::Timestamp;
use rustix::fs::Access;
use rustix::io::Errno;

use self::state::Status;
use crate::{Exit, console};

pub(super) fn status(json: bool, prometheus: Option<&Path>, office: &Office) -> Result<Exit> {
    let (mut health, now) = (office.health()?, Timestamp::now());
    let mut contact = |duty| health.0.remove(&duty).unwrap_or_default();
    let mut status = Status {
        daemon_running: office.daemon_is_running(),
        inbox: office.inbox.as_ref().map(|_| contact(Duty::Inbox)),
        intake: office.inbox.as_ref().map(|_| contact(Duty::Intake)),
        mailbox: office.imap.as_ref().map(|_| contact(Duty::Mailbox)),
        review: contact(Duty::Review),
        outbox: contact(Duty::Outbox),
        ..Status::default()
    };
    let of_register = status
        .read_register(office)
        .unwrap_or_else(|error| Some(format!("Mail, held files and cases are unknown: {error:#}")));
    status.needs_attention = status.troubles(now).into_iter().chain(of_register).collect();
    // The daemon could not write that down.
    if rustix::fs::access(&office.state_dir, Access::WRITE_OK) == Err(Errno::ROFS) {
        status
            .needs_attention
            .push(format!("{} is on a read-only file system.", office.state_dir.display()));
    }
    if prometheus.is_some() {
        console::deliver(prometheus, metrics::text(&status, now))?;
    }
    if json { console::print_json(&status) } else { console::print(status.text()) }?;
    Ok(Exit::attention_if(!status.needs_attention.is_empty()))
}
