//! One module for each group of commands.

mod antennas;
mod assess;
mod backup;
mod cases;
mod common;
mod convert;
mod emit;
mod intake;
mod letters;
mod lists;
mod mail;
mod path;
mod plan;
mod rejected;
mod station;
mod status;
mod terrain;
mod web;

use std::path::Path;

use anyhow::Result;
use clap::CommandFactory;
use fwacoord_office::{Office, load_antennas, write_manuals};
use fwacoord_report::zones_geojson;

use self::common::{basis, load, on_terrain};
use crate::arguments::{Arguments, BasisArguments, Command};
use crate::{Exit, console};

pub(crate) fn run(Arguments { config, command }: Arguments) -> Result<Exit> {
    let office = || load(config.as_deref());
    let named_office = || config.is_some().then(office).transpose();
    match command {
        Command::Check(arguments) => assess::check(&arguments, named_office()?.as_ref()),
        Command::Convert(arguments) => convert::convert(&arguments, named_office()?.as_ref()),
        Command::Template { output } => convert::template(&output, named_office()?.as_ref()),
        Command::Import(arguments) => intake::import(&arguments, &office()?),
        Command::Station(action) => station::station(action, office),
        Command::Rejected { action, json } => rejected::rejected(action, json, &office()?),
        Command::List(arguments) => lists::list(&arguments, &office()?),
        Command::Sent(arguments) => lists::sent(&arguments, &office()?),
        Command::Audit { output, terrain } => assess::audit(&output, &terrain, &office()?),
        Command::Received(arguments) => intake::received(&arguments, &office()?),
        Command::Held { action, json } => intake::held(action, json, &office()?),
        Command::Cases(arguments) => cases::cases(*arguments, &office()?),
        Command::History(arguments) => station::history(&arguments, &office()?),
        Command::Interference(arguments) => letters::interference(&arguments, &office()?),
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
        Command::Layout { file, output, encoding } => {
            convert::layout(&file, output.as_deref(), encoding)
        }
        Command::Antennas { folder, output } => {
            let library = match folder {
                Some(folder) => load_antennas(&folder)?,
                None => office()?.file_options.reading.antennas,
            };
            antennas::list(&library, output.json)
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
        Command::Web(action) => web::run(&action, &office()?),
        Command::Mail(action) => mail::run(action, &office()?),
    }
}
