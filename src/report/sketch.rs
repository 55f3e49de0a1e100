//! Line drawings of a boundary: a body in its domain, and the shapes of an optimization.

use super::html;
use crate::body::bounds;
use crate::element::{Point, planar};
use crate::mesh::Mesh;
use crate::mesh::text::number;
use crate::problem::Problem;

/// The width of a drawing, and the most of its height.
const PIXELS: f64 = 560.0;

/// Lines through points of the plane, by the name in the key.
pub type Layer = (String, Vec<Vec<Point>>);

/// At equal scales, showing the box around the `subject`.
pub fn drawing(caption: &str, layers: &[Layer], subject: impl Iterator<Item = Point>) -> String {
    let [low, high] = bounds(subject);
    let (margin, mut svg, mut key) = (0.06 * (high - low).max(), String::new(), String::new());
    let scale = PIXELS / ((high - low).max() + 2.0 * margin);
    for ((name, lines), colour) in layers.iter().zip(colorous::CATEGORY10.iter().cycle()) {
        let place = |at: &Point| {
            format!("{:.1},{:.1} ", (at.x - low.x + margin) * scale, (high.y + margin - at.y) * scale)
        };
        let path: String =
            lines.iter().map(|line| format!("M{}", line.iter().map(place).collect::<String>())).collect();
        svg += &format!("<path fill=\"none\" stroke=\"#{colour:x}\" d=\"{path}\"/>");
        key += &format!(
            "<span class=\"key\" style=\"color:#{colour:x}\">■ {}</span>",
            html::element("span", name)
        );
    }
    let size = (high - low).add_scalar(2.0 * margin) * scale;
    html::figure(
        caption,
        &format!("<svg viewBox=\"0 0 {:.0} {:.0}\" width=\"100%\">{svg}</svg>{key}", size.x, size.y),
    )
}

/// The edges of some groups, as seen with this axis up. In 3D an open boundary shows only its creases.
pub fn edges(mesh: &Mesh, faces: &[usize], up: usize, is_whole: bool) -> Vec<Vec<Point>> {
    let creases: Vec<[usize; 2]> = mesh.creases().into_iter().map(|own| own.0).collect();
    let of_face = |&face: &usize| {
        let ends = if mesh.dimension() == 2 {
            vec![mesh.faces[face].ends()]
        } else {
            mesh.faces[face].edges().collect()
        };
        let shown = ends.into_iter().filter(|&ends| {
            is_whole || mesh.dimension() == 2 || creases.contains(&crate::mesh::rising(ends))
        });
        let line = |ends| {
            (0..=4)
                .map(|step| mesh.face_point(face, mesh.along_face(face, ends, 0.25 * f64::from(step))).0)
                .map(|at| planar(at.x, at[up]))
                .collect()
        };
        shown.map(line).collect::<Vec<_>>()
    };
    faces.iter().flat_map(of_face).collect()
}

/// The size of the walls' box, in words.
pub fn size(mesh: &Mesh, problem: &Problem, unit: &str) -> String {
    let walls = mesh.faces_where(|group| problem.conditions[group].is_wall());
    let [low, high] = bounds(walls.into_iter().flat_map(|face| mesh.face_nodes(face)));
    let spans: Vec<String> = mesh.coordinates(high - low).into_iter().map(number).collect();
    format!(
        "The meshed part of the body measures {} {unit}. The reference length is {} {unit}.",
        spans.join(" × "),
        number(problem.reference.length)
    )
}

/// The page that `check` writes.
pub fn domain_page(name: &str, mesh: &Mesh, problem: &Problem, unit: &str) -> String {
    let Some(stream) = problem.law.gas_flow().map(|euler| euler.freestream) else { return String::new() };
    let view = |up: usize| {
        let layer = |(group, faces): (usize, &Vec<usize>)| {
            (mesh.groups[group].name.clone(), edges(mesh, faces, up, problem.conditions[group].is_wall()))
        };
        let mut layers: Vec<Layer> = mesh.faces_by_group().iter().enumerate().map(layer).collect();
        let points = |keep: &dyn Fn(usize) -> bool| -> Vec<Point> {
            layers.iter().enumerate().filter(|own| keep(own.0)).flat_map(|own| own.1.1.concat()).collect()
        };
        let (all, body) = (points(&|_| true), points(&|group| problem.conditions[group].is_wall()));
        let ([low, high], wind) = (bounds(body.iter().copied()), stream.velocity());
        let (wind, length) = (planar(wind.x, wind[up]), 0.2 * (high - low).max());
        let tip = planar(low.x, 0.5 * (low.y + high.y)) - wind * (0.2 * length);
        let barb = |side: f64| tip - (wind + crate::element::left_of(wind) * side) * (0.2 * length);
        let arrow = vec![tip - wind * length, tip, barb(0.4), tip, barb(-0.4)];
        layers.push(("wind".into(), vec![arrow.clone()]));
        let axis = ["x", "y", "z"][up];
        html::row([
            drawing(&format!("The body, with {axis} up"), &layers, body.into_iter().chain(arrow)),
            drawing(&format!("The domain, with {axis} up"), &layers, all.into_iter()),
        ])
    };
    let views: String = (1..mesh.dimension()).rev().map(view).collect();
    let flight = format!(
        " The wind has Mach {} and an angle of attack of {}°.",
        number(stream.mach),
        number(stream.aoa)
    );
    html::page(
        &format!("The domain of {name}"),
        &(html::element("p", &(size(mesh, problem, unit) + &flight)) + &views),
    )
}
