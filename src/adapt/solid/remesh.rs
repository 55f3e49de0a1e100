//! Makes the triangles of a shell even and of the sizes that are asked for, by splitting, collapsing and flipping
//! edges and by smoothing (Botsch and Kobbelt, 2004). Points stay on the true surfaces, and creases stay creases.

use super::bow::Surface;
use super::shell::{Shell, Triangle};
use crate::adapt::sizes::Sizes;
use crate::element::Point;
use crate::mesh::rising;
use crate::mesh::skin::Skin;
use std::collections::{BTreeSet, HashMap};

/// Edges are from the first to the second of these times their size.
const LENGTHS: [f64; 2] = [0.72, 1.42];
const PASSES: usize = 8;
/// A step may lower the least quality around it to this.
const FAIR: f64 = 0.3;

pub struct Remesher<'a> {
    shell: Shell,
    skin: &'a Skin<'a>,
    shock: Option<&'a Surface>,
    field: &'a Sizes,
    /// For each point, the size there and its triangles. Those that have gone are in no list.
    sizes: Vec<f64>,
    around: Vec<Vec<usize>>,
}

pub fn remesh(shell: Shell, skin: &Skin, shock: Option<&Surface>, field: &Sizes) -> Shell {
    let mut around = vec![Vec::new(); shell.points.len()];
    for (index, triangle) in shell.triangles.iter().enumerate() {
        triangle.corners.iter().for_each(|&corner| around[corner].push(index));
    }
    let mut work = Remesher {
        sizes: shell.points.iter().map(|&point| field.at(point)).collect(),
        shell,
        skin,
        shock,
        field,
        around,
    };
    for _ in 0..PASSES {
        work.edges(-1.0).into_iter().for_each(|ends| work.split(ends));
        work.edges(1.0).into_iter().for_each(|[a, b]| _ = work.collapse(a, b) || work.collapse(b, a));
        (0..2).for_each(|_| work.edges(-1.0).into_iter().for_each(|ends| work.flip(ends)));
        (0..work.around.len()).for_each(|point| work.smooth(point));
    }
    work.finish()
}

