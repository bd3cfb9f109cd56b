//! A case's row, the counts of cases, and what an officer has done to them.

use fwacoord_casework::{CaseChange, CaseCounts, CaseKind, CaseRow, Stage};
use fwacoord_core::{Db, one_line};
use serde_json::{Value, json};

use crate::phrases::{counted, listed, rounded};
use crate::terrain::terrain_counts;

/// To 0.01 dB. Rounding never hides a breach.
pub fn margin(row: &CaseRow) -> Option<f64> {
    let shown =
        |Db(margin)| if margin < 0.0 { rounded(margin, 2).min(-0.01) } else { rounded(margin, 2) };
    row.topic.margin.map(shown)
}

/// As `cases --json` has it.
pub fn case_json(row: &CaseRow) -> Value {
    let CaseRow { case, topic, .. } = row;
    json!({
        "number": case.number,
        "state": case.state,
        "stage": row.stage,
        "opened": case.opened,
        "title": case.title,
        "kind": topic.kind,
        "administration": topic.administration,
        "reference": topic.reference,
        "neighbour": topic.neighbour,
        "channel": topic.channel,
        "zone": topic.zone,
        "margin_db": margin(row),
        "terrain": row.terrain.map(|terrain| terrain.standing),
        "owner": row.owner,
        "due": row.due,
    })
}

/// The lines that `cases show` begins with.
pub fn case_heading(CaseRow { case, stage, owner, due, topic, .. }: &CaseRow) -> String {
    let lasts = Stage::SET_ASIDE.contains(stage) && topic.kind.is_conflict();
    let lines = [
        Some(format!("Case {}, {stage}: {}", case.number, case.title)),
        lasts.then(|| "Its conflict is still there. News of it opens the case again.".into()),
        owner.as_ref().map(|owner| format!("Owner: {owner}")),
        due.map(|due| format!("Due: {due}")),
    ];
    lines.iter().flatten().map(|line| format!("{}\n", one_line(line))).collect()
}

fn of_kind(kind: CaseKind, count: usize) -> String {
    let (noun, rest) = match kind {
        CaseKind::Interference => ("report", " of interference"),
        CaseKind::Request => ("request", ""),
        CaseKind::Receiver => ("receiver", " at risk"),
        CaseKind::Pfd => ("transmitter", " above the limit"),
        _ => ("sum", " above the limit"),
    };
    counted(count, noun) + rest
}

/// Sentences on the cases in these `stages`, and on those that an officer has set aside.
pub fn case_counts_in_words(counts: &CaseCounts, stages: &[Stage]) -> Vec<String> {
    let among = |stages: &[Stage]| {
        let present = stages.iter().filter(|&&stage| counts.at(stage) > 0);
        Vec::from_iter(present.map(|&stage| format!("{} {stage}", counts.at(stage))))
    };
    let mut lines = Vec::new();
    if counts.total > 0 {
        let overdue = (counts.overdue > 0).then(|| format!("; {} overdue", counts.overdue));
        let all = counted(counts.total, "case");
        lines.push(format!("{all}: {}{}.", among(stages).join(", "), overdue.unwrap_or_default()));
        let kinds = counts.kinds.iter().map(|(&kind, &count)| of_kind(kind, count));
        lines.push(format!("By kind: {}.", Vec::from_iter(kinds).join(", ")));
    }
    if !counts.terrains.is_empty() {
        let each =
            counts.terrains.iter().flat_map(|(&one, &count)| std::iter::repeat_n(one, count));
        lines.push(format!("With terrain: {}.", terrain_counts(each)));
    }
    let hidden = Vec::from_iter(Stage::SET_ASIDE.iter().copied().filter(|it| !stages.contains(it)));
    if let aside @ [_, ..] = &among(&hidden)[..] {
        lines.push(format!(
            "Not shown: {}. Closing or accepting a case does not end its conflict.",
            aside.join(" and ")
        ));
    }
    lines
}

fn done(change: &CaseChange) -> String {
    match change {
        CaseChange::Acknowledge => "acknowledged".into(),
        CaseChange::Close => "closed".into(),
        CaseChange::Accept => "accepted as the starting point".into(),
        CaseChange::Reopen => "reopened".into(),
        CaseChange::Assign(Some(owner)) => format!("assigned to {owner}"),
        CaseChange::Assign(None) => "left without an owner".into(),
        CaseChange::Due(Some(day)) => format!("due on {day}"),
        CaseChange::Due(None) => "left without a due date".into(),
        _ => "noted".into(),
    }
}

/// The line for a case's log.
pub fn log_of_change(change: &CaseChange, note: Option<&str>) -> String {
    done(change) + &note.map(|note| format!(": {note}")).unwrap_or_default()
}

/// `Cases 3-7 and 9 are closed.` The numbers must rise.
pub fn summary_of_change(change: &CaseChange, numbers: &[i64], passed_over: usize) -> String {
    let range = |run: &[i64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let ranges = Vec::from_iter(numbers.chunk_by(|a, b| a + 1 == *b).map(range));
    let which = match (numbers.len(), ranges.len()) {
        (0, _) => "No case is".into(),
        (1, _) => format!("Case {} is", ranges[0]),
        (count, ..=6) => format!("{count} cases ({}) are", listed(ranges, 6)),
        (count, _) => format!("{count} cases are"),
    };
    let others = (passed_over > 0)
        .then(|| format!(" That does not apply to {}.", counted(passed_over, "other case")));
    format!("{which} {}.{}", done(change), others.unwrap_or_default())
}

/// To follow [`summary_of_change`], if so many cases have later news than the file that chose them.
pub fn summary_of_overtaken(cases: usize) -> String {
    match cases {
        0 => String::new(),
        _ => format!(" Not changed: {} with later news than that file's.", counted(cases, "case")),
    }
}
