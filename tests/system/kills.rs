//! SIGKILL at random moments, while files and mails arrive. `FWACOORD_KILLS` sets how many.

use std::collections::{BTreeMap, BTreeSet};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rustix::process::Signal;

use crate::support::*;

fn column(office: &Office, sql: &str) -> Vec<String> {
    let database = office.database();
    let mut query = database.prepare(sql).unwrap();
    query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

#[test]
fn no_kill_loses_or_doubles_anything() {
    let kills: usize = std::env::var("FWACOORD_KILLS").map_or(36, |text| text.parse().unwrap());
    let (lab, mut random) = (Lab::with_imap(), StdRng::seed_from_u64(2000));
    let office = lab.austria();
    office.configure("settle_seconds = 0.2", "settle_seconds = 0.05");
    let (mut sent, mut in_breach) = (Vec::new(), Vec::new());
    for kill in 0..kills {
        // Every fourth kill may hit the start itself.
        let mut daemon = match kill % 4 {
            0 => Process::start(&mut office.daemon_command(), office.path("daemon.log")),
            _ => office.start(),
        };
        let reference = format!("CZE-{kill:05}");
        let station = if random.random_bool(0.25) {
            in_breach.push(reference.clone());
            loud(&reference)
        } else {
            // On a channel of its own, so that it adds to no breach.
            quiet(&reference).with("tx_frequency_mhz", 24563).with("eirp_dbw", -50)
        };
        if random.random_bool(0.5) {
            lab.notify(csv(&[station]));
        } else {
            office.write(&format!("inbox/{kill}.csv"), csv(&[station]));
        }
        sent.push(reference);
        pause(random.random_range(0..400));
        daemon.signal(Signal::KILL);
        assert_eq!(daemon.end(), None);
    }

    let before = office.references().len();
    let _daemon = office.start();
    let mut left = kills + 1;
    while left > 0 {
        left =
            until("progress", || Some(kills - office.references().len()).filter(|&now| now < left));
    }
    office.await_status("0 waiting, 0 refused");
    wait_for("the inbox", || office.files("inbox") == ["processed"]);
    assert_eq!(column(&office, "SELECT reference FROM revision ORDER BY reference"), sent);
    assert_eq!(office.outcomes(), vec!["applied"; kills]);
    assert_eq!(column(&office, "PRAGMA integrity_check"), ["ok"]);

    let (mails, mut alerts) = (lab.mails("duty"), BTreeMap::<_, BTreeSet<_>>::new());
    for mail in &mails {
        alerts.entry(mail.text()).or_default().insert(mail.header("Message-ID").unwrap());
    }
    assert!(alerts.values().all(|ids| ids.len() == 1), "a repeat has another Message-ID");
    let queued = column(&office, "SELECT '<' || message_id || '>' FROM mail");
    assert_eq!(BTreeSet::from_iter(alerts.values().flatten()), BTreeSet::from_iter(&queued));
    for reference in &in_breach {
        let news = format!("{reference} exceeds");
        assert!(alerts.keys().any(|text| text.contains(&news)), "no alert for {reference}");
    }
    println!(
        "{kills} kills; {before} applied between them; {} alerts, {} sent again",
        alerts.len(),
        mails.len() - alerts.len()
    );
}
