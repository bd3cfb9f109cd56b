//! `emit`: our notification to a neighbour.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use fwacoord_office::Office;
use fwacoord_register::EmitRequest;
use jiff::Timestamp;

use super::common;
use crate::arguments::Emit;
use crate::{Exit, console};

pub(super) fn emit(arguments: &Emit, office: &Office) -> Result<Exit> {
    let &Emit { to, complete, all, format, send, dry_run, .. } = arguments;
    let (mut register, now) = (office.register()?, Timestamp::now());
    let address = send.then(|| office.settings().address_of(to)).transpose()?;
    let Some(prepared) = register.prepare_notification(
        office.settings(),
        EmitRequest { to, format, complete, all },
        now,
    )?
    else {
        console::note(&format!("Nothing to notify: {to} has been sent all that concerns it."));
        return Ok(Exit::Fine);
    };
    console::diagnostics(&prepared.warnings);

    // What scrolls by on a terminal would count as sent without being anywhere.
    let needs_a_file = !send && !dry_run && std::io::stdout().is_terminal();
    match arguments.output.clone().or(needs_a_file.then(|| PathBuf::from("."))) {
        Some(path) => {
            let path = if path.is_dir() { path.join(&prepared.name) } else { path };
            console::save(&path, &prepared.bytes)?;
            console::note(&format!("Written to {}", path.display()));
        }
        None if send && !dry_run => {}
        // Here a closed pipe is a failure: the file did not get out.
        None => {
            let mut out = std::io::stdout();
            out.write_all(&prepared.bytes)
                .and_then(|()| out.flush())
                .context("cannot write the notification")?;
        }
    }
    if dry_run {
        console::note(&format!(
            "Dry run, nothing recorded. {}: {}.",
            prepared.name, prepared.tally
        ));
        return Ok(Exit::Fine);
    }
    register
        .record_notification_by(office.settings(), &prepared, send, Some(&common::user()), now)
        .context("not recorded, so do not send the file")?;
    let fate = address
        .map_or(format!("recorded as sent to {to}"), |address| format!("queued for {address}"));
    console::note(&format!("{} is {fate}: {}.", prepared.name, prepared.tally));
    common::pass_on_mail(office, &mut register)?;
    Ok(Exit::Fine)
}
