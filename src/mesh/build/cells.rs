//! Makes cells that are turned the right way, and refuses those that fold over.

use super::Draft;
use super::nodes::Nodes;
use crate::element::{Point, Shape, lagrange};
use crate::mesh::formats::kinds::CellKind;
use crate::mesh::formats::listing::ListedCell;
use crate::mesh::{Cell, blend, jacobian, text};
use crate::{Error, Result};
use std::collections::HashSet;

impl Draft {
    pub(super) fn add_cells(&mut self, cells: &[ListedCell], nodes: &Nodes) -> Result<()> {
        let mut vertex_of = vec![None; nodes.len()];
        let mut layouts = Layouts::default();
        let mut seen = HashSet::new();
        let (mut clockwise, mut inverted) = (0, Vec::new());
        for listed in cells {
            let collapsed = as_simpler(listed);
            let listed = collapsed.as_ref().unwrap_or(listed);
            let CellKind { shape, order, complete } = listed.kind;
            let corners = listed.corners();
            // MSH 2 repeats a cell for each physical group that holds it.
            let mut key: [Option<i64>; 8] = std::array::from_fn(|corner| corners.get(corner).copied());
            key.sort_unstable();
            if !seen.insert(key) {
                continue;
            }
            let mut points = vec![Point::zeros(); shape.size(order)];
            for (&place, &tag) in layouts.of(listed.kind).iter().zip(&listed.nodes) {
                points[place] = nodes.point(tag).1;
            }
            let vertices = corners.iter().map(|&tag| {
                let (index, point) = nodes.point(tag);
                *vertex_of[index].get_or_insert_with(|| {
                    self.vertex_tags.push(tag);
                    self.mesh.vertices.push(point);
                    self.mesh.vertices.len() - 1
                })
            });
            let mut cell = Cell { shape, order, nodes: points, vertices: vertices.collect(), faces: vec![] };
            if !complete {
                blend::complete(&mut cell);
            }
            let range = jacobian::Range::of(&cell);
            if !is_valid(&cell, range) || key.windows(2).any(|pair| pair[0].is_some() && pair[0] == pair[1]) {
                inverted.push(self.mesh.cells.len());
            } else if range.is_clockwise() {
                reverse(&mut cell);
                clockwise += 1;
            }
            self.mesh.cells.push(cell);
            self.cell_tags.push(listed.tag);
        }
        if !inverted.is_empty() {
            return Err(Error::new(
                format!("{} inverted or collapsed", text::counted(inverted.len(), "cell")),
                "refine the mesh there; for curved cells try `Mesh.HighOrderOptimize = 2;`, or mesh at order 1",
            )
            .at(self.name_cells(&inverted)));
        }
        if clockwise > 0 && clockwise < self.mesh.cells.len() {
            self.notes.push(match self.mesh.dimension() {
                2 => format!("turned {} counter-clockwise", text::counted(clockwise, "clockwise cell")),
                _ => format!("renumbered {}", text::counted(clockwise, "left-handed cell")),
            });
        }
        Ok(())
    }
}

/// For each kind of cell met so far, the place in the lattice of each of Gmsh's nodes.
#[derive(Default)]
struct Layouts(Vec<(CellKind, Vec<usize>)>);

impl Layouts {
    fn of(&mut self, kind: CellKind) -> &[usize] {
        let known = self.0.iter().position(|layout| layout.0 == kind).unwrap_or_else(|| {
            let place = |node| lagrange::index(kind.shape, kind.order, node);
            self.0.push((kind, kind.lattice_points().into_iter().map(place).collect()));
            self.0.len() - 1
        });
        &self.0[known].1
    }
}

/// Structured meshers write the simpler shapes as a quadrilateral or a hexahedron that repeats some nodes.
fn as_simpler(cell: &ListedCell) -> Option<ListedCell> {
    let CellKind { shape, order: 1, .. } = cell.kind else { return None };
    let edges = || shape.edges().iter().map(|ends| ends.map(|corner| cell.nodes[corner]));
    edges().find(|[from, to]| from == to)?;
    let distinct = |mut ring: Vec<i64>| {
        ring.dedup();
        let first = ring[0];
        ring.pop_if(|last| *last == first);
        ring
    };
    let simpler = |shape: Shape, nodes: Vec<i64>| {
        (nodes.len() == shape.corners().len())
            .then(|| ListedCell::new(cell.tag, CellKind::straight(shape), nodes))
    };
    if shape.dimension() == 2 {
        return simpler(Shape::Triangle, distinct(cell.nodes.clone()));
    }
    let count = cell.nodes.iter().collect::<HashSet<_>>().len();
    let found = Shape::SOLID.into_iter().find(|shape| shape.corners().len() == count)?;
    let mut faces = (0..shape.sides())
        .map(|side| distinct(shape.side(side).iter().map(|&own| cell.nodes[own]).collect()));
    let mut nodes = faces.find(|face| face.len() == 3 + usize::from(found == Shape::Pyramid))?;
    nodes.reverse();
    let above = |node: &i64| {
        let mut ends = edges().filter(|ends| ends.contains(node)).flatten();
        ends.find(|other| !nodes.contains(other))
    };
    let tops: Vec<i64> = nodes.iter().filter_map(above).take(count - nodes.len()).collect();
    simpler(found, [nodes, tops].concat())
}

/// A corner may be a straight angle, where the determinant is zero up to round-off.
fn is_valid(cell: &Cell, range: jacobian::Range) -> bool {
    let size = cell.nodes.iter().map(|node| (node - cell.nodes[0]).norm()).fold(0.0, f64::max);
    let corners = cell.corners();
    let has_length = |&[from, to]: &[usize; 2]| (corners[to] - corners[from]).norm() > 1e-13 * size;
    range.greatest.max(-range.least) > (1e-13 * size.powi(cell.shape.dimension() as i32)).max(1e-100)
        && range.evenness() > -1e-8
        && cell.shape.edges().iter().all(has_length)
}

/// Swaps the first two reference coordinates.
fn reverse(cell: &mut Cell) {
    let mirrored = |[i, j, k]: [usize; 3]| cell.nodes[lagrange::index(cell.shape, cell.order, [j, i, k])];
    cell.nodes = lagrange::lattice(cell.shape, cell.order).map(mirrored).collect();
    let corners = cell.shape.corners();
    let images =
        corners.iter().filter_map(|&[i, j, k]| corners.iter().position(|corner| *corner == [j, i, k]));
    cell.vertices = images.map(|corner| cell.vertices[corner]).collect();
}
