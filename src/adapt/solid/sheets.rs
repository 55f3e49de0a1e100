//! The shocks of a solid mesh as triangles, to be shown.

use super::bow::Bow;
use super::shell;
use crate::element::{Point, marching};
use crate::mesh::Mesh;
use crate::solver::Solution;
use std::collections::{BTreeMap, HashMap};

/// A level that rises by less than this share within the rings of cells around has no shock.
const WEAKEST: f64 = 0.1;
const RINGS: usize = 1;
/// A piece with fewer triangles is noise.
const FEWEST: usize = 12;
/// A fitted shock is shown this many cells beyond where it was seen.
const BEYOND: f64 = 1.5;

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub points: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
}

impl Sheet {
    fn new(points: &[Point], triangles: impl IntoIterator<Item = [usize; 3]>) -> Self {
        let (mut sheet, mut numbers) = (Sheet::default(), HashMap::new());
        for corners in triangles {
            sheet.triangles.push(corners.map(|corner| {
                *numbers.entry(corner).or_insert_with(|| {
                    sheet.points.push(points[corner]);
                    sheet.points.len() - 1
                })
            }));
        }
        sheet
    }

    /// The part of a fitted shock that the flow has.
    pub fn of_bow(mesh: &Mesh, bow: &Bow) -> Self {
        let shell = shell::cut(mesh, Some(&bow.surface), &[]);
        let is_seen = |&point: &usize| {
            let near = bow.nearest(shell.points[point]);
            (near.position - shell.points[point]).norm() < BEYOND * near.size
        };
        let on_shock = shell.simplices.iter().filter(|own| own.corners.len() == 3 && own.group.is_none());
        Sheet::new(
            &shell.points,
            on_shock
                .map(|own| [0, 1, 2].map(|corner| own.corners[corner]))
                .filter(|corners| corners.iter().any(is_seen)),
        )
    }

    /// Where the law's level is halfway between its extremes nearby, in the shock region's cells that pass `keep`.
    pub fn all(mesh: &Mesh, solution: &Solution, keep: impl Fn(usize) -> bool) -> Vec<Sheet> {
        let level = |cell: usize| solution.law.level(&solution.field().mean(cell));
        let [highest, lowest] = [1.0, -1.0].map(|sense| {
            let most =
                mesh.nearby_max((0..mesh.cells.len()).map(|cell| sense * level(cell)).collect(), RINGS);
            mesh.mean_at_vertices(|cell| sense * most[cell])
        });
        let own = mesh.mean_at_vertices(level);
        let is_jump = |&vertex: &usize| highest[vertex] - lowest[vertex] > WEAKEST * highest[vertex].abs();
        let (mut points, mut numbers, mut triangles) = (Vec::new(), HashMap::new(), Vec::new());
        for (_, cell) in mesh.cells.iter().enumerate().filter(|(index, cell)| {
            solution.shock_region[*index] && cell.vertices.iter().all(is_jump) && keep(*index)
        }) {
            for piece in marching::tetrahedra(cell.shape) {
                let corners = piece.map(|corners| {
                    let mut vertices: Vec<usize> =
                        corners.iter().map(|&corner| cell.vertices[corner]).collect();
                    vertices.sort_unstable();
                    let excess = vertices
                        .iter()
                        .map(|&vertex| own[vertex] - 0.5 * (highest[vertex] + lowest[vertex]))
                        .sum::<f64>();
                    let position = vertices.iter().map(|&vertex| mesh.vertices[vertex]).sum::<Point>();
                    (excess / corners.len() as f64, position / corners.len() as f64, vertices)
                });
                let cut = |ends: [usize; 2]| {
                    let [below, above] = ends.map(|end| &corners[end]);
                    *numbers.entry([below.2.clone(), above.2.clone()]).or_insert_with(|| {
                        points.push(below.1.lerp(&above.1, below.0 / (below.0 - above.0)));
                        points.len() - 1
                    })
                };
                let ring: Vec<usize> = marching::crossings(corners.each_ref().map(|corner| corner.0))
                    .into_iter()
                    .map(cut)
                    .collect();
                triangles.extend((2..ring.len()).map(|last| [ring[0], ring[last - 1], ring[last]]));
            }
        }
        let pieces = pieces(points.len(), triangles).into_iter().filter(|piece| piece.len() >= FEWEST);
        pieces.map(|piece| Sheet::new(&points, piece)).collect()
    }
}

/// The sets of triangles that hang together.
fn pieces(points: usize, triangles: Vec<[usize; 3]>) -> Vec<Vec<[usize; 3]>> {
    fn root(parents: &mut [usize], mut point: usize) -> usize {
        while parents[point] != point {
            parents[point] = parents[parents[point]];
            point = parents[point];
        }
        point
    }
    let (mut parents, mut pieces) = ((0..points).collect::<Vec<_>>(), BTreeMap::<usize, Vec<_>>::new());
    for corners in &triangles {
        let roots = corners.map(|corner| root(&mut parents, corner));
        roots.iter().for_each(|&other| parents[other] = roots[0]);
    }
    triangles
        .into_iter()
        .for_each(|corners| pieces.entry(root(&mut parents, corners[0])).or_default().push(corners));
    pieces.into_values().collect()
}
