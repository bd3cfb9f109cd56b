//! What has become of a file since it came, in words.

use fwacoord_casework::{FileEvent, RejectedFile};

use crate::phrases::counted;

/// Such as "released by anna".
pub fn file_event_in_words(FileEvent { what, by, file, .. }: &FileEvent) -> String {
    match (by, file) {
        (Some(by), Some(file)) => format!("{what} by {by}, as file {file}"),
        (Some(by), None) => format!("{what} by {by}"),
        (None, Some(file)) => format!("{what} by file {file}"),
        (None, None) => what.clone(),
    }
}

/// What the register lacks of a rejected file, to follow "was rejected:".
pub fn rejection_in_words(file: &RejectedFile) -> String {
    let faults = counted(file.faults as usize, "fault");
    let valid = match file.accepted_as {
        Some(later) => format!("valid records accepted as file {later}"),
        None => format!("{} not accepted", counted(file.valid_records as usize, "valid record")),
    };
    let missing = match (file.missing as usize).saturating_sub(file.first_missing.len()) {
        _ if file.missing == 0 => "what could not be read".into(),
        0 => file.first_missing.join(", "),
        more => format!("{} and {more} more", file.first_missing.join(", ")),
    };
    format!("{faults}, {valid}, still missing {missing}")
}
