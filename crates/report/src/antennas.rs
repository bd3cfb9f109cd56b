//! The antenna library as a table and as JSON.

use fwacoord_exchange::{AntennaLibrary, AntennaModel};
use serde_json::{Value, json};

use crate::layout::table;
use crate::phrases::counted;

fn models(library: &AntennaLibrary) -> impl Iterator<Item = (&str, &AntennaModel)> {
    library.files().filter_map(|(file, model)| Some((file, model.ok()?)))
}

/// One model a line, with enough of its pattern to tell that it was read the right way round.
pub fn antennas_text(library: &AntennaLibrary) -> String {
    let row = |(file, model): (&str, &AntennaModel)| {
        let given = [
            model.name.clone(),
            model.frequency.map(|frequency| frequency.to_string()),
            model.gain.map(|gain| format!("{:.2}", gain.0)),
        ];
        let down =
            [0.0, 10.0, 90.0, 180.0].map(|at| format!("{:.1}", model.pattern.attenuation(at)));
        let given = given.map(|cell| cell.unwrap_or("-".into()));
        [file.into()].into_iter().chain(given).chain(down).collect()
    };
    let titles = ["File", "Name", ">MHz", ">dBi", ">dB down at 0°", ">10°", ">90°", ">180°"];
    match models(library).count() {
        0 => "No pattern file was read. The library is the folder that `antennas` names in the \
              configuration.\n"
            .into(),
        count => {
            format!("{}\n{}.\n", table(&titles, models(library).map(row)), counted(count, "model"))
        }
    }
}

/// With each whole pattern, as the field `pattern` takes it.
pub fn antennas_json(library: &AntennaLibrary) -> Value {
    let item = |(file, model): (&str, &AntennaModel)| {
        json!({
            "file": file, "name": model.name, "frequency_mhz": model.frequency,
            "gain_dbi": model.gain, "pattern": model.pattern,
        })
    };
    json!({"antennas": Vec::from_iter(models(library).map(item))})
}
