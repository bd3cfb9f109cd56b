//! Clause 4: reports of interference, both ways.

use fwacoord_casework::{CaseKind, Holdings, Subject, Topic, day_of};
use fwacoord_core::{
    Administration, AntennaKind, Assignment, Db, Identity, Links, Particulars, Role, Study,
};
use fwacoord_exchange::{Contents, Header, Scope, write_interference_report};
use fwacoord_report::{Attachment, ReportedInterference, interference_letter, suspects_text};
use fwacoord_store::Store;
use jiff::Timestamp;

use crate::draft::{Draft, LetterRequest};
use crate::error::{Error, Result};
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::Actor;

/// A report names the neighbour's likeliest few.
const MOST_NAMED: usize = 5;
/// And none that is so much fainter than the likeliest.
const FAINTER: Db = Db(30.0);
/// A transmitter of ours that is farther below the noise is no reason to hold a report back.
const OURS_BELOW_NOISE: Db = Db(40.0);

/// Opens a case that ranks our own transmitters, and returns its lines for the officer.
fn open_case(
    store: &Store,
    settings: &Settings,
    holdings: &Holdings,
    receiver: &Assignment,
    observed: Option<&str>,
    actor: Actor<'_>,
) -> Result<Vec<String>> {
    let ours =
        holdings.members(|_| Role::Background).filter(|one| one.0.administration == settings.us);
    let ours = Study::new(&settings.basis, ours).suspects(receiver);
    let reported = ReportedInterference::new(receiver, observed, &ours, MOST_NAMED);
    let topic = Topic::of_station(CaseKind::Interference, receiver.identity(), Some(settings.us));
    let case = actor.open(store, &reported.title, Some(&topic))?;
    reported.log.iter().try_for_each(|line| actor.log(store, case, line))?;
    Ok(reported.lines(case))
}

/// The cases for the reports in a file that was accepted.
pub(crate) fn receive(
    store: &Store,
    settings: &Settings,
    holdings: &Holdings,
    contents: &Contents,
    actor: Actor<'_>,
) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for report in contents.notifications.iter().filter(|n| n.header.scope == Scope::Interference) {
        let observed = report.header.observations.as_deref();
        for receiver in report.entries.iter().filter_map(|entry| entry.change.assignment()) {
            lines.extend(open_case(store, settings, holdings, receiver, observed, actor)?);
        }
    }
    Ok(lines)
}

fn receiver<'a>(holdings: &'a Holdings, identity: &Identity) -> Result<&'a Assignment> {
    let Identity { administration, reference } = identity;
    let found = (holdings.named(reference, *administration))
        .filter(|station| station.rx_frequency_mhz.is_some() && !station.passive);
    found.ok_or_else(|| {
        Error::Refused(format!("the register has no receiver {reference} of {administration}"))
    })
}

/// The stations whose signal a receiver wants; and those that each fit as the one far end of a dish.
fn wanted_at<'a>(
    receiver: &'a Assignment,
    links: &Links<'a>,
) -> (Vec<&'a Assignment>, Vec<&'a Assignment>) {
    let partners = links.partners(receiver);
    if receiver.antenna != AntennaKind::Dish || partners.len() < 2 {
        return (partners, Vec::new());
    }
    links.of(receiver).map_or((Vec::new(), partners), |link| (vec![link.ends[1]], Vec::new()))
}

/// They may be an officer's own.
fn without_remarks(station: &Assignment) -> Assignment {
    let mut particulars = Particulars::clone(station);
    particulars.remarks = None;
    particulars.try_into().unwrap_or_else(|_| station.clone())
}

impl Register {
    /// [`Self::trace_interference`] with the default letterhead.
    pub fn investigate(
        &self,
        settings: &Settings,
        reference: &str,
        to: Option<Administration>,
        observed: Option<&str>,
        now: Timestamp,
    ) -> Result<(String, Option<Draft>)> {
        let request = LetterRequest { to, ..LetterRequest::plain(settings, observed) };
        self.trace_interference(settings, reference, &request, now)
    }

    /// For a receiver of ours: all likely sources as a table, our own too, and the report to the
    /// addressee, or else to the administration of the likeliest. No report if that is ours.
    pub fn trace_interference(
        &self,
        settings: &Settings,
        reference: &str,
        request: &LetterRequest,
        now: Timestamp,
    ) -> Result<(String, Option<Draft>)> {
        let holdings = self.holdings()?;
        let receiver = receiver(
            &holdings,
            &Identity { administration: settings.us, reference: reference.into() },
        )?;
        let study = Study::new(&settings.basis, holdings.members(|_| Role::Background));
        let (wanted, rivals) = wanted_at(receiver, study.adviser().links());
        let mut all = study.disturbance(receiver, &wanted).suspects;
        all.retain(|one| {
            one.path.station.administration != settings.us
                || one.path.interference > receiver.noise() - OURS_BELOW_NOISE
        });
        let table = suspects_text(receiver, &all, &wanted, &rivals);
        let likeliest = all.first().map(|first| first.path.station.administration);
        let Some(to) = request.to.or(likeliest).filter(|&to| to != settings.us) else {
            return Ok((table, None));
        };
        let notes = (likeliest.filter(|&whose| whose != to))
            .map(|whose| format!("The likeliest source is of {whose}, not of {to}."));
        all.retain(|suspect| suspect.path.station.administration == to);
        let strongest = all.first().map(|first| first.path.interference).unwrap_or_default();
        all.retain(|suspect| suspect.path.interference > strongest - FAINTER);
        all.truncate(MOST_NAMED);
        if !request.shows_terrain {
            all.iter_mut().for_each(|suspect| suspect.terrain_loss = None);
            all.sort_by(|a, b| b.path.interference.0.total_cmp(&a.path.interference.0));
        }
        let mut header = Header::default();
        (header.from, header.to, header.date) = (Some(settings.us), Some(to), Some(day_of(now)));
        (header.contact, header.observations) =
            (settings.officers.first().cloned(), request.observations.clone());
        let theirs =
            Vec::from_iter(all.iter().map(|suspect| without_remarks(suspect.path.station)));
        let bytes = write_interference_report(
            &header,
            &without_remarks(receiver),
            &Vec::from_iter(&theirs),
        )?;
        let file = Attachment {
            name: "interference-report.xml".into(),
            media_type: "application/octet-stream",
            bytes,
        };
        let formalities = request.formalities(&receiver.reference, now)?;
        let letter = interference_letter(receiver, &all, &formalities, file);
        let case = self.store.case_about(&letter.subject, &Subject::key_of_receiver(receiver))?;
        Ok((
            table,
            Some(Draft {
                to,
                letter,
                notes: Vec::from_iter(notes),
                cases: Vec::from_iter(case),
                formalities,
                topic: Some(Topic::of_station(
                    CaseKind::Interference,
                    receiver.identity(),
                    Some(to),
                )),
            }),
        ))
    }

    /// Opens the case for a report that a neighbour made by letter or telephone.
    pub fn record_report(
        &mut self,
        settings: &Settings,
        of: &Identity,
        observed: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<Vec<String>> {
        let transaction = self.store.write()?;
        let holdings = transaction.holdings()?;
        let lines = open_case(
            &transaction,
            settings,
            &holdings,
            receiver(&holdings, of)?,
            observed,
            Actor { who, now },
        )?;
        transaction.commit()?;
        Ok(lines)
    }
}
