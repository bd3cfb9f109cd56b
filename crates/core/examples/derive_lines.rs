//! Writes the content of `data/lines.bin` to standard output; `data/regenerate` runs it.

use std::cell::RefCell;
use std::io::Write;

use fwacoord_core::{Basis, Cache, Sources};

struct Capture(RefCell<Vec<u8>>);

impl Cache for Capture {
    fn load(&self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn store(&self, _: &str, entry: &[u8]) {
        self.0.replace(entry.into());
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Nothing is derived, and so nothing stored, while the present file is up to date.
    let lines = Capture(RefCell::new(include_bytes!("../data/lines.bin").into()));
    Basis::load(Sources::default(), Default::default(), Some(&lines))?;
    Ok(std::io::stdout().write_all(&lines.0.borrow())?)
}
