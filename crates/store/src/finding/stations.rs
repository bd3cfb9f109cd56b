//! Table `station`: the columns by which an assignment is found, for each state that it has had.

use fwacoord_casework::{AssignmentRow, Filter, Found, MapStation, SortKey, Vicinity, Window};
use fwacoord_core::{Assignment, Basis, Degrees, Identity, Position};
use fwacoord_exchange::folded;
use rusqlite::params;

use super::selection::{Selection, any, end_of, order};
use crate::columns::{json_or_null, parsed};
use crate::database::Store;
use crate::error::Result;

/// No degree of latitude is shorter.
const METRES_PER_DEGREE: f64 = 110_500.0;
/// Touching edges do not overlap, however the sums are rounded.
const HAIR_MHZ: f64 = 1e-7;

impl Selection {
    fn distance(&mut self, near: &Vicinity) -> String {
        let Position { latitude, longitude } = near.centre;
        format!(
            "metres_between({}, {}, latitude, longitude)",
            self.bind(latitude),
            self.bind(longitude)
        )
    }

    /// Of a row of `station`.
    pub(super) fn near(&mut self, near: &Vicinity) -> String {
        let (north, reach) = (self.bind(near.centre.latitude), self.bind(near.radius.0));
        let distance = self.distance(near);
        format!(
            "abs(latitude - {north}) * {METRES_PER_DEGREE} <= {reach} AND {distance} <= {reach}"
        )
    }

    /// The condition that one of some bands, each from and to, overlaps one of the filter's channels.
    pub(super) fn on_channel(&mut self, filter: &Filter, bands: &[[&str; 2]]) -> Option<String> {
        let overlaps = filter.channels.chunk_by(|a, b| a[1] == b[0]).flat_map(|adjoining| {
            let (low, high) = (adjoining[0][0], adjoining[adjoining.len() - 1][1]);
            let (low, high) = (self.bind(low.0 + HAIR_MHZ), self.bind(high.0 - HAIR_MHZ));
            bands.iter().map(move |[from, to]| format!("{from} < {high} AND {to} > {low}"))
        });
        any(overlaps)
    }

    /// Of a row with a reference and an administration.
    pub(super) fn named(&mut self, filter: &Filter) -> Option<String> {
        any(filter.references.iter().map(|(whose, reference)| {
            let (whose, reference) =
                (self.bind(whose.map(String::from)), self.bind(reference.clone()));
            format!(
                "reference = {reference} AND administration = coalesce({whose}, administration)"
            )
        }))
    }
}

impl Store {
    /// Ends the state that an assignment had before this file.
    pub(crate) fn end_station(&self, identity: &Identity, intake: i64) -> Result<()> {
        let sql = "UPDATE station SET ended = ? WHERE administration = ? AND reference = ? AND ended IS NULL";
        self.change(sql, params![intake, identity.administration.as_str(), identity.reference])
            .map(drop)
    }

    /// Begins the state that a file has given an assignment.
    pub(crate) fn begin_station(&self, a: &Assignment, revision: i64, intake: i64) -> Result<()> {
        let mut words = format!("{} {}", a.administration, a.reference);
        [&a.name, &a.operator, &a.remarks]
            .into_iter()
            .flatten()
            .for_each(|text| words.extend([" ", text]));
        let [tx, rx] = [a.tx_frequency_mhz, a.rx_frequency_mhz].map(|centre| centre.map(|it| it.0));
        let half_width = a.bandwidth_mhz.unwrap_or_default().0.max(1.0) / 2.0;
        let values = params![
            a.administration.as_str(),
            a.reference,
            revision,
            intake,
            a.latitude,
            a.longitude,
            tx,
            rx,
            half_width,
            a.eirp_dbw.map(|it| it.0),
            a.azimuth_deg.map(|it| it.0),
            a.name,
            a.far_end,
            folded(&words),
        ];
        self.change(
            "INSERT INTO station VALUES (?, ?, ?, ?, NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            values,
        )
        .map(drop)
    }

    /// Fills the table from the history of a register that did not have it.
    pub(crate) fn fill_stations(&self) -> Result<()> {
        let sql = "SELECT revision.id, intake, administration, reference, particulars
                   FROM revision JOIN notification ON notification.id = notification ORDER BY revision.id";
        let mut query = self.connection.prepare(sql)?;
        let mut revisions = query.query([])?;
        while let Some(row) = revisions.next()? {
            let identity = Identity { administration: parsed(row, 2)?, reference: row.get(3)? };
            self.end_station(&identity, row.get(1)?)?;
            if let Some(assignment) = json_or_null(row, 4)? {
                self.begin_station(&assignment, row.get(0)?, row.get(1)?)?;
            }
        }
        Ok(())
    }

