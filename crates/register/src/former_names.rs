//! Names that were released, and so keep working.

use jiff::Timestamp;

use crate::emit::{EmitRequest, OwnNotification};
use crate::error::Result;
use crate::filing::IntakeResult;
use crate::register::Register;
use crate::settings::Settings;

/// The former name of [`Settings`].
pub type Desk = Settings;
/// The former name of [`IntakeResult`]. A receipt is the mail that answers a neighbour.
pub type Receipt = IntakeResult;
/// The former name of [`OwnNotification`]. An emission is what a transmitter radiates.
pub type Emission = OwnNotification;

impl Register {
    /// The former name of [`Self::prepare_notification`].
    pub fn prepare_emission(
        &self,
        settings: &Settings,
        request: EmitRequest,
        now: Timestamp,
    ) -> Result<Option<OwnNotification>> {
        self.prepare_notification(settings, request, now)
    }

    /// The former name of [`Self::record_notification`].
    pub fn record_emission(
        &mut self,
        settings: &Settings,
        prepared: &OwnNotification,
        send: bool,
        now: Timestamp,
    ) -> Result<()> {
        self.record_notification(settings, prepared, send, now)
    }
}
