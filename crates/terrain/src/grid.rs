//! Heights on a grid of latitude and longitude.

use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};
use fwacoord_core::Position;

/// No land is lower or higher.
const PLAUSIBLE_M: RangeInclusive<i16> = -1000..=9000;

/// Row by row, from the north-west.
pub(crate) enum Samples {
    Whole(Vec<i16>),
    Real(Vec<f32>),
}

/// Where the samples lie.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    /// The first sample.
    pub(crate) origin: Position,
    pub(crate) rows_per_degree: f64,
    pub(crate) columns_per_degree: f64,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl Lattice {
    /// The row and the column, with fractions.
    pub(crate) fn locate(&self, at: Position) -> (f64, f64) {
        (
            (self.origin.latitude - at.latitude) * self.rows_per_degree,
            (at.longitude - self.origin.longitude) * self.columns_per_degree,
        )
    }

    pub(crate) fn position(&self, row: f64, column: f64) -> Position {
        Position::new(
            self.origin.latitude - row / self.rows_per_degree,
            self.origin.longitude + column / self.columns_per_degree,
        )
    }
}

pub(crate) struct Grid {
    pub(crate) lattice: Lattice,
    samples: Samples,
}

/// Between the corners north-west, north-east, south-west and south-east.
#[inline]
fn bilinear([a, b, c, d]: [f64; 4], down: f64, across: f64) -> f64 {
    let (north, south) = (a + (b - a) * across, c + (d - c) * across);
    north + (south - north) * down
}

impl Grid {
    /// Refuses what cannot be ground, and fills the voids, which are -32768 or not a number.
    pub(crate) fn new(lattice: Lattice, mut samples: Samples) -> Result<Self> {
        match &mut samples {
            Samples::Whole(heights) => mend(heights, &lattice, |height| height == i16::MIN),
            Samples::Real(heights) => mend(heights, &lattice, f32::is_nan),
        }?;
        Ok(Self { lattice, samples })
    }

    pub(crate) fn bytes(&self) -> usize {
        match &self.samples {
            Samples::Whole(heights) => size_of_val(&heights[..]),
            Samples::Real(heights) => size_of_val(&heights[..]),
        }
    }

    /// The sample in a row and column, or the nearest that there is.
    pub(crate) fn sample(&self, row: f64, column: f64) -> f64 {
        let Lattice { rows, columns, .. } = self.lattice;
        let index = (row as usize).min(rows - 1) * columns + (column as usize).min(columns - 1);
        match &self.samples {
            Samples::Whole(heights) => heights[index].into(),
            Samples::Real(heights) => heights[index].into(),
        }
    }

    /// Bilinear between the four samples that `sample` gives for their rows and columns.
    pub(crate) fn height_from(&self, at: Position, mut sample: impl FnMut(f64, f64) -> f64) -> f64 {
        let (row, column) = self.lattice.locate(at);
        let (north, west) = (row.floor(), column.floor());
        let corners = [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)];
        let corners = corners.map(|(down, across)| sample(north + down, west + across));
        bilinear(corners, row - north, column - west)
    }

    /// Beyond the outermost samples, the ground goes on level.
    pub(crate) fn height(&self, at: Position) -> f64 {
        self.height_from(at, |row, column| self.sample(row, column))
    }

    /// Fills in heights for as long as the positions lie between samples, and says how many that were.
    pub(crate) fn heights_within(&self, positions: &[Position], heights: &mut [f64]) -> usize {
        match &self.samples {
            Samples::Whole(samples) => interpolate(&self.lattice, samples, positions, heights),
            Samples::Real(samples) => interpolate(&self.lattice, samples, positions, heights),
        }
    }
}

fn interpolate<T: Copy + Into<f64>>(
    lattice: &Lattice,
    samples: &[T],
    positions: &[Position],
    heights: &mut [f64],
) -> usize {
    let (lattice, columns) = (*lattice, lattice.columns);
    let (last_row, last_column) = ((lattice.rows - 1) as f64, (columns - 1) as f64);
    for (done, (&position, height)) in positions.iter().zip(heights).enumerate() {
        let (row, column) = lattice.locate(position);
        if !((0.0..last_row).contains(&row) && (0.0..last_column).contains(&column)) {
            return done;
        }
        let (north, west) = (row as i32, column as i32);
        let first = north as usize * columns + west as usize;
        let cell = &samples[first..first + columns + 2];
        let corners = [cell[0], cell[1], cell[columns], cell[columns + 1]].map(Into::into);
        *height = bilinear(corners, row - f64::from(north), column - f64::from(west));
    }
    positions.len()
}

fn mend<T>(heights: &mut [T], lattice: &Lattice, is_void: impl Fn(T) -> bool) -> Result<()>
where
    T: Copy + PartialOrd + From<i16> + std::fmt::Display,
{
    let columns = lattice.columns;
    ensure!(heights.len() == lattice.rows * columns, "it has more than one value for each point");
    let (lowest, highest) = (T::from(*PLAUSIBLE_M.start()), T::from(*PLAUSIBLE_M.end()));
    let is_plausible = |height: T| (lowest <= height) & (height <= highest);
    let mut voids = Vec::new();
    for (row, samples) in heights.chunks(columns).enumerate() {
        // Without a branch for each sample, since nearly all rows are whole.
        if samples.iter().fold(true, |all, &height| all & is_plausible(height)) {
            continue;
        }
        for (column, &height) in samples.iter().enumerate().filter(|(_, h)| !is_plausible(**h)) {
            ensure!(is_void(height), "it has a height of {height} m in row {row}");
            voids.push(row * columns + column);
        }
    }
    ensure!(voids.len() < heights.len(), "it holds nothing but voids");
    // No coast runs along a whole row. A gap in a download does, within a row of where it begins.
    let rows: Vec<_> = heights.chunks(columns).collect();
    let is_land =
        |row: &&[T]| row.iter().all(|&h| h > T::from(0)) && row.iter().any(|&h| h != row[0]);
    let is_gap = |&row: &usize| {
        rows[row].iter().all(|&height| height == T::from(0))
            && rows[row.saturating_sub(2)..rows.len().min(row + 3)].iter().any(is_land)
    };
    if let Some(row) = (0..rows.len()).find(is_gap) {
        bail!("it is cut off or has a gap near row {row}, and is filled up with zeros");
    }
    fill(heights, lattice, voids, is_void);
    Ok(())
}

/// Each void takes the lowest valid height around it, from the rim of a gap inward.
fn fill<T: Copy + PartialOrd>(
    heights: &mut [T],
    &Lattice { rows, columns, .. }: &Lattice,
    mut rim: Vec<usize>,
    is_void: impl Fn(T) -> bool,
) {
    let around = |index: usize| {
        let near = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
        let beside = near(index % columns, columns);
        near(index / columns, rows)
            .flat_map(move |row| beside.clone().map(move |c| row * columns + c))
    };
    while !rim.is_empty() {
        let lowest = |&void: &usize| {
            let valid = around(void).map(|index| heights[index]).filter(|&height| !is_void(height));
            Some((void, valid.reduce(|a, b| if b < a { b } else { a })?))
        };
        let filled: Vec<_> = rim.iter().filter_map(lowest).collect();
        filled.iter().for_each(|&(index, height)| heights[index] = height);
        let next = filled.iter().flat_map(|&(index, _)| around(index));
        rim = next.filter(|&index| is_void(heights[index])).collect();
        rim.sort_unstable();
        rim.dedup();
    }
}
