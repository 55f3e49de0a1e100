//! Simplices of every dimension, and the one operation that changes them.
//!
//! The cavity of a seed, which is a vertex, an edge or a face, is all simplices that hold it. It is filled again by joining
//! an apex to its rim. With a new apex that splits an edge or moves a vertex, and with an old one it collapses an edge or
//! swaps one. The lines and triangles on the boundary are simplices too, so they follow by the same rule.

use super::support::Supports;
use crate::element::{Point, Shape, lagrange};
use crate::mesh::locate::Location;
use crate::mesh::{Cell, Corners, blend, jacobian, rising};
use crate::metric::MetricField;
use nalgebra::Matrix3;
use std::collections::HashMap;

/// A curved cell must keep this share of its largest determinant everywhere.
const EVEN: f64 = 0.25;
/// A simplex of less quality counts as flat.
const FLAT: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Point,
    /// No edge there should be longer.
    pub longest: f64,
    /// The metric is `shape`/`size`².
    size: f64,
    pub shape: Matrix3<f64>,
    hint: Location,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Simplex {
    /// A triangle's are counter-clockwise, as seen from where its normal points.
    pub corners: Corners,
    /// The boundary group that it lies on. A crease, a shock and a cell have none.
    pub group: Option<usize>,
    /// That of the true surface.
    pub normal: Point,
    pub is_fixed: bool,
    /// Whether it lies ahead of a bow shock.
    pub is_upstream: bool,
    /// From 0 to 1, its quality. It is negative for a cell that the boundary's curves strain too much.
    pub score: f64,
}

pub struct Cavity {
    old: Vec<usize>,
    pub new: Vec<Simplex>,
    /// The vertices that it newly joins to the apex.
    pub joined: Vec<usize>,
}

pub struct Complex<'a> {
    pub vertices: Vec<Vertex>,
    pub simplices: Vec<Simplex>,
    /// The simplices at each vertex. Those that have gone are in no list.
    pub around: Vec<Vec<usize>>,
    pub supports: Supports<'a>,
    pub field: &'a MetricField<'a>,
    /// A factor on the field's sizes.
    pub scale: f64,
    pub dimension: usize,
    /// That of a curved cell.
    pub order: usize,
    /// The nodes along edges of the boundary, by their vertices in rising order. None if one is straight.
    pub curves: HashMap<[usize; 2], Vec<Point>>,
}

impl Simplex {
    pub fn new(corners: &[usize]) -> Self {
        Simplex { corners: corners.iter().copied().collect(), ..Simplex::default() }
    }

    pub fn fixed_point(vertex: usize) -> Self {
        Simplex { is_fixed: true, ..Simplex::new(&[vertex]) }
    }

    pub fn holds(&self, vertices: &[usize]) -> bool {
        vertices.iter().all(|vertex| self.corners.contains(vertex))
    }

    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let corners = self.corners;
        (1..corners.len()).flat_map(move |to| (0..to).map(move |from| [corners[from], corners[to]]))
    }
}

impl<'a> Complex<'a> {
    pub fn new(supports: Supports<'a>, field: &'a MetricField<'a>, scale: f64, order: usize) -> Self {
        let (dimension, curves) = (supports.skin.dimension(), HashMap::new());
        Complex {
            vertices: vec![],
            simplices: vec![],
            around: vec![],
            supports,
            field,
            scale,
            dimension,
            order,
            curves,
        }
    }

    pub fn add_vertex(&mut self, position: Point, longest: f64, near: Option<usize>) -> usize {
        let (metric, hint) = self.field.at(position, near.map(|near| self.vertices[near].hint));
        let metric = metric.with_sizes(self.dimension, |size| longest.min(self.scale * size));
        self.vertices.push(Vertex { position, longest, size: metric.size, shape: metric.shape(), hint });
        self.around.push(Vec::new());
        self.around.len() - 1
    }

    pub fn extend(&mut self, mut simplices: Vec<Simplex>) {
        // A cell's score depends on the boundary.
        simplices.sort_by_key(|own| own.corners.len());
        for mut simplex in simplices {
            simplex.score = self.strain(&simplex, &[]).unwrap_or(self.quality(&simplex));
            self.insert(simplex);
        }
    }

    fn insert(&mut self, simplex: Simplex) {
        simplex.corners.iter().for_each(|&corner| self.around[corner].push(self.simplices.len()));
        self.simplices.push(simplex);
    }

