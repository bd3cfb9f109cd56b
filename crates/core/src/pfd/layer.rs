//! Some terms of a sum, in the order in which they are added most quickly.

use std::ops::Range;

use super::Transmitter;
use super::bank::{Bank, Place};
use crate::geography::Span;
use crate::real::total;

/// A transmitter, and the slots that it covers.
pub(super) type Term<'s> = (&'s Transmitter<'s>, Range<usize>);

pub(super) struct Layer<'s> {
    pub(super) terms: Vec<Term<'s>>,
    bank: Bank,
    /// The terms that cover the same slots follow each other.
    runs: Vec<Range<usize>>,
}

impl<'s> Layer<'s> {
    pub(super) fn new(mut terms: Vec<Term<'s>>) -> Self {
        terms.sort_by_key(|(_, slots)| (slots.start, slots.end));
        let mut end = 0;
        let runs = terms.chunk_by(|a, b| a.1 == b.1).map(|run| {
            end += run.len();
            end - run.len()..end
        });
        Self { bank: Bank::new(terms.iter().map(|term| term.0)), runs: runs.collect(), terms }
    }

    pub(super) fn pfds(&self, place: Place<'_>) -> Vec<f64> {
        self.bank.pfds(place, |term| self.terms[term].0)
    }

    /// The least and the most of each term on a span.
    pub(super) fn between(&self, span: &Span) -> [Vec<f64>; 2] {
        self.bank.between(span, |term| self.terms[term].0)
    }

    /// The level in each slot, after a pfd for each term has been added to it.
    pub(super) fn added(&self, pfds: &[f64], mut levels: Box<[f64]>) -> Box<[f64]> {
        for run in &self.runs {
            let sum = total(&pfds[run.clone()]);
            levels[self.terms[run.start].1.clone()].iter_mut().for_each(|level| *level += sum);
        }
        levels
    }
}
