//! The summed interference at each receiver that the study concerns.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::{Member, Role, STRONGEST, Study};
use crate::interference::Terminal;
use crate::mask::Response;
use crate::{Administration, Assignment, Db, Dbw, Interferer, Megahertz, Victim};

/// Interference this far below the noise is not reported.
const BELOW_NOISE: Db = Db(20.0);
/// What is this far below the permitted sum has no real part in a risk; at the default
/// threshold it is the same level.
const BELOW_PERMITTED: Db = Db(14.0);
/// What is this far below the permitted sum moves it by less than 0.002 dB.
const NEGLIGIBLE: Db = Db(34.0);

pub(super) struct Exposure<'a> {
    pub(super) victim: Victim<'a>,
    /// Those to whom a risk at this receiver is news.
    pub(super) parties: Vec<Administration>,
    rank: usize,
}

/// Stations with the same frequency and mask, which share their rejections.
struct Class<'a> {
    frequency: Megahertz,
    response: Response,
    stations: Vec<(Member<'a>, Terminal<'a>)>,
}

fn classes<'a>(
    members: impl Iterator<Item = Member<'a>>,
    tuning: impl Fn(&Assignment) -> Option<(Megahertz, Response)>,
) -> Vec<Class<'a>> {
    let mut classes = Vec::new();
    let mut known = HashMap::new();
    for member in members.filter(|member| !member.station.passive) {
        let Some((frequency, response)) = tuning(member.station) else { continue };
        let index = *known.entry((frequency.0.to_bits(), response.key())).or_insert_with(|| {
            classes.push(Class { frequency, response, stations: Vec::new() });
            classes.len() - 1
        });
        classes[index].stations.push((member, Terminal::new(member.station)));
    }
    classes
}

fn transmitting(s: &Assignment) -> Option<(Megahertz, Response)> {
    Some((s.tx_frequency_mhz?, Response::transmitter(s.tx_mask.as_ref(), s.channel_spacing())))
}

fn receiving(s: &Assignment) -> Option<(Megahertz, Response)> {
    Some((s.rx_frequency_mhz?, Response::receiver(s.rx_mask.as_ref(), s.channel_spacing())))
}

/// The classes of transmitters that a class of receivers can hear, with their rejection.
type Heard<'c, 'a> = Vec<(&'c Class<'a>, Db)>;

fn heard_by<'c, 'a>(receivers: &Class<'_>, transmitters: &'c [Class<'a>]) -> Heard<'c, 'a> {
    let heard = |class: &'c Class<'a>| {
        let offset = Megahertz(receivers.frequency.0 - class.frequency.0);
        Some((class, class.response.rejection(&receivers.response, offset)?))
    };
    transmitters.iter().filter_map(heard).collect()
}

/// One transmitter's part at a receiver.
struct Part<'a> {
    role: Role,
    watts: f64,
    interferer: Interferer<'a>,
}

fn parts<'a>(receiver: &Terminal<'a>, heard: &Heard<'_, 'a>) -> impl Iterator<Item = Part<'a>> {
    heard.iter().flat_map(move |&(class, rejection)| {
        let foreign = (class.stations.iter())
            .filter(|(member, _)| member.station.administration != receiver.station.administration);
        foreign.filter_map(move |(member, transmitter)| {
            let interferer = transmitter.interferes_with(receiver, rejection)?;
            Some(Part { role: member.role, watts: interferer.interference.linear(), interferer })
        })
    })
}

fn watts<'p, 'a: 'p>(parts: impl IntoIterator<Item = &'p Part<'a>>) -> f64 {
    parts.into_iter().map(|part| part.watts).sum()
}

impl<'a> Study<'a> {
    pub(super) fn exposures(&self) -> &[Exposure<'a>] {
        if let Some(known) = self.exposures.get() {
            return known;
        }
        // Not inside the cell's lock: a thread that waits for parallel work takes on other work.
        let exposures = self.expose();
        self.exposures.get_or_init(|| exposures)
    }

