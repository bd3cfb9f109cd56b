//! Opens the database, brings its schema up to date, and begins transactions.

use std::ops::Deref;
use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, OptionalExtension, Params, Row, TransactionBehavior};

use crate::error::{Error, Result, is_busy};
use crate::functions::define_functions;

/// Schema n is reached by running the first n of these. A released one is never edited.
const MIGRATIONS: &[&str] = &[
    include_str!("migrations/1.sql"),
    include_str!("migrations/2.sql"),
    include_str!("migrations/3.sql"),
];
/// The schema that this program writes.
pub const SCHEMA: usize = MIGRATIONS.len();
/// "FWAC".
const APPLICATION_ID: i32 = 0x4657_4143;
/// The other program may be assessing a national register.
const WAIT_FOR_LOCK: Duration = Duration::from_secs(120);
/// SQLite lets the log grow to the largest transaction, and keeps it so while the daemon runs.
const LONGEST_LOG_BYTES: u64 = 8 << 20;

/// A connection to the register's database.
pub struct Store {
    pub(crate) connection: Connection,
}

/// The store within one transaction, which is rolled back unless it is committed.
pub struct Transaction<'s> {
    store: &'s Store,
    open: rusqlite::Transaction<'s>,
}

impl Deref for Transaction<'_> {
    type Target = Store;

    fn deref(&self) -> &Store {
        self.store
    }
}

impl Transaction<'_> {
    /// Returns once all is on the disk.
    pub fn commit(self) -> Result<()> {
        self.open.commit()?;
        // All is stored, whatever becomes of this. The next commit tries again.
        _ = self.store.shorten_log();
        Ok(())
    }
}

impl Store {
    /// Opens the file, and creates or migrates it as needed.
    pub fn open(path: &Path) -> Result<Self> {
        // Without SQLITE_OPEN_URI, so that a path is only ever a path.
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
        let mut store = Self { connection: Connection::open_with_flags(path, flags)? };
        store.wait_for_lock(WAIT_FOR_LOCK)?;
        store.connection.set_prepared_statement_cache_capacity(64);
        define_functions(&store.connection)?;
        let version = store.schema_version()?;
        store.use_write_ahead_log()?;
        // A commit must be on the disk before a file is moved out of the inbox.
        store.connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
        if version < SCHEMA {
            store.migrate()?;
        }
        Ok(store)
    }

    fn migrate(&mut self) -> Result<()> {
        let transaction = self.write()?;
        // The other program may have done it while we waited for the lock.
        let version = transaction.schema_version()?;
        for migration in &MIGRATIONS[version..] {
            transaction.connection.execute_batch(migration)?;
        }
        if version < 3 {
            transaction.fill_stations()?;
        }
        transaction.connection.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.connection.pragma_update(None, "user_version", SCHEMA as u32)?;
        transaction.commit()
    }

    /// Takes the write lock at once, so that what is read stays true until the commit.
    pub fn write(&mut self) -> Result<Transaction<'_>> {
        self.begin(TransactionBehavior::Immediate)
    }

    /// The state of one moment, for several reads and without a lock.
    pub fn snapshot(&self) -> Result<Transaction<'_>> {
        self.begin(TransactionBehavior::Deferred)
    }

    fn begin(&self, behaviour: TransactionBehavior) -> Result<Transaction<'_>> {
        let open = rusqlite::Transaction::new_unchecked(&self.connection, behaviour)?;
        Ok(Transaction { store: self, open })
    }

    /// Sets how long this connection waits when another holds the lock.
    pub fn wait_for_lock(&self, patience: Duration) -> Result<()> {
        Ok(self.connection.busy_timeout(patience)?)
    }

    /// Copies the state of one moment into an empty file, without a lock, and verifies the copy.
    /// The path must be absolute, so that it is no URI.
    pub fn copy_to(&self, path: &str) -> Result<()> {
        self.connection.execute("VACUUM INTO ?", [path])?;
        let copy = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        match copy.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0))? {
            verdict if verdict == "ok" => Ok(()),
            damage => Err(Error::DamagedCopy(damage)),
        }
    }

    /// Empties the write-ahead log if it is long, unless that would have to wait for a reader.
    fn shorten_log(&self) -> Result<()> {
        let log = std::fs::metadata(format!("{}-wal", self.connection.path().unwrap_or_default()));
        if log.is_ok_and(|log| log.len() > LONGEST_LOG_BYTES) {
            let patience: u32 =
                self.connection.pragma_query_value(None, "busy_timeout", |row| row.get(0))?;
            self.wait_for_lock(Duration::ZERO)?;
            let emptied = self.connection.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)");
            self.wait_for_lock(Duration::from_millis(patience.into()))?;
            emptied?;
        }
        Ok(())
    }

    /// SQLite does not wait for the lock that this needs, when two programs create one register.
    fn use_write_ahead_log(&self) -> Result<()> {
        let switch = || self.connection.pragma_update(None, "journal_mode", "WAL");
        for _ in 0..100 {
            match switch() {
                Err(error) if is_busy(&error) => std::thread::sleep(Duration::from_millis(20)),
                done => return Ok(done?),
            }
        }
        Ok(switch()?)
    }

    fn schema_version(&self) -> Result<usize> {
        let (version, application, tables): (u32, i32, u32) = self.connection.query_row(
            "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema)
             FROM pragma_user_version, pragma_application_id",
            [],
            |row| row.try_into(),
        )?;
        if version as usize > SCHEMA {
            Err(Error::NewerSchema(version))
        } else if tables > 0 && application != APPLICATION_ID {
            Err(Error::Foreign)
        } else {
            Ok(version as usize)
        }
    }

    /// All the rows of a query.
    pub(crate) fn rows<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let mut query = self.connection.prepare_cached(sql)?;
        Ok(query.query_map(parameters, read)?.collect::<Result<_, _>>()?)
    }

    /// The first row of a query, if it has one.
    pub(crate) fn row<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnOnce(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.connection.prepare_cached(sql)?.query_row(parameters, read).optional()?)
    }

    /// The one value of a query that always has a row.
    pub(crate) fn value<T: rusqlite::types::FromSql>(
        &self,
        sql: &str,
        parameters: impl Params,
    ) -> Result<T> {
        Ok(self.connection.prepare_cached(sql)?.query_row(parameters, |row| row.get(0))?)
    }

    /// Returns how many rows were changed.
    pub(crate) fn change(&self, sql: &str, parameters: impl Params) -> Result<usize> {
        Ok(self.connection.prepare_cached(sql)?.execute(parameters)?)
    }

    /// Returns the id of the new row.
    pub(crate) fn insert(&self, sql: &str, parameters: impl Params) -> Result<i64> {
        Ok(self.connection.prepare_cached(sql)?.insert(parameters)?)
    }
}