    pub fn is_live(&self, simplex: usize) -> bool {
        self.around[self.simplices[simplex].corners[0]].contains(&simplex)
    }

    pub fn live(&self) -> impl Iterator<Item = &Simplex> {
        self.since(0)
    }

    /// The live ones from the `first` on.
    pub fn since(&self, first: usize) -> impl Iterator<Item = &Simplex> {
        (first..self.simplices.len()).filter(|&index| self.is_live(index)).map(|index| &self.simplices[index])
    }

    pub fn holding<'b>(&'b self, seed: &'b [usize]) -> impl Iterator<Item = &'b Simplex> + Clone {
        self.around[seed[0]].iter().map(|&index| &self.simplices[index]).filter(|own| own.holds(seed))
    }

    /// The simplices of the lowest dimension around a seed, which an apex must lie on. None if the seed is fixed.
    pub fn carriers(&self, seed: &[usize]) -> Vec<Simplex> {
        let all = self.holding(seed);
        let lowest =
            all.clone().map(|own| own.corners.len()).min().filter(|_| !all.clone().any(|own| own.is_fixed));
        all.filter(|own| Some(own.corners.len()) == lowest).copied().collect()
    }

    pub fn worst(&self, seed: &[usize]) -> f64 {
        self.holding(seed).map(|own| own.score).fold(1.0, f64::min)
    }

    /// An edge's lengths in the metrics at its two ends.
    pub fn end_lengths(&self, ends: [usize; 2]) -> [f64; 2] {
        let edge = self.vertices[ends[1]].position - self.vertices[ends[0]].position;
        ends.map(|end| edge.dot(&(self.vertices[end].shape * edge)).sqrt() / self.vertices[end].size)
    }

    /// Its length where the size is linear along it.
    pub fn length(&self, ends: [usize; 2]) -> f64 {
        let [a, b] = self.end_lengths(ends);
        if (a - b).abs() > FLAT * a { a * b * (a / b).ln() / (a - b) } else { a }
    }

    /// `None` if the result would be no manifold.
    pub fn cavity(&self, seed: &[usize], apex: usize) -> Option<Cavity> {
        let old: Vec<usize> =
            self.around[seed[0]].iter().copied().filter(|&index| self.simplices[index].holds(seed)).collect();
        let (mut new, mut joined) = (Vec::<Simplex>::new(), Vec::new());
        let olds = || old.iter().map(|&index| &self.simplices[index]);
        for own in olds().filter(|own| !own.holds(&[apex])) {
            let count = own.corners.len();
            for &other in &own.corners {
                let is_joined = olds().any(|near| near.corners.len() == count && near.holds(&[other, apex]));
                if !is_joined && !seed.contains(&other) && !joined.contains(&other) {
                    self.holding(&[apex, other]).next().is_none().then_some(())?;
                    joined.push(other);
                }
            }
            for &gone in seed {
                let corners = own.corners.iter().map(|&corner| if corner == gone { apex } else { corner });
                new.push(Simplex { corners: corners.collect(), ..*own });
            }
        }
        // A simplex of the boundary must not come to lie on one that stays.
        let is_taken = |own: &Simplex| self.holding(&own.corners).any(|other| !other.holds(seed));
        (!new.is_empty() && !new.iter().any(is_taken)).then_some(Cavity { old, new, joined })
    }

    /// The least score of the new simplices, if that is above `least`.
    pub fn assess(&mut self, cavity: &mut Cavity, least: f64) -> Option<f64> {
        // A cell is never inverted, but the triangles that a shock cuts out may start so.
        let has_cells = cavity.new.iter().any(|own| own.corners.len() > self.dimension);
        let is_fit = |own: &Simplex| own.score > if has_cells { least.max(FLAT) } else { least };
        for own in &mut cavity.new {
            own.score = self.quality(own);
            is_fit(own).then_some(())?;
        }
        for own in cavity.new.iter_mut().filter(|own| self.dimension == 3 && own.corners.len() == 3) {
            let centre =
                own.corners.iter().map(|&corner| self.vertices[corner].position).sum::<Point>() / 3.0;
            own.normal =
                self.supports.nearest(own, centre, Point::zeros()).map_or(own.normal, |found| found.1);
            own.score = self.quality(own);
            is_fit(own).then_some(())?;
        }
        for index in 0..cavity.new.len() {
            if let Some(strain) = self.strain(&cavity.new[index], &cavity.new) {
                cavity.new[index].score = Some(strain).filter(|&strain| strain > least)?;
            }
        }
        Some(cavity.new.iter().map(|own| own.score).fold(1.0, f64::min))
    }

