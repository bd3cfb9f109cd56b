//! The configuration and the state folder, shared by both binaries.

mod antennas;
mod checker;
mod config;
mod files;
mod health;
mod letters;
mod manuals;
mod needs;
mod office;
mod reports;
mod server;
mod serving;
mod state;
mod status;
mod web;

pub use antennas::load_antennas;
pub use config::Inbox;
pub use files::write_atomically;
pub use fwacoord_post::{Imap, Login, Secret, Security, Server};
pub use health::{Contact, Duty, Health, Outage};
pub use manuals::write_manuals;
pub use needs::{Need, Topic};
pub use office::{BAD_CONFIGURATION, BasisFiles, Office, load_layout};
pub use serving::{Service, WebServer};
pub use status::Status;
pub use web::Web;
