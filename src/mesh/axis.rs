//! Puts nodes on the axis y = 0.

use super::{Mesh, blend, jacobian};
use crate::element::lagrange;

impl Mesh {
    /// The mesh with these faces on y = 0, and the vertices that are up to `reach` below it too. Also the farthest
    /// that a node has moved. `None` if a cell would fold.
    pub fn with_axis(&self, faces: &[usize], reach: f64) -> Option<(Mesh, f64)> {
        let mut mesh = self.clone();
        let below =
            (0..self.vertices.len()).filter(|&vertex| (-reach..0.0).contains(&self.vertices[vertex].y));
        for vertex in faces.iter().flat_map(|&face| self.faces[face].vertices).chain(below) {
            mesh.vertices[vertex].y = 0.0;
        }
        // Each cell follows its corners, so that its edges stay as smooth as they were.
        for cell in &mut mesh.cells {
            let shifts: Vec<_> =
                cell.vertices.iter().map(|&vertex| mesh.vertices[vertex] - self.vertices[vertex]).collect();
            if shifts.iter().any(|shift| shift.y != 0.0) {
                for (node, at) in cell.nodes.iter_mut().zip(lagrange::nodes(cell.shape, cell.order)) {
                    *node += blend::straight(cell.shape, &shifts, at);
                }
            }
        }
        for side in faces.iter().map(|&face| self.faces[face].left) {
            let cell = &mut mesh.cells[side.cell];
            for &node in lagrange::side_nodes(cell.shape, cell.order, side.index).iter() {
                cell.nodes[node].y = 0.0;
            }
        }
        let mut farthest = 0.0;
        for (new, old) in mesh.cells.iter().zip(&self.cells).filter(|(new, old)| new.nodes != old.nodes) {
            if !jacobian::Range::of(new).is_above(0.0) {
                return None;
            }
            farthest = new
                .nodes
                .iter()
                .zip(&old.nodes)
                .map(|(new, old)| (new - old).norm())
                .fold(farthest, f64::max);
        }
        Some((mesh, farthest))
    }
}
