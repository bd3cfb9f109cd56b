//! Files that are assessed on top of the register, or of nothing, without being stored.

use fwacoord_casework::{ChangeSet, Holdings, review};
use fwacoord_core::{Assignment, Basis, Diagnostic, Role};
use fwacoord_exchange::{Contents, Scope};
use jiff::civil::Date;

use crate::error::Result;
use crate::register::Register;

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
        let holdings = register.map(Register::holdings).transpose()?;
        Ok(Self { contents, holdings: holdings.unwrap_or_default(), today: basis.day() })
    }

    /// Every assignment with its part in the study, and every fault and doubt of the files.
    pub fn outcome(&self) -> (Vec<(&Assignment, Role, Date)>, Vec<Diagnostic>) {
        let changes =
            ChangeSet::new(&self.contents.notifications, &self.holdings, None, self.today);
        let members = changes.members().collect();
        (members, self.contents.diagnostics.iter().cloned().chain(changes.findings).collect())
    }
}
