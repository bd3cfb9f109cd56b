//! An example administration, on which the real service runs.

use std::fs;
use std::io::Write;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fwacoord_office::{Office, write_atomically};
use jiff::Timestamp;

use crate::worker::Worker;

const CONFIG: &str = include_str!("../../../config/demo/fwacoord.toml");
const PORT: u16 = 8026;
const OURS: (&str, &str) =
    ("aut-assignments.csv", include_str!("../../../config/demo/aut-assignments.csv"));
const THEIRS: (&str, &str) =
    ("cze-notification.xml", include_str!("../../../config/demo/cze-notification.xml"));
const MENDED: (&str, &str) =
    ("cze-corrected.csv", include_str!("../../../config/demo/cze-corrected.csv"));

/// Writes the demo's files, and returns its configuration.
pub(crate) fn set_up(dir: &Path) -> Result<PathBuf> {
    let config = dir.join("fwacoord.toml");
    if fs::read_to_string(&config).is_ok_and(|text| text.lines().next() == CONFIG.lines().next()) {
        return Ok(config);
    }
    // Made-up stations must never reach a real register.
    let is_in_use =
        ["fwacoord.toml", "state", "inbox", "examples"].iter().any(|name| dir.join(name).exists());
    ensure!(!is_in_use, "{} is in use, and not by the demo; name a new folder", dir.display());
    let examples = dir.join("examples");
    fs::create_dir_all(&examples)
        .with_context(|| format!("cannot create {}", examples.display()))?;
    for (name, text) in [OURS, THEIRS, MENDED] {
        fs::write(examples.join(name), text)?;
    }
    // Another port if the usual one is taken.
    let open = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr();
    let listen = open(PORT).or_else(|_| open(0))?;
    fs::write(&config, CONFIG.replace(&format!("127.0.0.1:{PORT}"), &listen.to_string()))?;
    Ok(config)
}

/// The lines that lead into the web desk, if it is on.
fn way_in(office: &Office, command: &str) -> Result<String> {
    let officer = office.web.as_ref().and_then(|web| Some((web, web.officers.first()?)));
    let Some((web, officer)) = officer else { return Ok(String::new()) };
    let link = web.link(&office.access()?.new_link(officer, "/", Timestamp::now())?);
    Ok(format!(
        "==> Sign in to the web desk with this link. It works once:\n\n    {link}\n\n    \
         For another: {command} web link {officer}\n"
    ))
}

fn say(text: &str) {
    // The service goes on when nobody reads.
    let _ = writeln!(std::io::stdout(), "{text}");
}

/// Drops the examples in the inbox, and shows what becomes of them and of every later file.
pub(crate) async fn narrate(worker: Worker, config: PathBuf) {
    if let Err(error) = tell(&worker, &config).await {
        tracing::error!("demo: {error:#}");
    }
}

async fn tell(worker: &Worker, config: &Path) -> Result<()> {
    let inbox = worker.shared.office().inbox.clone().context("the demo needs [inbox]")?.dir;
    let dir = config.parent().unwrap_or(Path::new("."));
    let before = worker.with_register(|register, _| register.received()).await?.len();
    let steps = [
        (OURS, "We are AUT, and load our own assignments."),
        (THEIRS, "A notification from CZE arrives."),
    ];
    for (index, ((name, text), story)) in steps.into_iter().enumerate() {
        say(&format!("\n==> {story}"));
        if before <= index {
            write_atomically(&inbox.join(name), text.as_bytes())?;
        }
        show(worker, index + 1).await?;
    }
    let command = std::env::current_exe()?.with_file_name("fwacoord");
    let command = command.strip_prefix(std::env::current_dir()?).unwrap_or(&command).display();
    let dir = dir.display();
    say(&format!(
        "\n==> With no mail server, each alert is a file in {dir}/state/mail/.\n    \
         Open {dir}/state/reports/000002.html for the maps and the terrain's profiles.\n    \
         The service goes on watching {dir}/inbox/ for your files; Ctrl-C stops it.\n    \
         In another terminal, try:\n\n    \
         cp {dir}/examples/{} {dir}/inbox/\n    \
         {command} --config {} audit\n",
        MENDED.0,
        config.display()
    ));
    let command = format!("{command} --config {}", config.display());
    say(&worker.blocking(|| way_in(&worker.shared.office(), &command))?);
    for number in before.max(steps.len()) + 1.. {
        show(worker, number).await?;
    }
    Ok(())
}

/// Waits for a file to be taken in, and prints the result.
async fn show(worker: &Worker, number: usize) -> Result<()> {
    loop {
        let received = worker.with_register(|register, _| register.received()).await?;
        // Once more after the file is there, so that its mail has been written.
        tokio::time::sleep(Duration::from_millis(200)).await;
        if let Some(file) = received.into_iter().nth(number - 1) {
            let report =
                worker.with_register(move |register, _| register.result(file.number)).await?.report;
            let is_quiet = number == 1;
            let text =
                if is_quiet { report.split("\n\n").next().unwrap_or_default() } else { &report };
            say(&format!("\nSubject: {}\n\n{}", file.subject, text.trim_end()));
            return Ok(());
        }
    }
}
