//! Keeps the cases in step with the conflicts.

use std::collections::{BTreeSet, HashMap};

use fwacoord_core::{Administration, Assignment, Basis, Conflict, Role, Study, SumCause};
use fwacoord_report::{Case, CaseMark, News, headline};
use jiff::civil::Date;
use rusqlite::{Connection, OptionalExtension, params};

use super::subjects::shares_a_frequency;
use super::{Actor, Subject, find};
use crate::store::{Result, stamp};

/// Less than this is rounding, or a distant station's trace.
const WORSE_BY_DB: f64 = 0.1;

/// Each subject at its worst.
fn worst_of(conflicts: &[Conflict<'_>], us: Administration) -> HashMap<String, Subject> {
    let mut subjects: Vec<_> =
        conflicts.iter().filter(|conflict| conflict.concerns(us)).flat_map(Subject::of).collect();
    subjects.sort_by(|a, b| a.excess.total_cmp(&b.excess));
    subjects.into_iter().map(|subject| (subject.key.clone(), subject)).collect()
}

/// Gives each conflict that concerns us its case, and opens those that are new or worse.
pub(crate) fn mark(
    connection: &Connection,
    conflicts: &[Conflict<'_>],
    us: Administration,
    actor: Actor<'_>,
) -> Result<Vec<Option<CaseMark>>> {
    let worst = worst_of(conflicts, us);
    // A subject that stands in two conflicts is the same news in both.
    let mut decided: HashMap<&str, CaseMark> = HashMap::new();
    let mut marks = Vec::new();
    for conflict in conflicts {
        let subjects = Subject::of(conflict).into_iter().filter(|_| conflict.concerns(us));
        let (seen, fresh): (Vec<_>, Vec<_>) =
            subjects.filter_map(|s| worst.get(&s.key)).partition(|s| decided.contains_key(&*s.key));
        let earlier =
            seen.iter().map(|subject| decided[&*subject.key]).max_by_key(|mark| mark.news);
        let mark = if fresh.is_empty() {
            earlier
        } else {
            Some(record(connection, conflict, &fresh, actor)?)
        };
        decided.extend(fresh.iter().filter_map(|subject| Some((&*subject.key, mark?))));
        marks.push(mark);
    }
    Ok(marks)
}

fn record(
    connection: &Connection,
    conflict: &Conflict<'_>,
    subjects: &[&Subject],
    actor: Actor<'_>,
) -> Result<CaseMark> {
    let mut look_up = connection
        .prepare_cached("SELECT case_file, excess_db, shape FROM case_subject WHERE key = ?")?;
    // The case of each subject that has one, and what it would be news as.
    let (mut lasting, mut cleared, mut news) = (BTreeSet::new(), BTreeSet::new(), News::Known);
    for subject in subjects {
        let known: Option<(i64, Option<f64>, String)> =
            look_up.query_row([&subject.key], |row| row.try_into()).optional()?;
        news = news.max(match known {
            Some((case, Some(before), shape)) => {
                lasting.insert(case);
                let changed = if shape == subject.shape { News::Known } else { News::Changed };
                if subject.excess > before + WORSE_BY_DB { News::Worse } else { changed }
            }
            _ => {
                cleared.extend(known.map(|known| known.0));
                News::Worse
            }
        });
    }
    let title = headline(conflict);
    let mark = match (lasting.first(), cleared.first()) {
        (Some(&number), _) => CaseMark { number, news },
        // Unless another conflict has taken the old case over.
        (None, Some(&number)) if Subject::of_case(connection, number)?.is_empty() => {
            CaseMark { number, news: News::Back }
        }
        _ => CaseMark { number: actor.open(connection, &title)?, news: News::New },
    };
    if mark.news != News::New {
        connection
            .execute("UPDATE case_file SET title = ? WHERE id = ?", params![title, mark.number])?;
    }
    if !matches!(mark.news, News::New | News::Known) {
        connection.execute(
            "UPDATE case_file SET state = 'open', alerted_at = ? WHERE id = ?",
            params![stamp(actor.now), mark.number],
        )?;
        actor.log(connection, mark.number, &format!("{}: {title}", mark.news))?;
    }
    // A subject stays with its case while it lasts. The level to beat never creeps up unannounced.
    let mut store = connection.prepare_cached(
        "INSERT INTO case_subject VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
         ON CONFLICT DO UPDATE SET case_file = iif(excess_db IS NULL, ?2, case_file), kind = ?3, shape = ?6,
             low_mhz = ?7, high_mhz = ?8, excess_db = iif(?10, min(excess_db, ?9), ?9)",
    )?;
    for Subject { key, kind, administration, reference, shape, band, excess, .. } in subjects {
        let (whose, is_known) = (administration.as_str(), mark.news == News::Known);
        store.execute(params![
            key,
            mark.number,
            kind,
            whose,
            reference,
            shape,
            band.start(),
            band.end(),
            excess,
            is_known
        ])?;
    }
    Ok(mark)
}

/// Looks again at what the `replaced` assignments took part in, on the register as it is `now`.
/// Returns the cases that are resolved, and those of sums that a stronger station had masked.
pub(crate) fn clear_after<'a>(
    connection: &Connection,
    replaced: &[&Assignment],
    now: impl Iterator<Item = (&'a Assignment, Role, Date)>,
    basis: &'a Basis,
    us: Administration,
    actor: Actor<'_>,
) -> Result<(Vec<Case>, Vec<Case>)> {
    let mut subjects = if replaced.is_empty() { Vec::new() } else { Subject::all(connection)? };
    subjects.retain(|subject| replaced.iter().any(|station| subject.depends_on(station)));
    if subjects.is_empty() {
        return Ok(Default::default());
    }
    let is_subject = Subject::selector(&subjects);
    // One station on each frequency that was left brings its channel's sums into the study.
    let mut left: Vec<_> = replaced.iter().filter(|old| old.tx_frequency_mhz.is_some()).collect();
    let members = now.map(|(station, _, day)| {
        let before = left.len();
        left.retain(|old| !shares_a_frequency(old, station));
        let role = if left.len() < before { Role::Restated } else { Role::Background };
        (station, if is_subject(station) { Role::Changed } else { role }, day)
    });
    let mut conflicts = Study::new(basis, members).conflicts(Some(us));
    let resolved = clear(connection, &subjects, &conflicts, us, actor)?;
    conflicts
        .retain(|conflict| matches!(conflict, Conflict::Sum { cause: SumCause::ManyWeak, .. }));
    let news = mark(connection, &conflicts, us, actor)?
        .into_iter()
        .flatten()
        .filter(|mark| mark.news != News::Known);
    Ok((resolved, news.map(|mark| find(connection, mark.number)).collect::<Result<_>>()?))
}

/// Clears those `subjects` that are in none of the conflicts. Returns the cases that this resolves.
pub(crate) fn clear(
    connection: &Connection,
    subjects: &[Subject],
    conflicts: &[Conflict<'_>],
    us: Administration,
    actor: Actor<'_>,
) -> Result<Vec<Case>> {
    let lasting = worst_of(conflicts, us);
    let mut update = connection.prepare_cached(
        "UPDATE case_subject SET excess_db = min(excess_db, ?), kind = coalesce(?, kind) WHERE key = ? RETURNING case_file",
    )?;
    let mut touched = BTreeSet::new();
    for subject in subjects {
        let now = lasting.get(&subject.key);
        let case: i64 = update.query_row(
            params![now.map(|s| s.excess), now.map(|s| &s.kind), subject.key],
            |row| row.get(0),
        )?;
        match now {
            Some(now) => {
                _ = connection
                    .prepare_cached("UPDATE case_file SET title = ? WHERE id = ?")?
                    .execute(params![now.title, case])?
            }
            None => _ = touched.insert(case),
        }
    }
    let mut resolved = Vec::new();
    for number in touched {
        if Subject::of_case(connection, number)?.is_empty() {
            actor.log(connection, number, "cleared: the conflict is gone")?;
            let sql =
                "UPDATE case_file SET state = 'resolved' WHERE id = ? AND state <> 'resolved'";
            if connection.execute(sql, [number])? > 0 {
                resolved.push(find(connection, number)?);
            }
        }
    }
    Ok(resolved)
}
