//! What an officer says of a file that is taken in by hand.

/// What an officer says of a file that is taken in by hand.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Who does it: a login name, or an officer's address.
    pub by: Option<String>,
    /// Whether it is a complete list. Without a word, the file tells.
    pub is_complete: Option<bool>,
    /// Its conflicts are accepted as the starting point: they get their cases, but raise no alert.
    pub is_starting_point: bool,
    /// Its faulty records are left out, and do not reject it.
    pub(crate) is_valid_part: bool,
}

impl ImportOptions {
    /// With nothing said but who does it.
    pub fn by(who: &str) -> Self {
        Self { by: Some(who.into()), ..Self::default() }
    }
}
