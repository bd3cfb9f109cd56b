//! Answers that are worked out once, for all threads.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

pub(crate) struct Answers<Question, Answer>(Mutex<HashMap<Question, Answer>>);

impl<Question: Eq + Hash, Answer: Clone> Answers<Question, Answer> {
    pub(crate) fn new() -> Self {
        Self(Mutex::default())
    }

    /// No thread waits while another works, so two may both work out the same answer.
    pub(crate) fn recall(&self, question: Question, work_out: impl FnOnce() -> Answer) -> Answer {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(answer) = known().get(&question) {
            return answer.clone();
        }
        let answer = work_out();
        known().entry(question).or_insert(answer).clone()
    }
}
