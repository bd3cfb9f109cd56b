//! Finds the rows of a list that a filter lets through.

mod cases;
mod files;
mod selection;
mod stations;
