//! Interference at a receiver: from one transmitter, and from many at once.

mod bank;
mod screen;
mod terminal;

pub(crate) use bank::{Block, Ear, Row, row};
pub(crate) use screen::{Earshot, Outline, Screen, at_most};
pub(crate) use terminal::{Terminal, free_space_loss};
