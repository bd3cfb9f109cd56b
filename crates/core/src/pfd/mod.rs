//! Power flux density on the test lines (clauses 3.3 to 3.6).
//!
//! Inside this module a pfd is a plain number in W/(MHz·m²), so that sums are additions.

mod bank;
mod layer;
mod room;
mod search;
mod shared_sum;
mod sum;
#[cfg(test)]
mod tests;
mod transmitter;

pub(crate) use bank::Bank;
pub(crate) use search::{Field, Goal, Peak, Search};
pub(crate) use shared_sum::SharedSum;
pub(crate) use sum::{Condition, Sum, Terms};
pub(crate) use transmitter::Transmitter;
