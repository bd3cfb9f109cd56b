//! An Annex 2B record either transmits or receives, and has a reference of a fixed form.

use fwacoord_core::{Assignment, Identity, Particulars};

use super::codes::fingerprint;

/// The year of the agreement. A reference must not depend on when it is written.
const YEAR: &str = "2000";

/// An assignment as a neighbour who reads Annex 2B knows it: one for each direction, under a
/// reference (13X) that follows from ours alone and so stays the same for life.
/// Our own reference goes into the remarks.
pub fn as_annex2b_records(assignment: &Assignment) -> Vec<Assignment> {
    let is_one_way = assignment.tx_frequency_mhz.is_none() || assignment.rx_frequency_mhz.is_none();
    if is_one_way && is_13x(&assignment.identity()) {
        return vec![assignment.clone()];
    }
    let one_way = |transmits: bool| {
        let mut record = Particulars::clone(assignment);
        record.reference = reference(&assignment.identity(), transmits);
        let remarks = assignment.remarks.iter().map(|remarks| format!(", {remarks}"));
        record.remarks =
            Some(format!("ref {}{}", assignment.reference, remarks.collect::<String>()));
        if transmits {
            (record.rx_frequency_mhz, record.rx_mask) = (None, None);
            (record.noise_dbw, record.noise_figure_db) = (None, None);
        } else {
            (record.tx_frequency_mhz, record.tx_mask, record.eirp_dbw) = (None, None, None);
            record.atpc_db = None;
        }
        // This fails exactly for the direction that the assignment does not have.
        Assignment::try_from(record).ok()
    };
    [true, false].into_iter().filter_map(one_way).collect()
}

pub(super) fn is_13x(identity: &Identity) -> bool {
    identity.reference.starts_with(&format!("{:_<3}", identity.administration))
        && has_form_of_13x(&identity.reference)
}

pub(super) fn has_form_of_13x(reference: &str) -> bool {
    reference.len() == 20
        && reference
            .bytes()
            .skip(3)
            .take(4)
            .chain(reference.bytes().skip(16))
            .all(|b| b.is_ascii_digit())
        && reference.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_- ".contains(&byte))
}

/// Country, year, process, link, number of records, record number. Each record is a process of
/// its own, so that adding the other direction later changes no reference.
fn reference(identity: &Identity, transmits: bool) -> String {
    let mut number =
        fingerprint(&format!("{} {}", if transmits { "TX" } else { "RX" }, identity.reference));
    let mut next = |base: u64| {
        let digit = number % base;
        number /= base;
        digit as u32
    };
    let process: String = (0..7).filter_map(|_| char::from_digit(next(36), 36)).collect();
    format!(
        "{:_<3}{YEAR}{}{:02}0101",
        identity.administration,
        process.to_uppercase(),
        1 + next(99)
    )
}
