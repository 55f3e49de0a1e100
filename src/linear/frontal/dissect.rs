//! Splits a set of cells into two halves that share few faces.

use crate::element::Point;
use crate::linear::Element;
use std::collections::VecDeque;

pub struct Bisector<'a> {
    elements: &'a [Element],
    neighbours: Vec<Vec<usize>>,
    /// Each cell's place in the set being split.
    place: Vec<Option<usize>>,
}

impl<'a> Bisector<'a> {
    pub fn new(elements: &'a [Element], face_cells: &[Vec<usize>]) -> Self {
        let across = |cell: usize| {
            elements[cell]
                .faces
                .iter()
                .flat_map(|&face| &face_cells[face])
                .copied()
                .filter(|&other| other != cell)
                .collect()
        };
        Bisector {
            elements,
            neighbours: (0..elements.len()).map(across).collect(),
            place: vec![None; elements.len()],
        }
    }

    /// Orders the cells in several ways, and takes the best cut through any of them. Straight cuts suit
    /// even meshes; distances through the graph suit graded ones and thin layers.
    pub fn split(&mut self, cells: &[usize]) -> [Vec<usize>; 2] {
        cells.iter().enumerate().for_each(|(place, &cell)| self.place[cell] = Some(place));
        let graph: Vec<Vec<usize>> = cells
            .iter()
            .map(|&cell| self.neighbours[cell].iter().filter_map(|&other| self.place[other]).collect())
            .collect();
        cells.iter().for_each(|&cell| self.place[cell] = None);

        let mut keys: Vec<Vec<f64>> = Vec::new();
        let is_solid = cells.iter().any(|&cell| self.elements[cell].centre.z != 0.0);
        let directions =
            [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 0.0, 1.0]];
        for direction in directions.into_iter().take(4 + usize::from(is_solid)).filter(|_| cells.len() > 24) {
            keys.push(
                cells.iter().map(|&cell| self.elements[cell].centre.dot(&Point::from(direction))).collect(),
            );
        }
        let distances = distances_from_far_cells(&graph, if cells.len() > 24 { 4 } else { 3 });
        for (index, first) in distances.iter().enumerate() {
            keys.extend(
                distances[..index]
                    .iter()
                    .map(|second| first.iter().zip(second).map(|(a, b)| a - b + 1e-6 * a).collect()),
            );
        }
        let cuts = keys.iter().map(|key| best_cut(&graph, key));
        let (_, order, count) = cuts.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        [&order[..count], &order[count..]].map(|half| half.iter().map(|&place| cells[place]).collect())
    }
}

/// The distances from each of `count` cells, every one as far as can be from those before it.
fn distances_from_far_cells(graph: &[Vec<usize>], count: usize) -> Vec<Vec<f64>> {
    let mut nearest = distances_from(graph, 0);
    let mut all: Vec<Vec<f64>> = Vec::new();
    for _ in 0..count {
        let farthest = (0..graph.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        let distances = distances_from(graph, farthest);
        for (least, &distance) in nearest.iter_mut().zip(&distances) {
            *least = if all.is_empty() { distance } else { least.min(distance) };
        }
        all.push(distances);
    }
    all
}

fn distances_from(graph: &[Vec<usize>], source: usize) -> Vec<f64> {
    let unreached = graph.len() as f64;
    let mut distances = vec![unreached; graph.len()];
    distances[source] = 0.0;
    let mut queue = VecDeque::from([source]);
    while let Some(cell) = queue.pop_front() {
        for &other in &graph[cell] {
            if distances[other] == unreached {
                distances[other] = distances[cell] + 1.0;
                queue.push_back(other);
            }
        }
    }
    distances
}

/// The cost, the order by `key`, and the size of the first half that minimizes cut faces / (n₁ n₂).
fn best_cut(graph: &[Vec<usize>], key: &[f64]) -> (f64, Vec<usize>, usize) {
    let total = graph.len();
    let mut order: Vec<usize> = (0..total).collect();
    order.sort_by(|&a, &b| key[a].total_cmp(&key[b]));
    let (mut taken, mut cut, mut best) = (vec![false; total], 0.0, (f64::INFINITY, total / 2));
    for (index, &cell) in order[..total - 1].iter().enumerate() {
        taken[cell] = true;
        cut += graph[cell].iter().map(|&other| if taken[other] { -1.0 } else { 1.0 }).sum::<f64>();
        let (first, second) = (index + 1, total - index - 1);
        let cost = (cut + 0.01) / (first * second) as f64;
        if 3 * first.min(second) >= total && cost < best.0 {
            best = (cost, first);
        }
    }
    (best.0, order, best.1)
}
