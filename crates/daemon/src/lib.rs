//! The service. It only carries bytes to the register's intake, and mail away from it.

mod back_off;
mod configuration;
mod crashes;
mod demo;
mod desk;
mod inbox;
mod lock;
mod log;
mod mailbox;
mod monitor;
mod outbox;
mod review;
mod service;
mod shared;
mod worker;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use fwacoord_office::{BAD_CONFIGURATION, Office, WebServer, write_manuals};

/// Watches a folder and a mailbox for notifications of 26 GHz stations, checks them against the
/// agreement, and mails the duty officer about conflicts.
#[derive(Parser)]
#[command(name = "fwacoord-daemon", version)]
struct Arguments {
    /// The configuration
    #[arg(long, value_name = "FILE", default_value = Office::DEFAULT_CONFIG)]
    config: PathBuf,
    /// Only validate the configuration
    #[arg(long)]
    check_config: bool,
    /// Set up an example administration in DIR, and run the service on it
    #[arg(long, value_name = "DIR", num_args = 0..=1, default_missing_value = "demo")]
    #[arg(conflicts_with_all = ["config", "check_config"])]
    demo: Option<PathBuf>,
    /// Write the manual page and the completions, for a package
    #[arg(long, value_name = "SHARE", hide = true)]
    manuals: Option<PathBuf>,
}

/// Runs the daemon with the process's arguments, and without a web desk.
pub fn main() -> ExitCode {
    main_with(Box::new(desk::NoDesk))
}

/// The same with a web desk, which it serves if the configuration says so.
pub fn main_with(desk: Box<dyn WebServer>) -> ExitCode {
    let arguments = Arguments::parse();
    if let Some(share) = &arguments.manuals {
        let written = write_manuals(Arguments::command(), share);
        return ExitCode::from(
            written.inspect_err(|error| eprintln!("error: {error}")).map_or(2, |()| 0),
        );
    }
    let config = match arguments.demo.as_deref().map(demo::set_up).transpose() {
        Ok(config) => config.unwrap_or(arguments.config),
        Err(error) => {
            eprintln!("error: {error:#}");
            return ExitCode::from(2);
        }
    };
    let office = match configuration::load(&config, &*desk) {
        Ok(office) => office,
        Err(faults) => {
            faults.0.iter().for_each(|fault| eprintln!("error: {fault}"));
            return ExitCode::from(BAD_CONFIGURATION);
        }
    };
    if arguments.check_config {
        println!("{} is valid.", config.display());
        return ExitCode::SUCCESS;
    }

    log::start();
    let Err(error) = service::run(office, config, desk, arguments.demo.is_some()) else {
        return ExitCode::SUCCESS;
    };
    tracing::error!("{error:#}");
    match error.downcast_ref() {
        // No restart would mend it.
        Some(fwacoord_register::Error::NewerSchema(_)) => ExitCode::from(BAD_CONFIGURATION),
        _ => ExitCode::FAILURE,
    }
}
