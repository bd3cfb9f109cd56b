//! A trial against the receivers: those that hear it, and its own.

use std::sync::OnceLock;

use super::trial::{Entry, Harm, HarmKind, Trial};
use crate::interference::Terminal;
use crate::study::coupling::{Class, RECEIVING, TRANSMITTING, classes, heard_by};
use crate::study::din::{Marks, Part};
use crate::study::receivers::{BELOW_PERMITTED, UNTRACEABLE};
use crate::study::{Member, Role, Study};
use crate::{Assignment, Basis, Db};

/// Two sums this close differ only by the order of adding.
const UNCHANGED: f64 = 1.000_001;
/// A part below this share of what is permitted changes no sum by as much.
const UNNOTICED: f64 = 1e-8;

/// Whose transmitters are summed at a receiver. The two sums are judged apart.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Abroad,
    Home,
}

impl Origin {
    fn of(transmitter: &Member<'_>, receiver: &Assignment) -> Self {
        if transmitter.whose == receiver.administration { Self::Home } else { Self::Abroad }
    }

    fn harm(self, receiver: &Assignment, relief: Option<(usize, Db)>) -> Harm {
        let kind = if self == Self::Home { HarmKind::Domestic } else { HarmKind::Interference };
        Harm { kind, station: receiver.identity(), relief }
    }
}

/// The study's transmitters and receivers.
pub(super) struct Hearing<'s, 'a> {
    study: &'s Study<'a>,
    receivers: Vec<(Class<'a>, OnceLock<Vec<Listener>>)>,
}

/// A receiver of the study.
struct Listener {
    /// In watts.
    permitted: f64,
    /// Its [`Hearing::load`] from each origin, before any trial.
    loads: [OnceLock<f64>; 2],
}

/// A receiver of the study at which a trial raises a sum. Levels are shares of what is permitted.
struct Rise<'x> {
    receiver: &'x Assignment,
    origin: Origin,
    load: &'x OnceLock<f64>,
    /// Of the stations of the trial, before and after.
    before: f64,
    after: f64,
    strongest: (&'x Assignment, f64),
}

/// The interference of each transmitter at one receiver, as a share of what is permitted.
struct Ear<'x> {
    basis: &'x Basis,
    terminal: &'x Terminal<'x>,
    permitted: f64,
}

impl Ear<'_> {
    /// A signal that is wanted is no interference, unless the trial has only now made it fit.
    fn wants(&self, from: &Member<'_>, trial: &Trial<'_>) -> bool {
        let (basis, receiver) = (self.basis, self.terminal.station);
        from.is(receiver)
            || (basis.are_partners(from.station, receiver)
                && basis.are_partners(trial.former(from.station), trial.former(receiver)))
    }

    fn shares<'t>(
        &self,
        heard: &[(&Class<'t>, f64)],
        origin: Origin,
        trial: &Trial<'_>,
    ) -> impl Iterator<Item = (&'t Assignment, f64)> {
        let receiver = self.terminal.station;
        heard.iter().flat_map(move |&(class, passed)| {
            (class.members.iter().zip(class.terminals()))
                .filter(move |(from, _)| Origin::of(from, receiver) == origin)
                .filter_map(move |(from, terminal)| {
                    let share = terminal.watts_at(self.terminal)? * passed / self.permitted;
                    (origin == Origin::Abroad || share < UNNOTICED || !self.wants(from, trial))
                        .then_some((from.station, share))
                })
        })
    }
}

/// The classes of transmitters that are heard, each with the share that the masks let through.
type Passing<'c, 't> = Vec<(&'c Class<'t>, f64)>;

fn passing<'c, 't>(receivers: &Class<'_>, transmitters: &'c [Class<'t>]) -> Passing<'c, 't> {
    let heard = heard_by(receivers, transmitters).into_iter();
    heard.map(|(class, rejection)| (class, 1.0 / rejection.linear())).collect()
}

fn heard_at<'c, 't>(receiver: &Assignment, transmitters: &'c [Class<'t>]) -> Passing<'c, 't> {
    let tuned = classes([Member::from((receiver, Role::Changed))].into_iter(), RECEIVING);
    tuned.iter().flat_map(|tuned| passing(tuned, transmitters)).collect()
}

impl<'s, 'a> Hearing<'s, 'a> {
    pub(super) fn new(study: &'s Study<'a>) -> Self {
        let members = study.members.iter().copied().filter(|member| !study.is_late(member));
        let receivers = classes(members, RECEIVING);
        Self {
            study,
            receivers: receivers.into_iter().map(|class| (class, OnceLock::new())).collect(),
        }
    }

