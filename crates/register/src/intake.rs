//! Takes in one file, step by step, in one transaction.

use fwacoord_casework::{Agenda, ChangeSet, Chronology, Hold, Holdings, Outcome};
use fwacoord_core::{Diagnostic, Study};
use fwacoord_exchange::Content;
use fwacoord_report::{Findings, Intake, Thread, hold_reason, receipt};
use fwacoord_store::{Store, Via, checksum};
use jiff::Timestamp;

use crate::arrival::{Arrival, Handling, Origin};
use crate::error::Result;
use crate::filing::{Filing, IntakeResult};
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{self, Actor, CaseNews};
use crate::{disputes, outbox, reassess};

impl Register {
    /// Takes in a file from the command line.
    pub fn import(
        &mut self,
        settings: &Settings,
        name: &str,
        content: &Content,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        let arrival =
            Arrival::read(settings, name, content, Via::Command, Handling::Assess, None, now);
        let (transaction, holdings) = self.write_with_holdings()?;
        let result = take_in(&transaction, holdings, settings, &arrival)?;
        transaction.commit()?;
        Ok(result)
    }
}

/// The steps after [`Arrival::read`].
pub(crate) fn take_in(
    store: &Store,
    holdings: &Holdings,
    settings: &Settings,
    arrival: &Arrival<'_>,
) -> Result<IntakeResult> {
    if arrival.handling == Handling::Assess {
        // Or a conflict that a new basis causes would be put down to this file.
        reassess::if_due(store, holdings, settings, arrival.now)?;
    }
    let (basis, us, number) = (settings.basis_at(arrival.now), settings.us, store.next_intake()?);

    // Decide the changes.
    let fingerprint = arrival.fingerprint();
    let order = Chronology::new(store.predecessors(&fingerprint)?, arrival.held_since, basis.day());
    let changes =
        ChangeSet::new(&arrival.contents.notifications, holdings, Some(&order), basis.day());

    // Assess.
    let study = Study::new(&basis, changes.members());
    let findings = Findings::new(&study, Some(us));
    let ruling = Ruling::on(store, arrival, fingerprint, &changes, &findings, settings)?;

    // Decide the news.
    let mut news = CaseNews::default();
    if ruling.outcome == Outcome::Applied {
        let actor = Actor { who: &format!("file {number}"), now: arrival.now };
        news = tracking::after_changes(store, &changes, &findings, us, actor)?;
        news.reports = disputes::receive(store, settings, holdings, &arrival.contents, actor)?;
    }
    let agenda = Agenda::new(&ruling.diagnostics, findings.conflicts(), &news.marks, Some(us));
    let alert =
        ruling.may_alert && agenda.with_case_events(news.events()).needs_officer(ruling.outcome);

    // Word it, and store it.
    let intake = ruling.in_words(number, arrival, &changes, &findings, news, settings);
    let result = ruling.filing(store, arrival)?.file(store, settings, &intake, alert)?;
    if intake.outcome == Outcome::Applied {
        store.apply(number, &changes)?;
    }
    arrival.mail.iter().try_for_each(|mail| answer(store, settings, mail, &intake))?;
    Ok(result)
}

/// What is done with a file, and why.
struct Ruling {
    outcome: Outcome,
    diagnostics: Vec<Diagnostic>,
    hold_reason: Option<String>,
    /// Not for a repeat, nor for a stranger's mail.
    may_alert: bool,
    fingerprint: String,
    gist: String,
}

impl Ruling {
    fn on(
        store: &Store,
        arrival: &Arrival<'_>,
        fingerprint: String,
        changes: &ChangeSet<'_>,
        findings: &Findings<'_>,
        settings: &Settings,
    ) -> Result<Self> {
        let diagnostics = [&arrival.contents.diagnostics[..], &changes.findings].concat();
        let hold = arrival.hold(changes, settings.us);
        let mut outcome = arrival.outcome(&diagnostics, hold.as_ref());
        let hold_reason = hold.as_ref().map(hold_reason);
        let agenda = Agenda::new(&diagnostics, findings.conflicts(), &[], Some(settings.us));
        let gist = checksum(agenda.gist(hold_reason.as_deref()));
        // The officer who releases a file is shown the result, whatever came before.
        let earlier =
            store.earlier(&fingerprint, outcome, &gist)?.filter(|_| arrival.via != Via::Release);
        let is_repeat = earlier.is_some_and(|earlier| outcome.is_repeat(&earlier, changes.tally()));
        if is_repeat && outcome != Outcome::Rejected {
            outcome = Outcome::Duplicate;
        }
        let may_alert = !is_repeat && !hold.as_ref().is_some_and(Hold::is_distrust);
        Ok(Self { outcome, diagnostics, hold_reason, may_alert, fingerprint, gist })
    }

    fn in_words<'a>(
        &'a self,
        number: i64,
        arrival: &Arrival<'a>,
        changes: &ChangeSet<'_>,
        findings: &'a Findings<'a>,
        news: CaseNews,
        settings: &Settings,
    ) -> Intake<'a> {
        Intake {
            senders: arrival.senders.clone(),
            contacts: arrival.contacts(settings),
            hold_reason: self.hold_reason.clone(),
            tally: changes.tally(),
            diagnostics: &self.diagnostics,
            ..news.in_words(number, arrival.name, arrival.now, self.outcome, findings)
        }
    }

    fn filing(&self, store: &Store, arrival: &Arrival<'_>) -> Result<Filing<'_>> {
        let original = match arrival.content {
            Content::Bytes(bytes) => Some(store.keep_original(bytes)?),
            // It stays where it is: in rejected/, or in the mailbox.
            Content::TooLarge(_) => None,
        };
        let (fingerprint, gist) = (&self.fingerprint, &self.gist);
        Ok(Filing { via: arrival.via, peer: arrival.peer, original, fingerprint, gist })
    }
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
        outbox::queue(store, settings, std::slice::from_ref(from), &letter, intake.received)?;
    }
    Ok(())
}
