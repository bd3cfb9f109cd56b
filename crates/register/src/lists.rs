//! The register's lists: the rows that a filter lets through, as values, as a table or as a file.
//! None of them but the table of assignments reads the whole register.

use fwacoord_casework::{
    AssignmentRow, CaseCounts, CaseRow, ExportFormat, Filter, Found, List, MapStation, ReceivedRow,
    SentRow, Sort, SortKey, Stage, Window,
};
use fwacoord_core::{Basis, Identity, Links};
use fwacoord_report as report;
use fwacoord_store::Transaction;
use jiff::civil::Date;

use crate::error::{Error, Result};
use crate::register::Register;

/// Refuses the filter of another list, since a part of it would be ignored.
pub(crate) fn fitting(filter: &Filter, list: List) -> Result<()> {
    let misfit = || Error::Refused(format!("a filter of `{}` does not fit `{list}`", filter.list));
    if filter.list == list { Ok(()) } else { Err(misfit()) }
}

impl Register {
    fn snapshot_for(&self, filter: &Filter, list: List) -> Result<Transaction<'_>> {
        fitting(filter, list)?;
        Ok(self.store.snapshot()?)
    }

    /// The most urgent first and without the resolved ones, unless the filter says otherwise.
    pub fn find_cases(&self, filter: &Filter, window: Window) -> Result<Found<CaseRow>> {
        let stages = filter.stages(Stage::UNRESOLVED);
        Ok(self.snapshot_for(filter, List::Cases)?.find_cases(filter, &stages, window)?)
    }

    /// Counts the same cases.
    pub fn count_cases(&self, filter: &Filter) -> Result<CaseCounts> {
        let stages = filter.stages(Stage::UNRESOLVED);
        Ok(self.snapshot_for(filter, List::Cases)?.count_cases(filter, &stages)?)
    }

    /// One case, if there is one of that number.
    pub fn case_row(&self, number: i64) -> Result<Option<CaseRow>> {
        Ok(self.store.case_row(number)?)
    }

    /// All cases that a station has a part in, also as a source at a receiver. The most urgent come
    /// first, and those that a change has resolved last.
    pub fn cases_of_station(&self, station: &Identity) -> Result<Vec<CaseRow>> {
        let mut filter = Filter::new(List::Cases, Date::MAX);
        filter.references.push((Some(station.administration), station.reference.clone()));
        Ok(self.store.snapshot()?.find_cases(&filter, Stage::ALL, Window::ALL)?.rows)
    }

    /// All that no change has resolved, most urgent first. The closed and accepted ones are among
    /// them, since their conflicts are still there.
    pub fn lasting_cases(&self) -> Result<Vec<CaseRow>> {
        let (filter, stages) =
            (Filter::new(List::Cases, Date::MAX), [Stage::UNRESOLVED, Stage::SET_ASIDE].concat());
        Ok(self.store.snapshot()?.find_cases(&filter, &stages, Window::ALL)?.rows)
    }

    /// By administration and reference, unless the filter says otherwise.
    pub fn find_assignments(
        &self,
        filter: &Filter,
        window: Window,
    ) -> Result<Found<AssignmentRow>> {
        Ok(self.snapshot_for(filter, List::Assignments)?.find_assignments(filter, window)?)
    }

    /// One assignment, unless it is unknown or deleted.
    pub fn assignment(&self, identity: &Identity) -> Result<Option<AssignmentRow>> {
        Ok(self.store.assignment(identity)?)
    }

    /// All present assignments, by administration and reference.
    pub fn map_stations(&self, basis: &Basis) -> Result<Vec<MapStation>> {
        Ok(self.store.map_stations(basis)?)
    }

    /// What came in; oldest first, unless the filter says otherwise.
    pub fn find_received(&self, filter: &Filter, window: Window) -> Result<Found<ReceivedRow>> {
        Ok(self.snapshot_for(filter, List::Received)?.find_received(filter, window)?)
    }

    /// One file, if there is one of that number.
    pub fn received_row(&self, number: i64) -> Result<Option<ReceivedRow>> {
        Ok(self.store.received_row(number)?)
    }

    /// Our notifications and letters; oldest first, unless the filter says otherwise.
    pub fn find_sent(&self, filter: &Filter, window: Window) -> Result<Found<SentRow>> {
        Ok(self.snapshot_for(filter, List::Sent)?.find_sent(filter, window)?)
    }

    /// What went out under a number, with a name for it: a notification's file, or a letter as a mail.
    pub fn sent_file(&self, number: i64) -> Result<(String, Vec<u8>)> {
        let found = self.store.sent_row(number)?.zip(self.store.sent_bytes(number)?);
        let (row, bytes) = found
            .ok_or_else(|| Error::Refused(format!("nothing was sent under the number {number}")))?;
        Ok((
            if row.complete.is_some() { row.name } else { format!("{}-{number}.eml", row.kind) },
            bytes,
        ))
    }

    /// All rows of the filter's list as a file. Cases in JSON are by number, unless it says otherwise.
    pub fn export(&self, filter: &Filter, format: ExportFormat) -> Result<Vec<u8>> {
        Ok(match filter.list {
            List::Cases => {
                let (mut filter, by_number) =
                    (filter.clone(), Sort { key: SortKey::Number, is_descending: false });
                filter.sort = filter.sort.or((format == ExportFormat::Json).then_some(by_number));
                report::export_cases(&self.find_cases(&filter, Window::ALL)?.rows, format)
            }
            List::Received => {
                report::export_received(&self.find_received(filter, Window::ALL)?.rows, format)
            }
            List::Sent => report::export_sent(&self.find_sent(filter, Window::ALL)?.rows, format),
            _ => {
                report::export_assignments(self.find_assignments(filter, Window::ALL)?.rows, format)
            }
        }?)
    }

    /// The filter's list as text, with its counts.
    pub fn table(&self, filter: &Filter, window: Window, basis: &Basis) -> Result<String> {
        Ok(match filter.list {
            List::Cases => report::case_rows_table(
                &self.find_cases(filter, window)?,
                &self.count_cases(filter)?,
                filter,
            ),
            List::Received => report::received_table(&self.find_received(filter, window)?, filter),
            List::Sent => report::sent_table(&self.find_sent(filter, window)?, filter),
            _ => {
                // A far end may be a station that the filter leaves out.
                let mut whole = Filter::new(filter.list, filter.today);
                (whole.administrations, whole.as_of) =
                    (filter.administrations.clone(), filter.as_of);
                let found = self.find_assignments(filter, window)?;
                let is_whole = whole == *filter && found.rows.len() == found.total;
                let all =
                    (!is_whole).then(|| self.find_assignments(&whole, Window::ALL)).transpose()?;
                let links = Links::new(
                    basis,
                    all.as_ref().unwrap_or(&found).rows.iter().map(|row| &row.assignment),
                );
                report::assignment_rows_table(&found, &links, filter)
            }
        })
    }
}
