//! One station is added, changed or deleted by hand. The edit becomes a file, and is taken in as one.

use fwacoord_casework::{Amendment, FieldChange, readings};
use fwacoord_core::{Administration, Assignment, Diagnostic, Faults, Identity, one_line};
pub use fwacoord_exchange::FormField;
use fwacoord_exchange::{Content, Contents, deletion_file, form_fields, form_file};
use fwacoord_store::{Store, Via};
use jiff::Timestamp;

use crate::arrival::{Arrival, Handling};
use crate::check::check;
use crate::error::{Error, Result};
use crate::filing::IntakeResult;
use crate::import_options::ImportOptions;
use crate::intake::take_in;
use crate::preview::Preview;
use crate::register::Register;
use crate::settings::Settings;

/// What is to be done with one station.
#[derive(Clone, Debug)]
pub struct StationEdit {
    identity: Identity,
    /// `None` deletes it.
    fields: Option<Vec<(String, String)>>,
    as_of: Option<i64>,
}

impl StationEdit {
    /// Adds it, or changes these fields and keeps the others. A blank text clears a field.
    pub fn set(
        identity: Identity,
        fields: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let fields = fields.into_iter().map(|(name, text)| (name.into(), text.into())).collect();
        Self { fields: Some(fields), ..Self::delete(identity) }
    }

    /// Deletes it.
    pub fn delete(mut identity: Identity) -> Self {
        identity.reference = identity.reference.trim().replace(char::is_whitespace, " ");
        Self { identity, fields: None, as_of: None }
    }

    /// Only if the station is still at this [`StationForm::revision`].
    pub fn as_of(self, revision: i64) -> Self {
        Self { as_of: Some(revision), ..self }
    }

    fn name(&self) -> String {
        one_line(&format!("edit of {}", self.identity.reference)).into_owned()
    }

    /// The station and its revision, unless that is another than `expected`.
    fn present(&self, store: &Store, expected: Option<i64>) -> Result<(i64, Option<Assignment>)> {
        let (revision, station) = store.present(&self.identity)?.unzip();
        let revision = revision.unwrap_or_default();
        let cause = match (expected.filter(|&expected| expected != revision), &station) {
            (None, None) if self.fields.is_none() => "is not in the register",
            (None, _) => return Ok((revision, station)),
            (Some(0), _) => {
                "is in the register already; change that station, or choose another reference"
            }
            (Some(_), None) => "has been deleted in the meantime; see its history",
            (Some(_), Some(_)) => {
                "has been changed in the meantime; open it again, and repeat your change"
            }
        };
        let Identity { administration, reference } = &self.identity;
        Err(Error::Refused(format!("{administration} {} {cause}", one_line(reference))))
    }
}

/// A station's fields with their values, to be edited.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StationForm {
    /// All but the administration and the reference, in the order of the profile.
    pub fields: Vec<FormField>,
    /// For [`StationEdit::as_of`]; 0 if the station is not in the register.
    pub revision: i64,
}

impl StationForm {
    /// For a new station.
    pub fn blank() -> Self {
        Self { fields: form_fields(None), revision: 0 }
    }
}

/// The officer has seen no file.
fn without_lines(diagnostics: &mut [Diagnostic]) {
    diagnostics.iter_mut().for_each(|one| (one.file, one.line) = Default::default());
}

