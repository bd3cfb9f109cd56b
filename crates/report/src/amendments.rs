//! What a file adds, changes and deletes, field by field.

use fwacoord_casework::{Amendment, FieldChange, Outcome};
use fwacoord_core::one_line;

use crate::directions::Directions;
use crate::layout::{Page, Sheet};
use crate::phrases::shortened;

/// Of each kind, in the report of a file. `received --changes` gives all that was applied.
const MOST_OF_A_KIND: usize = 100;
/// The officer decides on a held file by this list.
const MOST_OF_A_HELD_FILE: usize = 20_000;
/// A pattern may have 3,600 points.
const LONGEST_VALUE: usize = 60;
const BLANK: &str = "(blank)";

/// One row for each field of a changed station, then one for each deleted and each added station.
fn rows(amendments: &[Amendment<'_>], most: usize, longest: usize) -> (Vec<Vec<String>>, usize) {
    let (mut rows, mut shown) = (Vec::new(), 0);
    let value = |value: &Option<String>| shortened(value.as_deref().unwrap_or(BLANK), longest);
    let kinds = [("modified", (true, true)), ("deleted", (true, false)), ("added", (false, true))];
    for (kind, states) in kinds {
        let of_kind =
            amendments.iter().filter(|it| (it.before.is_some(), it.after.is_some()) == states);
        for (amendment, station) in
            of_kind.filter_map(|it| Some((it, it.after.or(it.before)?))).take(most)
        {
            let row = |text| {
                vec![station.administration.into(), station.reference.clone(), kind.into(), text]
            };
            let fields = amendment.fields().into_iter();
            if states == (true, true) {
                let change = |it: FieldChange| {
                    format!("{}: {} -> {}", it.field, value(&it.before), value(&it.after))
                };
                rows.extend(fields.map(change).map(row));
            } else {
                let field =
                    |it: FieldChange| format!("{}: {}", it.field, value(&it.after.or(it.before)));
                rows.push(row(fields.map(field).collect::<Vec<_>>().join(", ")));
            }
            shown += 1;
        }
    }
    (rows, shown)
}

fn titled(title: String, rows: Vec<Vec<String>>) -> Sheet {
    Sheet {
        title,
        columns: ["Adm", "Reference", "Change", "Fields"].map(String::from).into(),
        rows,
    }
}

/// For the report of the file with this number. `None` if it changes nothing.
pub(crate) fn sheet(
    amendments: &[Amendment<'_>],
    number: i64,
    outcome: Outcome,
    directions: &Directions,
) -> Option<Sheet> {
    let (title, most) = match outcome {
        Outcome::Applied => ("What it changed", MOST_OF_A_KIND),
        Outcome::Held => ("What it would change", MOST_OF_A_HELD_FILE),
        _ => ("What its valid records would change", MOST_OF_A_KIND),
    };
    let ((rows, shown), all) = (rows(amendments, most, LONGEST_VALUE), amendments.len());
    let title = match outcome {
        _ if shown == all => title.into(),
        Outcome::Applied => {
            let command = directions.command(&format!("received {number} --changes"));
            format!("{title}: {shown} of {all} stations. For all: {command}")
        }
        _ => format!("{title}: {shown} of {all} stations"),
    };
    (all > 0).then(|| titled(title, rows))
}

/// All that the file with this number has changed.
pub fn amendments_text(amendments: &[Amendment<'_>], number: i64) -> String {
    let mut page = Page::default();
    match rows(amendments, usize::MAX, usize::MAX).0 {
        rows if rows.is_empty() => page.line(&format!("File {number} has changed no assignment.")),
        rows => page.sheet(&titled(format!("What file {number} changed"), rows)),
    }
    page.finish()
}

/// The changes of one station, one field a line.
pub fn field_changes_text(changes: &[FieldChange]) -> String {
    let line = |FieldChange { field, before, after, .. }: &FieldChange| {
        let before = before.as_ref().map(|before| format!("{before} -> ")).unwrap_or_default();
        format!("    {field:20}{}\n", one_line(&(before + after.as_deref().unwrap_or(BLANK))))
    };
    changes.iter().map(line).collect()
}
