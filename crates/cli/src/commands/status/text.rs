//! The status for a terminal.

use fwacoord_core::one_line;
use fwacoord_office::Status;
use fwacoord_report::timestamp;

pub(super) fn of(status: &Status) -> String {
    let daemon = if status.daemon_running { "running" } else { "not running" };
    let mut lines = vec![("Daemon".into(), daemon.into())];
    for (duty, contact) in status.sources() {
        let reached = contact.last_contact.map(|at| format!("last reached {}", timestamp(at)));
        lines.push((duty.title(), reached.unwrap_or("never reached".into())));
    }
    let (refused, oldest) = (status.refused(), status.oldest_waiting());
    let since =
        oldest.map(|at| format!(" (the oldest since {})", timestamp(at))).unwrap_or_default();
    let (open, acknowledged) = (status.open_cases, status.acknowledged_cases);
    lines.extend([
        (
            "Mail".into(),
            format!("{} waiting{since}, {refused} refused", status.mail_queue.len() - refused),
        ),
        ("Held".into(), status.held.len().to_string()),
        ("Rejected".into(), status.rejected.len().to_string()),
        ("Cases".into(), format!("{open} open, {acknowledged} acknowledged")),
    ]);
    let figures: String =
        lines.iter().map(|(label, value)| format!("{label:9}{value}\n")).collect();
    let needs: String = status
        .needs_attention
        .iter()
        .map(|need| format!("- {}\n", one_line(&need.to_string())))
        .collect();
    let heading = if needs.is_empty() { "Nothing needs a person." } else { "Needs a person:" };
    format!("{figures}\n{heading}\n{needs}")
}
