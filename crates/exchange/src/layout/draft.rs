//! A first layout for a table, for an officer to complete.

use fwacoord_core::one_line;
use serde_json::Value;

/// One column of the table.
pub(crate) struct Sample {
    pub(crate) name: String,
    /// What it is read as without a layout.
    pub(crate) meaning: Option<String>,
    /// Why it is not.
    pub(crate) doubt: Option<String>,
    /// The first ones, in quotes.
    pub(crate) values: Vec<String>,
}

const INTRODUCTION: &str = "\
# Check each column, and complete those that begin with #. A column is one of these:
#   a field of the template, as \"tx_frequency_mhz\", or with another unit, as \"tx_frequency_ghz\"
#   the same with _a or _b after it, for one end of a link
#   \"ignore\"
";
const DIRECTIONS: &str = "\
# Only if a link has one row for each direction: the column that tells them apart,
# and what it says where end a transmits, and where end b does.
# [directions]
# column = \"\"
# a = \"\"
# b = \"\"
";
/// Each constant that is offered, after the beginnings of the meanings that make it needless.
const CONSTANTS: [(&[&str], &str); 6] = [
    (&["administration"], "administration"),
    (&["antenna_height"], "antenna_height_m"),
    (&["bandwidth", "emission", "channel_spacing"], "bandwidth_mhz"),
    (&["eirp", "power"], "power_dbm"),
    (&["gain"], "gain_dbi"),
    (&["polarisation"], "polarisation"),
];

/// The text of a layout file.
pub(crate) fn draft(columns: &[Sample]) -> String {
    let mut text = format!("{INTRODUCTION}\n[columns]\n");
    for Sample { name, meaning, doubt, values } in columns {
        // A string of JSON is a key of TOML too.
        let heading = Value::from(&*one_line(name));
        let line = match meaning {
            Some(meaning) => format!("{heading} = \"{meaning}\""),
            None => format!("# {heading} = \"\""),
        };
        let values = if values.is_empty() { "empty".into() } else { values.join(", ") };
        let doubt = doubt.as_ref().map(|doubt| format!("; it {doubt}")).unwrap_or_default();
        text += &format!("{line:<52} # {}\n", one_line(&(values + &doubt)));
    }
    text +=
        "\n# Values for stations whose cell is blank, or that have no such column.\n[constants]\n";
    let meanings = || columns.iter().filter_map(|column| column.meaning.as_ref());
    for (given, name) in CONSTANTS {
        if !meanings().any(|meaning| given.iter().any(|start| meaning.starts_with(start))) {
            text += &format!("# {name} =\n");
        }
    }
    if meanings().any(|meaning| meaning.ends_with("_b")) {
        text += &format!("\n{DIRECTIONS}");
    }
    text
}
