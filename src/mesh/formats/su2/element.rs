//! One element of an SU2 file.
//!
//! Its type is VTK's number, plus 100 times one less than its order, plus 10000 times one more than the
//! degree of a solution. Straight elements list their corners as VTK does. Curved ones list their lattice
//! row by row.

use crate::element::{Shape, lagrange};
use crate::mesh::formats::kinds::CellKind;
use crate::mesh::formats::scanner::Scanner;
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

#[derive(Clone, Copy)]
pub enum Kind {
    Line,
    Cell(CellKind),
}

struct Layout {
    kind: Kind,
    count: usize,
    /// Where the file has each node that is kept, in Gmsh's order.
    places: Vec<usize>,
}

/// The layouts of the types met so far.
#[derive(Default)]
pub struct Layouts(BTreeMap<i64, Layout>);

impl Layouts {
    /// An element's kind, and its nodes in Gmsh's order. A line has only its ends.
    pub fn read(&mut self, item: &mut Scanner) -> Result<(Kind, Vec<i64>)> {
        let number = item.int()?;
        let layout = match self.0.entry(number % 10_000) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Layout::of(number % 10_000).ok_or_else(|| {
                let cause = format!("element type {number} is not one of SU2's, of order 1 to 10");
                item.locate(Error::new(
                    cause,
                    "mesh with triangles (5) and quadrilaterals (9) of those orders",
                ))
            })?),
        };
        let listed = (0..layout.count).map(|_| item.int()).collect::<Result<Vec<_>>>()?;
        Ok((layout.kind, layout.places.iter().map(|&place| listed[place]).collect()))
    }
}

impl Layout {
    fn of(number: i64) -> Option<Layout> {
        let order = usize::try_from(number / 100 + 1).ok().filter(|&order| order <= lagrange::MAX_DEGREE)?;
        let cell = |shape: Shape| {
            let kind = CellKind { shape, order, complete: true };
            Layout::new(
                Kind::Cell(kind),
                order,
                lagrange::lattice(shape, order).collect(),
                kind.lattice_points(),
            )
        };
        match number % 100 {
            3 => Layout::new(Kind::Line, order, (0..=order).collect(), vec![0, order]),
            5 => cell(Shape::Triangle),
            9 => cell(Shape::Quadrilateral),
            10 => cell(Shape::Tetrahedron),
            12 => cell(Shape::Hexahedron),
            // VTK's first triangle looks out of its prism, and Gmsh's looks in.
            13 if order == 1 => Some(Layout { places: vec![0, 2, 1, 3, 5, 4], ..cell(Shape::Prism)? }),
            13 => cell(Shape::Prism),
            14 => cell(Shape::Pyramid),
            _ => None,
        }
    }

    fn new<P: PartialEq>(kind: Kind, order: usize, rows: Vec<P>, kept: Vec<P>) -> Option<Layout> {
        let listed = if order == 1 { &kept } else { &rows };
        let places = kept.iter().map(|point| listed.iter().position(|other| other == point));
        Some(Layout { kind, count: rows.len(), places: places.collect::<Option<_>>()? })
    }
}
