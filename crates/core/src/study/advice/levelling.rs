//! Brings a sum down from the top: the strongest part gives way until it is no stronger than the
//! second, then both do, and so on. So no station gives up more than it must for the others.

use crate::Db;

/// The cuts, strongest part first, after which the `parts` add up to no more than `room`.
/// What one cannot give beyond its `slack`, the others do. `None` if that is not enough.
pub(super) fn level<T: Copy>(
    mut parts: Vec<(T, f64)>,
    room: f64,
    slack: impl Fn(T) -> Db,
) -> Option<Vec<(T, Db)>> {
    parts.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut weaker: f64 = parts.iter().map(|part| part.1).sum();
    // Of the parts that have to give way: the least to which each can come down.
    let mut floors = Vec::new();
    let sum_at =
        |floors: &[(Db, f64)], top: f64| floors.iter().map(|it| it.1.max(top)).sum::<f64>();
    let mut parts_left = parts.iter().map(|part| (Some(part.0), part.1)).chain([(None, 0.0)]);
    let mut low = loop {
        let (station, share) = parts_left.next()?;
        if sum_at(&floors, share) + weaker <= room {
            break share;
        }
        let slack = slack(station?);
        floors.push((slack, share / slack.linear()));
        weaker -= share;
        if sum_at(&floors, 0.0) > room {
            return None;
        }
    };
    let mut high = parts.first().map_or(0.0, |part| part.1);
    for _ in 0..64 {
        let top = low.midpoint(high);
        *(if sum_at(&floors, top) + weaker <= room { &mut low } else { &mut high }) = top;
    }
    let cut = |(&(station, share), &(slack, _)): (&(T, f64), &(Db, f64))| {
        (station, Db(Db::from_linear(share / low).0.min(slack.0)))
    };
    Some(parts.iter().zip(&floors).map(cut).filter(|cut| cut.1.0 > 0.0).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each part is given with its slack in dB, which is also its name.
    fn cuts(parts: &[(f64, f64)]) -> Option<Vec<String>> {
        let cuts = level(parts.to_vec(), 1.0, Db)?;
        Some(cuts.iter().map(|(name, cut)| format!("{name}: {cut:.2}")).collect())
    }

    #[test]
    fn the_strongest_gives_way_first() {
        assert_eq!(cuts(&[(30.0, 0.5), (31.0, 0.4)]).unwrap(), [""; 0]);
        assert_eq!(cuts(&[(30.0, 0.2), (31.0, 1.6)]).unwrap(), ["31: 3.01"]);
        assert_eq!(
            cuts(&[(30.0, 0.8), (31.0, 4.0), (32.0, 0.2)]).unwrap(),
            ["31: 10.00", "30: 3.01"]
        );
    }

    #[test]
    fn others_give_what_one_cannot() {
        assert_eq!(cuts(&[(0.0, 0.8), (30.0, 0.4)]).unwrap(), ["30: 3.01"]);
        assert_eq!(cuts(&[(3.0, 4.0), (30.0, 0.4)]), None);
    }
}
