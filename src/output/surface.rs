//! The walls' values: `surface.csv`, and in 3D `surface.vtu`.

use super::files;
use super::names::SURFACE_GRID;
use super::tables::{self, SurfaceRow};
use super::vtk_xml::Xml;
use crate::Result;
use crate::element::Shape;
use crate::measure::WallPoint;
use crate::mesh::{Mesh, blend};
use crate::solver::Solution;
use std::path::Path;

type Column = (&'static str, fn(&SurfaceRow) -> Option<f64>);

const COLUMNS: [Column; 14] = [
    ("cp", |row| Some(row.cp)),
    ("pressure", |row| Some(row.pressure)),
    ("density", |row| Some(row.density)),
    ("mach", |row| Some(row.mach)),
    ("temperature", |row| row.temperature),
    ("cf", |row| row.cf),
    ("ch", |row| row.ch),
    ("y_plus", |row| row.y_plus),
    ("si_pressure", |row| row.si_pressure),
    ("si_temperature", |row| row.si_temperature),
    ("si_shear", |row| row.si_shear),
    ("si_heat_flux", |row| row.si_heat_flux),
    ("si_conducted_heat_flux", |row| row.si_conducted_heat_flux),
    ("si_diffused_heat_flux", |row| row.si_diffused_heat_flux),
];

/// What the names of the columns of the goals' sensitivities start with.
pub const SENSITIVITY: &str = "sensitivity.";

/// Each goal's key, with its sensitivity at the mesh's vertices.
pub type Sensitivities = Vec<(String, Vec<f64>)>;

pub fn write_surface(
    directory: &Path,
    mesh: &Mesh,
    solution: &Solution,
    walls: &[WallPoint],
    sensitivities: &Sensitivities,
) -> Result<()> {
    let rows: Vec<_> = walls.iter().map(|point| SurfaceRow::new(mesh, &*solution.law, point)).collect();
    let column = |(goal, values): &(String, Vec<f64>)| {
        let at_point = |point: &WallPoint| {
            let (face, place) = (&mesh.faces[point.face], mesh.nearest_on_face(point.face, point.position).0);
            blend::weights(face.shape(), place)
                .iter()
                .zip(face.vertices)
                .map(|(weight, vertex)| weight * values[vertex])
                .sum()
        };
        (format!("{SENSITIVITY}{goal}"), walls.iter().map(at_point).collect())
    };
    let more: Vec<(String, Vec<f64>)> = sensitivities.iter().map(column).collect();
    if mesh.dimension() == 3 {
        files::write(&directory.join(SURFACE_GRID), grid(mesh, solution, walls, &rows, &more))?;
    }
    tables::write_with(directory, rows, &more)
}

/// Each goal's key, with its column of `surface.csv`.
pub fn read_sensitivities(directory: &Path) -> Option<Vec<(String, Vec<f64>)>> {
    let columns = tables::columns(&directory.join(super::names::SURFACE))?.into_iter();
    Some(
        columns
            .filter_map(|(name, values)| Some((name.strip_prefix(SENSITIVITY)?.to_owned(), values)))
            .collect(),
    )
}

/// The shape and the degree of the lattice on which a face has its points in 3D.
pub fn patch(mesh: &Mesh, solution: &Solution, face: usize) -> (Shape, usize) {
    (mesh.faces[face].shape(), solution.display_degree(mesh, mesh.faces[face].left.cell))
}

fn grid(
    mesh: &Mesh,
    solution: &Solution,
    walls: &[WallPoint],
    rows: &[SurfaceRow],
    more: &[(String, Vec<f64>)],
) -> String {
    let faces: Vec<&WallPoint> = walls.chunk_by(|a, b| a.face == b.face).map(|points| &points[0]).collect();
    let mut xml = Xml::default();
    xml.begin(walls.len(), faces.len());
    xml.points(walls.iter().map(|point| point.position));
    xml.lagrange_cells(faces.iter().map(|first| patch(mesh, solution, first.face)));
    xml.line(r#"<PointData Scalars="cp" Vectors="friction">"#);
    for (name, value) in COLUMNS.into_iter().filter(|(_, value)| rows.iter().any(|row| value(row).is_some()))
    {
        xml.numbers(name, rows.iter().map(|row| [value(row).unwrap_or_default()]));
    }
    for (name, values) in more {
        let name: String = name
            .chars()
            .map(|symbol| if symbol.is_alphanumeric() || ".-".contains(symbol) { symbol } else { '_' })
            .collect();
        xml.numbers(&name, values.iter().map(|&value| [value]));
    }
    xml.vectors("friction", walls.iter().map(|point| point.friction));
    xml.vectors("normal", walls.iter().map(|point| point.normal));
    xml.line("</PointData>\n<CellData>");
    xml.array("boundary", "Int64", 1, faces.iter().map(|first| mesh.groups[first.group].tag.to_le_bytes()));
    xml.line("</CellData>");
    xml.end();
    xml.text
}
