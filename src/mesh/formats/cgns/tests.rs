//! The ways in which meshers name boundaries, in small ADF files.

use super::tree::Node;
use crate::mesh::is_complete;
use crate::mesh::tests::{area, groups, load};

fn node(name: &str, label: &str, numbers: &[i32], children: Vec<Node>) -> Node {
    let numbers = numbers.iter().copied().map(f64::from).collect();
    Node { name: name.into(), label: label.into(), text: String::new(), numbers, children }
}

fn text(name: &str, text: &str) -> Node {
    Node { text: text.into(), ..node(name, &format!("{name}_t"), &[], vec![]) }
}

fn array(name: &str, numbers: &[i32]) -> Node {
    node(name, if name.ends_with("Range") { "IndexRange_t" } else { "DataArray_t" }, numbers, vec![])
}

fn section(name: &str, kind: i32, range: [i32; 2], nodes: &[i32]) -> Node {
    node(
        name,
        "Elements_t",
        &[kind, 0],
        vec![array("ElementRange", &range), array("ElementConnectivity", nodes)],
    )
}

fn condition(name: &str, children: Vec<Node>) -> Node {
    node("ZoneBC", "ZoneBC_t", &[], vec![node(name, "BC_t", &[], children)])
}

fn zone(kind: &str, size: &[i32], [x, y]: [&[i32]; 2], mut children: Vec<Node>) -> Node {
    let grid = node(
        "GridCoordinates",
        "GridCoordinates_t",
        &[],
        vec![array("CoordinateX", x), array("CoordinateY", y)],
    );
    children.extend([text("ZoneType", kind), grid]);
    node("zone", "Zone_t", size, children)
}

/// A file of version A, with its numbers' high bytes first and each array in two chunks.
fn adf(zones: Vec<Node>) -> Vec<u8> {
    fn pointer(at: usize) -> String {
        format!("{:08X}{:04X}", at / 4096, at % 4096)
    }
    fn append(file: &mut Vec<u8>, record: impl AsRef<[u8]>) -> String {
        file.extend(record.as_ref());
        pointer(file.len() - record.as_ref().len())
    }
    fn write(file: &mut Vec<u8>, Node { name, label, text, numbers, children }: &Node) -> String {
        let rows: String =
            children.iter().map(|child| format!("{:32}{}", child.name, write(file, child))).collect();
        let table = append(file, format!("SNTb{}{rows}snTE", pointer(0)));
        let (kind, length, data): (_, _, Vec<u8>) = match text.len() {
            0 => (
                "I4",
                numbers.len(),
                numbers.iter().flat_map(|&number| (number as i32).to_be_bytes()).collect(),
            ),
            length => ("C1", length, text.clone().into()),
        };
        let chunk = |part: &[u8]| {
            let end = pointer(file.len() + 16 + part.len());
            append(file, [b"DaTa", end.as_bytes(), part, b"dEnD"].concat()) + &end
        };
        let rows = <[_; 2]>::from(data.split_at(data.len() / 2)).map(chunk).concat();
        let (chunks, count) = (append(file, format!("DCtb{}{rows}dcTE", pointer(0))), children.len());
        let head = format!("NoDe{name:32}{label:32}{count:08X}{count:08X}{table}{kind:32}");
        append(file, format!("{head}01{length:08X}{:088}0002{chunks}TaiL", 0))
    }
    let mut file = format!("{:100}{:86}", "@(#)ADF Database Version A02011>", "BB").into_bytes();
    let root = write(&mut file, &node("root", "", &[], vec![node("Base", "CGNSBase_t", &[2, 2], zones)]));
    let pointers = root + &pointer(file.len() - 1);
    file[134..158].copy_from_slice(pointers.as_bytes());
    file
}

/// Two triangles and a square in one mixed section. Nodes 1 to 3 are along the bottom, and 4 to 6 along the top.
fn strip(mut children: Vec<Node>) -> Vec<u8> {
    children.push(section("fluid", 20, [1, 3], &[5, 1, 2, 5, 5, 1, 5, 4, 7, 2, 3, 6, 5]));
    adf(vec![zone("Unstructured", &[6, 3, 0], [&[0, 1, 2, 0, 1, 2], &[0, 0, 0, 1, 1, 1]], children)])
}

fn edges() -> Vec<Node> {
    vec![section("low", 3, [4, 5], &[1, 2, 2, 3]), section("rest", 3, [6, 9], &[3, 6, 6, 5, 5, 4, 4, 1])]
}

#[track_caller]
fn names(file: &[u8]) -> String {
    let loaded = load(file).unwrap();
    assert!((area(&loaded.mesh) - 2.0).abs() < 1e-12 && loaded.notes.is_empty(), "{:?}", loaded.notes);
    groups(&loaded.mesh)
}

#[test]
fn a_condition_names_its_faces_however_it_lists_them() {
    assert_eq!(names(&strip(edges())), "low:2 rest:4");
    for list in [
        vec![array("ElementRange", &[4, 5])],
        vec![array("ElementList", &[5, 4])],
        vec![array("PointRange", &[4, 5]), text("GridLocation", "EdgeCenter")],
        vec![array("PointList", &[4, 5])],
        vec![array("PointList", &[3, 1, 2])],
        vec![array("PointRange", &[1, 3]), text("GridLocation", "Vertex")],
    ] {
        let mut children = edges();
        children.push(condition("BC1", list.into_iter().chain([text("FamilyName", "wall")]).collect()));
        assert_eq!(names(&strip(children)), "rest:4 wall:2");
    }
}

