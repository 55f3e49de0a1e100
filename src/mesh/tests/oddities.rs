//! Odd files that mean the same as a clean one.

use super::{STRIP, STRIP_SU2, area, edited, groups, load};
use crate::element::{Point, Shape, planar};
use crate::mesh::{Beyond, Group, Mesh, fixtures, geo_safe_name, is_complete};

#[track_caller]
fn assert_is_strip(bytes: impl AsRef<[u8]>, names: &str) -> Vec<String> {
    assert!(is_complete(bytes.as_ref()));
    let loaded = load(bytes).unwrap();
    assert_eq!((loaded.mesh.cells.len(), loaded.mesh.vertices.len(), loaded.mesh.faces.len()), (3, 6, 8));
    assert!((area(&loaded.mesh) - 2.0).abs() < 1e-14);
    assert_eq!(groups(&loaded.mesh), names);
    loaded.notes
}

#[test]
fn odd_gmsh_files_give_the_clean_mesh() {
    let edits: [&[(&str, &str)]; 11] = [
        &[],
        &[("1 1 2 5\n", "1 1 5 2\n"), ("2 3 6 5", "2 5 6 3")],
        &[(" 0\n", " -0.5\n")],
        &[("$Nodes\n6\n", "$Nodes\n7\n99 nan 5 5\n")],
        &[
            ("\n6 2 1 0", "\n4000000000000 2.0D+00 1 0"),
            (" 6\n4", " 4000000000000\n4"),
            (" 6 5", " 4000000000000 5"),
        ],
        &[("$Nodes\n", "$Notes\n$Nodes and \u{1}\n$EndNotes\nstray text\n$Nodes\n")],
        &[("$MeshFormat\n2", "$Comments\nfirst\n$EndComments\n\n$MeshFormat\n2")],
        &[("$Elements\n9\n", "$Elements\n11\n20 15 2 5 1 1\n21 2 2 10 1 1 2 5\n")],
        &[("7 2 2 9 1 1 2 5", "7 3 2 9 1 1 2 5 5")],
        &[("1 1 \"wall\"", "1 -1 \"wall\"")],
        &[("1 1 \"wall\"", "1 0 \"wall\""), (" 1 11 ", " 0 11 ")],
    ];
    for edits in edits {
        assert_is_strip(edited(STRIP, edits), "far:4 wall:2");
    }
}

#[test]
fn odd_su2_files_give_the_clean_mesh() {
    let (elements, points) = (STRIP_SU2.find("NELEM").unwrap(), STRIP_SU2.find("NPOIN").unwrap());
    for text in [
        edited(STRIP_SU2, &[("NPOIN= 6", "The points follow.\nAOA_OFFSET= 0\nNPOIN =6 6")]),
        edited(STRIP_SU2, &[("NDIME", "NZONE= 1\nIZONE= 1\nNDIME")]) + "FFD_NBOX= 1\n0 0 0\n",
        [&STRIP_SU2[..elements], &STRIP_SU2[points..], &STRIP_SU2[elements..points]].concat(),
    ] {
        assert_is_strip(text, "far:4 wall:2");
    }
}

#[test]
fn line_endings_and_encodings_do_not_matter() {
    for text in [STRIP, STRIP_SU2] {
        let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
        };
        for bytes in [
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \t\n\n  ").into_bytes(),
            text.trim_end().into(),
            format!("\u{feff}{text}").into_bytes(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, ""),
        ] {
            assert_is_strip(bytes, "far:4 wall:2");
        }
        let accented = text.replace("wall", "paroi côté");
        assert_eq!(assert_is_strip(&accented, "far:4 paroi côté:2"), [""; 0]);
        let notes = assert_is_strip(encoding_rs::WINDOWS_1252.encode(&accented).0, "far:4 paroi côté:2");
        assert!(notes[0].contains("Windows-1252"));
    }
}

#[test]
fn elementary_tags_name_boundaries_that_have_no_physical_group() {
    let notes = assert_is_strip(edited(STRIP, &[(" 1 11 ", " 0 11 "), (" 2 12 ", " 0 2 ")]), "11:2 2:4");
    assert!(notes[0].contains("SaveAll"));
}

#[test]
fn a_named_curve_inside_the_domain_is_ignored_with_a_note() {
    let edits =
        [("$Elements\n9\n", "$Elements\n10\n10 1 2 3 13 2 5\n"), ("2\n1 1 \"", "3\n1 3 \"wake\"\n1 1 \"")];
    assert!(assert_is_strip(edited(STRIP, &edits), "far:4 wall:2")[0].contains("\"wake\""));
}

#[test]
fn overlapping_groups_become_groups_with_aliases() {
    let edits =
        [("$Elements\n9\n", "$Elements\n10\n10 1 2 3 11 1 2\n"), ("2\n1 1 \"", "3\n1 3 \"nose\"\n1 1 \"")];
    let mesh = load(edited(STRIP, &edits)).unwrap().mesh;
    assert_eq!(groups(&mesh), "far:4 nose:1 wall:1");
    assert_eq!(mesh.aliases, [(2, Group { name: "wall".into(), tag: 1 })]);
    let twins = load(edited(STRIP, &[("\"far\"", "\"wall\"")])).unwrap().mesh;
    assert_eq!(groups(&twins), "wall (3):4 wall:2");
}

