//! Numbers that are kept in single or double precision, and their products with vectors.

use pulp::{Simd, WithSimd};
use std::ops::{Range, RangeBounds};

/// How factors are kept once they are computed, which is always in double precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// A solve is bound by reading the factors, so this is faster, where the rounding does no harm.
    Single,
    Double,
}

impl Precision {
    /// The bytes of one number.
    pub fn width(self) -> usize {
        if self == Precision::Single { 4 } else { 8 }
    }
}

pub enum Stored {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

/// Numbers that are fetched from memory during a product, for the next one. A block is too short for the processor to
/// foresee it, and requests that come all at once are dropped.
#[derive(Clone, Copy)]
pub struct Ahead {
    start: *const i8,
    bytes: usize,
}

pub const NOTHING: Ahead = Ahead { start: std::ptr::null(), bytes: 0 };

impl Ahead {
    /// Each call asks for one of so many parts.
    #[inline(always)]
    fn in_parts(self, parts: usize) -> impl FnMut() {
        let (part, mut first) = (self.bytes.div_ceil(parts.max(1)), 0);
        move || {
            for _offset in (0..part).step_by(64) {
                // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 processor has it.
                #[cfg(target_arch = "x86_64")]
                unsafe {
                    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                    _mm_prefetch(self.start.wrapping_add(first + _offset), _MM_HINT_T0)
                };
            }
            first += part;
        }
    }
}

impl Stored {
    pub fn new(precision: Precision) -> Self {
        if precision == Precision::Single { Stored::Single(Vec::new()) } else { Stored::Double(Vec::new()) }
    }

    /// The bytes of one number.
    pub fn width(&self) -> usize {
        if matches!(self, Stored::Single(_)) { 4 } else { 8 }
    }

    pub fn set(&mut self, values: &[f64]) {
        match self {
            Stored::Single(all) => {
                all.reserve_exact(values.len().saturating_sub(all.len()));
                all.resize(values.len(), 0.0);
                pulp::Arch::new().dispatch(Narrow { target: all, source: values });
            }
            Stored::Double(all) => values.clone_into(all),
        }
    }

    pub fn zero(&mut self, count: usize) {
        match self {
            Stored::Single(all) => refill(all, count),
            Stored::Double(all) => refill(all, count),
        }
    }

    /// Adds some runs of numbers, one after another from `first` on.
    pub fn add<'a>(&mut self, mut first: usize, runs: impl Iterator<Item = &'a [f64]>) {
        for run in runs {
            match self {
                Stored::Single(all) => {
                    all[first..].iter_mut().zip(run).for_each(|(sum, term)| *sum += *term as f32)
                }
                Stored::Double(all) => all[first..].iter_mut().zip(run).for_each(|(sum, term)| *sum += term),
            }
            first += run.len();
        }
    }

    pub fn ahead(&self, range: Range<usize>) -> Ahead {
        let start = match self {
            Stored::Single(all) => all[range.clone()].as_ptr().cast(),
            Stored::Double(all) => all[range.clone()].as_ptr().cast(),
        };
        Ahead { start, bytes: range.len() * self.width() }
    }

    pub fn widened(&self, range: impl RangeBounds<usize>) -> Vec<f64> {
        let range = (range.start_bound().cloned(), range.end_bound().cloned());
        match self {
            Stored::Single(all) => all[range].iter().map(|&value| f64::from(value)).collect(),
            Stored::Double(all) => all[range].to_vec(),
        }
    }

    /// target[j] −= column j · weights, where the columns lie `stride` apart from `first` on.
    pub fn subtract_dots(
        &self,
        target: &mut [f64],
        first: usize,
        stride: usize,
        weights: &[f64],
        ahead: Ahead,
    ) {
        let arch = pulp::Arch::new();
        match self {
            Stored::Single(all) => {
                arch.dispatch(SubtractDots { target, columns: &all[first..], stride, weights, ahead })
            }
            Stored::Double(all) => {
                arch.dispatch(SubtractDots { target, columns: &all[first..], stride, weights, ahead })
            }
        }
    }

    /// target −= Σ weights[j] · column j, where the columns lie `stride` apart from `first` on.
    pub fn subtract_columns(
        &self,
        target: &mut [f64],
        first: usize,
        stride: usize,
        weights: &[f64],
        ahead: Ahead,
    ) {
        let arch = pulp::Arch::new();
        match self {
            _ if target.is_empty() => {}
            Stored::Single(all) => {
                arch.dispatch(SubtractColumns { target, columns: &all[first..], stride, weights, ahead })
            }
            Stored::Double(all) => {
                arch.dispatch(SubtractColumns { target, columns: &all[first..], stride, weights, ahead })
            }
        }
    }
}

/// With zeros, in the memory that it has.
fn refill<T: Clone + Default>(all: &mut Vec<T>, count: usize) {
    all.clear();
    all.reserve_exact(count);
    all.resize(count, T::default());
}

struct SubtractDots<'a, T> {
    target: &'a mut [f64],
    columns: &'a [T],
    stride: usize,
    weights: &'a [f64],
    ahead: Ahead,
}

impl<T: Copy + Into<f64>> WithSimd for SubtractDots<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (strips, rest) = self.weights.as_chunks::<8>();
        let mut fetch = self.ahead.in_parts(self.target.len());
        for (index, value) in self.target.iter_mut().enumerate() {
            fetch();
            let (column, tail) = self.columns[index * self.stride..][..self.weights.len()].as_chunks::<8>();
            let mut sums = [0.0; 8];
            for (entries, weights) in column.iter().zip(strips) {
                for lane in 0..8 {
                    sums[lane] += weights[lane] * entries[lane].into();
                }
            }
            for ((sum, &entry), weight) in sums.iter_mut().zip(tail).zip(rest) {
                *sum += weight * entry.into();
            }
            let [a, b, c, d, e, f, g, h] = sums;
            *value -= ((a + e) + (c + g)) + ((b + f) + (d + h));
        }
    }
}

struct SubtractColumns<'a, T> {
    target: &'a mut [f64],
    columns: &'a [T],
    stride: usize,
    weights: &'a [f64],
    ahead: Ahead,
}

impl<T: Copy + Into<f64>> WithSimd for SubtractColumns<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        match self.target.len() {
            32.. => self.in_strips::<32>(),
            24.. => self.in_strips::<24>(),
            8.. => self.in_strips::<8>(),
            _ => self.in_strips::<1>(),
        }
    }
}

impl<T: Copy + Into<f64>> SubtractColumns<'_, T> {
    /// In strips of rows whose sums stay in registers. The last strip overlaps the one before.
    #[inline(always)]
    fn in_strips<const ROWS: usize>(self) {
        let mut fetch = self.ahead.in_parts(self.target.len().div_ceil(ROWS) * self.weights.len());
        for next in (0..self.target.len()).step_by(ROWS) {
            let (first, mut sums) = (next.min(self.target.len() - ROWS), [0.0; ROWS]);
            for (index, weight) in self.weights.iter().enumerate() {
                fetch();
                let strip = &self.columns[index * self.stride + first..][..ROWS];
                for row in 0..ROWS {
                    sums[row] += weight * strip[row].into();
                }
            }
            let done = sums;
            self.target[next..].iter_mut().zip(&done[next - first..]).for_each(|(value, sum)| *value -= sum);
        }
    }
}

struct Narrow<'a> {
    target: &'a mut [f32],
    source: &'a [f64],
}

impl WithSimd for Narrow<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (target, source) in self.target.iter_mut().zip(self.source) {
            *target = *source as f32;
        }
    }
}
