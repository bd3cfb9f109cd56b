//! The terms that count on a basis's day.

use std::sync::Arc;

use jiff::civil::Date;

use super::{Accommodation, OperatorAgreement, Withdrawal};
use crate::agreement::Block;
use crate::geography::TestLine;
use crate::{Administration, Assignment, Basis, Line};

impl Basis {
    pub(crate) fn accommodation(&self, block: &Block, line: &TestLine) -> Option<&Accommodation> {
        let applies = |a: &&Accommodation| {
            a.days.contains(&self.day) && a.channels.contains(&block.channel) && a.covers(line)
        };
        self.terms.accommodations.iter().find(applies)
    }

    /// Whose a channel is along a line.
    pub(crate) fn owner(&self, block: &Block, line: &TestLine) -> Administration {
        self.accommodation(block, line)
            .map_or(block.owners[line.zone], |accommodation| accommodation.to)
    }

    /// Clauses 3.3 and 3.4: whether a channel is tested on a line.
    pub(crate) fn tests(&self, block: &Block, line: &TestLine) -> bool {
        (self.owner(block, line) == line.from) == (line.kind() == Line::Preferential)
    }

    pub(crate) fn operator_agreements(
        &self,
        station: &Assignment,
    ) -> impl Iterator<Item = &OperatorAgreement> {
        self.terms.operator_agreements.iter().filter(|agreement| {
            agreement.counts_on(self.day)
                && agreement.administration == station.administration
                && agreement.references.contains(&station.reference)
        })
    }

    /// The title of an administration's withdrawal, if that took effect before `notified`.
    pub(crate) fn withdrawal(
        &self,
        administration: Administration,
        notified: Date,
    ) -> Option<&Arc<str>> {
        let applies = |w: &&Withdrawal| {
            w.administration == administration && notified.min(self.day) > w.effective
        };
        self.terms.withdrawals.iter().find(applies).map(|withdrawal| &withdrawal.title)
    }
}
