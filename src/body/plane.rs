//! The domain around sections in the plane, or around a profile on its axis.

use super::outline::{Kind, Outline};
use super::{Domain, Flight, bounds, frontal_reference, list};
use crate::Result;
use crate::element::{Point, planar};
use indexmap::IndexMap;

/// The cells on an airfoil over its chord, and on a profile over the mean of its length and its width.
const SIZES: [f64; 2] = [0.075, 0.12];
/// Those at a corner or a nose are this many times smaller.
const AT_CORNERS: f64 = 6.0;
/// A corner turns by more than this angle, in radians.
const CORNER: f64 = 0.1;

/// A script that numbers its points and curves.
#[derive(Default)]
pub(super) struct Sketch {
    pub text: String,
    points: usize,
    curves: usize,
}

impl Sketch {
    pub fn point(&mut self, at: Point) -> usize {
        self.points += 1;
        self.text += &format!("Point({}) = {{{:?}, {:?}, {:?}}};\n", self.points, at.x, at.y, at.z);
        self.points
    }

    pub fn curve(&mut self, kind: &str, points: &str) -> usize {
        self.curves += 1;
        self.text += &format!("{kind}({}) = {{{points}}};\n", self.curves);
        self.curves
    }

    pub fn line(&mut self, from: usize, to: usize) -> usize {
        self.curve("Line", &list([from, to]))
    }

    /// Gives the curves, and the points at their ends.
    pub fn chain(&mut self, curves: &[Vec<Point>], is_closed: bool) -> (Vec<usize>, Vec<usize>) {
        // OpenCASCADE would round the corner of a spline that ends where it starts.
        if let ([only], true) = (curves, is_closed) {
            let cut = 3 * only.len() / 4;
            return self.chain(&[only[..=cut].to_vec(), only[cut..].to_vec()], true);
        }
        let (mut tags, mut ends) = (Vec::new(), vec![self.point(curves[0][0])]);
        for (index, curve) in curves.iter().enumerate() {
            let inner: Vec<usize> = curve[1..curve.len() - 1].iter().map(|&at| self.point(at)).collect();
            let end = if is_closed && index + 1 == curves.len() {
                ends[0]
            } else {
                self.point(curve[curve.len() - 1])
            };
            tags.push(match inner[..] {
                [] => self.line(ends[index], end),
                _ => self.curve(
                    "Spline",
                    &format!("{}, {} : {}, {end}", ends[index], inner[0], inner[inner.len() - 1]),
                ),
            });
            ends.push(end);
        }
        (tags, ends)
    }

    /// Lines through some more points, from one that is there to another.
    fn lines(&mut self, from: usize, through: &[Point], to: usize) -> Vec<usize> {
        let inner: Vec<usize> = through.iter().map(|&at| self.point(at)).collect();
        [&[from], &inner[..], &[to]].concat().windows(2).map(|pair| self.line(pair[0], pair[1])).collect()
    }

    fn group(&mut self, name: &str, curves: &[usize]) {
        self.text.extend(
            (!curves.is_empty()).then(|| format!("Physical Curve(\"{name}\") = {{{}}};\n", list(curves))),
        );
    }
}

/// The domain is that of the `plain` outline, whatever its shape parameters.
pub fn around(plain: &Outline, shape: &IndexMap<String, f64>, flight: &Flight) -> Result<Domain> {
    let (outline, [low, high]) = (plain.shaped(shape)?, bounds(plain.points()));
    let (length, is_axisymmetric) = (high.x - low.x, plain.kind == Kind::Profile);
    let size = if is_axisymmetric {
        SIZES[1] * (2.0 * high.y * length).sqrt()
    } else {
        SIZES[0] * (high - low).max()
    };
    let mut sketch = Sketch::default();
    sketch.text += &format!(
        "// The domain around a body, with the stream along x.\nSetFactory(\"OpenCASCADE\");\n\
         DefineConstant[size = {{{size:.3e}, Name \"Mesh/Cell size on the body\"}}];\n"
    );
    let mut notes = outline.notes.clone();
    let defaults = if is_axisymmetric {
        notes.extend(meridian(&mut sketch, &outline, [low, high], flight));
        [frontal_reference(plain.frontal_area()), vec![("geometry", "axisymmetric".into())]].concat()
    } else {
        circle(&mut sketch, &outline, [low, high], flight);
        let nose = plain.points().find(|point| point.x == low.x).unwrap_or(low);
        let centre =
            format!("[{:?}, {:?}]", low.x + 0.25 * length, if low.y * high.y <= 0.0 { 0.0 } else { nose.y });
        vec![("reference.length", format!("{length:?}")), ("reference.moment_center", centre)]
    };
    sketch.text += "Physical Surface(\"fluid\") = {1};\n\n// Cells grow with the distance from the body, its corners and its noses.\n";
    let wake = if flight.is_viscous && is_axisymmetric { 4.0 * high.y } else { 0.0 };
    let beyond =
        |axis: &str, from: f64, to: f64| format!("Max(0, Max(({from:e}) - {axis}, {axis} - ({to:e})))^2");
    let mut fields = vec![format!(
        "%g + 0.5 * Sqrt({} + {})\", size",
        beyond("x", low.x, high.x + wake),
        beyond("y", low.y, high.y)
    )];
    for (at, fine) in spots(plain, size) {
        fields.push(format!(
            "%g + 0.5 * Sqrt((x - ({:e}))^2 + (y - ({:e}))^2)\", {:.3e} * size",
            at.x,
            at.y,
            fine / size
        ));
    }
    for (number, field) in (1..).zip(&fields) {
        sketch.text += &format!("Field[{number}] = MathEval; Field[{number}].F = Sprintf(\"{field});\n");
    }
    let (count, least) = (fields.len(), fields.len() + 1);
    sketch.text += &format!(
        "Field[{least}] = Min; Field[{least}].FieldsList = {{1 : {count}}};\nBackground Field = {least};\n\
         Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeMax = far_size;\n\
         Mesh.RandomFactor = 1e-12; Mesh.ElementOrder = 4;\n"
    );
    Ok(Domain { script: sketch.text, defaults, is_faceted: false, notes })
}

