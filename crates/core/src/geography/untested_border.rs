//! The borders on which the agreement sets no limit.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::common_border::Stretch;
use super::{Borders, Course, Polyline};
use crate::Administration;

/// All of the border of `from` with one signatory that has no zone, or all with non-signatories.
#[derive(Serialize, Deserialize)]
pub(crate) struct UntestedBorder {
    pub(crate) from: Administration,
    /// `None` toward non-signatories. They need no outline: the line then follows that of `from`.
    pub(crate) toward: Option<Administration>,
    stretches: Vec<Stretch>,
    #[serde(skip)]
    pieces: OnceLock<Vec<Polyline>>,
}

impl UntestedBorder {
    /// `None` without stretches.
    pub(super) fn new(
        from: Administration,
        toward: Option<Administration>,
        stretches: Vec<Stretch>,
    ) -> Option<Self> {
        (!stretches.is_empty()).then_some(Self { from, toward, stretches, pieces: OnceLock::new() })
    }
}

impl Course for UntestedBorder {
    fn pieces(&self, borders: &Borders) -> &[Polyline] {
        self.pieces.get_or_init(|| {
            let country = borders.country(self.toward.unwrap_or(self.from));
            self.stretches.iter().filter_map(|stretch| stretch.polyline(country?)).collect()
        })
    }
}
