//! The officer's command.

mod arguments;
mod commands;
mod console;
mod progress;
mod terrain_arguments;

use std::process::ExitCode;

use clap::Parser;
use fwacoord_core::Faults;
use fwacoord_office::BAD_CONFIGURATION;

use crate::arguments::Arguments;

/// How a command ended.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Fine = 0,
    /// A conflict, or something else that needs a person.
    Attention = 1,
    BadInput = 2,
}

impl Exit {
    fn attention_if(is_needed: bool) -> Self {
        if is_needed { Self::Attention } else { Self::Fine }
    }
}

/// The configuration, the agreement or the borders cannot be used.
#[derive(Debug)]
struct BadConfiguration(Faults);

impl std::fmt::Display for BadConfiguration {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for BadConfiguration {}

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