    fn assignment_row(&self, revision: i64) -> Result<Option<AssignmentRow>> {
        let sql = "SELECT particulars, intake, received_at FROM revision JOIN notification ON notification.id = notification
                   JOIN intake ON intake.id = intake WHERE revision.id = ?";
        let found = self.row(sql, [revision], |row| {
            let (file, changed) = (row.get(1)?, parsed(row, 2)?);
            Ok(json_or_null(row, 0)?.map(|assignment| AssignmentRow { assignment, file, changed }))
        });
        found.map(Option::flatten)
    }

    /// One assignment, unless it is unknown or deleted.
    pub fn assignment(&self, identity: &Identity) -> Result<Option<AssignmentRow>> {
        let sql = "SELECT revision FROM station WHERE administration = ? AND reference = ? AND ended IS NULL";
        let key = [identity.administration.as_str(), &identity.reference];
        self.row(sql, key, |row| row.get(0))?
            .map_or(Ok(None), |revision| self.assignment_row(revision))
    }

    /// The assignments that a filter lets through.
    pub fn find_assignments(
        &self,
        filter: &Filter,
        window: Window,
    ) -> Result<Found<AssignmentRow>> {
        let mut chosen = Selection::default();
        let then = filter.as_of.map_or("ended IS NULL".into(), |day| {
            let last = format!(
                "(SELECT max(id) FROM intake WHERE received_at < {})",
                chosen.bind(end_of(day))
            );
            format!("began <= {last} AND (ended IS NULL OR ended > {last})")
        });
        chosen.one_of("administration", &filter.administrations);
        chosen.one_of("began", filter.file.as_slice());
        chosen.with_words(filter, |word| format!("instr(words, {word})"));
        let bands = [
            ["tx_mhz - half_mhz", "tx_mhz + half_mhz"],
            ["rx_mhz - half_mhz", "rx_mhz + half_mhz"],
        ];
        let conditions = [
            Some(then),
            chosen.named(filter),
            chosen
                .period("received_at", filter)
                .map(|it| format!("began IN (SELECT id FROM intake WHERE {it})")),
            chosen.on_channel(filter, &bands),
            filter.near.as_ref().map(|near| chosen.near(near)),
        ];
        chosen.conditions.extend(conditions.into_iter().flatten());
        let term = match (filter.order().key, &filter.near) {
            (SortKey::Distance, Some(near)) => Some(chosen.distance(near)),
            (SortKey::Reference, _) => Some("reference".into()),
            (SortKey::Name, _) => Some("folded(name)".into()),
            (SortKey::Frequency, _) => Some("coalesce(tx_mhz, rx_mhz)".into()),
            (SortKey::Eirp, _) => Some("eirp_dbw".into()),
            (SortKey::Date, _) => Some("began".into()),
            _ => None,
        };
        let order = match term {
            Some(term) => order(filter, &[&term]) + ", administration, reference",
            None => order(filter, &["administration", "reference"]),
        };
        let keys = format!("SELECT revision FROM station WHERE {{}} ORDER BY {order}");
        chosen.find(self, &keys, window, |revision| self.assignment_row(revision))
    }

    /// All present assignments, by administration and reference.
    pub fn map_stations(&self, basis: &Basis) -> Result<Vec<MapStation>> {
        let sql = "SELECT administration, reference, name, latitude, longitude, azimuth_deg, far_end, tx_mhz, rx_mhz, half_mhz
                   FROM station WHERE ended IS NULL ORDER BY administration, reference";
        let edges = Vec::from_iter(basis.channel_edges());
        self.rows(sql, [], |row| {
            let centres: [Option<f64>; 2] = [row.get(7)?, row.get(8)?];
            let half = row.get::<_, f64>(9)? - HAIR_MHZ;
            let mut channels = Vec::new();
            for centre in centres.into_iter().flatten() {
                let above =
                    &edges[edges.partition_point(|(_, [_, high])| high.0 <= centre - half)..];
                channels.extend(
                    above.iter().take_while(|(_, [low, _])| low.0 < centre + half).map(|it| it.0),
                );
            }
            channels.sort();
            channels.dedup();
            Ok(MapStation {
                identity: Identity { administration: parsed(row, 0)?, reference: row.get(1)? },
                name: row.get(2)?,
                site: Position::new(row.get(3)?, row.get(4)?),
                azimuth: row.get::<_, Option<_>>(5)?.map(Degrees),
                channels,
                far_end: row.get(6)?,
            })
        })
    }
}
