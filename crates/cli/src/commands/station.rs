//! `station` and `history`: one station, changed by hand and looked back on.

use anyhow::{Context, Result};
use fwacoord_core::{Administration, one_line};
use fwacoord_office::Office;
use fwacoord_register::{Preview, StationEdit, StationForm};
use fwacoord_report::{field_changes_text, table, timestamp};
use jiff::Timestamp;

use super::{common, intake};
use crate::arguments::History;
use crate::keeping_arguments::Station;
use crate::progress::showing;
use crate::{Exit, console};

pub(super) fn station(action: Station, office: impl FnOnce() -> Result<Office>) -> Result<Exit> {
    let (reference, given, fields) = match action {
        Station::Set { mut reference, mut fields, edit } => {
            if is_symbol(&reference) && fields.len() > 1 && !fields[0].contains('=') {
                reference = format!("{reference} {}", fields.remove(0));
            }
            (reference, edit, Some(fields.iter().map(|it| pair(it)).collect::<Result<Vec<_>>>()?))
        }
        Station::Delete { reference, edit } => (reference.join(" "), edit, None),
        Station::Fields => {
            let fields = StationForm::blank().fields.into_iter();
            let rows = fields.map(|field| vec![field.name.into(), field.help.into()]);
            return console::print(table(&["Field", "Value"], rows)).map(|()| Exit::Fine);
        }
    };
    let office = &office()?;
    let (mut register, settings, now) = (office.register()?, office.settings(), Timestamp::now());
    let identity = register.identify(&reference, given.of, settings)?;
    let edit = match fields {
        Some(fields) => StationEdit::set(identity, fields),
        None => StationEdit::delete(identity),
    };
    if given.dry_run {
        return preview(&showing(&settings.basis, || {
            register.preview_station(settings, &edit, now)
        })?);
    }
    let save = || register.save_station(settings, &edit, &common::user(), now);
    let result = showing(&settings.basis, save)?;
    for amendment in register.file_changes(result.number)?.amendments() {
        let changes = amendment.after.map(|_| field_changes_text(&amendment.fields()));
        console::print(changes.map(|text| format!("Stored:\n{text}\n")).unwrap_or_default())?;
    }
    let exit = intake::show(&result, office)?;
    common::pass_on_mail(office, &mut register)?;
    Ok(exit)
}

fn is_symbol(text: &str) -> bool {
    text.parse::<Administration>().is_ok()
}

fn pair(text: &str) -> Result<(String, String)> {
    let cure = || format!("{text:?}: write FIELD=VALUE, such as eirp_dbw=12.5");
    let (field, value) = text.split_once('=').with_context(cure)?;
    Ok((field.into(), value.into()))
}

fn preview(preview: &Preview) -> Result<Exit> {
    if !preview.has_faults() {
        let changes = match field_changes_text(&preview.changes) {
            changes if changes.is_empty() => "No field would change.\n".into(),
            changes => format!("This would change:\n{changes}"),
        };
        console::print(format!("Nothing is stored. {changes}\n{}", preview.text))?;
    }
    console::diagnostics(&preview.diagnostics);
    Ok(if preview.has_faults() {
        Exit::BadInput
    } else {
        Exit::attention_if(preview.needs_officer)
    })
}

pub(super) fn history(arguments: &History, office: &Office) -> Result<Exit> {
    let entries =
        office.register()?.history_with_changes(&arguments.reference.join(" "), arguments.of)?;
    if arguments.json {
        return console::print_json(&serde_json::json!({"history": entries})).map(|()| Exit::Fine);
    }
    for entry in entries {
        let state = entry.revision;
        let by = state.by.map(|by| format!(", taken in by {by}")).unwrap_or_default();
        let (when, whose) = (timestamp(state.received), state.administration);
        let line =
            format!("{when}: {} by file {} ({}){by}", state.action, state.number, state.file);
        let whose = if state.action == "add" {
            format!("    {:20}{whose}\n", "administration")
        } else {
            String::new()
        };
        console::print(format!(
            "{}\n{whose}{}",
            one_line(&line),
            field_changes_text(&entry.changes)
        ))?;
    }
    Ok(Exit::Fine)
}
