//! Transmitters that are close in place and in frequency, and so are heard together or not at all.

use super::coupling::{Class, Filter, Seat};
use crate::interference::{Block, Earshot, Screen, Terminal};
use crate::real::LANES;

/// A few megahertz decide whether a transmitter is loud, as much as many kilometres do.
const METRES_PER_MHZ: f64 = 1500.0;

/// The lowest and the highest of nothing.
pub(super) const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

pub(super) fn spanning([low, high]: [f64; 2], range: [f64; 2]) -> [f64; 2] {
    [low.min(range[0]), high.max(range[1])]
}

/// Those of one section. What is touched most often lies closest together.
pub(super) struct Clusters {
    /// Of each: where it is heard, and the lowest and the highest frequency that it emits on.
    reaches: Vec<(Earshot, [f64; 2])>,
    all: Vec<Cluster>,
}

#[repr(C)]
pub(super) struct Cluster {
    /// A lane that is not used is silent, whichever seat it names.
    pub(super) seats: [Seat; LANES],
    pub(super) block: Box<Block>,
    pub(super) screen: Screen,
}

impl Clusters {
    pub(super) fn new(seats: &[Seat], classes: &[Class<'_>]) -> Self {
        let class = |seat: &Seat| &classes[seat[0] as usize];
        let terminal = |seat: &Seat| &class(seat).terminals()[seat[1] as usize];
        let placed = |seat: &Seat| {
            let (site, centre) = (terminal(seat).site(), class(seat).frequency.0);
            let reach = class(seat).band()[1] - centre;
            (*seat, [site.x, site.y, site.z, centre * METRES_PER_MHZ, reach * METRES_PER_MHZ / 4.0])
        };
        let mut placed = Vec::from_iter(seats.iter().map(placed));
        gather(&mut placed);
        let cluster = |placed: &[(Seat, _)]| {
            let seats = std::array::from_fn(|lane| placed[lane.min(placed.len() - 1)].0);
            let terminals = Vec::from_iter(placed.iter().map(|one| terminal(&one.0)));
            let (screen, block) = (Screen::new(&terminals), Box::new(Block::new(&terminals)));
            let band = seats.iter().map(|seat| class(seat).band()).fold(NO_RANGE, spanning);
            ((screen.earshot(), band), Cluster { seats, block, screen })
        };
        let (reaches, all) = placed.chunks(LANES).map(cluster).unzip();
        Self { reaches, all }
    }

    /// Adds all but those that lie wholly beyond the horizon, or beyond the reach of the masks.
    pub(super) fn add_heard<'c>(
        &'c self,
        receiver: &Terminal<'_>,
        filter: &Filter,
        heard: &mut Vec<&'c Cluster>,
    ) {
        // Without a branch, since no processor can foresee it.
        let (Some(any), mut end) = (self.all.first(), heard.len()) else { return };
        heard.resize(end + self.all.len(), any);
        for ((earshot, band), cluster) in self.reaches.iter().zip(&self.all) {
            heard[end] = cluster;
            end += usize::from(filter.meets(*band) & earshot.reaches(receiver));
        }
        heard.truncate(end);
    }
}

impl Cluster {
    /// For each lane, what `by_class` has for its class.
    #[inline]
    pub(super) fn each<T: Copy + Default>(&self, by_class: &[T]) -> [T; LANES] {
        let mut each = [T::default(); LANES];
        each.iter_mut().zip(&self.seats).for_each(|(own, seat)| *own = by_class[seat[0] as usize]);
        each
    }
}

/// Orders them so that those of each cluster are close together, by halving along the widest axis.
fn gather<const AXES: usize>(placed: &mut [(Seat, [f64; AXES])]) {
    if placed.len() <= LANES {
        return;
    }
    let widen = |extents: [[f64; 2]; AXES], (_, at): &(_, [f64; AXES])| {
        std::array::from_fn(|axis| spanning(extents[axis], [at[axis]; 2]))
    };
    let widths = placed.iter().fold([NO_RANGE; AXES], widen).map(|[low, high]| high - low);
    let axis = (0..AXES).max_by(|&a, &b| widths[a].total_cmp(&widths[b])).unwrap_or(0);
    let middle = placed.len().div_ceil(LANES) / 2 * LANES;
    placed.select_nth_unstable_by(middle, |a, b| a.1[axis].total_cmp(&b.1[axis]));
    let (low, high) = placed.split_at_mut(middle);
    gather(low);
    gather(high);
}
