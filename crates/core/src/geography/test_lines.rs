//! The border and preferential lines of every pair of neighbours, zone by zone.

use std::sync::OnceLock;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::common_border::{self, Stretch};
use super::country::Country;
use super::packing::{FINE_STEPS_PER_DEGREE, PackedPath, pack, unpack};
use super::zoning::{self, Zoned};
use super::{Borders, Course, Polyline, Position, UntestedBorder, preferential_line};
use crate::agreement::Agreement;
use crate::terms::Section;
use crate::{Administration, Diagnostic, Faults, Line};

/// Raise it whenever the lines are derived or stored differently, so that no cache outlives that.
const METHOD_VERSION: u32 = 2;
const SAMPLE_STEP_M: f64 = 100.0;

#[derive(Serialize, Deserialize)]
pub(crate) struct TestLines {
    pub(crate) tested: Vec<TestLine>,
    pub(crate) untested: Vec<UntestedBorder>,
}

/// Where the transmitters of `from` are tested toward a neighbour, in one zone.
///
/// Both lines follow the outline of `toward`: it is that country's territory that is protected.
#[derive(Serialize, Deserialize)]
pub(crate) struct TestLine {
    pub(crate) from: Administration,
    pub(crate) toward: Administration,
    /// An index into the agreement's zones.
    pub(crate) zone: usize,
    /// The accommodations' sections of the border that it belongs to.
    pub(crate) sections: Vec<usize>,
    shape: Shape,
    #[serde(skip)]
    pieces: OnceLock<Vec<Polyline>>,
    #[serde(skip)]
    samples: OnceLock<Vec<Polyline>>,
}

#[derive(Serialize, Deserialize)]
enum Shape {
    Border(Stretch),
    Preferential(Vec<PackedPath>),
}

impl TestLine {
    pub(crate) fn kind(&self) -> Line {
        match self.shape {
            Shape::Border(_) => Line::Border,
            Shape::Preferential(_) => Line::Preferential,
        }
    }

    /// The pieces with a vertex at each point that is tried with terrain.
    pub(crate) fn samples(&self, borders: &Borders) -> &[Polyline] {
        let in_steps = |piece: &Polyline| piece.in_steps(SAMPLE_STEP_M);
        self.samples.get_or_init(|| self.pieces(borders).iter().filter_map(in_steps).collect())
    }

    /// Laid out on first use: most commands need few of the lines.
    pub(crate) fn pieces(&self, borders: &Borders) -> &[Polyline] {
        self.pieces.get_or_init(|| match &self.shape {
            Shape::Border(stretch) => {
                Vec::from_iter(borders.country(self.toward).and_then(|c| stretch.polyline(c)))
            }
            Shape::Preferential(paths) => (paths.iter())
                .map(|path| unpack(path, FINE_STEPS_PER_DEGREE).map(Position::point).collect())
                .filter_map(Polyline::new)
                .collect(),
        })
    }
}

impl Course for TestLine {
    fn pieces(&self, borders: &Borders) -> &[Polyline] {
        self.pieces(borders)
    }
}

impl TestLines {
    /// All that the lines depend on, besides the borders.
    pub(crate) fn recipe(agreement: &Agreement) -> impl Serialize {
        (METHOD_VERSION, &agreement.signatories, &agreement.zones, agreement.preferential_distance)
    }

    pub(crate) fn derive(
        agreement: &Agreement,
        sections: &[Section],
        borders: &Borders,
    ) -> Result<Self, Faults> {
        let mut faults = Vec::new();
        let mut countries = Vec::new();
        for &signatory in &agreement.signatories {
            match borders.country(signatory) {
                Some(country) => countries.push(country),
                None => faults.push(Diagnostic::error(format!("{signatory} has no outline"))),
            }
        }
        Faults(std::mem::take(&mut faults)).or(())?;

        let (mut tested, mut untested) = (Vec::new(), Vec::new());
        for &protected in &countries {
            let others: Vec<_> = (countries.iter().copied())
                .filter(|other| other.administration != protected.administration)
                .collect();
            let stretches = common_border::find(protected, &others);
            let facing = |whom| stretches.iter().filter(move |s| s.0 == whom).map(|s| s.1.clone());
            let toward = protected.administration;
            untested.extend(UntestedBorder::new(toward, None, facing(None).collect()));
            for from in others.iter().map(|other| other.administration) {
                let facing = facing(Some(from)).collect();
                if !agreement.neighbours(toward).any(|neighbour| neighbour == from) {
                    untested.extend(UntestedBorder::new(from, Some(toward), facing));
                    continue;
                }
                let zoned = zoning::divide(agreement, borders, from, protected, facing);
                match zoned.and_then(|zoned| zoning::cut(zoned, sections, from, protected)) {
                    Ok(zoned) => {
                        tested.extend(draw(agreement, from, protected, &zoned));
                        let rest = zoned.into_iter().filter(|part| part.zone.is_none());
                        let rest = rest.map(|part| part.stretch).collect();
                        untested.extend(UntestedBorder::new(from, Some(toward), rest));
                    }
                    Err(cause) if faults.iter().any(|fault| fault.cause == cause) => {}
                    Err(cause) => faults.push(Diagnostic::error(cause)),
                }
            }
        }
        Faults(faults).or(Self { tested, untested })
    }
}

fn draw(
    agreement: &Agreement,
    from: Administration,
    protected: &Country,
    zoned: &[Zoned],
) -> Vec<TestLine> {
    let drawn: Vec<_> =
        zoned.iter().filter_map(|part| Some((part, part.stretch.polyline(protected)?))).collect();
    // A stretch without a zone is not tested, but still has the nearest border point of some.
    let border: Vec<_> = drawn.iter().map(|(_, line)| line).collect();
    let depth = agreement.preferential_distance.0;
    let toward = protected.administration;
    let both_lines = |(part, line): &(&Zoned, Polyline)| {
        let zone = part.zone?;
        let paths = preferential_line::draw(line, &border, protected, depth).into_iter();
        let paths = paths.map(|p| pack(p.into_iter().map(Position::of), FINE_STEPS_PER_DEGREE));
        let shapes = [Shape::Border(part.stretch.clone()), Shape::Preferential(paths.collect())];
        Some(shapes.map(|shape| TestLine {
            from,
            toward,
            zone,
            sections: part.sections.clone(),
            shape,
            pieces: OnceLock::new(),
            samples: OnceLock::new(),
        }))
    };
    drawn.par_iter().filter_map(both_lines).flatten_iter().collect()
}
