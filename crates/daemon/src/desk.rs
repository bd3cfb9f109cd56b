//! The daemon's side of the web desk.

use std::sync::Arc;

use anyhow::{Result, bail};
use fwacoord_office::{Office, Service, Web, WebServer};
use fwacoord_post::{Relay, SendError};
use fwacoord_register::new_token;
use fwacoord_report::Letter;
use jiff::Timestamp;

use crate::log::cause;
use crate::shared::Shared;

/// For a program that links none.
pub(crate) struct NoDesk;

impl WebServer for NoDesk {
    fn check_files(&self, _: &Web) -> Result<()> {
        bail!("[web] cannot be used, since this program was built without the web desk")
    }

    fn follow(&mut self, _: Option<&Web>, _: Arc<dyn Service>) -> Result<()> {
        Ok(())
    }
}

impl Service for Shared {
    fn office(&self) -> Arc<Office> {
        self.up_to_date_office()
    }

    fn mail_was_queued(&self) {
        self.mail_queued.notify_one();
    }

    fn mail_at_once(&self, to: String, letter: Letter) {
        let office = self.office();
        tokio::spawn(async move {
            match send(&office, &to, &letter).await {
                Ok(()) => tracing::info!(to, "mail sent: {}", letter.subject),
                Err(error) => tracing::error!(to, "no sign-in link was sent: {}", cause(&error)),
            }
        });
    }
}

async fn send(office: &Office, to: &str, letter: &Letter) -> Result<()> {
    let (from, now, id) = (&office.settings().mail_from, Timestamp::now(), &new_token()[..32]);
    let domain = from.rsplit('@').next().unwrap_or_default();
    let message = letter.to_mime(from, &[to.into()], &format!("{id}@{domain}"), now)?;
    let Some(server) = &office.smtp else {
        return tokio::task::block_in_place(|| office.write_sign_in_mail(&message, now)).map(drop);
    };
    let mut relay = Relay::connect(server).await?;
    if let Err(SendError::Temporary(error) | SendError::Permanent(error)) =
        relay.send(from, to, &message).await
    {
        bail!(error);
    }
    relay.close().await;
    Ok(())
}
