//! All that one receiver hears. The thousands of faint parts are only added, never listed.
//!
//! Of many clusters, each is first bounded. The loudest are then worked out, until the bounds of
//! the rest cannot matter. Those stay in the sum, so it is never too low.

use super::Member;
use super::cluster::Cluster;
use super::coupling::{Class, Filter, Seat};
use crate::Interferer;
use crate::interference::{Ear, Outline, Row, Terminal, at_most, row};
use crate::real::Real;

/// How many contributors or interferers are named before the rest are summed up.
pub(super) const STRONGEST: usize = 10;
/// So few clusters are all worked out.
const FEW: usize = 48;
/// The bounds that are left add this share of the sum at most, or 0.004 dB,
const LEFT_BOUNDED: f64 = 0.001;
/// and none is left where the sum is this close to what is permitted.
const CLOSE: f64 = 0.1;
/// A part with this share of the sum is worked out again in full precision.
const LOUD: f64 = 0.01;

/// The levels in watts that a sum is held against.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    /// Below this, any bound will do.
    pub(super) floor: f64,
    pub(super) permitted: f64,
}

pub(super) struct Din<'d, 'a> {
    listener: Listener<'d, 'a>,
    voices: Vec<Voice<'d>>,
}

pub(super) struct Listener<'d, 'a> {
    pub(super) classes: &'d [Class<'a>],
    pub(super) receiver: &'d Terminal<'d>,
    pub(super) filter: &'d Filter,
}

/// The transmitters of one administration in one role.
#[derive(Default)]
struct Voice<'d> {
    patches: Vec<Patch<'d>>,
    /// The clusters that are only bounded: the watts, and how many are heard.
    bounded: Vec<((f64, usize), &'d Cluster)>,
    /// Of the patches: their sum, and their strongest part.
    sum: f64,
    most: f64,
}

/// A cluster that is worked out.
struct Patch<'d> {
    cluster: &'d Cluster,
    row: Row,
}

/// One transmitter's part.
#[derive(Clone, Copy)]
pub(super) struct Part<'d, 'a> {
    pub(super) watts: f64,
    pub(super) member: &'d Member<'a>,
    pub(super) class: &'d Class<'a>,
    seat: Seat,
    cluster: &'d Cluster,
}

/// The part of one administration in one role.
pub(super) struct Share<'d, 'a> {
    pub(super) watts: f64,
    pub(super) strongest: Part<'d, 'a>,
}

impl<'d, 'a> Part<'d, 'a> {
    pub(super) fn transmitter(&self) -> &'d Terminal<'a> {
        &self.class.terminals()[self.seat[1] as usize]
    }

    pub(super) fn stronger_first(&self, other: &Self) -> std::cmp::Ordering {
        other.watts.total_cmp(&self.watts).then(self.seat.cmp(&other.seat))
    }
}

impl<'d> Listener<'d, '_> {
    fn patch(&self, cluster: &'d Cluster, ear: &Ear) -> Patch<'d> {
        let mut patch =
            Patch { cluster, row: row(&cluster.block, &cluster.each(&self.filter.passed), ear) };
        if patch.row.sum.is_nan() {
            self.one_by_one(&mut patch, f64::is_nan);
        }
        patch
    }

    fn one_by_one(&self, Patch { cluster, row }: &mut Patch<'d>, is_wanted: impl Fn(f64) -> bool) {
        let all = row.watts.iter_mut().zip(cluster.seats);
        for (watts, [class, index]) in all.filter(|lane| is_wanted(*lane.0)) {
            let from = &self.classes[class as usize].terminals()[index as usize];
            *watts =
                from.watts_at(self.receiver).unwrap_or(0.0) * self.filter.passed[class as usize];
        }
        *row = Row::new(row.watts);
    }
}

impl<'d> Voice<'d> {
    fn add(&mut self, patch: Patch<'d>) {
        (self.sum, self.most) = (self.sum + patch.row.sum, self.most.greater(patch.row.most));
        self.patches.push(patch);
    }

    fn bound(&self) -> f64 {
        self.bounded.iter().map(|((watts, _), _)| watts).sum()
    }

    fn total(&self) -> f64 {
        self.patches.iter().map(|patch| patch.row.sum).sum::<f64>() + self.bound()
    }
}

