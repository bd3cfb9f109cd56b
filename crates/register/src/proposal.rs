//! Files that are assessed on top of the register, or of nothing, without being stored.

use fwacoord_casework::{ChangeSet, Chronology, Holdings, review};
use fwacoord_core::{Assignment, Basis, Diagnostic, Role};
use fwacoord_exchange::{Contents, Scope};
use jiff::civil::Date;

use crate::error::Result;
use crate::register::Register;

/// The register as some files would leave it, whatever their age. [`check`](crate::check) judges
/// them as the intake does.
pub struct Proposal {
    /// Each notification counts as a file of its own.
    files: Vec<Contents>,
    diagnostics: Vec<Diagnostic>,
    holdings: Holdings,
    order: Chronology,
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
        let file = |notification| {
            let mut file = Contents::default();
            file.notifications.push(notification);
            file
        };
        Ok(Self {
            files: contents.notifications.into_iter().map(file).collect(),
            diagnostics: contents.diagnostics,
            holdings: holdings.unwrap_or_default(),
            order: Chronology::unknown(basis.day()),
        })
    }

    /// Every assignment with its part in the study, and every fault and doubt of the files.
    pub fn outcome(&self) -> (Vec<(&Assignment, Role, Date)>, Vec<Diagnostic>) {
        let changes = ChangeSet::new(&self.files, &self.holdings, &self.order);
        let members = changes.members().collect();
        (members, self.diagnostics.iter().cloned().chain(changes.findings).collect())
    }
}
