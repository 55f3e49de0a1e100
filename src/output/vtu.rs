//! VTK's XML unstructured grid, with one Lagrange cell per cell of the mesh.
//!
//! Cells share no points, because the solution jumps between them.

use super::files;
use super::vtk_cells::written_as;
use super::vtk_xml::Xml;
use crate::Result;
use crate::element::{Point, Shape, lagrange};
use crate::hdg::field::display_degree;
use crate::mesh::Mesh;
use crate::physics::Law;
use crate::solver::{Sample, Solution};
use std::path::Path;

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
        let cells = at_nodes(mesh, solution);
        let samples: Vec<&Sample> = cells.iter().flatten().collect();
        if !cells.iter().map(Vec::len).eq(self.sizes.iter().copied()) {
            self.sizes = cells.iter().map(Vec::len).collect();
            self.grid = grid(mesh, solution, &samples);
        }
        let xml = &mut self.text;
        xml.begin(samples.len(), cells.len());
        xml.text.push_str(&self.grid);
        point_data(xml, solution, &samples);
        xml.line("<CellData>");
        xml.array("shock_region", "UInt8", 1, solution.shock_region.iter().map(|&inside| [u8::from(inside)]));
        xml.numbers("smoothness", solution.smoothness.iter().map(|&sigma| [sigma]));
        solution
            .error_shares()
            .into_iter()
            .for_each(|shares| xml.numbers("error", shares.into_iter().map(|share| [share])));
        if let Some(metrics) = solution.cell_metrics(mesh) {
            // In VTK's order for a symmetric tensor.
            let tensors = metrics.iter().map(|metric| metric.tensor());
            xml.numbers("metric", tensors.map(|m| [m.m11, m.m22, m.m33, m.m12, m.m23, m.m13]));
        }
        xml.line("</CellData>");
        xml.end();
        files::write(path, &xml.text)
    }
}

/// About the most that one file takes: compression saves what base64 adds.
pub fn bytes(mesh: &Mesh, degree: usize, law: &dyn Law) -> u64 {
    let points: usize =
        mesh.cells.iter().map(|cell| written_as(cell.shape).size(display_degree(cell, degree))).sum();
    let species =
        law.gas_flow().map_or(0, |euler| euler.species().len() + usize::from(euler.reacting.is_some()));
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
    if let Some(euler) = solution.law.gas_flow().filter(|euler| !euler.species().is_empty()) {
        let vibrational =
            samples.iter().map(|sample| euler.vibrational_temperature(&sample.state).map(|own| [own]));
        if let Some(values) = vibrational.collect::<Option<Vec<_>>>() {
            xml.numbers("vibrational_temperature", values.into_iter());
        }
        let fractions: Vec<_> = samples.iter().map(|sample| euler.mole_fractions(&sample.state)).collect();
        for (index, species) in euler.species().iter().enumerate() {
            xml.numbers(&format!("mole_fraction_{species}"), fractions.iter().map(|own| [own[index]]));
        }
    }
    xml.numbers("viscosity", samples.iter().map(|sample| [sample.viscosity]));
    xml.numbers("eta", samples.iter().map(|sample| [sample.eta]));
    xml.line("</PointData>");
}

/// For each cell, the fields at the nodes of the shape that it is written as.
fn at_nodes(mesh: &Mesh, solution: &Solution) -> Vec<Vec<Sample>> {
    let mut cells = solution.at_nodes(mesh);
    for cell in (0..cells.len()).filter(|&cell| mesh.cells[cell].shape == Shape::Pyramid) {
        let nodes = lagrange::nodes(Shape::Hexahedron, solution.display_degree(mesh, cell)).into_iter();
        let collapsed = nodes.map(|at| Point::new(at.x * (1.0 - at.z), at.y * (1.0 - at.z), at.z));
        cells[cell] = collapsed.map(|at| solution.sample(mesh, cell, at)).collect();
    }
    cells
}

fn grid(mesh: &Mesh, solution: &Solution, samples: &[&Sample]) -> String {
    let (mut xml, cells) = (Xml::default(), mesh.cells.iter().enumerate());
    xml.points(samples.iter().map(|sample| sample.position));
    xml.lagrange_cells(
        cells.map(|(index, cell)| (written_as(cell.shape), solution.display_degree(mesh, index))),
    );
    xml.text
}
