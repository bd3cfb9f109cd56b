//! The map of the web desk: its data, and in a real browser its clicks.

use serde_json::{Value, json};

use crate::support::*;

const HOSTILE: &str = "<img src=x onerror=alert(1)>&\"'";

/// A conflict in Znojmo with a second station on its mast, and two links of ours.
fn desk() -> Desk {
    let office = Office::austria();
    let end = |reference, latitude, azimuth, tuning: [u32; 2]| {
        let dish = listener(reference).with("latitude", latitude).with("azimuth_deg", azimuth);
        dish.with("eirp_dbw", -20)
            .with("tx_frequency_mhz", tuning[0])
            .with("rx_frequency_mhz", tuning[1])
    };
    let stations = [
        loud("LOUD"),
        quiet(HOSTILE).with("name", "<b>Mast</b>").with("tx_frequency_mhz", 24591),
        end("A", 48.30, 0, [24563, 25571]).with("far_end", "B"),
        end("B", 48.32, 180, [25571, 24563]),
        end("C", 48.10, 0, [24675, 25683]),
        end("D", 48.12, 180, [25683, 24675]),
    ];
    office.import(csv(&stations)).expect(0);
    Desk::of(office, "")
}

fn data(officer: &Visitor, path: &str) -> Value {
    let answer = officer.get(path).expect(200);
    assert_eq!(answer.header("content-type"), "application/json");
    serde_json::from_str(&answer.body).unwrap()
}

fn column(rows: &Value, key: impl serde_json::value::Index) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[&key].clone()).collect()
}

#[test]
fn the_map_has_the_stations_cases_and_links_that_its_filters_let_through() {
    let desk = desk();
    let officer = desk.sign_in(DUTY);
    let marks = |query: &str| data(&officer, &format!("/map/stations?{query}"));
    let all = marks("");
    assert_eq!(all["stations"][5], json!(["CZE", "LOUD", [48.8555, 16.0488], 170.0, [6]]));
    let terrain = &desk.office.run(&["cases", "--json"]).json()["cases"][0]["terrain"];
    assert_eq!(all["cases"], json!([[5, terrain]]));
    for (query, references, cases) in [
        ("administration=CZE", json!([HOSTILE, "LOUD"]), 1),
        ("channel=1-2", json!(["A", "B", HOSTILE]), 0),
        ("channel=5,6&administration=AUT", json!(["C", "D"]), 0),
        ("channel=18", json!([]), 0),
    ] {
        let shown = marks(query);
        assert_eq!(column(&shown["stations"], 1), references, "{query}");
        assert_eq!(shown["cases"].as_array().unwrap().len(), cases, "{query}");
    }
    assert_eq!(
        data(&officer, "/map/links"),
        json!([["AUT", "A", "B", true], ["AUT", "C", "D", false]])
    );
    assert_says(&officer.get("/map?channel=19").expect(400).text(), &["the channels are 1 to 18"]);

    // Closing a case does not take its conflict off the map, but mending it does.
    desk.office.run(&["cases", "close", "1", "--note", "agreed"]).expect(0);
    assert_eq!(marks("")["cases"], json!([[5, "aside"]]));
    desk.office
        .import(csv(&[
            quiet("LOUD"),
            quiet("D").with("administration", "AUT").with("action", "delete"),
        ]))
        .expect(0);
    assert_eq!(data(&officer, "/map/links"), json!([["AUT", "A", "B", true]]));
    assert_eq!(marks("")["cases"], json!([]));
}

