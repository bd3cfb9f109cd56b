//! Clause 2.4: our own notifications, and the memory of what each neighbour has been sent.

use std::collections::{BTreeMap, HashSet};

use fwacoord_core::{Administration, Assignment, Conflict, Diagnostic, Role, StationType, Study};
use fwacoord_exchange::{Change, Format, Header, Scope, WriteOptions, as_annex2b_records};
use fwacoord_report::{Attachment, Tally, cover_letter, headline};
use jiff::Timestamp;
use rayon::prelude::*;
use rusqlite::{Connection, params};

use crate::store::{Result, day_of, rows, stamp};
use crate::{Desk, Error, Holdings, Register, archive, outbox};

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
pub struct Emission {
    /// A name for the file.
    pub name: String,
    /// The file.
    pub bytes: Vec<u8>,
    /// What it holds.
    pub tally: Tally,
    /// Our stations in it that breach the limit, and what the format cannot carry.
    pub warnings: Vec<Diagnostic>,
    to: Administration,
    title: String,
    serial: Option<u32>,
    complete: bool,
    /// The last emission to this neighbour when this one was prepared.
    follows: i64,
    known_after: Known,
}

/// What a neighbour knows, by its reference there, with our own reference.
type Known = BTreeMap<String, (String, Assignment)>;

fn known_to(connection: &Connection, peer: Administration) -> Result<Known> {
    let sql = "SELECT reference, own_reference, particulars FROM notified WHERE peer = ?";
    let stored: Vec<(String, String, String)> =
        rows(connection, sql, [peer.as_str()], |row| row.try_into())?;
    stored
        .into_iter()
        .map(|(there, own, json)| Ok((there, (own, serde_json::from_str(&json)?))))
        .collect()
}

/// The id of the last emission to a neighbour, and the last serial number.
fn last_to(connection: &Connection, peer: Administration) -> Result<(i64, u32)> {
    let sql = "SELECT coalesce(max(id), 0), coalesce(max(serial), 0) FROM emission WHERE peer = ?";
    Ok(connection.query_row(sql, [peer.as_str()], |row| row.try_into())?)
}

/// Whether the officer has given up on a notification, and no complete list has followed.
fn was_lost(connection: &Connection, peer: Administration) -> Result<bool> {
    let sql = "SELECT 1 FROM emission JOIN delivery USING (mail) WHERE peer = ?1 AND state = 'dismissed'
               AND emission.id >= (SELECT coalesce(max(id), 0) FROM emission WHERE peer = ?1 AND complete)";
    Ok(connection.prepare_cached(sql)?.exists([peer.as_str()])?)
}

impl Register {
    /// Works out the next notification to a neighbour, and stores nothing.
    /// `None` if the neighbour already knows all there is.
    pub fn prepare_emission(
        &self,
        desk: &Desk,
        request: EmitRequest,
        now: Timestamp,
    ) -> Result<Option<Emission>> {
        let (to, was_lost) = (request.to, was_lost(&self.connection, request.to)?);
        let complete = request.complete || was_lost;
        let peer = desk.peers.get(&to).cloned().unwrap_or_default();
        let format = request.format.unwrap_or(peer.format);
        if to == desk.us || !desk.basis.signatories().contains(&to) {
            return Err(Error::Refused(format!("{to} is not another signatory")));
        } else if format == Format::Json {
            return Err(Error::Refused("a notification is xml, csv or annex2b".into()));
        }
        let snapshot = self.connection.unchecked_transaction()?;
        let (holdings, before) = (self.holdings()?, known_to(&snapshot, to)?);
        let (follows, last_serial) = last_to(&snapshot, to)?;
        let after = to_be_known(desk, request, format, &holdings, &before);
        let (changes, tally) = differences(&before, &after, complete, format);
        if changes.is_empty() && (!complete || format == Format::Csv) {
            return Ok(None);
        }

        // A table cannot show its serial number, and using one up would look like a lost file.
        let serial = (format != Format::Csv).then_some(last_serial + 1);
        let mut header = Header::default();
        (header.from, header.to, header.serial) = (Some(desk.us), Some(to), serial);
        (header.date, header.contact) = (Some(day_of(now)), desk.officers.first().cloned());
        header.scope = if complete { Scope::Complete } else { Scope::Changes };
        let mut options = WriteOptions::default();
        (options.strict, options.encoding) = (true, peer.encoding);
        if format == Format::Annex2b {
            let records = after.values().chain(before.values()).map(|known| &known.1);
            options.preferential = records
                .filter(|a| desk.basis.is_preferential(a, to))
                .map(|a| a.identity())
                .collect();
        }
        let written = fwacoord_exchange::write(format, &header, &changes, &options)
            .map_err(|faults| Error::Refused(faults.to_string()))?;

        let notified =
            changes.iter().filter_map(|change| after.get(&change.assignment()?.reference));
        let mut warnings =
            breaches(desk, &holdings, &notified.map(|known| known.0.as_str()).collect());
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
        Ok(Some(Emission {
            name: format!("F_{}_{to}_{number}.{}", desk.us, format.extension()),
            title: format!("26 GHz FWA notification {number} from {} to {to}", desk.us),
            bytes: written.bytes,
            tally,
            warnings,
            to,
            serial,
            complete,
            follows,
            known_after: after,
        }))
    }

