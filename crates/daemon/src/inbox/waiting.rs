//! A file in the inbox, and its turn. Only new content sends it to the back of the queue.

use std::time::Instant;

use fwacoord_register::IntakeResult;
use jiff::Timestamp;

use super::scan::{Stamp, Time};

pub(super) struct Waiting {
    pub(super) stamp: Stamp,
    /// Since when it is unchanged.
    pub(super) since: Instant,
    pub(super) settle_times: u32,
    /// Oldest first, which is the order in which they were meant.
    pub(super) turn: (Time, Time),
    /// The hash of its content, and its stamp when that was read.
    read: Option<(u64, Stamp)>,
    /// Set once it is in the register: from then on only the move is tried again. With its hash.
    pub(super) taken: Option<(IntakeResult, u64)>,
}

/// A time in the future must not put a file behind those that come after it.
fn turn(stamp: Stamp, now: Timestamp) -> (Time, Time) {
    (stamp.modified().min((now.as_second(), now.subsec_nanosecond().into())), stamp.modified())
}

impl Waiting {
    /// `now` is the time of the scan that found it.
    pub(super) fn new(stamp: Stamp, now: Timestamp) -> Self {
        let turn = turn(stamp, now);
        Self { stamp, since: Instant::now(), settle_times: 1, turn, read: None, taken: None }
    }

    /// Of its present content, if that is known.
    fn hash(&self) -> Option<u64> {
        self.read.filter(|&(_, stamp)| stamp == self.stamp).map(|(hash, _)| hash)
    }

    /// Whether its present content is in the register.
    pub(super) fn is_taken(&self) -> bool {
        self.taken.as_ref().is_some_and(|&(_, hash)| self.hash() == Some(hash))
    }

    /// Notes what a scan has found. `hash` reads the file, if it can be read now.
    pub(super) fn update(
        &mut self,
        stamp: Stamp,
        now: Timestamp,
        hash: impl FnOnce() -> Option<u64>,
    ) {
        if stamp == self.stamp && self.hash().is_some() {
            return;
        }
        let (hash, has_same_time) = (hash(), stamp.has_content_of(self.stamp));
        let may_be_same = match self.read {
            Some((known, _)) => hash.is_none_or(|hash| hash == known),
            None => has_same_time,
        };
        if !(may_be_same && stamp.has_inode_and_size_of(self.stamp)) {
            *self = Self::new(stamp, now);
        } else if stamp != self.stamp {
            // A new mode, owner or link needs no settling.
            if !has_same_time || hash.and(self.read).is_none() {
                self.since = Instant::now();
            }
            (self.stamp, self.turn) = (stamp, self.turn.min(turn(stamp, now)));
        }
        self.read = hash.map(|hash| (hash, stamp)).or(self.read);
    }
}
