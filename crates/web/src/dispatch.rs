//! Nothing goes abroad but what the officer has just seen, and that only once.

use std::sync::MutexGuard;

use fwacoord_register::{List, Register, Window};

use crate::desk::locked;
use crate::digest::digest;
use crate::reply::Result;
use crate::visit::Visit;

pub(crate) const OUTDATED: &str = "Nothing was sent now. Since your last look, the register has changed or something has been \
     sent. Look under Sent, and read this again.";

/// What a confirmation carries. It no longer fits once the content differs, or anything has been sent.
pub(crate) struct Seal<'a> {
    pub(crate) text: String,
    /// Of a double click, the second waits here.
    _turn: MutexGuard<'a, ()>,
}

impl<'a> Seal<'a> {
    pub(crate) fn of(v: &'a Visit, register: &Register, content: &[&[u8]]) -> Result<Self> {
        let turn = locked(&v.desk.dispatching);
        let sent = register.find_sent(&v.filter(List::Sent, [])?, Window::first(1))?.total;
        Ok(Self { text: format!("{sent}-{}", digest(content)), _turn: turn })
    }

    pub(crate) fn is_confirmed(&self, v: &Visit) -> bool {
        v.form.text("seal") == self.text
    }
}
