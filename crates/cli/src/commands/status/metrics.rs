//! The status in Prometheus's text format.

use fwacoord_office::{Contact, Status};
use jiff::Timestamp;

fn gauge(name: &str, help: &str, samples: impl IntoIterator<Item = (String, i64)>) -> String {
    let sample = |(labels, value)| format!("fwacoord_{name}{labels} {value}\n");
    let samples: String = samples.into_iter().map(sample).collect();
    format!("# HELP fwacoord_{name} {help}\n# TYPE fwacoord_{name} gauge\n{samples}")
}

pub(super) fn text(status: &Status, now: Timestamp) -> String {
    let one = |name, help, value: i64| gauge(name, help, [(String::new(), value)]);
    let count = |name, help, value: usize| one(name, help, value as i64);
    let each_duty = |name, help, value: fn(&Contact) -> i64| {
        let labelled = |(duty, contact)| (format!("{{duty=\"{duty}\"}}"), value(contact));
        gauge(
            name,
            help,
            status.duties().map(|(duty, contact)| (duty.name(), contact)).map(labelled),
        )
    };
    let age = status.oldest_waiting().map_or(0, |queued| now.duration_since(queued).as_secs());
    let of_daemon = [
        one("status_timestamp_seconds", "When this was written.", now.as_second()),
        one("daemon_running", "Whether the daemon runs.", status.daemon_running.into()),
        count("needs_attention", "Things that need a person.", status.needs_attention.len()),
        each_duty("last_contact_timestamp_seconds", "When all was last well.", |contact| {
            contact.last_contact.map_or(0, Timestamp::as_second)
        }),
        each_duty("failing", "Whether the last round failed.", |c| c.error.is_some().into()),
    ];
    let of_register = [
        count(
            "mail_waiting",
            "Deliveries in the queue.",
            status.mail_queue.len() - status.refused(),
        ),
        count("mail_refused", "Deliveries that the server refused.", status.refused()),
        one("mail_oldest_age_seconds", "Age of the oldest waiting delivery.", age),
        count("held_files", "Files that wait for a decision.", status.held.len()),
        count(
            "rejected_files",
            "Rejected files that wait for a correction.",
            status.rejected.len(),
        ),
        count("open_cases", "Cases that nobody has acknowledged.", status.open_cases),
        count("acknowledged_cases", "Cases in hand.", status.acknowledged_cases),
    ];
    of_daemon.concat()
        + &if status.register_readable { of_register.concat() } else { String::new() }
}
