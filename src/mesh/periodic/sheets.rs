//! Pairs the periodic sides of a solid mesh. A sheet is a smooth piece of one group, and is paired as a whole.

use super::{Link, ambiguous, may_pair, unmatched};
use crate::Result;
use crate::element::Point;
use crate::mesh::Mesh;
use crate::mesh::motion::{ROUND_OFF, moved, turning};
use crate::mesh::skin::{Edges, SHARP};
use nalgebra::{Isometry3, UnitQuaternion};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BTreeSet;

struct Sheet {
    /// With its declared partner.
    group: (usize, Option<usize>),
    faces: Vec<usize>,
    middles: RTree<GeomWithData<[f64; 3], usize>>,
    centre: Point,
    normal: Point,
}

pub fn links(mesh: &Mesh, groups: &[(usize, Option<usize>)]) -> Result<Vec<Link>> {
    let mut sheets: Vec<Sheet> = groups.iter().flat_map(|&group| sheets(mesh, group)).collect();
    // Groups that name their partner go first, which leaves less to guess.
    sheets.sort_by_key(|sheet| sheet.group.1.is_none());
    let (mut links, round_off) = (Vec::new(), ROUND_OFF * mesh.extent());
    while !sheets.is_empty() {
        let sheet = sheets.remove(0);
        let matched = |(place, other): (usize, &Sheet)| {
            (other.faces.len() == sheet.faces.len() && may_pair([sheet.group, other.group])).then_some(())?;
            let mut motions = sheet.motions(mesh, other, round_off);
            motions
                .find_map(|(rank, motion)| Some((rank, place, sheet.onto(mesh, other, motion, round_off)?)))
        };
        let mut found: Vec<_> = sheets.iter().enumerate().filter_map(matched).collect();
        found.sort_by_key(|found| found.0);
        match &found[..] {
            [] => return Err(unmatched(mesh, sheet.faces[0], sheet.group.1)),
            [best, rival, ..] if best.0 == rival.0 => {
                return Err(ambiguous(mesh, sheet.faces[0], [best, rival].map(|found| found.2[0].faces[1])));
            }
            [(_, place, pairs), ..] => {
                links.extend(pairs);
                sheets.remove(*place);
            }
        }
    }
    Ok(links)
}

fn middle(mesh: &Mesh, face: usize) -> Point {
    let corners = mesh.faces[face].vertices;
    corners.iter().map(|&vertex| mesh.vertices[vertex]).sum::<Point>() / corners.len() as f64
}

fn sheets(mesh: &Mesh, group: (usize, Option<usize>)) -> Vec<Sheet> {
    let faces = mesh.faces_where(|other| other == group.0);
    let is_smooth =
        |face: usize, other: usize| mesh.face_centre(face).1.angle(&mesh.face_centre(other).1) < SHARP;
    let sheet = |faces: Vec<usize>| Sheet {
        group,
        middles: RTree::bulk_load(
            faces.iter().map(|&face| GeomWithData::new(middle(mesh, face).into(), face)).collect(),
        ),
        centre: faces.iter().map(|&face| middle(mesh, face)).sum::<Point>() / faces.len() as f64,
        normal: faces.iter().map(|&face| mesh.face_centre(face).1).sum(),
        faces,
    };
    Edges::new(mesh, &faces).patches(&faces, is_smooth).into_iter().map(sheet).collect()
}

impl Sheet {
    /// What may take it onto another, each with its rank: the file's motions, a translation, and then rotations.
    fn motions(
        &self,
        mesh: &Mesh,
        other: &Sheet,
        round_off: f64,
    ) -> impl Iterator<Item = (usize, Isometry3<f64>)> {
        let declared = mesh.motions.iter().flat_map(|motion| [(0, *motion), (0, motion.inverse())]);
        let (from, to) = (self.normal, -other.normal);
        let about_axes = [Point::x(), Point::y(), Point::z()].map(|axis| {
            let angle = axis.dot(&from.cross(&to)).atan2(from.dot(&to) - from.dot(&axis) * to.dot(&axis));
            UnitQuaternion::from_scaled_axis(axis * angle)
        });
        // A symmetric sheet also matches when it is turned over, but then it slides along the axis.
        let shift = other.centre - self.centre;
        let stays = move |turn: &UnitQuaternion<f64>| {
            turn.axis().is_some_and(|axis| axis.dot(&shift).abs() <= round_off)
        };
        let rotations = about_axes
            .into_iter()
            .chain(self.turns(mesh, other, round_off))
            .filter(stays)
            .map(|turn| (2, turn));
        let guesses = [(1, UnitQuaternion::identity())].into_iter().chain(rotations);
        declared.chain(guesses.map(|(rank, rotation)| (rank, turning(rotation, self.centre, other.centre))))
    }

    /// The rotations that turn it to face another, and lay its outermost vertex on one of the other's.
    fn turns(&self, mesh: &Mesh, other: &Sheet, round_off: f64) -> Vec<UnitQuaternion<f64>> {
        let arms = |sheet: &Sheet| -> Vec<Point> {
            let vertices: BTreeSet<usize> =
                sheet.faces.iter().flat_map(|&face| mesh.faces[face].vertices).collect();
            vertices.into_iter().map(|vertex| mesh.vertices[vertex] - sheet.centre).collect()
        };
        let reach = |arm: &Point| self.normal.cross(arm).norm();
        let arm = arms(self).into_iter().max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or_default();
        let back = UnitQuaternion::face_towards(&self.normal, &arm).inverse();
        let images = arms(other).into_iter().filter(|image| (image.norm() - arm.norm()).abs() <= round_off);
        images.map(|image| UnitQuaternion::face_towards(&-other.normal, &image) * back).collect()
    }

    /// `None` unless each face lands on one of the other's, back to back.
    fn onto(&self, mesh: &Mesh, other: &Sheet, motion: Isometry3<f64>, round_off: f64) -> Option<Vec<Link>> {
        let link = |&face: &usize| {
            let tolerance = round_off.min(0.01 * mesh.chord(face));
            let image = other.middles.nearest_neighbor(moved(&motion, middle(mesh, face)).into())?.data;
            let link = Link { faces: [face, image], motion };
            let mut corners = link.sources(mesh).into_iter().zip(mesh.faces[image].vertices);
            let lands = corners.all(|(from, to)| {
                (moved(&motion, mesh.vertices[from]) - mesh.vertices[to]).norm() <= tolerance
            });
            (lands && link.orientation(mesh).is_reversed).then_some(link)
        };
        self.faces.iter().map(link).collect()
    }
}
