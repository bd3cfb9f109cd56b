//! Reads the configuration, at the start and on a reload.

use std::path::Path;

use fwacoord_core::{Diagnostic, Faults};
use fwacoord_office::{Office, WebServer};

/// The configuration, with what only the daemon needs of it.
pub(crate) fn load(path: &Path, desk: &dyn WebServer) -> Result<Office, Faults> {
    let office = Office::load(path)?;
    let servers = office.smtp.iter().chain(office.imap.as_ref().map(|imap| &imap.server));
    let unusable = servers.filter_map(|server| fwacoord_post::check_files(server).err());
    let of_desk = office.web.as_ref().and_then(|web| desk.check_files(web).err());
    let mut causes: Vec<_> = unusable.chain(of_desk).map(|error| format!("{error:#}")).collect();
    if office.inbox.is_none() && office.imap.is_none() {
        causes.push("there is nothing to watch; add [inbox] with its dir".into());
    }
    let fault = |cause| Diagnostic::error(cause).in_file(path.to_string_lossy());
    if causes.is_empty() {
        Ok(office)
    } else {
        Err(Faults(causes.into_iter().map(fault).collect()))
    }
}
