//! The domain around a body in 3D, which OpenCASCADE cuts out of a box.

use super::facets::Facets;
use super::outline::Outline;
use super::plane::Sketch;
use super::{Domain, Flight, bounds, frontal_reference, list, polyhedron};
use crate::Result;
use crate::element::{Point, planar};
use indexmap::IndexMap;
use std::f64::consts::PI;

pub(super) const BASE_NOTE: &str = "the base has the freestream's pressure, since inviscid flow has no wake";
/// About as many faces as a first mesh has on the body.
const FACES: f64 = 300.0;
/// A face lies in a plane if it is within this share of the body's size.
const IN_PLANE: f64 = 2e-4;
/// The share of a base's width by which the box around it is widened.
const LOOSE: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Solid {
    /// The lines of a script that give it as OpenCASCADE volumes; or else the coarse facets to mesh it with.
    pub source: std::result::Result<String, Facets>,
    survey: Survey,
    /// That of a body of revolution.
    pub profile: Option<Outline>,
}

/// What the domain needs to know of a body.
#[derive(Clone, Debug)]
pub(super) struct Survey {
    pub bounds: [Point; 2],
    pub frontal_area: f64,
    pub wetted_area: f64,
    /// By axis, whether its zero plane is a mirror.
    pub mirrors: [bool; 3],
    /// The axis across which this is the positive half of a body.
    pub half: Option<usize>,
    /// Whether its nose is on the x axis.
    pub has_tip: bool,
    /// The box around its flat base.
    pub base: Option<[Point; 2]>,
}

impl Solid {
    /// Its source is these facets, until it is given a better one.
    pub fn new(facets: Facets) -> Self {
        let ([low, high], size) = (facets.bounds(), facets.size());
        let around = |flat: Vec<usize>| {
            (!flat.is_empty()).then(|| bounds(flat.iter().flat_map(|&index| facets.corners(index))))
        };
        let is_root = |&axis: &usize| {
            low[axis].abs() < IN_PLANE * size
                && around(facets.flat(-Point::ith(axis, 1.0)))
                    .is_some_and(|root| root[1][axis] < IN_PLANE * size)
        };
        let half = [1].into_iter().find(is_root);
        let survey = Survey {
            bounds: [low, high],
            frontal_area: facets.frontal_area(),
            wetted_area: (0..facets.triangles.len()).map(|index| facets.area(index).norm()).sum(),
            mirrors: [false, facets.is_mirrored(1), facets.is_mirrored(2)],
            half,
            has_tip: facets.points.iter().any(|point| (point - Point::x() * low.x).norm() < IN_PLANE * size),
            base: around(facets.flat(Point::x())).filter(|base| base[0].x > low.x + 0.5 * (high.x - low.x)),
        };
        let profile = facets.profile();
        let frontal_area = profile.as_ref().map_or(survey.frontal_area, Outline::frontal_area);
        Solid { survey: Survey { frontal_area, ..survey }, profile, source: Err(facets) }
    }

    /// That of facets which stand for its shape in every round.
    pub fn cell_size(&self) -> f64 {
        self.survey.cell_size(0.3)
    }

    pub(super) fn domain(&self, flight: &Flight) -> Domain {
        match &self.source {
            Ok(volumes) => around(volumes, &self.survey, flight),
            Err(facets) => polyhedron::around(facets, &self.survey, flight),
        }
    }
}

impl Survey {
    /// Where the mesh has this share of the body.
    pub fn cell_size(&self, share: f64) -> f64 {
        (2.0 * share * self.wetted_area / FACES).sqrt()
    }

    /// The corners of the domain, and whether it ends in the plane of the base.
    pub fn domain(&self, flight: &Flight) -> ([Point; 2], bool) {
        let [low, high] = self.bounds;
        let extent = high - low;
        // A bow shock stands off by the body's thickness rather than by its span.
        let margins = flight.margins(extent.x, (self.frontal_area * 4.0 / PI).sqrt(), false);
        let across = margins.across.max(if flight.is_supersonic() {
            0.0
        } else {
            margins.ahead / extent.x * extent.max() / 2.0
        });
        // A sting takes many cells, and the flow along it soon settles.
        let has_sting = self.base.is_some() && !flight.is_viscous;
        let behind = if has_sting {
            margins.behind.min(flight.room * extent.x.max(3.0 * extent.yz().max()))
        } else {
            margins.behind
        };
        let cut = self.base.filter(|base| margins.may_cut && base[0].x > high.x - IN_PLANE * extent.max());
        // Round sides stay where they are while a parameter changes a little.
        let round = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
        let mut corners = [
            low - Point::new(margins.ahead, across, across).map(round),
            high + Point::new(behind, across, across).map(round),
        ];
        corners[1].x = cut.map_or(corners[1].x, |base| base[0].x);
        (corners, cut.is_some())
    }
}