    /// Clause 4: all foreign transmitters that reach a receiver, however faintly, strongest first.
    pub fn suspects(&self, receiver: &'a Assignment) -> Vec<Interferer<'a>> {
        let transmitters = classes(self.members.iter().copied(), transmitting);
        let mut suspects = Vec::new();
        for class in classes([Member::from((receiver, Role::Changed))].into_iter(), receiving) {
            suspects.extend(
                parts(&class.stations[0].1, &heard_by(&class, &transmitters))
                    .map(|part| part.interferer),
            );
        }
        suspects.sort_by(|a, b| b.interference.0.total_cmp(&a.interference.0));
        suspects
    }

    fn expose(&self) -> Vec<Exposure<'a>> {
        let members = || self.members.iter().copied();
        let receivers = classes(members().filter(|member| !self.is_late(member)), receiving);
        if receivers.is_empty() {
            return Vec::new();
        }
        let studied = classes(members().filter(Member::is_studied), transmitting);
        let background = classes(members().filter(|member| !member.is_studied()), transmitting);
        let mut exposures: Vec<_> = (receivers.par_iter())
            .flat_map(|class| {
                let heard = [heard_by(class, &studied), heard_by(class, &background)];
                (class.stations.par_iter())
                    .filter_map(move |(member, receiver)| self.exposure(member, receiver, &heard))
            })
            .collect();
        exposures.sort_by_key(|exposure| exposure.rank);
        exposures
    }

    fn exposure(
        &self,
        member: &Member<'a>,
        receiver: &Terminal<'a>,
        [studied, background]: &[Heard<'_, 'a>; 2],
    ) -> Option<Exposure<'a>> {
        let station = member.station;
        let noise = station.noise();
        let threshold = self.basis.provenance().risk_threshold_db;
        let permitted = noise + Db::from_linear(threshold.linear() - 1.0);
        let mut all: Vec<_> = parts(receiver, studied).collect();
        if !member.is_studied() && watts(&all) < (permitted - NEGLIGIBLE).linear() {
            return None;
        }
        all.extend(parts(receiver, background));
        let total = watts(&all);

        let reported = (noise - BELOW_NOISE).linear().min(permitted.linear());
        let real_part = (permitted - BELOW_PERMITTED).linear().min(reported);
        let tips = |part: f64| total > permitted.linear() && total - part <= permitted.linear();
        let matters = |part: f64| part >= real_part || tips(part);
        let from = |least: Role| watts(all.iter().filter(|part| part.role >= least));
        let in_the_band = || {
            self.basis.covers(station)
                || all.iter().any(|p| self.basis.covers(p.interferer.station))
        };
        if total <= reported
            || !(member.is_studied() || matters(from(Role::Restated)))
            || !in_the_band()
        {
            return None;
        }

        let is_new = member.role == Role::Changed;
        let mut news: BTreeMap<_, f64> = BTreeMap::new();
        for part in all.iter().filter(|part| is_new || part.role == Role::Changed) {
            *news.entry(part.interferer.station.administration).or_default() += part.watts;
        }
        let suffers = (is_new || matters(from(Role::Changed))).then_some(station.administration);
        let causes = news.into_iter().filter(|&(_, part)| matters(part)).map(|(whose, _)| whose);
        let parties = suffers.into_iter().chain(causes).collect();

        let (interferers, others) = worth_naming(all);
        let victim = Victim {
            station,
            noise,
            interference: Dbw::from_linear(total),
            permitted,
            degradation: Db::from_linear(1.0 + total / noise.linear()),
            interferers,
            others,
        };
        Some(Exposure { victim, parties, rank: member.rank })
    }
}

/// The strongest interferers, then the strongest of each administration in each role,
/// and the count and sum of the rest.
fn worth_naming(mut all: Vec<Part<'_>>) -> (Vec<Interferer<'_>>, Option<(usize, Dbw)>) {
    all.sort_by(|a, b| b.watts.total_cmp(&a.watts));
    let (mut named, mut kinds, mut rest) = (Vec::new(), Vec::new(), (0, 0.0));
    for Part { role, watts, interferer } in all {
        let kind = (interferer.station.administration, role);
        if named.len() < STRONGEST || !kinds.contains(&kind) {
            kinds.push(kind);
            named.push(interferer);
        } else {
            rest = (rest.0 + 1, rest.1 + watts);
        }
    }
    (named, (rest.0 > 0).then(|| (rest.0, Dbw::from_linear(rest.1))))
}
