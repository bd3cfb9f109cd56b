//! `plan`: a proposed link or station on each channel.

use std::path::Path;

use anyhow::{Context, Result};
use fwacoord_core::Megahertz;
use fwacoord_exchange::Format;
use fwacoord_office::Office;
use fwacoord_register::{Plan, PlanRequest};
use fwacoord_report::pair_in_words;

use super::common;
use crate::plan_arguments as arguments;
use crate::{Exit, console, progress};

pub(super) fn plan(arguments: &arguments::Plan, office: Option<&Office>) -> Result<Exit> {
    let basis =
        common::on_terrain(common::basis(office, &arguments.basis)?, office, &arguments.terrain)?;
    let (request, register) =
        (request(arguments, office)?, office.map(Office::register).transpose()?);
    let holdings = register.map(|register| register.holdings()).transpose()?.unwrap_or_default();
    let plan = progress::showing(&basis, || Plan::new(&request, &basis, &holdings))?;
    console::diagnostics(&plan.warnings);
    match arguments.json {
        true => console::print_json(&plan.json()),
        false => console::print(plan.text(arguments.link.all)),
    }?;
    if let Some(path) = &arguments.link.output {
        save(&plan, arguments.link.choose.map(Megahertz), path)?;
    }
    Ok(Exit::attention_if(plan.needs_officer()))
}

fn save(plan: &Plan<'_>, chosen: Option<Megahertz>, path: &Path) -> Result<()> {
    let is_xml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xml"));
    let (pair, file) = plan.link_file(chosen, if is_xml { Format::Xml } else { Format::Csv })?;
    console::diagnostics(&file.warnings);
    console::save(path, file.bytes)?;
    console::note(&format!("{} holds {}.", path.display(), pair_in_words(pair)));
    Ok(())
}

fn request(arguments: &arguments::Plan, office: Option<&Office>) -> Result<PlanRequest> {
    let administration = arguments.administration.or(office.map(|office| office.settings().us));
    let administration = administration
        .context("say whose station it is with --administration, or give --config")?;
    let link = &arguments.link;
    let options = [
        ("reference", &link.reference),
        ("latitude", &Some(arguments.latitude.clone())),
        ("longitude", &Some(arguments.longitude.clone())),
        ("bandwidth", &Some(arguments.bandwidth.clone())),
        ("antenna", &arguments.antenna),
        ("azimuth", &arguments.azimuth),
        ("elevation", &arguments.elevation),
        ("gain", &arguments.gain),
        ("beamwidth", &arguments.beamwidth),
        ("pattern", &arguments.pattern),
        ("site-height", &arguments.site_height),
        ("antenna-height", &arguments.antenna_height),
        ("polarisation", &arguments.polarisation),
        ("noise-figure", &arguments.noise_figure),
        ("eirp", &arguments.eirp),
        ("replaces", &arguments.replaces),
        ("margin", &link.margin),
        ("far-reference", &link.far_reference),
        ("far-latitude", &link.far_latitude),
        ("far-longitude", &link.far_longitude),
        ("far-site-height", &link.far_site_height),
        ("far-antenna-height", &link.far_antenna_height),
        ("far-gain", &link.far_gain),
        ("far-pattern", &link.far_pattern),
    ];
    let given = options.iter().filter_map(|(name, text)| Some((*name, text.as_deref()?)));
    Ok(PlanRequest::of_options(administration, link.far_latitude.is_some(), given)?)
}
