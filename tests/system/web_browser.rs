//! The officer's day in real Chromium, without scripts and without a shell.

use serde_json::json;

use crate::support::*;

#[test]
fn a_conflict_goes_from_its_alert_through_the_objection_to_resolved() {
    let lab = Lab::with_imap();
    let desk = Desk::of(lab.austria(), "");
    let link_in = |mail: &Mail, path: &str| {
        let (text, start) = (mail.text(), format!("{}{path}", desk.url));
        let link = text.split_whitespace().find(|word| word.starts_with(&start));
        link.unwrap_or_else(|| panic!("no link to {path} in:\n{text}")).to_owned()
    };
    lab.notify(csv(&[loud("Z1")]));
    let alert = &lab.await_mails("duty", 1)[0];
    assert!(!alert.text().contains("fwacoord cases"), "no shell command: {}", alert.text());

    let browser = Browser::new(false);
    browser.open(&link_in(alert, "/cases/1"));
    assert!(!browser.text().contains("Z1"));
    browser.type_in("address", "duty@at.example");
    browser.press("Mail me a link");
    browser.open(&link_in(&lab.await_mails("duty", 2)[1], "/sign-in/"));
    browser.press("Sign in");
    assert_eq!(browser.url(), format!("{}/cases/1", desk.url));
    assert_says(&browser.text(), &["Case 1 open", "CZE Z1 exceeds", "6.76 dB", "REMEDIES"]);
    browser.element("//section//*[name()='svg']");

    browser.type_in("note", "I will write");
    browser.type_in("assign", "anna");
    browser.press("Acknowledge");
    assert_says(
        &browser.text(),
        &["Case 1 acknowledged", "acknowledged: I will write", "assigned to anna"],
    );

    browser.press("Draft the objection");
    browser.type_in("observations", "Seen at Retz\nsince Monday");
    browser.press("Update the draft");
    let text = browser.element("//textarea[@name='text'][contains(., 'Seen at Retz')]");
    browser.command(&format!("{text}/value"), json!({"text": "P.S. Please ring <me>."}));
    browser.press("Check before sending");
    assert_says(&browser.text(), &["cze@cz.example", "P.S. Please ring <me>.", "edited the text"]);
    assert!(lab.mails("cze").is_empty());
    browser.press("Send to cze@cz.example");
    assert_says(&browser.text(), &["duty@at.example sent to cze@cz.example"]);
    let objection = &lab.await_mails("cze", 1)[0];
    assert_says(&objection.text(), &["CZE Z1", "since Monday", "P.S. Please ring <me>."]);

    lab.notify(csv(&[quiet("Z1")]));
    browser.open(&link_in(&lab.await_mails("duty", 3)[2], "/received/2"));
    assert_says(&browser.text(), &["File 2 applied", "eirp_dbw"]);
    browser.press("Its 1 case");
    browser.press("CZE Z1");
    assert_says(&browser.text(), &["Case 1 resolved", "A change has resolved this case"]);
    browser.press("Today");
    assert_says(&browser.text(), &["No case is new, due or yours", "Service well"]);
    assert_eq!(browser.errors(), [json!(null); 0]);

    browser.press("Sign out");
    browser.open(&desk.url);
    assert_says(&browser.text(), &["Your mail address"]);
}

#[test]
fn our_stations_are_uploaded_changed_and_notified() {
    let peer = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\n";
    let desk = Desk::of(Office::new("AUT", peer), "");
    desk.office.write("ours.csv", csv(&[ours("R1").with("remarks", "two\nlines")]));
    let browser = Browser::new(false);
    browser.open(&desk.link(DUTY));
    browser.press("Sign in");
    browser.press("Take in your stations");
    let file = browser.element("//input[@type='file']");
    browser.command(&format!("{file}/value"), json!({"text": desk.office.path("ours.csv")}));
    browser.press("Take it in");
    browser.press("Its stations");
    browser.press("R1");

    browser.press("Change");
    browser.type_in("eirp_dbw", "loud");
    browser.press("Assess");
    browser.element("//input[@name='eirp_dbw'][@aria-invalid='true']");
    browser.type_in("eirp_dbw", "-12,5");
    browser.press("Assess");
    assert_says(&browser.text(), &["No conflict", "After eirp_dbw -10 -12.5 "]);
    browser.type_in("eirp_dbw", "45");
    browser.press("Save");
    assert_says(&browser.text(), &["Not saved yet", "There is a conflict", "AUT R1 exceeds"]);
    assert_eq!(desk.office.assignments()[0]["eirp_dbw"], -10.0);
    browser.press("Save");
    assert_says(
        &browser.text(),
        &["Changed", DUTY, "After eirp_dbw -10 45 Added", "pfd above the limit"],
    );

    browser.press("Sent");
    browser.press("Preview");
    assert_says(&browser.text(), &["R1 add Retz", "you are notifying a breach"]);
    browser.press("Send to cze@cz.example");
    assert_says(&browser.text(), &["is queued for cze@cz.example", DUTY]);
    wait_for("the notification", || {
        desk.office.mails().iter().any(|mail| mail.subject().contains("notification 0001"))
    });
}
