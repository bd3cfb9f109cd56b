//! A form must not overwrite what has changed since it was opened.

#![cfg(test)]

use std::collections::BTreeMap;

use fwacoord_core::{Basis, Identity};
use fwacoord_register::{Error, Register, Settings, StationEdit, StationForm};
use jiff::Timestamp;

const FIELDS: [(&str, &str); 6] = [
    ("latitude", "47.5"),
    ("longitude", "14.9"),
    ("tx_frequency_mhz", "24563"),
    ("bandwidth_mhz", "28"),
    ("eirp_dbw", "-40"),
    ("antenna", "omni"),
];

#[test]
fn an_outdated_form_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let mut register = Register::open(&folder.path().join("register.sqlite")).unwrap();
    let settings = Settings {
        basis: Basis::built_in().unwrap(),
        us: "AUT".parse().unwrap(),
        mail_from: "a@at.example".into(),
        officers: vec!["b@at.example".into()],
        peers: BTreeMap::new(),
    };
    let station = || Identity { administration: settings.us, reference: "A1".into() };
    let save = |register: &mut Register, edit: StationEdit, revision| {
        let saved =
            register.save_station(&settings, &edit.as_of(revision), "anna", Timestamp::now());
        saved.map(drop).map_err(|error: Error| error.to_string())
    };
    let named = |name| StationEdit::set(station(), [("name", name)]);

    let blank = StationForm::blank().revision;
    save(&mut register, StationEdit::set(station(), FIELDS), blank).unwrap();
    let refusal = save(&mut register, StationEdit::set(station(), FIELDS), blank).unwrap_err();
    assert!(refusal.contains("in the register already"), "{refusal}");

    let opened = register.station_form(&station()).unwrap().revision;
    save(&mut register, named("first"), opened).unwrap();
    for edit in [named("second"), StationEdit::delete(station())] {
        assert!(save(&mut register, edit, opened).unwrap_err().contains("changed in the meantime"));
    }
    assert_eq!(register.assignments().unwrap()[0].name.as_deref(), Some("first"));

    let opened = register.station_form(&station()).unwrap().revision;
    save(&mut register, StationEdit::delete(station()), opened).unwrap();
    assert!(save(&mut register, named("third"), opened).unwrap_err().contains("deleted in the"));
    assert_eq!(register.count_received().unwrap(), 3);
}
