//! The desk in the browser. It carries requests to `register` and answers back, and has no rule
//! of its own but who gets in.
//!
//! A request goes through `listener` (connections), `gate` (host, origin, officer, form) and
//! `routes` to one function in `pages`, which runs on a thread of its own and returns a `Reply`.

mod body;
mod controls;
mod desk;
mod digest;
mod dispatch;
mod fields;
mod gate;
mod headers;
mod listener;
mod listing;
mod pace;
mod pages;
mod reply;
mod routes;
mod visit;
mod words;

pub use listener::Server;
pub use routes::routes;
