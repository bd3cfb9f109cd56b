//! The list of cases, and its counts.

use fwacoord_casework::{Case, CaseCounts, CaseRow, Filter, Found, SortKey, Stage, Topic, Window};
use fwacoord_core::{Channel, Db, Position};
use serde_json::json;

use super::selection::{Selection, any, order};
use crate::columns::{json_or_null, parsed, parsed_or_null};
use crate::database::Store;
use crate::error::Result;

/// Of a case whose conflict lasts, only the subjects that still have a part in it.
const SUBJECTS: &str = "SELECT case_file FROM case_subject s WHERE (excess_db IS NOT NULL OR NOT EXISTS
                        (SELECT 1 FROM case_subject WHERE case_file = s.case_file AND excess_db IS NOT NULL))";
const STATIONS: &str = "SELECT administration, reference FROM station WHERE ended IS NULL";
/// A conflict that no model has judged counts as one that stands.
const WITHOUT_MODEL: &str = "terrain IS NULL AND kind IN ('receiver', 'pfd', 'sum') AND stage NOT IN ('resolved', 'merged')";
const MARGIN: &str = "iif(stage IN ('resolved', 'merged'), NULL, margin_db)";

/// All of a filter but the stages.
fn selection(filter: &Filter) -> Selection {
    let mut chosen = Selection::default();
    chosen.numbered("case_file", filter);
    chosen.one_of("administration", &filter.administrations);
    chosen.one_of("neighbour", &filter.neighbours);
    chosen.one_of("zone", &filter.zones);
    chosen.one_of("kind", &filter.kinds);
    let source = |(whose, reference): &(Option<_>, String)| {
        let whose = whose.map(|whose| format!("\"administration\":{},", json!(whose)));
        format!("{}\"reference\":{}}}", whose.unwrap_or_default(), json!(reference))
    };
    let sources =
        any(filter.references.iter().map(|it| format!("instr(told, {})", chosen.bind(source(it)))));
    let conditions = [
        chosen.list(&filter.terrains).map(|words| {
            format!("coalesce(terrain ->> 'standing', 'none') IN {words} OR 'stands' IN {words} AND {WITHOUT_MODEL}")
        }),
        chosen.list(&filter.parties).map(|them| format!("administration IN {them} OR neighbour IN {them}")),
        (filter.owner.clone()).map(|owner| format!("folded(owner) IS folded({})", chosen.bind(owner))),
        filter.due_by.map(|day| format!("due <= {}", chosen.bind(day.to_string()))),
        chosen.period("opened_at", filter),
        filter.file.map(|number| {
            let who = chosen.bind(number.to_string());
            format!("id IN (SELECT case_file FROM case_event WHERE who IN ('file ' || {who}, 'reassessment ' || {who}))")
        }),
        chosen.named(filter).zip(sources).map(|(named, source)| {
            format!("{named} OR id IN ({SUBJECTS} AND ({named} OR kind = 'risk' AND {source}))")
        }),
        chosen.on_channel(filter, &[["low_mhz", "high_mhz"]]).map(|it| format!("id IN ({SUBJECTS} AND {it})")),
        filter.near.as_ref().map(|near| {
            let (near, them) = (chosen.near(near), "(administration, reference)");
            format!("{them} IN ({STATIONS} AND {near}) OR id IN ({SUBJECTS} AND {them} IN ({STATIONS} AND {near}))")
        }),
    ];
    chosen.conditions.extend(conditions.into_iter().flatten());
    chosen.with_words(filter, |word| {
        format!(
            "instr(folded(title), {word}) OR (administration, reference) IN ({STATIONS} AND instr(words, {word}))
             OR id IN (SELECT case_file FROM case_event WHERE who NOT GLOB 'file *' AND who NOT GLOB 'reassessment *'
                       AND instr(folded(what), {word}))"
        )
    });
    chosen
}

/// The term that sorts a column in the order of its words.
fn position(column: &str, words: &[&str]) -> String {
    format!("instr('{}', {column})", words.join(" "))
}

