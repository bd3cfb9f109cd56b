//! Opens the database and brings its schema up to date.

use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use rusqlite::types::Type;
use rusqlite::{Connection, OpenFlags, Row, Transaction, TransactionBehavior};

use crate::Holdings;

/// Schema n is reached by running the first n of these. A released one is never edited.
const MIGRATIONS: [&str; 1] = [include_str!("migrations/1.sql")];
/// "FWAC".
const APPLICATION_ID: i32 = 0x4657_4143;
/// The other program may be assessing a national register.
const WAIT_FOR_LOCK: Duration = Duration::from_secs(120);

/// Why the register could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Such as a full disk or a lock that is not released.
    #[error("the register failed: {0}")]
    Database(rusqlite::Error),
    /// Stored JSON could not be read or written.
    #[error("the register holds a record that cannot be read")]
    Json(#[from] serde_json::Error),
    /// A report or a mail could not be put together.
    #[error(transparent)]
    Compose(#[from] std::io::Error),
    /// It was written by a later release.
    #[error("the register has schema {0}, which is newer than this program's {known}; it was left untouched", known = MIGRATIONS.len())]
    NewerSchema(u32),
    /// The request makes no sense for what the register holds.
    #[error("{0}")]
    Refused(String),
}

/// Not as a source, since SQLite's own chain says the same thing twice more.
impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error)
    }
}

impl Error {
    /// Whether the register is locked or cannot be written, so that any other work would fail too.
    pub fn is_unavailable(&self) -> bool {
        use rusqlite::ErrorCode::{CannotOpen, DatabaseBusy, DiskFull, ReadOnly, SystemIoFailure};
        let Self::Database(error) = self else { return false };
        matches!(
            error.sqlite_error_code(),
            Some(CannotOpen | DatabaseBusy | DiskFull | ReadOnly | SystemIoFailure)
        )
    }

    /// Whether another connection held the lock for too long.
    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Database(error) if error.sqlite_error_code() == Some(rusqlite::ErrorCode::DatabaseBusy))
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A connection to the register. The daemon and the command may each have one at the same time.
pub struct Register {
    pub(crate) connection: Connection,
    /// Kept from one file to the next, and brought up to date for each.
    pub(crate) holdings: Holdings,
}

impl Register {
    /// Opens the file, and creates or migrates it as needed.
    pub fn open(path: &Path) -> Result<Self> {
        // Without SQLITE_OPEN_URI, so that a path is only ever a path.
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
        let connection = Connection::open_with_flags(path, flags)?;
        connection.busy_timeout(WAIT_FOR_LOCK)?;
        let version = schema_version(&connection)?;
        use_write_ahead_log(&connection)?;
        // A commit must be on the disk before a file is moved out of the inbox.
        connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
        let mut register = Self { connection, holdings: Holdings::default() };
        if version < MIGRATIONS.len() {
            register.migrate()?;
        }
        Ok(register)
    }

    fn migrate(&mut self) -> Result<()> {
        let transaction = self.write()?;
        // The other program may have done it while we waited for the lock.
        for migration in &MIGRATIONS[schema_version(&transaction)?..] {
            transaction.execute_batch(migration)?;
        }
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", MIGRATIONS.len() as u32)?;
        Ok(transaction.commit()?)
    }

    /// Takes the write lock at once, so that what is read stays true until the commit.
    pub(crate) fn write(&mut self) -> Result<Transaction<'_>> {
        Ok(self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?)
    }

    /// The same, with the assignments as they are at its start.
    pub(crate) fn write_with_holdings(&mut self) -> Result<(Transaction<'_>, &Holdings)> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        self.holdings.catch_up(&transaction)?;
        Ok((transaction, &self.holdings))
    }

    /// Sets how long this connection waits when another holds the lock.
    pub fn wait_for_lock(&self, patience: Duration) -> Result<()> {
        Ok(self.connection.busy_timeout(patience)?)
    }

    /// Copies the state of one moment into an empty file, without a lock, and verifies the copy.
    pub fn copy_to(&self, path: &Path) -> Result<()> {
        // Absolute, so that it is no URI.
        let path = std::path::absolute(path)?;
        let name = path.to_str().ok_or_else(|| Error::Refused("the path is not UTF-8".into()))?;
        self.connection.execute("VACUUM INTO ?", [name])?;
        let copy = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        match copy.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0))? {
            verdict if verdict == "ok" => Ok(()),
            damage => Err(Error::Refused(format!("the copy is damaged: {damage}"))),
        }
    }
}

/// SQLite does not wait for the lock that this needs, when two programs create one register.
fn use_write_ahead_log(connection: &Connection) -> Result<()> {
    let switch = || connection.pragma_update(None, "journal_mode", "WAL");
    for _ in 0..100 {
        match switch() {
            Err(error) if error.sqlite_error_code() == Some(rusqlite::ErrorCode::DatabaseBusy) => {
                std::thread::sleep(Duration::from_millis(20));
            }
            outcome => return Ok(outcome?),
        }
    }
    Ok(switch()?)
}

fn schema_version(connection: &Connection) -> Result<usize> {
    let (version, application, tables): (u32, i32, u32) = connection.query_row(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_user_version, pragma_application_id",
        [],
        |row| row.try_into(),
    )?;
    if version as usize > MIGRATIONS.len() {
        Err(Error::NewerSchema(version))
    } else if tables > 0 && application != APPLICATION_ID {
        Err(Error::Refused("the file is a database, but not a register of this program".into()))
    } else {
        Ok(version as usize)
    }
}

/// A time as it is stored.
pub(crate) fn stamp(time: Timestamp) -> String {
    format!("{time:.3}")
}

/// The day in UTC.
pub(crate) fn day_of(time: Timestamp) -> Date {
    TimeZone::UTC.to_datetime(time).date()
}

/// A text column as the type that it spells.
pub(crate) fn parsed<T: FromStr<Err: ToString>>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<T> {
    row.get_ref(column)?.as_str()?.parse().map_err(|error: T::Err| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.to_string().into())
    })
}

pub(crate) fn parsed_or_null<T: FromStr<Err: ToString>>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<Option<T>> {
    row.get_ref(column)?.as_str_or_null()?.map(|_| parsed(row, column)).transpose()
}

/// All the rows of a query.
pub(crate) fn rows<T>(
    connection: &Connection,
    sql: &str,
    parameters: impl rusqlite::Params,
    read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
) -> Result<Vec<T>> {
    Ok(connection.prepare_cached(sql)?.query_map(parameters, read)?.collect::<Result<_, _>>()?)
}
