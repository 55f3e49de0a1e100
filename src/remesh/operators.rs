//! Splits, collapses, swaps and smooths until the edges have about unit length in the metric.

use super::complex::{Cavity, Complex, Simplex};
use crate::element::{Point, left_of};
use crate::mesh::{Corners, rising};
use std::f64::consts::SQRT_2;

/// An edge is split above this length, and collapsed below its inverse.
const LONG: f64 = SQRT_2;
/// A change of size may lower the quality to this, and a simplex above the second needs no swap.
const FAIR: f64 = 0.3;
const GOOD: f64 = 0.7;
/// A move of less than this share of the shortest edge is not worth making in a good mesh.
const SLIGHT: f64 = 0.1;
/// The passes after the last that had to halve an edge twice, and the most in all.
const SETTLING: usize = 5;
const MOST_PASSES: usize = 100;
const MOST_VERTICES: usize = 100_000;

/// The least score that a change for the sake of size may leave, as a share of what was there.
fn least(before: f64, share: f64) -> f64 {
    if before > 0.0 { share * before.min(FAIR) } else { before - f64::EPSILON }
}

impl Complex<'_> {
    /// The error says that the metric asks for too much.
    pub fn adapt(&mut self, is_interrupted: &dyn Fn() -> bool) -> Result<(), String> {
        if self.field.complexity() > MOST_VERTICES as f64 * self.scale.powi(self.dimension as i32) {
            return Err(format!("its metric asks for more than {MOST_VERTICES} vertices"));
        }
        let (mut fresh, mut settled, mut improved) = (0, 0, 0);
        for _ in 0..MOST_PASSES {
            // Only what the last pass resized is looked at again, until the sizes are nearly right.
            let (since, edges) = (fresh, self.edges(fresh));
            for &(_, ends) in edges.iter().take_while(|(length, _)| length * LONG < 1.0) {
                self.collapse(ends);
            }
            let next = self.simplices.len();
            let long = self.edges(since).into_iter().rev().take_while(|(length, _)| *length > LONG);
            let longest = long.filter(|&(_, ends)| self.split(ends)).fold(0.0, |most, edge| edge.0.max(most));
            (fresh, settled) = if longest > 2.0 * LONG { (next, 0) } else { (0, settled + 1) };
            improved = self.improve(improved);
            if is_interrupted() {
                return Err("interrupted".into());
            }
            if settled == SETTLING {
                break;
            }
        }
        self.improve(improved);
        Ok(())
    }

    /// Those of the simplices from the `first` on, in rising order of their lengths.
    fn edges(&self, first: usize) -> Vec<(f64, [usize; 2])> {
        let mut edges: Vec<[usize; 2]> = self.since(first).flat_map(Simplex::edges).map(rising).collect();
        edges.sort_unstable();
        edges.dedup();
        let mut edges: Vec<_> = edges.into_iter().map(|ends| (self.length(ends), ends)).collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        edges
    }

    /// Swaps and smooths around the simplices from the `first` on, and gives the first that it has not looked at.
    fn improve(&mut self, first: usize) -> usize {
        let mut index = first;
        // What a swap makes is looked at too. Each raises the least score, so this ends.
        while let Some(&simplex) = self.simplices.get(index) {
            if simplex.score < GOOD && self.is_live(index) {
                let faces = (0..4).filter(|_| simplex.corners.len() == 4).map(|skipped| {
                    (1..4).map(|step| simplex.corners[(skipped + step) % 4]).collect::<Corners>()
                });
                let mut seeds = simplex.edges().map(|ends| ends.into_iter().collect()).chain(faces);
                let is_mended = seeds.any(|seed| self.swap(&seed));
                if !is_mended && simplex.score < 0.0 && simplex.corners.len() > self.dimension {
                    _ = simplex.edges().any(|ends| self.relieve(ends));
                }
            }
            index += 1;
        }
        let mut vertices: Vec<usize> = self.since(first).flat_map(|own| own.corners).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices.into_iter().for_each(|vertex| self.smooth(vertex));
        index
    }

    /// The cavity of a seed with a new vertex near `point`, on what the seed lies on.
    fn with_new_vertex(&mut self, seed: &[usize], point: Point) -> Option<Cavity> {
        let carriers = self.carriers(seed);
        let mut carrier = *carriers.first()?;
        let [from, to] = [0, 1].map(|end| self.vertices[carrier.corners[end]].position);
        carrier.normal = carriers.iter().map(|own| own.normal).sum();
        let position = match carrier.corners.len() > self.dimension {
            true => point,
            false => self.supports.nearest(&carrier, point, to - from)?.0,
        };
        let weights = seed.iter().map(|&end| (end, (self.vertices[end].position - point).norm().recip()));
        let longest = weights.clone().map(|(end, weight)| weight * self.vertices[end].longest).sum::<f64>()
            / weights.map(|(_, weight)| weight).sum::<f64>();
        let apex = self.add_vertex(position, longest, Some(seed[0]));
        self.cavity(seed, apex)
    }

    /// Fills a cavity, if every score is then above `least`.
    fn try_fill(&mut self, cavity: Option<Cavity>, least: f64) -> bool {
        let assessed = cavity.and_then(|mut cavity| self.assess(&mut cavity, least).map(|_| cavity));
        assessed.map(|cavity| self.commit(cavity)).is_some()
    }

    fn commit(&mut self, mut cavity: Cavity) {
        for line in cavity.new.iter_mut().filter(|own| self.dimension == 2 && own.corners.len() == 2) {
            let [from, to] = [0, 1].map(|end| self.vertices[line.corners[end]].position);
            line.normal = left_of(from - to).normalize();
        }
        self.fill(cavity);
    }

    /// The cavity of an edge, with a new vertex that halves its length.
    fn halved(&mut self, ends: [usize; 2]) -> Option<Cavity> {
        let ([from, to], [a, b]) = (ends.map(|end| self.vertices[end].position), self.end_lengths(ends));
        self.with_new_vertex(&ends, from.lerp(&to, 1.0 / (1.0 + (a / b).sqrt().clamp(0.5, 2.0))))
    }

    fn split(&mut self, ends: [usize; 2]) -> bool {
        let (before, cavity) = (self.worst(&ends), self.halved(ends));
        // No later step could mend a cell that is flat against a fixed face.
        let is_fixed = |&end: &usize| self.holding(&[end]).any(|own| own.is_fixed && own.corners.len() > 1);
        // Nor may the splits around an edge that stays flatten its cells without end.
        let floor = before.min(if ends.iter().any(is_fixed) { 0.5 * FAIR } else { FAIR.powi(4) });
        self.try_fill(cavity, least(before, FAIR).max(floor))
    }

    /// Splits an edge of a strained cell, if that halves the strain.
    fn relieve(&mut self, ends: [usize; 2]) -> bool {
        let (before, cavity) = (self.worst(&ends), self.halved(ends));
        self.length(ends) > FAIR && self.try_fill(cavity, 0.5 * before)
    }

    fn collapse(&mut self, [a, b]: [usize; 2]) {
        // A very short edge goes even if others must then be split.
        let limit = LONG * (FAIR / self.length([a, b])).clamp(1.0, LONG);
        let mut best: Option<(f64, Cavity)> = None;
        for [gone, kept] in [[a, b], [b, a]] {
            if self.carriers(&[gone]).iter().any(|own| own.holds(&[kept])) {
                self.keep_best(&mut best, (&[gone], kept), limit, least(self.worst(&[gone]), 1.0));
            }
        }
        best.into_iter().for_each(|(_, cavity)| self.commit(cavity));
    }

    fn swap(&mut self, seed: &[usize]) -> bool {
        let mut apexes: Vec<usize> = self.carriers(seed).iter().flat_map(|own| own.corners).collect();
        apexes.retain(|apex| !seed.contains(apex));
        apexes.sort_unstable();
        apexes.dedup();
        // Two apexes give the same simplices.
        apexes.truncate(if apexes.len() == 2 { 1 } else { usize::MAX });
        let (before, mut best) = (self.worst(seed), None);
        let limit = if before < FAIR { f64::INFINITY } else { LONG.max(self.length([seed[0], seed[1]])) };
        for apex in apexes {
            self.keep_best(&mut best, (seed, apex), limit, before + 0.01 * before.abs());
        }
        best.map(|(_, cavity)| self.commit(cavity)).is_some()
    }

    /// Puts a cavity in place of the `best` so far, if it scores more and makes no edge longer than the `limit`.
    fn keep_best(
        &mut self,
        best: &mut Option<(f64, Cavity)>,
        (seed, apex): (&[usize], usize),
        limit: f64,
        least: f64,
    ) {
        if let Some(mut cavity) = self.cavity(seed, apex)
            && cavity.joined.iter().all(|&other| self.length([apex, other]) < limit)
            && let Some(score) = self.assess(&mut cavity, best.as_ref().map_or(least, |best| best.0))
        {
            *best = Some((score, cavity));
        }
    }

    /// Moves a vertex to where its edges are of one length, or else away from the far side of its worst cell.
    fn smooth(&mut self, vertex: usize) {
        let (carriers, here) = (self.carriers(&[vertex]), self.vertices[vertex]);
        let offset = |other: usize| self.vertices[other].position - here.position;
        let others = || carriers.iter().flat_map(|own| own.corners).filter(|&other| other != vertex);
        let (mut pull, mut total) = (Point::zeros(), 0.0);
        for other in others() {
            // The length in the metric over that in this vertex's own, which leaves a graded mesh as it is.
            let weight = self.length([vertex, other]).powi(2) / self.end_lengths([vertex, other])[0];
            (pull, total) = (pull + offset(other) * weight, total + weight);
        }
        let Some(worst) = carriers.iter().min_by(|a, b| a.score.total_cmp(&b.score)) else { return };
        let (before, mut steps) = (self.worst(&[vertex]), vec![pull / total, pull / total * FAIR]);
        if before < 0.5 && worst.corners.len() > self.dimension {
            let base: Vec<Point> =
                worst.corners.iter().filter(|&&own| own != vertex).map(|&own| offset(own)).collect();
            let normal = (base[1] - base[0]).cross(&base.get(2).map_or(Point::z(), |last| last - base[0]));
            let away = here.shape.try_inverse().unwrap_or_default() * normal * -normal.dot(&base[0]).signum();
            let length = |edge: &Point| edge.dot(&(here.shape * edge)).sqrt();
            let step = away * (FAIR * base.iter().map(length).fold(f64::INFINITY, f64::min) / length(&away));
            steps.extend([step, step * FAIR]);
        }
        let reach = others()
            .map(offset)
            .map(|edge| edge.dot(&(here.shape * edge)).sqrt())
            .fold(f64::INFINITY, f64::min);
        _ = steps.into_iter().any(|step| {
            let is_worth = step.dot(&(here.shape * step)).sqrt() > SLIGHT * before.max(0.0) * reach;
            let cavity = is_worth.then(|| self.with_new_vertex(&[vertex], here.position + step)).flatten();
            self.try_fill(cavity, before.min(GOOD))
        });
    }
}
