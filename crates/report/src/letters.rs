//! Mails other than the alert.

use fwacoord_casework::{HeldItem, Outcome, Tally};
use fwacoord_core::{Administration, Severity};
use jiff::Timestamp;

use crate::directions::Steps;
use crate::layout::Page;
use crate::phrases::{counted, timestamp};
use crate::{Attachment, Intake, Kind, Letter, Thread};

const MOST_LINES: usize = 200;

/// Tells an authenticated sender what became of their mail. It speaks of their own records only,
/// and never of conflicts: those would reveal our stations, and silence on them would read as consent.
pub fn receipt(intake: &Intake<'_>, us: Administration, subject: &str, thread: Thread) -> Letter {
    let mut page = Page::default();
    page.line(&format!(
        "The administration {us} received your mail on {}.",
        timestamp(intake.received)
    ));
    match intake.outcome {
        Outcome::Applied if intake.tally == Tally::default() => {
            page.paragraph("It has been passed to an officer.")
        }
        Outcome::Applied => page
            .paragraph(&format!("Its records were accepted for our register: {}.", intake.tally)),
        Outcome::Rejected => page.paragraph(
            "It could not be accepted, and none of its records was entered. \
             Please correct the faults below and send the whole notification again.",
        ),
        Outcome::Held => {
            page.paragraph("None of its records has been entered yet. It is held for an officer.")
        }
        _ => page.paragraph("We had received the same notification before."),
    }
    // A held mail may name other countries' stations, and a finding could tell whether they exist.
    if intake.outcome == Outcome::Rejected
        || (intake.outcome == Outcome::Applied && intake.tally != Tally::default())
    {
        for (title, severity) in [
            ("Faults", Severity::Error),
            ("Please check", Severity::Attention),
            ("Warnings", Severity::Warning),
        ] {
            intake
                .notice(title, severity, MOST_LINES)
                .iter()
                .for_each(|notice| page.notice(notice));
        }
    }
    page.paragraph(
        "This is an automatic receipt. It is no agreement to any assignment, \
         and says nothing on whether the assignments keep the limits.",
    );
    let subject = if subject.to_lowercase().starts_with("re:") {
        subject.into()
    } else {
        format!("Re: {subject}")
    };
    let is_accepted = !matches!(intake.outcome, Outcome::Rejected | Outcome::Held);
    let kind = if is_accepted { Kind::Receipt } else { Kind::Refusal };
    Letter { thread, ..Letter::new(kind, &subject, page.finish()) }
}

/// Tells the officer of mails that count for no administration.
pub fn digest(held: &[HeldItem]) -> Letter {
    let mut page = Page::default();
    page.line(
        "These mails are held and have changed nothing, because their sender could not be verified \
         or spoke for another administration, or because the server does not hand them over.",
    );
    for item in held.iter().take(MOST_LINES) {
        page.gap();
        page.item(
            &format!("{}.", item.number),
            &format!("{}, received {}", item.name, timestamp(item.received)),
        );
        page.fact("Because", &item.reason);
        page.fact("Holds", &item.summary);
    }
    page.omitted(held.len(), MOST_LINES);
    page.paragraph(
        "Read each, and release it only after the sender has confirmed it by another way.",
    );
    let on_first = |number| {
        let steps = Steps::default()
            .command(&format!("To read file {number}"), &format!("received {number}"));
        steps.on_held(number).both("All that is held", "received", "held")
    };
    Letter::new(
        Kind::Digest,
        &format!("Held: release or discard {}", counted(held.len(), "mail")),
        page.finish(),
    )
    .ending_in(held.first().map(|first| on_first(first.number)).unwrap_or_default())
}

/// Tells the officer that the `source` (inbox, intake or mailbox) at `place` has been failing.
pub fn outage(source: &str, place: &str, since: Timestamp, cause: &str) -> Letter {
    let mut page = Page::default();
    page.line(&format!(
        "The {source} is failing. Notifications may lie unchecked until that ends, so no news is not good news."
    ));
    page.gap();
    page.fact("Where", place);
    page.fact("Since", &timestamp(since));
    page.fact("Cause", cause);
    page.paragraph(
        "Pass this on to whoever runs the server. The daemon keeps trying, takes in what has waited, and writes again when all is well.",
    );
    Letter::new(Kind::Outage, &format!("Outage: the {source} is failing"), page.finish())
        .ending_in(Steps::default().both("To see how things stand", "", "status"))
}

/// Tells the officer that an [`outage`] has ended.
pub fn outage_over(source: &str, place: &str, since: Timestamp, now: Timestamp) -> Letter {
    let mut page = Page::default();
    page.line(&format!(
        "The {source} works again, and what has waited is taken in. You need do nothing."
    ));
    page.gap();
    page.fact("Where", place);
    page.fact("Outage", &format!("{} to {}", timestamp(since), timestamp(now)));
    Letter::new(Kind::Outage, &format!("Back: the {source} works again"), page.finish())
}

/// Carries our notification to a neighbour.
pub fn cover_letter(title: &str, tally: Tally, attachment: Attachment) -> Letter {
    let mut page = Page::default();
    page.line("Dear colleagues,");
    page.paragraph(&format!(
        "under clause 2.4 of the agreement on fixed wireless access in the 26 GHz band \
         (Vienna, 28 November 2000), we notify the assignments in the attached file {}: {tally}.",
        attachment.name
    ));
    Letter {
        attachments: vec![attachment],
        ..Letter::new(Kind::Notification, title, page.finish())
    }
}