impl<'d, 'a> Din<'d, 'a> {
    /// `heard` has the clusters of each administration in each role. Without `marks`, all are worked out.
    pub(super) fn new(
        listener: Listener<'d, 'a>,
        heard: Vec<Vec<&'d Cluster>>,
        marks: Option<Marks>,
    ) -> Self {
        let ear = Ear::new(listener.receiver);
        let marks = marks.filter(|_| heard.iter().map(Vec::len).sum::<usize>() > FEW);
        let outline = marks.map(|_| Outline::new(listener.receiver));
        let voice = |clusters: Vec<&'d Cluster>| {
            let mut voice =
                Voice { patches: Vec::with_capacity(clusters.len().min(FEW)), ..Voice::default() };
            let Some(outline) = &outline else {
                clusters.into_iter().for_each(|cluster| voice.add(listener.patch(cluster, &ear)));
                return voice;
            };
            let passed = &listener.filter.passed_at_most;
            let bounded = |cluster: &'d Cluster| {
                (at_most(&cluster.screen, &cluster.each(passed), outline), cluster)
            };
            voice.bounded = clusters.into_iter().map(bounded).collect();
            voice.bounded.retain(|((_, count), _)| *count > 0);
            voice
        };
        let mut din = Self { voices: heard.into_iter().map(voice).collect(), listener };
        if let Some(marks) = marks {
            din.sharpen(marks, &ear);
        }
        let loud = LOUD * din.voices.iter().map(|voice| voice.sum).sum::<f64>();
        let patches = din.voices.iter_mut().flat_map(|voice| &mut voice.patches);
        for patch in patches.filter(|patch| patch.row.most > loud) {
            din.listener.one_by_one(patch, |watts| watts > loud);
        }
        din
    }

    /// Works out ever fainter clusters: for the sum, and for the strongest parts of all and of each voice.
    fn sharpen(&mut self, Marks { floor, permitted }: Marks, ear: &Ear) {
        let mut bar = floor;
        loop {
            let (sum, rest) =
                (self.voices.iter().map(|voice| voice.sum).sum::<f64>(), self.bound());
            if sum + rest <= floor {
                return;
            }
            let is_vague = rest > LEFT_BOUNDED * sum.min(permitted);
            let is_close = !is_vague && (sum / permitted - 1.0).abs() < CLOSE;
            let named = if is_vague || is_close { 0.0 } else { self.least_of_strongest(STRONGEST) };
            let mut is_done = true;
            for voice in &mut self.voices {
                let least = named.lesser(voice.most);
                let mut index = 0;
                while let Some(&((watts, _), cluster)) = voice.bounded.get(index) {
                    is_done &= watts < least;
                    if watts < least.greater(bar) {
                        index += 1;
                    } else {
                        voice.bounded.swap_remove(index);
                        voice.add(self.listener.patch(cluster, ear));
                    }
                }
            }
            if is_done {
                return;
            }
            bar = if is_close { 0.0 } else { bar / 8.0 };
        }
    }

    fn patches(&self) -> impl Iterator<Item = &Patch<'d>> {
        self.voices.iter().flat_map(|voice| &voice.patches)
    }

    /// Of the parts that are not worked out, and that no method lists.
    pub(super) fn bound(&self) -> f64 {
        self.voices.iter().map(Voice::bound).sum()
    }

    pub(super) fn total(&self) -> f64 {
        self.voices.iter().map(Voice::total).sum()
    }

    pub(super) fn count(&self) -> usize {
        let bounded = self.voices.iter().flat_map(|voice| &voice.bounded);
        bounded.map(|((_, count), _)| *count).chain(self.patches().map(|it| it.row.count)).sum()
    }

    fn parts_of(&self, patch: &Patch<'d>, least: f64) -> impl Iterator<Item = Part<'d, 'a>> {
        let (cluster, classes) = (patch.cluster, self.listener.classes);
        let all = patch.row.watts.iter().zip(&cluster.seats);
        all.filter(move |lane| *lane.0 >= least && *lane.0 > 0.0).map(move |(&watts, &seat)| {
            let class = &classes[seat[0] as usize];
            Part { watts, member: &class.members[seat[1] as usize], class, seat, cluster }
        })
    }

    /// The parts of at least so many watts.
    pub(super) fn parts_from(&self, least: f64) -> impl Iterator<Item = Part<'d, 'a>> {
        let patches = self.patches().filter(move |patch| patch.row.most >= least);
        patches.flat_map(move |patch| self.parts_of(patch, least))
    }

    /// The sum of all the other parts. It is added anew, since they may be very faint beside these.
    pub(super) fn total_beside(&self, parts: &[Part<'d, 'a>]) -> f64 {
        let least = parts.iter().map(|part| part.watts).fold(f64::INFINITY, f64::lesser);
        let rest = |Patch { cluster, row }: &Patch<'d>| {
            let own = || parts.iter().filter(|part| std::ptr::eq(part.cluster, *cluster));
            let all = row.watts.iter().zip(cluster.seats);
            let others = all.filter(|lane| own().all(|part| part.seat != lane.1));
            let is_whole = row.most < least || own().next().is_none();
            if is_whole { row.sum } else { others.map(|lane| lane.0).sum() }
        };
        self.patches().map(rest).sum::<f64>() + self.bound()
    }

    /// No more than the weakest of so many strongest parts: as many patches each have one above it.
    fn least_of_strongest(&self, count: usize) -> f64 {
        let mut tops = Vec::from_iter(self.patches().map(|patch| patch.row.most));
        let place = count.checked_sub(1).filter(|&place| place < tops.len());
        place.map_or(0.0, |place| *tops.select_nth_unstable_by(place, |a, b| b.total_cmp(a)).1)
    }

    /// In order.
    pub(super) fn strongest(&self, count: usize) -> Vec<Part<'d, 'a>> {
        let mut parts = Vec::from_iter(self.parts_from(self.least_of_strongest(count)));
        parts.sort_unstable_by(Part::stronger_first);
        parts.truncate(count);
        parts
    }

    pub(super) fn shares(&self) -> Vec<Share<'d, 'a>> {
        let share = |voice: &Voice<'d>| {
            let most = voice.patches.iter().map(|patch| patch.row.most).fold(0.0, f64::greater);
            let loudest = voice.patches.iter().filter(|patch| patch.row.most == most);
            let parts = loudest.flat_map(|patch| self.parts_of(patch, most));
            Some(Share { strongest: parts.min_by(Part::stronger_first)?, watts: voice.total() })
        };
        self.voices.iter().filter_map(share).collect()
    }

    /// Term by term.
    pub(super) fn explained(&self, part: &Part<'d, 'a>) -> Option<Interferer<'a>> {
        let rejection = self.listener.filter.rejections[part.seat[0] as usize]?;
        part.transmitter().interferes_with(self.listener.receiver, rejection)
    }
}
