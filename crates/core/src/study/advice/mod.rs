//! Tries changes against a study, and searches for those that end a conflict and cause none.
//!
//! Nothing is assessed anew but what a change can reach: the sums on its channels, and the
//! receivers that hear it.

mod adviser;
mod draft;
mod hearing;
mod levelling;
mod limits;
mod remedy;
mod search;
#[cfg(test)]
mod tests;
mod trial;
mod ways;

pub use self::adviser::Adviser;
pub use self::remedy::{AllRemedies, Alteration, Cost, Remedy};
pub use self::trial::{Harm, HarmKind};
