//! `backup`: a copy of the register, while the daemon goes on.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use fwacoord_office::Office;
use jiff::Timestamp;

use crate::{Exit, console};

pub(super) fn backup(mut to: PathBuf, office: &Office) -> Result<Exit> {
    if to.is_dir() || to.as_os_str().as_encoded_bytes().ends_with(b"/") {
        ensure!(to.is_dir(), "there is no folder {}", to.display());
        to.push(format!("register-{}.sqlite", Timestamp::now().strftime("%Y%m%d-%H%M%S")));
    }
    office.back_up(&to)?;
    console::print(format!(
        "The register was copied to {}, and the copy is sound.\n",
        to.display()
    ))?;
    Ok(Exit::Fine)
}
