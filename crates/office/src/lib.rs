//! The configuration and the state folder, shared by both binaries.

mod config;
mod files;
mod office;
mod server;

pub use config::Inbox;
pub use files::write_atomically;
pub use office::{BAD_CONFIGURATION, BasisFiles, Office};
pub use server::{Imap, Login, Secret, Security, Server};
