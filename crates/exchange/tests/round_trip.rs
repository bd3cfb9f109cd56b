//! Whatever is written is read back: exactly as XML, CSV and JSON, and to its rounding as Annex 2B.

#![cfg(test)]

use fwacoord_core::*;
use fwacoord_exchange::*;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

fn text(rng: &mut Rng, more: &[&str]) -> String {
    let pieces = [
        &[
            "a", "Žď", "ő", "=", "+", "-", "@", "'", "\"", ",", ";", "<b>", "&amp;", "]]>", "1,5",
            "x y", "中",
        ],
        more,
    ]
    .concat();
    let middle: String =
        (0..rng.random_range(1..6)).map(|_| *pieces.choose(rng).unwrap()).collect();
    middle + "z"
}

fn table(rng: &mut Rng, end: f64) -> String {
    let count = rng.random_range(1..9);
    let point = |step| {
        format!(
            "{}:{}",
            end * f64::from(step) / 8.0,
            f64::from(step * 8) + f64::from(rng.random_range(0..80)) / 10.0
        )
    };
    ["0:0".into()].into_iter().chain((1..=count).map(point)).collect::<Vec<_>>().join(" ")
}

fn station(rng: &mut Rng, number: usize) -> Assignment {
    let site = Position::new(rng.random_range(-89.0..89.0), rng.random_range(-179.0..179.0));
    let mut p =
        Particulars::new("CZE".parse().unwrap(), &format!("{}{number}", text(rng, &[])), site);
    let mut maybe = |range: std::ops::Range<f64>, share| {
        let scale = 10f64.powi(rng.random_range(0..5));
        rng.random_bool(share).then(|| (rng.random_range(range) * scale).round() / scale + 0.0)
    };
    p.site_height_m = maybe(-100.0..3000.0, 1.0).map(Metres);
    p.antenna_height_m = maybe(0.0..300.0, 1.0).map(Metres);
    p.tx_frequency_mhz = maybe(3000.0..80_000.0, 0.7).map(Megahertz);
    p.rx_frequency_mhz =
        maybe(3000.0..80_000.0, if p.tx_frequency_mhz.is_some() { 0.5 } else { 1.0 })
            .map(Megahertz);
    p.channel_spacing_mhz = maybe(1.0..112.0, 0.3).map(Megahertz);
    p.eirp_dbw = maybe(-40.0..55.0, 1.0).map(Dbw);
    p.gain_dbi = maybe(12.0..50.0, 1.0).map(Db);
    p.feeder_loss_db = maybe(0.0..5.0, 0.5).map(Db);
    p.beamwidth_deg = maybe(10.0..180.0, 1.0).map(Degrees);
    p.azimuth_deg = maybe(0.0..360.0, 1.0).map(Degrees);
    p.elevation_deg = maybe(-20.0..20.0, 0.8).map(Degrees);
    p.noise_figure_db = maybe(2.0..12.0, 0.3).map(Db);
    p.noise_dbw = maybe(-140.0..-110.0, 0.3).map(Dbw);
    p.bandwidth_mhz = [0.5, 3.5, 28.0, 112.0].choose(rng).copied().map(Megahertz);
    p.antenna = *[AntennaKind::Dish, AntennaKind::Sector, AntennaKind::Omni].choose(rng).unwrap();
    p.polarisation =
        *[None, Some(Polarisation::Horizontal), Some(Polarisation::Vertical)].choose(rng).unwrap();
    p.station_type =
        *[None, Some(StationType::Central), Some(StationType::PointToPoint)].choose(rng).unwrap();
    [p.name, p.operator, p.remarks] =
        [(); 3].map(|()| rng.random_bool(0.7).then(|| text(rng, &["a\nb", "a\tb"])));
    [p.pattern, p.cross_pattern] =
        [360.0, 180.0].map(|end| rng.random_bool(0.3).then(|| table(rng, end).parse().unwrap()));
    [p.tx_mask, p.rx_mask] =
        [(); 2].map(|()| rng.random_bool(0.3).then(|| table(rng, 56.0).parse().unwrap()));
    p.in_use_date = rng
        .random_bool(0.5)
        .then(|| jiff::civil::date(2026, rng.random_range(1..13), rng.random_range(1..29)));
    [p.far_end, p.antenna_model, p.equipment_class] =
        [(); 3].map(|()| rng.random_bool(0.3).then(|| text(rng, &[])));
    p.atpc_db = [None, Some(Db(0.0)), Some(Db(12.5))].choose(rng).copied().flatten();
    p.coordination_status =
        *[None, Some(CoordinationStatus::Requested), Some(CoordinationStatus::Agreed)]
            .choose(rng)
            .unwrap();
    p.request_date = rng.random_bool(0.3).then(|| jiff::civil::date(2026, 2, 1));
    // Annex 2B cannot carry a cross-polar pattern without its polarisation.
    p.cross_pattern.take_if(|_| p.polarisation.is_none());
    p.try_into().unwrap()
}

