//! Coordinates, numbers, dates, emissions, patterns and pattern files.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let names =
        ["latitude", "longitude", "site_height_m", "in_use_date", "emission", "pattern", "tx_mask"];
    let (_, findings) = fwacoord_exchange::read_fields(names.map(|name| (name, text)));
    assert!(!findings.is_empty());
    let library = fwacoord_exchange::AntennaLibrary::new([("a.msi".into(), text.into())]);
    assert_eq!(library.files().count(), 1);
});