impl Register {
    /// The station that a text names: that of `of`, or else ours, or else the only one.
    /// A reference that nobody has is that of a new station: of the signatory whose symbol stands
    /// before it, or of `of`, or ours.
    pub fn identify(
        &self,
        text: &str,
        of: Option<Administration>,
        settings: &Settings,
    ) -> Result<Identity> {
        let us = settings.us;
        for (whose, reference) in readings(text, of) {
            let mut holders = self.store.holders(reference)?;
            holders.retain(|&holder| whose.is_none_or(|whose| whose == holder));
            let administration = match holders[..] {
                [] => continue,
                [only] => only,
                _ if holders.contains(&us) => us,
                [one, other, ..] => {
                    let cause =
                        format!("{one} and {other} both have {text}; write \"{one} {text}\"");
                    return Err(Error::Refused(cause));
                }
            };
            return Ok(Identity { administration, reference: reference.into() });
        }
        let is_printed = |whose: &Administration| {
            settings.basis.signatories().contains(whose)
                && text.split(' ').next().is_some_and(|it| it.eq_ignore_ascii_case(whose.as_str()))
        };
        let (whose, reference) = (readings(text, of).skip(1))
            .find(|(whose, _)| whose.as_ref().is_some_and(is_printed))
            .unwrap_or((of, text));
        Ok(Identity { administration: whose.unwrap_or(us), reference: reference.into() })
    }

    /// A station's present values. Blank if it is not in the register.
    pub fn station_form(&self, identity: &Identity) -> Result<StationForm> {
        Ok(match self.store.present(identity)? {
            Some((revision, station)) => {
                StationForm { fields: form_fields(Some(&station)), revision }
            }
            None => StationForm::blank(),
        })
    }

    /// Assesses an edit on top of the register, and stores nothing. After a fault there are no findings.
    pub fn preview_station(
        &self,
        settings: &Settings,
        edit: &StationEdit,
        now: Timestamp,
    ) -> Result<Preview> {
        let (_, before) = edit.present(&self.store, edit.as_of)?;
        let contents = match self.file_of(edit, before.as_ref()) {
            Ok(content) => {
                let options = self.read_options(settings, Some(false));
                fwacoord_exchange::read(&edit.name(), &content, &options)
            }
            Err(Faults(diagnostics)) => {
                return Ok(Preview { diagnostics, ..Default::default() });
            }
        };
        let changes = changes_of(&contents, before.as_ref());
        let register = Some((self, settings.us));
        check(vec![contents], &settings.basis_at(now), register, |judgement| {
            let mut preview = Preview::of(judgement, &format!("the {}", edit.name()))?;
            without_lines(&mut preview.diagnostics);
            Ok(match preview.has_faults() {
                true => Preview { diagnostics: preview.diagnostics, ..Preview::default() },
                false => Preview { changes, ..preview },
            })
        })?
    }

    /// Takes an edit in. With a fault it is [`Error::Faulty`], and nothing is stored.
    pub fn save_station(
        &mut self,
        settings: &Settings,
        edit: &StationEdit,
        by: &str,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        let (revision, before) = edit.present(&self.store, edit.as_of)?;
        let (name, content) = (edit.name(), self.file_of(edit, before.as_ref())?);
        let options = &self.read_options(settings, Some(false));
        let mut arrival =
            Arrival::read(settings, &name, &content, Via::Edit, Handling::Assess, options, now)
                .with_options(ImportOptions::by(by));
        without_lines(&mut arrival.contents.diagnostics);
        if arrival.contents.has_errors() {
            let faults = arrival.contents.diagnostics.into_iter().filter(Diagnostic::is_error);
            return Err(Faults(faults.collect()).into());
        }
        let (transaction, kept) = self.write_with_holdings()?;
        // The file repeats the fields that were not changed, as they were before the lock was taken.
        for entry in arrival.contents.entries() {
            StationEdit { identity: entry.change.identity(), ..edit.clone() }
                .present(&transaction, Some(revision))?;
        }
        let result = take_in(&transaction, kept, settings, &arrival)?;
        transaction.commit()?;
        Ok(result)
    }

    fn file_of(&self, edit: &StationEdit, present: Option<&Assignment>) -> Result<Content, Faults> {
        Ok(Content::Bytes(match &edit.fields {
            Some(fields) => {
                form_file(&edit.identity, present, fields, &self.files.reading.antennas)?
            }
            None => deletion_file(&edit.identity),
        }))
    }
}

fn changes_of(contents: &Contents, before: Option<&Assignment>) -> Vec<FieldChange> {
    let after = contents.entries().find_map(|entry| entry.change.assignment());
    Amendment { before, after }.fields()
}
