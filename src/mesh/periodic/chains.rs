//! Pairs the periodic sides of a plane mesh.
//!
//! A side is matched from its first face. Each motion that takes that face onto another is followed along
//! both boundaries for as long as they agree, and the best such run is linked.

use super::{Link, ambiguous, may_pair, unmatched};
use crate::Result;
use crate::element::Point;
use crate::mesh::Mesh;
use crate::mesh::corners::CORNER;
use crate::mesh::motion::{self, ROUND_OFF, moved};
use nalgebra::Isometry3;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::{BTreeMap, BTreeSet};

pub fn links(mesh: &Mesh, groups: &[(usize, Option<usize>)]) -> Result<Vec<Link>> {
    let mut pairing = Pairing::new(mesh, groups);
    let mut links = Vec::new();
    while let Some(seed) = pairing.seed() {
        let run = pairing.best_run(seed)?;
        for faces in run.pairs {
            faces.iter().for_each(|face| _ = pairing.free.remove(face));
            links.push(Link { faces, motion: run.motion });
        }
        if !pairing.used.contains(&run.motion) {
            pairing.used.push(run.motion);
        }
    }
    Ok(links)
}

/// A periodic face's group, and its neighbours along the boundary.
#[derive(Clone, Copy)]
struct Place {
    group: usize,
    before: usize,
    after: usize,
}

/// Consecutive faces, each with its image.
struct Run {
    pairs: Vec<[usize; 2]>,
    motion: Isometry3<f64>,
}

struct Pairing<'a> {
    mesh: &'a Mesh,
    partners: BTreeMap<usize, Option<usize>>,
    /// The periodic faces that have no link yet.
    free: BTreeMap<usize, Place>,
    middles: RTree<GeomWithData<[f64; 3], usize>>,
    /// The motions of the links so far.
    used: Vec<Isometry3<f64>>,
    round_off: f64,
}

impl<'a> Pairing<'a> {
    fn new(mesh: &'a Mesh, groups: &[(usize, Option<usize>)]) -> Self {
        let partners: BTreeMap<_, _> = groups.iter().copied().collect();
        let group_of: BTreeMap<_, _> =
            mesh.boundary_faces().filter(|(_, group)| partners.contains_key(group)).collect();
        let mut free = BTreeMap::new();
        for faces in mesh.boundary_loops() {
            for (index, face) in faces.iter().enumerate() {
                let [before, after] = [faces.len() - 1, 1].map(|step| faces[(index + step) % faces.len()]);
                free.extend(group_of.get(face).map(|&group| (*face, Place { group, before, after })));
            }
        }
        let middle = |&face: &usize| GeomWithData::new(middle(mesh, face).into(), face);
        let middles = RTree::bulk_load(free.keys().map(middle).collect());
        Pairing { mesh, partners, free, middles, used: Vec::new(), round_off: ROUND_OFF * mesh.extent() }
    }

    /// The first face of a side. Groups that name their partner go first, which leaves less to guess.
    fn seed(&self) -> Option<usize> {
        let urgency = |&(&face, place): &(&usize, &Place)| {
            let is_first = !self.free.contains_key(&place.before);
            (
                self.partners[&place.group].is_none(),
                !is_first,
                !self.may_part(place.before, face),
                place.group,
            )
        };
        self.free.iter().min_by_key(urgency).map(|(&face, _)| face)
    }

    fn best_run(&self, seed: usize) -> Result<Run> {
        let declared = self.mesh.motions.iter().flat_map(|motion| [*motion, motion.inverse()]);
        let known: Vec<Run> = declared.filter_map(|motion| self.run_by(seed, motion)).collect();
        // A motion that is in use keeps its direction and its bits.
        let again = self.used.iter().find_map(|&motion| {
            let back = || self.run_by(self.image(seed, &motion.inverse())?, motion);
            let is_declared = |run: &Run| known.iter().any(|own| joins(run, own.pairs[0]));
            let run = self.run_by(seed, motion).or_else(back);
            run.filter(|run| if known.is_empty() { self.has_proper_ends(run) } else { is_declared(run) })
        });
        if let Some(run) = again {
            return Ok(run);
        }
        let mut runs = if known.is_empty() { self.runs_by_shape(seed) } else { known };
        runs.sort_by_cached_key(|run| std::cmp::Reverse(self.merit(run)));
        let mut runs = runs.into_iter();
        let best =
            runs.next().ok_or_else(|| unmatched(self.mesh, seed, self.partners[&self.free[&seed].group]))?;
        match runs.find(|run| !joins(run, best.pairs[0])) {
            Some(rival) if self.merit(&rival) == self.merit(&best) => {
                Err(ambiguous(self.mesh, seed, [best, rival].map(|run| run.pairs[0][1])))
            }
            _ => Ok(best),
        }
    }

    /// Whole sides come first, then translations, then the motion that pairs the most faces.
    fn merit(&self, run: &Run) -> (bool, bool, usize) {
        let is_whole = self.ends(run).iter().all(|(_, outside)| !self.free.contains_key(outside));
        let paired = self.free.keys().filter(|&&face| self.image(face, &run.motion).is_some());
        (is_whole, motion::is_translation(&run.motion), paired.count())
    }

