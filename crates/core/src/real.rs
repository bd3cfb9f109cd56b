//! Numbers of either precision, for the formulas that the processor works out side by side.
//! It takes twice as many of single precision at a time.

use std::ops::{Add, Div, Mul, Sub};

pub(crate) trait Real:
    Copy
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// The least that can be divided by.
    const TINY: Self;

    fn of(value: f64) -> Self;

    fn abs(self) -> Self;

    fn sqrt(self) -> Self;

    /// One instruction, where `min` takes three to pass over what is not a number.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

macro_rules! real {
    ($($type:ty),*) => {$(
        impl Real for $type {
            const TINY: Self = Self::MIN_POSITIVE;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }
        }
    )*};
}

real!(f32, f64);

/// So many are worked out side by side.
pub(crate) const LANES: usize = 16;

/// `N` numbers of each lane. Those of one meaning lie side by side.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes<T, const N: usize>([[T; LANES]; N]);

impl<T: Real, const N: usize> Default for Lanes<T, N> {
    fn default() -> Self {
        Self([[T::of(0.0); LANES]; N])
    }
}

impl<T: Real, const N: usize> Lanes<T, N> {
    #[inline(always)]
    pub(crate) fn get(&self, lane: usize) -> [T; N] {
        std::array::from_fn(|row| self.0[row][lane])
    }

    pub(crate) fn set(&mut self, lane: usize, numbers: [f64; N]) {
        self.0.iter_mut().zip(numbers).for_each(|(row, number)| row[lane] = T::of(number));
    }
}

/// Combines all lanes by halves, so that few steps wait for each other.
#[inline(always)]
pub(crate) fn across<T: Real>(lanes: [T; LANES], combine: impl Fn(T, T) -> T) -> T {
    let eight: [T; 8] = std::array::from_fn(|lane| combine(lanes[lane], lanes[lane + 8]));
    let four: [T; 4] = std::array::from_fn(|lane| combine(eight[lane], eight[lane + 4]));
    combine(combine(four[0], four[2]), combine(four[1], four[3]))
}

/// The sum, in several strands that the processor adds side by side.
#[inline(always)]
pub(crate) fn total(numbers: &[f64]) -> f64 {
    let (rows, rest) = numbers.as_chunks::<8>();
    let add = |sums: [f64; 8], row: &[f64; 8]| std::array::from_fn(|lane| sums[lane] + row[lane]);
    rows.iter().fold([0.0; 8], add).iter().chain(rest).sum()
}

/// exp(-x), as the 32nd power of a Taylor series. It is good to a part in ten million, or to what
/// the precision allows, as far as [`DEEPEST_DECAY_DB`].
#[inline(always)]
pub(crate) fn decay<T: Real>(x: T) -> T {
    let step = |sum: T, term: f64| T::of(1.0) - sum * x * T::of(1.0 / (32.0 * term));
    let root = [7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0].into_iter().fold(T::of(1.0), step);
    (0..5).fold(root, |power, _| power * power)
}

pub(crate) const DEEPEST_DECAY_DB: f64 = 40.0;
