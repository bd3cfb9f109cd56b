//! What the intake would tell the officer of a file that is only checked.

use fwacoord_casework::{Case, Hold};
use fwacoord_core::{Diagnostic, Severity};

use crate::intake::hold_reason;

/// The file would wait for the officer.
pub fn would_hold(hold: &Hold) -> Diagnostic {
    Diagnostic::new(Severity::Attention, format!("it would be held, because {}", hold_reason(hold)))
}

/// The file would end a conflict.
pub fn would_resolve(case: &Case) -> Diagnostic {
    Diagnostic::new(
        Severity::Attention,
        format!("it would resolve case {}: {}", case.number, case.title),
    )
}

/// The file is a neighbour's report.
pub fn would_open_report() -> Diagnostic {
    Diagnostic::new(
        Severity::Attention,
        "it is a report of interference, not a list; `import` opens its case",
    )
}
