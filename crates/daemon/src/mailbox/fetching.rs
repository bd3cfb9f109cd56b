//! Tells a mail that cannot be fetched from a server that is failing.

use std::time::Duration;

use anyhow::{Context, Result};
use fwacoord_exchange::{Content, Envelope};
use fwacoord_post::{Listed, Mailbox};

use crate::back_off::BackOff;

/// After 0.5, 1 and 2 s. A mail that holds up no other gets one more, after 4 s.
const RETRIES: usize = 3;

pub(super) enum Fetch {
    /// `None` if a person has removed it.
    Done(Option<(Envelope, Content)>),
    /// It fails again and again, and other mails do not.
    Unfetchable(anyhow::Error),
}

/// An error is the server's, and the mail stays the next to be read.
pub(super) async fn fetch(mailbox: &mut Mailbox, mail: Listed, is_last: bool) -> Result<Fetch> {
    let mut back_off = BackOff::up_to(Duration::from_secs(4));
    for _ in 0..RETRIES + usize::from(is_last) {
        if let Ok(fetched) = mailbox.fetch(mail).await {
            return Ok(Fetch::Done(fetched));
        }
        tokio::time::sleep(back_off.next()).await;
    }
    // Before the last try, or a server that has just come back would speak against the mail.
    let is_serving = mailbox.serves_other_mail(mail).await?;
    match mailbox.fetch(mail).await {
        Err(error) if is_serving => Ok(Fetch::Unfetchable(error)),
        outcome => outcome
            .map(Fetch::Done)
            .with_context(|| format!("neither UID {} nor other mail can be fetched", mail.uid)),
    }
}
