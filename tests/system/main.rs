//! The built binaries, used as a user would: with real files, SQLite, Dovecot and an SMTP server.

#![cfg(test)]

mod cases;
mod commands;
mod configuration;
mod emitting;
mod formats;
mod inbox;
mod incremental;
mod intake;
mod mail_in;
mod mail_out;
mod reference;
mod reports;
mod spelling;
mod support;