pub(super) fn around_profile(
    plain: &Outline,
    shape: &IndexMap<String, f64>,
    flight: &Flight,
) -> Result<Domain> {
    let (outline, mut sketch) = (plain.shaped(shape)?, Sketch::default());
    let ([low, high], rim) = (bounds(plain.points()), outline.points().last().unwrap_or_default());
    let (mut curves, ends) = sketch.chain(&outline.parts[0], false);
    let mut last = ends[ends.len() - 1];
    if rim.y > 0.0 {
        let from = std::mem::replace(&mut last, sketch.point(planar(rim.x, 0.0)));
        curves.push(sketch.line(from, last));
    }
    curves.push(sketch.line(last, ends[0]));
    // The seam goes where a mirror cuts it off.
    sketch.text += &format!(
        "Curve Loop(1) = {{{}}};\nPlane Surface(1) = {{1}};\nRotate {{{{1, 0, 0}}, {{0, 0, 0}}, -0.75 * Pi}} {{Surface{{1}};}}\n\
         Extrude {{{{1, 0, 0}}, {{0, 0, 0}}, 2 * Pi}} {{Surface{{1}};}}\nDelete {{Surface{{1}};}}\n",
        list(curves)
    );
    let points: Vec<Point> = plain.points().collect();
    let across = |x: f64, radius: f64| Point::new(x, radius, radius);
    let survey = Survey {
        bounds: [across(low.x, -high.y), across(high.x, high.y)],
        frontal_area: plain.frontal_area(),
        wetted_area: points
            .windows(2)
            .map(|pair| PI * (pair[0].y + pair[1].y) * (pair[1] - pair[0]).norm())
            .sum(),
        mirrors: [false, true, true],
        half: None,
        has_tip: true,
        base: (rim.y > 0.0).then(|| [across(rim.x, -rim.y), across(rim.x, rim.y)]),
    };
    Ok(around(&sketch.text, &survey, flight))
}

