//! A letter to a neighbour, from its draft to the log of its cases. Nothing is sent by itself.

use fwacoord_casework::{CaseState, Topic, day_of};
use fwacoord_core::{Administration, one_line};
use fwacoord_report::{Formalities, Letter, Letterhead, sent_before};
use fwacoord_store::Store;
use jiff::Timestamp;
use jiff::civil::Date;

use crate::error::{Error, Result};
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{Actor, find};

/// How a letter that has left begins its line in a case's log.
const SENT: &str = "sent to ";

/// What the officer chooses for one letter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LetterRequest {
    /// As configured.
    pub letterhead: Letterhead,
    /// The neighbour. Without it, the cases or the likeliest source tell.
    pub to: Option<Administration>,
    /// In place of the letterhead's.
    pub reference: Option<String>,
    /// In place of the letterhead's period.
    pub answer_by: Option<Date>,
    /// What the officer has seen.
    pub observations: Option<String>,
    /// Whether the levels with terrain are given too.
    pub shows_terrain: bool,
}

impl LetterRequest {
    /// With nothing chosen.
    pub fn new(letterhead: Letterhead) -> Self {
        Self {
            letterhead,
            to: None,
            reference: None,
            answer_by: None,
            observations: None,
            shows_terrain: false,
        }
    }

    pub(crate) fn plain(settings: &Settings, observed: Option<&str>) -> Self {
        Self { observations: observed.map(String::from), ..Self::new(Letterhead::of(settings.us)) }
    }

    pub(crate) fn formalities(&self, case: &str, now: Timestamp) -> Result<Formalities> {
        let mut letter = self.letterhead.formalities(case, day_of(now));
        letter.reference =
            one_line(self.reference.as_ref().unwrap_or(&letter.reference)).into_owned();
        letter.answer_by = self.answer_by.unwrap_or(letter.answer_by);
        letter.observations.clone_from(&self.observations);
        if letter.answer_by < letter.date {
            return Err(Error::Refused(format!("the answer date {} is past", letter.answer_by)));
        }
        if letter.reference.trim().is_empty() {
            return Err(Error::Refused("the letter's reference is blank".into()));
        }
        Ok(letter)
    }
}

/// A letter to a neighbour that has not been sent.
#[non_exhaustive]
pub struct Draft {
    /// The neighbour.
    pub to: Administration,
    /// The letter.
    pub letter: Letter,
    /// What the officer should know before sending it.
    pub notes: Vec<String>,
    /// Those that it belongs to. A report of interference may have none yet.
    pub cases: Vec<i64>,
    pub(crate) formalities: Formalities,
    /// Of the case that it opens if it has none.
    pub(crate) topic: Option<Topic>,
}

impl Draft {
    /// Its reference and its dates.
    pub fn formalities(&self) -> &Formalities {
        &self.formalities
    }

    /// As a mail for the officer's own program. [`Register::log_saved_draft`] notes that it was saved.
    pub fn to_mime(&self, settings: &Settings, now: Timestamp) -> Result<Vec<u8>> {
        let to = Vec::from_iter(settings.address_of(self.to).ok().map(String::from));
        let id = format!("draft.{}.{}", now.as_nanosecond(), settings.mail_from);
        Ok(self.letter.to_mime(&settings.mail_from, &to, &id, now)?)
    }

    /// Writes what was done with it into its cases, and returns them. Opens one if there is none.
    fn log(&self, store: &Store, done: &str, actor: Actor<'_>) -> Result<Vec<i64>> {
        let (subject, mut cases) = (&self.letter.subject, self.cases.clone());
        if cases.is_empty() {
            let opened = store.case_about(subject, "")?;
            cases.push(opened.map_or_else(|| actor.open(store, subject, self.topic.as_ref()), Ok)?);
        }
        let Formalities { reference, answer_by, .. } = &self.formalities;
        let line = format!("{done}: {subject}\nour reference {reference}, answer by {answer_by}");
        cases.iter().try_for_each(|&case| actor.log(store, case, &line))?;
        Ok(cases)
    }
}

impl Register {
    /// A warning, if a letter has been sent about one of the draft's cases before.
    pub fn earlier_letters(&self, draft: &Draft) -> Result<Option<String>> {
        let mut sent = Vec::new();
        for &case in &draft.cases {
            let letters =
                self.store.case_log(case)?.into_iter().filter(|it| it.what.starts_with(SENT));
            sent.extend(letters.map(|letter| (case, letter.at)));
        }
        Ok(sent_before(&sent))
    }

    /// Queues a draft, logs that in its cases and acknowledges them. Returns the first.
    /// They become due on the day of the answer, unless they have a day that is still to come.
    pub fn send_draft(
        &mut self,
        settings: &Settings,
        draft: &Draft,
        who: &str,
        now: Timestamp,
    ) -> Result<i64> {
        let address = settings.address_of(draft.to)?;
        let transaction = self.store.write()?;
        let cases = draft.log(&transaction, &format!("{SENT}{address}"), Actor { who, now })?;
        for &case in &cases {
            if find(&transaction, case)?.is(CaseState::Open) {
                transaction.set_case_state(case, CaseState::Acknowledged)?;
            }
            if transaction.case_row(case)?.is_some_and(|row| row.due <= Some(day_of(now))) {
                transaction.set_case_due(case, Some(draft.formalities.answer_by))?;
            }
        }
        let mail = outbox::queue(&transaction, settings, &[address.into()], &draft.letter, now)?;
        transaction.add_letter(mail, draft.to, now)?;
        transaction.sign_last_dispatch(Some(who))?;
        transaction.commit()?;
        Ok(cases.first().copied().unwrap_or_default())
    }

    /// Logs in its cases that a draft was saved under a name, and returns the first.
    /// They stay in the reminder, since the letter may never leave.
    pub fn log_saved_draft(
        &mut self,
        draft: &Draft,
        name: &str,
        who: &str,
        now: Timestamp,
    ) -> Result<i64> {
        let (transaction, done) =
            (self.store.write()?, format!("saved for {} as {name}", draft.to));
        let cases = draft.log(&transaction, &done, Actor { who, now })?;
        transaction.commit()?;
        Ok(cases.first().copied().unwrap_or_default())
    }
}
