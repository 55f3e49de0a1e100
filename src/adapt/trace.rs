//! Follows each feature from cut to cut, and splits the chains where they meet.

use super::cut::{Cut, Kind, Surveyor, WEAKEST_RISE};
use super::plane::distance_to_segment;
use super::ratios::{NOTABLE, PROFILE, SAMPLES, STRAY, TURN};
use crate::element::stencil::Stencil;
use crate::element::{Point, cross, lagrange, left_of};

const MOST_CUTS: usize = 4000;
/// A shock and a slip line are at least this many times as long as they are wide.
const SHORTEST: [f64; 2] = [3.0, 15.0];

/// The chains of cuts, each in order with the higher level on its right.
pub fn chains(surveyor: &mut Surveyor) -> Vec<Vec<Cut>> {
    let mut chains: Vec<Vec<Cut>> = Vec::new();
    add_chains(surveyor, &mut chains);
    // A shock that is smeared onto a wall is measured roughly, which is better than not at all.
    if chains.is_empty() {
        surveyor.margin *= 0.5;
        add_chains(surveyor, &mut chains);
        surveyor.margin *= 2.0;
    }
    surveyor.kind = Kind::SlipLine;
    add_chains(surveyor, &mut chains);
    let crowded = |index: usize, cut: &Cut| {
        chains.iter().enumerate().any(|(other, chain)| {
            other != index && touches(chain, cut.position, NOTABLE * cut.width, NOTABLE)
        })
    };
    let pieces: Vec<&[Cut]> = (chains.iter().enumerate())
        .flat_map(|(index, chain)| chain.split(move |cut| crowded(index, cut) || is_at_apex(chain, cut)))
        .filter(|piece| is_long(piece))
        .collect();
    let with_ends = |piece: &[Cut]| {
        let (mut piece, span) =
            (piece.to_vec(), (piece[0].position - piece[piece.len() - 1].position).norm());
        for (index, sense) in [(0, -1.0), (piece.len() - 1, 1.0)] {
            // The last normals are noisy where a shock is smeared onto a wall, and the chord is not.
            let chord = (piece[index].position - piece[piece.len() / 2].position).normalize();
            let directions = [left_of(piece[index].normal) * sense, chord];
            let [along, straight] =
                directions.map(|direction| surveyor.persistence(&piece[index], direction, 2.0 * span));
            piece[index].beyond = along.max(straight).min(gap_ahead(&piece[index], chord, &pieces));
        }
        piece
    };
    pieces.iter().copied().map(with_ends).collect()
}

/// How far a feature can run on from its end before another piece takes over, as one does beyond a crossing.
fn gap_ahead(end: &Cut, direction: Point, pieces: &[&[Cut]]) -> f64 {
    let gap = |other: &Cut| {
        let offset = other.position - end.position;
        let (along, across) = (offset.dot(&direction), cross(direction, offset).abs());
        let is_in_line = along > 0.0 && across < TURN * along + end.width + other.width;
        (is_in_line && other.kind == end.kind && other.normal.dot(&end.normal) > TURN.cos()).then_some(along)
    };
    let ends = pieces.iter().flat_map(|piece| [&piece[0], &piece[piece.len() - 1]]);
    ends.filter_map(gap).fold(f64::INFINITY, f64::min)
}

fn add_chains(surveyor: &Surveyor, chains: &mut Vec<Vec<Cut>>) {
    for (position, normal, width) in seeds(surveyor) {
        let near = |position: Point, distance: f64| {
            chains.iter().any(|chain| touches(chain, position, distance, 1.0))
        };
        if near(position, 2.0 * width) {
            continue;
        }
        let Some(first) = surveyor.cut(position, normal, width).filter(|cut| !near(cut.position, cut.width))
        else {
            continue;
        };
        let mut chain = follow(surveyor, first, -1.0, chains);
        chain.reverse();
        chains.push(chain);
        let rest = follow(surveyor, first, 1.0, chains);
        chains.last_mut().into_iter().for_each(|chain| chain.extend(&rest[1..]));
    }
    chains.retain(|chain| is_long(chain));
    while let Some((first, second)) =
        pairs(chains.len()).find(|&(first, second)| goes_on(&chains[first], &chains[second]))
    {
        let (end, rest) = (chains[first][chains[first].len() - 1], chains[second].clone());
        chains[first].extend(
            rest.into_iter().skip_while(|cut| (cut.position - end.position).dot(&left_of(end.normal)) <= 0.0),
        );
        chains.remove(second);
    }
}

