//! Which parts of a sum are named one by one.

use fwacoord_core::{Aggregate, Assignment, Contribution, Interferer, Victim};

/// A part this far below the limit gets no line of its own.
const FAINT_DB: f64 = 25.0;
/// Those within 20 dB of the strongest.
pub(crate) fn main_interferers<'v, 'a>(
    victim: &'v Victim<'a>,
) -> impl Iterator<Item = &'a Assignment> + 'v {
    let strongest = victim.interferers.first().map(|first| first.interference).unwrap_or_default();
    let main =
        victim.interferers.iter().filter(move |other| (strongest - other.interference).0 < 20.0);
    main.map(|interferer| interferer.station)
}

/// The count and the sum in dB of the parts that are not shown one by one.
type Remainder = Option<(usize, f64)>;

pub(crate) fn shown_contributors<'s, 'a>(
    sum: &'s Aggregate<'a>,
    named: &[Contribution<'_>],
) -> (Vec<&'s Contribution<'a>>, Remainder) {
    let is_named = |c: &Contribution<'_>| named.iter().any(|named| named.station == c.station);
    let (shown, faint): (Vec<_>, Vec<_>) = sum
        .contributors
        .iter()
        .partition(|c| is_named(c) || (sum.reading.limit() - c.budget.pfd).0 < FAINT_DB);
    (
        shown,
        remainder(
            faint.iter().map(|c| c.budget.pfd.0),
            sum.others.map(|(count, pfd)| (count, pfd.0)),
        ),
    )
}

pub(crate) fn shown_interferers<'v, 'a>(
    victim: &'v Victim<'a>,
) -> (Vec<&'v Interferer<'a>>, Remainder) {
    let (shown, faint): (Vec<_>, Vec<_>) =
        victim.interferers.iter().partition(|i| (victim.permitted - i.interference).0 < FAINT_DB);
    (
        shown,
        remainder(
            faint.iter().map(|i| i.interference.0),
            victim.others.map(|(count, sum)| (count, sum.0)),
        ),
    )
}

fn remainder(
    faint: impl Iterator<Item = f64>,
    others: Option<(usize, f64)>,
) -> Option<(usize, f64)> {
    let parts = faint.map(|level| (1, level)).chain(others);
    let linear = parts.map(|(count, level)| (count, 10f64.powf(level / 10.0)));
    linear.reduce(|a, b| (a.0 + b.0, a.1 + b.1)).map(|(count, sum)| (count, 10.0 * sum.log10()))
}
