//! Cases in words.

use fwacoord_casework::{Case, News};

use crate::layout::Page;
use crate::phrases::{counted, timestamp};
use crate::{Kind, Letter};

const MOST_IN_A_REMINDER: usize = 100;

/// The line for a case's log when a conflict is news.
pub fn log_of_news(news: News, title: &str, changes: &[String]) -> String {
    let head =
        if news == News::New { format!("opened: {title}") } else { format!("{news}: {title}") };
    [&[head], changes].concat().join("\n")
}

/// The line for a case's log when its last conflict has ended.
pub const LOG_OF_CLEARING: &str = "cleared: the conflict is gone";

/// Brings back the cases that nobody has acknowledged.
pub fn reminder(cases: &[Case]) -> Letter {
    let mut page = Page::default();
    page.line("Nobody has acknowledged these cases.");
    page.gap();
    for case in cases.iter().take(MOST_IN_A_REMINDER) {
        page.item(
            &format!("Case {}:", case.number),
            &format!("{}; open since {}", case.title, timestamp(case.opened)),
        );
    }
    page.omitted(cases.len(), MOST_IN_A_REMINDER);
    page.gap();
    for command in ["show NUMBER", "acknowledge NUMBER", "close NUMBER --note TEXT"] {
        page.command(&format!("fwacoord cases {command}"));
    }
    Letter::new(
        Kind::Reminder,
        &format!("Reminder: {} not acknowledged", counted(cases.len(), "case")),
        page.finish(),
    )
}
