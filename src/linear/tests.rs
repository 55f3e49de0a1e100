use super::condensed::Condensed;
use super::frontal::{Factors, Tree};
use super::krylov::{Graph, Hat, Krylov, Vertices};
use super::*;
use crate::element::planar;
use faer::Mat;

#[test]
fn the_solution_of_a_random_system_on_a_grid_is_recovered() {
    for is_direct in [true, false] {
        recover(Operator::Plain, is_direct);
        recover(Operator::Transposed, is_direct);
    }
}

fn recover(operator: Operator, is_direct: bool) {
    let (side, interior, block) = (13, 5, 6);
    let elements: Vec<Element> = (0..side * side)
        .map(|cell| {
            let (i, j) = (cell % side, cell / side);
            let (low, left) = (j * side + i, side * (side + 1) + j * (side + 1) + i);
            Element { faces: vec![low, left + 1, low + side, left], centre: planar(i as f64, j as f64) }
        })
        .collect();
    let (size, faces) = (interior + 4 * block, 2 * side * (side + 1));
    let mut random = fastrand::Rng::with_seed(2);
    let matrices: Vec<Mat<f64>> = elements
        .iter()
        .map(|_| Mat::from_fn(size, size, |i, j| random.f64() - 0.5 + 3.0 * f64::from(i == j)))
        .collect();
    let first_face = elements.len() * interior;
    let wanted: Vec<f64> = (0..first_face + faces * block).map(|_| random.f64()).collect();
    let mut values = vec![0.0; wanted.len()];
    for (cell, element) in elements.iter().enumerate() {
        let on_faces =
            element.faces.iter().flat_map(|face| (0..block).map(move |k| first_face + face * block + k));
        let unknowns: Vec<usize> = (cell * interior..(cell + 1) * interior).chain(on_faces).collect();
        for (i, &row) in unknowns.iter().enumerate() {
            values[row] += unknowns
                .iter()
                .enumerate()
                .map(|(j, &k)| {
                    matrices[cell][if operator == Operator::Plain { (i, j) } else { (j, i) }] * wanted[k]
                })
                .sum::<f64>();
        }
    }
    let tree = Tree::new(&elements);
    let graph = Graph::new(&elements, faces);
    let hats = |face: usize| vec![Hat { vertex: face / 2, modes: [1.0, 0.5, 0.0] }];
    let vertices = Vertices::new(&elements, faces, hats);
    let krylov = Box::new(Krylov::new(&elements, &graph, Some(&vertices), [2, block / 2], Precision::Single));
    let mut factors: Box<dyn Solver> = match is_direct {
        true => Box::new(Factors::new(&tree, &|_| interior, block, Precision::Double)),
        false => Box::new(Condensed::new(&elements, &|_| interior, block, Precision::Single, krylov)),
    };
    let assemble = |cell: usize, mut matrix: Assembly| {
        for j in 0..size {
            let (upper, lower) = matrix.column(j);
            upper.iter_mut().chain(lower).enumerate().for_each(|(i, entry)| *entry = matrices[cell][(i, j)]);
        }
    };
    assert!(!factors.factor(&assemble, &|| true));
    assert!(factors.factor(&assemble, &|| false));
    let (interiors, on_faces) = values.split_at_mut(first_face);
    let effort =
        factors.solve(operator, 1e-4, &mut interiors.chunks_mut(interior).collect::<Vec<_>>(), on_faces);
    assert!(effort.residual <= 1e-4 && effort.iterations < 8, "{effort:?}");
    assert!(
        values
            .iter()
            .zip(&wanted)
            .all(|(found, wanted)| (found - wanted).abs() < if is_direct { 1e-10 } else { 0.05 })
    );
}
