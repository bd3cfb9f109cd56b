//! Which transmitters a receiver hears, and how strongly.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::Member;
use crate::interference::Terminal;
use crate::mask::Response;
use crate::terrain::Emitter;
use crate::{Administration, Assignment, Db, Dbw, Mask, Megahertz, Victim};

pub(super) struct Exposure<'a> {
    pub(super) victim: Victim<'a>,
    /// Those to whom a risk at this receiver is news.
    pub(super) parties: Vec<Administration>,
    /// Those whom a risk concerns, whichever station came last.
    pub(super) all_parties: Vec<Administration>,
    /// The transmitters that have a real part in a risk, strongest first.
    pub(super) sources: Vec<(&'a Assignment, Dbw)>,
    /// Whether the assignments under study have a real part in it.
    pub(super) is_reported: bool,
    pub(super) rank: usize,
}

/// Stations with the same frequency and mask, which share their rejections.
pub(super) struct Class<'a> {
    pub(super) frequency: Megahertz,
    response: Response,
    pub(super) members: Vec<Member<'a>>,
    terminals: OnceLock<Vec<Terminal<'a>>>,
    emitter: OnceLock<Emitter>,
}

/// The frequency and the mask of one direction.
pub(super) type Tuning = fn(&Assignment) -> Option<(Megahertz, Option<&Mask>)>;

pub(super) const TRANSMITTING: (Tuning, Shape) =
    (|s| Some((s.tx_frequency_mhz?, s.tx_mask.as_ref())), Response::transmitter);
pub(super) const RECEIVING: (Tuning, Shape) =
    (|s| Some((s.rx_frequency_mhz?, s.rx_mask.as_ref())), Response::receiver);

pub(super) type Shape = fn(Option<&Mask>, Megahertz) -> Response;

/// The bits of what the stations of a class have in common.
pub(super) type Likeness = ([u64; 2], Vec<[u64; 2]>);

/// A transmitter: the index of its class, and its index there.
pub(super) type Seat = [u32; 2];

pub(super) fn likeness(station: &Assignment, (tuning, _): (Tuning, Shape)) -> Option<Likeness> {
    let (frequency, mask) = tuning(station).filter(|_| !station.passive)?;
    let points = mask.iter().flat_map(|mask| mask.points()).map(|p| [p.0, p.1].map(f64::to_bits));
    Some(([frequency, station.channel_spacing()].map(|mhz| mhz.0.to_bits()), points.collect()))
}

pub(super) fn classes<'a>(
    members: impl Iterator<Item = Member<'a>>,
    direction @ (tuning, shape): (Tuning, Shape),
) -> Vec<Class<'a>> {
    let (mut classes, mut known) = (Vec::new(), HashMap::new());
    for member @ Member { station, .. } in members {
        let Some((key, (frequency, mask))) = likeness(station, direction).zip(tuning(station))
        else {
            continue;
        };
        let index = *known.entry(key).or_insert_with(|| {
            let (members, terminals, emitter) = Default::default();
            let response = shape(mask, station.channel_spacing());
            classes.push(Class { frequency, response, members, terminals, emitter });
            classes.len() - 1
        });
        classes[index].members.push(member);
    }
    classes
}

impl<'a> Class<'a> {
    /// The lowest and the highest frequency that its mask lets through, in MHz.
    pub(super) fn band(&self) -> [f64; 2] {
        [self.frequency.0 - self.response.reach(), self.frequency.0 + self.response.reach()]
    }

    /// Of these transmitters. `None` where the masks do not meet.
    fn rejection(&self, receivers: &Class<'_>) -> Option<Db> {
        let offset = Megahertz(receivers.frequency.0 - self.frequency.0);
        self.response.rejection(&receivers.response, offset)
    }

    pub(super) fn emitter(&self) -> &Emitter {
        self.emitter.get_or_init(|| Emitter::new(self.frequency))
    }

    /// Laid out when the class is first heard, or first hears.
    pub(super) fn terminals(&self) -> &[Terminal<'a>] {
        self.terminals.get_or_init(|| {
            self.members.iter().map(|member| Terminal::new(member.station)).collect()
        })
    }
}

/// What the masks of one class of receivers let through.
pub(super) struct Filter {
    band: [f64; 2],
    /// For each class of transmitters.
    pub(super) rejections: Vec<Option<Db>>,
    /// The same as a share.
    pub(super) passed: Vec<f64>,
    pub(super) passed_at_most: Vec<f32>,
}

impl Filter {
    pub(super) fn new(receivers: &Class<'_>, transmitters: &[Class<'_>]) -> Self {
        let rejections = Vec::from_iter(transmitters.iter().map(|one| one.rejection(receivers)));
        let passed: Vec<_> =
            rejections.iter().map(|db| db.map_or(0.0, |db| 1.0 / db.linear())).collect();
        let rounded_up = |&share: &f64| if share > 0.0 { (share as f32).next_up() } else { 0.0 };
        let passed_at_most = passed.iter().map(rounded_up).collect();
        Self { band: receivers.band(), rejections, passed, passed_at_most }
    }

    pub(super) fn meets(&self, [low, high]: [f64; 2]) -> bool {
        (self.band[0] <= high) & (low <= self.band[1])
    }
}

/// The classes of transmitters that a class of receivers can hear, with their rejection.
pub(super) type Heard<'c, 'a> = Vec<(&'c Class<'a>, Db)>;

pub(super) fn heard_by<'c, 'a>(
    receivers: &Class<'_>,
    transmitters: &'c [Class<'a>],
) -> Heard<'c, 'a> {
    transmitters.iter().filter_map(|class| Some((class, class.rejection(receivers)?))).collect()
}
