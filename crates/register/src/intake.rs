//! Takes in one file, step by step, in one transaction.

use std::slice;

use fwacoord_casework::{ChangeSet, Chronology, Hold, Outcome, Voice, day_of};
use fwacoord_core::Study;
use fwacoord_exchange::{Content, Contents, Scope};
use fwacoord_report::{Intake, Thread, hold_reason, receipt};
use fwacoord_store::{Store, Via};
use jiff::Timestamp;
use jiff::civil::Date;

use crate::arrival::{Arrival, Handling, Origin};
use crate::bulletin::Bulletin;
use crate::error::Result;
use crate::filing::{Filing, IntakeResult};
use crate::import_options::ImportOptions;
use crate::register::{Kept, Register};
use crate::ruling::Ruling;
use crate::settings::Settings;
use crate::starting_point::StartingPoint;
use crate::tracking::Actor;
use crate::{disputes, outbox, outstanding, reassess};

impl Register {
    /// Takes in a file from the command line.
    pub fn import(
        &mut self,
        settings: &Settings,
        name: &str,
        content: &Content,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        self.import_with(settings, name, content, &ImportOptions::default(), now)
    }

    /// Takes in a file that an officer gives, as the officer asks.
    pub fn import_with(
        &mut self,
        settings: &Settings,
        name: &str,
        content: &Content,
        asked: &ImportOptions,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        let options = &self.read_options(settings, asked.is_complete);
        let arrival =
            Arrival::read(settings, name, content, Via::Command, Handling::Assess, options, now)
                .with_options(asked.clone());
        let (transaction, kept) = self.write_with_holdings()?;
        let result = take_in(&transaction, kept, settings, &arrival)?;
        transaction.commit()?;
        Ok(result)
    }

    /// Takes in the original of a held or a rejected file, as old as when it first came.
    /// `decide` is the first step under the lock.
    pub(crate) fn take_in_again(
        &mut self,
        settings: &Settings,
        number: i64,
        via: Via,
        by: &str,
        now: Timestamp,
        decide: impl FnOnce(&Store) -> Result<()>,
    ) -> Result<IntakeResult> {
        let content = Content::Bytes(self.original(number)?);
        let first = self.store.reading(number)?;
        let is_valid_part = first.is_valid_part || via == Via::Acceptance;
        // A station whose record is left out must not count as gone.
        let is_complete = if is_valid_part { Some(false) } else { first.is_complete };
        let options = &mut match first.voice {
            Voice::Sender => self.files.read_options(settings, first.peer),
            _ => self.files.read_options_by_hand(settings),
        };
        options.is_complete = is_complete;
        let mut arrival =
            Arrival::read(settings, &first.name, &content, via, Handling::Assess, options, now)
                .with_options(ImportOptions {
                    is_complete,
                    is_valid_part,
                    ..ImportOptions::by(by)
                });
        arrival.held_since = self.store.first_held()?.get(&number).copied().or(Some(number));
        let (transaction, kept) = self.write_with_holdings()?;
        decide(&transaction)?;
        let result = take_in(&transaction, kept, settings, &arrival)?;
        if via == Via::Acceptance {
            transaction.set_accepted(number, result.number)?;
        }
        transaction.commit()?;
        Ok(result)
    }
}

