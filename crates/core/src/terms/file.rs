//! Reads and validates the terms file.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use jiff::ToSpan;
use jiff::civil::Date;
use serde::Deserialize;
use toml::Spanned;
use toml::value::Datetime;

use super::{Accommodation, Area, OperatorAgreement, Section, Terms, Withdrawal, overlap};
use crate::agreement::Agreement;
use crate::{Administration, Channel, Diagnostic, Faults, Pfd, Position, Zone, line_of, one_line};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    accommodations: Vec<Spanned<AccommodationEntry>>,
    #[serde(default)]
    operator_agreements: Vec<Spanned<OperatorEntry>>,
    #[serde(default)]
    withdrawals: Vec<Spanned<WithdrawalEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AccommodationEntry {
    name: String,
    between: [Administration; 2],
    channels: BTreeSet<Channel>,
    to: Administration,
    zone: Option<Zone>,
    stretch: Option<[[f64; 2]; 2]>,
    valid_from: Datetime,
    valid_until: Datetime,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OperatorEntry {
    name: String,
    administration: Administration,
    references: BTreeSet<String>,
    neighbour: Administration,
    pfd_limit: f64,
    valid_from: Datetime,
    valid_until: Datetime,
    #[serde(default)]
    confirmed: BTreeMap<Administration, Datetime>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WithdrawalEntry {
    administration: Administration,
    notice: Datetime,
    effective: Datetime,
}

type Checked<T> = Result<T, Diagnostic>;

fn require(holds: bool, field: &str, cause: impl Into<String>) -> Checked<()> {
    if holds { Ok(()) } else { Err(Diagnostic::error(cause).in_field(field)) }
}

fn day(field: &str, value: &Datetime) -> Checked<Date> {
    value
        .to_string()
        .parse()
        .map_err(|_| Diagnostic::error(format!("{value} is no date")).in_field(field))
}

fn days(from: &Datetime, until: &Datetime) -> Checked<RangeInclusive<Date>> {
    let days = day("valid_from", from)?..=day("valid_until", until)?;
    require(!days.is_empty(), "valid_until", "it is before valid_from").map(|()| days)
}

fn neighbours(agreement: &Agreement, field: &str, [a, b]: [Administration; 2]) -> Checked<()> {
    require(
        agreement.neighbours(a).any(|other| other == b),
        field,
        format!("{a} and {b} share no zone"),
    )
}

impl Terms {
    pub(crate) fn parse(text: &str, agreement: &Agreement) -> Result<Self, Faults> {
        let file: File = toml::from_str(text).map_err(|error| {
            Diagnostic::error(error.message())
                .at_line(line_of(text, error.span().map_or(0, |span| span.start)))
        })?;
        let (mut terms, mut outcomes) = (Self::default(), Vec::new());
        for entry in &file.accommodations {
            outcomes.push((entry.span(), terms.add_accommodation(entry.get_ref(), agreement)));
        }
        for entry in &file.operator_agreements {
            outcomes.push((entry.span(), terms.add_operator_agreement(entry.get_ref(), agreement)));
        }
        for entry in &file.withdrawals {
            outcomes.push((entry.span(), terms.add_withdrawal(entry.get_ref(), agreement)));
        }
        let faults = outcomes
            .into_iter()
            .filter_map(|(span, outcome)| Some(outcome.err()?.at_line(line_of(text, span.start))));
        Faults(faults.collect()).or(terms)
    }

    fn add_accommodation(
        &mut self,
        entry: &AccommodationEntry,
        agreement: &Agreement,
    ) -> Checked<()> {
        let &AccommodationEntry { between: between @ [a, b], to, .. } = entry;
        neighbours(agreement, "between", between)?;
        require(between.contains(&to), "to", format!("{to} is neither {a} nor {b}"))?;
        let is_known =
            |channel: &Channel| agreement.blocks.iter().any(|block| block.channel == *channel);
        require(
            !entry.channels.is_empty() && entry.channels.iter().all(is_known),
            "channels",
            "name channels of Annex 1",
        )?;
        let days = days(&entry.valid_from, &entry.valid_until)?;
        let area = match (&entry.zone, entry.stretch) {
            (Some(name), None) => {
                let zone =
                    agreement.zones.iter().position(|zone| zone.name == *name && zone.joins(a, b));
                Area::Zone(zone.ok_or_else(|| {
                    Diagnostic::error(format!("{name} is no zone of {a} and {b}")).in_field("zone")
                })?)
            }
            (None, Some(ends)) => {
                let ends = ends.map(|[latitude, longitude]| Position::new(latitude, longitude));
                require(
                    ends.iter().all(|end| end.is_on_earth()),
                    "stretch",
                    "give two pairs of latitude and longitude",
                )?;
                self.sections.push(Section { border: between, ends });
                Area::Section(self.sections.len() - 1)
            }
            _ => return Err(Diagnostic::error("give either zone or stretch").in_field("zone")),
        };
        let title = format!("the accommodation \"{}\" (clause 2.7)", one_line(&entry.name)).into();
        self.accommodations.push(Accommodation {
            title,
            between,
            channels: entry.channels.clone(),
            to,
            area,
            days,
        });
        Ok(())
    }

    fn add_operator_agreement(
        &mut self,
        entry: &OperatorEntry,
        agreement: &Agreement,
    ) -> Checked<()> {
        let &OperatorEntry { administration, neighbour, pfd_limit, .. } = entry;
        neighbours(agreement, "neighbour", [administration, neighbour])?;
        require(!entry.references.is_empty(), "references", "name the assignments")?;
        require(
            (-160.0..=-40.0).contains(&pfd_limit),
            "pfd_limit",
            format!("{pfd_limit} is not between -160 and -40"),
        )?;
        let (mut first, last) = days(&entry.valid_from, &entry.valid_until)?.into_inner();
        for (who, confirmed) in &entry.confirmed {
            require(
                [administration, neighbour].contains(who),
                "confirmed",
                format!("{who} is no party to it"),
            )?;
            first = first.max(day("confirmed", confirmed)?);
        }
        let days = (entry.confirmed.len() == 2).then_some(first..=last);
        let rival = self.operator_agreements.iter().find(|other| {
            (other.administration, other.neighbour) == (administration, neighbour)
                && !other.references.is_disjoint(&entry.references)
                && other.days.as_ref().zip(days.as_ref()).is_some_and(|(a, b)| overlap(a, b))
        });
        if let Some(rival) = rival {
            return Err(Diagnostic::error(format!(
                "{} names one of them too, on the same days",
                rival.title
            ))
            .in_field("references"));
        }
        self.operator_agreements.push(OperatorAgreement {
            title: format!("the operators' agreement \"{}\" (clause 2.8)", one_line(&entry.name))
                .into(),
            administration,
            references: entry.references.clone(),
            neighbour,
            limit: Pfd(pfd_limit),
            days,
        });
        Ok(())
    }

    fn add_withdrawal(&mut self, entry: &WithdrawalEntry, agreement: &Agreement) -> Checked<()> {
        let administration = entry.administration;
        let is_bound = agreement.signatories.contains(&administration)
            && self.withdrawals.iter().all(|other| other.administration != administration);
        require(
            is_bound,
            "administration",
            format!("{administration} is no signatory, or withdraws twice"),
        )?;
        let (notice, effective) =
            (day("notice", &entry.notice)?, day("effective", &entry.effective)?);
        let earliest = notice.saturating_add(6.months()).last_of_month();
        require(
            effective == effective.last_of_month() && effective >= earliest,
            "effective",
            format!(
                "clause 6 needs the end of a month, at least six months after the notice: {earliest} at the earliest"
            ),
        )?;
        let title = format!("the withdrawal of {administration} on {effective} (clause 6)").into();
        self.withdrawals.push(Withdrawal { title, administration, effective });
        Ok(())
    }
}
