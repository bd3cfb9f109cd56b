//! Tables `intake_sender` and `dispatch`, and the lists of what came in and what went abroad.

use fwacoord_casework::{Filter, Found, ReceivedRow, SentRow, SortKey, Window};
use fwacoord_core::Administration;
use jiff::Timestamp;
use rusqlite::params;

use super::selection::{Selection, order};
use crate::columns::{json_or_null, parsed, parsed_or_null, stamp};
use crate::database::Store;
use crate::error::Result;

const RECEIVED: &str = "intake LEFT JOIN hold ON hold.intake = intake.id
                        LEFT JOIN rejection ON rejection.intake = intake.id";
const RECEIVED_STATE: &str = "CASE WHEN replaced_by IS NOT NULL THEN 'replaced'
                              WHEN dismissed_by IS NOT NULL THEN 'dismissed' ELSE coalesce(decision, outcome) END";
const SENDERS: &str =
    "(SELECT json_group_array(administration) FROM intake_sender s WHERE s.intake = intake.id)";
/// A mail abroad has one recipient.
const SENT: &str = "dispatch LEFT JOIN delivery USING (mail)";
const SENT_STATE: &str = "coalesce(state, 'written')";

impl Store {
    /// Notes whom a file speaks for.
    pub fn add_senders(
        &self,
        intake: i64,
        senders: impl IntoIterator<Item = Administration>,
    ) -> Result<()> {
        senders.into_iter().try_for_each(|sender| {
            self.change(
                "INSERT OR IGNORE INTO intake_sender VALUES (?, ?)",
                params![intake, sender.as_str()],
            )
            .map(drop)
        })
    }

    /// One file, as a list shows it.
    pub fn received_row(&self, number: i64) -> Result<Option<ReceivedRow>> {
        let changes = "SELECT count(*) FROM notification n JOIN revision ON notification = n.id WHERE n.intake = ?1 AND action";
        let sql = format!(
            "SELECT received_at, via, name, outcome, subject, {RECEIVED_STATE}, {SENDERS}, hold.reason,
                    ({changes} = 'add'), ({changes} = 'modify'), ({changes} = 'delete'), taken_by, accepted_as
             FROM {RECEIVED} WHERE intake.id = ?1"
        );
        self.row(&sql, [number], |row| {
            Ok(ReceivedRow {
                number,
                received: parsed(row, 0)?,
                via: row.get(1)?,
                name: row.get(2)?,
                outcome: row.get(3)?,
                subject: row.get(4)?,
                state: row.get(5)?,
                senders: json_or_null(row, 6)?.unwrap_or_default(),
                held_because: row.get(7)?,
                added: row.get(8)?,
                modified: row.get(9)?,
                deleted: row.get(10)?,
                by: row.get(11)?,
                accepted_as: row.get(12)?,
            })
        })
    }

    /// The files that a filter lets through.
    pub fn find_received(&self, filter: &Filter, window: Window) -> Result<Found<ReceivedRow>> {
        let mut chosen = Selection::default();
        chosen.numbered("intake", filter);
        // A file that was replaced is still one that was rejected, but a released one is not held.
        let states = chosen.list(&filter.states);
        chosen.and(
            states.map(|it| format!("{RECEIVED_STATE} IN {it} OR nullif(outcome, 'held') IN {it}")),
        );
        chosen.with_words(filter, |word| format!("instr(folded(name || ' ' || subject), {word})"));
        let [own, other] = [&filter.administrations, &filter.neighbours].map(|senders| {
            let senders = chosen.list(senders)?;
            Some(format!(
                "intake.id IN (SELECT intake FROM intake_sender WHERE administration IN {senders})"
            ))
        });
        let conditions = [own, other, chosen.period("received_at", filter)];
        chosen.conditions.extend(conditions.into_iter().flatten());
        let term = match filter.order().key {
            SortKey::Date => "received_at",
            SortKey::Administration => &format!("nullif({SENDERS}, '[]')"),
            SortKey::Name => "folded(name)",
            SortKey::State => RECEIVED_STATE,
            _ => "intake.id",
        };
        let order = order(filter, &[term, "intake.id"]);
        let keys = format!("SELECT intake.id FROM {RECEIVED} WHERE {{}} ORDER BY {order}");
        chosen.find(self, &keys, window, |number| self.received_row(number))
    }