/// Whether a chain doubles back at a cut, as it does where two shocks start from one point.
fn is_at_apex(chain: &[Cut], cut: &Cut) -> bool {
    let span = (chain[0].position - cut.position)
        .norm()
        .min((chain[chain.len() - 1].position - cut.position).norm());
    chain.iter().any(|other| {
        other.normal.dot(&cut.normal) < TURN
            && (other.position - cut.position).norm()
                < (STRAY * STRAY * span).min(2.0 * PROFILE * (cut.width + other.width))
    })
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| {
        (0..count).filter(move |&second| second != first).map(move |second| (first, second))
    })
}

/// Whether one chain starts straight ahead of where another ends.
fn goes_on(first: &[Cut], second: &[Cut]) -> bool {
    let (end, start) = (first[first.len() - 1], second[0]);
    let (gap, widths) = (start.position - end.position, end.width + start.width);
    end.kind == start.kind
        && end.normal.dot(&start.normal) > (2.0 * STRAY).cos()
        && gap.norm() < 2.0 * end.cell_length.max(start.cell_length) + PROFILE * widths
        && gap.dot(&(end.normal + start.normal).normalize()).abs() < STRAY * gap.norm() + widths
}

/// Whether a chain is several times longer than it is wide.
fn is_long(chain: &[Cut]) -> bool {
    chain.len() > SAMPLES / 2
        && chain
            .windows(2)
            .map(|pair| (pair[1].position - pair[0].position).norm() / pair[0].width)
            .sum::<f64>()
            > SHORTEST[chain[0].kind as usize]
}

/// Whether a point lies within `distance`, plus `widths` of a chain's own, of that chain.
fn touches(chain: &[Cut], point: Point, distance: f64, widths: f64) -> bool {
    (0..chain.len()).any(|index| {
        let (a, b) = (&chain[index], &chain[(index + 1).min(chain.len() - 1)]);
        // A curved shock bulges from its chords.
        let bulge = (0.5 * (b.position - a.position)).norm() * (0.5 * (b.normal - a.normal)).norm();
        distance_to_segment(point, a.position, b.position) < distance + widths * a.width + bulge
    })
}

/// A guess of position, normal and width in each steep cell that may hold a shock. Those that hold the
/// most come first.
fn seeds(surveyor: &Surveyor) -> Vec<(Point, Point, f64)> {
    let (mesh, solution) = (surveyor.mesh, surveyor.solution);
    let stencils =
        mesh.per_shape(|shape| Stencil::modal(shape, solution.field().degree, &lagrange::nodes(shape, 1)));
    let mut seeds = Vec::new();
    for (index, cell) in mesh.cells.iter().enumerate() {
        let corners = stencils[cell.shape].apply_all(solution.field().cell(index));
        let levels: Vec<f64> = corners.iter().map(|state| surveyor.level(state)).collect();
        let mut slope = Point::zeros();
        lagrange::for_each(cell.shape, 1, cell.shape.centre(), |node, _, gradient| {
            slope += gradient * levels[node]
        });
        let (centre, jacobian) = cell.map(cell.shape.centre());
        let gradient = jacobian.try_inverse().unwrap_or_default().transpose() * slope;
        let rise =
            slope.norm() / (2.0 * levels.iter().fold(1e-12, |largest: f64, level| largest.max(level.abs())));
        if rise > 0.5 * WEAKEST_RISE
            && gradient.norm() > 0.0
            && surveyor.suspects(index, gradient.normalize())
        {
            let width = slope.norm() / gradient.norm();
            seeds.push((
                slope.norm() * jacobian.determinant() / width,
                (centre, gradient.normalize(), 0.5 * width),
            ));
        }
    }
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    seeds.into_iter().map(|(_, seed)| seed).collect()
}

