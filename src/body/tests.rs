use super::*;
use crate::element::planar;
use std::f64::consts::TAU;

const WEDGE: &str = "a wedge\n1 0\n0.5 0.05\n0 0\n0.5 -0.05\n1 0\n";

fn area(outline: &Outline) -> f64 {
    let points: Vec<Point> = outline.points().collect();
    points.windows(2).map(|pair| 0.5 * (pair[0].x * pair[1].y - pair[1].x * pair[0].y)).sum()
}

fn read(text: &str, is_csv: bool) -> Result<Outline> {
    table::read(text.as_bytes(), is_csv, false)
}

/// A body of revolution with so many sides. `bulge` scales it along z.
fn stl(profile: &[[f64; 2]], sides: usize, bulge: f64) -> Vec<[Point; 3]> {
    let at = |[x, r]: [f64; 2], side: usize| {
        let (sin, cos) = (TAU * (side % sides) as f64 / sides as f64).sin_cos();
        Point::new(x, r * cos, r * sin * bulge)
    };
    let band = |pair: &[[f64; 2]]| {
        let [a, b] = [pair[0], pair[1]];
        (0..sides).flat_map(move |side| {
            [[at(a, side), at(a, side + 1), at(b, side)], [at(b, side), at(a, side + 1), at(b, side + 1)]]
        })
    };
    profile.windows(2).flat_map(band).collect()
}

