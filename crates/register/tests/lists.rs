//! The lists as a page asks for them: in windows, by station, and for the map.

#![cfg(test)]

use fwacoord_core::{Basis, Channel, Identity};
use fwacoord_exchange::Content;
use fwacoord_register::{CaseChange, CaseRow, List, Register, Settings, Stage, Window, filter_of};
use jiff::Timestamp;

const STATIONS: &str = "\
administration,reference,action,latitude,longitude,tx_frequency_mhz,rx_frequency_mhz,bandwidth_mhz,eirp_dbw,antenna,gain_dbi,azimuth_deg,far_end
AUT,R,,48.5622,16.0781,,24703,28,,dish,37,359.3,
CZE,A,,48.8555,16.0488,24703,,28,7.5,omni,,,
CZE,B,,49.5,16.0,24773,25781,56,-60,dish,37,10,C
CZE,GONE,,49.5,16.1,24563,,28,-60,omni,,,
";

#[test]
fn a_page_finds_its_rows_its_station_and_its_map() {
    let (folder, now) = (tempfile::tempdir().unwrap(), Timestamp::now());
    let settings = Settings {
        basis: Basis::built_in().unwrap(),
        us: "AUT".parse().unwrap(),
        mail_from: "a@at.example".into(),
        officers: vec!["b@at.example".into()],
        peers: Default::default(),
    };
    let mut register = Register::open(&folder.path().join("register")).unwrap();
    let deletion = format!("{}\nCZE,GONE,delete,,,,,,,,,,\n", STATIONS.lines().next().unwrap());
    for file in [STATIONS, &deletion] {
        register.import(&settings, "file", &Content::Bytes(file.into()), now).unwrap();
    }
    let filter = |list, pairs: &[(&str, &str)]| {
        filter_of(list, pairs.to_vec(), &settings.basis, now).unwrap()
    };
    let czech = |reference: &str| Identity {
        administration: "CZE".parse().unwrap(),
        reference: reference.into(),
    };

    // A form sends its blank fields too.
    let downward =
        filter(List::Assignments, &[("sort", "-reference"), ("near", " "), ("owner", "")]);
    let page = register.find_assignments(&downward, Window { offset: 1, limit: 1 }).unwrap();
    assert_eq!((page.total, page.rows.len(), &*page.rows[0].assignment.reference), (3, 1, "B"));
    assert!(register.find_cases(&downward, Window::ALL).is_err());
    assert_eq!(register.assignment(&czech("A")).unwrap().map(|row| row.file), Some(1));
    assert!(register.assignment(&czech("GONE")).unwrap().is_none());

    let map = register.map_stations(&settings.basis).unwrap();
    let channels = Vec::from_iter(map.iter().map(|station| &station.channels[..]));
    assert_eq!(channels, [&[Channel(6)][..], &[Channel(6)], &[Channel(8), Channel(9)]]);
    assert_eq!(map[2].far_end.as_deref(), Some("C"));

    // What an officer has closed is still a conflict of its station, and of its source.
    let receivers = filter(List::Cases, &[("kind", "receiver")]);
    register.change_cases(&receivers, &CaseChange::Close, None, "anna", now).unwrap();
    let shown = |rows: Vec<CaseRow>| Vec::from_iter(rows.iter().map(|row| (row.stage, row.site)));
    let both = [(Stage::Open, Some(map[1].site)), (Stage::Closed, Some(map[0].site))];
    assert_eq!(shown(register.lasting_cases().unwrap()), both);
    assert_eq!(shown(register.cases_of_station(&czech("A")).unwrap()), both);
    assert!(register.cases_of_station(&czech("B")).unwrap().is_empty());
    let counts = register.count_cases(&filter(List::Cases, &[])).unwrap();
    assert_eq!((counts.total, counts.at(Stage::Closed)), (1, 1));
}
