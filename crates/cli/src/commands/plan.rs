//! `plan`: what a proposed station may radiate on each channel.

use anyhow::{Context, Result, bail, ensure};
use fwacoord_core::{Assignment, Basis, Dbw, Diagnostic, Faults, Role, Study};
use fwacoord_exchange::read_fields;
use fwacoord_office::Office;
use fwacoord_report::{plan_json, plan_text};

use super::common;
use crate::arguments::Plan;
use crate::{Exit, console};

pub(super) fn plan(arguments: &Plan, office: Option<&Office>) -> Result<Exit> {
    let basis =
        common::on_terrain(common::basis(office, &arguments.basis)?, office, &arguments.terrain)?;
    let proposed = proposed(arguments, office, &basis)?;
    let holdings = office
        .map(|office| anyhow::Ok(office.register()?.holdings()?))
        .transpose()?
        .unwrap_or_default();
    let is_known = holdings
        .members(|_| Role::Background)
        .any(|member| member.0.identity() == proposed.identity());
    ensure!(
        arguments.replaces.is_none() || is_known,
        "--replaces: the register has no {} of {}",
        proposed.reference,
        proposed.administration
    );
    ensure!(
        arguments.eirp.is_none_or(|dbw| dbw.abs() <= 150.0),
        "--eirp is not between -150 and 150 dBW"
    );
    let study = Study::new(&basis, holdings.members(|_| Role::Background));
    let prospects =
        crate::progress::showing(&basis, || study.plan(&proposed, arguments.eirp.map(Dbw)));
    basis.terrain_faults()?;
    if prospects.is_empty() {
        bail!("an emission of this bandwidth fits on no channel");
    }
    if arguments.json {
        console::print_json(&plan_json(&prospects))
    } else {
        console::print(plan_text(&proposed, &prospects))
    }?;
    Ok(Exit::Fine)
}

/// The options go through the same reading and the same checks as a file.
fn proposed(arguments: &Plan, office: Option<&Office>, basis: &Basis) -> Result<Assignment> {
    let administration = arguments.administration.or(office.map(|office| office.settings().us));
    let administration = administration
        .context("say whose station it is with --administration, or give --config")?;
    let any_channel = basis.lowest_centre().to_string();
    let given = [
        ("administration", Some(administration.as_str())),
        ("reference", Some(arguments.replaces.as_deref().unwrap_or("(proposed)"))),
        ("tx_frequency_mhz", Some(&any_channel)),
        ("eirp_dbw", Some("0")),
        ("latitude", Some(&arguments.latitude)),
        ("longitude", Some(&arguments.longitude)),
        ("bandwidth_mhz", Some(&arguments.bandwidth)),
        ("antenna", arguments.antenna.as_deref()),
        ("azimuth_deg", arguments.azimuth.as_deref()),
        ("elevation_deg", arguments.elevation.as_deref()),
        ("gain_dbi", arguments.gain.as_deref()),
        ("beamwidth_deg", arguments.beamwidth.as_deref()),
        ("pattern", arguments.pattern.as_deref()),
        ("site_height_m", arguments.site_height.as_deref()),
        ("antenna_height_m", arguments.antenna_height.as_deref()),
    ];
    let (station, mut findings) =
        read_fields(given.into_iter().filter_map(|(name, text)| Some((name, text?))));
    findings.extend(station.iter().flat_map(|station| basis.review(station)));
    // The frequency is only a stand-in.
    findings.retain(|finding| finding.field.as_deref() != Some("tx_frequency_mhz"));
    let (errors, warnings): (Vec<_>, Vec<_>) = findings.into_iter().partition(Diagnostic::is_error);
    console::diagnostics(&warnings);
    let station = station.filter(|_| errors.is_empty()).ok_or(Faults(errors))?;
    if !basis.covers(&station) {
        bail!("{administration} is not a signatory");
    }
    Ok(station)
}