    pub fn fill(&mut self, cavity: Cavity) {
        for index in cavity.old {
            for corner in self.simplices[index].corners {
                self.around[corner].retain(|&other| other != index);
            }
        }
        cavity.new.into_iter().for_each(|simplex| self.insert(simplex));
    }

    /// Its volume over that of a regular one with the same mean square of the edges, in the metric. It is negative if the
    /// simplex is inverted, or a triangle is far from its surface.
    fn quality(&self, simplex: &Simplex) -> f64 {
        let count = simplex.corners.len();
        if count < 3 {
            return 1.0;
        }
        let shape: Matrix3<f64> = simplex.corners.iter().map(|&corner| self.vertices[corner].shape).sum();
        let edge = |[from, to]: [usize; 2]| self.vertices[to].position - self.vertices[from].position;
        let product = |a: Point, b: Point| a.dot(&(shape * b));
        let squares: f64 = simplex.edges().map(edge).map(|edge| product(edge, edge)).sum();
        let [u, v, w] = [1, 2, count - 1].map(|to| edge([simplex.corners[0], simplex.corners[to]]));
        let area = u.cross(&v);
        if count == 4 {
            let volume = area.dot(&w) * (2.0 * shape.determinant()).sqrt();
            return volume / (squares / 6.0).sqrt().powi(3);
        }
        // (Au) × (Av) = |A| A⁻ᵀ (u × v), which keeps the digits of a thin triangle.
        let square = shape.determinant() * area.dot(&(shape.try_inverse().unwrap_or_default() * area));
        (12.0 * square).sqrt() / squares * (2.0 * area.normalize().dot(&simplex.normal) - 1.0)
    }

    /// The score of a cell whose curves strain it too much. `new` are simplices that are not in place yet.
    fn strain(&mut self, simplex: &Simplex, new: &[Simplex]) -> Option<f64> {
        let range = jacobian::Range::of(&self.curved(simplex, new)?);
        Some(range.least / range.greatest.abs() - EVEN).filter(|&strain| strain < 0.0)
    }

    /// A cell with straight edges, at an order.
    pub fn straight(&self, corners: Corners, order: usize) -> Cell {
        let shape = [Shape::Line, Shape::Triangle, Shape::Tetrahedron][corners.len() - 2];
        let points: Vec<Point> = corners.iter().map(|&corner| self.vertices[corner].position).collect();
        let nodes = lagrange::nodes(shape, order).into_iter().map(|at| blend::straight(shape, &points, at));
        Cell { shape, order, nodes: nodes.collect(), vertices: corners.to_vec(), faces: Vec::new() }
    }

    /// A cell with its edges on the true boundary, if that bends any.
    pub fn curved(&mut self, simplex: &Simplex, new: &[Simplex]) -> Option<Cell> {
        (simplex.corners.len() > self.dimension).then_some(())?;
        let bent: Vec<[usize; 2]> =
            simplex.edges().map(rising).filter(|&ends| self.bends(ends, new)).collect();
        let mut cell = (!bent.is_empty()).then(|| self.straight(simplex.corners, self.order))?;
        for ends in bent {
            let corner = |end: usize| simplex.corners.iter().position(|&own| own == end).unwrap_or(0);
            let [from, to] = ends.map(|end| cell.shape.corner(corner(end)));
            for (step, &node) in self.curves[&ends].iter().enumerate() {
                let at = from.lerp(&to, step as f64 / self.order as f64);
                cell.nodes[lagrange::index_at(cell.shape, self.order, at)] = node;
            }
        }
        blend::complete(&mut cell);
        Some(cell)
    }

    /// Whether an edge is curved. If so, its nodes are among the curves.
    pub fn bends(&mut self, ends: [usize; 2], new: &[Simplex]) -> bool {
        let carriers = self.holding(&ends).chain(new.iter().filter(|own| own.holds(&ends)));
        let carrier =
            carriers.filter(|own| own.corners.len() <= self.dimension).min_by_key(|own| own.corners.len());
        let Some(&carrier) = carrier else { return false };
        let [from, to] = ends.map(|end| self.vertices[end].position);
        let nodes =
            self.curves.entry(ends).or_insert_with(|| self.supports.curve(&carrier, [from, to], self.order));
        !nodes.is_empty()
    }
}
