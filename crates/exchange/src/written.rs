//! What the formats share when a file is written.

use std::collections::HashSet;

use fwacoord_core::{Diagnostic, Identity};

use crate::encoding::Encoding;

/// What only Annex 2B asks about.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Its code page; 852 if none is given.
    pub encoding: Option<Encoding>,
    /// The records whose frequency is preferential (field 1Z).
    pub preferential: HashSet<Identity>,
    /// Fail, rather than warn, where ITU's program would refuse the file.
    pub strict: bool,
}

/// A file, and what it could not carry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The file.
    pub bytes: Vec<u8>,
    /// What was lost or changed on the way.
    pub warnings: Vec<Diagnostic>,
}
