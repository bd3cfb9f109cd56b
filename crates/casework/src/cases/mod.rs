//! Cases: each conflict keeps one number from its alert to its end.
//!
//! One rule decides what is news: what the officer was last [`told`] of a conflict is kept, and each
//! present figure is compared with the figure of the same measure there.

mod book;
mod case;
mod echo;
mod listed;
mod matter;
mod part;
mod shielding;
mod siting;
mod stage;
mod subject;
mod told;
mod topic;
mod upgrade;
mod urgency;

pub use book::{CaseNews, Retitled, decide_news};
pub use case::{Case, CaseMark, CaseState, News};
pub use echo::{Judged, is_echo};
pub use listed::Listed;
pub use matter::{Matter, matters};
pub use shielding::Shielding;
pub use siting::Move;
pub use stage::{Acceptance, CaseChange, Stage};
pub use subject::Subject;
pub use told::{Development, Told, Tracked};
pub use topic::{CaseKind, Topic};
pub use upgrade::Upgrade;
pub use urgency::Urgency;
