//! What is done with a file and why, as `casework` decides it from what the store remembers.

use fwacoord_casework::{ChangeSet, Doubts, Hold, Outcome, gist};
use fwacoord_core::{Administration, Severity, Study};
use fwacoord_report::hold_reason;
use fwacoord_store::{Store, Via, checksum};

use crate::arrival::Arrival;
use crate::doubting::Doubted;
use crate::error::Result;

pub(crate) struct Ruling {
    pub(crate) outcome: Outcome,
    pub(crate) doubted: Doubted,
    pub(crate) hold: Option<Hold>,
    /// Not for a repeat, nor for a stranger's mail.
    pub(crate) may_alert: bool,
    pub(crate) gist: String,
}

impl Ruling {
    pub(crate) fn on(
        store: &Store,
        arrival: &Arrival<'_>,
        changes: &ChangeSet<'_>,
        study: &Study<'_>,
        us: Administration,
    ) -> Result<Self> {
        let of_study = [study.doubts(Some(us)), study.link_warnings()].concat();
        // What is deleted or left out comes first, so that every summary has it.
        let (first, of_changes): (Vec<_>, Vec<_>) = (changes.findings.iter().cloned())
            .partition(|it| it.severity == Severity::Attention && it.reference.is_none());
        let diagnostics =
            [&first[..], &arrival.contents.diagnostics, &of_changes, &of_study].concat();
        let hold = arrival.hold(changes, us);
        let mut outcome = arrival.outcome(&diagnostics, hold.as_ref());
        // The news of a file that is applied is in its cases.
        let conflicts =
            if outcome == Outcome::Applied { Vec::new() } else { study.conflicts(Some(us)) };
        let conflicts = conflicts.iter().filter(|conflict| conflict.concerns(us));
        let gist =
            checksum(gist(&diagnostics, conflicts, hold.as_ref().map(hold_reason).as_deref()));
        // The officer who releases, accepts or edits is shown the result, whatever came before.
        let earlier = store
            .earlier(&arrival.fingerprint, outcome, &gist)?
            .filter(|_| !matches!(arrival.via, Via::Release | Via::Acceptance | Via::Edit));
        let is_repeat = earlier.is_some_and(|earlier| outcome.is_repeat(&earlier, changes.tally()));
        if is_repeat && outcome != Outcome::Rejected {
            outcome = Outcome::Duplicate;
        }
        let may_alert = !is_repeat && !hold.as_ref().is_some_and(Hold::is_distrust);
        let doubted =
            Doubted::new(store, diagnostics, &Doubts::new(&arrival.senders, changes.changed()))?;
        Ok(Self { outcome, doubted, hold, may_alert, gist })
    }
}
