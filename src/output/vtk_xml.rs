//! VTK's XML, with arrays that are compressed by zlib and encoded in base64.

use super::vtk_cells;
use crate::element::{Point, Shape};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use std::collections::HashMap;
use std::io::Write;

/// A document, and the space in which its arrays are laid out before they are encoded.
#[derive(Default)]
pub struct Xml {
    pub text: String,
    bytes: Vec<u8>,
}

impl Xml {
    pub fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    /// Starts an unstructured grid anew.
    pub fn begin(&mut self, points: usize, cells: usize) {
        self.text.clear();
        self.line(r#"<?xml version="1.0"?>"#);
        self.line(r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">"#);
        self.line("<UnstructuredGrid>");
        self.line(&format!(r#"<Piece NumberOfPoints="{points}" NumberOfCells="{cells}">"#));
    }

    pub fn end(&mut self) {
        self.line("</Piece>\n</UnstructuredGrid>\n</VTKFile>");
    }

    pub fn points(&mut self, points: impl Iterator<Item = Point>) {
        self.line("<Points>");
        self.vectors("points", points);
        self.line("</Points>");
    }

    /// Each has its type and its points.
    pub fn cells(&mut self, cells: impl Iterator<Item = (u8, impl IntoIterator<Item = usize>)>) {
        let (mut connectivity, mut offsets, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for (kind, points) in cells {
            connectivity.extend(points);
            offsets.push(connectivity.len());
            types.push([kind]);
        }
        self.line("<Cells>");
        for (name, indices) in [("connectivity", connectivity), ("offsets", offsets)] {
            self.array(name, "Int32", 1, indices.into_iter().map(|index| (index as i32).to_le_bytes()));
        }
        self.array("types", "UInt8", 1, types.into_iter());
        self.line("</Cells>");
    }

    /// Each has its shape and its degree. The points are the lattice of each in turn.
    pub fn lagrange_cells(&mut self, cells: impl Iterator<Item = (Shape, usize)>) {
        let (mut orders, mut first) = (HashMap::new(), 0);
        self.cells(cells.map(|(shape, degree)| {
            let order = orders.entry((shape, degree)).or_insert_with(|| vtk_cells::order(shape, degree));
            let points: Vec<usize> = order.iter().map(|node| first + node).collect();
            first += points.len();
            (vtk_cells::cell_type(shape), points)
        }));
    }

    pub fn vectors(&mut self, name: &str, vectors: impl Iterator<Item = Point>) {
        self.numbers(name, vectors.map(<[f64; 3]>::from));
    }

    pub fn numbers<const N: usize>(&mut self, name: &str, tuples: impl Iterator<Item = [f64; N]>) {
        self.array(name, "Float64", N, tuples.flatten().map(f64::to_le_bytes));
    }

    pub fn array<const N: usize>(
        &mut self,
        name: &str,
        kind: &str,
        components: usize,
        values: impl Iterator<Item = [u8; N]>,
    ) {
        self.bytes.clear();
        values.for_each(|value| self.bytes.extend_from_slice(&value));
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        let packed =
            encoder.write_all(&self.bytes).and_then(|()| encoder.finish()).expect("it writes to memory");
        // One block: the count, the size of a block and of the last one, and its packed size.
        let header =
            [1, self.bytes.len(), self.bytes.len(), packed.len()].map(|size| (size as u64).to_le_bytes());
        // With NumberOfComponents="1", meshio would give a column where users expect a vector.
        let shape =
            if components > 1 { format!(r#" NumberOfComponents="{components}""#) } else { String::new() };
        self.text.push_str(&format!(r#"<DataArray type="{kind}" Name="{name}"{shape} format="binary">"#));
        BASE64_STANDARD.encode_string(header.as_flattened(), &mut self.text);
        BASE64_STANDARD.encode_string(packed, &mut self.text);
        self.line("</DataArray>");
    }
}
