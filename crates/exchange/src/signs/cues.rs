//! How far the words that announce a number reach.

use super::words::Cue;

/// How many words may stand between a cue and its number, even across a full stop.
const NEAR: usize = 6;
/// The same within one sentence.
const FAR: usize = 14;

/// The cues that are still in force, each once.
#[derive(Default)]
pub(super) struct Cues(Vec<Seen>);

#[derive(Clone, Copy)]
pub(super) struct Seen {
    cue: Cue,
    /// How many words and numbers have followed it.
    pub(super) since: usize,
    pub(super) is_in_sentence: bool,
}

impl Cues {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn get(&self, cue: Cue) -> Option<Seen> {
        self.0.iter().copied().find(|seen| seen.cue == cue)
    }

    pub(super) fn in_sentence(&self, cue: Cue) -> bool {
        self.get(cue).is_some_and(|seen| seen.is_in_sentence)
    }

    pub(super) fn add(&mut self, cue: Cue) {
        self.0.retain(|seen| seen.cue != cue);
        self.0.push(Seen { cue, since: 0, is_in_sentence: true });
    }

    pub(super) fn step(&mut self) {
        self.0.iter_mut().for_each(|seen| seen.since += 1);
        self.forget();
    }

    pub(super) fn end_sentence(&mut self) {
        self.0.iter_mut().for_each(|seen| seen.is_in_sentence = false);
        self.forget();
    }

    fn forget(&mut self) {
        self.0.retain(|seen| seen.since <= if seen.is_in_sentence { FAR } else { NEAR });
    }
}
