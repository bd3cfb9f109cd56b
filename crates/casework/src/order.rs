//! The order of one sender's notifications, by the dates and serial numbers in their headers.

use fwacoord_core::{Administration, Diagnostic, Severity};
use jiff::civil::Date;

use crate::dating::Dating;
use crate::holdings::Holding;
use crate::parts::ListPart;
use crate::unlisted::first_of;
use crate::voice::Voice;

/// A notification that has been applied.
#[derive(Clone, Debug)]
pub struct Predecessor {
    /// Counts the notifications as they were applied.
    pub id: i64,
    /// The number of its file.
    pub intake: i64,
    /// A table may hold several administrations.
    pub sender: Option<Administration>,
    /// Who spoke in it.
    pub voice: Voice,
    /// By its header.
    pub dating: Dating,
    /// The day on which it came.
    pub received: Date,
    /// Whether it was a complete list.
    pub is_complete: bool,
    /// Whether it came in the same documents as those now at hand.
    pub has_same_bytes: bool,
    /// The number under which its file was first held, if it was.
    pub held_since: Option<i64>,
}

/// The notifications applied so far, in the order in which they were.
pub struct Chronology {
    applied: Vec<Predecessor>,
    /// The complete lists of the last weeks, applied or held.
    lists: Vec<ListPart>,
    /// Without a register, no reference can be called unknown.
    pub(crate) has_register: bool,
    pub(crate) today: Date,
    /// The day on which the file at hand came.
    pub(crate) came: Date,
    /// The intake at which the file now at hand came, if it has been held since.
    held_since: Option<i64>,
}

/// What newer notifications have already decided.
pub(crate) struct Newer {
    from_id: i64,
    /// Those that came later, but are older still.
    except: Vec<i64>,
    /// One of them was a complete list, which spoke of everything.
    has_complete: bool,
    /// The file at hand was applied before, so it does not undo an officer's work either.
    is_repeat: bool,
    /// The newest by its header, if one is newer by that and not only by its arrival.
    pub(crate) by_header: Option<String>,
}

impl Newer {
    /// Whether an assignment must stay as the register holds it.
    pub(crate) fn has_decided(&self, holding: Option<&Holding>) -> bool {
        let last =
            |it: &Holding| if self.is_repeat { Some(it.mentioned_in) } else { it.decided_in };
        self.has_complete
            || holding
                .and_then(last)
                .is_some_and(|id| id >= self.from_id && !self.except.contains(&id))
    }

    /// What the officer is told of the older file, of which these references are left out.
    pub(crate) fn doubt(self, left_out: &[String]) -> Option<Diagnostic> {
        let other = self.by_header.map(|dating| format!("notification {dating}"));
        let cause = match left_out.len() {
            0 => format!(
                "it is older than {}, which is already applied, but undoes nothing of it",
                other?
            ),
            count => format!(
                "{count} record{} NOT ASSESSED: it is older than {}, which is already applied. Left out: {}. \
                 `convert` it to CSV; then `check` shows the conflicts, and `import` applies it",
                if count == 1 { "" } else { "s" },
                other.as_deref().unwrap_or("what has come since"),
                first_of(left_out.iter().cloned()),
            ),
        };
        Some(Diagnostic::new(Severity::Attention, cause))
    }
}

impl Chronology {
    /// `held_since` is the number under which the file at hand was held, if it was.
    pub fn new(
        applied: Vec<Predecessor>,
        lists: Vec<ListPart>,
        held_since: Option<i64>,
        today: Date,
    ) -> Self {
        Self { applied, lists, has_register: true, today, came: today, held_since }
    }

    /// For a file that came on an earlier day, and was held.
    pub fn came_on(self, day: Date) -> Self {
        Self { came: day, ..self }
    }

    /// The other parts, from other files, of the complete list that `own` is a part of.
    pub(crate) fn fellows_of(&self, own: &ListPart) -> Vec<&ListPart> {
        let came_later =
            |other: &ListPart| self.held_since.is_some_and(|own| other.intake > Some(own));
        let is_fellow = |other: &&ListPart| {
            if came_later(other) { other.continues(own) } else { own.continues(other) }
        };
        self.lists.iter().filter(is_fellow).collect()
    }

    /// The ids of the changes that were notified after the first of these parts had come.
    pub(crate) fn changes_since(&self, parts: &[&ListPart]) -> Vec<i64> {
        let first = parts.iter().filter_map(|part| part.intake).min();
        let since = self
            .applied
            .iter()
            .filter(|a| !a.is_complete && first.is_some_and(|first| a.intake > first));
        since.map(|a| a.id).collect()
    }

    /// The number under which the same documents were first applied.
    pub(crate) fn applied_as(&self) -> Option<i64> {
        self.applied.iter().find(|a| a.has_same_bytes).map(|a| a.intake)
    }

    /// For files that are judged without a register.
    pub fn unknown(today: Date) -> Self {
        Self { has_register: false, ..Self::new(Vec::new(), Vec::new(), None, today) }
    }

