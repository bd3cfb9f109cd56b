//! Clause 2.4: our own notifications, and the memory of what each neighbour has been sent.

use std::collections::{BTreeSet, HashSet};

use fwacoord_casework::{Holdings, Known, Tally, day_of, deletions, differences, to_be_known};
use fwacoord_core::{Administration, Assignment, Conflict, Diagnostic, Identity, Role, Study};
use fwacoord_exchange::{Change, Content, Format, Header, Scope};
use fwacoord_report::{Attachment, Letter, cover_letter, headline};
use fwacoord_store::NewNotification;
use jiff::Timestamp;

use crate::error::{Error, Result};
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;

/// What to notify.
#[derive(Clone, Copy, Debug)]
pub struct EmitRequest {
    /// The neighbour.
    pub to: Administration,
    /// The peer's own, if none is given.
    pub format: Option<Format>,
    /// Everything, not only what has changed.
    pub complete: bool,
    /// Also the stations that do not concern this neighbour.
    pub all: bool,
}

/// A notification that is ready, but not yet recorded as sent.
#[non_exhaustive]
pub struct OwnNotification {
    /// A name for the file.
    pub name: String,
    /// The file.
    pub bytes: Vec<u8>,
    /// What it holds.
    pub tally: Tally,
    /// Its records.
    pub changes: Vec<Change>,
    /// Our stations in it that breach the limit, and what the format cannot carry.
    pub warnings: Vec<Diagnostic>,
    to: Administration,
    title: String,
    serial: Option<u32>,
    complete: bool,
    /// The last notification to this neighbour when this one was prepared.
    follows: i64,
    known_after: Known,
}

impl OwnNotification {
    /// The mail that carries it.
    pub fn letter(&self) -> Letter {
        // Not a text type, which a mail system may recode.
        let media_type = "application/octet-stream";
        let file = Attachment { name: self.name.clone(), media_type, bytes: self.bytes.clone() };
        cover_letter(&self.title, self.tally, file)
    }
}

impl Register {
    /// All that any notification to a neighbour has named.
    fn ever_sent(&self, settings: &Settings, to: Administration) -> Result<BTreeSet<Identity>> {
        let mut options = settings.read_options(None);
        options.encoding = settings.peers.get(&to).and_then(|peer| peer.encoding);
        let mut named = BTreeSet::new();
        for bytes in self.store.files_sent_to(to)? {
            let contents = fwacoord_exchange::read("", &Content::Bytes(bytes), &options);
            named.extend(contents.entries().map(|entry| entry.change.identity()));
        }
        Ok(named)
    }

