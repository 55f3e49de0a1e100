//! The block sparse factorization: dense fronts on a nested dissection of the cells.
//!
//! A leaf eliminates an element's own unknowns, which is static condensation, and each node above
//! eliminates the faces that its children share.

mod dissect;

use super::front::Front;
use super::{Assembly, Effort, Element, Operator, Precision, Solver};
use dissect::Bisector;
use rayon::prelude::*;

/// Up to this many elements merge in one front.
const LEAF_GROUP: usize = 3;
/// About this many pivots of a large front are eliminated at a time.
const STEP: usize = 64;
/// Subtrees of fewer elements stay on one thread.
const PARALLEL_ELEMENTS: usize = 16;

/// The order of elimination, which depends on the mesh alone.
pub struct Tree {
    element: Option<usize>,
    elements: usize,
    /// The faces that are eliminated here, and those that remain.
    inner: Vec<usize>,
    border: Vec<usize>,
    /// How many of its elements have each face of the border.
    uses: Vec<usize>,
    children: Vec<Tree>,
    /// Where each face of the border stands in the parent's front.
    slots: Vec<usize>,
}

impl Tree {
    pub fn new(elements: &[Element]) -> Self {
        Tree::cut_like(elements, elements)
    }

    /// The cuts are those that suit the `pattern`, which has the same cells. Any number of `elements` may share a block.
    pub fn cut_like(pattern: &[Element], elements: &[Element]) -> Self {
        let all: Vec<usize> = (0..elements.len()).collect();
        Tree::over(&all, elements, &face_cells(elements), &mut Bisector::new(pattern, &face_cells(pattern)))
    }

    fn over(
        cells: &[usize],
        elements: &[Element],
        face_cells: &[Vec<usize>],
        bisector: &mut Bisector,
    ) -> Tree {
        let leaf = |&cell: &usize| {
            let border = elements[cell].faces.clone();
            Tree {
                element: Some(cell),
                elements: 1,
                inner: Vec::new(),
                uses: vec![1; border.len()],
                border,
                children: Vec::new(),
                slots: Vec::new(),
            }
        };
        let mut children: Vec<Tree> = if cells.len() <= LEAF_GROUP {
            cells.iter().map(leaf).collect()
        } else {
            bisector
                .split(cells)
                .iter()
                .map(|half| Tree::over(half, elements, face_cells, bisector))
                .collect()
        };
        let mut seen: indexmap::IndexMap<usize, usize> = indexmap::IndexMap::new();
        for (&face, uses) in children.iter().flat_map(|child| child.border.iter().zip(&child.uses)) {
            *seen.entry(face).or_default() += uses;
        }
        let (inner, border): (Vec<usize>, Vec<usize>) =
            seen.keys().partition(|&&face| seen[&face] == face_cells[face].len());
        let uses = border.iter().map(|face| seen[face]).collect();
        inner.iter().chain(&border).enumerate().for_each(|(slot, face)| seen[face] = slot);
        for child in &mut children {
            child.slots = child.border.iter().map(|face| seen[face]).collect();
        }
        Tree { element: None, elements: cells.len(), inner, border, uses, children, slots: Vec::new() }
    }
}

/// The elements that have each face.
fn face_cells(elements: &[Element]) -> Vec<Vec<usize>> {
    let faces = elements.iter().flat_map(|element| &element.faces).max().map_or(0, |last| last + 1);
    let mut cells = vec![Vec::new(); faces];
    for (index, element) in elements.iter().enumerate() {
        element.faces.iter().for_each(|&face| cells[face].push(index));
    }
    cells
}

/// The factors on a [`Tree`]. Their memory is taken by the first factorization, and then reused.
pub struct Factors<'a> {
    tree: &'a Tree,
    block: usize,
    front: Front,
    children: Vec<Factors<'a>>,
    /// This front's part of the right-hand side, and then of the solution.
    values: Vec<f64>,
}

impl<'a> Factors<'a> {
    /// `interior` gives each element's own unknowns, and `block` those of a face.
    pub fn new(
        tree: &'a Tree,
        interior: &impl Fn(usize) -> usize,
        block: usize,
        precision: Precision,
    ) -> Self {
        let border = tree.border.len() * block;
        let front = match tree.element {
            Some(element) => Front::new(interior(element), border, interior(element), precision),
            None => Front::new(tree.inner.len() * block, border, (STEP / block).max(1) * block, precision),
        };
        let children =
            tree.children.iter().map(|child| Factors::new(child, interior, block, precision)).collect();
        Factors { tree, block, front, children, values: Vec::new() }
    }

    fn sizes(&self) -> (usize, usize) {
        let own = (self.front.bytes(), (self.front.pivots() + self.front.border()).pow(2));
        self.children.iter().map(Factors::sizes).fold(own, |sum, child| (sum.0 + child.0, sum.1.max(child.1)))
    }

