//! What the tests share.

mod browser;
mod desk;
mod lab;
mod office;
mod process;
mod scripted;
mod stations;

use std::time::{Duration, Instant};

pub(crate) use browser::Browser;
pub(crate) use desk::{Answer, DUTY, Desk, Visitor};
pub(crate) use lab::{Lab, Mail, letter};
pub(crate) use office::{Office, convert};
pub(crate) use process::{Process, Run, fwacoord};
pub(crate) use scripted::{Client, ScriptedImap, ScriptedSmtp, proven_mail};
pub(crate) use stations::*;

/// Waits for a condition. The deadline only keeps a failure from hanging.
#[track_caller]
pub(crate) fn until<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

#[track_caller]
pub(crate) fn wait_for(what: &str, mut holds: impl FnMut() -> bool) {
    until(what, || holds().then_some(()));
}

pub(crate) fn pause(milliseconds: u64) {
    std::thread::sleep(Duration::from_millis(milliseconds));
}

/// Whether a text holds all of some phrases, however its lines are broken.
#[track_caller]
pub(crate) fn assert_says(text: &str, phrases: &[&str]) {
    let flat = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(flat.contains(phrase), "{phrase:?} is missing from:\n{text}");
    }
}
