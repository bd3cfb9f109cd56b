//! One of our stations is added, changed or deleted. Its assessment is shown before it is saved.

use askama::Template;
use axum::http::StatusCode;
use fwacoord_core::{Diagnostic, Identity};
use fwacoord_exchange::FormField;
use fwacoord_register::{Error, Preview, StationEdit, StationForm};

use super::received::taken_in;
use crate::digest::digest;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

/// The fields that most stations have. The others follow under "Further fields".
const GROUPS: [(&str, &str); 3] = [
    ("Site", "name operator station_type latitude longitude site_height_m antenna_height_m"),
    ("Signal", "tx_frequency_mhz rx_frequency_mhz bandwidth_mhz eirp_dbw polarisation far_end"),
    ("Antenna", "antenna gain_dbi beamwidth_deg azimuth_deg elevation_deg antenna_model"),
];
const LONG: [&str; 5] = ["pattern", "cross_pattern", "tx_mask", "rx_mask", "remarks"];

#[derive(Template)]
#[template(path = "edit.html")]
struct Edit<'a> {
    v: &'a Visit,
    title: &'a str,
    identity: &'a Identity,
    /// `None` for a deletion.
    fields: Option<Vec<FormField>>,
    /// 0 for a new station.
    revision: i64,
    /// Somebody else has changed the station since the form was opened.
    is_overtaken: bool,
    preview: Option<Preview>,
    /// Tells the values that the preview is of.
    assessed: &'a str,
}

impl Edit<'_> {
    fn group(&self, names: Option<&str>) -> Vec<&FormField> {
        let all = self.fields.iter().flatten();
        let is_in =
            |names: &str, field: &FormField| names.split(' ').any(|name| name == field.name);
        match names {
            Some(names) => {
                names.split(' ').filter_map(|name| all.clone().find(|it| it.name == name)).collect()
            }
            None => all.filter(|field| !GROUPS.iter().any(|group| is_in(group.1, field))).collect(),
        }
    }

    fn fault_in(&self, field: &str) -> Option<&str> {
        let mut faults =
            self.preview.iter().flat_map(|it| &it.diagnostics).filter(|it| it.is_error());
        faults.find(|fault| fault.field.as_deref() == Some(field)).map(|fault| fault.cause.as_str())
    }

    fn has_further_fault(&self) -> bool {
        self.group(None).iter().any(|field| self.fault_in(field.name).is_some())
    }

    fn can_be_saved(&self) -> bool {
        self.preview.as_ref().is_some_and(|preview| !preview.has_faults())
    }

    fn show(&self) -> Result<Reply> {
        let has_faults = self.preview.as_ref().is_some_and(Preview::has_faults);
        let status = if has_faults { StatusCode::BAD_REQUEST } else { StatusCode::OK };
        Ok(self.v.page(self.title, self)?.with_status(status))
    }
}

fn ours(v: &Visit, reference: &str) -> Identity {
    Identity { administration: v.settings().us, reference: reference.trim().into() }
}

fn stored(v: &Visit, identity: &Identity) -> Result<StationForm> {
    let form = Some(v.register()?.station_form(identity)?).filter(|form| form.revision != 0);
    form.ok_or_else(|| Failure::not_found(format!("We have no station {}.", identity.reference)))
}

fn title(identity: &Identity, revision: i64) -> String {
    if revision == 0 { "New station".into() } else { format!("Change {}", identity.reference) }
}

/// The query may fill it in, as a plan does.
fn form(
    v: &Visit,
    identity: &Identity,
    StationForm { mut fields, revision, .. }: StationForm,
) -> Result<Reply> {
    for field in fields.iter_mut().filter(|field| v.query.has(field.name)) {
        field.value = v.query.lines(field.name);
    }
    let (title, fields) = (&title(identity, revision), Some(fields));
    Edit { v, title, identity, fields, revision, is_overtaken: false, preview: None, assessed: "" }
        .show()
}

pub(crate) fn new(v: &Visit) -> Result<Reply> {
    form(v, &ours(v, v.query.text("reference")), StationForm::blank())
}

pub(crate) fn change(v: &Visit) -> Result<Reply> {
    let identity = &ours(v, v.query.text("reference"));
    form(v, identity, stored(v, identity)?)
}

pub(crate) fn deletion(v: &Visit) -> Result<Reply> {
    let identity = &ours(v, v.query.text("reference"));
    submit(v, identity, None, stored(v, identity)?.revision)
}

pub(crate) fn assess_or_save(v: &Visit) -> Result<Reply> {
    let mut fields = StationForm::blank().fields;
    fields.iter_mut().for_each(|field| field.value = v.form.lines(field.name));
    let fields = (!v.form.has("delete")).then_some(fields);
    submit(v, &ours(v, v.form.text("reference")), fields, v.form.required("revision")?)
}

fn submit(
    v: &Visit,
    identity: &Identity,
    fields: Option<Vec<FormField>>,
    revision: i64,
) -> Result<Reply> {
    let (title, edit) = match &fields {
        Some(fields) => {
            let typed = fields.iter().map(|field| (field.name, field.value.as_str()));
            (title(identity, revision), StationEdit::set(identity.clone(), typed))
        }
        None => (format!("Delete {}", identity.reference), StationEdit::delete(identity.clone())),
    };
    let mut register = v.register()?;
    // The values stay, and the preview shows them against the station as it is now.
    let present = register.station_form(identity)?.revision;
    let is_overtaken = revision != 0 && present != 0 && present != revision;
    let revision = if is_overtaken { present } else { revision };
    let edit = edit.as_of(revision);
    // Other values, or another file in between, need another look.
    let assessed = &digest(&[format!("{edit:?} {}", register.count_received()?).as_bytes()]);
    if v.form.text("do") == "save" && v.form.text("assessed") == assessed {
        let result = register.save_station(v.settings(), &edit, v.who(), v.now)?;
        return taken_in(v, &result, Some(&words::station_page(identity)));
    }
    let preview = Some(match register.preview_station(v.settings(), &edit, v.now) {
        Err(Error::Refused(cause)) => {
            let mut refused = Preview::default();
            refused.diagnostics.push(Diagnostic::error(cause).in_field("reference"));
            refused
        }
        other => other?,
    });
    Edit { v, title: &title, identity, fields, revision, is_overtaken, preview, assessed }.show()
}
