//! A remedy as it is handed out.

use std::collections::HashMap;

use crate::{Administration, Assignment, Identity, Reception};

/// Changes to stations of one administration that end a conflict together, and cause none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// Whose stations they are.
    pub administration: Administration,
    /// In a sum, the strongest comes first.
    pub changes: Vec<Alteration>,
    /// What becomes of the wanted signals, where the far ends are known.
    pub costs: Vec<Cost>,
    /// Whether the high and the low end of a link change places.
    pub swaps_ends: bool,
    /// Whether the transmitter no longer exceeds, but still counts in a sum above the limit.
    pub leaves_sum: bool,
}

/// One station of a [`Remedy`]. Only its frequencies, e.i.r.p., polarisation and azimuth can differ.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alteration {
    /// As it is.
    pub before: Assignment,
    /// As it should be.
    pub after: Assignment,
}

/// One direction of a link that a [`Remedy`] changes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The reference of the transmitter.
    pub from: String,
    /// The reference of the receiver.
    pub to: String,
    /// As it is.
    pub before: Reception,
    /// With the remedy.
    pub after: Reception,
}

/// The remedies of an assessment, by the station that is in conflict.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AllRemedies {
    /// Those that exceed or contribute.
    pub transmitters: HashMap<Identity, Vec<Remedy>>,
    /// Those at risk.
    pub receivers: HashMap<Identity, Vec<Remedy>>,
}
