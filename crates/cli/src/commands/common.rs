//! What several commands do alike.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};
use fwacoord_core::{Basis, Diagnostic, Faults};
use fwacoord_exchange::{Content, Contents, ReadOptions};
use fwacoord_office::{BasisFiles, Office, load_antennas, load_layout};
use fwacoord_register::{Attempt, IntakeResult, Register};
use jiff::Timestamp;

use crate::arguments::{BasisArguments, Reading};
use crate::terrain_arguments::TerrainOption;
use crate::{BadConfiguration, console};

pub(super) fn load(config: Option<&Path>) -> Result<Office> {
    let default = Path::new(Office::DEFAULT_CONFIG);
    if config.is_none() && !default.exists() {
        let cause =
            format!("this command needs --config FILE, since there is no {}", default.display());
        return Err(BadConfiguration(Faults::from(Diagnostic::error(cause))).into());
    }
    Ok(Office::load(config.unwrap_or(default)).map_err(BadConfiguration)?)
}

pub(super) fn basis(office: Option<&Office>, files: &BasisArguments) -> Result<Basis> {
    let BasisArguments { agreement, borders, terms } = files;
    let files =
        BasisFiles { agreement: agreement.clone(), borders: borders.clone(), terms: terms.clone() };
    Ok(office.map_or_else(
        || files.load(None).map_err(BadConfiguration),
        |office| Ok(office.settings().basis.clone()),
    )?)
}

pub(super) fn on_terrain(
    basis: Basis,
    office: Option<&Office>,
    option: &TerrainOption,
) -> Result<Basis> {
    Ok(basis.with_terrain(option.choice(office).open()?))
}

pub(super) fn file_report(office: &Office, result: &IntakeResult) {
    if let Err(error) = office.write_report(result) {
        console::note(&format!("warning: {error:#}"));
    }
}

pub(super) fn content_of(path: &Path) -> Result<Content> {
    File::open(path)
        .and_then(|file| Content::of(&file))
        .with_context(|| format!("cannot read {}", path.display()))
}

/// The configuration's, with what the command line says in their place.
pub(super) fn read_options(given: &Reading, office: Option<&Office>) -> Result<ReadOptions> {
    let configured =
        office.map(|office| office.file_options.read_options_by_hand(office.settings()));
    let mut options = configured.unwrap_or_default();
    options.encoding = given.encoding;
    options.layout =
        given.layout.as_ref().map(|name| load_layout(Path::new(""), name)).transpose()?;
    if let Some(folder) = &given.antennas {
        options.antennas = load_antennas(folder)?;
    }
    Ok(options)
}

pub(super) fn read(path: &Path, options: &ReadOptions) -> Result<Contents> {
    Ok(fwacoord_exchange::read(&path.to_string_lossy(), &content_of(path)?, options))
}

/// Says what becomes of mail that a command has queued.
pub(super) fn pass_on_mail(office: &Office, register: &mut Register) -> Result<()> {
    let now = Timestamp::now();
    for outgoing in register.due_mail(now)?.iter().filter(|_| office.smtp.is_none()) {
        let file = office.write_mail_file(register, outgoing)?;
        register.record_attempt(outgoing, &Attempt::Sent, now)?;
        console::note(&format!("Mail to {} written to {}", outgoing.recipient, file.display()));
    }
    if office.smtp.is_some() && register.next_mail_due()?.is_some() && !office.daemon_is_running() {
        console::note("warning: mail is queued, but the daemon that sends it is not running");
    }
    Ok(())
}

/// Who gives the command, for the register's records.
pub(super) fn user() -> String {
    let name = ["SUDO_USER", "USER", "LOGNAME"].into_iter().find_map(|key| std::env::var(key).ok());
    name.unwrap_or_else(|| format!("uid {}", rustix::process::getuid().as_raw()))
}
