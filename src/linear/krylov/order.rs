//! The order of elimination that discards the least fill (Persson and Peraire, 2008). It follows the flow, and
//! runs across thin layers.

use super::Graph;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// `strengths` has the square of the size of each block, over that of its row's diagonal one.
pub fn least_discarded(graph: &Graph, strengths: &[Vec<f64>]) -> Vec<usize> {
    let inward = |row: usize| {
        graph.rows[row].iter().map(|&other| strengths[other][graph.slot(other, row).unwrap_or(0)]).collect()
    };
    let inward: Vec<Vec<f64>> = (0..graph.rows.len()).map(inward).collect();
    // Eliminating a face couples the rest of one element's faces to the rest of the other's, and that is dropped.
    let discarded = |row: usize, done: &[bool]| {
        let mut sums = [[0.0; 2]; 2];
        for (slot, _) in graph.rows[row].iter().enumerate().skip(1).filter(|(_, other)| !done[**other]) {
            let sum = &mut sums[usize::from(slot >= graph.seconds[row])];
            *sum = [sum[0] + inward[row][slot], sum[1] + strengths[row][slot]];
        }
        // Positive numbers order as their bits do.
        (sums[0][0] * sums[1][1] + sums[1][0] * sums[0][1]).to_bits()
    };
    let mut done: Vec<bool> = graph.rows.iter().map(Vec::is_empty).collect();
    let mut queue: BinaryHeap<_> = (0..done.len()).map(|row| Reverse((discarded(row, &done), row))).collect();
    let mut order = Vec::with_capacity(done.len());
    while let Some(Reverse((_, row))) = queue.pop() {
        if !std::mem::replace(&mut done[row], true) {
            order.push(row);
            let left = graph.rows[row].iter().filter(|&&other| !done[other]);
            queue.extend(left.map(|&other| Reverse((discarded(other, &done), other))));
        }
    }
    order
}
