//! `terrain`: what the elevation model covers, and the download of what it lacks.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fwacoord_core::{Basis, Coverage, Line, Metres, Position, View};
use fwacoord_office::Office;
use fwacoord_report::{counted, table};
use fwacoord_terrain::{Choice, Download, Fetched, Holding, Inventory, Square};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use crate::terrain_arguments::{Terrain, TerrainAction};
use crate::{Exit, console};

/// Few stations farther from the border are still in conflict once gas is counted.
const REACH: Metres = Metres(100_000.0);

pub(super) fn terrain(arguments: &Terrain, office: Option<&Office>) -> Result<Exit> {
    let choice = arguments.terrain.choice(office);
    let needed = needed(arguments, office)?;
    if let Some(TerrainAction::Fetch) = arguments.action {
        let folder = choice.folder().context(
            "name a folder for the tiles: --terrain FOLDER, or terrain = \"FOLDER\" in the configuration",
        )?;
        fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}", folder.display()))?;
        let inventory = Inventory::take(&choice, needed.iter().copied())?;
        return fetch(&lacking(&inventory, &needed), &arguments.source, folder, needed.len());
    }
    let inventory = Inventory::take(&choice, needed.iter().copied())?;
    let lacking = lacking(&inventory, &needed);
    let address = |square: &Square| Download::address(&arguments.source, *square);
    if arguments.addresses {
        console::print(lacking.iter().map(|square| address(square) + "\n").collect::<String>())?;
    } else if arguments.json {
        let square = |(square, holding): (&Square, &Holding)| {
            json!({"square": square.to_string(), "needed": needed.contains(square),
                   "coverage": holding.coverage, "arc_seconds": holding.arc_seconds, "file": holding.file,
                   "address": lacking.contains(square).then(|| address(square))})
        };
        let model = choice.open()?.map(|model| model.name().to_owned());
        let squares = Vec::from_iter(inventory.squares.iter().map(square));
        console::print_json(&json!({"model": model, "squares": squares}))?;
    } else {
        console::print(text(&choice, &inventory, &needed, &address)?)?;
    }
    for file in &inventory.unused {
        let why = "it is not named as a tile, or another has its square";
        console::note(&format!("warning: {} is not used: {why}", file.display()));
    }
    console::diagnostics(&inventory.faults);
    Ok(if inventory.faults.is_empty() { Exit::Fine } else { Exit::BadInput })
}

/// The squares around the borders of one administration, or of all.
fn needed(arguments: &Terrain, office: Option<&Office>) -> Result<BTreeSet<Square>> {
    let basis =
        office.map_or_else(Basis::built_in, |office| Ok(office.settings().basis.clone()))?;
    let whose = arguments.administration.or(office.map(|office| office.settings().us));
    if let Some(whose) = whose {
        ensure!(basis.signatories().contains(&whose), "{whose} is not a signatory");
    }
    let all =
        View { centre: Position::new(0.0, 0.0), radius: Metres(2e7), tolerance: Metres(200.0) };
    let signatories = basis.signatories().iter().filter(|&&who| whose.is_none_or(|w| w == who));
    let lines = signatories.flat_map(|&who| basis.chart_lines(who, &all));
    let borders = lines.filter(|line| line.line == Line::Border);
    Ok(Square::around(borders.flat_map(|line| line.paths).flatten(), REACH))
}

fn lacking(inventory: &Inventory, needed: &BTreeSet<Square>) -> Vec<Square> {
    let lacks = |square: &Square| inventory.squares[square].coverage != Coverage::Fine;
    needed.iter().copied().filter(lacks).collect()
}

fn text(
    choice: &Choice,
    inventory: &Inventory,
    needed: &BTreeSet<Square>,
    address: &dyn Fn(&Square) -> String,
) -> Result<String> {
    let words = |coverage| match coverage {
        Coverage::Fine => "fine",
        Coverage::Coarse => "coarse",
        Coverage::Missing => "none",
        _ => "DAMAGED",
    };
    let row = |(square, holding): (&Square, &Holding)| {
        let step = holding.arc_seconds.map_or("-".into(), |seconds| format!("{seconds}″"));
        let place = holding.file.clone().unwrap_or_else(|| address(square));
        vec![square.to_string(), words(holding.coverage).into(), step, place]
    };
    let titles = ["Square", "Terrain", ">Step", "Its file, or where to get one"];
    let counts =
        [Coverage::Fine, Coverage::Coarse, Coverage::Missing, Coverage::Damaged].map(|kind| {
            (
                needed.iter().filter(|square| inventory.squares[square].coverage == kind).count(),
                kind,
            )
        });
    let counts =
        counts.iter().filter(|count| count.0 > 0).map(|&(n, kind)| format!("{n} {}", words(kind)));
    let advice = match (lacking(inventory, needed).len(), choice.folder()) {
        (0, _) => "",
        (_, Some(_)) => "`fwacoord terrain fetch` downloads what is lacking.\n",
        (_, None) => {
            "For fine tiles, name a folder as `terrain` and run `fwacoord terrain fetch`.\n"
        }
    };
    Ok(format!(
        "{}\nModel: {}.\nWithin {} km of the borders lie {}: {}.\n{advice}",
        table(&titles, inventory.squares.iter().map(row)),
        choice.open()?.map_or("none".into(), |model| model.name().to_owned()),
        REACH.0 / 1000.0,
        counted(needed.len(), "square"),
        Vec::from_iter(counts).join(", "),
    ))
}

fn fetch(lacking: &[Square], source: &str, folder: &Path, needed: usize) -> Result<Exit> {
    let style = ProgressStyle::with_template("{spinner} {msg:8} {bar:36} {pos}/{len} {elapsed}")?;
    let (download, bar) =
        (Download::new(source), ProgressBar::new(lacking.len() as u64).with_style(style));
    bar.enable_steady_tick(std::time::Duration::from_millis(100));
    let mut absent = Vec::new();
    for &square in lacking {
        bar.set_message(square.to_string());
        let fetched = download.fetch(square, folder).inspect_err(|_| bar.abandon());
        if fetched.context("stopped; the same command goes on from here")? == Fetched::NoTile {
            absent.push(square.to_string());
        }
        bar.inc(1);
    }
    bar.finish_and_clear();
    ensure!(absent.len() < needed, "{source} has none of the tiles; check the address");
    let (fetched, held) = (lacking.len() - absent.len(), needed - lacking.len());
    let mut text = format!(
        "{} fetched and verified, {held} already in {}.\n",
        counted(fetched, "tile"),
        folder.display()
    );
    if !absent.is_empty() {
        text += &format!("The server has none for {}, as for open sea.\n", absent.join(", "));
    }
    console::print(text)?;
    Ok(Exit::Fine)
}
