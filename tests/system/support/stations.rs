//! Made-up stations, and files that hold them.

use std::io::{Cursor, Write};

pub(crate) const COLUMNS: &str = "administration,reference,action,name,latitude,longitude,site_height_m,\
    antenna_height_m,tx_frequency_mhz,rx_frequency_mhz,bandwidth_mhz,eirp_dbw,antenna,gain_dbi,\
    beamwidth_deg,azimuth_deg,elevation_deg,polarisation";

/// One row of a table.
#[derive(Clone)]
pub(crate) struct Station(Vec<(String, String)>);

impl Station {
    fn of(values: &str) -> Self {
        Self(COLUMNS.split(',').zip(values.split(',')).map(|(k, v)| (k.into(), v.into())).collect())
    }

    pub(crate) fn with(mut self, field: &str, value: impl ToString) -> Self {
        self.0.retain(|cell| cell.0 != field);
        self.0.push((field.into(), value.to_string()));
        self
    }

    fn get(&self, field: &str) -> &str {
        self.0.iter().find(|cell| cell.0 == field).map_or("", |cell| &cell.1)
    }
}

/// In Znojmo on Austria's channel 6, and 6.76 dB above the limit at the border.
pub(crate) fn loud(reference: &str) -> Station {
    Station::of(&format!(
        "CZE,{reference},,Znojmo,48.8555,16.0488,290,40,24703,,28,7.5,sector,18,90,170,0,V"
    ))
}

/// The same, 50 dB weaker.
pub(crate) fn quiet(reference: &str) -> Station {
    loud(reference).with("eirp_dbw", -42.5)
}

/// An Austrian dish in Hollabrunn that listens toward Znojmo on channel 6.
pub(crate) fn listener(reference: &str) -> Station {
    Station::of(&format!(
        "AUT,{reference},,Hollabrunn,48.5622,16.0781,245,40,,24703,28,,dish,37,,359.3,0,V"
    ))
}

/// An Austrian sector in Retz that points north, on its own channel 1.
pub(crate) fn ours(reference: &str) -> Station {
    Station::of(&format!(
        "AUT,{reference},,Retz,48.7572,15.9519,260,35,24563,,28,-10,sector,18,90,0,0,V"
    ))
}

pub(crate) fn csv(stations: &[Station]) -> String {
    let mut columns: Vec<_> = COLUMNS.split(',').collect();
    for (field, _) in stations.iter().flat_map(|station| &station.0) {
        if !columns.contains(&field.as_str()) {
            columns.push(field);
        }
    }
    let quoted = |text: &str| {
        if text.contains([',', '"', '\r', '\n']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.into()
        }
    };
    let row = |s: &Station| {
        columns.iter().map(|column| quoted(s.get(column))).collect::<Vec<String>>().join(",") + "\n"
    };
    columns.join(",") + "\n" + &stations.iter().map(row).collect::<String>()
}

/// From CZE. `header` holds further elements.
pub(crate) fn xml(header: &str, stations: &[Station]) -> String {
    let element = |(name, text): &(String, String)| {
        format!("<{name}>{}</{name}>\n", text.replace('&', "&amp;").replace('<', "&lt;"))
    };
    let assignment = |station: &Station| {
        let elements: String =
            station.0.iter().filter(|cell| !cell.1.is_empty()).map(element).collect();
        format!("<assignment>\n{elements}</assignment>\n")
    };
    let assignments: String = stations.iter().map(assignment).collect();
    format!(
        "<notification version=\"1\">\n<header><from>CZE</from>{header}</header>\n{assignments}</notification>\n"
    )
}

pub(crate) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
