//! Why the register could not do what was asked.

use fwacoord_store::{self as store, SCHEMA, SqliteError};

/// Why the register could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Such as a full disk or a lock that is not released.
    #[error("the register failed: {0}")]
    Database(SqliteError),
    /// Stored JSON could not be read or written.
    #[error("the register holds a record that cannot be read")]
    Json(#[from] serde_json::Error),
    /// A report or a mail could not be put together.
    #[error(transparent)]
    Compose(#[from] std::io::Error),
    /// It was written by a later release.
    #[error(
        "the register has schema {0}, which is newer than this program's {SCHEMA}; it was left untouched"
    )]
    NewerSchema(u32),
    /// What was asked for has faults, each with its field.
    #[error(transparent)]
    Faulty(#[from] fwacoord_core::Faults),
    /// The request makes no sense for what the register holds.
    #[error("{0}")]
    Refused(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Not as a source, since SQLite's own chain says the same thing twice more.
impl From<SqliteError> for Error {
    fn from(error: SqliteError) -> Self {
        Self::Database(error)
    }
}

impl From<store::Error> for Error {
    fn from(error: store::Error) -> Self {
        match error {
            store::Error::Database(error) => error.into(),
            store::Error::Json(error) => error.into(),
            store::Error::NewerSchema(version) => Self::NewerSchema(version),
            store::Error::Foreign => {
                Self::Refused("the file is a database, but not a register of this program".into())
            }
            store::Error::DamagedCopy(damage) => {
                Self::Refused(format!("the copy is damaged: {damage}"))
            }
        }
    }
}

impl Error {
    /// Whether the register is locked or cannot be written, so that any other work would fail too.
    pub fn is_unavailable(&self) -> bool {
        matches!(self, Self::Database(error) if store::is_unavailable(error))
    }

    /// Whether another connection held the lock for too long.
    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Database(error) if store::is_busy(error))
    }
}
