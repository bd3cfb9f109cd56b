//! Real Chromium, driven through WebDriver on loopback.

use std::net::TcpStream;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::lab::free_port;
use super::{Answer, Process, until, wait_for};

/// The key under which WebDriver names an element.
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";

pub(crate) struct Browser {
    session: String,
    _driver: Process,
    _dir: TempDir,
}

impl Browser {
    pub(crate) fn new(runs_scripts: bool) -> Self {
        let (dir, port) = (tempfile::tempdir().unwrap(), free_port());
        let mut command = Command::new("chromedriver");
        command.arg(format!("--port={port}")).env("HOME", dir.path());
        let driver = Process::start(&mut command, dir.path().join("driver.log"));
        wait_for("chromedriver", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        let flags = "--headless --disable-gpu --disable-quic --disable-dev-shm-usage --no-first-run \
                     --disable-background-networking --disable-component-update --disable-sync \
                     --no-proxy-server --window-size=1400,1000";
        let mut flags = Vec::from_iter(flags.split(' '));
        flags.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost");
        // Chromium does not start as root with its sandbox.
        flags.extend(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
        let scripts = if runs_scripts { 1 } else { 2 };
        let prefs = json!({"profile.managed_default_content_settings.javascript": scripts});
        let wanted = json!({"capabilities": {"alwaysMatch": {
            "goog:chromeOptions": {"args": flags, "prefs": prefs},
            "goog:loggingPrefs": {"browser": "ALL"},
        }}});
        let mut browser = Self {
            session: format!("http://127.0.0.1:{port}/session"),
            _driver: driver,
            _dir: dir,
        };
        let id = browser.command("", wanted)["sessionId"].as_str().unwrap().to_owned();
        browser.session += &format!("/{id}");
        browser
    }

    fn attempt(&self, path: &str, body: &Value) -> Result<Value, String> {
        let (url, method) =
            (format!("{}{path}", self.session), if body.is_null() { "GET" } else { "POST" });
        let answer = Answer::of(method, &url, &[], body.to_string().as_bytes());
        let value = serde_json::from_str::<Value>(&answer.body).unwrap()["value"].take();
        if answer.status == 200 { Ok(value) } else { Err(value["message"].to_string()) }
    }

    /// A GET for `null`.
    #[track_caller]
    pub(crate) fn command(&self, path: &str, body: Value) -> Value {
        self.attempt(path, &body).unwrap_or_else(|error| panic!("{path} {body}: {error}"))
    }

    pub(crate) fn open(&self, url: &str) {
        self.command("/url", json!({"url": url}));
    }

    pub(crate) fn url(&self) -> String {
        self.command("/url", Value::Null).as_str().unwrap().into()
    }

    fn look_for(&self, xpath: &str) -> Option<String> {
        let found = self.attempt("/element", &json!({"using": "xpath", "value": xpath})).ok()?;
        Some(format!("/element/{}", found[ELEMENT].as_str()?))
    }

    /// Waits for an element, and gives its path for [`Self::command`].
    #[track_caller]
    pub(crate) fn element(&self, xpath: &str) -> String {
        until(xpath, || self.look_for(xpath))
    }

    /// Clicks the first link or button that begins with these words, and waits for the next page.
    #[track_caller]
    pub(crate) fn press(&self, words: &str) {
        let page = self.element("/html");
        let xpath = format!("(//a|//button)[starts-with(normalize-space(), \"{words}\")]");
        self.command(&(self.element(&xpath) + "/click"), json!({}));
        wait_for("the next page", || self.look_for("/html").is_some_and(|next| next != page));
    }

    /// In place of what the field of this name holds.
    #[track_caller]
    pub(crate) fn type_in(&self, name: &str, text: &str) {
        let field = self.element(&format!("//*[@name='{name}'][not(@type='hidden')]"));
        self.command(&format!("{field}/clear"), json!({}));
        self.command(&format!("{field}/value"), json!({"text": text}));
    }

    /// What the page shows.
    pub(crate) fn text(&self) -> String {
        self.command(&(self.element("//body") + "/text"), Value::Null).as_str().unwrap().into()
    }

    /// What scripts have thrown and the content security policy has refused, since the last call.
    pub(crate) fn errors(&self) -> Vec<Value> {
        let log = self.command("/se/log", json!({"type": "browser"}));
        log.as_array().unwrap().iter().filter(|line| line["level"] == "SEVERE").cloned().collect()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        Answer::of("DELETE", &self.session, &[], b"");
    }
}
