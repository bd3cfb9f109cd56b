//! What a file would do to the register. Nothing is written here.

use std::collections::{HashMap, HashSet};

use fwacoord_core::{Administration, Assignment, Diagnostic, Identity, Role, Severity};
use fwacoord_exchange::{Change, Contents, Entry, Notification, Scope};
use jiff::civil::Date;

use crate::amendment::Amendment;
use crate::dating::Dating;
use crate::holdings::Holdings;
use crate::order::{Chronology, Newer};
use crate::outcome::Hold;
use crate::parts::ListPart;
use crate::tally::Tally;
use crate::unlisted::{UnreadRows, deletions_doubt};

/// A complete list that removes more than one in so many is more likely cut short than meant.
const HOLD_ABOVE_ONE_IN: usize = 5;

/// What a file does to one assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Effect {
    Added,
    Modified,
    Deleted,
    Unchanged,
}

/// The last word on one assignment.
#[non_exhaustive]
pub struct Step<'a> {
    /// Which.
    pub identity: Identity,
    /// `None` if it is deleted.
    pub assignment: Option<&'a Assignment>,
    /// Against what the register holds.
    pub effect: Effect,
    /// A change keeps the day on which the assignment was first notified.
    pub notified: Date,
    /// An index into the change set's notifications.
    pub notification: usize,
}

/// What the notifications of one file would do to the register.
pub struct ChangeSet<'a> {
    pub(crate) holdings: &'a Holdings,
    pub(crate) chronology: &'a Chronology,
    contents: &'a [Contents],
    /// Oldest first.
    pub notifications: Vec<&'a Notification>,
    /// For each notification, the index of its file.
    files: Vec<usize>,
    /// For each notification, what it lists if it is a complete list.
    pub lists: Vec<Option<ListPart>>,
    /// One for each assignment that they speak of.
    pub steps: Vec<Step<'a>>,
    step_of: HashMap<Identity, usize>,
    /// The references that a newer notification has decided otherwise.
    superseded: Vec<String>,
    /// Faults and doubts of order and of unknown references.
    pub findings: Vec<Diagnostic>,
    /// Why it must not be done without the officer.
    pub hold: Option<Hold>,
}

impl<'a> ChangeSet<'a> {
    /// The intake has one file; a check may have several.
    pub fn new(
        contents: &'a [Contents],
        holdings: &'a Holdings,
        chronology: &'a Chronology,
    ) -> Self {
        let given = contents
            .iter()
            .enumerate()
            .flat_map(|(file, all)| all.notifications.iter().map(move |n| (file, n)));
        let mut given: Vec<_> =
            given.filter(|(_, n)| n.header.scope != Scope::Interference).collect();
        given.sort_by_key(|(_, n)| (n.header.date.unwrap_or(chronology.came), n.header.serial));
        let (files, notifications): (_, Vec<_>) = given.into_iter().unzip();
        let mut changes = Self {
            holdings,
            chronology,
            contents,
            lists: notifications.iter().map(|n| ListPart::of(n, chronology.came)).collect(),
            notifications,
            files,
            steps: Vec::new(),
            step_of: HashMap::new(),
            superseded: Vec::new(),
            findings: Vec::new(),
            hold: None,
        };
        for index in 0..changes.notifications.len() {
            changes.take(index);
        }
        changes
    }

    /// The steps, counted.
    pub fn tally(&self) -> Tally {
        let count = |effect| self.steps.iter().filter(|step| step.effect == effect).count();
        Tally {
            added: count(Effect::Added),
            modified: count(Effect::Modified),
            deleted: count(Effect::Deleted),
            unchanged: count(Effect::Unchanged),
            superseded: self.superseded.len(),
        }
    }