#[test]
fn the_land_has_the_lines_of_a_channel_and_relief_only_with_a_model() {
    let desk = Desk::of(Office::austria(), "");
    let officer = desk.sign_in(DUTY);
    let land = |filter: &str| {
        data(&officer, &format!("/map/land?latitude=48.76&longitude=16.05&radius=20000&{filter}"))
    };
    assert_eq!(column(&land("")["borders"], "zone"), json!(["M"]));
    // Channel 6 is Austria's here, so its line runs through Moravia.
    let has_line = |filter| land(filter)["preferential"] != json!([]);
    assert!(has_line("channel=6") && has_line("channel=6&administration=AUT"));
    assert!(!has_line("channel=6&administration=CZE") && has_line("channel=3&administration=CZE"));
    for bad in ["latitude=NaN&longitude=16&radius=1000", "latitude=48&longitude=16&radius=0", ""] {
        officer.get(&format!("/map/land?{bad}")).expect(400);
    }

    let (alps, ocean) =
        ("/map/relief?zoom=8&column=137&row=89", "/map/relief?zoom=8&column=100&row=89");
    let [steep, level] = [alps, ocean].map(|tile| officer.get(tile).expect(200).bytes);
    assert!(steep.starts_with(b"\x89PNG") && steep.len() > 10 * level.len());
    for none in ["zoom=8&column=256&row=0", "zoom=200&column=0&row=0"] {
        officer.get(&format!("/map/relief?{none}")).expect(404);
    }
    assert_says(&officer.get("/map").text(), &["Relief: NOAA GLOBE", "The map needs scripts"]);

    let office = Office::austria();
    office.configure("state_dir", "terrain = \"none\"\nstate_dir");
    let desk = Desk::of(office, "");
    let officer = desk.sign_in(DUTY);
    officer.get(alps).expect(404);
    assert!(!officer.get("/map").expect(200).body.to_lowercase().contains("relief"));
}

#[test]
fn stations_towns_and_cases_are_found() {
    let desk = desk();
    let officer = desk.sign_in(DUTY);
    let found = |text: &str| data(&officer, &format!("/map/search?text={text}"));
    assert_eq!(found("znoj")["towns"][0]["title"], "Znojmo");
    assert_eq!(column(&found("znoj")["stations"], "reference"), json!(["LOUD"]));
    assert_eq!(found("Wien")["towns"][0]["title"], "Vienna");
    assert_eq!(found("48.5,16.25")["towns"][0]["place"], json!([48.5, 16.25]));

    let opened = "data-administration=\"CZE\" data-reference=\"LOUD\"";
    for address in ["/map?case=1", "/map?administration=CZE&reference=LOUD"] {
        let page = officer.get(address).expect(200).body;
        assert!(page.contains(opened) && !page.contains(" selected"), "{page}");
    }
    officer.get("/map?case=2").expect(404);
    let missing = officer.get("/map?reference=%3Cb%3E").expect(200);
    assert!(
        missing.text().contains("The register has no <b> of AUT")
            && !missing.body.contains("no <b>")
    );
}

#[test]
fn a_click_opens_a_station_of_a_shared_mast_and_its_text_stays_text() {
    let (desk, browser) = (desk(), Browser::new(true));
    browser.open(&desk.link(DUTY));
    browser.press("Sign in");
    browser.errors();
    let click = |xpath: &str| browser.command(&(browser.element(xpath) + "/click"), json!({}));
    browser.open(&format!("{}/map?at=48.8555,16.0488&zoom=12", desk.url));
    wait_for("the stations", || {
        click("//div[@class='pane']/canvas");
        browser.text().contains("2 stations here")
    });
    click("//section//button[contains(., 'onerror')]");
    browser.element("//h3[.='No case']");
    assert_says(&browser.text(), &[&format!("CZE {HOSTILE} <b>Mast</b>"), "24591 MHz, channel 2"]);

    // The address leads back to it.
    browser.open(&browser.url());
    browser.element("//h2/a[contains(., 'onerror')]");
    let images = json!({"script": "return document.images.length", "args": []});
    assert_eq!(browser.command("/execute/sync", images), 0);

    browser.command(&(browser.element("//*[@id='search']") + "/value"), json!({"text": "loud\n"}));
    browser.element("//a[@href='/cases/1']");
    browser.element("//a[@href='/assignments/CZE?reference=LOUD']");
    click("//select[@name='administration']/option[.='AUT']");
    wait_for("the filter", || {
        browser.text().contains("4 stations in all") && browser.url().contains("administration=AUT")
    });
    assert_eq!(browser.errors(), [Value::Null; 0]);
}
