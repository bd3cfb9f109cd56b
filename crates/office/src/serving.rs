//! How the daemon and the web desk work together, since neither knows the other.

use std::sync::Arc;

use anyhow::Result;
use fwacoord_report::Letter;

use crate::office::Office;
use crate::web::Web;

/// What the desk needs of the daemon.
pub trait Service: Send + Sync {
    /// The configuration as it is now. It may read files.
    fn office(&self) -> Arc<Office>;
    /// There may be mail in the register's queue.
    fn mail_was_queued(&self);
    /// Tries once and in the background, for a mail whose secret must not be stored.
    fn mail_at_once(&self, to: String, letter: Letter);
}

/// What the daemon needs of the desk.
pub trait WebServer: Send + Sync {
    /// Whether the files that `[web]` names can be used.
    fn check_files(&self, web: &Web) -> Result<()>;
    /// Opens, moves or closes the port, and reads the certificate anew. An error changes nothing.
    /// It is called within the daemon's runtime.
    fn follow(&mut self, web: Option<&Web>, service: Arc<dyn Service>) -> Result<()>;
}
