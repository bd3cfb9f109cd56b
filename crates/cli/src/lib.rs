//! The officer's command.

mod arguments;
mod basis_arguments;
mod case_arguments;
mod commands;
mod console;
mod exit;
mod keeping_arguments;
mod letter_arguments;
mod list_arguments;
mod plan_arguments;
mod progress;
mod terrain_arguments;

use std::process::ExitCode;

use clap::Parser;
use fwacoord_office::BAD_CONFIGURATION;

use crate::arguments::Arguments;
use crate::exit::{BadConfiguration, Exit};

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let error = match commands::run(Arguments::parse()) {
        Ok(exit) => return ExitCode::from(exit as u8),
        Err(error) => error,
    };
    if let Some(BadConfiguration(faults)) = error.downcast_ref() {
        console::diagnostics(&faults.0);
        return ExitCode::from(BAD_CONFIGURATION);
    }
    format!("{error:#}").lines().for_each(|line| console::note(&format!("error: {line}")));
    ExitCode::from(Exit::BadInput as u8)
}