    /// Works out the next notification to a neighbour, and stores nothing.
    /// `None` if the neighbour already knows all there is.
    pub fn prepare_notification(
        &self,
        settings: &Settings,
        request: EmitRequest,
        now: Timestamp,
    ) -> Result<Option<OwnNotification>> {
        let (to, was_lost) = (request.to, self.store.has_lost_notification_to(request.to)?);
        let complete = request.complete || was_lost;
        let peer = settings.peers.get(&to).cloned().unwrap_or_default();
        let format = request.format.unwrap_or(peer.format);
        if to == settings.us || !settings.basis.signatories().contains(&to) {
            return Err(Error::Refused(format!("{to} is not another signatory")));
        } else if format == Format::Json {
            return Err(Error::Refused("a notification is xml, csv or annex2b".into()));
        }
        let snapshot = self.store.snapshot()?;
        let (holdings, before) = (self.holdings()?, snapshot.known_to(to)?);
        let (follows, last_serial) = snapshot.last_notification_to(to)?;
        let after = to_be_known(
            &settings.basis,
            [settings.us, to],
            request.all,
            format,
            &holdings,
            &before,
        );
        let (mut changes, mut tally) = differences(&before, &after, complete, format);
        if complete && format == Format::Csv {
            let again = deletions(self.ever_sent(settings, to)?, &before, &after);
            tally.deleted += again.len();
            changes.extend(again);
        }
        if changes.is_empty() && (!complete || format == Format::Csv) {
            return Ok(None);
        }

        // A table cannot show its serial number, and using one up would look like a lost file.
        let serial = (format != Format::Csv).then_some(last_serial + 1);
        let mut header = Header::default();
        (header.from, header.to, header.serial) = (Some(settings.us), Some(to), serial);
        (header.date, header.contact) = (Some(day_of(now)), settings.officers.first().cloned());
        header.scope = if complete { Scope::Complete } else { Scope::Changes };
        let mut options = self.files.writing.get(&to).cloned().unwrap_or_default();
        (options.strict, options.encoding) = (true, peer.encoding);
        if format == Format::Annex2b {
            let records = after.values().chain(before.values()).map(|known| &known.1);
            options.preferential = records
                .filter(|a| settings.basis.is_preferential(a, to))
                .map(|a| a.identity())
                .collect();
        }
        let written = fwacoord_exchange::write(format, &header, &changes, &options)
            .map_err(|faults| Error::Refused(faults.to_string()))?;

        let notified =
            changes.iter().filter_map(|change| after.get(&change.assignment()?.reference));
        let mut warnings =
            breaches(settings, to, &holdings, &notified.map(|known| known.0.as_str()).collect());
        warnings.extend(written.warnings);
        warnings.extend(was_lost.then(|| {
            Diagnostic::warning(format!(
                "an earlier notification never reached {to}, so this is the complete list"
            ))
        }));
        let number = serial.map_or_else(
            || now.strftime("%Y%m%d-%H%M%S").to_string(),
            |serial| format!("{serial:04}"),
        );
        Ok(Some(OwnNotification {
            name: format!("F_{}_{to}_{number}.{}", settings.us, format.extension()),
            title: format!("26 GHz FWA notification {number} from {} to {to}", settings.us),
            bytes: written.bytes,
            tally,
            changes,
            warnings,
            to,
            serial,
            complete,
            follows,
            known_after: after,
        }))
    }

    /// Records a notification as sent. With `send` it is queued to the neighbour, in the same transaction.
    pub fn record_notification(
        &mut self,
        settings: &Settings,
        prepared: &OwnNotification,
        send: bool,
        now: Timestamp,
    ) -> Result<()> {
        self.record_notification_by(settings, prepared, send, None, now)
    }

    /// The same, with who has done it.
    pub fn record_notification_by(
        &mut self,
        settings: &Settings,
        prepared: &OwnNotification,
        send: bool,
        by: Option<&str>,
        now: Timestamp,
    ) -> Result<()> {
        let to = prepared.to;
        let transaction = self.store.write()?;
        if transaction.last_notification_to(to)?.0 != prepared.follows {
            return Err(Error::Refused(format!(
                "another notification to {to} was made meanwhile; emit again"
            )));
        }
        let queue = |address: &str| {
            outbox::queue(&transaction, settings, &[address.into()], &prepared.letter(), now)
        };
        let mail = send.then(|| settings.address_of(to).and_then(queue)).transpose()?;
        let OwnNotification { name, bytes, serial, complete, known_after, .. } = prepared;
        let (serial, is_complete) = (*serial, *complete);
        let new = NewNotification { to, serial, name, bytes, is_complete, mail, known_after };
        transaction.add_own_notification(&new, now)?;
        transaction.sign_last_dispatch(by)?;
        Ok(transaction.commit()?)
    }
}

/// Those of the `notified` stations alone, and their sums toward `to`. Sums toward another
/// neighbour are told when that one is notified.
fn breaches(
    settings: &Settings,
    to: Administration,
    holdings: &Holdings,
    notified: &HashSet<&str>,
) -> Vec<Diagnostic> {
    let role = |a: &Assignment| {
        if notified.contains(a.reference.as_str()) { Role::Changed } else { Role::Background }
    };
    let conflicts = Study::new(
        &settings.basis,
        holdings.members(role).filter(|member| member.0.administration == settings.us),
    )
    .conflicts_with_sums_toward(to);
    let warning = |c: &Conflict<'_>| {
        Diagnostic::warning(format!("you are notifying a breach: {}", headline(c)))
    };
    conflicts.iter().map(warning).collect()
}