    /// The register as it would be: the file's assignments first.
    pub fn members(&self) -> impl Iterator<Item = (&'a Assignment, Role, Date)> {
        let role = |step: &Step<'_>| {
            if step.effect == Effect::Unchanged { Role::Restated } else { Role::Changed }
        };
        let studied = self
            .steps
            .iter()
            .filter_map(move |step| Some((step.assignment?, role(step), step.notified)));
        // Both are in order, which spares a look-up for each assignment of the register.
        let mut named: Vec<_> = self.step_of.keys().collect();
        named.sort();
        let mut named = named.into_iter().peekable();
        let others = self.holdings.all.iter().filter(move |&(identity, _)| {
            while named.next_if(|&name| name < identity).is_some() {}
            named.peek() != Some(&identity)
        });
        studied.chain(others.filter_map(|(_, holding)| {
            Some((holding.assignment.as_ref()?, Role::Background, holding.notified))
        }))
    }

    /// The assignments that are modified or deleted, as they were.
    pub fn replaced(&self) -> Vec<&'a Assignment> {
        let changing = self.steps.iter().filter(|step| step.effect != Effect::Unchanged);
        changing.filter_map(|step| self.holdings.get(&step.identity)).collect()
    }

    /// The assignments that are added, modified or deleted, before and after.
    pub fn amendments(&self) -> Vec<Amendment<'a>> {
        let changing = self.steps.iter().filter(|step| step.effect != Effect::Unchanged);
        let amendment = |step: &Step<'a>| Amendment {
            before: self.holdings.get(&step.identity),
            after: step.assignment,
        };
        changing.map(amendment).collect()
    }

    /// The references of the assignments that are added, modified or deleted.
    pub fn changed(&self) -> impl Iterator<Item = &str> {
        let changing = self.steps.iter().filter(|step| step.effect != Effect::Unchanged);
        changing.map(|step| step.identity.reference.as_str())
    }

    fn take(&mut self, index: usize) {
        let notification = self.notifications[index];
        let (sender, dating) = (notification.sender(), Dating::of(&notification.header));
        let fellows = self.lists[index]
            .iter()
            .flat_map(|own| self.chronology.fellows_of(own))
            .collect::<Vec<_>>();
        let fellow_ids: Vec<_> = fellows.iter().filter_map(|part| part.notification).collect();
        let newer = self.chronology.newer_than(sender, dating, &fellow_ids);
        let superseded_before = self.superseded.len();
        for entry in &notification.entries {
            let (identity, assignment) = (entry.change.identity(), entry.change.assignment());
            if self.yields_to(newer.as_ref(), &identity, assignment) {
                continue;
            }
            let finding = self
                .check_order(index, &identity, assignment)
                .or_else(|| self.check_known(entry, &identity));
            self.findings.extend(finding.map(|finding| entry.locate(finding)));
            // What another part has taken out for a while was never off the air.
            let known = self.holdings.all.get(&identity);
            let since = known
                .filter(|one| one.assignment.is_some() || fellow_ids.contains(&one.mentioned_in));
            self.set(identity, assignment, index, since.map(|one| one.notified));
        }
        let mut findings = Vec::new();
        match (notification.header.scope, sender) {
            (Scope::Complete, Some(sender)) => {
                self.remove_unlisted(index, sender, newer.as_ref(), &fellows);
                findings.extend(fellows.last().map(|part| {
                    let (other, day) = (part.dating.in_words(), part.received);
                    let list = ["the complete list", &other, "that came on"]
                        .into_iter()
                        .filter(|w| !w.is_empty());
                    let list = list.collect::<Vec<_>>().join(" ");
                    Diagnostic::warning(format!(
                        "taken as a further part of {list} {day}, whose assignments are kept"
                    ))
                }));
            }
            (Scope::Complete, None) => findings.push(
                Diagnostic::error("missing; a complete list must say whose it is").in_field("from"),
            ),
            _ => {}
        }
        let left_out = &self.superseded[superseded_before..];
        let is_late = newer.as_ref().is_some_and(|newer| newer.by_header.is_some());
        findings.extend(newer.and_then(|newer| newer.doubt(left_out)));
        if let Some(sender) = sender.filter(|_| !is_late) {
            let previous = self.notifications[..index].iter().rfind(|n| n.sender() == Some(sender));
            findings.extend(self.chronology.check_serial(
                sender,
                dating,
                previous.map(|n| Dating::of(&n.header)),
            ));
        }
        self.findings
            .extend(findings.into_iter().map(|finding| finding.in_file(&notification.file)));
    }

    /// Whether a newer notification has had the last word on this assignment.
    fn yields_to(
        &mut self,
        newer: Option<&Newer>,
        identity: &Identity,
        wanted: Option<&Assignment>,
    ) -> bool {
        let holding = self.holdings.all.get(identity).map(Box::as_ref);
        let yields = newer.is_some_and(|newer| newer.has_decided(holding));
        if yields && self.holdings.get(identity) != wanted {
            self.superseded.push(identity.reference.clone());
        }
        yields
    }

    fn is_before(&self, earlier: usize, later: usize) -> bool {
        let dating = |index: usize| Dating::of(&self.notifications[index].header);
        dating(earlier).is_before(dating(later))
    }

    /// Two documents of one file may differ on an assignment only if their headers order them.
    fn check_order(
        &self,
        index: usize,
        identity: &Identity,
        wanted: Option<&Assignment>,
    ) -> Option<Diagnostic> {
        let earlier = &self.steps[*self.step_of.get(identity)?];
        if earlier.assignment == wanted || self.is_before(earlier.notification, index) {
            return None;
        }
        let other = &self.notifications[earlier.notification].file;
        let finding = if self.files[earlier.notification] == self.files[index] {
            Diagnostic::error(format!(
                "given twice: {other} has other values, and no header says which is newer"
            ))
        } else {
            Diagnostic::warning(format!("replaces the record of the same reference in {other}"))
        };
        Some(finding.in_field("reference"))
    }

    fn check_known(&self, entry: &Entry, identity: &Identity) -> Option<Diagnostic> {
        self.chronology.has_register.then_some(())?;
        let planned = self.step_of.get(identity).map(|&step| self.steps[step].assignment.is_some());
        let stored = self.holdings.all.get(identity).map(|holding| holding.assignment.is_some());
        let (severity, cause) = match (&entry.change, planned.or(stored)) {
            (Change::Add(_), _) | (_, Some(true)) => return None,
            (Change::Modify(_), _) => (
                Severity::Attention,
                "modifies an unknown reference, and is taken as new; was an earlier notification lost?",
            ),
            (Change::Delete(..), None) => (
                Severity::Attention,
                "deletes an unknown reference; was an earlier notification lost, or is it misspelt?",
            ),
            (Change::Delete(..), Some(false)) => {
                (Severity::Warning, "deletes a reference that was deleted before")
            }
        };
        Some(Diagnostic::new(severity, cause).in_field("action"))
    }

    fn remove_unlisted(
        &mut self,
        index: usize,
        sender: Administration,
        newer: Option<&Newer>,
        fellows: &[&ListPart],
    ) {
        let holdings = self.holdings;
        let stored = || {
            holdings.current().map(|(identity, _)| identity).filter(|i| i.administration == sender)
        };
        // What was notified between two parts is newer than the list.
        let since = self.chronology.changes_since(fellows);
        let is_newer = |one: &Identity| {
            holdings.all.get(one).is_some_and(|it| since.contains(&it.mentioned_in))
        };
        let unmentioned = stored().filter(|one| !self.step_of.contains_key(one) && !is_newer(one));
        let outdated = self.steps.iter().filter(|step| {
            step.identity.administration == sender
                && step.assignment.is_some()
                && self.is_before(step.notification, index)
        });
        let outdated = outdated.map(|step| step.identity.clone());
        let mut unlisted: Vec<_> = unmentioned.cloned().chain(outdated).collect();
        let later = self.notifications[index..].iter().flat_map(|n| &n.entries);
        let later: HashSet<_> = later.map(|entry| entry.change.identity()).collect();
        // In one archive, lists of one day are parts whatever they share.
        let is_fellow = |other: &&ListPart| {
            let is_part = |own: &ListPart| {
                own.continues(other)
                    || (own.sender, own.dating.date) == (other.sender, other.dating.date)
            };
            self.lists[index].as_ref().is_some_and(is_part)
        };
        let parts: Vec<_> = self.lists[..index]
            .iter()
            .flatten()
            .filter(is_fellow)
            .chain(fellows.iter().copied())
            .collect();
        unlisted.retain(|one| {
            !later.contains(one)
                && !parts.iter().any(|part| part.references.contains(&one.reference))
        });
        unlisted.retain(|identity| !self.yields_to(newer, identity, None));
        self.spare_the_named(index, &mut unlisted);

        let Notification { file, header, .. } = self.notifications[index];
        if header.is_declared {
            let gone = unlisted.iter().filter(|one| holdings.get(one).is_some());
            let gone =
                gone.filter_map(|one| Some((&*one.reference, holdings.all.get(one)?.notified)));
            self.findings
                .extend(deletions_doubt(sender, gone.collect()).map(|it| it.in_file(file)));
        }
        let (removed, all) =
            (unlisted.iter().filter(|i| holdings.get(i).is_some()).count(), stored().count());
        if removed * HOLD_ABOVE_ONE_IN > all {
            self.hold = Some(Hold::RemovesTooMany { sender, removed, all });
        }
        for identity in unlisted {
            // It would be neither stored nor assessed, and count as unchanged.
            if let Some(&step) = self.step_of.get(&identity) {
                let [earlier, later] =
                    [self.steps[step].notification, index].map(|one| &self.notifications[one].file);
                let cause = format!(
                    "left out and NOT ASSESSED, since the later complete list {later} does not have it; \
                     if that is only a part of the list, send this file again as changes"
                );
                self.findings.push(
                    Diagnostic::new(Severity::Attention, cause)
                        .in_file(earlier)
                        .of(&identity.reference),
                );
            }
            let since = holdings.all.get(&identity).map(|holding| holding.notified);
            self.set(identity, None, index, since);
        }
    }

    /// A station that is named in a row that was not read counts as listed.
    fn spare_the_named(&mut self, index: usize, unlisted: &mut Vec<Identity>) {
        let unread = UnreadRows::new(&self.contents[self.files[index]].unread_rows);
        unlisted.retain(|Identity { reference, .. }| {
            let Some(doubt) = unread.doubt(reference) else { return true };
            self.findings.push(doubt.in_file(&self.notifications[index].file));
            self.lists[index]
                .iter_mut()
                .for_each(|list| _ = list.references.insert(reference.clone()));
            false
        });
    }

    /// `since` is the day on which it was first notified, if it is not new.
    fn set(
        &mut self,
        identity: Identity,
        assignment: Option<&'a Assignment>,
        notification: usize,
        since: Option<Date>,
    ) {
        let effect = match (self.holdings.get(&identity), assignment) {
            (before, after) if before == after => Effect::Unchanged,
            (None, _) => Effect::Added,
            (_, None) => Effect::Deleted,
            _ => Effect::Modified,
        };
        let (date, today) = (self.notifications[notification].header.date, self.chronology.today);
        let notified = since.unwrap_or(date.map_or(today, |date| date.min(today)));
        let step = Step { identity: identity.clone(), assignment, effect, notified, notification };
        match *self.step_of.entry(identity).or_insert(self.steps.len()) {
            known if known < self.steps.len() => self.steps[known] = step,
            _ => self.steps.push(step),
        }
    }
}
