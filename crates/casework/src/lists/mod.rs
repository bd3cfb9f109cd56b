//! Questions to the register: its lists, what may be asked of each, and their rows.

mod counts;
mod filter;
mod list;
mod rows;

pub use counts::CaseCounts;
pub use filter::{Filter, Sort, Vicinity};
pub use list::{ExportFormat, Found, List, SortKey, Window};
pub use rows::{AssignmentRow, CaseRow, MapStation, ReceivedRow, SentRow};
