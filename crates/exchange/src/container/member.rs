//! What a container hands back.

use crate::encoding::Encoding;
use crate::limits::{Budget, Limit};

pub(crate) trait Container {
    /// Unpacks one member at a time, so that only one is in memory for each level.
    fn next_member(&mut self, budget: &mut Budget) -> Result<Option<Member<'_>>, Limit>;
}

/// A member's `label` is its name within the container.
pub(crate) enum Member<'a> {
    File {
        label: String,
        bytes: Vec<u8>,
        /// As a mail declares it.
        charset: Option<Encoding>,
        role: Role,
    },
    /// Only its addressee can open it.
    Sealed { label: String, bytes: &'a [u8], cause: &'static str },
    /// Without a label, the container itself.
    Damaged { label: Option<String>, cause: String },
}

/// What a member is expected to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Notification,
    /// What a person wrote in a mail. It `repeats` where it is the same text in another form.
    Text {
        is_html: bool,
        repeats: bool,
    },
    /// A picture, or what a program wrote in a mail.
    Incidental,
}
