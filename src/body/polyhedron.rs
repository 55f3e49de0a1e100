//! The domain around a body that is known only by its facets. Each is a face of the mesh, which the reader curves.

use super::facets::{Facets, sides};
use super::plane::Sketch;
use super::solid::{BASE_NOTE, Survey, far_size};
use super::{Domain, Flight, frontal_reference, list};
use crate::element::Point;
use crate::mesh::rising;
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Default)]
struct Builder {
    sketch: Sketch,
    lines: HashMap<[usize; 2], i64>,
    loops: usize,
    groups: BTreeMap<&'static str, Vec<usize>>,
}

impl Builder {
    fn ring(&mut self, points: &[usize]) -> usize {
        let mut line = |(&from, &to): (&usize, &usize)| {
            let [low, high] = rising([from, to]);
            let tag = *self.lines.entry([low, high]).or_insert_with(|| self.sketch.line(low, high) as i64);
            if from == low { tag } else { -tag }
        };
        let lines: Vec<i64> = points.iter().zip(points.iter().cycle().skip(1)).map(&mut line).collect();
        self.loops += 1;
        self.sketch.text += &format!("Curve Loop({}) = {{{}}};\n", self.loops, list(lines));
        self.loops
    }

    fn face(&mut self, group: &'static str, points: &[usize], holes: &[usize]) {
        let tag = self.ring(points);
        self.sketch.text += &format!("Plane Surface({tag}) = {{{}}};\n", list([tag].iter().chain(holes)));
        self.groups.entry(group).or_default().push(tag);
    }
}

pub(super) fn around(facets: &Facets, survey: &Survey, flight: &Flight) -> Domain {
    let (corners @ [_, high], is_cut) = survey.domain(flight);
    let base: HashSet<usize> = survey.base.iter().flat_map(|_| facets.flat(Point::x())).collect();
    let mut builder = Builder::default();
    builder.sketch.text = "// The domain around a faceted body, with the stream along x.\n".into();
    let on_base: HashSet<usize> = base.iter().flat_map(|&index| facets.triangles[index]).collect();
    for (index, &point) in facets.points.iter().enumerate() {
        builder.sketch.point(if is_cut && on_base.contains(&index) {
            Point::new(high.x, point.y, point.z)
        } else {
            point
        });
    }
    for (index, triangle) in
        facets.triangles.iter().enumerate().filter(|(index, _)| flight.is_viscous || !base.contains(index))
    {
        builder.face(if base.contains(&index) { "base" } else { "wall" }, &triangle.map(|at| at + 1), &[]);
    }
    builder.sketch.text += "Transfinite Curve{:} = 2;\nTransfinite Surface{:};\n";
    let is_rim = |ends: &[usize; 2]| {
        !flight.is_viscous && facets.edges[&rising(*ends)].iter().any(|own| !base.contains(own))
    };
    let mut rim: BTreeMap<usize, usize> = base
        .iter()
        .flat_map(|&index| sides(facets.triangles[index]))
        .filter(is_rim)
        .map(|[a, b]| (a, b))
        .collect();
    let mut holes = Vec::new();
    while let Some(&start) = rim.keys().next() {
        let mut ring: Vec<usize> = std::iter::successors(Some(start), |at| rim.remove(at)).collect();
        ring.pop();
        let mut behind = |&at: &usize| {
            if is_cut {
                at + 1
            } else {
                builder.sketch.point(Point::new(high.x, facets.points[at].y, facets.points[at].z))
            }
        };
        let end: Vec<usize> = ring.iter().map(&mut behind).collect();
        for (from, to) in (0..ring.len()).map(|at| (at, (at + 1) % ring.len())).filter(|_| !is_cut) {
            builder.face("sting", &[ring[from] + 1, ring[to] + 1, end[to], end[from]], &[]);
        }
        holes.push(builder.ring(&end));
    }
    let corner = |index: usize| Point::from_fn(|axis, _| corners[index >> axis & 1][axis]);
    let tags: Vec<usize> = (0..8).map(|index| builder.sketch.point(corner(index))).collect();
    for (axis, end) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(a, b)| tags[end << axis | a << ((axis + 1) % 3) | b << ((axis + 2) % 3)]);
        let is_back = (axis, end) == (0, 1);
        let group = if is_back && flight.is_supersonic() { "outflow" } else { "farfield" };
        builder.face(group, &ring, if is_back { &holes } else { &[] });
    }
    let mut script = builder.sketch.text
        + "Surface Loop(1) = Surface{:};\nVolume(1) = {1};\nPhysical Volume(\"fluid\") = {1};\n";
    script.extend(
        builder
            .groups
            .iter()
            .map(|(name, tags)| format!("Physical Surface(\"{name}\") = {{{}}};\n", list(tags))),
    );
    script += &(far_size(corners) + "Mesh.ElementOrder = 1;\n");
    let notes = (!base.is_empty() && !flight.is_viscous).then(|| BASE_NOTE.to_owned());
    Domain {
        script,
        defaults: frontal_reference(survey.frontal_area),
        is_faceted: true,
        notes: notes.into_iter().collect(),
    }
}