/// A binary file. In the template,
/// i is an `int`, s a `size_t` and d a `double`; any other word is a line of text.
fn binary(template: &str, big_endian: bool, size_bytes: usize) -> Vec<u8> {
    let encode = |word: &str| {
        let mut bytes = match (&word[..1], word[1..].parse::<i32>()) {
            ("i", Ok(value)) => value.to_le_bytes().to_vec(),
            ("s", Ok(value)) => i64::from(value).to_le_bytes()[..size_bytes].to_vec(),
            ("d", Ok(value)) => f64::from(value).to_le_bytes().to_vec(),
            _ => return format!("{}\n", word.replace('_', " ").replace("$End", "\n$End")).into_bytes(),
        };
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    template.split_whitespace().flat_map(encode).collect()
}

#[test]
fn binary_files_read_in_both_byte_orders() {
    let tagged = "i10 d0 d0 d0 i13 d3 d0 d0 i32 d0 d2 d0";
    let curve = "i5 d0 d0 d0 d3 d2 d0 s1 i-7 s0";
    let bodies = [
        (
            "2.2",
            format!(
                "$Nodes 3 {tagged} $EndNodes $Elements 4 i1 i3 i2 i1 i7 i5 i10 i13 i2 i7 i5 i13 i32 \
                 i3 i7 i5 i32 i10 i2 i1 i0 i4 i10 i13 i32 $EndElements"
            ),
        ),
        (
            "4",
            format!(
                "$Entities s1 s1 s0 s0 i1 d0 d0 d0 d0 d0 d0 s0 {curve} $EndEntities \
                 $Nodes s1 s3 i1 i2 i0 s3 {tagged} $EndNodes $Elements s2 s4 \
                 i5 i1 i1 s3 i1 i10 i13 i2 i13 i32 i3 i32 i10 i1 i2 i2 s1 i4 i10 i13 i32 $EndElements"
            ),
        ),
        (
            "4.1",
            format!(
                "$Entities s1 s1 s0 s0 i1 d0 d0 d0 s0 {curve} $EndEntities \
                 $Nodes s1 s3 s10 s32 i2 i1 i0 s3 s10 s13 s32 d0 d0 d0 d3 d0 d0 d0 d2 d0 $EndNodes \
                 $Elements s2 s4 s1 s4 i1 i5 i1 s3 s1 s10 s13 s2 s13 s32 s3 s32 s10 \
                 i2 i1 i2 s1 s4 s10 s13 s32 $EndElements"
            ),
        ),
    ];
    for (version, body) in bodies {
        for (big_endian, size) in [(false, 8), (true, 8), (true, 4)] {
            let template = format!("$MeshFormat {version}_1_{size} i1 $EndMeshFormat {body}");
            let mesh = load(binary(&template, big_endian, size)).unwrap().mesh;
            assert!((area(&mesh) - 3.0).abs() < 1e-14 && groups(&mesh) == "7:3", "{version}");
        }
    }
}

#[test]
fn thin_curved_cells_are_valid_at_any_scale_and_far_from_the_origin() {
    for scale in [1e-6, 1.0, 1e6] {
        for sense in [1.0, -1.0] {
            let layer = |at: Point| {
                let (sin, cos) = (0.7 + sense * 3e-3 * at.x).sin_cos();
                scale * ((1.0 + 3e-8 * at.y) * planar(cos, sin) + planar(3.0, -2.0))
            };
            let mesh = fixtures::rectangle(3, 3, Shape::Quadrilateral, 4, layer);
            assert!((area(&mesh) / (9e-11 * scale * scale) - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn an_aligned_mesh_takes_back_the_first_names() {
    let mut first = load(STRIP).unwrap().mesh;
    first.groups = vec![Group { name: "a\"b".into(), tag: -1 }, Group { name: "a\nb".into(), tag: 0 }];
    first.aliases = vec![(1, Group { name: "far".into(), tag: 8 })];
    let mut aligned = load(STRIP).unwrap().mesh;
    aligned.groups =
        [1, 0].map(|index| Group { name: geo_safe_name(&first.groups[index].name), tag: 5 }).into();
    aligned.adopt_names(&first);
    assert_eq!(aligned.groups, [first.groups[1].clone(), first.groups[0].clone()]);
    assert_eq!(aligned.aliases, [(0, first.aliases[0].1.clone())]);
}

#[test]
fn a_damaged_stored_mesh_is_inconsistent() {
    let damages: [fn(&mut Mesh); 10] = [
        |mesh| mesh.cells[0].order = 11,
        |mesh| mesh.cells[0].nodes[1].x = f64::NAN,
        |mesh| mesh.cells[1].nodes.clear(),
        |mesh| mesh.cells[2].vertices[0] = 99,
        |mesh| mesh.cells[2].faces.swap(0, 1),
        |mesh| mesh.faces[0].left.index = 3,
        |mesh| mesh.faces[1].vertices.reverse(),
        |mesh| mesh.faces[0].right = Beyond::Boundary(2),
        |mesh| mesh.vertices.push(Point::zeros()),
        |mesh| mesh.aliases.push((2, mesh.groups[0].clone())),
    ];
    for (index, damage) in damages.iter().enumerate() {
        let mut mesh = load(STRIP).unwrap().mesh;
        damage(&mut mesh);
        assert!(!mesh.is_consistent(), "{index}");
    }
}