/// The cuts from `first` on, to the left of its normal for a positive `sense`. Steps shorten near an end.
fn follow(surveyor: &Surveyor, first: Cut, sense: f64, others: &[Vec<Cut>]) -> Vec<Cut> {
    let mut chain = vec![first];
    let (mut last, mut step) = (first, f64::INFINITY);
    while chain.len() < MOST_CUTS {
        step = step.min((2.0 * last.cell_length / SAMPLES as f64).max(0.5 * last.width));
        let tangent = left_of(last.normal) * sense;
        let guess = last.position + tangent * step;
        let continues = |cut: &Cut| {
            cut.normal.dot(&last.normal) > (2.0 * TURN).cos()
                && (cut.position - guess).norm() < TURN * step + 0.5 * last.width.max(cut.width)
                && (cut.position - last.position).dot(&tangent) > TURN * step
        };
        let next = surveyor.cut(guess, last.normal, last.width.max(STRAY * STRAY * step)).filter(continues);
        // The chain's own first half, and a shock that closes on itself, count as met too.
        let met = |cut: &Cut| {
            let earlier = others.iter().map(|other| {
                &other[..other.len()
                    - if other[other.len() - 1].position == first.position {
                        other.len().min(2 * SAMPLES)
                    } else {
                        0
                    }]
            });
            earlier
                .chain([&chain[..chain.len().saturating_sub(4 * SAMPLES)]])
                .any(|other| touches(other, cut.position, 0.0, 0.5))
        };
        match next.filter(|cut| !met(cut)) {
            Some(cut) => {
                chain.push(cut);
                (last, step) = (cut, 2.0 * step);
            }
            None if step > NOTABLE * last.width => step *= 0.5,
            None => match leap(surveyor, &chain, sense).filter(|cut| !met(cut)) {
                Some(cut) => (last, step) = (*chain.push_mut(cut), f64::INFINITY),
                None => break,
            },
        }
    }
    chain
}

/// A cut straight ahead of a chain's end. Where layers give way to triangles, the profile is too ragged for one.
fn leap(surveyor: &Surveyor, chain: &[Cut], sense: f64) -> Option<Cut> {
    let (last, span) = (chain.last()?, (chain[0].position - chain[chain.len() - 1].position).norm());
    let tangent = left_of(last.normal) * sense;
    let most = (2.0 * surveyor.persistence(last, tangent, span).max(2.0 * last.cell_length)).min(0.5 * span);
    let leaps = std::iter::successors(Some((PROFILE * last.width).max(0.5 * last.cell_length)), |leap| {
        Some(2.0 * leap)
    });
    leaps.take_while(|&leap| leap < most).find_map(|leap| {
        let guess = last.position + tangent * leap;
        let cut = surveyor.cut(guess, last.normal, last.width.max(0.5 * STRAY * leap))?;
        let offset = cut.position - guess;
        (cut.normal.dot(&last.normal) > (2.0 * STRAY).cos()
            && offset.norm() < STRAY * leap + 0.5 * cut.width
            && offset.dot(&tangent) > -0.5 * leap)
            .then_some(cut)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::planar;

    #[test]
    fn a_shock_runs_on_only_as_far_as_the_next_piece_of_it() {
        let cut = |x: f64, y: f64, normal: Point| Cut {
            kind: Kind::Shock,
            position: planar(x, y),
            normal,
            width: 0.01,
            flow: Point::zeros(),
            shifts: [0.0; 2],
            cell_length: 0.1,
            cell_width: 0.01,
            in_layer: true,
            beyond: 0.0,
            thickness: 0.01,
        };
        let own = [cut(-1.0, 0.0, Point::y()), cut(0.0, 0.0, Point::y())];
        let crossing = [cut(0.1, 0.02, Point::x()), cut(0.1, 1.0, Point::x())];
        let next = [cut(0.2, 0.01, Point::y()), cut(1.0, 0.05, Point::y())];
        assert_eq!(gap_ahead(&own[1], Point::x(), &[&own, &crossing]), f64::INFINITY);
        assert_eq!(gap_ahead(&own[1], Point::x(), &[&own, &crossing, &next]), 0.2);
    }
}