#[test]
fn without_a_family_both_the_section_and_the_condition_name_the_faces() {
    let mut children = edges();
    children.push(condition("low-wall", vec![array("PointList", &[1, 2, 3])]));
    let mesh = load(strip(children)).unwrap().mesh;
    assert_eq!((groups(&mesh).as_str(), mesh.aliases[0].1.name.as_str()), ("low:2 rest:4", "low-wall"));
}

#[test]
fn an_edge_between_two_vertices_of_a_wall_stays_the_inlet() {
    let by_vertices = |name: &str, nodes: &[i32]| condition(name, vec![array("PointList", nodes)]);
    let all = [("walls", &[1, 2, 3, 4, 5, 6][..]), ("inlet", &[1, 4]), ("outlet", &[3, 6])];
    assert_eq!(
        names(&strip(all.map(|(name, nodes)| by_vertices(name, nodes)).into())),
        "inlet:1 outlet:1 walls:4"
    );
}

#[test]
fn structured_zones_are_joined_unless_a_wall_parts_them() {
    let block = |x: i32, side: &str, middle: Option<&str>| {
        let range = |name: &str, range: &[i32]| condition(name, vec![array("PointRange", range)]);
        let top =
            condition("top", vec![array("PointRange", &[1, 2, 1, 2]), text("GridLocation", "JFaceCenter")]);
        let mut children = vec![range("bottom", &[2, 1, 1, 1]), top, range(side, &[1 + x, 1, 1 + x, 2])];
        children.extend(middle.map(|name| range(name, &[2 - x, 1, 2 - x, 2])));
        zone("Structured", &[2, 2, 1, 1, 0, 0], [&[x, x + 1, x, x + 1], &[0, 0, 1, 1]], children)
    };
    let blocks = |middle| adf(vec![block(0, "left", middle), block(1, "right", middle)]);
    assert_eq!(names(&blocks(None)), "bottom:2 left:1 right:1 top:2");
    assert!(load(blocks(Some("plate"))).unwrap_err().cause.contains("duplicate nodes split the domain"));
}

#[test]
fn faults_are_named_and_no_damage_panics() {
    for (child, cause) in [
        (section("cells", 22, [10, 10], &[1, 2, 3]), "polygons or polyhedra"),
        (section("cells", 5, [10, 10], &[1, 2, 7]), "element 10 uses node 7"),
        (section("cells", 5, [10, i32::MAX], &[1, 2, 3]), "lacks some of its elements"),
        (condition("cells", vec![array("PointRange", &[1, i32::MAX])]), "more points than the limit"),
    ] {
        let error = load(strip(vec![child])).unwrap_err();
        assert!(error.cause.contains(cause) && error.to_string().contains("\"cells\""), "{error}");
    }
    let file = strip(edges());
    for place in 32..file.len() {
        assert!(
            !is_complete(&file[..place]) && load(&file[..place]).unwrap_err().cause.contains("truncated")
        );
        let mut damaged = file.clone();
        damaged[place] = if file[place] == b'0' { b'F' } else { file[place] ^ 1 };
        assert!(load(damaged).map_or(true, |loaded| loaded.mesh.is_consistent()));
    }
}

/// From Pointwise, ICEM and Fluent. The counts are those of the files' element ranges.
#[test]
#[ignore = "needs HUGONIOT_SU2_TESTCASES"]
fn su2s_test_cases_keep_their_names() {
    let folder = std::env::var("HUGONIOT_SU2_TESTCASES").expect("it names a clone of su2code/TestCases");
    for (path, cells, names) in [
        ("euler/wedge/mesh_wedge_inv", 3626, "inlet:49 lower:74 outlet:49 upper:74"),
        (
            "vandv/rans/bump_in_channel/mesh_bump_2d_0089x041",
            3520,
            "bump:40 inlet:40 lower_downstream:24 lower_upstream:24 outlet:40 upper:88",
        ),
        (
            "flamelet/01_laminar_premixed_ch4_flame_cfd/mesh_structured",
            15000,
            "inlet:40 outlet:40 symmetry:400 symmetry_2-part-fluid:350 wall:90",
        ),
        (
            "incomp_navierstokes/bend/mesh_bend_coarse",
            1288,
            "INLET:35 OUTLET:25 SYMMETRY:210 WALL1:101 WALL2:249",
        ),
        (
            "disc_adj_euler/cylinder3D/cylinder3D",
            27591,
            "CYLINDER_DOWN:1040 CYLINDER_UP:1040 IN:128 OUT:128 SIDE:1260 WALL:512",
        ),
    ] {
        let mesh = load(std::fs::read(format!("{folder}/{path}.cgns")).unwrap()).unwrap().mesh;
        assert_eq!((mesh.cells.len(), groups(&mesh).as_str()), (cells, names));
    }
}

/// `HUGONIOT_BLESS=1` writes it anew.
#[test]
fn the_fuzzer_starts_from_a_valid_file() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/.fuzz/seeds/mesh/strip-adf.cgns");
    if std::env::var_os("HUGONIOT_BLESS").is_some() {
        let wall = condition("wall", vec![array("PointList", &[1, 2, 3, 4])]);
        std::fs::write(path, strip(edges().into_iter().chain([wall]).collect())).unwrap();
    }
    assert_eq!(names(&std::fs::read(path).unwrap()), "rest:3 wall:3");
}
