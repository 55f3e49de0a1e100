//! The Gmsh script of a layout.

pub mod solid;

use crate::adapt::Layout;
use crate::adapt::band::{Band, CORE_LAYERS};
use crate::adapt::ratios::GRADING;
use crate::adapt::regions::{Edge, Node, Piece};
use crate::adapt::sizes::Sizes;
use crate::element::Point;
use crate::mesh::origin::ORIGIN_LABEL;
use crate::mesh::wall_layers::{FINENESS, FINENESS_LABEL};
use crate::mesh::{METRIC_LABEL, geo_safe_name, group_tags};
use nalgebra::Isometry3;

/// The script's text. The same layout always gives the same text.
pub fn script(layout: &Layout) -> String {
    let mut script = Script { origin: layout.origin, ..Script::default() };
    script.parameters(layout);
    script.section("The corners of the domain.");
    layout.regions.corners.iter().for_each(|&corner| _ = script.point(corner));
    script.section("The layers along each shock and slip line.");
    script.line(include_str!("layers.geo").replace("CORE_LAYERS", &CORE_LAYERS.to_string()));
    // The macro's tags follow all those that are written out here.
    let controls: usize = layout.regions.pieces.iter().map(|piece| 4 * piece.spans.len() + 1).sum();
    let sources: usize = layout.sizes.levels().map(|(_, points)| points.len()).sum();
    let loops: usize = layout.regions.loops.iter().map(Vec::len).sum();
    script.line(format!("first = {};\nfluid[] = {{}};", script.points + controls + sources + loops + 1));
    layout.bands.iter().enumerate().for_each(|(index, band)| script.band(index, band));
    script.section("The rest of the boundary, as the first mesh had it.");
    layout.regions.pieces.iter().enumerate().for_each(|(index, piece)| script.piece(index + 1, piece));
    layout.periodic.iter().for_each(|(pieces, motion)| script.periodic(*pieces, motion));
    script.section("Triangles fill what the layers leave.");
    script.regions(&layout.regions.loops);
    script.section("The boundary names.");
    script.groups(layout);
    script.section(
        "The size of the triangles: each set of points asks for one, which grows with the distance.",
    );
    script.sizes(&layout.sizes);
    script.triangulation(layout);
    script.lines.join("\n") + "\n"
}

#[derive(Default)]
struct Script {
    lines: Vec<String>,
    points: usize,
    origin: Point,
}

impl Script {
    fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    fn section(&mut self, comment: &str) {
        self.line(format!("\n// {comment}"));
    }

    fn point(&mut self, point: Point) -> usize {
        self.points += 1;
        self.line(format!("Point({}) = {{{}}};", self.points, numbers((point - self.origin).as_slice())));
        self.points
    }

    /// Up to the start of the list of parameters.
    fn heading(&mut self, round: usize, dimension: usize) {
        self.line(format!("// Round {round} of a mesh aligned to shocks, written by Hugoniot. Mesh it with `gmsh -{dimension}`."));
        self.line("// Change the values below as you like: Hugoniot never overwrites an edited script.");
        if self.origin != Point::zeros() {
            self.line(format!("// Its points are measured from ({}).", numbers(self.origin.as_slice())));
        }
        self.line("DefineConstant[");
    }

    /// A physical group of the `kind` that holds the `cells`.
    fn origin(&mut self, kind: &str, tag: i64, cells: &str) {
        if self.origin != Point::zeros() {
            let name = format!("{ORIGIN_LABEL}{}", numbers(self.origin.as_slice()));
            self.line("// Hugoniot moves the mesh to its place, as this name says.");
            self.line(format!("Physical {kind}(\"{name}\", {tag}) = {cells};"));
        }
    }

    fn metric(&mut self, kind: &str, tag: i64, cells: &str) {
        self.line(
            "// Hugoniot refines and stretches the fill to the last round's metric, as this name says.",
        );
        self.line(format!("Physical {kind}(Sprintf(\"{METRIC_LABEL}%g\", size), {tag}) = {cells};"));
    }

