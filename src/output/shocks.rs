//! `shocks.vtu`: the shock surfaces of a flow in 3D, as flat triangles.

use super::files;
use super::names::SHOCK_GRID;
use super::vtk_xml::Xml;
use crate::Result;
use crate::element::Point;
use std::path::Path;

const TRIANGLE: u8 = 5;

/// Each sheet has its vertices, and triangles of indices into them.
pub fn write_shocks(directory: &Path, sheets: &[(&[Point], &[[usize; 3]])]) -> Result<()> {
    let (mut points, mut triangles, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
    for (number, (vertices, own)) in sheets.iter().enumerate() {
        triangles.extend(own.iter().map(|corners| corners.map(|corner| points.len() + corner)));
        numbers.resize(triangles.len(), (number as i32).to_le_bytes());
        points.extend_from_slice(vertices);
    }
    let mut xml = Xml::default();
    xml.begin(points.len(), triangles.len());
    xml.points(points.into_iter());
    xml.cells(triangles.into_iter().map(|corners| (TRIANGLE, corners)));
    xml.line("<CellData>");
    xml.array("shock", "Int32", 1, numbers.into_iter());
    xml.line("</CellData>");
    xml.end();
    files::write(&directory.join(SHOCK_GRID), xml.text)
}