impl Store {
    /// One case, as a list shows it.
    pub fn case_row(&self, number: i64) -> Result<Option<CaseRow>> {
        let sql = format!(
            "SELECT state, opened_at, title, stage, terrain, owner, due, kind, c.administration, c.reference, neighbour,
                    channel, zone, {MARGIN}, latitude, longitude
             FROM case_file c LEFT JOIN station s ON (s.administration, s.reference) = (c.administration, c.reference) AND ended IS NULL
             WHERE id = ?"
        );
        self.row(&sql, [number], |row| {
            let site = row.get::<_, Option<_>>(14)?.zip(row.get(15)?);
            Ok(CaseRow {
                case: Case {
                    number,
                    state: row.get(0)?,
                    opened: parsed(row, 1)?,
                    title: row.get(2)?,
                },
                stage: parsed(row, 3)?,
                terrain: json_or_null(row, 4)?,
                owner: row.get(5)?,
                due: parsed_or_null(row, 6)?,
                topic: Topic {
                    kind: parsed(row, 7)?,
                    administration: parsed_or_null(row, 8)?,
                    reference: row.get(9)?,
                    neighbour: parsed_or_null(row, 10)?,
                    channel: row.get::<_, Option<_>>(11)?.map(Channel),
                    zone: row.get(12)?,
                    margin: row.get::<_, Option<_>>(13)?.map(Db),
                },
                site: site.map(|(north, east)| Position::new(north, east)),
            })
        })
    }

    /// The cases in these stages that the rest of a filter lets through.
    pub fn find_cases(
        &self,
        filter: &Filter,
        stages: &[Stage],
        window: Window,
    ) -> Result<Found<CaseRow>> {
        let mut chosen = selection(filter);
        chosen.one_of("stage", stages);
        let term = match filter.order().key {
            SortKey::Urgency => {
                format!(
                    "urgency(kind, terrain, margin_db, due, {})",
                    chosen.bind(filter.today.to_string())
                )
            }
            SortKey::Date => "opened_at".into(),
            SortKey::State => position("stage", &filter.list.states()),
            SortKey::Kind => position("kind", &filter.list.kinds()),
            SortKey::Margin => MARGIN.into(),
            SortKey::Owner => "folded(owner)".into(),
            key @ (SortKey::Administration
            | SortKey::Reference
            | SortKey::Neighbour
            | SortKey::Channel
            | SortKey::Due) => key.to_string(),
            _ => "id".into(),
        };
        // What needs no work is less urgent than all that does, and what is gone is least.
        let first = (filter.order().key == SortKey::Urgency)
            .then_some("(state = 'resolved') + (stage IN ('resolved', 'merged'))");
        let order = order(filter, &Vec::from_iter(first.into_iter().chain([term.as_str()])));
        let keys = format!("SELECT id FROM case_file WHERE {{}} ORDER BY {order}, id");
        chosen.find(self, &keys, window, |number| self.case_row(number))
    }

    /// Counts the same cases.
    pub fn count_cases(&self, filter: &Filter, stages: &[Stage]) -> Result<CaseCounts> {
        let mut chosen = selection(filter);
        let sql = format!(
            "SELECT stage, kind, terrain, count(*), count(*) FILTER (WHERE state <> 'resolved' AND due < {})
             FROM case_file WHERE {{}} GROUP BY 1, 2, 3",
            chosen.bind(filter.today.to_string())
        );
        let mut counts = CaseCounts::default();
        chosen.rows(self, &sql, |row| {
            let (stage, count) = (parsed(row, 0)?, row.get::<_, u32>(3)? as usize);
            *counts.stages.entry(stage).or_default() += count;
            if stages.contains(&stage) {
                counts.total += count;
                counts.overdue += row.get::<_, u32>(4)? as usize;
                *counts.kinds.entry(parsed(row, 1)?).or_default() += count;
                if let Some(terrain) = json_or_null(row, 2)? {
                    *counts.terrains.entry(terrain).or_default() += count;
                }
            }
            Ok(())
        })?;
        Ok(counts)
    }
}
