//! What lies in the state folder.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use fwacoord_register::{Access, IntakeResult, Outgoing, Register};
use jiff::Timestamp;

use crate::files::{create_shared, create_state_dir, folder_of, sync_folder_of, write_shared};
use crate::health::Health;
use crate::office::Office;
use crate::reports;

const HEALTH: &str = "health.json";
const REPORTS: &str = "reports";
const ACCESS: &str = "sign-ins.sqlite";
const LOCK: &str = "daemon.lock";

impl Office {
    /// Where the register is, or will be.
    pub fn register_path(&self) -> PathBuf {
        self.state_dir.join("register.sqlite")
    }

    /// Opens the register, and creates it on first use.
    pub fn register(&self) -> Result<Register> {
        let path = self.register_path();
        // An empty register would find every station compliant.
        ensure!(
            fs::metadata(&path).is_ok_and(|known| known.len() > 0)
                || !self.state_dir.join(REPORTS).exists(),
            "the register {} is lost; restore a backup, or begin anew with an empty state folder",
            path.display()
        );
        self.create(&path)?;
        let mut register = Register::open(&path).with_context(|| path.display().to_string())?;
        self.configure(&mut register);
        Ok(register)
    }

    /// Gives a connection what it needs of the configuration, also after a reload.
    pub fn configure(&self, register: &mut Register) {
        register.defer_shielded(self.defers_shielded);
        register.set_file_options(&self.file_options);
        register.set_config_path(self.named_config().as_deref());
        register.set_desk_url(self.web.as_ref().map(|web| web.url.as_str()));
    }

    /// For commands to which an empty register would be a wrong answer.
    pub fn existing_register(&self) -> Result<Register> {
        let path = self.register_path();
        fs::metadata(&path)
            .with_context(|| format!("there is no register at {}", path.display()))?;
        self.register()
    }

    /// The links and sessions of the web desk.
    pub fn access(&self) -> Result<Access<'_>> {
        let (path, web) = (self.state_dir.join(ACCESS), self.web.as_ref());
        self.create(&path)?;
        Access::open(&path, web.map_or(&[], |web| &web.officers))
            .with_context(|| format!("{} (deleting it only signs everybody out)", path.display()))
    }

    /// Ends the links and sessions that have expired, or whose officer is not listed.
    pub fn sweep_access(&self, now: Timestamp) -> Result<()> {
        if self.state_dir.join(ACCESS).exists() {
            self.access()?.sweep(now)?;
        }
        Ok(())
    }

    /// Writes a consistent, verified copy of the register to a new file.
    pub fn back_up(&self, to: &Path) -> Result<()> {
        ensure!(fs::symlink_metadata(to).is_err(), "{} exists; name a new file", to.display());
        let register = self.existing_register()?;
        let write = || {
            let copy = tempfile::NamedTempFile::new_in(folder_of(to))?;
            register.copy_to(copy.path())?;
            copy.as_file().sync_all()?;
            copy.persist_noclobber(to).map_err(|failure| failure.error)?;
            sync_folder_of(to);
            anyhow::Ok(())
        };
        write().with_context(|| format!("cannot write {}", to.display()))
    }

    fn create(&self, path: &Path) -> Result<()> {
        let created = create_state_dir(&self.state_dir).and_then(|()| create_shared(path));
        created.with_context(|| format!("cannot create {}", path.display()))
    }

    fn open(&self, name: &str, options: &mut fs::OpenOptions) -> Result<File> {
        let path = self.state_dir.join(name);
        self.create(&path)?;
        options.read(true).open(&path).with_context(|| path.display().to_string())
    }

    /// Keeps a second daemon away from this state for as long as the file is open.
    pub fn lock_for_daemon(&self) -> Result<File> {
        let file = self.open(LOCK, File::options().write(true))?;
        // A command that only asks whether the daemon runs holds the lock for an instant.
        for _ in 0..10 {
            match file.try_lock() {
                Ok(()) => return Ok(file),
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
                Err(TryLockError::Error(error)) => return Err(error).context(LOCK),
            }
        }
        bail!("another daemon is already running on {}", self.state_dir.display())
    }

    /// Whether a daemon holds the lock.
    pub fn daemon_is_running(&self) -> bool {
        let file = File::open(self.state_dir.join(LOCK));
        file.is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    /// For the daemon to write its [`Health`] to.
    pub fn health_file(&self) -> Result<File> {
        self.open(HEALTH, File::options().write(true))
    }

    /// What the daemon last wrote.
    pub fn health(&self) -> Result<Health> {
        let path = self.state_dir.join(HEALTH);
        match File::open(&path).and_then(|file| Health::read(&file)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Health::default()),
            read => read.with_context(|| format!("cannot read {}", path.display())),
        }
    }

    /// Where the daemon counts the assessments that did not end.
    pub fn tries_file(&self) -> Result<File> {
        self.open("tries", File::options().append(true))
    }

    /// Writes a file's report to `reports/`, where the oldest make room. The register has them all.
    pub fn write_report(&self, result: &IntakeResult) -> Result<Option<PathBuf>> {
        let Some(html) = &result.html else { return Ok(None) };
        let path = self.write(REPORTS, &reports::name_of(result.number), html.as_bytes())?;
        reports::trim(&path);
        Ok(Some(path))
    }

    /// Writes a mail to `mail/`, in place of sending it.
    pub fn write_mail_file(&self, register: &Register, outgoing: &Outgoing) -> Result<PathBuf> {
        // The same name for the same mail, so that writing it twice leaves one file.
        let name =
            format!("{}-{:06}.eml", outgoing.queued.strftime("%Y%m%d-%H%M%S"), outgoing.mail);
        self.write("mail", &name, &register.message(outgoing)?)
    }

    /// The same for a sign-in link, which is never queued.
    pub fn write_sign_in_mail(&self, message: &[u8], now: Timestamp) -> Result<PathBuf> {
        self.write("mail", &format!("{}-sign-in.eml", now.strftime("%Y%m%d-%H%M%S-%6f")), message)
    }

    fn write(&self, folder: &str, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.state_dir.join(folder).join(name);
        write_shared(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}
