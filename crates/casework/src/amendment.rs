//! How two states of one assignment differ, field by field.

use fwacoord_core::Assignment;
use fwacoord_exchange::form_fields;

/// One field whose value differs. A value that is blank is `None`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct FieldChange {
    /// Its name in the profile.
    pub field: &'static str,
    /// As it was.
    pub before: Option<String>,
    /// As it is.
    pub after: Option<String>,
}

/// An assignment that is added, modified or deleted.
#[derive(Clone, Copy, Debug)]
pub struct Amendment<'a> {
    /// `None` if it is added.
    pub before: Option<&'a Assignment>,
    /// `None` if it is deleted.
    pub after: Option<&'a Assignment>,
}

impl Amendment<'_> {
    /// The fields that differ, in the order of the profile.
    pub fn fields(&self) -> Vec<FieldChange> {
        let value = |text: String| Some(text).filter(|text| !text.is_empty());
        let both = form_fields(self.before).into_iter().zip(form_fields(self.after));
        both.filter(|(before, after)| before.value != after.value)
            .map(|(before, after)| FieldChange {
                field: before.name,
                before: value(before.value),
                after: value(after.value),
            })
            .collect()
    }
}
