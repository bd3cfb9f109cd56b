//! A reference as a person gives it: as it was notified, or as we print it.

use fwacoord_core::{Administration, Assignment, Identity};

use crate::holdings::Holdings;

/// What `text` can name, the literal reading first: the reference `CZE A1`, or `A1` of CZE.
/// With `of`, only that administration's.
pub fn readings(
    text: &str,
    of: Option<Administration>,
) -> impl Iterator<Item = (Option<Administration>, &str)> {
    let printed = text.split_once(' ').and_then(|(symbol, reference)| {
        let whose = symbol.parse().ok().filter(|&whose| of.is_none_or(|of| of == whose))?;
        Some((Some(whose), reference))
    });
    [(of, text)].into_iter().chain(printed)
}

impl Holdings {
    /// The assignment of an administration that one of the [`readings`] of `text` names.
    pub fn named(&self, text: &str, administration: Administration) -> Option<&Assignment> {
        readings(text, Some(administration)).find_map(|(_, reference)| {
            self.get(&Identity { administration, reference: reference.into() })
        })
    }
}
