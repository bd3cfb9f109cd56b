//! One module for each group of commands.

mod assess;
mod backup;
mod cases;
mod convert;
mod emit;
mod intake;
mod mail;
mod path;
mod plan;
mod status;
mod terrain;

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};
use clap::CommandFactory;
use fwacoord_core::{Basis, Diagnostic, Faults};
use fwacoord_exchange::{Content, Contents, Encoding};
use fwacoord_office::{BasisFiles, Office, write_manuals};
use fwacoord_register::{Attempt, IntakeResult, Register};
use fwacoord_report::zones_geojson;
use jiff::Timestamp;

use crate::arguments::{Arguments, BasisArguments, Command};
use crate::terrain_arguments::TerrainOption;
use crate::{BadConfiguration, Exit, console};

pub(crate) fn run(Arguments { config, command }: Arguments) -> Result<Exit> {
    let office = || load(config.as_deref());
    let named_office = || config.is_some().then(office).transpose();
    match command {
        Command::Check(arguments) => assess::check(&arguments, named_office()?.as_ref()),
        Command::Convert(arguments) => convert::convert(&arguments, named_office()?.as_ref()),
        Command::Template { output } => convert::template(&output, named_office()?.as_ref()),
        Command::Import { files } => intake::import(&files, &office()?),
        Command::List(output) => convert::list(output.json, &office()?),
        Command::Audit { output, terrain } => assess::audit(&output, &terrain, &office()?),
        Command::Received(arguments) => intake::received(&arguments, &office()?),
        Command::Held { action, json } => intake::held(action, json, &office()?),
        Command::Cases { action, all, json } => cases::cases(action, all, json, &office()?),
        Command::History(arguments) => cases::history(&arguments, &office()?),
        Command::Interference(arguments) => cases::interference(&arguments, &office()?),
        Command::Plan(arguments) => plan::plan(&arguments, named_office()?.as_ref()),
        Command::Path(arguments) => {
            let office = named_office()?;
            let basis = basis(office.as_ref(), &BasisArguments::default())?;
            path::path(&arguments, &on_terrain(basis, office.as_ref(), &arguments.terrain)?)
        }
        Command::Terrain(arguments) => {
            // A plain `terrain fetch` is for the installed service.
            let is_installed =
                arguments.terrain.is_absent() && Path::new(Office::DEFAULT_CONFIG).exists();
            let office = (config.is_some() || is_installed).then(office).transpose()?;
            terrain::terrain(&arguments, office.as_ref())
        }
        Command::Zones { output, basis: files } => console::deliver(
            output.as_deref(),
            zones_geojson(&basis(named_office()?.as_ref(), &files)?),
        )
        .map(|()| Exit::Fine),
        Command::Emit(arguments) => emit::emit(&arguments, &office()?),
        Command::Status { json, prometheus } => {
            status::status(json, prometheus.as_deref(), &office()?)
        }
        Command::Backup { to } => backup::backup(to, &office()?),
        Command::Manuals { share } => {
            Ok(write_manuals(Arguments::command(), &share).map(|()| Exit::Fine)?)
        }
        Command::Mail(action) => mail::run(action, &office()?),
    }
}

fn load(config: Option<&Path>) -> Result<Office> {
    let default = Path::new(Office::DEFAULT_CONFIG);
    if config.is_none() && !default.exists() {
        let cause =
            format!("this command needs --config FILE, since there is no {}", default.display());
        return Err(BadConfiguration(Faults::from(Diagnostic::error(cause))).into());
    }
    Ok(Office::load(config.unwrap_or(default)).map_err(BadConfiguration)?)
}

fn basis(office: Option<&Office>, files: &BasisArguments) -> Result<Basis> {
    let BasisArguments { agreement, borders, terms } = files;
    let files =
        BasisFiles { agreement: agreement.clone(), borders: borders.clone(), terms: terms.clone() };
    Ok(office.map_or_else(
        || files.load(None).map_err(BadConfiguration),
        |office| Ok(office.settings().basis.clone()),
    )?)
}

fn on_terrain(basis: Basis, office: Option<&Office>, option: &TerrainOption) -> Result<Basis> {
    Ok(basis.with_terrain(option.choice(office).open()?))
}

fn file_report(office: &Office, result: &IntakeResult) {
    if let Err(error) = office.write_report(result) {
        console::note(&format!("warning: {error:#}"));
    }
}

fn content_of(path: &Path) -> Result<Content> {
    File::open(path)
        .and_then(|file| Content::of(&file))
        .with_context(|| format!("cannot read {}", path.display()))
}

fn read(path: &Path, encoding: Option<Encoding>, office: Option<&Office>) -> Result<Contents> {
    let mut options = office.map(|office| office.settings().read_options(None)).unwrap_or_default();
    options.encoding = encoding;
    Ok(fwacoord_exchange::read(&path.to_string_lossy(), &content_of(path)?, &options))
}

/// Says what becomes of mail that a command has queued.
fn pass_on_mail(office: &Office, register: &mut Register) -> Result<()> {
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
fn user() -> String {
    let name = ["SUDO_USER", "USER", "LOGNAME"].into_iter().find_map(|key| std::env::var(key).ok());
    name.unwrap_or_else(|| format!("uid {}", rustix::process::getuid().as_raw()))
}
