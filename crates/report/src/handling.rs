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
    let Some(later) = file.accepted_as else {
        return format!(
            "{faults}, {} not stored",
            counted(file.valid_records as usize, "valid record")
        );
    };
    let more = file.missing as usize - file.first_missing.len().min(file.missing as usize);
    let left_out = match file.first_missing.join(", ") {
        names if names.is_empty() => "what could not be read".into(),
        names if more > 0 => format!("{names} and {more} more"),
        names => names,
    };
    format!("{faults}, valid records accepted as file {later}, still missing {left_out}")
}
