//! The built binaries, used as a user would: with real files, SQLite, Dovecot and an SMTP server.

#![cfg(test)]
#![allow(dead_code, unused_imports)]

mod alerts;
mod annex2b;
mod antennas;
mod backup;
mod cases;
mod commands;
mod configuration;
mod echoes;
mod emitting;
mod faults;
mod formats;
mod inbox;
mod inbox_order;
mod incremental;
mod intake;
mod kills;
mod layouts;
mod letters;
mod mail_in;
mod mail_out;
mod mail_servers;
mod mail_trust;
mod mail_unfetchable;
mod masks;
mod news;
mod order;
mod planning;
mod questions;
mod reference;
mod remedies;
mod reports;
mod requests;
mod routine;
mod service;
mod spelling;
mod support;
mod tables;
mod terrain;
mod terrain_cases;
mod terrain_fetch;
mod unread;
mod verdicts;
mod web_access;
