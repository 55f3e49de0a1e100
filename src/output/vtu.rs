//! VTK's XML unstructured grid, with one Lagrange cell per cell of the mesh.
//!
//! Cells share no points, because the solution jumps between them.

use super::files;
use super::vtk_xml::Xml;
use crate::Result;
use crate::element::{Shape, lagrange};
use crate::hdg::field::display_degree;
use crate::mesh::Mesh;
use crate::physics::Law;
use crate::solver::{Sample, Solution};
use std::path::Path;

const LAGRANGE_TRIANGLE: u8 = 69;
const LAGRANGE_QUADRILATERAL: u8 = 70;

/// Writes solutions on one mesh, and encodes the points and the cells only once.
#[derive(Default)]
pub struct VtuWriter {
    /// The number of points in each cell of `grid`.
    sizes: Vec<usize>,
    grid: String,
    text: Xml,
}

impl VtuWriter {
    pub fn write(&mut self, path: &Path, mesh: &Mesh, solution: &Solution) -> Result<()> {
        let cells = solution.at_nodes(mesh);
        let samples: Vec<&Sample> = cells.iter().flatten().collect();
        if !cells.iter().map(Vec::len).eq(self.sizes.iter().copied()) {
            self.sizes = cells.iter().map(Vec::len).collect();
            self.grid = grid(mesh, solution, &samples);
        }
        let xml = &mut self.text;
        xml.text.clear();
        xml.line(r#"<?xml version="1.0"?>"#);
        xml.line(r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">"#);
        xml.line("<UnstructuredGrid>");
        xml.line(&format!(r#"<Piece NumberOfPoints="{}" NumberOfCells="{}">"#, samples.len(), cells.len()));
        xml.text.push_str(&self.grid);
        point_data(xml, solution, &samples);
        xml.line("<CellData>");
        xml.array("shock_region", "UInt8", 1, solution.shock_region.iter().map(|&inside| [u8::from(inside)]));
        xml.numbers("smoothness", solution.smoothness.iter().map(|&sigma| [sigma]));
        solution
            .error_shares()
            .into_iter()
            .for_each(|shares| xml.numbers("error", shares.into_iter().map(|share| [share])));
        xml.line("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>");
        files::write(path, &xml.text)
    }
}

/// About the most that one file takes: compression saves what base64 adds.
pub fn bytes(mesh: &Mesh, degree: usize, law: &dyn Law) -> u64 {
    let points: usize = mesh.cells.iter().map(|cell| cell.shape.size(display_degree(cell, degree))).sum();
    let species = law.gas_flow().map_or(0, |euler| euler.gas.species().len());
    // The position, the viscosity and η.
    (8 * points * (4 + species + law.kind().fields.iter().map(|(_, components)| components).sum::<usize>()))
        as u64
}

fn point_data(xml: &mut Xml, solution: &Solution, samples: &[&Sample]) {
    let (kind, values): (_, Vec<_>) =
        (solution.law.kind(), samples.iter().map(|sample| solution.law.values(&sample.state)).collect());
    let vector = kind.fields.iter().find(|(_, components)| *components > 1);
    let vector = vector.map_or(String::new(), |(name, _)| format!(r#" Vectors="{name}""#));
    xml.line(&format!(r#"<PointData Scalars="{}"{vector}>"#, kind.shown.0));
    for &(name, components) in kind.fields {
        let place = kind.place_of(name);
        match components {
            1 => xml.numbers(name, values.iter().map(|values| [values[place]])),
            _ => xml.numbers(
                name,
                values.iter().map(|values| [values[place], values[place + 1], values[place + 2]]),
            ),
        }
    }
    if let Some(euler) = solution.law.gas_flow().filter(|euler| euler.gas.real().is_some()) {
        let fractions: Vec<_> =
            samples.iter().map(|sample| euler.gas.mole_fractions(euler.thermo(&sample.state))).collect();
        for (index, species) in euler.gas.species().iter().enumerate() {
            xml.numbers(&format!("mole_fraction_{species}"), fractions.iter().map(|own| [own[index]]));
        }
    }
    xml.numbers("viscosity", samples.iter().map(|sample| [sample.viscosity]));
    xml.numbers("eta", samples.iter().map(|sample| [sample.eta]));
    xml.line("</PointData>");
}

fn grid(mesh: &Mesh, solution: &Solution, samples: &[&Sample]) -> String {
    let (mut connectivity, mut offsets) = (Vec::with_capacity(samples.len()), Vec::new());
    for (index, cell) in mesh.cells.iter().enumerate() {
        let (first, degree) = (connectivity.len(), solution.display_degree(mesh, index));
        let nodes = vtk_order(cell.shape, degree).into_iter();
        connectivity.extend(nodes.map(|(i, j)| first + lagrange::index(cell.shape, degree, [i, j, 0])));
        offsets.push(connectivity.len());
    }
    let types = mesh.cells.iter().map(|cell| match cell.shape {
        Shape::Triangle => [LAGRANGE_TRIANGLE],
        _ => [LAGRANGE_QUADRILATERAL],
    });
    let mut xml = Xml::default();
    xml.line("<Points>");
    xml.numbers(
        "points",
        samples.iter().map(|sample| [sample.position.x, sample.position.y, sample.position.z]),
    );
    xml.line("</Points>\n<Cells>");
    for (name, indices) in [("connectivity", connectivity), ("offsets", offsets)] {
        xml.array(name, "Int32", 1, indices.into_iter().map(|index| (index as i32).to_le_bytes()));
    }
    xml.array("types", "UInt8", 1, types);
    xml.line("</Cells>");
    xml.text
}

/// The lattice nodes (i, j) in VTK's order: corners, edges, then the interior.
fn vtk_order(shape: Shape, degree: usize) -> Vec<(usize, usize)> {
    let n = degree;
    if n == 0 {
        return vec![(0, 0)];
    }
    let inner = || 1..n;
    match shape {
        // The edges run around the triangle, and the interior is a triangle of degree n − 3.
        Shape::Triangle => {
            let mut nodes = vec![(0, 0), (n, 0), (0, n)];
            nodes.extend(inner().map(|k| (k, 0)));
            nodes.extend(inner().map(|k| (n - k, k)));
            nodes.extend(inner().map(|k| (0, n - k)));
            let interior = n.checked_sub(3).into_iter().flat_map(|degree| vtk_order(shape, degree));
            nodes.extend(interior.map(|(i, j)| (i + 1, j + 1)));
            nodes
        }
        // Every edge runs along its axis, and the interior is row by row.
        _ => {
            let mut nodes = vec![(0, 0), (n, 0), (n, n), (0, n)];
            nodes.extend(inner().map(|k| (k, 0)).chain(inner().map(|k| (n, k))));
            nodes.extend(inner().map(|k| (k, n)).chain(inner().map(|k| (0, k))));
            nodes.extend(inner().flat_map(|j| inner().map(move |i| (i, j))));
            nodes
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_visits_each_node_once() {
        for shape in Shape::PLANE {
            for degree in 1..=lagrange::MAX_DEGREE {
                let mut nodes = vtk_order(shape, degree);
                nodes.sort_by_key(|&(i, j)| (j, i));
                assert!(nodes.into_iter().eq(lagrange::lattice(shape, degree)), "{shape:?} {degree}");
            }
        }
    }
}