    /// The runs from `seed` to each face that could be the last of a side.
    fn runs_by_shape(&self, seed: usize) -> Vec<Run> {
        let lasts = self.free.iter().filter(|&(&face, place)| {
            (self.mesh.chord(face) - self.mesh.chord(seed)).abs() <= self.tolerance(seed)
                && self.may_pair(seed, face)
                && self.may_part(face, place.after)
        });
        let runs = lasts.filter_map(|(&last, _)| self.run_by(seed, self.motion_by_shape(seed, last)));
        runs.filter(|run| self.has_proper_ends(run)).collect()
    }

    /// One short face gives a poor angle, so the motion is fitted again as the run grows.
    fn motion_by_shape(&self, first: usize, last: usize) -> Isometry3<f64> {
        let (start, target) = (ends(self.mesh, first)[0], ends(self.mesh, last)[1]);
        let fit = |face: usize, image: usize| {
            let (from, to) = ([start, ends(self.mesh, face)[1]], [target, ends(self.mesh, image)[0]]);
            motion::between(from, to, self.tolerance(face))
        };
        let (mut face, mut image, mut motion) = (first, last, fit(first, last));
        loop {
            (face, image) = (self.free[&face].after, self.free[&image].before);
            if face == first || !self.may_pair(face, image) {
                return motion;
            }
            let longer = fit(face, image);
            if !self.lands(face, image, &longer) || !self.lands(first, last, &longer) {
                return motion;
            }
            motion = longer;
        }
    }

    /// All the faces around `seed` that have an image, starting with `seed`.
    fn run_by(&self, seed: usize, motion: Isometry3<f64>) -> Option<Run> {
        let first = [seed, self.image(seed, &motion)?];
        let (mut pairs, mut taken) = (vec![first], BTreeSet::from(first));
        for forward in [true, false] {
            let mut pair = first;
            loop {
                let [face, image] = pair.map(|face| self.free[&face]);
                pair = if forward { [face.after, image.before] } else { [face.before, image.after] };
                let goes_on = self.may_pair(pair[0], pair[1]) && self.lands(pair[0], pair[1], &motion);
                if !goes_on || pair.iter().any(|face| taken.contains(face)) {
                    break;
                }
                taken.extend(pair);
                pairs.push(pair);
            }
        }
        Some(Run { pairs, motion })
    }

    /// Each end face of the run's two sides, with the face beyond it, in the boundary's direction or
    /// against it. Where the two sides meet, they have no ends.
    fn ends(&self, run: &Run) -> Vec<(usize, usize)> {
        let inside: BTreeSet<usize> = run.pairs.iter().flatten().copied().collect();
        let beyond =
            |&face: &usize| [self.free[&face].before, self.free[&face].after].map(|next| (face, next));
        inside.iter().flat_map(beyond).filter(|(_, next)| !inside.contains(next)).collect()
    }

    /// Evenly spaced nodes also match when they are shifted, or turned about the middle of their own side.
    fn has_proper_ends(&self, run: &Run) -> bool {
        let in_order = |(face, next): (usize, usize)| {
            if self.free[&face].after == next { (face, next) } else { (next, face) }
        };
        let meetings = run.pairs.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
        let meetings = meetings.filter(|(face, next)| self.free[face].after == *next);
        self.ends(run).into_iter().map(in_order).chain(meetings).all(|(face, next)| self.may_part(face, next))
    }

    /// Whether a side may end between a face and the next.
    fn may_part(&self, face: usize, next: usize) -> bool {
        let group = |face: usize| self.free.get(&face).map(|place| place.group);
        group(face) != group(next) || self.mesh.turn(face, next).abs() >= CORNER
    }

    fn may_pair(&self, face: usize, other: usize) -> bool {
        let (Some(a), Some(b)) = (self.free.get(&face), self.free.get(&other)) else { return false };
        face != other && may_pair([a, b].map(|place| (place.group, self.partners[&place.group])))
    }

    fn image(&self, face: usize, motion: &Isometry3<f64>) -> Option<usize> {
        let target = moved(motion, middle(self.mesh, face));
        let near = self.middles.locate_within_distance(target.into(), self.tolerance(face).powi(2));
        near.map(|near| near.data)
            .find(|&image| self.may_pair(face, image) && self.lands(face, image, motion))
    }

    fn lands(&self, face: usize, image: usize, motion: &Isometry3<f64>) -> bool {
        let mut points = ends(self.mesh, face).into_iter().zip(ends(self.mesh, image).into_iter().rev());
        points.all(|(from, to)| (moved(motion, from) - to).norm() <= self.tolerance(face))
    }

    fn tolerance(&self, face: usize) -> f64 {
        self.round_off.min(0.01 * self.mesh.chord(face))
    }
}

fn joins(run: &Run, [a, b]: [usize; 2]) -> bool {
    run.pairs.contains(&[a, b]) || run.pairs.contains(&[b, a])
}

fn ends(mesh: &Mesh, face: usize) -> [Point; 2] {
    mesh.faces[face].ends().map(|vertex| mesh.vertices[vertex])
}

fn middle(mesh: &Mesh, face: usize) -> Point {
    ends(mesh, face).iter().sum::<Point>() / 2.0
}