fn as_text(facets: &[[Point; 3]]) -> String {
    let facet = |corners: &[Point; 3]| {
        let vertices = corners.map(|at| format!("vertex {} {} {}\n", at.x, at.y, at.z)).concat();
        format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    format!("solid a\n{}endsolid a\n", facets.iter().map(facet).collect::<String>())
}

fn hemisphere() -> Vec<[f64; 2]> {
    (0..=12)
        .map(|step| (TAU * f64::from(step) / 48.0).sin_cos())
        .map(|(sin, cos)| [-cos, sin])
        .chain([[0.0; 2]])
        .collect()
}

#[test]
fn naca_airfoils_have_their_published_shape() {
    // ∫ 10 t (0.2969 √x − 0.126 x − 0.3516 x² + 0.2843 x³ − 0.1015 x⁴) dx
    assert!((area(&naca("0012", true).unwrap()) - 0.685083 * 0.12).abs() < 1e-5);
    // Abbott and von Doenhoff's upper surfaces at 30% of the chord.
    for (name, height) in [("2412", 0.0788), ("23012", 0.0755)] {
        let points: Vec<Point> = naca(name, true).unwrap().points().collect();
        let pair = points.windows(2).find(|pair| pair[1].x < 0.3).unwrap();
        let found = pair[0].lerp(&pair[1], (0.3 - pair[0].x) / (pair[1].x - pair[0].x)).y;
        assert!((found - height).abs() < 1e-4, "{name}: {found}");
    }
    assert_eq!([true, false].map(|is_blunt| naca("0012", is_blunt).unwrap().parts[0].len()), [2, 1]);
    assert!(["", "12", "0000", "2012", "63412", "00x2"].iter().all(|name| naca(name, false).is_err()));
}

#[test]
fn a_table_is_read_in_every_order_and_spelling() {
    let tables = [
        WEDGE,
        "Lednicer\n3. 3.\n\n0 0\n0.5 0.05\n1 0\n\n0 0\n0.5 -0.05\n1 0\n",
        "\u{feff}x;y\r\n1;0\r\n0,5;-0,05\r\n0;0\r\n0,5;0,05\r\n1;0\r\n",
        "\"x\",\"y\"\r1,0\r5D-1, 5e-2 # the ridge\r0,0\r0.5,−0.05\r1,0\rthe end",
    ];
    for text in tables {
        let outline = read(text, false).unwrap();
        assert!(outline.parts[0].len() == 4 && (area(&outline) - 0.05).abs() < 1e-12, "{text}");
    }
    for text in ["0,0\n2,0.5\n", "r [mm],x [mm]\n0.5,2\n0,0\n", "x,r\n0,0\n1,0.25\n2,0.5\n2,0\n"] {
        assert_eq!(read(text, true).unwrap().parts, [[[planar(0.0, 0.0), planar(2.0, 0.5)]]], "{text}");
    }
}

#[test]
fn a_faulty_table_is_refused_with_its_place() {
    let faults = [
        ("", false, "no points"),
        ("1 0\n0.5 0.05\noops\n0 0\n", false, "line 3"),
        ("1 0\n0.5 0.05\n0 0\n0.5 -0.05\n1\n", false, "line 5"),
        ("1 0\n0.5 0.05\n0 0\n", false, "is open"),
        ("1 0\n0.6 -0.05\n0.3 0.05\n0 0\n0.3 -0.05\n0.6 0.05\n1 0\n", false, "crosses itself near"),
        ("1 0.1\n0 0\n1 -0.1\n", false, "blunt base"),
        ("0,0\n1,-1\n", true, "negative radius at (1, -1)"),
        ("0,0\n1,1\n2,0\n3,1\n", true, "no thickness at (2, 0)"),
        ("1,1\n1,1\n", true, "empty"),
    ];
    for (text, is_csv, cause) in faults {
        let message = read(text, is_csv).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn no_damage_to_a_table_or_an_stl_file_panics() {
    let (mut random, solid) =
        (fastrand::Rng::with_seed(5), as_text(&stl(&[[0.0, 0.0], [1.0, 0.5], [1.0, 0.0]], 5, 1.0)));
    let mut readable = 0;
    for round in 0..3000 {
        let mut bytes =
            [WEDGE, "x,r\n0,0\n1,0.3\n2,0.5\n3,0.5\n3,0\n", &solid][round % 3].as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..bytes.len());
            bytes[place] = *random.choice(b"0123456789 .-\ne").unwrap();
        }
        readable += usize::from(table::read(&bytes, round % 2 == 0, round % 4 < 2).is_ok());
        readable += usize::from(read_stl(&bytes).map(Solid::new).is_ok());
    }
    assert!(readable > 100, "{readable}");
}

#[test]
fn shape_parameters_lift_one_side_and_read_back_as_a_table() {
    let plain = naca("0012", false).unwrap();
    let shaped = plain.shaped(&[("upper1".to_owned(), 0.01), ("lower4".to_owned(), 0.0)].into()).unwrap();
    // ∫ √x (1 − x) dx = 4/15, and its height is 2/√27.
    assert!((area(&shaped) - area(&plain) - 0.01 * 2.0 * 27f64.sqrt() / 15.0).abs() < 1e-6);
    assert!((area(&read(&shaped.table().unwrap(), true).unwrap()) / area(&shaped) - 1.0).abs() < 1e-4);
    assert!(
        plain.shaped(&[("radius1".to_owned(), 0.0)].into()).unwrap_err().fix.contains("upper1 to upper20")
    );
    assert!(plain.shaped(&[("upper1".to_owned(), -0.2)].into()).unwrap_err().cause.contains("crosses"));
}

#[test]
fn the_facets_of_a_round_body_give_its_smooth_profile_in_any_sense_and_format() {
    let mut facets = stl(&hemisphere(), 36, 1.0);
    facets.iter_mut().step_by(3).for_each(|corners| corners.swap(0, 1));
    facets[100][0].x += 1e-6;
    let mut binary = [&b"solid, but binary"[..], &[0; 63], &(facets.len() as u32).to_le_bytes()].concat();
    for corners in &facets {
        binary.extend(
            [0.0; 3]
                .iter()
                .chain(corners.iter().flatten())
                .flat_map(|&value| (value as f32).to_le_bytes())
                .chain([0; 2]),
        );
    }
    for bytes in [binary, as_text(&facets).to_uppercase().replace('\n', "\r\n").into_bytes()] {
        let profile = Solid::new(read_stl(&bytes).unwrap()).profile.unwrap();
        // The facets themselves are 6e-3 off.
        assert!(
            profile.points().all(|point| (point.norm() - 1.0).abs() < 1e-5) && profile.points().count() > 40
        );
    }
}

#[test]
fn other_facets_have_only_their_mirrors_and_faults_are_placed() {
    let flat = read_stl(as_text(&stl(&hemisphere(), 36, 0.9)).as_bytes()).unwrap();
    assert!(flat.profile().is_none() && flat.is_mirrored(1) && flat.is_mirrored(2));
    assert!((flat.frontal_area() / (0.9 * 18.0 * (TAU / 36.0).sin()) - 1.0).abs() < 1e-4);
    let prism = read_stl(as_text(&stl(&hemisphere(), 7, 1.0)).as_bytes()).unwrap();
    assert!(prism.profile().is_none() && !prism.is_mirrored(1) && prism.is_mirrored(2));
    let whole = stl(&hemisphere(), 12, 1.0);
    let moved = whole.iter().map(|own| own.map(|at| at + Point::repeat(0.21)));
    let cause = |facets: &[[Point; 3]]| read_stl(as_text(facets).as_bytes()).unwrap_err().cause;
    assert!(cause(&whole[2..]).contains("open at ("));
    assert!(cause(&whole.iter().copied().chain(moved).collect::<Vec<_>>()).contains("crosses itself at ("));
    assert!(cause(&[]).contains("empty"));
}
