//! Holds P.452-18 against ITU-R's validation examples. usage: p452_cases FOLDER
//!
//! The folder has `profiles/test_profile_NAME.csv` and `results/test_result_NAME.csv`.

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use fwacoord_core::Polarisation;
use fwacoord_core::p452::{Link, ProfilePoint, RadioClimate, basic_transmission_loss};

const TOLERANCE_DB: f64 = 0.001;
const CASES: usize = 595;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// The numbers of a line, by the first word of their column's title.
type Row = HashMap<String, f64>;

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(',').map(str::trim)
}

fn profile(file: &Path) -> Result<Vec<ProfilePoint>> {
    let point = |line: &str| -> Result<_> {
        let [km, height, clutter, _, zone] = Vec::from_iter(cells(line))[..] else {
            return Err(format!("{}: not a profile point: {line}", file.display()).into());
        };
        let mut point = ProfilePoint::inland(km.parse()?, height.parse()?);
        point.clutter_m = clutter.parse()?;
        point.climate = match zone {
            "1" => RadioClimate::CoastalLand,
            "2" => RadioClimate::Inland,
            _ => RadioClimate::Sea,
        };
        Ok(point)
    };
    fs::read_to_string(file)?.trim().lines().skip(1).map(point).collect()
}

fn rows(file: &Path) -> Result<Vec<Row>> {
    let text = fs::read_to_string(file)?;
    let (titles, lines) = text.trim().split_once('\n').ok_or("no cases")?;
    let number = |(title, cell): (&str, &str)| {
        Some((title.split(' ').next()?.to_owned(), cell.parse().ok()?))
    };
    Ok(lines.lines().map(|l| cells(titles).zip(cells(l)).filter_map(number).collect()).collect())
}

/// Half the profile's length along the great circle from the transmitter toward the receiver.
fn middle_latitude(row: &Row) -> f64 {
    let [from, to, east] =
        [row["phit_n"], row["phir_n"], row["phir_e"] - row["phit_e"]].map(f64::to_radians);
    let north = from.cos() * to.sin() - from.sin() * to.cos() * east.cos();
    let (bearing, arc) = ((to.cos() * east.sin()).atan2(north), row["dtot"] / 2.0 / 6371.0);
    (from.sin() * arc.cos() + from.cos() * arc.sin() * bearing.cos()).asin().to_degrees()
}

/// The largest difference from the case's losses.
fn deviation(row: &Row, profile: &[ProfilePoint]) -> Result<f64> {
    let mut link = Link::new(row["f"], [row["htg"], row["hrg"]], middle_latitude(row));
    link.time_percent = row["p"];
    (link.gains_dbi, link.coast_km) = ([row["Gt"], row["Gr"]], [row["dct"], row["dcr"]]);
    (link.pressure_hpa, link.temperature_c) = (row["press"], row["temp"]);
    (link.lapse_rate, link.refractivity) = (row["DN"], row["N0"]);
    if row["pol"] == 1.0 {
        link.polarisation = Polarisation::Horizontal;
    }
    let found = basic_transmission_loss(&link, profile).ok_or("the profile is refused")?;
    let losses = [
        ("Lb", found.total.0),
        ("Lbfsg", found.free_space.0 + found.gas.0),
        ("Lb0p", found.line_of_sight.0),
        ("Ldp", found.diffraction.0),
        ("Lbs", found.troposcatter.0),
        ("Lba", found.ducting.0),
    ];
    let differences = losses.map(|(name, loss)| (loss - row[name]).abs());
    Ok(differences.into_iter().max_by(f64::total_cmp).unwrap_or_default())
}

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: p452_cases FOLDER")?);
    let (mut agreeing, mut all, mut worst) = (0, 0, 0.0);
    for entry in fs::read_dir(folder.join("results"))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().replace("_result_", "_profile_");
        let profile = profile(&folder.join("profiles").join(&name))?;
        for (index, row) in rows(&entry.path())?.iter().enumerate() {
            let deviation = deviation(row, &profile)?;
            (all, worst) = (all + 1, deviation.max(worst));
            if deviation <= TOLERANCE_DB {
                agreeing += 1;
            } else {
                println!("{name}, case {}: off by {deviation} dB", index + 1);
            }
        }
    }
    println!("{agreeing} of {all} P.452 cases agree; the largest difference is {worst:.1e} dB");
    if (agreeing, all) != (CASES, CASES) {
        return Err(format!("all {CASES} cases must agree").into());
    }
    Ok(())
}
