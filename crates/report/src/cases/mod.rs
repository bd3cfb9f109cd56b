//! Cases in words.

mod reminder;

use fwacoord_casework::{Case, News, Stage};
pub use reminder::{reminder, reminder_of};

use crate::layout::{Notice, Page};

/// The line for a case's log when a conflict is news.
pub fn log_of_news(news: News, title: &str, changes: &[String]) -> String {
    let head =
        if news == News::New { format!("opened: {title}") } else { format!("{news}: {title}") };
    [&[head], changes].concat().join("\n")
}

/// The line for a case's log when its last conflict has ended.
pub const LOG_OF_CLEARING: &str = "cleared: the conflict is gone";

/// The same when the stations of a case now count only in the sum of another.
pub fn log_of_merging(successor: i64) -> String {
    format!("merged: what remains of it is a part of case {successor}")
}

/// The line for the case that takes in a `merged` one, and its stage with it.
pub fn log_of_taking_over(merged: i64, stage: Stage) -> String {
    format!("{stage} now, as case {merged} was, which is merged into it")
}

/// A case that is cleared, with the case of the sum that its stations still count in.
pub fn with_successor(case: Case, successor: i64) -> Case {
    Case { title: format!("{}. A sum remains: see case {successor}.", case.title), ..case }
}

/// To follow a case's findings; empty without cases.
pub fn cases_of_far_end(cases: &[Case]) -> String {
    let mut page = Page::default();
    let line = |case: &Case| format!("Case {}, {}: {}", case.number, case.state, case.title);
    let Some(notice) = Notice::of("At the far end", cases.iter().map(line), usize::MAX) else {
        return String::new();
    };
    page.notice(&notice);
    format!("\n{}", page.finish())
}
