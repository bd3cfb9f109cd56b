//! `plan`: a proposed link or station on each channel.

use std::path::Path;

use anyhow::{Context, Result};
use fwacoord_core::{Db, Dbw, Megahertz};
use fwacoord_exchange::Format;
use fwacoord_office::Office;
use fwacoord_register::{Fields, Plan, PlanRequest};
use fwacoord_report::pair_in_words;

use super::common;
use crate::plan_arguments::{self as arguments, Link};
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

fn fields<const N: usize>(given: [(&'static str, Option<&String>); N]) -> Fields {
    given.into_iter().filter_map(|(name, text)| Some((name, text?.clone()))).collect()
}

fn request(arguments: &arguments::Plan, office: Option<&Office>) -> Result<PlanRequest> {
    let administration = arguments.administration.or(office.map(|office| office.settings().us));
    let administration = administration
        .context("say whose station it is with --administration, or give --config")?;
    let link @ Link { margin, .. } = &arguments.link;
    let station = fields([
        ("reference", link.reference.as_ref()),
        ("far_end", link.far_reference.as_ref()),
        ("latitude", Some(&arguments.latitude)),
        ("longitude", Some(&arguments.longitude)),
        ("bandwidth_mhz", Some(&arguments.bandwidth)),
        ("antenna", arguments.antenna.as_ref()),
        ("azimuth_deg", arguments.azimuth.as_ref()),
        ("elevation_deg", arguments.elevation.as_ref()),
        ("gain_dbi", arguments.gain.as_ref()),
        ("beamwidth_deg", arguments.beamwidth.as_ref()),
        ("pattern", arguments.pattern.as_ref()),
        ("site_height_m", arguments.site_height.as_ref()),
        ("antenna_height_m", arguments.antenna_height.as_ref()),
        ("polarisation", arguments.polarisation.as_ref()),
        ("noise_figure_db", arguments.noise_figure.as_ref()),
    ]);
    let far_end = fields([
        ("reference", link.far_reference.as_ref()),
        ("latitude", link.far_latitude.as_ref()),
        ("longitude", link.far_longitude.as_ref()),
        ("site_height_m", link.far_site_height.as_ref()),
        ("antenna_height_m", link.far_antenna_height.as_ref()),
        ("gain_dbi", link.far_gain.as_ref()),
        ("pattern", link.far_pattern.as_ref()),
    ]);
    let mut request = PlanRequest::new(administration, station);
    request.far_end = link.far_latitude.is_some().then_some(far_end);
    request.replaces.clone_from(&arguments.replaces);
    (request.eirp, request.margin) = (arguments.eirp.map(Dbw), margin.map(Db));
    Ok(request)
}
