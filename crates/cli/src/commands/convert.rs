//! `convert`, `layout` and `template`: assignments as files.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use fwacoord_exchange::{
    Change, Encoding, Format, Header, ReadOptions, WriteOptions, XSD, csv_template, draft_layout,
    write, xlsx_template,
};
use fwacoord_office::Office;

use super::common;
use crate::arguments::Convert;
use crate::{Exit, console};

pub(super) fn convert(arguments: &Convert, office: Option<&Office>) -> Result<Exit> {
    let Convert { output_encoding, dates, .. } = *arguments;
    ensure!(
        arguments.to == Format::Annex2b || (output_encoding, dates) == (None, None),
        "--output-encoding and --dates are for --to annex2b; the other formats are UTF-8, \
         with dates as 2026-03-01"
    );
    let mut options = WriteOptions::default();
    (options.encoding, options.dates) = (output_encoding, dates.unwrap_or_default());
    let contents =
        common::read(&arguments.file, &common::read_options(&arguments.reading, office)?)?;
    console::diagnostics(&contents.diagnostics);
    if contents.has_errors() {
        return Ok(Exit::BadInput);
    }
    let mut header =
        contents.notifications.first().map(|first| first.header.clone()).unwrap_or_default();
    if contents.notifications.iter().any(|other| other.header != header) {
        console::note("warning: the file holds several notifications; their headers are left out");
        header = Header::default();
    }
    let changes: Vec<_> =
        contents.notifications.into_iter().flat_map(|n| n.entries).map(|e| e.change).collect();
    let mut seen = HashSet::new();
    if let Some(twice) =
        changes.iter().map(Change::identity).find(|identity| !seen.insert(identity.clone()))
        && arguments.to != Format::Json
    {
        bail!(
            "{} stands in two of the file's notifications; convert them one by one",
            twice.reference
        );
    }
    let written = write(arguments.to, &header, &changes, &options)?;
    console::diagnostics(&written.warnings);
    console::deliver(arguments.output.as_deref(), written.bytes)?;
    Ok(Exit::Fine)
}

pub(super) fn layout(
    file: &Path,
    output: Option<&Path>,
    encoding: Option<Encoding>,
) -> Result<Exit> {
    // It may have been completed since.
    if let Some(path) = output.filter(|path| path.exists()) {
        bail!("{} exists already; name another place with -o", path.display());
    }
    let mut options = ReadOptions::default();
    options.encoding = encoding;
    let draft = draft_layout(&file.to_string_lossy(), &common::content_of(file)?, &options);
    console::deliver(output, draft.map_err(|fault| anyhow!("{fault}"))?)?;
    Ok(Exit::Fine)
}

pub(super) fn template(output: &Path, office: Option<&Office>) -> Result<Exit> {
    let us = office.map_or_else(
        || "AUT".parse().map_err(|cause| anyhow!("{cause}")),
        |office| Ok(office.settings().us),
    )?;
    let workbook = xlsx_template(us).map_err(|fault| anyhow!("{fault}"))?;
    let mut files = vec![
        (output.join("fwacoord-template.xlsx"), workbook),
        (output.join("fwacoord-template.csv"), csv_template(us)),
        (output.join("notification.xsd"), XSD.into()),
    ];
    let named =
        files.iter().position(|file| !output.is_dir() && file.0.extension() == output.extension());
    if let Some(index) = named {
        files = vec![(output.into(), files.swap_remove(index).1)];
    } else {
        std::fs::create_dir_all(output)
            .with_context(|| format!("cannot create {}", output.display()))?;
    }
    // It may have been filled in since.
    for (path, _) in &files {
        ensure!(!path.exists(), "{} exists already; name another place with -o", path.display());
    }
    for (path, bytes) in files {
        console::save(&path, bytes)?;
        console::print(format!("{}\n", path.display()))?;
    }
    Ok(Exit::Fine)
}
