//! The plan page of the web desk, held against the command.

use serde_json::{Value, json};

use crate::support::*;

const LINK: &str = "latitude=48.57&longitude=16.57&antenna-height=60&gain=38.8&far-latitude=48.60\
    &far-longitude=16.516&far-site-height=260&far-antenna-height=60&reference=A&far-reference=B";
const DISH: &str = "latitude=48.5622&longitude=16.0781&site-height=245&antenna-height=40\
    &antenna=dish&gain=37&azimuth=356.2&eirp=10";

fn desk() -> Desk {
    let office = Office::austria();
    office.import(csv(&[loud("THEIRS")])).expect(0);
    Desk::of(office, "")
}

fn command(desk: &Desk, query: &str, more: &[&str]) -> Run {
    let flags = Vec::from_iter(query.split('&').map(|pair| format!("--{pair}")));
    let flags = Vec::from_iter(flags.iter().map(String::as_str));
    desk.office.run(&[&["plan"], &flags[..], more].concat())
}

fn flat(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// Where the links with these words lead.
fn addresses(page: &Answer, words: &str) -> Vec<String> {
    let links = page.body.split("<a href=\"").filter(|it| it.contains(&format!(">{words}</a>")));
    links.map(|link| link.split('"').next().unwrap().replace("&#38;", "&")).collect()
}

#[test]
fn a_link_s_page_says_all_that_the_command_says_and_leads_to_its_ends() {
    let desk = desk();
    let (officer, address) = (desk.sign_in(DUTY), format!("/plan/channels?{LINK}"));
    let (page, said) =
        (officer.get(&address).expect(200), command(&desk, LINK, &["--all"]).expect(0));
    let text = page.text().replace("the manual's page on terrain", "`fwacoord terrain`");
    for line in said.out.lines().filter(|line| !line.starts_with("--")) {
        assert_says(&text, &[&flat(line)]);
    }
    assert_says(
        &text,
        &["First end, site height : missing, so 216 m is taken", "probably clear by"],
    );
    let figures = command(&desk, LINK, &["--json"]).json();
    let download = officer.get(&format!("{address}&format=json")).body;
    assert_eq!(serde_json::from_str::<Value>(&download).unwrap(), figures);

    let forms = addresses(&page, "Enter");
    for (side, form) in forms[..2].iter().enumerate() {
        let mhz = figures["pairs"][0]["ends"][side]["tx_frequency_mhz"].as_f64().unwrap();
        let azimuth = &figures["ends"][side]["azimuth_deg"];
        let fields = [format!("tx_frequency_mhz={mhz}&"), format!("azimuth_deg={azimuth}&")];
        assert_says(
            form,
            &["/assignments/new?", &fields[0], &fields[1], ["far_end=B", "far_end=A"][side]],
        );
    }
    for form in &forms[..2] {
        let filled = officer.get(form).expect(200);
        assert!(form.contains(&format!("eirp_dbw={}&", filled.field("eirp_dbw"))));
        let typed =
            form.split_once('?').unwrap().1.split('&').map(|it| it.split_once('=').unwrap());
        let typed = Vec::from_iter(typed.chain([("revision", "0")]));
        assert!(officer.post("/assignments/change", &typed).expect(200).body.contains(">Save<"));
    }
    desk.office.import(officer.get(&addresses(&page, "CSV")[0]).expect(200).bytes).expect(0);
    assert_eq!(desk.office.references(), ["A", "B", "THEIRS"]);
    let again = officer.get(&format!("{address}&replaces=A")).expect(200);
    assert_says(&officer.get(&addresses(&again, "Enter")[1]).expect(200).text(), &["Change B"]);
}

#[test]
fn a_station_s_channels_are_ranked_and_only_usable_ones_are_offered() {
    let desk = desk();
    let (officer, address) = (desk.sign_in(DUTY), format!("/plan/channels?kind=station&{DISH}"));
    let greedy = officer.get(&address.replace("eirp=10", "eirp=50")).text();
    assert_says(&greedy, &["No channel permits the wanted e.i.r.p."]);
    let page = officer.get(&address).expect(200);
    let (text, said) = (page.text(), command(&desk, DISH, &[]).expect(0).out);
    let rows = Vec::from_iter(
        said.lines().map(flat).filter(|row| row.contains(" lower 2") || row.contains(" upper 2")),
    );
    assert_eq!(rows.len(), 36);
    for (channel, rest) in rows.iter().map(|row| row.split_once(' ').unwrap()) {
        assert!(
            ["good", "weak", "no"]
                .iter()
                .any(|fit| text.contains(&format!(" {channel} {fit} {rest}"))),
            "{rest}"
        );
    }
    assert!(text.contains(" 6 no upper") && !text.contains("--"), "{text}");

    let figures = command(&desk, DISH, &["--json"]).json();
    let usable = figures["channels"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["own_receiver"]["at_risk"] == false);
    let mut safe = Vec::from_iter(
        usable.filter_map(|it| it["harmless_eirp_dbw"].as_f64()).map(|it| it.min(10.0)),
    );
    safe.sort_by(|a, b| b.total_cmp(a));
    let eirp = |form: &String| {
        form.split("eirp_dbw=").nth(1).unwrap().split('&').next().unwrap().parse().unwrap()
    };
    let forms = addresses(&page, "Enter");
    assert_eq!(forms.iter().map(eirp).collect::<Vec<f64>>(), safe);
    assert!(
        forms.iter().all(|form| form.contains("rx_frequency_mhz=") && !form.contains("reference="))
    );
}

#[test]
fn a_fault_is_shown_at_its_field_and_what_was_typed_is_kept() {
    let desk = desk();
    let officer = desk.sign_in(DUTY);
    for (from, to, field, cause) in [
        ("gain=38.8", "gain=", "gain", "First end, gain : missing"),
        ("far-antenna-height=60", "", "far-antenna-height", "Far end, antenna height : missing"),
        ("48.60", "%22%3E%3Cb%3E", "far-latitude", "Far end, latitude :"),
        ("48.60&far-longitude=16.516", "48.57&far-longitude=16.57", "far-latitude", "0 m apart"),
        ("gain=38.8", "gain=38.8&margin=5", "margin", "Over the noise : not between 10 and 100"),
        ("gain=38.8", "gain=38.8&margin=30&eirp=3", "margin", "give one of the two"),
        ("gain=38.8", "gain=38.8&eirp=much", "eirp", "\"much\" is no number"),
        ("gain=38.8", "gain=38.8&replaces=X", "replaces", "Replaces : the register has no X"),
    ] {
        let page = officer.get(&format!("/plan/channels?{}", LINK.replace(from, to))).expect(400);
        assert_says(&page.text(), &[cause]);
        let faulty = Vec::from_iter(
            page.body.split("<input id=\"").filter(|it| it.contains("aria-invalid")),
        );
        assert!(faulty.len() == 1 && faulty[0].starts_with(&format!("{field}\"")), "{faulty:?}");
        assert!(page.field("longitude") == "16.57" && !page.body.contains("\"><b>"));
    }
}

#[test]
fn both_ends_are_set_on_the_map() {
    let (desk, browser) = (desk(), Browser::new(true));
    browser.open(&desk.link(DUTY));
    browser.press("Sign in");
    browser.errors();
    browser.open(&format!("{}/plan?antenna-height=60&far-antenna-height=60&gain=38.8", desk.url));
    // The middle of the map lies in Austria, and a pixel is some hundred metres.
    let canvas = browser.element("//figure[not(@hidden)]//canvas");
    let origin = json!({"element-6066-11e4-a52e-4f735466cecf": canvas.rsplit('/').next()});
    for east in [40, 60] {
        let steps = json!([{"type": "pointerMove", "origin": origin, "x": east, "y": 0},
            {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0}]);
        browser.command(
            "/actions",
            json!({"actions": [{"type": "pointer", "id": "mouse", "actions": steps}]}),
        );
    }
    browser.press("Rank the channels");
    assert_says(
        &browser.text(),
        &["A link of AUT over", "Channel pairs, best first", " 89.9", " 270.0"],
    );
    assert_eq!(browser.errors(), [Value::Null; 0]);
}
