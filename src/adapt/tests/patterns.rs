//! Random patterns of shocks, as the chains of cuts that tracing them would give.

use super::between;
use super::domains::Domain;
use crate::adapt::cut::Cut;
use crate::adapt::outline::Outline;
use crate::adapt::plane::distance_to_polyline;
use crate::element::{Point, left_of, planar};
use crate::mesh::locate::Locator;
use fastrand::Rng;
use nalgebra::Point3;

/// No cut can be taken within this many widths of the boundary or of another shock.
const CLEARANCE: f64 = 4.0;
const CELL_LENGTH: f64 = 0.08;
const FEWEST_CUTS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    Bow,
    Crossing,
    Merging,
    Reflecting,
    Attached,
    Fading,
    NearWall,
}

impl Pattern {
    pub const ALL: [Pattern; 7] = {
        use Pattern::*;
        [Bow, Crossing, Merging, Reflecting, Attached, Fading, NearWall]
    };
}

/// A parabolic arc, which may reach out of the domain.
struct Arc {
    ends: [Point; 2],
    /// How far its middle lies to the left of its chord, over the chord's length.
    sag: f64,
    /// How many times wider the shock is at its end than at its start.
    widening: f64,
}

impl Arc {
    /// The position and its derivative, for t from 0 to 1.
    fn at(&self, t: f64) -> (Point, Point) {
        let chord = self.ends[1] - self.ends[0];
        let bow = left_of(chord) * (4.0 * self.sag);
        (self.ends[0] + chord * t + bow * (t * (1.0 - t)), chord + bow * (1.0 - 2.0 * t))
    }
}

fn arcs(pattern: Pattern, domain: &Domain, width: f64, random: &mut Rng) -> Vec<Arc> {
    let curved = random.bool();
    let mut pick = |low, high| between(random, low, high);
    let sag = if curved { pick(-0.04, 0.04) } else { 0.0 };
    let arc = |from: Point, to: Point| Arc { ends: [from, to], sag, widening: 1.0 };
    let (below, above) = (|x| planar(x, -0.2), |x| planar(x, 1.3));
    match pattern {
        Pattern::Bow => {
            vec![Arc { sag: pick(0.1, 0.22), ..arc(below(pick(0.45, 0.7)), above(pick(0.45, 0.7))) }]
        }
        Pattern::Crossing => {
            vec![
                arc(below(pick(0.0, 0.3)), above(pick(0.6, 1.2))),
                arc(above(pick(0.0, 0.3)), below(pick(0.6, 1.2))),
            ]
        }
        Pattern::Merging => {
            let joint = planar(pick(0.15, 0.35), pick(0.4, 0.7));
            let ends = [below(pick(-0.2, 0.1)), below(pick(0.4, 0.7)), above(pick(0.3, 0.8))];
            ends.map(|end| arc(joint, end)).into()
        }
        Pattern::Reflecting => {
            let foot = domain.on_top_wall(pick(0.35, 0.65));
            [(-0.2, pick(0.1, 0.7)), (1.2, pick(0.1, 0.7))].map(|(x, y)| arc(foot, planar(x, y))).into()
        }
        Pattern::Attached => {
            let (corner, slope) = domain.corner;
            let (sin, cos) = (slope.atan() + pick(0.25, 0.7)).sin_cos();
            [sin, -sin].map(|sin| arc(corner, corner + planar(cos, sin) * 1.8)).into()
        }
        Pattern::Fading => {
            let start = if curved { above(pick(0.1, 0.9)) } else { planar(pick(0.1, 0.9), 0.85) };
            vec![Arc { widening: pick(1.5, 3.0), ..arc(start, planar(pick(0.1, 0.35), pick(0.2, 0.45))) }]
        }
        Pattern::NearWall => {
            let gap = (10.0 * width).max(10f64.powf(pick(-2.5, -1.5)));
            vec![Arc { sag: 0.0, ..arc(planar(gap, -0.2), planar(gap * pick(0.8, 3.0), 1.3)) }]
        }
    }
}

/// `width` is a share of the domain's size. Chains break at junctions and where a shock leaves the domain.
pub fn chains(pattern: Pattern, domain: &Domain, width: f64, random: &mut Rng) -> Vec<Vec<Cut>> {
    let (place, scale) = (domain.place, domain.place.scaling());
    let mut arcs = arcs(pattern, domain, width, random);
    arcs.iter_mut().for_each(|arc| arc.ends = arc.ends.map(|end| (place * Point3::from(end)).coords));
    let lines: Vec<Vec<Point>> =
        arcs.iter().map(|arc| (0..=200).map(|step| arc.at(step as f64 / 200.0).0).collect()).collect();
    let (outline, locator) = (Outline::new(&domain.mesh), Locator::new(&domain.mesh));
    let mut chains = Vec::new();
    for (index, arc) in arcs.iter().enumerate() {
        let (mut t, mut chain) = (0.0, Vec::new());
        while t < 1.0 {
            let ((position, tangent), width) = (arc.at(t), scale * width * arc.widening.powf(t));
            let others = lines.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, line)| line);
            let obstacles = others.chain(outline.sides.iter().map(|side| &side.polyline));
            let room =
                obstacles.map(|line| distance_to_polyline(position, line)).fold(f64::INFINITY, f64::min);
            if room > CLEARANCE * width && locator.find(position, None).is_some() {
                let normal = left_of(tangent).normalize();
                chain.push(Cut {
                    position: position + normal * (width * between(random, -0.05, 0.05)),
                    normal,
                    width: width * between(random, 0.9, 1.1),
                    kind: crate::adapt::cut::Kind::Shock,
                    flow: Point::zeros(),
                    shifts: [0.0; 2],
                    beyond: 0.0,
                    cell_width: 2.0 * width,
                    thickness: width,
                    cell_length: scale * CELL_LENGTH,
                    in_layer: false,
                });
            } else {
                chains.push(std::mem::take(&mut chain));
            }
            t += (0.4 * room).max(width).min(scale * CELL_LENGTH / 4.0) / tangent.norm();
        }
        chains.push(chain);
    }
    chains.retain(|chain| chain.len() >= FEWEST_CUTS);
    chains
}