/// The steps after [`Arrival::read`].
pub(crate) fn take_in(
    store: &Store,
    kept: &Kept,
    settings: &Settings,
    arrival: &Arrival<'_>,
) -> Result<IntakeResult> {
    if arrival.handling == Handling::Assess {
        // Or a conflict that a new basis causes would be put down to this file.
        reassess::if_due(store, kept, settings, arrival.now)?;
    }
    let (basis, us, number) = (settings.basis_at(arrival.now), settings.us, store.next_intake()?);

    // Decide the changes.
    let file = slice::from_ref(&arrival.contents);
    let order = chronology(store, file, &arrival.fingerprint, arrival.held_since, basis.day())?;
    let changes = ChangeSet::new(file, &kept.holdings, &order);

    // Assess.
    let mut study = Study::new(&basis, changes.members());
    let ruling = Ruling::on(store, arrival, &changes, &study, us)?;

    // Decide the news.
    let news = if ruling.outcome == Outcome::Applied {
        let actor = Actor { who: &format!("file {number}"), now: arrival.now };
        let start = StartingPoint::if_asked(store, &arrival.asked, number, actor)?;
        let mut news = Bulletin::enter(store, &mut study, &changes.replaced(), us, actor)?
            .with_requests(store, &changes, us, actor)?;
        news.findings.accepted = start.map(|it| it.accept(store)).transpose()?.unwrap_or_default();
        Bulletin {
            reports: disputes::receive(store, settings, &kept.holdings, &arrival.contents, actor)?,
            ..news
        }
    } else {
        Bulletin::without_cases(store, &mut study, &changes, ruling.outcome, us)?
    };
    let news = news.for_reader(kept, Some(&changes));
    let alert = ruling.may_alert
        && news.agenda(us, &ruling.doubted, kept.defers_shielded).needs_officer(ruling.outcome);

    // Word it.
    let intake = Intake {
        senders: arrival.senders.clone(),
        contacts: arrival.contacts(settings),
        hold_reason: ruling.hold.as_ref().map(hold_reason),
        tally: changes.tally(),
        ..news.in_words(
            number,
            arrival.name,
            arrival.now,
            ruling.outcome,
            &ruling.doubted.diagnostics,
        )
    };

    // Store it.
    let result = filing(store, arrival, &ruling)?.file(store, settings, &intake, alert)?;
    let asked = &arrival.asked;
    store.set_handling(number, asked.by.as_deref(), asked.is_complete, asked.is_valid_part)?;
    apply(store, number, arrival.via, &changes, &ruling)?;
    outstanding::review(store, number, arrival, &changes, &ruling)?;
    arrival.mail.iter().try_for_each(|mail| answer(store, settings, mail, &intake))?;
    Ok(result)
}

/// What has come before these files.
pub(crate) fn chronology(
    store: &Store,
    files: &[Contents],
    fingerprint: &str,
    held_since: Option<i64>,
    today: Date,
) -> Result<Chronology> {
    let has_list = files
        .iter()
        .flat_map(|file| &file.notifications)
        .any(|n| n.header.scope == Scope::Complete);
    let lists = if has_list { store.list_parts()? } else { Vec::new() };
    let came = held_since.map(|number| store.received_at(number)).transpose()?.flatten();
    let order = Chronology::new(store.predecessors(fingerprint)?, lists, held_since, today);
    Ok(order.came_on(came.map_or(today, day_of)))
}

fn filing<'a>(store: &Store, arrival: &'a Arrival<'_>, ruling: &'a Ruling) -> Result<Filing<'a>> {
    let original = match arrival.content {
        Content::Bytes(bytes) => Some(store.keep_original(bytes)?),
        // It stays where it is: in rejected/, or in the mailbox.
        Content::TooLarge(_) => None,
    };
    let (fingerprint, gist) = (&arrival.fingerprint, &ruling.gist);
    Ok(Filing { via: arrival.via, peer: arrival.peer, original, fingerprint, gist })
}

fn apply(
    store: &Store,
    number: i64,
    via: Via,
    changes: &ChangeSet<'_>,
    ruling: &Ruling,
) -> Result<()> {
    match (ruling.outcome, &ruling.hold) {
        (Outcome::Applied, _) => {
            store.apply(number, via.voice(), changes)?;
            store.add_told_doubts(&ruling.doubted.keys)?;
        }
        // It may be the first part of a list.
        (Outcome::Held, Some(Hold::RemovesTooMany { .. })) => {
            changes
                .lists
                .iter()
                .flatten()
                .try_for_each(|part| store.add_list_part(number, part))?;
        }
        _ => {}
    }
    Ok(())
}

/// Queues the receipt to a peer that wants one.
fn answer(
    store: &Store,
    settings: &Settings,
    mail: &Origin<'_>,
    intake: &Intake<'_>,
) -> Result<()> {
    let (envelope, peer) = (mail.envelope, mail.peer.as_ref().ok());
    let is_wanted =
        peer.and_then(|peer| settings.peers.get(peer)).is_some_and(|peer| peer.receipts)
            && envelope.automatic.is_none()
            && intake.outcome != Outcome::Noted;
    if let Some(from) = envelope.from.as_ref().filter(|_| is_wanted) {
        let thread =
            envelope.message_id.iter().flat_map(|id| envelope.references.iter().chain([id]));
        let letter =
            receipt(intake, settings.us, &envelope.subject, Thread(thread.cloned().collect()));
        outbox::queue(store, settings, slice::from_ref(from), &letter, intake.received)?;
    }
    Ok(())
}
