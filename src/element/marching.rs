//! Where a level surface passes through a solid: marching tetrahedra.

use super::Shape;

/// Tetrahedra that fill a solid and match those of its neighbours. Each of their corners is the mean of some of its own.
pub fn tetrahedra(shape: Shape) -> Vec<[&'static [usize]; 4]> {
    const ALL: &[usize] = &[0, 1, 2, 3, 4, 5, 6, 7];
    let (one, centre) = (|corner: usize| &ALL[corner..=corner], &ALL[..shape.corners().len()]);
    if shape == Shape::Tetrahedron {
        return vec![[0, 1, 2, 3].map(one)];
    }
    (0..shape.sides()).flat_map(|side| triangles(shape, side)).map(|[a, b, c]| [a, c, b, centre]).collect()
}

/// Their faces on one side of the solid, counter-clockwise as seen from outside.
pub fn triangles(shape: Shape, side: usize) -> Vec<[&'static [usize]; 3]> {
    let corners = shape.side(side);
    let one = |place: usize| &corners[place % corners.len()..][..1];
    match corners.len() {
        3 => vec![[0, 1, 2].map(one)],
        _ => (0..4).map(|place| [one(place), one(place + 1), corners]).collect(),
    }
}

/// The edges of a tetrahedron along which a level changes sign, in order around the cut: none, three or four.
/// Each has its corner below zero first.
pub fn crossings(levels: [f64; 4]) -> Vec<[usize; 2]> {
    let (below, above): (Vec<usize>, Vec<usize>) = (0..4).partition(|&corner| levels[corner] < 0.0);
    match (&below[..], &above[..]) {
        (&[a, b], &[c, d]) => vec![[a, c], [a, d], [b, d], [b, c]],
        _ => below.iter().flat_map(|&from| above.iter().map(move |&to| [from, to])).collect(),
    }
}
