//! Findings in words, as JSON, as pages with maps, and as mail.
//! Everything that a sender wrote stays plain text.

mod abroad;
mod assessment;
mod budget;
mod cases;
mod caveats;
mod describe;
mod developments;
mod drawing;
mod foreseen;
mod geojson;
mod html;
mod intake;
mod json;
mod layout;
mod letters;
mod mail;
mod opinions;
mod phrases;
mod planning;
mod radio_path;
mod sheets;
mod terrain;
mod terrain_json;
mod towns;
mod unfetched;

pub use abroad::{ReportedInterference, interference_report, objection, ranking};
pub use assessment::Findings;
pub use cases::{LOG_OF_CLEARING, cases_json, cases_table, log_of_news, reminder, reminder_of};
pub use describe::headline;
pub use developments::developments_in_words;
pub use foreseen::{would_hold, would_open_report, would_resolve};
pub use fwacoord_casework::{Case, CaseMark, HeldItem, News, Outcome, Tally};
pub use geojson::zones_geojson;
pub use intake::{Intake, Papers, hold_reason};
pub use layout::table;
pub use letters::{cover_letter, digest, outage, outage_over, receipt};
pub use mail::{Attachment, Kind, Letter, Thread};
pub use phrases::{counted, timestamp};
pub use planning::{plan_json, plan_text};
pub use radio_path::{path_html, path_json, path_text};
pub use sheets::assignments_table;
pub use terrain::terrain_label;
pub use unfetched::{fetched_late, not_fetched};
