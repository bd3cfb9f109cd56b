//! Signing in to the web desk: a link that works once gives a session.

use std::path::Path;

use fwacoord_store::{Passes, checksum};
use jiff::{SignedDuration, Timestamp};

use crate::error::{Error, Result};

const LINK: &str = "link";
const SESSION: &str = "session";

/// 256 bits from a generator that the system has seeded, in hexadecimal.
pub fn new_token() -> String {
    checksum(rand::random::<[u8; 32]>())
}

/// An address as a list of officers spells it, if it is there.
pub fn listed<'a>(officers: &'a [String], address: &str) -> Option<&'a str> {
    officers.iter().map(String::as_str).find(|one| one.eq_ignore_ascii_case(address.trim()))
}

/// An officer who has used a link.
#[non_exhaustive]
pub struct Session {
    /// For the cookie.
    pub token: String,
    /// The address.
    pub officer: String,
    /// Where the link leads.
    pub page: String,
}

/// The links and sessions of the officers who are listed now.
pub struct Access<'a> {
    passes: Passes,
    officers: &'a [String],
}

impl<'a> Access<'a> {
    /// How long a link can be used.
    pub const LINK_LASTS: SignedDuration = SignedDuration::from_mins(15);
    /// A long working day.
    pub const SESSION_LASTS: SignedDuration = SignedDuration::from_hours(12);

    /// Opens a file that exists, and may be empty.
    pub fn open(path: &Path, officers: &'a [String]) -> Result<Self> {
        Ok(Self { passes: Passes::open(path)?, officers })
    }

    fn issue(&self, kind: &str, holder: [&str; 2], until: Timestamp) -> Result<String> {
        let token = new_token();
        self.passes.add(kind, &token, holder, until)?;
        Ok(token)
    }

    fn holder(&self, kind: &str, token: &str, now: Timestamp) -> Result<Option<(&'a str, String)>> {
        let found = self.passes.find(kind, token, now)?;
        Ok(found.and_then(|(officer, page)| Some((listed(self.officers, &officer)?, page))))
    }

    /// The token of a new link that leads to a page.
    pub fn new_link(&self, address: &str, page: &str, now: Timestamp) -> Result<String> {
        let officer = listed(self.officers, address).ok_or_else(|| {
            Error::Refused(format!("{address} is not among the officers; add it to [web] officers"))
        })?;
        self.sweep(now)?;
        self.issue(LINK, [officer, page], now.checked_add(Self::LINK_LASTS).unwrap_or(now))
    }

    /// Uses a link up. `None` if it is unknown, used or too old, or its officer is not listed.
    pub fn sign_in(&self, link: &str, now: Timestamp) -> Result<Option<Session>> {
        let Some((officer, page)) = self.holder(LINK, link, now)? else { return Ok(None) };
        if !self.passes.remove(link)? {
            return Ok(None);
        }
        let until = now.checked_add(Self::SESSION_LASTS).unwrap_or(now);
        let token = self.issue(SESSION, [officer, ""], until)?;
        Ok(Some(Session { token, officer: officer.into(), page }))
    }

    /// Whose session it is.
    pub fn officer_of(&self, session: &str, now: Timestamp) -> Result<Option<&'a str>> {
        Ok(self.holder(SESSION, session, now)?.map(|(officer, _)| officer))
    }

    /// Ends a session.
    pub fn sign_out(&self, session: &str) -> Result<()> {
        Ok(self.passes.remove(session).map(drop)?)
    }

    /// Forgets what has expired or is of somebody who is not listed, so that listing them again revives nothing.
    pub fn sweep(&self, now: Timestamp) -> Result<()> {
        Ok(self.passes.keep_only(self.officers, now)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_works_once_and_all_expires() -> Result<()> {
        let (file, officers) = (tempfile::NamedTempFile::new()?, ["Duty@at.example".into()]);
        let (access, now) = (Access::open(file.path(), &officers)?, Timestamp::UNIX_EPOCH);
        let link = access.new_link("duty@AT.example", "/cases/7", now)?;
        assert!(access.officer_of(&link, now)?.is_none(), "a link is no session");
        assert!(access.sign_in(&link, now + Access::LINK_LASTS)?.is_none());

        let session = access.sign_in(&link, now)?.ok_or(Error::Refused("no session".into()))?;
        assert_eq!(session.page, "/cases/7");
        assert!(access.sign_in(&link, now)?.is_none());
        assert!(access.sign_in(&session.token, now)?.is_none(), "a session is no link");
        assert_eq!(access.officer_of(&session.token, now)?, Some("Duty@at.example"));
        assert!(access.officer_of(&session.token, now + Access::SESSION_LASTS)?.is_none());
        Ok(())
    }
}
