//! Tells the officer of a mail that the server does not hand over, and of its arrival.

use jiff::Timestamp;

use crate::directions::Steps;
use crate::layout::Page;
use crate::mail::{Kind, Letter};
use crate::phrases::{counted, shortened, timestamp};

/// `number` is the one under which it is held, and `name` has its UID.
pub fn not_fetched(number: i64, name: &str, mailbox: &str, cause: &str, now: Timestamp) -> Letter {
    let mut page = Page::default();
    page.line(
        "The mail server lists a mail, but does not hand it over. It may hold a notification, \
         and it is NOT CHECKED. The mails after it are taken in as usual.",
    );
    page.gap();
    page.fact("File", &format!("{number}: {name}"));
    page.fact("Where", mailbox);
    page.fact("Since", &timestamp(now));
    page.fact("Cause", cause);
    page.paragraph(
        "The daemon keeps trying. If the mail comes, it is checked, it undoes no later mail, \
         and you are told. If you hear nothing within an hour:",
    );
    page.gap();
    let steps = [
        "Find the mail in your mail program. Whoever runs the server can find it by its UID.",
        "If it is a neighbour's, ask for the present data of its stations in a new mail. Do not \
         put its attachment in the inbox: there it would count as the newest, and undo later mails.",
    ];
    steps.iter().zip(1..).for_each(|(step, index)| page.item(&format!("{index}."), step));
    let end = Steps::default().both(
        "Then end the wait",
        &format!("received/{number}"),
        &format!("held discard {number}"),
    );
    Letter::new(Kind::Alert, &format!("Not fetched: {}", shortened(name, 120)), page.finish())
        .ending_in(end)
}

/// Follows [`not_fetched`]. `result` is the subject of its intake, and `others` still wait.
pub fn fetched_late(number: i64, uid: u32, result: &str, others: usize) -> Letter {
    let mut page = Page::default();
    page.line(&format!(
        "The mail with UID {uid}, which was held as file {number}, has now been fetched. \
         If it needs you, a mail of its own says so."
    ));
    page.gap();
    page.fact("Result", result);
    let mut steps = Steps::default();
    if others > 0 {
        let purpose = format!("Still not fetched: {}. To list them", counted(others, "mail"));
        steps = steps.both(&purpose, "received", "held");
    }
    Letter::new(Kind::Outage, &format!("Fetched: mail UID {uid} has come"), page.finish())
        .ending_in(steps)
}
