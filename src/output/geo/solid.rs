//! The Gmsh script of a solid mesh. It lists the triangles around each volume, and Gmsh fills those.

use super::{Script, list};
use crate::adapt::sizes::Sizes;
use crate::adapt::solid::Layout;
use crate::mesh::stacks::{ASPECTS, SHOCK_LABEL};
use crate::mesh::wall_layers::FINENESS_LABEL;
use crate::mesh::{geo_safe_name, rising};
use crate::remesh::Simplex;
use indexmap::IndexSet;

pub fn script(layout: &Layout) -> String {
    let (mut script, shell) = (Script { origin: layout.origin, ..Script::default() }, &layout.shell);
    script.heading(layout.round, 3);
    script.lines.extend(layout.aspect.map(|aspect| {
        let (least, most) = ASPECTS.into_inner();
        format!(r#"  aspect = {{{aspect:.1}, Min {least}, Max {most}, Step 1, Name "Hugoniot/Aspect ratio of the thinnest layers along the shock"}},"#)
    }));
    script.fineness(layout.fineness);
    script.line(
        r#"  size = {1, Min 0.5, Max 2, Step 0.1, Name "Hugoniot/Factor on the size of the tetrahedra"}"#,
    );
    script.line(concat!("];\n\n", include_str!("options.geo")));
    script.line(
        "Mesh.ElementOrder = 1; Mesh.Algorithm = 6; Mesh.Algorithm3D = 1; Mesh.RandomFactor3D = 1e-12;",
    );
    script.line("Mesh.Optimize = 1; Mesh.OptimizeThreshold = 0.45; Mesh.OptimizeNetgen = 0;");
    script.section("The boundary as the first mesh had it, and the shock. Each triangle stays one face.");
    shell.points.iter().for_each(|&point| _ = script.point(point));
    let triangles: Vec<Simplex> =
        shell.simplices.iter().filter(|own| own.corners.len() == 3).copied().collect();
    let creases = shell.simplices.iter().filter(|own| own.corners.len() == 2 && own.group.is_none());
    let sides = |own: &Simplex| [0, 1, 2].map(|from| [own.corners[from], own.corners[(from + 1) % 3]]);
    let edges: IndexSet<[usize; 2]> = triangles.iter().flat_map(sides).map(rising).collect();
    let tag = |ends: [usize; 2]| {
        format!(
            "{}{}",
            if ends[0] < ends[1] { "" } else { "-" },
            edges.get_index_of(&rising(ends)).map_or(0, |index| index + 1)
        )
    };
    for &ends in &edges {
        script.line(format!("Line({}) = {{{}, {}}};", tag(ends), ends[0] + 1, ends[1] + 1));
    }
    for (number, triangle) in (1..).zip(&triangles) {
        let lines = list(sides(triangle).into_iter().map(tag));
        script.line(format!("Curve Loop({number}) = {{{lines}}}; Plane Surface({number}) = {{{number}}};"));
    }
    script.line("Transfinite Curve{:} = 2;\nTransfinite Surface{:};");
    let members = |keep: &dyn Fn(&Simplex) -> bool| {
        list(
            (1..)
                .zip(&triangles)
                .filter(|(_, triangle)| keep(triangle))
                .map(|(number, _): (usize, _)| number.to_string()),
        )
    };
    script.section("The volumes.");
    for (number, is_upstream) in
        [(1, false), (2, true)].into_iter().take(1 + usize::from(layout.aspect.is_some()))
    {
        let around = members(&|triangle| triangle.group.is_none() || triangle.is_upstream == is_upstream);
        script.line(format!("Surface Loop({number}) = {{{around}}};\nVolume({number}) = {{{number}}};"));
    }
    script.section("The boundary names.");
    let (tags, mut spare) = crate::mesh::group_tags(&layout.groups);
    for (index, (group, tag)) in layout.groups.iter().zip(tags).enumerate() {
        let own = members(&|triangle| triangle.group == Some(index));
        script.line(format!("Physical Surface(\"{}\", {tag}) = {{{own}}};", geo_safe_name(&group.name)));
    }
    script.section(
        "Hugoniot curves the mesh onto the first one, and adds layers of prisms as these names say.",
    );
    let mut spare = || spare.next().unwrap_or_default();
    if layout.aspect.is_some() {
        let own = members(&|triangle| triangle.group.is_none());
        script.line(format!(
            "Physical Surface(Sprintf(\"{SHOCK_LABEL}%g\", aspect), {}) = {{{own}}};",
            spare()
        ));
    }
    script.line(format!(
        "Physical Curve({}) = {{{}}};",
        spare(),
        list(creases.flat_map(Simplex::edges).map(rising).map(tag))
    ));
    script.line(format!(
        "Physical Volume(Sprintf(\"{FINENESS_LABEL}%g\", wall_layers), {}) = Volume{{:}};",
        spare()
    ));
    script.metric("Volume", spare(), "Volume{:}");
    script.origin("Volume", spare(), "Volume{:}");
    script.sizes(&Sizes::new(layout.largest));
    script.lines.join("\n") + "\n"
}
