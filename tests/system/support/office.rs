//! One administration's installation, in a temporary folder.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::{Mail, Process, Run, fwacoord, until, wait_for};

const NOBODY: u32 = 65534;

pub(crate) struct Office {
    dir: TempDir,
}

impl Office {
    pub(crate) fn austria() -> Self {
        Self::new("AUT", "")
    }

    /// `more` is added to a configuration that ends in its `[inbox]` table.
    pub(crate) fn new(administration: &str, more: &str) -> Self {
        let office = Self { dir: tempfile::tempdir().unwrap() };
        let head = format!("administration = \"{administration}\"\nstate_dir = \"state\"\n");
        let inbox = "[inbox]\ndir = \"inbox\"\nsettle_seconds = 0.2\n";
        office.write("fwacoord.toml", [&head, inbox, more].concat());
        fs::create_dir(office.path("inbox")).unwrap();
        office
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces a text in the configuration.
    #[track_caller]
    pub(crate) fn configure(&self, from: &str, to: &str) {
        assert!(self.read("fwacoord.toml").contains(from));
        self.write("fwacoord.toml", self.read("fwacoord.toml").replace(from, to));
    }

    pub(crate) fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        fwacoord(self.dir.path(), &[&["--config", "fwacoord.toml"], arguments].concat())
    }

    /// Without the configuration.
    pub(crate) fn run_alone(&self, arguments: &[&str]) -> Run {
        fwacoord(self.dir.path(), arguments)
    }

    pub(crate) fn import(&self, bytes: impl AsRef<[u8]>) -> Run {
        self.write("file", bytes);
        self.run(&["import", "file"])
    }

    pub(crate) fn assignments(&self) -> Vec<Value> {
        self.run(&["list", "--json"]).json()["assignments"].as_array().unwrap().clone()
    }

    pub(crate) fn references(&self) -> Vec<String> {
        self.assignments().iter().map(|a| a["reference"].as_str().unwrap().into()).collect()
    }

    pub(crate) fn outcomes(&self) -> Vec<String> {
        let received = self.run(&["received", "--json"]).json();
        received["received"]
            .as_array()
            .unwrap()
            .iter()
            .map(|r| r["outcome"].as_str().unwrap().into())
            .collect()
    }

    /// What was written in place of being sent.
    pub(crate) fn mails(&self) -> Vec<Mail> {
        let names = self.files("state/mail").into_iter().filter(|name| name.ends_with(".eml"));
        names.map(|name| Mail::read(&self.path("state/mail").join(name))).collect()
    }

    #[track_caller]
    pub(crate) fn await_mails(&self, count: usize) -> Vec<Mail> {
        until("a mail", || Some(self.mails()).filter(|mails| mails.len() >= count))
    }

    pub(crate) fn daemon_command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fwacoord-daemon"));
        command.arg("--config").arg(self.path("fwacoord.toml"));
        command
    }

    /// As `nobody` when the tests run as root, who then owns this office.
    pub(crate) fn unprivileged_daemon_command(&self) -> Command {
        if !rustix::process::geteuid().is_root() {
            return self.daemon_command();
        }
        // The build folder may be closed to others. A copy by this process could be "busy" at exec.
        let copy = self.path("fwacoord-daemon");
        Run::of(Command::new("cp").arg(env!("CARGO_BIN_EXE_fwacoord-daemon")).arg(&copy)).expect(0);
        for folder in ["", "inbox"] {
            std::os::unix::fs::chown(self.path(folder), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let mut command = Command::new(copy);
        command.uid(NOBODY).gid(NOBODY).arg("--config").arg(self.path("fwacoord.toml"));
        command
    }

    pub(crate) fn start(&self) -> Process {
        self.start_as(&mut self.daemon_command())
    }

    pub(crate) fn start_as(&self, command: &mut Command) -> Process {
        let _ = fs::remove_file(self.path("daemon.log"));
        let daemon = Process::start(command, self.path("daemon.log"));
        wait_for("the daemon", || daemon.log().contains("watching"));
        daemon
    }

    #[track_caller]
    pub(crate) fn await_status(&self, phrase: &str) -> String {
        until(phrase, || Some(self.run(&["status"]).out).filter(|out| out.contains(phrase)))
    }

    #[track_caller]
    pub(crate) fn await_references(&self, expected: &[&str]) {
        wait_for(&format!("{expected:?}"), || self.references() == expected);
    }

    pub(crate) fn database(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path("state/register.sqlite")).unwrap()
    }
}

/// `fwacoord convert` on some bytes.
pub(crate) fn convert(bytes: impl AsRef<[u8]>, format: &str) -> Run {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("file"), bytes).unwrap();
    fwacoord(dir.path(), &["convert", "file", "--to", format])
}
