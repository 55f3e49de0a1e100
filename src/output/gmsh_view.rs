//! `view.pos`: the Mach number and the shocks as Gmsh views, which can be laid over the next script.
//!
//! In 3D it has the report's two slices, and the shocks' vertices. It is measured from the same origin as the script.

use super::facets::Facets;
use super::files;
use super::names::GMSH_VIEW;
use super::restart::Restart;
use super::tables::ShockRow;
use super::view::View;
use crate::Result;
use crate::element::Point;
use std::path::Path;

/// Every second node keeps the file small and quick to parse.
const STRIDE: usize = 2;

pub fn write(directory: &Path, solved: &Restart, walls: &[Point], shocks: &[ShockRow]) -> Result<()> {
    let Restart { mesh, solution, .. } = solved;
    let (field, quantity) = solution.law.kind().shown;
    let mut text = format!("View \"{quantity}\" {{\n");
    let (origin, is_solid) = (mesh.origin(), mesh.dimension() == 3);
    for view in View::cuts(mesh, &*solution.law, walls) {
        let Facets { positions, values, triangles, .. } = Facets::new(mesh, solution, &view, STRIDE, field);
        let places: Vec<_> = positions.iter().map(|at| place(at - origin)).collect();
        let values: Vec<_> = values.into_iter().map(number).collect();
        for [a, b, c] in triangles {
            text.extend(["ST(", &places[a], ",", &places[b], ",", &places[c], ")"]);
            text.extend(["{", &values[a], ",", &values[b], ",", &values[c], "};\n"]);
        }
    }
    text += "};\nView[PostProcessing.NbViews - 1].Light = 0;\n";
    if !shocks.is_empty() {
        text += &shock_view(shocks, origin, is_solid);
    }
    files::write(&directory.join(GMSH_VIEW), text)
}

fn shock_view(shocks: &[ShockRow], origin: Point, is_solid: bool) -> String {
    let at = |row: &ShockRow| place(Point::new(row.x, row.y, row.z.unwrap_or_default()) - origin);
    let mut text = String::from("View \"Shocks\" {\n");
    let own = if is_solid {
        text.extend(shocks.iter().map(|row| format!("SP({}){{0}};\n", at(row))));
        "PointSize = 3".to_owned()
    } else {
        for [from, to] in shocks.array_windows().filter(|[from, to]| from.shock == to.shock) {
            text.extend(["SL(", &at(from), ",", &at(to), "){0,0};\n"]);
        }
        // In the plane of the field, the lines would be partly hidden by it.
        format!("OffsetZ = {}", number(1e-3 * shocks.iter().fold(0.0, |length, row| row.s.max(length))))
    };
    text += "};\n";
    for option in ["ColorTable = {Black, Black}", "LineWidth = 3", "ShowScale = 0", "Light = 0", &own] {
        text += &format!("View[PostProcessing.NbViews - 1].{option};\n");
    }
    text
}

fn place(point: Point) -> String {
    format!("{},{},{}", number(point.x), number(point.y), number(point.z))
}

/// Gmsh reads no NaN or infinity, which a failed iterate may hold.
fn number(value: f64) -> String {
    format!("{:?}", Some(value as f32).filter(|value| value.is_finite()).unwrap_or_default())
}