impl Remesher<'_> {
    /// In rising order of their lengths times `sense`.
    fn edges(&self, sense: f64) -> Vec<[usize; 2]> {
        let from = |point: usize| {
            self.neighbours(point)
                .into_iter()
                .filter(move |&other| other > point)
                .map(move |other| [point, other])
        };
        let mut edges: Vec<[usize; 2]> = (0..self.around.len()).flat_map(from).collect();
        edges.sort_by(|&a, &b| (sense * self.length(a)).total_cmp(&(sense * self.length(b))));
        edges
    }

    /// Over its size.
    fn length(&self, [a, b]: [usize; 2]) -> f64 {
        (self.shell.points[b] - self.shell.points[a]).norm() / (self.sizes[a] * self.sizes[b]).sqrt()
    }

    fn neighbours(&self, point: usize) -> BTreeSet<usize> {
        self.around[point]
            .iter()
            .flat_map(|&index| self.shell.triangles[index].corners)
            .filter(|&other| other != point)
            .collect()
    }

    fn on_edge(&self, [a, b]: [usize; 2]) -> Vec<usize> {
        self.around[a].iter().copied().filter(|index| self.around[b].contains(index)).collect()
    }

    /// The corner of a triangle that is not on an edge.
    fn apex(&self, index: usize, ends: [usize; 2]) -> usize {
        self.shell.triangles[index].corners.iter().sum::<usize>() - ends[0] - ends[1]
    }

    /// Whether an edge is a crease, or the rim of the shock.
    fn is_seam(&self, ends: [usize; 2]) -> bool {
        self.shell.creases.contains(&rising(ends)) || self.on_edge(ends).len() != 2
    }

    /// The two neighbours along a point's seam, or all of them if it is on none. `None` if it must not move.
    fn guides(&self, point: usize) -> Option<Vec<usize>> {
        let (seam, others): (Vec<usize>, Vec<usize>) =
            self.neighbours(point).into_iter().partition(|&other| self.is_seam([point, other]));
        let guides = if seam.is_empty() { Some(others) } else { Some(seam).filter(|seam| seam.len() == 2) };
        guides.filter(|guides| !guides.is_empty() && !self.shell.pinned.contains(&point))
    }

    /// 1 for an equilateral triangle that lies in the surface, and negative for one that is turned over.
    fn quality(&self, triangle: &Triangle) -> f64 {
        let [a, b, c] = triangle.corners.map(|corner| self.shell.points[corner]);
        let (area, squares) = (
            (b - a).cross(&(c - a)),
            (b - a).norm_squared() + (c - b).norm_squared() + (a - c).norm_squared(),
        );
        12f64.sqrt() * (2.0 * area.dot(&triangle.normal) - area.norm()) / squares.max(f64::MIN_POSITIVE)
    }

    fn worst(&self, indices: &[usize]) -> f64 {
        indices.iter().map(|&index| self.quality(&self.shell.triangles[index])).fold(1.0, f64::min)
    }

    /// The nearest point of the surfaces that these triangles are on, or of a crease along a direction.
    fn project(&self, point: Point, triangles: &[usize], crease: Option<Point>) -> Option<Point> {
        if let Some(direction) = crease {
            return self.skin.nearest_on_crease(point, direction);
        }
        let all = || triangles.iter().map(|&index| &self.shell.triangles[index]);
        let shock = self.shock.filter(|_| all().any(|triangle| triangle.group.is_none()));
        let Some(group) = all().find_map(|triangle| triangle.group) else {
            return Some(shock?.project(point));
        };
        let normal = all()
            .filter(|triangle| triangle.group.is_some())
            .map(|triangle| triangle.normal)
            .sum::<Point>()
            .normalize();
        let on_skin = |point: Point| Some(self.skin.nearest(point, group, normal)?.1);
        shock.into_iter().cycle().take(4).try_fold(on_skin(point)?, |point, shock| {
            let (distance, across) = shock.level(point);
            let along = across - normal * normal.dot(&across);
            on_skin(point - along * (distance / along.norm_squared().max(0.01)))
        })
    }

    /// Replaces a triangle, or adds one after the last.
    fn put(&mut self, index: usize, mut triangle: Triangle) {
        let centre = triangle.corners.iter().map(|&corner| self.shell.points[corner]).sum::<Point>() / 3.0;
        let normal = match triangle.group {
            Some(group) => self.skin.normal(centre, group, triangle.normal),
            None => self.shock.map(|shock| shock.level(centre).1),
        };
        triangle.normal = normal.unwrap_or(triangle.normal);
        if index < self.shell.triangles.len() {
            self.remove(index);
            self.shell.triangles[index] = triangle;
        } else {
            self.shell.triangles.push(triangle);
        }
        triangle.corners.iter().for_each(|&corner| self.around[corner].push(index));
    }

    fn remove(&mut self, index: usize) {
        self.shell.triangles[index]
            .corners
            .iter()
            .for_each(|&corner| self.around[corner].retain(|&other| other != index));
    }

    /// A triangle with another point in place of one of its own.
    fn with(&self, index: usize, old: usize, new: usize) -> Triangle {
        let triangle = self.shell.triangles[index];
        Triangle {
            corners: triangle.corners.map(|corner| if corner == old { new } else { corner }),
            ..triangle
        }
    }

    /// Whether any of these must stay as it is.
    fn is_kept(&self, triangles: &[usize]) -> bool {
        triangles.iter().any(|&index| {
            self.shell.triangles[index].group.is_some_and(|group| self.shell.kept.contains(&group))
        })
    }

    fn split(&mut self, ends @ [a, b]: [usize; 2]) {
        let (triangles, [from, to]) = (self.on_edge(ends), ends.map(|end| self.shell.points[end]));
        if self.length(ends) <= LENGTHS[1] || self.is_kept(&triangles) {
            return;
        }
        let (middle, new, is_crease) =
            (from.lerp(&to, 0.5), self.around.len(), self.shell.creases.remove(&ends));
        let found = self.project(middle, &triangles, is_crease.then_some(to - from));
        let point =
            found.filter(|found| (found - middle).norm() < 0.3 * (to - from).norm()).unwrap_or(middle);
        self.shell.points.push(point);
        self.sizes.push(self.field.at(point));
        self.around.push(Vec::new());
        self.shell.creases.extend([[a, new], [b, new]].into_iter().filter(|_| is_crease));
        for index in triangles {
            self.put(self.shell.triangles.len(), self.with(index, a, new));
            self.put(index, self.with(index, b, new));
        }
    }

    /// Moves one end of a short edge onto the other, if that does no harm.
    fn collapse(&mut self, gone: usize, kept: usize) -> bool {
        let (ends, lost) = ([gone, kept], self.on_edge([gone, kept]));
        if lost.is_empty()
            || self.length(ends) >= LENGTHS[0]
            || !self.guides(gone).is_some_and(|guides| guides.contains(&kept))
        {
            return false;
        }
        let (neighbours, apexes) = (
            self.neighbours(gone),
            lost.iter().map(|&index| self.apex(index, ends)).collect::<BTreeSet<_>>(),
        );
        let changed: Vec<usize> =
            self.around[gone].iter().copied().filter(|index| !lost.contains(index)).collect();
        let (before, is_tiny) = (self.worst(&self.around[gone]), self.length(ends) < 0.5 * LENGTHS[0]);
        let is_sound = self.neighbours(kept).intersection(&neighbours).eq(&apexes)
            && !apexes.iter().any(|&apex| self.is_seam([gone, apex]) && self.is_seam([kept, apex]))
            && (is_tiny || neighbours.iter().all(|&other| self.length([kept, other]) < LENGTHS[1]))
            && changed.iter().all(|&index| self.quality(&self.with(index, gone, kept)) >= before.min(FAIR));
        if is_sound {
            lost.into_iter().for_each(|index| self.remove(index));
            changed.into_iter().for_each(|index| self.put(index, self.with(index, gone, kept)));
            for other in neighbours {
                if self.shell.creases.remove(&rising([gone, other])) && other != kept {
                    self.shell.creases.insert(rising([kept, other]));
                }
            }
        }
        is_sound
    }

    fn flip(&mut self, ends @ [a, b]: [usize; 2]) {
        let [one, other] = self.on_edge(ends)[..] else { return };
        let [c, d] = [one, other].map(|index| self.apex(index, ends));
        if self.is_seam(ends) || self.is_kept(&[one, other]) || !self.on_edge([c, d]).is_empty() {
            return;
        }
        let normal = (self.shell.triangles[one].normal + self.shell.triangles[other].normal).normalize();
        let new =
            [self.with(one, b, d), self.with(other, a, c)].map(|triangle| Triangle { normal, ..triangle });
        let old = [one, other].map(|index| Triangle { normal, ..self.shell.triangles[index] });
        let [before, after] = [old, new].map(|pair| self.quality(&pair[0]).min(self.quality(&pair[1])));
        if after > before + 0.01 {
            self.put(one, new[0]);
            self.put(other, new[1]);
        }
    }

    /// Moves a point towards the middle of its guides, as their sizes weigh them.
    fn smooth(&mut self, point: usize) {
        let Some(guides) = self.guides(point) else { return };
        let (old, triangles) = (self.shell.points[point], self.around[point].clone());
        let weighted =
            guides.iter().map(|&other| (self.shell.points[other] - old) / self.sizes[other].sqrt());
        let step = weighted.sum::<Point>()
            / guides.iter().map(|&other| self.sizes[other].sqrt().recip()).sum::<f64>();
        let crease = self
            .shell
            .creases
            .contains(&rising([point, guides[0]]))
            .then(|| self.shell.points[guides[1]] - self.shell.points[guides[0]]);
        let Some(new) = self
            .project(old + step * 0.7, &triangles, crease)
            .filter(|new| (new - old).norm() <= step.norm())
        else {
            return;
        };
        let before = self.worst(&triangles);
        self.shell.points[point] = new;
        if self.worst(&triangles) < before.min(2.0 * FAIR) {
            self.shell.points[point] = old;
        } else {
            self.sizes[point] = self.field.at(new);
            triangles.into_iter().for_each(|index| self.put(index, self.shell.triangles[index]));
        }
    }

    /// Without what has gone.
    fn finish(self) -> Shell {
        let used = (0..self.around.len()).filter(|&point| !self.around[point].is_empty());
        let numbers: HashMap<usize, usize> = used.clone().zip(0..).collect();
        let live = self
            .around
            .iter()
            .flatten()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(|&index| self.shell.triangles[index]);
        Shell {
            points: used.map(|point| self.shell.points[point]).collect(),
            triangles: live
                .map(|triangle| Triangle {
                    corners: triangle.corners.map(|corner| numbers[&corner]),
                    ..triangle
                })
                .collect(),
            creases: self.shell.creases.iter().map(|ends| ends.map(|end| numbers[&end])).collect(),
            ..Shell::default()
        }
    }
}
