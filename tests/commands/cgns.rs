//! CGNS files that Gmsh writes, beside the same meshes in MSH. Only pip's Gmsh can.

use crate::support::{Workspace, gmsh};
use hugoniot::internals::mesh::{self, Mesh, ReadOptions};

/// Triangles and quadrilaterals under an arc.
const PLANE: &str = "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2, 1, 0};
Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0}; Point(7) = {0.5, -1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Circle(5) = {5, 7, 6}; Line(6) = {6, 1};
Line(7) = {2, 5}; Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(2) = {2}; Transfinite Curve{1:7} = 3; Transfinite Surface{1, 2}; Recombine Surface{2};\n";
const PLANE_GROUPS: &str = r#"Physical Curve("wall") = {1, 2}; Physical Curve("farfield") = {3:6}; Physical Surface("gas") = {1, 2};"#;
/// Prisms and hexahedra over those, and then tetrahedra and pyramids.
const SOLID: &str = r#"e[] = Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; };
Extrude {0, 0, 1} { Surface{e[0], e[6]}; } MeshSize{Point{:}} = 2;
far[] = Abs(CombinedBoundary{Volume{:};}); far[] -= {1, 2};
Physical Surface("wall") = {1, 2}; Physical Surface("farfield") = far[]; Physical Volume("gas") = Volume{:};"#;

fn writes_cgns(work: &Workspace) -> bool {
    let info = work.run_program(&gmsh(), "-info");
    (info.stdout + &info.stderr).contains(" Cgns ")
}

/// In millionths.
type Nodes = Vec<[i64; 3]>;

/// The number of faces in each group, and the nodes of each cell.
fn contents(mesh: &Mesh) -> (Vec<(String, usize)>, Vec<Nodes>) {
    let names = mesh.groups.iter().map(|group| group.name.clone());
    let mut groups: Vec<_> = names.zip(mesh.faces_by_group().iter().map(Vec::len)).collect();
    let nodes =
        |cell: &mesh::Cell| cell.nodes.iter().map(|node| node.map(|x| (x * 1e6) as i64).into()).collect();
    let mut cells: Vec<_> = mesh.cells.iter().map(nodes).collect();
    groups.sort();
    cells.sort();
    (groups, cells)
}

#[test]
fn cgns_has_the_cells_and_names_of_msh_with_either_gmsh() {
    let work = Workspace::new();
    if !writes_cgns(&work) {
        return;
    }
    let steps = (1..=4).map(|order| format!("SetOrder {order};"));
    let steps =
        steps.chain(["Mesh.SecondOrderIncomplete = 1; SetOrder 2;".into(), "PartitionMesh 3;".into()]);
    for (step, rest) in steps.flat_map(|step| [(step.clone(), PLANE_GROUPS), (step, SOLID)]) {
        work.write(
            "a.geo",
            format!("{PLANE}{rest} Mesh 3; {step} Mesh.Binary = 1; Save \"a.msh\"; Save \"a.cgns\";\n"),
        );
        work.run_program(&gmsh(), "a.geo -v 2 -").expect(0);
        let [cgns, msh] = ["a.cgns", "a.msh"].map(|name| {
            let loaded = mesh::read(&work.path(name), ReadOptions { curve_walls: false });
            contents(&loaded.unwrap_or_else(|error| panic!("{step} {error}")).mesh)
        });
        assert_eq!(cgns.0, msh.0, "{step}");
        assert!(cgns.1 == msh.1, "{step} {rest}");
    }
}

#[test]
fn cgns_is_solved_and_watched_with_either_gmsh() {
    let work = Workspace::new();
    if !writes_cgns(&work) {
        return;
    }
    work.write("a.geo", format!("{PLANE}{PLANE_GROUPS}\n")).mesh("a.geo -o a.cgns");
    work.write("case.yaml", "{mesh: a.cgns, mach: 2, order: 1}");
    for command in ["solve a.cgns --mach 2 --order 1 --gmsh absent --out solved", "watch . --once"] {
        assert_eq!(work.run(&format!("{command} --json")).expect(0).last()["cells"], 12);
    }
    let whole = std::fs::read(work.path("a.cgns")).unwrap();
    work.write("a.cgns", &whole[..whole.len() / 2]).run("check case.yaml").expect(1).says("truncated");
}
