//! The nodes and the cells of one zone, structured or not.

use super::element::{Layout, MIXED, NODE};
use super::tree::{Node, damaged};
use crate::element::Shape;
use crate::mesh::formats::kinds::CellKind;
use crate::mesh::formats::listing::ListedCell;
use crate::{Error, Result};
use std::collections::btree_map::{BTreeMap, Entry};

/// The corners of an edge in 2D or of a face in 3D.
pub type Face = tinyvec::ArrayVec<[i64; 4]>;

/// Its nodes are numbered from 1, as in the file.
pub struct Zone<'a> {
    pub node: &'a Node,
    /// The number of nodes along each index. An unstructured zone has one index.
    pub extents: Vec<i64>,
    pub positions: Vec<[f64; 3]>,
    pub cells: Vec<ListedCell>,
    /// The sections that list faces: each one's name, and its faces with their element numbers.
    pub sections: Vec<(&'a str, Vec<(i64, Face)>)>,
}

impl<'a> Zone<'a> {
    pub fn read(node: &'a Node, dimension: usize) -> Result<Self> {
        let is_structured = node.required("ZoneType")?.text == "Structured";
        let extents: Vec<i64> =
            node.integers().into_iter().take(if is_structured { dimension } else { 1 }).collect();
        let grid = node.required("GridCoordinates")?;
        let axes = [
            Some(grid.required("CoordinateX")?),
            Some(grid.required("CoordinateY")?),
            grid.child("CoordinateZ"),
        ];
        let count: f64 = extents.iter().map(|&extent| extent.max(0) as f64).product();
        if node.numbers.len() < dimension
            || axes.iter().flatten().any(|axis| axis.numbers.len() as f64 != count)
        {
            let cause = "it does not have one set of coordinates for each of its nodes";
            return Err(Error::new(cause, "export the mesh again, without rind or ghost layers"));
        }
        let position = |index: usize| axes.map(|axis| axis.map_or(0.0, |axis| axis.numbers[index]));
        let positions = (0..count as usize).map(position).collect();
        let mut zone = Zone { node, extents, positions, cells: Vec::new(), sections: Vec::new() };
        if is_structured {
            zone.add_blocks();
        } else {
            for section in node.all("Elements_t") {
                zone.add_section(section, dimension).map_err(|error| section.locate(error))?;
            }
        }
        Ok(zone)
    }

    /// The number of the node with these indices, each from 1.
    pub fn number(&self, indices: impl IntoIterator<Item = i64>) -> i64 {
        let step =
            |(number, stride), (index, extent): (i64, &i64)| (number + (index - 1) * stride, stride * extent);
        indices.into_iter().zip(&self.extents).fold((1, 1), step).0
    }

    fn add_blocks(&mut self) {
        let shape = if self.extents.len() == 2 { Shape::Quadrilateral } else { Shape::Hexahedron };
        let last: Vec<i64> = self.extents.iter().map(|extent| extent - 1).collect();
        for (tag, first) in
            (1..).zip(indices_between(&[1; 3][..last.len()], &last).take(self.positions.len()))
        {
            let node =
                |corner: &[usize; 3]| self.number((0..3).map(|axis| first[axis] + corner[axis] as i64));
            let nodes = shape.corners().iter().map(node).collect();
            self.cells.push(ListedCell::new(tag, CellKind::straight(shape), nodes));
        }
    }

    fn add_section(&mut self, section: &'a Node, dimension: usize) -> Result<()> {
        let (&[kind, ..], &[first, last]) =
            (&section.integers()[..], &section.required("ElementRange")?.integers()[..])
        else {
            return Err(damaged("it lacks its type or its range"));
        };
        let connectivity = section.required("ElementConnectivity")?.integers();
        let (mut rest, mut layouts, mut faces) = (&connectivity[..], BTreeMap::new(), Vec::new());
        let mut take =
            |count: usize| rest.split_off(..count).ok_or_else(|| damaged("it lacks some of its elements"));
        for tag in first..=last {
            let number = if kind == MIXED { take(1)?[0] } else { kind };
            if number == NODE {
                take(1)?;
                continue;
            }
            let layout = match layouts.entry(number) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(Layout::of(number).ok_or_else(|| unknown(number))?),
            };
            let listed = take(layout.count)?;
            if let Some(node) =
                listed.iter().find(|&&node| !(1..=self.positions.len() as i64).contains(&node))
            {
                return Err(damaged(format!("element {tag} uses node {node}, which its zone does not have")));
            }
            let shape = layout.kind.shape;
            if shape.dimension() == dimension {
                let nodes = layout.places.iter().map(|&place| listed[place]).collect();
                self.cells.push(ListedCell::new(tag, layout.kind, nodes));
            } else if shape.dimension() + 1 == dimension {
                faces.push((tag, listed[..shape.corners().len()].iter().copied().collect()));
            }
        }
        self.sections.extend((!faces.is_empty()).then_some((section.name.as_str(), faces)));
        Ok(())
    }
}

fn unknown(number: i64) -> Error {
    Error::new(
        match number {
            22 | 23 => "its elements are general polygons or polyhedra (NGON_n, NFACE_n)".into(),
            _ => format!("element type {number} is not one of CGNS's"),
        },
        "export triangles, quadrilaterals, tetrahedra, pyramids, prisms and hexahedra as elements of those types",
    )
}

/// All indices in a box, the first running fastest.
pub fn indices_between(low: &[i64], high: &[i64]) -> impl Iterator<Item = [i64; 3]> + use<> {
    let [i, j, k] = [0, 1, 2].map(|axis| low.get(axis).map_or([1, 1], |&low| [low, high[axis]]));
    let is_empty = [i, j, k].iter().any(|[low, high]| low > high);
    let planes = (k[0]..=k[1]).take_while(move |_| !is_empty);
    planes.flat_map(move |k| (j[0]..=j[1]).flat_map(move |j| (i[0]..=i[1]).map(move |i| [i, j, k])))
}
