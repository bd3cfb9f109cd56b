//! Files that are assessed on top of the register, or of nothing, without being stored.

use std::collections::HashMap;

use fwacoord_core::{Assignment, Basis, Diagnostic, Role};
use fwacoord_exchange::{Contents, Entry, Scope};
use jiff::civil::Date;
use rayon::prelude::*;

use crate::Register;
use crate::holdings::Holdings;
use crate::plan::Plan;
use crate::store::Result;

/// The register as some files would leave it.
pub struct Proposal {
    contents: Contents,
    holdings: Holdings,
    today: Date,
}

impl Proposal {
    /// Without a register the files stand alone.
    pub fn new(mut contents: Contents, basis: &Basis, register: Option<&Register>) -> Result<Self> {
        review(&mut contents, basis);
        for report in
            contents.notifications.iter().filter(|n| n.header.scope == Scope::Interference)
        {
            let fault = Diagnostic::error(
                "it is a report of interference, not a list; `import` opens its case",
            );
            contents.diagnostics.push(fault.in_file(&report.file));
        }
        let holdings = register.map(|register| Holdings::load(&register.connection)).transpose()?;
        Ok(Self { contents, holdings: holdings.unwrap_or_default(), today: basis.day() })
    }

    /// Every assignment with its part in the study, and every fault and doubt of the files.
    pub fn outcome(&self) -> (Vec<(&Assignment, Role, Date)>, Vec<Diagnostic>) {
        let plan = Plan::new(&self.contents.notifications, &self.holdings, None, self.today);
        let members = plan.outcome().collect();
        (members, self.contents.diagnostics.iter().cloned().chain(plan.findings).collect())
    }
}

/// Adds the formal findings, and takes out the records that must not be assessed.
pub(crate) fn review(contents: &mut Contents, basis: &Basis) {
    for notification in &mut contents.notifications {
        let review =
            |entry: &Entry| entry.change.assignment().map(|a| basis.review(a)).unwrap_or_default();
        let mut reviews =
            notification.entries.par_iter().map(review).collect::<Vec<_>>().into_iter();
        notification.entries.retain(|entry| {
            let findings = reviews.next().unwrap_or_default();
            let is_valid = !findings.iter().any(Diagnostic::is_error);
            contents.diagnostics.extend(findings.into_iter().map(|finding| entry.locate(finding)));
            is_valid
        });
    }
    // By file as they came, and by line within each.
    let mut files = HashMap::new();
    contents.diagnostics.sort_by_cached_key(|finding| {
        let next = files.len();
        (*files.entry(finding.file.clone()).or_insert(next), finding.line)
    });
}
