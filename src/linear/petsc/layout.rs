//! Divides the elements and the faces among the ranks.

use crate::linear::Element;
use crate::linear::krylov::Graph;
use crate::ranks::{self, Partition};

pub struct Layout {
    pub elements: Vec<Element>,
    pub graph: Graph,
    pub element_owners: Partition,
    pub(super) face_owners: Partition,
    /// The face of each of PETSc's rows, which go rank by rank. A face that no element has is left out.
    pub(super) faces: Vec<usize>,
    /// The row of each face.
    pub(super) rows: Vec<usize>,
}

impl Layout {
    pub fn new(elements: Vec<Element>, faces: usize) -> Self {
        let mut sides = vec![Vec::new(); faces];
        for (index, element) in elements.iter().enumerate() {
            element.faces.iter().for_each(|&face| sides[face].push(index));
        }
        let neighbours = |(index, element): (usize, &Element)| {
            let around = element.faces.iter().flat_map(|&face| sides[face].iter().copied());
            let mut others: Vec<usize> = around.filter(|&other| other != index).collect();
            others.sort_unstable();
            others.dedup();
            others
        };
        let element_owners =
            Partition::new(ranks::divide(&elements.iter().enumerate().map(neighbours).collect::<Vec<_>>()));
        // Two ranks take the faces between them in turn.
        let owner = |(face, sides): (usize, &Vec<usize>)| {
            sides.get(face % sides.len().max(1)).map_or(0, |&element| element_owners.owner(element))
        };
        let face_owners = Partition::new(sides.iter().enumerate().map(owner).collect());
        let (graph, mut rows) = (Graph::new(&elements, faces), vec![0; faces]);
        let mut faces: Vec<usize> = (0..faces).filter(|&face| !sides[face].is_empty()).collect();
        faces.sort_by_key(|&face| face_owners.owner(face));
        faces.iter().enumerate().for_each(|(row, &face)| rows[face] = row);
        Layout { elements, graph, element_owners, face_owners, faces, rows }
    }

    /// This rank's faces, in the order of their rows.
    pub(super) fn own(&self) -> impl Iterator<Item = usize> {
        self.faces.iter().copied().filter(|&face| self.face_owners.owns(face))
    }

    /// The blocks in this rank's rows, and in those that it factors incompletely.
    pub(super) fn blocks(&self) -> [usize; 2] {
        let blocks = |face: usize| self.graph.rows[face].len();
        let near = self.faces.iter().copied().filter(|&face| self.is_near(face));
        [self.own().map(blocks).sum(), near.map(blocks).sum()]
    }

    /// Whether a face is this rank's, or shares an element with one that is.
    pub(super) fn is_near(&self, face: usize) -> bool {
        self.graph.rows[face].iter().any(|&other| self.face_owners.owns(other))
    }
}
