//! What a station says of its channel cannot hide interference.

use crate::support::{Office, Station, assert_says, csv, listener, loud};

#[test]
fn a_spacing_below_the_bandwidth_narrows_neither_mask() {
    let office = Office::austria();
    let check = |stations: &[Station]| {
        office.write("file", csv(stations));
        office.run_alone(&["check", "file", "--json"]).expect(1)
    };
    let wide = |station: Station| station.with("bandwidth_mhz", 112);
    let slipped = |station: Station| wide(station).with("channel_spacing_mhz", 3.5);
    let transmitter = || loud("T").with("tx_frequency_mhz", 24745).with("eirp_dbw", 20);
    for (honest, doubtful) in [
        ([listener("R"), wide(transmitter())], [listener("R"), slipped(transmitter())]),
        ([wide(listener("R")), transmitter()], [slipped(listener("R")), transmitter()]),
    ] {
        let (honest, doubtful) = (check(&honest).json(), check(&doubtful));
        assert_eq!(honest["victims"][0]["at_risk"], true);
        assert_eq!(doubtful.json()["victims"], honest["victims"]);
        assert_says(&doubtful.err, &["channel_spacing_mhz: 3.5 MHz is less than the bandwidth"]);
    }
}