fn through(format: Format, header: &Header, changes: &[Change]) -> (Header, Vec<Change>) {
    let bytes = write(format, header, changes, &WriteOptions::default()).unwrap().bytes;
    let mut contents = read("file", &Content::Bytes(bytes), &ReadOptions::default());
    assert!(!contents.has_errors(), "{format}: {:?}", contents.diagnostics);
    let notification = contents.notifications.remove(0);
    (notification.header, notification.entries.into_iter().map(|entry| entry.change).collect())
}

fn header(rng: &mut Rng) -> Header {
    let mut header = Header::default();
    (header.from, header.to) = ("CZE".parse().ok(), "D".parse().ok());
    (header.serial, header.date) = (Some(rng.random()), Some(jiff::civil::date(2026, 3, 1)));
    header.contact = Some("Žofie Nováková".into());
    header.scope = *[Scope::Changes, Scope::Complete].choose(rng).unwrap();
    header
}

#[test]
fn xml_csv_and_json_carry_everything() {
    for seed in 0..150 {
        let rng = &mut Rng::seed_from_u64(seed);
        let change = |number| match (station(rng, number), number % 3) {
            (station, 0) => Change::Add(station),
            (station, 1) => Change::Modify(station),
            (station, _) => Change::Delete(station.identity(), None),
        };
        let changes: Vec<_> = (0..5).map(change).collect();
        let header = header(rng);
        assert_eq!(
            through(Format::Xml, &header, &changes),
            (header.clone(), changes.clone()),
            "seed {seed}"
        );
        assert_eq!(through(Format::Csv, &header, &changes).1, changes, "seed {seed}");
        assert_eq!(through(Format::Json, &header, &changes).1, changes, "seed {seed}");
    }
}

#[test]
fn a_form_that_is_saved_as_it_was_opened_changes_nothing() {
    for seed in 0..300 {
        let station = station(&mut Rng::seed_from_u64(seed), 1);
        let fields = form_fields(Some(&station)).into_iter();
        let typed: Vec<_> = fields.map(|field| (field.name.into(), field.value)).collect();
        let options = ReadOptions::default();
        let file = form_file(&station.identity(), Some(&station), &typed, &options.antennas);
        let contents = read("form", &Content::Bytes(file.unwrap()), &options);
        assert!(
            contents.entries().map(|it| &it.change).eq([&Change::Modify(station)]),
            "seed {seed}"
        );
    }
}

#[test]
fn json_that_is_damaged_anywhere_is_read_or_refused() {
    let mut rng = Rng::seed_from_u64(1);
    let changes = [1, 2].map(|number| Change::Add(station(&mut rng, number)));
    let json = write(Format::Json, &Header::default(), &changes, &Default::default()).unwrap();
    for _ in 0..1000 {
        let (mut bytes, marks) = (json.bytes.clone(), b"{}[]\",:\\ 0e-");
        let place = rng.random_range(0..bytes.len());
        bytes[place] = marks[rng.random_range(0..marks.len())];
        let contents = read("file", &Content::Bytes(bytes), &ReadOptions::default());
        assert!(contents.has_errors() || contents.entries().count() == 2, "byte {place}");
    }
}

#[test]
fn annex_2b_carries_the_physics_to_its_rounding() {
    for seed in 0..300 {
        let rng = &mut Rng::seed_from_u64(seed);
        let (station, header) = (station(rng, 0), header(rng));
        let (header_read, changes) =
            through(Format::Annex2b, &header, &[Change::Add(station.clone())]);
        let records = as_annex2b_records(&station);
        assert_eq!((&header_read, changes.len()), (&header, records.len()), "seed {seed}");
        for (got, want) in changes.iter().map(|change| change.assignment().unwrap()).zip(&records) {
            let exact = |a: &Assignment| {
                let pointing = (
                    a.antenna,
                    a.gain_dbi,
                    a.azimuth_deg,
                    a.elevation_deg,
                    a.polarisation,
                    [&a.pattern, &a.cross_pattern].map(|t| t.as_ref().map(Pattern::spelled_out)),
                    [&a.tx_mask, &a.rx_mask].map(Option::is_some),
                );
                (
                    a.identity(),
                    a.tx_frequency_mhz,
                    a.rx_frequency_mhz,
                    a.bandwidth_mhz,
                    a.eirp_dbw,
                    [a.in_use_date, a.request_date],
                    a.atpc_db,
                    a.coordination_status.unwrap_or(CoordinationStatus::Preferential),
                    pointing,
                )
            };
            assert_eq!(exact(got), exact(want), "seed {seed}");
            let [table, wanted] = [got, want].map(|a| a.tabulated_pattern().spelled_out());
            assert_eq!(table, wanted, "seed {seed}");
            assert!(
                (got.latitude - want.latitude).abs().max((got.longitude - want.longitude).abs())
                    <= 0.5 / 3600.0
            );
            assert!((got.site_height_m.unwrap().0 - want.site_height_m.unwrap().0).abs() <= 0.5);
            assert!(got.rx_frequency_mhz.is_none() || (got.noise() - want.noise()).0.abs() < 1e-6);
        }
        assert_eq!(
            through(Format::Annex2b, &header, &changes).1,
            changes,
            "seed {seed}: a second trip changes nothing"
        );
    }
}