/// The corners and the tightest places of the curves, each with the size of its cells.
fn spots(outline: &Outline, size: f64) -> Vec<(Point, f64)> {
    let mut spots: Vec<(Point, f64)> = Vec::new();
    for part in &outline.parts {
        for (index, curve) in part.iter().enumerate() {
            let (last, next) = (curve.len() - 1, &part[(index + 1) % part.len()]);
            let is_end = outline.kind == Kind::Profile && index + 1 == part.len();
            let shortest =
                [curve, next].map(|own| own.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>());
            if is_end || (curve[last] - curve[last - 1]).angle(&(next[1] - next[0])) > CORNER {
                spots.push((curve[last], (size / AT_CORNERS).min(shortest[0].min(shortest[1]))));
            }
            let radius = |three: &[Point]| {
                (
                    three[1],
                    0.5 * (three[2] - three[0]).norm() / (three[1] - three[0]).angle(&(three[2] - three[1])),
                )
            };
            spots.extend(
                curve.windows(3).map(radius).map(|(at, radius)| (at, (0.6 * radius).max(size / 100.0))),
            );
        }
        spots.extend((outline.kind == Kind::Profile).then_some((part[0][0], size / AT_CORNERS.sqrt())));
    }
    spots.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut kept: Vec<(Point, f64)> = Vec::new();
    for (at, fine) in spots.into_iter().filter(|spot| spot.1 < size) {
        if kept.iter().all(|(other, own)| own + 0.5 * (other - at).norm() > 1.5 * fine) {
            kept.push((at, fine));
        }
    }
    kept
}

fn circle(sketch: &mut Sketch, outline: &Outline, [low, high]: [Point; 2], flight: &Flight) {
    let (extent, centre) = (high - low, low.lerp(&high, 0.5));
    let margins = flight.margins(extent.x, extent.y, true);
    let (radius, mut walls) = (0.5 * extent.norm() + margins.across, Vec::new());
    for (number, part) in (2..).zip(&outline.parts) {
        let curves = sketch.chain(part, true).0;
        sketch.text += &format!("Curve Loop({}) = {{{}}};\n", 100 * number, list(&curves));
        walls.extend(curves);
    }
    let far = sketch.curve("Circle", &format!("{:e}, {:e}, 0, {radius:.1e}", centre.x, centre.y));
    let holes = list((2..outline.parts.len() + 2).map(|number| 100 * number));
    sketch.text += &format!(
        "Curve Loop(1) = {{{far}}};\nPlane Surface(1) = {{1, {holes}}};\nfar_size = {:.1e};\n",
        0.4 * radius
    );
    sketch.group("wall", &walls);
    sketch.group("farfield", &[far]);
}

/// Gives a note on what has become of a base.
fn meridian(
    sketch: &mut Sketch,
    outline: &Outline,
    [low, high]: [Point; 2],
    flight: &Flight,
) -> Option<String> {
    let margins = flight.margins(high.x - low.x, 2.0 * high.y, false);
    let (walls, ends) = sketch.chain(&outline.parts[0], false);
    let (rim, top) = (outline.points().last().unwrap_or(high), high.y + margins.across);
    let has_base = rim.y > 0.0;
    let is_cut = has_base && margins.may_cut && rim.x >= high.x;
    let (front, back) = (low.x - margins.ahead, if is_cut { rim.x } else { high.x + margins.behind });
    let (mut last, mut base, mut sting, mut axis) = (ends[ends.len() - 1], vec![], vec![], vec![]);
    let mut draw = |sketch: &mut Sketch, to: Point| {
        let from = std::mem::replace(&mut last, sketch.point(to));
        sketch.line(from, last)
    };
    if has_base && flight.is_viscous {
        base.push(draw(sketch, planar(rim.x, 0.0)));
    }
    if !has_base || flight.is_viscous {
        axis.push(draw(sketch, planar(back, 0.0)));
    } else if !is_cut {
        sting.push(draw(sketch, planar(back, rim.y)));
    }
    let open = sketch.lines(last, &[planar(back, top), planar(front, top), planar(front, 0.0)], ends[0]);
    axis.push(open[3]);
    sketch.text += &format!(
        "Curve Loop(1) = {{1 : {}}};\nPlane Surface(1) = {{1}};\nfar_size = {:.1e};\n",
        open[3],
        0.25 * top
    );
    let (outflow, far) = open[..3].split_at(usize::from(flight.is_supersonic()));
    for (name, curves) in [
        ("wall", &walls[..]),
        ("base", &base),
        ("sting", &sting),
        ("axis", &axis),
        ("outflow", outflow),
        ("farfield", far),
    ] {
        sketch.group(name, curves);
    }
    (has_base && !flight.is_viscous).then(|| super::solid::BASE_NOTE.into())
}
