//! Requests for coordination in words.

use fwacoord_core::{Assignment, CoordinationStatus, Diagnostic, Severity};

use crate::layout::Notice;
use crate::phrases::{counted, reference, shortened};
use crate::{CaseMark, News};

/// The line for a case's log when the sender no longer asks.
pub const LOG_OF_ENDED_REQUEST: &str =
    "cleared: the sender has withdrawn the request, or has given it another status";

/// The title of a request's case.
pub fn request_title(station: &Assignment) -> String {
    let name = station.name.as_ref().map(|name| format!(" \"{}\"", shortened(name, 40)));
    let is_again = station.coordination_status == Some(CoordinationStatus::RequestedAgain);
    format!(
        "{}{} asks for an answer to a {}request{}",
        reference(station),
        name.unwrap_or_default(),
        if is_again { "modified " } else { "" },
        station.request_date.map(|date| format!(" of {date}")).unwrap_or_default()
    )
}

/// For a file that is only checked.
pub fn would_ask(station: &Assignment) -> Diagnostic {
    let cause = format!("{}; `import` opens its case", request_title(station));
    Diagnostic::new(Severity::Attention, cause)
}

/// For the subject of an alert.
pub(crate) fn in_one_line(requests: &[(&Assignment, CaseMark)]) -> Option<String> {
    Some(match requests {
        [] => return None,
        [(only, _)] => request_title(only),
        [(first, _), others @ ..] => {
            format!("{}, and {}", request_title(first), counted(others.len(), "more request"))
        }
    })
}

pub(crate) fn notice(requests: &[(&Assignment, CaseMark)], most: usize) -> Option<Notice> {
    let line = |(station, case): &(&Assignment, CaseMark)| {
        let again = if case.news == News::New { "" } else { " Its record has changed." };
        format!("Case {}: {}.{again}", case.number, request_title(station))
    };
    Notice::of("Requests: answer the sender, then close the case", requests.iter().map(line), most)
}
