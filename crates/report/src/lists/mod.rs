//! The register's lists, for a terminal and for export.

mod cases;
mod exports;
mod tables;

pub use cases::{
    case_counts_in_words, case_heading, case_json, log_of_change, margin as case_margin,
    summary_of_change, summary_of_overtaken,
};
pub use exports::{export_assignments, export_cases, export_received, export_sent};
pub use tables::{assignment_rows_table, case_rows_table, received_table, sent_table};
