//! A file or a piece of one, and whether a format recognised it.

use crate::encoding::Encoding;
use crate::limits::Limit;

pub(crate) const FORMATS: &str = "XML, JSON, CSV, XLSX, XLS, XLSB, ODS and HCM Annex 2B are read, also in a ZIP, a gzip or a mail";

/// A file, a member of an archive or an attachment.
pub(crate) struct Part<'a> {
    pub(crate) name: &'a str,
    pub(crate) bytes: &'a [u8],
    /// How many archives and mails it lies in.
    pub(crate) depth: usize,
    /// As a mail declares it.
    pub(crate) charset: Option<Encoding>,
}

/// Why a part is no notification.
pub(crate) struct Unread {
    pub(crate) kind: UnreadKind,
    pub(crate) cause: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum UnreadKind {
    /// A logo or a signature.
    Decoration,
    /// Words, such as a cover letter.
    Prose,
    /// It may list stations, in a form that only a person can read.
    Document,
    /// Bytes of no known kind.
    Unknown,
    /// It looks like a list of stations.
    Data,
}

/// `Ok(None)` when the part was recognised, whatever its faults.
pub(crate) type Recognition = Result<Option<Unread>, Limit>;

pub(crate) fn unread(kind: UnreadKind, cause: impl Into<String>) -> Recognition {
    Ok(Some(Unread { kind, cause: cause.into() }))
}
