//! Layout files: drafted, given on the command line, and configured for a peer.

use crate::formats::example;
use crate::support::*;

/// Headings that tell us little, and a power that is missing once.
const TABLE: &str = "Č. povolení;Y;X;Kmitočet;Úroveň;Směr;Cena\n\
                     P-1;49,05;16,2;24,759;100;10;250\n\
                     P-2;49,01;15,35;24,703;;200;250\n";

fn office(more: &str) -> Office {
    let office = Office::new("AUT", more);
    office.write("table.csv", TABLE);
    office.write("cze.toml", example("toml"));
    office
}

fn convert_by(office: &Office, layout: &str) -> Run {
    office.run_alone(&["convert", "table.csv", "--to", "json", "--layout", layout])
}

#[test]
fn the_layout_of_the_docs_gives_fields_units_and_constants() {
    let office = office("");
    let run = convert_by(&office, "cze.toml").expect(0);
    let stations = &run.json()["assignments"];
    assert_eq!(stations[0]["tx_frequency_mhz"], 24759.0);
    assert_eq!([&stations[0]["eirp_dbw"], &stations[1]["eirp_dbw"]], [28.0, 30.0]);
    assert_says(
        &run.err,
        &["\"Úroveň\" is read as power_mw", "\"Cena\" is ignored", "power_dbm = 22 to 1 station"],
    );
    assert!(!run.err.contains("warning"), "{}", run.err);
}

#[test]
fn a_draft_names_every_column_and_can_be_completed() {
    let office = office("");
    let draft = office.run_alone(&["layout", "table.csv"]).expect(0).out;
    assert_says(
        &draft,
        &["# \"Kmitočet\" = \"\" # \"24,759\", \"24,703\"; it could be tx_frequency_mhz or"],
    );
    let meanings = [
        "reference",
        "latitude",
        "longitude",
        "tx_frequency_ghz",
        "power_mw",
        "azimuth_deg",
        "ignore",
    ];
    let completed =
        TABLE.split([';', '\n']).zip(meanings).fold(draft, |draft, (heading, meaning)| {
            draft.replace(
                &format!("# \"{heading}\" = \"\""),
                &format!("\"{heading}\" = \"{meaning}\""),
            )
        });
    office.write("mine.toml", completed + example("toml").split_once("[constants]").unwrap().1);
    assert_eq!(convert_by(&office, "mine.toml").expect(0).out, convert_by(&office, "cze.toml").out);
}

#[test]
fn a_faulty_layout_is_refused_with_all_its_faults() {
    let office = office("[peers.CZE]\nlayout = \"cze.toml\"\n");
    office.write(
        "cze.toml",
        "[columns]\nX = \"lattitude\"\nP = \"eirp\"\n[constants]\ngain_dbi = 380\n",
    );
    let faults =
        ["line 2, field X: \"lattitude\" is no field", "could be in dBW", "line 5, field gain_dbi"];
    assert_says(&convert_by(&office, "cze.toml").expect(2).err, &faults);
    assert_says(&office.run(&["list"]).expect(78).err, &faults);
}

#[test]
fn a_peers_layout_is_known_by_its_headings_and_is_shown_in_the_report() {
    let office = office("[peers.CZE]\nlayout = \"cze.toml\"\n");
    office.write("cze.toml", example("toml").replace("administration = \"CZE\"", ""));
    office.import(TABLE);
    assert_eq!(office.references(), ["P-1", "P-2"]);
    assert_eq!(office.assignments()[0]["administration"], "CZE");
    let report = office.run(&["received", "1"]).out;
    assert_says(&report, &["the layout cze.toml is used", "\"Y\" is read as latitude"]);
    // Its constants are for its own tables only.
    assert_says(
        &office.import(csv(&[quiet("A").with("eirp_dbw", "")])).expect(2).err,
        &["eirp_dbw: missing"],
    );
    let renamed = office.import(TABLE.replace("Úroveň", "Výkon [dBW]")).expect(2);
    assert_says(&renamed.err, &["lacks the column \"Úroveň\" of the layout cze.toml"]);
}

#[test]
fn a_link_may_have_one_row_for_each_direction() {
    let office = office("");
    let table = "hop,way,lat_0,lon_0,lat_1,lon_1,f,p\n\
                 7,up,48.82,16.1,48.88,16.1,24759,10\n\
                 8,down,48.9,16.2,48.9,16.3,25711,11\n\
                 7,down,48.82,16.1,48.88,16.1,25767,12\n";
    office.write("table.csv", table);
    office.write(
        "hops.toml",
        "[columns]\nhop = \"reference\"\nf = \"tx_frequency_mhz\"\np = \"power_dbm\"\n\
         [constants]\nadministration = \"CZE\"\ngain_dbi = 38\nbandwidth_mhz = 28\n\
         [directions]\ncolumn = \"way\"\na = \"up\"\nb = \"down\"\n",
    );
    let read = convert_by(&office, "hops.toml").expect(0).json();
    let fields = ["reference", "longitude", "tx_frequency_mhz", "rx_frequency_mhz", "eirp_dbw"];
    let stations = read["assignments"].as_array().unwrap().iter();
    assert_eq!(
        Vec::from_iter(stations.map(|it| fields.map(|field| it[field].to_string()).join(" "))),
        [
            "\"7-up\" 16.1 24759.0 25767.0 18.0",
            "\"7-down\" 16.1 25767.0 24759.0 20.0",
            "\"8-up\" 16.2 null 25711.0 null",
            "\"8-down\" 16.3 25711.0 null 19.0",
        ]
    );
    office.write("table.csv", table.replace("down,48.82,16.1,48.88", "down,48.88,16.1,48.82"));
    assert_says(
        &convert_by(&office, "hops.toml").expect(2).err,
        &["line 4: line 2 gives this link other positions"],
    );
}
