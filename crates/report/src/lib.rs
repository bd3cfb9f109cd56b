//! Findings in words, as JSON, as pages with maps, and as mail.
//! Everything that a sender wrote stays plain text.

mod abroad;
mod advice;
mod amendments;
mod antennas;
mod assessment;
mod assumptions;
mod atlas;
mod budget;
mod cases;
mod caveats;
mod describe;
mod details;
mod developments;
mod directions;
mod drawing;
mod foreseen;
mod gazetteer;
mod geojson;
mod handling;
mod html;
mod intake;
mod items;
mod json;
mod layout;
mod letterhead;
mod letters;
mod link_plan;
mod links;
mod listing;
mod lists;
mod mail;
mod objection;
mod offers;
mod opinions;
mod overview;
mod papers;
mod path_page;
mod phrases;
mod plan_view;
mod planning;
mod radio_path;
mod remedies;
mod requests;
mod sheets;
mod sign_in;
mod station_opinions;
mod strongest;
mod summary;
mod suspects;
mod terrain;
mod terrain_json;
mod towns;
mod unfetched;

pub use abroad::{ReportedInterference, interference_letter, interference_report, ranking};
pub use amendments::{amendments_text, field_changes_text};
pub use antennas::{antennas_json, antennas_text};
pub use assessment::Findings;
pub use atlas::{
    MapTile, map_card, map_credits, map_extent, map_finds, map_land, map_links, map_marks,
    map_towns,
};
pub use cases::{
    LOG_OF_CLEARING, cases_of_far_end, log_of_merging, log_of_news, log_of_taking_over, reminder,
    reminder_of, with_successor,
};
pub use describe::headline;
pub use developments::developments_in_words;
pub use directions::Directions;
pub use foreseen::{would_hold, would_open_report, would_resolve};
pub use fwacoord_casework::{Case, CaseMark, HeldItem, News, Outcome, Tally};
pub use gazetteer::{towns_beginning, towns_named};
pub use geojson::zones_geojson;
pub use handling::{file_event_in_words, rejection_in_words};
pub use html::{REPORT_STYLE, report_part};
pub use intake::{Intake, hold_reason};
pub use layout::table;
pub use letterhead::{Formalities, Letterhead};
pub use letters::{cover_letter, digest, outage, outage_over, receipt};
pub use link_plan::{link_plan_json, link_plan_text, pair_in_words};
pub use lists::{
    assignment_rows_table, case_counts_in_words, case_heading, case_json, case_margin,
    case_rows_table, export_assignments, export_cases, export_received, export_sent, log_of_change,
    received_table, sent_table, summary_of_change, summary_of_overtaken,
};
pub use mail::{Attachment, Kind, Letter, Thread};
pub use objection::{Objection, case_numbers, objection, sent_before};
pub use papers::Papers;
pub use path_page::path_html;
pub use phrases::{counted, named, timestamp};
pub use plan_view::{PlanView, PlannedChannel};
pub use planning::{plan_json, plan_text};
pub use radio_path::{path_json, path_text};
pub use requests::{LOG_OF_ENDED_REQUEST, request_title, would_ask};
pub use sheets::{assignments_table, assignments_table_with};
pub use sign_in::sign_in_letter;
pub use suspects::suspects_text;
pub use terrain::{shielding_label, terrain_label};
pub use unfetched::{fetched_late, not_fetched};
