//! `list` and `sent`, and how every list is printed or saved.

use std::io::IsTerminal;

use anyhow::{Result, bail, ensure};
use fwacoord_office::Office;
use fwacoord_register::{ExportFormat, Filter, List, Register, Window, filter_of};
use jiff::Timestamp;

use crate::list_arguments::{Assignments, ListFormat, ListOutput, Sent};
use crate::{Exit, console};

pub(super) fn filter(list: List, pairs: &[(&str, String)], office: &Office) -> Result<Filter> {
    Ok(filter_of(list, pairs.iter().cloned(), &office.settings().basis, Timestamp::now())?)
}

/// `None` for a table.
fn export_format(output: &ListOutput, json: bool) -> Result<Option<ExportFormat>> {
    Ok(match output.format {
        Some(ListFormat::Json) => Some(ExportFormat::Json),
        Some(_) if json => bail!("--json and --format contradict each other"),
        Some(ListFormat::Csv) => Some(ExportFormat::Csv),
        Some(ListFormat::Xlsx) => Some(ExportFormat::Xlsx),
        Some(ListFormat::Table) => None,
        None if json => Some(ExportFormat::Json),
        None => output.output.as_ref().and_then(|path| path.extension()?.to_str()?.parse().ok()),
    })
}

/// A table that is printed has `usual` rows at most.
pub(super) fn show(
    register: &Register,
    filter: &Filter,
    (output, json): (&ListOutput, bool),
    usual: Window,
    office: &Office,
) -> Result<Exit> {
    let path = output.output.as_deref();
    let bytes = match export_format(output, json)? {
        None => {
            let window = output.limit.map_or(path.map_or(usual, |_| Window::ALL), Window::first);
            register.table(filter, window, &office.settings().basis)?.into()
        }
        Some(_) if output.limit.is_some() => {
            bail!("--limit is for a table; an export has all rows")
        }
        Some(ExportFormat::Xlsx) if path.is_none() && std::io::stdout().is_terminal() => {
            bail!("a workbook needs a file; give -o NAME.xlsx")
        }
        Some(format) => register.export(filter, format)?,
    };
    console::deliver(path, bytes).map(|()| Exit::Fine)
}

pub(super) fn list(
    Assignments { json, output, filters }: &Assignments,
    office: &Office,
) -> Result<Exit> {
    let filter = filter(List::Assignments, &filters.0, office)?;
    show(&office.register()?, &filter, (output, *json), Window::ALL, office)
}

pub(super) fn sent(Sent { number, json, output, filters }: &Sent, office: &Office) -> Result<Exit> {
    let (filter, register) = (filter(List::Sent, &filters.0, office)?, office.register()?);
    let Some(number) = *number else {
        return show(&register, &filter, (output, *json), Window::ALL, office);
    };
    let is_plain = filters.0.is_empty() && !json && (output.format, output.limit) == (None, None);
    ensure!(is_plain, "with a number, `sent` takes only -o");
    console::deliver(output.output.as_deref(), register.sent_file(number)?.1).map(|()| Exit::Fine)
}