    /// Records a notification as sent. With `send` it is queued to the neighbour, in the same transaction.
    pub fn record_emission(
        &mut self,
        desk: &Desk,
        emission: &Emission,
        send: bool,
        now: Timestamp,
    ) -> Result<()> {
        let to = emission.to;
        let transaction = self.write()?;
        if last_to(&transaction, to)?.0 != emission.follows {
            return Err(Error::Refused(format!(
                "another notification to {to} was made meanwhile; emit again"
            )));
        }
        transaction.execute("DELETE FROM notified WHERE peer = ?", [to.as_str()])?;
        for (there, (own, assignment)) in &emission.known_after {
            let mut insert =
                transaction.prepare_cached("INSERT INTO notified VALUES (?, ?, ?, ?)")?;
            insert.execute([to.as_str(), there, own, &serde_json::to_string(assignment)?])?;
        }
        let mut mail = None;
        if send {
            // Not a text type, which a mail system may recode.
            let media_type = "application/octet-stream";
            let file = Attachment {
                name: emission.name.clone(),
                media_type,
                bytes: emission.bytes.clone(),
            };
            let letter = cover_letter(&emission.title, emission.tally, file);
            mail = Some(outbox::queue(
                &transaction,
                desk,
                &[desk.address_of(to)?.into()],
                &letter,
                now,
            )?);
        }
        let original = archive::keep_bytes(&transaction, &emission.bytes)?;
        transaction.execute(
            "INSERT INTO emission (peer, serial, emitted_at, name, original, complete, mail) VALUES (?, ?, ?, ?, ?, ?, ?)",
            params![to.as_str(), emission.serial, stamp(now), emission.name, original, emission.complete, mail],
        )?;
        Ok(transaction.commit()?)
    }
}

fn to_be_known(
    desk: &Desk,
    request: EmitRequest,
    format: Format,
    holdings: &Holdings,
    before: &Known,
) -> Known {
    // A station that was notified stays notified while it is on the air.
    let notified: HashSet<_> = before.values().map(|known| &known.0).collect();
    let is_due = |station: &&Assignment| {
        station.administration == desk.us
            && (notified.contains(&station.reference)
                || (station.station_type != Some(StationType::Terminal)
                    && desk.basis.covers(station)
                    && (request.all || desk.basis.concerns(station, request.to))))
    };
    let register: Vec<_> = holdings.current().map(|(_, station)| station).collect();
    let records = register.into_par_iter().filter(is_due).flat_map_iter(|station| {
        let records = if format == Format::Annex2b {
            as_annex2b_records(station)
        } else {
            vec![station.clone()]
        };
        records
            .into_iter()
            .map(|record| (record.reference.clone(), (station.reference.clone(), record)))
    });
    records.collect()
}

fn differences(
    before: &Known,
    after: &Known,
    complete: bool,
    format: Format,
) -> (Vec<Change>, Tally) {
    let (mut changes, mut tally) = (Vec::new(), Tally::default());
    for (reference, (_, station)) in after {
        let known = before.get(reference).map(|known| &known.1);
        *match known {
            None => &mut tally.added,
            Some(known) if known != station => &mut tally.modified,
            Some(_) if complete => &mut tally.unchanged,
            Some(_) => continue,
        } += 1;
        changes.push(if complete || known.is_none() { Change::Add } else { Change::Modify }(
            station.clone(),
        ));
    }
    for (_, (_, station)) in before.iter().filter(|known| !after.contains_key(known.0)) {
        tally.deleted += 1;
        // A table cannot say that it is complete, so it must name what is gone.
        if !complete || format == Format::Csv {
            changes.push(Change::Delete(station.identity(), Some(station.clone())));
        }
    }
    (changes, tally)
}

fn breaches(desk: &Desk, holdings: &Holdings, notified: &HashSet<&str>) -> Vec<Diagnostic> {
    let role = |a: &Assignment| {
        if notified.contains(a.reference.as_str()) { Role::Changed } else { Role::Background }
    };
    let conflicts = Study::new(
        &desk.basis,
        holdings.members(role).filter(|member| member.0.administration == desk.us),
    )
    .conflicts(None);
    let warning = |c: &Conflict<'_>| {
        Diagnostic::warning(format!("you are notifying a breach: {}", headline(c)))
    };
    conflicts.iter().map(warning).collect()
}