    /// A mistyped year must not make all that follows look old: against a file that is not dated
    /// ahead, a notification is no newer than the day on which it came.
    fn dating_of(&self, applied: &Predecessor, against: Dating) -> Dating {
        let is_believable = against.date > Some(self.today);
        Dating {
            date: applied
                .dating
                .date
                .map(|date| if is_believable { date } else { date.min(applied.received) }),
            ..applied.dating
        }
    }

    /// `fellows` are the ids of the other parts of the same complete list, which are neither older nor newer.
    pub(crate) fn newer_than(
        &self,
        sender: Option<Administration>,
        dating: Dating,
        fellows: &[i64],
    ) -> Option<Newer> {
        let is_theirs = |a: &&Predecessor| a.sender.zip(sender).is_none_or(|(a, b)| a == b);
        let has_order = dating.has_order();
        let is_repeat = has_order && self.applied_as().is_some();
        let counts = |a: &Predecessor, changes| is_repeat || a.voice.is_word(a.dating, changes);
        let theirs = || self.applied.iter().filter(is_theirs).filter(|a| counts(a, true));
        let is_same = |a: &Predecessor| {
            has_order && (a.has_same_bytes || (dating.serial.is_some() && a.dating == dating))
        };
        let is_newer_by_header = |a: &Predecessor| dating.is_before(self.dating_of(a, dating));
        let was_held_earlier =
            |a: &Predecessor| a.held_since.zip(self.held_since).is_some_and(|(its, own)| its < own);
        let is_older = |a: &Predecessor| {
            fellows.contains(&a.id)
                || is_same(a)
                || self.dating_of(a, dating).is_before(dating)
                || (was_held_earlier(a) && !is_newer_by_header(a))
        };
        // What has no date of its own, such as a table, is of the day on which it came.
        let came_later = |a: &Predecessor| {
            a.dating.date.is_none()
                && a.dating.serial.and(dating.serial).is_none()
                && dating.date.is_some_and(|date| date < a.received)
        };
        // A file that comes again, or was held, is as old as when it first came.
        let came = theirs()
            .find(|a| is_same(a) && !fellows.contains(&a.id))
            .map(|same| same.intake)
            .or(self.held_since)
            .unwrap_or(i64::MAX);
        let first = theirs().find(|a| {
            !is_older(a) && (is_newer_by_header(a) || came_later(a) || a.intake > came)
        })?;
        // What has no order of its own is as new as the time at which it came.
        let newer = || theirs().filter(|a| a.id >= first.id && !is_older(a));
        Some(Newer {
            from_id: first.id,
            except: theirs().filter(|a| is_older(a)).map(|a| a.id).collect(),
            has_complete: sender.is_some() && newer().any(|a| a.is_complete && counts(a, false)),
            is_repeat,
            by_header: newer().rfind(|a| is_newer_by_header(a)).map(|a| a.dating.in_words()),
        })
    }

    /// A finding if the serial number does not follow the last one. `previous` is the sender's
    /// notification before this one in the same file.
    pub(crate) fn check_serial(
        &self,
        sender: Administration,
        dating: Dating,
        previous: Option<Dating>,
    ) -> Option<Diagnostic> {
        let held =
            self.lists.iter().filter(|part| part.sender == sender && part.notification.is_none());
        let numbered = self
            .applied
            .iter()
            .filter(|a| a.sender == Some(sender))
            .map(|a| self.dating_of(a, dating))
            .chain(held.map(|part| part.dating))
            .chain(previous);
        let numbered: Vec<_> = numbered.filter(|known| known.serial.is_some()).collect();
        let last = numbered.iter().copied().reduce(|a, b| if b.is_before(a) { a } else { b })?;
        let (before, now) = (u64::from(last.serial?), u64::from(dating.serial?));
        if dating.is_before(last) {
            return None;
        }
        let is_new_year =
            |a: Dating, b: Dating| a.date.zip(b.date).is_some_and(|(a, b)| a.year() < b.year());
        let restarts_yearly = numbered
            .windows(2)
            .any(|pair| is_new_year(pair[0], pair[1]) && pair[1].serial < pair[0].serial);
        let begins_anew =
            now < before || (is_new_year(last, dating) && (now == before || restarts_yearly));
        let (first, anew) =
            if let Some(first) = dating.first_of_its_year().filter(|_| is_new_year(last, dating)) {
                (first, String::new())
            } else if begins_anew {
                (1, format!(", which begin anew after {before}"))
            } else {
                (before + 1, String::new())
            };
        let (severity, cause) = match now.checked_sub(first) {
            None | Some(0) if begins_anew => (
                Severity::Warning,
                format!("the serial numbers begin anew: {now} follows {before}"),
            ),
            None => (Severity::Warning, format!("serial number {now} was used before")),
            Some(0) => return None,
            Some(1) => (
                Severity::Attention,
                format!(
                    "a gap in the serial numbers{anew}: no. {first} is missing before {now}; ask {sender} for it"
                ),
            ),
            Some(_) => (
                Severity::Attention,
                format!(
                    "a gap in the serial numbers{anew}: nos. {first} to {} are missing; ask {sender} for them",
                    now - 1
                ),
            ),
        };
        Some(Diagnostic::new(severity, cause).in_field("serial"))
    }
}
