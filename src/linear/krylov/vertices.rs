//! The coarse space: traces that are linear on each face and continuous, so with unknowns at the vertices alone.

use crate::linear::Element;
use crate::linear::frontal::Tree;
use indexmap::IndexSet;
use std::sync::OnceLock;

/// So many of a face's modes hold the linear functions.
pub const LINEAR: usize = 3;

/// The function on a face that is 1 at one vertex and 0 at the others. These are the entries of the prolongation P.
#[derive(Clone, Copy)]
pub struct Hat {
    pub vertex: usize,
    pub modes: [f64; LINEAR],
}

pub struct Vertices {
    /// Those of each face. One on the boundary has none, as its equations are of another kind.
    pub hats: Vec<Vec<Hat>>,
    /// Each element with its vertices in place of its faces.
    pub elements: Vec<Element>,
    /// For each face, the vertices of the elements on its sides.
    pub around: Vec<Vec<usize>>,
    pub count: usize,
    tree: OnceLock<Tree>,
}

impl Vertices {
    pub fn new(elements: &[Element], faces: usize, hats: impl Fn(usize) -> Vec<Hat>) -> Self {
        let (mut sides, mut numbers) = (vec![0; faces], IndexSet::new());
        elements.iter().flat_map(|element| &element.faces).for_each(|&face| sides[face] += 1);
        let mut on_face = |face: usize| {
            let inner = hats(face).into_iter().filter(|_| sides[face] > 1);
            inner.map(|hat| Hat { vertex: numbers.insert_full(hat.vertex).0, ..hat }).collect()
        };
        let hats: Vec<Vec<Hat>> = (0..faces).map(&mut on_face).collect();
        let mut around = vec![Vec::new(); faces];
        let element = |Element { faces, centre }: &Element| {
            let own: IndexSet<usize> =
                faces.iter().flat_map(|&face| &hats[face]).map(|hat| hat.vertex).collect();
            for &face in faces {
                around[face].retain(|vertex| !own.contains(vertex));
                around[face].extend(&own);
            }
            Element { faces: own.into_iter().collect(), centre: *centre }
        };
        let elements = elements.iter().map(element).collect();
        Vertices { hats, elements, around, count: numbers.len(), tree: OnceLock::new() }
    }

    /// The order of elimination. It waits until it is needed, so that a mesh that is too large is refused at once.
    pub fn tree(&self, fine: &[Element]) -> &Tree {
        self.tree.get_or_init(|| Tree::cut_like(fine, &self.elements))
    }
}