    /// Notes that a mail that was queued is a letter to a neighbour.
    pub fn add_letter(&self, mail: i64, to: Administration, now: Timestamp) -> Result<()> {
        let sql = "INSERT INTO dispatch (at, peer, kind, name, mail) SELECT ?, ?, kind, subject, id FROM mail WHERE id = ?";
        self.change(sql, params![stamp(now), to.as_str(), mail]).map(drop)
    }

    /// The same for a notification.
    pub(crate) fn add_dispatch_of(&self, emission: i64) -> Result<()> {
        let sql = "INSERT INTO dispatch (at, peer, kind, name, mail, emission)
                   SELECT emitted_at, peer, 'notification', name, mail, id FROM emission WHERE id = ?";
        self.change(sql, [emission]).map(drop)
    }

    /// Notes who has sent what was added last.
    pub fn sign_last_dispatch(&self, by: Option<&str>) -> Result<()> {
        let sql = "UPDATE dispatch SET sent_by = ? WHERE id = (SELECT max(id) FROM dispatch)";
        self.change(sql, [by]).map(drop)
    }

    /// One notification or letter, as a list shows it.
    pub fn sent_row(&self, number: i64) -> Result<Option<SentRow>> {
        let sql = format!(
            "SELECT at, dispatch.peer, kind, dispatch.name, serial, complete, {SENT_STATE}, recipient, sent_by
             FROM {SENT} LEFT JOIN emission ON emission.id = emission WHERE dispatch.id = ?"
        );
        self.row(&sql, [number], |row| {
            Ok(SentRow {
                number,
                sent: parsed(row, 0)?,
                neighbour: parsed_or_null(row, 1)?,
                kind: row.get(2)?,
                name: row.get(3)?,
                serial: row.get(4)?,
                complete: row.get(5)?,
                state: row.get(6)?,
                recipient: row.get(7)?,
                by: row.get(8)?,
            })
        })
    }

    /// A notification's file, or a letter's mail.
    pub fn sent_bytes(&self, number: i64) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT coalesce(bytes, message), iif(bytes IS NULL, mail.packed, original.packed)
                   FROM dispatch LEFT JOIN mail ON mail.id = dispatch.mail
                   LEFT JOIN emission ON emission.id = emission LEFT JOIN original ON sha256 = original WHERE dispatch.id = ?";
        Ok(self.row(sql, [number], |row| self.unpacked(row, 0))?.flatten())
    }

    /// The notifications and letters that a filter lets through.
    pub fn find_sent(&self, filter: &Filter, window: Window) -> Result<Found<SentRow>> {
        let mut chosen = Selection::default();
        chosen.numbered("dispatch", filter);
        chosen.one_of("peer", &filter.administrations);
        chosen.one_of("peer", &filter.neighbours);
        chosen.one_of("kind", &filter.kinds);
        chosen.one_of(SENT_STATE, &filter.states);
        chosen.with_words(filter, |word| {
            format!("instr(folded(concat_ws(' ', name, recipient)), {word})")
        });
        let period = chosen.period("at", filter);
        chosen.and(period);
        let term = match filter.order().key {
            SortKey::Date => "at",
            SortKey::Neighbour => "peer",
            SortKey::Name => "folded(name)",
            SortKey::State => SENT_STATE,
            SortKey::Kind => "kind",
            _ => "dispatch.id",
        };
        let order = order(filter, &[term, "dispatch.id"]);
        let keys = format!("SELECT dispatch.id FROM {SENT} WHERE {{}} ORDER BY {order}");
        chosen.find(self, &keys, window, |number| self.sent_row(number))
    }
}
