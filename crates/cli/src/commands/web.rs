//! `web link`: a way into the web desk without mail.

use anyhow::{Context, Result};
use fwacoord_office::Office;
use fwacoord_register::Access;
use jiff::Timestamp;

use crate::arguments::Web;
use crate::{Exit, console};

pub(super) fn run(Web::Link { address }: &Web, office: &Office) -> Result<Exit> {
    let web = office.web.as_ref().context("the web desk is off; add [web] to the configuration")?;
    let token = office.access()?.new_link(address, "/", Timestamp::now())?;
    console::print(web.link(&token) + "\n")?;
    console::note(&format!("It works once, within {} minutes.", Access::LINK_LASTS.as_mins()));
    Ok(Exit::Fine)
}
