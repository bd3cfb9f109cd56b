//! Which transmitters a receiver hears, and how strongly.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::{Member, Role};
use crate::interference::Terminal;
use crate::mask::Response;
use crate::{Administration, Assignment, Db, Dbw, Interferer, Mask, Megahertz, Victim};

#[derive(Clone)]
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
    frequency: Megahertz,
    response: Response,
    pub(super) members: Vec<Member<'a>>,
    terminals: OnceLock<Vec<Terminal<'a>>>,
}

/// The frequency and the mask of one direction.
pub(super) type Tuning = fn(&Assignment) -> Option<(Megahertz, Option<&Mask>)>;

pub(super) const TRANSMITTING: (Tuning, Shape) =
    (|s| Some((s.tx_frequency_mhz?, s.tx_mask.as_ref())), Response::transmitter);
pub(super) const RECEIVING: (Tuning, Shape) =
    (|s| Some((s.rx_frequency_mhz?, s.rx_mask.as_ref())), Response::receiver);

pub(super) type Shape = fn(Option<&Mask>, Megahertz) -> Response;

pub(super) fn classes<'a>(
    members: impl Iterator<Item = Member<'a>>,
    (tuning, shape): (Tuning, Shape),
) -> Vec<Class<'a>> {
    let mut classes = Vec::new();
    let mut known = HashMap::new();
    for member in members.filter(|member| !member.station.passive) {
        let Some((frequency, mask)) = tuning(member.station) else { continue };
        let spacing = member.station.channel_spacing();
        let points: Vec<_> = mask
            .iter()
            .flat_map(|mask| mask.points())
            .map(|p| (p.0.to_bits(), p.1.to_bits()))
            .collect();
        let index = *known
            .entry((frequency.0.to_bits(), spacing.0.to_bits(), points))
            .or_insert_with(|| {
                let response = shape(mask, spacing);
                classes.push(Class {
                    frequency,
                    response,
                    members: Vec::new(),
                    terminals: OnceLock::new(),
                });
                classes.len() - 1
            });
        classes[index].members.push(member);
    }
    classes
}

impl<'a> Class<'a> {
    /// Laid out when the class is first heard, or first hears.
    pub(super) fn terminals(&self) -> &[Terminal<'a>] {
        self.terminals.get_or_init(|| {
            self.members.iter().map(|member| Terminal::new(member.station)).collect()
        })
    }
}

/// The classes of transmitters that a class of receivers can hear, with their rejection.
pub(super) type Heard<'c, 'a> = Vec<(&'c Class<'a>, Db)>;

pub(super) fn heard_by<'c, 'a>(
    receivers: &Class<'_>,
    transmitters: &'c [Class<'a>],
) -> Heard<'c, 'a> {
    let heard = |class: &'c Class<'a>| {
        let offset = Megahertz(receivers.frequency.0 - class.frequency.0);
        Some((class, class.response.rejection(&receivers.response, offset)?))
    };
    transmitters.iter().filter_map(heard).collect()
}

/// One transmitter's part at a receiver.
#[derive(Clone, Copy)]
pub(super) struct Part<'c, 'a> {
    pub(super) watts: f64,
    pub(super) whose: Administration,
    pub(super) role: Role,
    pub(super) transmitter: &'c Terminal<'a>,
    rejection: Db,
}

impl<'a> Part<'_, 'a> {
    pub(super) fn explained(&self, receiver: &Terminal<'a>) -> Option<Interferer<'a>> {
        self.transmitter.interferes_with(receiver, self.rejection)
    }
}

pub(super) fn add_parts<'c, 'a>(
    receiver: &Terminal<'a>,
    heard: &Heard<'c, 'a>,
    parts: &mut Vec<Part<'c, 'a>>,
) {
    let own = receiver.station.administration;
    for &(class, rejection) in heard {
        let passed = 1.0 / rejection.linear();
        for (member, transmitter) in
            class.members.iter().zip(class.terminals()).filter(|(member, _)| member.whose != own)
        {
            let part = |watts: f64| Part {
                watts: watts * passed,
                whose: member.whose,
                role: member.role,
                transmitter,
                rejection,
            };
            parts.extend(transmitter.watts_at(receiver).map(part));
        }
    }
}

/// All the transmitters of a study, for one receiver after another.
pub(super) struct Airwaves<'a>(pub(super) Vec<Class<'a>>);

impl<'a> Airwaves<'a> {
    /// Frequency by frequency, the foreign transmitters that reach a receiver, with their watts.
    pub(super) fn at(
        &self,
        receiver: &'a Assignment,
    ) -> Vec<(Megahertz, Vec<(&'a Assignment, f64)>)> {
        let tuned = classes([Member::from((receiver, Role::Changed))].into_iter(), RECEIVING);
        let terminal = Terminal::new(receiver);
        let stations = |heard: (&Class<'a>, Db)| {
            let mut parts = Vec::new();
            add_parts(&terminal, &vec![heard], &mut parts);
            (
                heard.0.frequency,
                parts.iter().map(|part| (part.transmitter.station, part.watts)).collect(),
            )
        };
        tuned.iter().flat_map(|class| heard_by(class, &self.0)).map(stations).collect()
    }
}
