//! Where a mail sends the officer: to commands that can be pasted, or to the web desk.

use std::path::Path;

use fwacoord_core::one_line;

use crate::layout::Page;

/// How the officer reaches the register.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Directions {
    config: Option<String>,
    desk: Option<String>,
}

impl Directions {
    /// Commands name this configuration. The default one needs no naming.
    pub fn set_config(&mut self, path: Option<&Path>) {
        self.config = path.map(|path| path.to_string_lossy().into());
    }

    /// Mails link to the desk at this address, and end in no commands.
    pub fn set_desk(&mut self, url: Option<&str>) {
        self.desk = url.map(|url| url.trim_end_matches('/').into());
    }

    /// For a reader who is at a shell already.
    pub(crate) fn at_a_shell(&self) -> Self {
        Self { desk: None, ..self.clone() }
    }

    /// `arguments` are ours, or [`quoted`].
    pub(crate) fn command(&self, arguments: &str) -> String {
        match &self.config {
            Some(path) => format!("fwacoord --config {} {arguments}", quoted(path)),
            None => format!("fwacoord {arguments}"),
        }
    }

    pub(crate) fn link(&self, page: &str) -> Option<String> {
        self.desk.as_ref().map(|desk| format!("{desk}/{page}"))
    }
}

/// As one word of a shell's command.
pub(crate) fn quoted(text: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "/._-".contains(letter);
    match text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", one_line(text).replace('\'', "'\\''")),
    }
}

/// What the officer can do next, each with its purpose: at the desk, and at a shell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steps {
    pages: Vec<(String, String)>,
    commands: Vec<(String, String)>,
}

/// One of them, as it is shown.
pub(crate) struct Step {
    pub(crate) purpose: String,
    pub(crate) text: String,
    pub(crate) is_link: bool,
}

impl Steps {
    pub(crate) fn page(mut self, purpose: &str, page: &str) -> Self {
        self.pages.push((purpose.into(), page.into()));
        self
    }

    pub(crate) fn command(mut self, purpose: &str, arguments: &str) -> Self {
        self.commands.push((purpose.into(), arguments.into()));
        self
    }

    pub(crate) fn both(self, purpose: &str, page: &str, arguments: &str) -> Self {
        self.page(purpose, page).command(purpose, arguments)
    }

    pub(crate) fn showing_cases(self) -> Self {
        self.both("All cases, the most urgent first", "cases", "cases")
    }

    pub(crate) fn showing_case(self, number: i64) -> Self {
        let (page, show) = (format!("cases/{number}"), format!("cases show {number}"));
        self.both(&format!("Case {number} in full"), &page, &show)
    }

    /// To look at a case, and to take it on.
    pub(crate) fn on_case(self, number: i64) -> Self {
        self.showing_case(number).command("To take it on", &format!("cases acknowledge {number}"))
    }

    /// To decide on a held file.
    pub(crate) fn on_held(self, number: i64) -> Self {
        self.page(&format!("To release or discard file {number}"), &format!("received/{number}"))
            .command(&format!("To release file {number}"), &format!("held release {number}"))
            .command("Or to discard it", &format!("held discard {number}"))
    }

    /// To decide on a rejected file, if its correction cannot be awaited.
    pub(crate) fn on_rejected(mut self, number: i64, has_valid_records: bool) -> Self {
        if has_valid_records {
            let (page, accept) =
                (format!("received/{number}"), format!("rejected accept {number}"));
            self = self.both("To take in its valid records now", &page, &accept);
        }
        self.command("If no correction will come", &format!("rejected dismiss {number}"))
    }

    pub(crate) fn by(&self, directions: &Directions) -> Vec<Step> {
        let is_link = directions.desk.is_some() && !self.pages.is_empty();
        let step = |(purpose, target): &(String, String)| Step {
            purpose: purpose.clone(),
            text: (directions.link(target).filter(|_| is_link))
                .unwrap_or_else(|| directions.command(target)),
            is_link,
        };
        if is_link { &self.pages } else { &self.commands }.iter().map(step).collect()
    }

    /// To end a text.
    pub(crate) fn text(&self, directions: &Directions) -> String {
        let mut page = Page::default();
        for Step { purpose, text, .. } in self.by(directions) {
            page.verbatim(if page.is_empty() { "\n" } else { "" });
            page.line(&format!("{purpose}:"));
            page.command(&text);
        }
        page.finish()
    }
}