fn around(volumes: &str, survey: &Survey, flight: &Flight) -> Domain {
    let (([mut low, high], is_cut), [aoa, sideslip]) = (survey.domain(flight), flight.angles);
    let is_kept = |axis: usize| if axis == flight.up { aoa.is_none() } else { sideslip.is_none() };
    let is_mirror = |&axis: &usize| is_kept(axis) && (survey.mirrors[axis] || survey.half == Some(axis));
    let mirrors: Vec<usize> = [1, 2].into_iter().filter(is_mirror).collect();
    mirrors.iter().for_each(|&axis| low[axis] = 0.0);
    let halves = mirrors.iter().filter(|&&axis| survey.half != Some(axis)).count();
    let gap = IN_PLANE * (survey.bounds[1] - survey.bounds[0]).max();
    let within = |[from, to]: [Point; 2]| {
        // Facets lie inside a curve, and OpenCASCADE's boxes outside it.
        let margin = (to - from).component_mul(&Point::new(0.0, LOOSE, LOOSE)).add_scalar(gap);
        let ends = [from - margin, to + margin];
        format!("Surface In BoundingBox{{{}}}", list(ends.iter().flatten().map(|value| format!("{value:e}"))))
    };
    let side = |axis: usize, at: f64| {
        within(
            [low * 2.0 - high, high * 2.0 - low]
                .map(|corner| Point::from_fn(|own, _| if own == axis { at } else { corner[own] })),
        )
    };
    let mut script = format!(
        "// The domain around a body, with the stream along x.\nSetFactory(\"OpenCASCADE\");\n{volumes}\n\
         DefineConstant[wall_size = {{{:.1e}, Name \"Mesh/Cell size on the body\"}}];\n",
        survey.cell_size(0.5f64.powi(halves as i32))
    );
    // Gmsh's triangles fold over at a tip unless each face there is at most a quarter.
    for axis in [1, 2].into_iter().filter(|axis| survey.has_tip && !mirrors.contains(axis)) {
        script += &format!(
            "knife = news;\nRectangle(knife) = {{{:e}, {:e}, 0, {:e}, {:e}}};\nRotate {{{{1, 0, 0}}, {{0, 0, 0}}, {} * Pi / 2}} {{Surface{{knife}};}}\n\
             BooleanFragments{{Volume{{:}}; Delete;}}{{Surface{{knife}}; Delete;}}\nRecursive Delete {{Surface{{:}};}}\n",
            low.x,
            -high.max(),
            2.0 * (high.x - low.x),
            2.0 * high.max(),
            2 - axis
        );
    }
    let sting = survey.base.filter(|_| !is_cut && !flight.is_viscous);
    if let Some(base) = sting {
        script += &format!(
            "rear[] = {};\nExtrude {{{:e}, 0, 0}} {{Surface{{rear[]}};}}\n",
            within(base),
            1.1 * (high.x - base[0].x)
        );
    }
    script += &format!(
        "solids[] = Volume{{:}};\ndomain = newv;\nBox(domain) = {{{}}};\n\
         fluid[] = BooleanDifference{{Volume{{domain}}; Delete;}}{{Volume{{solids[]}}; Delete;}};\n\
         far[] = {{}}; mirror[] = {{}}; outflow[] = {{}}; rear[] = {{}};\n",
        list([low, high - low].iter().flatten().map(|value| format!("{value:e}")))
    );
    for axis in 0..3 {
        let back = if axis == 0 && flight.is_supersonic() { "outflow" } else { "far" };
        let front = if mirrors.contains(&axis) { "mirror" } else { "far" };
        script +=
            &format!("{front}[] += {};\n{back}[] += {};\n", side(axis, low[axis]), side(axis, high[axis]));
    }
    let rear = survey
        .base
        .filter(|_| !is_cut)
        .map(|[from, to]| [from, Point::new(if sting.is_some() { high.x } else { to.x }, to.y, to.z)]);
    script.extend(
        rear.map(|rear| format!("rear[] = {};\nrear[] -= {{far[], mirror[], outflow[]}};\n", within(rear))),
    );
    script += "wall[] = Unique(Abs(Boundary{Volume{fluid[]};}));\nwall[] -= {far[], mirror[], outflow[], rear[]};\n";
    let names = [
        ("wall", "wall"),
        (if sting.is_some() { "sting" } else { "base" }, "rear"),
        ("symmetry", "mirror"),
        ("outflow", "outflow"),
        ("farfield", "far"),
    ];
    for (name, own) in names {
        script += &format!("If (#{own}[] > 0)\n  Physical Surface(\"{name}\") = {own}[];\nEndIf\n");
    }
    script += "Physical Volume(\"fluid\") = fluid[];\n\n";
    script += &far_size([low, high]);
    script += "MeshSize{PointsOf{Surface{wall[]};}} = wall_size;\n";
    script += "Mesh.MeshSizeFromCurvature = 10; Mesh.MeshSizeMin = wall_size / 2;\nMesh.ElementOrder = 3;\n";
    let is_half = survey.half.is_some_and(|axis| mirrors.contains(&axis));
    let mut defaults = frontal_reference(survey.frontal_area * if is_half { 2.0 } else { 1.0 });
    defaults.push(("reference.whole_body", "true".into()));
    let notes = [
        (survey.base.is_some() && !flight.is_viscous).then_some(BASE_NOTE),
        is_half.then_some("the body has a flat root on y = 0, so it is taken as the half of a whole one"),
    ];
    Domain {
        script,
        defaults,
        is_faceted: false,
        notes: notes.into_iter().flatten().map(String::from).collect(),
    }
}

/// That of the cells at the corners of a domain.
pub(super) fn far_size([low, high]: [Point; 2]) -> String {
    format!("MeshSize{{Point{{:}}}} = {:.1e};\n", 0.4 * (high - low).product().cbrt())
}
