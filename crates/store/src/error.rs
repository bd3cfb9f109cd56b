//! Why the store failed.

pub use rusqlite::Error as SqliteError;
use rusqlite::ErrorCode::{CannotOpen, DatabaseBusy, DiskFull, ReadOnly, SystemIoFailure};

/// Why the store failed. The list is closed, so that the register words each cause.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Such as a full disk or a lock that is not released.
    #[error(transparent)]
    Database(#[from] SqliteError),
    /// Stored JSON could not be read or written.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// It was written by a later release.
    #[error("newer schema {0}")]
    NewerSchema(u32),
    /// It is another program's database.
    #[error("foreign database")]
    Foreign,
    /// What SQLite's integrity check said of a copy.
    #[error("damaged copy: {0}")]
    DamagedCopy(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Whether the database is locked or cannot be written.
pub fn is_unavailable(error: &SqliteError) -> bool {
    matches!(
        error.sqlite_error_code(),
        Some(CannotOpen | DatabaseBusy | DiskFull | ReadOnly | SystemIoFailure)
    )
}

/// Whether another connection held the lock for too long.
pub fn is_busy(error: &SqliteError) -> bool {
    error.sqlite_error_code() == Some(DatabaseBusy)
}