    fn fineness(&mut self, fineness: f64) {
        let (least, most) = FINENESS.into_inner();
        self.line(format!(r#"  wall_layers = {{{fineness:.2}, Min {least}, Max {most}, Step 0.1, Name "Hugoniot/Fineness of the layers on no-slip walls"}},"#));
    }

    fn parameters(&mut self, layout: &Layout) {
        self.heading(layout.round, 2);
        layout.fineness.into_iter().for_each(|fineness| self.fineness(fineness));
        self.line(r#"  thickness = {1, Min 0.1, Max 10, Step 0.1, Name "Hugoniot/Factor on the thickness of the core layers"},"#);
        self.line(r#"  extra_layers = {0, Min 0, Max 10, Step 1, Name "Hugoniot/Extra layers on each side of a shock"},"#);
        self.line(r#"  divisions = {1, Min 1, Max 8, Step 1, Name "Hugoniot/Cells between stations along a shock"},"#);
        self.line(
            r#"  size = {1, Min 0.1, Max 4, Step 0.1, Name "Hugoniot/Factor on the size of the triangles"}"#,
        );
        self.line("];");
        self.line(concat!("\n", include_str!("options.geo"), "Mesh.ElementOrder = 4;\n"));
    }

    fn band(&mut self, index: usize, band: &Band) {
        let table = |rows: Vec<String>| format!("{{\n  {}\n}}", rows.join(",\n  "));
        let origin = self.origin;
        let stations = band.stations.iter().map(|s| {
            let centre = s.centre - origin;
            numbers(&[centre.x, centre.y, s.direction.x, s.direction.y, s.thickness, s.half_width])
        });
        let flat = |points: &[Point]| {
            numbers(&points.iter().flat_map(|point| [point.x, point.y]).collect::<Vec<_>>())
        };
        let bends = band.feet.map(|foot| foot.map_or([Point::zeros(); 2], |foot| foot.bend)).concat();
        self.section(&format!("Shock or slip line {}.", band.shock + 1));
        self.line(format!("band = {index};\nlayers = {} + extra_layers;", band.layers));
        self.line(format!("stations[] = {};", table(stations.collect())));
        self.line(format!(
            "controls[] = {};",
            table(band.controls.iter().map(|controls| flat(&controls.map(|at| at - origin))).collect())
        ));
        self.line(format!("bends[] = {{{}}};\nCall Band;", flat(&bends)));
    }

    fn piece(&mut self, tag: usize, piece: &Piece) {
        let [from, to] = piece.ends.map(|node| match node {
            Node::Corner(index) => (index + 1).to_string(),
            Node::Band { band, end, side } => format!("corner_{band}[{}]", 2 * end + side),
        });
        if piece.spans.is_empty() {
            return self.line(format!("Line({tag}) = {{{from}, {to}}};"));
        }
        let first = self.points + 1;
        piece.spans.iter().flat_map(|span| &span[..4]).skip(1).for_each(|&control| _ = self.point(control));
        // Knots in proportion to length keep the speed even; Gmsh stores only whole ones exactly.
        let lengths: Vec<f64> = piece
            .spans
            .iter()
            .map(|span| span.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum())
            .collect();
        let (unit, mut knots) = (lengths.iter().sum::<f64>() / 1e6, vec![0.0; 5]);
        for length in lengths {
            knots.extend([knots[knots.len() - 1] + (length / unit).ceil(); 4]);
        }
        knots.push(knots[knots.len() - 1]);
        let knots = list(knots.iter().map(|knot| format!("{knot} / 2^20")));
        self.line(format!(
            "Nurbs({tag}) = {{{from}, {first} : {}, {to}}} Knots {{{knots}}} Order 4;",
            self.points
        ));
    }

    fn periodic(&mut self, [first, second]: [usize; 2], motion: &Isometry3<f64>) {
        let [cos, sin, _] = (motion.rotation * Point::x()).into();
        let shift = motion.translation.vector + (motion.rotation * self.origin - self.origin);
        let rows = numbers(&[cos, -sin, 0.0, shift.x, sin, cos, 0.0, shift.y]);
        self.line(format!(
            "Periodic Curve{{{}}} = {{-{}}} Affine{{{rows}, 0, 0, 1, 0, 0, 0, 0, 1}};",
            second + 1,
            first + 1
        ));
    }

    fn regions(&mut self, regions: &[Vec<Vec<Edge>>]) {
        let mut tag = 0;
        for (region, loops) in regions.iter().enumerate() {
            let first = tag + 1;
            for edges in loops {
                tag += 1;
                self.line(format!("Curve Loop({tag}) = {{{}}};", list(edges.iter().map(curves))));
            }
            self.line(format!("Plane Surface({0}) = {{{first} : {tag}}};\nfluid[] += {0};", region + 1));
        }
    }

    fn groups(&mut self, layout: &Layout) {
        let (tags, mut spare) = group_tags(&layout.groups);
        for (index, (group, tag)) in layout.groups.iter().zip(tags).enumerate() {
            let pieces = layout
                .regions
                .pieces
                .iter()
                .enumerate()
                .filter(|(_, piece)| piece.group == index)
                .map(|(piece, _)| Edge::Piece(piece));
            let ends = (0..layout.bands.len()).flat_map(|band| [(band, 0), (band, 1)]);
            let feet = ends
                .filter(|&(band, end)| layout.bands[band].feet[end].is_some_and(|foot| foot.group == index));
            let members = list(
                pieces.chain(feet.map(|(band, end)| Edge::Across { band, end })).map(|edge| curves(&edge)),
            );
            self.line(format!("members[] = {{{members}}};"));
            self.line(format!("Physical Curve(\"{}\", {tag}) = Abs(members[]);", geo_safe_name(&group.name)));
        }
        let mut name = String::new();
        if layout.fineness.is_some() {
            self.line(
                "// Hugoniot splits the cells on no-slip walls into layers, as finely as this name says.",
            );
            name = format!("Sprintf(\"{FINENESS_LABEL}%g\", wall_layers), ");
        }
        self.line(format!("Physical Surface({name}{}) = {{fluid[]}};", spare.next().unwrap_or_default()));
        self.metric("Surface", spare.next().unwrap_or_default(), "{fluid[]}");
        self.origin("Surface", spare.next().unwrap_or_default(), "{fluid[]}");
    }

    /// Gmsh 4.8 shakes the nodes by `RandomFactor` times the domain, which may fold the smallest cells or leave
    /// others in a line. Its MeshAdapt algorithm is slower than the default, and keeps more digits.
    fn triangulation(&mut self, layout: &Layout) {
        let range = layout.sizes.levels().next().map_or(1.0, |(smallest, _)| smallest / layout.sizes.largest);
        let shake = (if range < 1e-6 { -16 } else { -14 }) + layout.caution as i32;
        let algorithm = if range < 3e-9 || layout.caution > 0 { 1 } else { 6 };
        self.line(format!("Mesh.RandomFactor = 1e{shake};\nMesh.Algorithm = {algorithm};"));
    }

    fn sizes(&mut self, sizes: &Sizes) {
        self.line(format!("largest = size * {:e};\nMesh.MeshSizeMax = largest;", sizes.largest));
        let mut field = 0;
        for (size, points) in sizes.levels() {
            let first = self.points + 1;
            points.iter().for_each(|&point| _ = self.point(point));
            let (distance, reach) = (field + 1, size + (sizes.largest - size).max(size) / GRADING);
            field += 2;
            self.line(format!(
                "Field[{distance}] = Distance; Field[{distance}].PointsList = {{{first} : {}}};",
                self.points
            ));
            self.line(format!("Field[{field}] = Threshold; Field[{field}].InField = {distance};"));
            self.line(format!(
                "Field[{field}].SizeMin = size * {size:.4e}; Field[{field}].DistMin = {size:.4e};"
            ));
            self.line(format!("Field[{field}].SizeMax = largest; Field[{field}].DistMax = {reach:.4e};"));
        }
        if field > 0 {
            let least = field + 1;
            self.line(format!("Field[{least}] = Min; Field[{least}].FieldsList = {{2 : {field} : 2}};\nBackground Field = {least};"));
        }
    }
}

fn curves(edge: &Edge) -> String {
    match edge {
        Edge::Piece(index) => (index + 1).to_string(),
        Edge::Along { band, side } => format!("edge_{band}_{side}[]"),
        Edge::Across { band, end } => format!("across_{band}_{end}[]"),
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn numbers(values: &[f64]) -> String {
    list(values.iter().map(|value| format!("{value:?}")))
}
