//! Where a plane cuts a mesh of curved solids.

use super::view::View;
use crate::element::{Point, Shape, marching};
use crate::mesh::{Cell, Mesh, Side};
use indexmap::IndexSet;
use std::collections::HashMap;

/// The steps of false position that bring a point onto the plane. Thin layers would cross without them.
const STEPS: usize = 4;
/// A face bulges between its nodes, by less than this share of the cell.
const BULGE: f64 = 0.05;
/// Every corner of a piece is a whole number of these parts of the reference cell.
const PARTS: f64 = 960.0;

#[derive(Default)]
pub struct Slice {
    /// A cell, and a reference point in it.
    pub places: Vec<(usize, Point)>,
    /// Indices into the places.
    pub triangles: Vec<[usize; 3]>,
    /// The same along each cut face.
    pub lines: Vec<Vec<usize>>,
}

/// A reference cell in small tetrahedra.
struct Pieces {
    points: Vec<Point>,
    /// For each point, a bit for each side that it lies on.
    sides: Vec<u8>,
    tetrahedra: Vec<[usize; 4]>,
}

impl Pieces {
    fn new(shape: Shape, halvings: usize) -> Self {
        let mean = |own: &[usize]| own.iter().map(|&at| shape.corner(at)).sum::<Point>() / own.len() as f64;
        let mut pieces: Vec<_> = marching::tetrahedra(shape).into_iter().map(|own| own.map(mean)).collect();
        (0..halvings).for_each(|_| pieces = pieces.iter().flat_map(halved).collect());
        let mut known = IndexSet::new();
        let mut number = |point: Point| known.insert_full(point.map(|part| (part * PARTS).round() as i32)).0;
        let tetrahedra = pieces.into_iter().map(|corners| corners.map(&mut number)).collect();
        let points: Vec<Point> =
            known.iter().map(|point| point.map(|part| f64::from(part) / PARTS)).collect();
        let bit = |point: &Point, side: usize| {
            let [first, second] = shape.side_axes(side);
            let height = (point - shape.corner(shape.side(side)[0])).dot(&first.cross(&second));
            u8::from(height.abs() < 1e-9) << side
        };
        let sides =
            points.iter().map(|point| (0..shape.sides()).map(|side| bit(point, side)).sum()).collect();
        Pieces { points, sides, tetrahedra }
    }
}

/// The eight tetrahedra between the corners and the middles of the edges.
fn halved(&[a, b, c, d]: &[Point; 4]) -> [[Point; 4]; 8] {
    let [ab, ac, ad, bc, bd, cd] = [a + b, a + c, a + d, b + c, b + d, c + d].map(|sum| sum / 2.0);
    [
        [a, ab, ac, ad],
        [ab, b, bc, bd],
        [ac, bc, c, cd],
        [ad, bd, cd, d],
        [ab, ac, ad, bd],
        [ab, ac, bc, bd],
        [ac, ad, bd, cd],
        [ac, bc, bd, cd],
    ]
}

impl Slice {
    /// Each cell's edges are halved so many times, up to 4.
    pub fn new(mesh: &Mesh, view: &View, halvings: usize) -> Self {
        let (pieces, mut slice) = (mesh.per_shape(|shape| Pieces::new(shape, halvings)), Slice::default());
        for (index, cell) in mesh.cells.iter().enumerate() {
            let levels = cell.nodes.iter().map(|&node| view.level(node));
            let (least, most) = (levels.clone().fold(f64::MAX, f64::min), levels.fold(f64::MIN, f64::max));
            if least.max(-most) <= BULGE * (most - least) {
                slice.cut(mesh, index, view, &pieces[cell.shape]);
            }
        }
        slice
    }

    fn cut(&mut self, mesh: &Mesh, index: usize, view: &View, pieces: &Pieces) {
        let cell = &mesh.cells[index];
        let levels: Vec<f64> = pieces.points.iter().map(|&at| view.level(cell.map(at).0)).collect();
        let (mut known, mut segments) = (HashMap::new(), vec![Vec::new(); cell.faces.len()]);
        for corners in &pieces.tetrahedra {
            // Each place comes with the sides that it lies on.
            let place = |edge: [usize; 2]| {
                let ends = edge.map(|corner| corners[corner]);
                let place = *known.entry(ends).or_insert_with(|| {
                    self.places.push((
                        index,
                        crossing(cell, view, ends.map(|end| (pieces.points[end], levels[end]))),
                    ));
                    self.places.len() - 1
                });
                (place, pieces.sides[ends[0]] & pieces.sides[ends[1]])
            };
            let ring: Vec<_> =
                marching::crossings(corners.map(|at| levels[at])).into_iter().map(place).collect();
            self.triangles.extend((2..ring.len()).map(|last| [0, last - 1, last].map(|own| ring[own].0)));
            for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                if let Some(side) = segments.get_mut((from.1 & to.1).trailing_zeros() as usize) {
                    side.push([from.0, to.0]);
                }
            }
        }
        for (side, segments) in segments.into_iter().enumerate() {
            if mesh.faces[cell.faces[side]].left == (Side { cell: index, index: side }) {
                self.lines.extend(joined(segments));
            }
        }
    }
}

/// The reference point on the plane between one behind it and one in front, each with its level.
fn crossing(cell: &Cell, view: &View, mut ends: [(Point, f64); 2]) -> Point {
    let between = |[(from, below), (to, above)]: [(Point, f64); 2]| from.lerp(&to, below / (below - above));
    for _ in 0..STEPS {
        let at = between(ends);
        let level = view.level(cell.map(at).0);
        ends[usize::from(level >= 0.0)] = (at, level);
    }
    between(ends)
}

/// The lines that some segments make.
fn joined(mut segments: Vec<[usize; 2]>) -> Vec<Vec<usize>> {
    let mut lines = Vec::new();
    while let Some(first) = segments.pop() {
        let mut line = first.to_vec();
        for _ in 0..2 {
            while let Some(next) = segments.iter().position(|ends| ends.contains(&line[line.len() - 1])) {
                let [from, to] = segments.swap_remove(next);
                line.push(from + to - line[line.len() - 1]);
            }
            line.reverse();
        }
        lines.push(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pieces_fill_each_solid() {
        for shape in Shape::SOLID {
            let Pieces { points, tetrahedra, .. } = Pieces::new(shape, 2);
            let volume = |corners: &[usize; 4]| {
                let [a, b, c] = [1, 2, 3].map(|own| points[corners[own]] - points[corners[0]]);
                a.cross(&b).dot(&c).abs() / 6.0
            };
            assert!(
                (tetrahedra.iter().map(volume).sum::<f64>() - shape.measure()).abs() < 1e-12,
                "{shape:?}"
            );
        }
    }

    #[test]
    fn segments_join_in_any_order_and_direction() {
        assert_eq!(joined(vec![[0, 1], [7, 8], [3, 2], [1, 2]]), [vec![0, 1, 2, 3], vec![7, 8]]);
    }
}
