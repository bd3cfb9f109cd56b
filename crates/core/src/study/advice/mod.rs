//! Tries changes against a study, and searches for those that end a conflict and cause none.
//!
//! Nothing is assessed anew but what a change can reach: the sums on its channels, and the
//! receivers that hear it.

mod adviser;
mod hearing;
mod limits;
mod trial;

pub use self::adviser::Adviser;
pub use self::trial::{Harm, HarmKind};