    fn ear<'x>(&'x self, terminal: &'x Terminal<'x>) -> Ear<'x> {
        let permitted = self.study.permitted(terminal.station).linear();
        Ear { basis: self.study.basis, terminal, permitted }
    }

    /// The share of the permitted interference that a receiver has. Unless it `is_exact`, it may be 0.001 too high.
    fn load(
        &self,
        receiver: &Assignment,
        origin: Origin,
        trial: &Trial<'_>,
        is_exact: bool,
    ) -> f64 {
        let (airwaves, terminal) = (self.study.airwaves(), Terminal::new(receiver));
        let Some(filter) = airwaves.filter(receiver) else { return 0.0 };
        let (ear, tried) = (self.ear(&terminal), trial.transmitters());
        let is_home = |whose| whose == receiver.administration;
        let marks = Marks { floor: 0.001 * ear.permitted, permitted: ear.permitted };
        let din = airwaves.din(
            (&terminal, &filter),
            |whose| is_home(whose) == (origin == Origin::Home),
            (!is_exact).then_some(marks),
        );
        let can_leave_out = origin == Origin::Home || !trial.entries.is_empty();
        let noticed = din.parts_from(UNNOTICED * ear.permitted).take_while(|_| can_leave_out);
        let left_out = noticed.filter(|Part { member, .. }| {
            trial.replaces(member.station) || (origin == Origin::Home && ear.wants(member, trial))
        });
        let kept = din.total_beside(&Vec::from_iter(left_out)) / ear.permitted;
        kept + ear.shares(&heard_at(receiver, &tried), origin, trial).map(|one| one.1).sum::<f64>()
    }

    /// Whether other administrations put a receiver at risk.
    pub(super) fn is_at_risk(&self, receiver: &Assignment, trial: &Trial<'_>) -> bool {
        self.load(receiver, Origin::Abroad, trial, true) > 1.0
    }

    /// The study's foreign transmitters at a receiver, each with its share of what is permitted.
    pub(super) fn shares(&self, receiver: &Assignment) -> Vec<(&'a Assignment, f64)> {
        let (airwaves, terminal) = (self.study.airwaves(), Terminal::new(receiver));
        let Some(filter) = airwaves.filter(receiver) else { return Vec::new() };
        let (din, permitted) =
            (airwaves.foreign((&terminal, &filter), None), self.ear(&terminal).permitted);
        din.parts_from(0.0).map(|part| (part.member.station, part.watts / permitted)).collect()
    }

    /// The same of any transmitters.
    pub(super) fn shares_of<'t>(
        &self,
        transmitters: &[Class<'t>],
        receiver: &Assignment,
    ) -> Vec<(&'t Assignment, f64)> {
        let (heard, terminal) = (heard_at(receiver, transmitters), Terminal::new(receiver));
        self.ear(&terminal).shares(&heard, Origin::Abroad, &Trial::default()).collect()
    }

    /// The trial's own receivers that are at risk, and worse off than before.
    /// On a new frequency, any risk from abroad is a new one.
    pub(super) fn suffered(&self, trial: &Trial<'_>, most: usize) -> Vec<Harm> {
        let harm = |Entry { member, before, .. }: &Entry<'_>, origin| {
            let receiver = member.station;
            let is_comparable = |before: &&Assignment| {
                origin == Origin::Home || before.rx_frequency_mhz == receiver.rx_frequency_mhz
            };
            let after = self.load(receiver, origin, trial, true);
            let is_worse = |before| {
                let load = self.load(before, origin, &Trial::default(), true);
                load <= 1.0 || after > load * UNCHANGED
            };
            (after > 1.0 && before.filter(is_comparable).is_none_or(is_worse))
                .then(|| origin.harm(receiver, None))
        };
        let entries = trial.entries.iter().filter(|Entry { member, .. }| {
            member.station.rx_frequency_mhz.is_some() && !self.study.is_late(member)
        });
        let both = |entry| [Origin::Abroad, Origin::Home].map(|origin| (entry, origin));
        entries
            .flat_map(both)
            .filter_map(|(entry, origin)| harm(entry, origin))
            .take(most)
            .collect()
    }

    /// The other receivers that the trial puts at risk, or to whose risk it adds a real part.
    pub(super) fn caused(&self, trial: &Trial<'_>, most: usize) -> Vec<Harm> {
        let harm = |Rise { receiver, origin, load, before, after, strongest }: Rise<'_>| {
            let load = *load.get_or_init(|| self.load(receiver, origin, &Trial::default(), false));
            let room = if load > 1.0 {
                before.max(1.0 / BELOW_PERMITTED.linear())
            } else {
                before + 1.0 - load
            };
            let index = trial.entries.iter().position(|entry| entry.member.is(strongest.0));
            // Where several are loud, each has its turn.
            let left = (room - (after - strongest.1)).max(room * strongest.1 / after);
            let relief = index.map(|index| (index, Db::from_linear(strongest.1 / left)));
            (after > room).then(|| origin.harm(receiver, relief))
        };
        let mut rises = self.rises(trial);
        rises.sort_by(|a, b| b.after.total_cmp(&a.after));
        rises.into_iter().filter_map(harm).take(most).collect()
    }

    fn rises<'x, 't: 'x>(&'x self, trial: &Trial<'t>) -> Vec<Rise<'x>> {
        let after = trial.transmitters();
        let before = trial.entries.iter().flat_map(|entry| entry.before);
        let before = classes(before.map(|old| (old, Role::Changed).into()), TRANSMITTING);
        let (faintest, mut rises) = (1.0 / UNTRACEABLE.linear(), Vec::new());
        for (class, listeners) in &self.receivers {
            let heard = passing(class, &after);
            if heard.is_empty() {
                continue;
            }
            let heard_before = passing(class, &before);
            let listener = |member: &Member<'a>| Listener {
                permitted: self.study.permitted(member.station).linear(),
                loads: Default::default(),
            };
            let listeners = listeners.get_or_init(|| class.members.iter().map(listener).collect());
            for (terminal, &Listener { permitted, ref loads }) in
                class.terminals().iter().zip(listeners)
            {
                let (receiver, ear) =
                    (terminal.station, Ear { basis: self.study.basis, terminal, permitted });
                for (origin, load) in [Origin::Abroad, Origin::Home].into_iter().zip(loads) {
                    let (mut after, mut strongest) = (0.0, (receiver, 0.0));
                    for share in ear.shares(&heard, origin, trial) {
                        after += share.1;
                        strongest = if share.1 > strongest.1 { share } else { strongest };
                    }
                    if after > faintest && !trial.replaces(receiver) {
                        let before = ear.shares(&heard_before, origin, trial).map(|s| s.1).sum();
                        let rise = Rise { receiver, origin, load, before, after, strongest };
                        rises.extend((after > before).then_some(rise));
                    }
                }
            }
        }
        rises
    }
}