    fn eliminate(
        &mut self,
        assemble: &(dyn Fn(usize, Assembly) + Sync),
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<f64>> {
        if let Some(element) = self.tree.element {
            return (!cancelled()).then(|| self.front.factor(|matrix| assemble(element, matrix)));
        }
        let complements = self.map_children(|child| child.eliminate(assemble, cancelled));
        let complements: Vec<Vec<f64>> =
            complements.into_iter().collect::<Option<_>>().filter(|_| !cancelled())?;
        let (tree, block) = (self.tree, self.block);
        Some(self.front.factor(|mut matrix| {
            for (child, complement) in tree.children.iter().zip(complements) {
                pulp::Arch::new().dispatch(AddChild {
                    matrix: &mut matrix,
                    slots: &child.slots,
                    block,
                    complement: &complement,
                });
            }
        }))
    }

    fn forward(&mut self, operator: Operator, interiors: &[&mut [f64]], faces: &[f64]) {
        self.map_children(|child| child.forward(operator, interiors, faces));
        self.values.clear();
        if let Some(element) = self.tree.element {
            self.values.extend_from_slice(interiors[element]);
        }
        for &face in &self.tree.inner {
            self.values.extend_from_slice(&faces[face * self.block..][..self.block]);
        }
        self.values.resize(self.front.pivots() + self.front.border(), 0.0);
        for child in &self.children {
            for (part, &slot) in
                child.values[child.front.pivots()..].chunks(self.block).zip(&child.tree.slots)
            {
                add(&mut self.values[slot * self.block..][..self.block], part);
            }
        }
        self.front.forward(operator, &mut self.values);
    }

    fn backward(&mut self, operator: Operator) {
        self.front.backward(operator, &mut self.values);
        for child in &mut self.children {
            for (part, &slot) in
                child.values[child.front.pivots()..].chunks_mut(self.block).zip(&child.tree.slots)
            {
                part.copy_from_slice(&self.values[slot * self.block..][..self.block]);
            }
        }
        self.map_children(|child| child.backward(operator));
    }

    fn gather(&self, interiors: &mut [&mut [f64]], faces: &mut [f64]) {
        if let Some(element) = self.tree.element {
            interiors[element].copy_from_slice(&self.values[..self.front.pivots()]);
        }
        for (part, &face) in self.values.chunks(self.block).zip(&self.tree.inner) {
            faces[face * self.block..][..self.block].copy_from_slice(part);
        }
        self.children.iter().for_each(|child| child.gather(interiors, faces));
    }

    fn map_children<T: Send>(&mut self, work: impl Fn(&mut Factors<'a>) -> T + Sync + Send) -> Vec<T> {
        if self.tree.elements < PARALLEL_ELEMENTS {
            self.children.iter_mut().map(work).collect()
        } else {
            self.children.par_iter_mut().map(work).collect()
        }
    }
}

impl Solver for Factors<'_> {
    fn factor(
        &mut self,
        assemble: &(dyn Fn(usize, Assembly) + Sync),
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        self.eliminate(assemble, cancelled).is_some()
    }

    fn solve(
        &mut self,
        operator: Operator,
        _: f64,
        interiors: &mut [&mut [f64]],
        faces: &mut [f64],
    ) -> Effort {
        self.forward(operator, interiors, faces);
        self.backward(operator);
        self.gather(interiors, faces);
        Effort::default()
    }

    /// The factors, and the largest fronts while they are worked on.
    fn bytes(&self) -> usize {
        let (stored, largest) = self.sizes();
        stored + 8 * 4 * largest
    }
}

/// Adds a child's Schur complement into its parent's front.
struct AddChild<'a, 'b> {
    matrix: &'a mut Assembly<'b>,
    slots: &'a [usize],
    block: usize,
    complement: &'a [f64],
}

impl pulp::WithSimd for AddChild<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        add_child(self.matrix, self.slots, self.block, self.complement);
    }
}

#[inline(always)]
fn add_child(matrix: &mut Assembly, slots: &[usize], block: usize, complement: &[f64]) {
    // Runs of rows that stay together: where from, where to, and how many.
    let mut runs: Vec<(usize, usize, usize)> = Vec::new();
    for (index, row) in slots.iter().map(|slot| slot * block).enumerate() {
        match runs.last_mut() {
            Some((_, to, count)) if *to + *count == row && row != matrix.pivots => *count += block,
            _ => runs.push((index * block, row, block)),
        }
    }
    let columns = slots.iter().flat_map(|slot| slot * block..(slot + 1) * block);
    for (source, column) in complement.chunks((slots.len() * block).max(1)).zip(columns) {
        let (upper, lower) = matrix.column(column);
        for &(from, to, count) in &runs {
            let target = if to < upper.len() { &mut upper[to..] } else { &mut lower[to - upper.len()..] };
            add(&mut target[..count], &source[from..from + count]);
        }
    }
}

#[inline(always)]
fn add(target: &mut [f64], source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(sum, term)| *sum += term);
}
