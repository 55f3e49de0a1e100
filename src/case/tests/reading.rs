use super::{assert_says, parse, parse_with};
use crate::case::{Align, Case};
use crate::physics::Condition;
use crate::physics::boundaries::{outlet, supersonic, upwind};
use crate::physics::formula::Formula;
use crate::physics::law::Diffused;
use crate::viscosity::{Settings, SmoothnessVariable, Variant};
use std::path::Path;

const FULL: &str = r#"
mesh: cylinder.geo
mach: 3
aoa: -2.5
gamma: 1.3
order: 2
curve_walls: false
farfield_vortex: false
boundaries:
  wall: slip-wall
  4: farfield
  exit: {type: pressure-outlet, pressure_ratio: 1.2}
  tank: {type: total-inflow, total_pressure_ratio: 2, total_temperature_ratio: "1 + max(x, y)", angle: 5}
  low: {type: periodic, partner: high}
  top: {type: prescribed, density: 1.7, velocity: [0.9, -0.17*x], pressure: 0.18}
reference: {length: 2, moment_center: [0.5, 0.1]}
probes: {nose: [-1, 0]}
align: {rounds: 0, tolerance: 1e-5, wall_tolerance: 2e-3, goals: [cm, nose]}
homotopy:
  variant: coupled
  viscosity: energy
  lambda1: 0.02
  lambda2: 1.5
  zeta: 0.8
  threshold: 0.3
  smoothness_limit: 4
  smoothness_variable: pressure
  max_iterations: 12
"#;

fn flight(case: &Case) -> [f64; 3] {
    let euler = case.law().unwrap().gas_flow().unwrap().clone();
    [euler.freestream.mach, euler.freestream.aoa, euler.freestream.parameters(&euler.gas)["gamma"]]
}

#[test]
fn every_key_is_read() {
    let case = parse(FULL).unwrap();
    assert_eq!(case.mesh.as_deref(), Some(Path::new("cylinder.geo")));
    assert_eq!(flight(&case), [3.0, -2.5, 1.3]);
    assert_eq!(
        (case.order, case.curve_walls, case.align.clone()),
        (
            2,
            false,
            Align {
                rounds: 0,
                tolerance: 1e-5,
                wall_tolerance: 2e-3,
                goals: Some([("cm".into(), None), ("nose".into(), None)].into())
            }
        )
    );
    assert_eq!((case.reference().area, case.reference().moment_center.y), (4.0 * std::f64::consts::PI, 0.1));
    assert!(!case.farfield_vortex);
    assert_eq!(case.probes["nose"], [-1.0, 0.0]);
    assert_eq!(case.boundaries["4"], Condition::new(&upwind::FARFIELD));
    assert!(case.boundaries["exit"].is(&outlet::PRESSURE_OUTLET));
    assert_eq!(case.boundaries["exit"].values[0].1, [Formula::constant(1.2)]);
    let homotopy = Settings {
        variant: Variant::Coupled,
        viscosity: Diffused::Energy,
        lambda1: Some(0.02),
        lambda2: Some(1.5),
        zeta: Some(0.8),
        threshold: Some(0.3),
        smoothness_limit: 4.0,
        smoothness_variable: SmoothnessVariable::Pressure,
        max_iterations: 12,
    };
    assert_eq!(case.homotopy, homotopy);
}

#[test]
fn each_goal_may_have_its_own_tolerance() {
    let overrides =
        [("mesh", "a.msh"), ("align.goals", "{cd: 1e-5, cl: null}"), ("align.goals.exit.1.thrust", "0.5")];
    let mut case = parse_with("{mach: 3, align: {goals: [cm]}}", &overrides).unwrap();
    let goals = [("cd".into(), Some(1e-5)), ("cl".into(), None), ("exit.1.thrust".into(), Some(0.5))];
    assert_eq!(case.align.goals, Some(goals.into()));
    case.align.goals.as_mut().unwrap().insert(format!("{}.thrust", "a: ".repeat(400)), Some(2.0));
    assert_eq!(parse(case.to_yaml(Path::new("a.msh"), None)).unwrap(), case);
}

#[test]
fn a_resolved_case_names_only_the_reference_that_was_given() {
    for (reference, named, quarter) in [
        ("{}", [false, false], 0.25),
        ("{length: 100}", [true, false], 25.0),
        ("{area: 2}", [false, true], 0.25),
    ] {
        let case = parse(format!("{{mach: 3, reference: {reference}}}")).unwrap();
        let again = parse(case.to_yaml(Path::new("a.msh"), None)).unwrap();
        assert_eq!([again.names_length(), again.names_area()], named);
        assert_eq!(again.reference().moment_center.as_slice(), [quarter, 0.0, 0.0]);
    }
}

#[test]
fn a_mach_number_is_enough_and_exact_solutions_need_none() {
    let case = Case::from_overrides(&[("mach".into(), "2".into())]).unwrap();
    assert_eq!(flight(&case), [2.0, 0.0, 1.4]);
    assert_eq!(
        (case.order, case.curve_walls, case.align.clone()),
        (4, true, Align { rounds: 12, tolerance: 1e-4, wall_tolerance: 2e-3, goals: None })
    );
    assert_eq!((case.mesh, case.homotopy), (None, Settings::default()));
    assert_eq!(flight(&parse("exact: ringleb").unwrap()), [1.0, 0.0, 1.4]);
    assert_eq!(parse("exact: burgers-hump").unwrap().equations, "burgers");
}

#[test]
fn ordinary_ways_of_writing_give_the_same_case() {
    let clean = "mach: 3\nboundaries:\n  côté: slip-wall\n  4: slip-wall\nprobes: {a: [-1, 0]}\n";
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [
        utf16,
        encoding_rs::WINDOWS_1252.encode(clean).0.into(),
        format!("\u{feff}# a title\n---\n{clean}...\n---\n").into(),
        clean.replace('\n', " \r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("```yaml\n{clean}```\n").into(),
        clean.replace(": ", ":\u{a0}").into(),
        clean.replace(": ", ":\t").into(),
        clean.replace('3', "\"+3.E0\"").replace('4', "'4'").replace("-1", "−1").into(),
        clean
            .replace("é: slip-wall", "é: &w {type: Slip_Wall}")
            .replace("4: slip-wall", "4: {<<: *w}")
            .into(),
        format!("{clean}order: 4.0\nhomotopy:\naoa: ~\ncurve_walls: Yes\nformat: 1").into(),
    ] {
        assert_eq!(parse(&bytes).unwrap(), parse(clean).unwrap(), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn each_slip_is_named_with_its_line() {
    for (line, parts) in [
        ("gama: 1.4", ["unknown key \"gama\"", "did you mean `gamma`"]),
        ("alpha: 2", ["unknown key", "did you mean `aoa`"]),
        ("rounds: 2", ["unknown key", "belongs under `align`"]),
        ("align: {tolerence: 1}", ["in `align`", "did you mean `tolerance`"]),
        ("align: {rounds:2}", ["rounds:2", "space after the colon"]),
        ("mach: 2", ["\"mach\"", "twice"]),
        ("aoa:", ["`aoa`", "has nothing"]),
        ("probes: {nose: }", ["`probes.nose`", "has nothing"]),
        ("boundaries: {wall:symmetry}", ["wall:symmetry", "space after the colon"]),
        ("aoa: .nan", ["`aoa`", "NaN"]),
        ("aoa: -.inf", ["`aoa`", "infinite"]),
        ("aoa: 2 deg", ["\"2 deg\"", "not a number"]),
        ("gamma: 1", ["`gamma` is 1.0", "above 1"]),
        ("gamma: 1,4", ["`gamma`", "decimal comma"]),
        ("reference: {length: 1,5}", ["decimal comma", "decimal point"]),
        ("probes: {a: [0,5, 1,5]}", ["`probes.a` has 4 values", "decimal comma"]),
        ("boundaries: {a: {type: pressure-outlet, pressure_ratio: 1,2}}", ["decimal comma", "decimal point"]),
        ("align: {goals: [cd, drag]}", ["\"drag\", which is no coefficient", "cl, cd, cm"]),
        ("align: {goals: {exit.massflow: 1}}", ["\"exit.massflow\", which is no", "NAME.mass_flow"]),
        ("align: {goals: {cd: 0}}", ["`align.goals.cd` is 0.0", "positive"]),
        ("align: {goals: {cd: }}", ["`align.goals.cd`", "has nothing"]),
        ("align: {goals: {}}", ["`align.goals` is empty", "at least one"]),
        ("order: 7", ["`order`", "from 1 to 6"]),
        ("order: 2.5", ["`order`", "whole number"]),
        ("homotopy: {zeta: 1}", ["`homotopy.zeta`", "between 0 and 1"]),
        ("boundaries: {a: slipwal}", ["`boundaries.a`", "did you mean `slip-wall`"]),
        ("boundaries: {a: {pressure_ratio: 1}}", ["no `type`", "pressure-outlet"]),
        ("boundaries: {a: {type: prescribed, density: 1}}", ["lacks `velocity`", "whole state"]),
        (
            "boundaries: {a: {type: pressure-outlet, pressure_ratio: 2x}}",
            ["pressure_ratio`", "lacks an operator"],
        ),
        ("boundaries: {a: exact}", ["needs an exact solution", "ringleb"]),
        ("boundaries: [wall]", ["`boundaries`", "a list"]),
        ("format: 2\nnovelty: 1", ["newer than 1", "update"]),
        ("exact: ringleb\nequations: burgers", ["other equations", "euler"]),
        ("aoa: 1\ngeometry: axisymmetric", ["along the axis", "aoa: 0"]),
        ("mesh: \"C:\\meshes\\a.msh\"", ["not valid YAML", "single quotes"]),
        ("probes: &a {b: *a}", ["alias", "holds it"]),
    ] {
        assert_says(
            parse(format!("# note\nmach: 3\n{line}\n")),
            &["case.yaml: line 3: ", parts[0], parts[1]],
        );
    }
    assert_says(parse("mach: -3"), &["line 1", "`mach` is -3.0", "positive"]);
    assert_says(parse("mach: 3\nalign:\n\trounds: 1"), &["line 3", "not tabs"]);
    assert_says(parse("mach: 3\n---\nmach: 4"), &["line 3", "second YAML document"]);
    assert_says(parse("mach:3"), &["case.yaml", "space after the colon"]);
    assert_says(parse(""), &["case.yaml", "no Mach number", "--mach"]);
    assert_says(parse("mach: 0.5\nboundaries: {a: supersonic-inflow}"), &["line 2", "farfield"]);
    assert_says(parse("equations: burgers\nboundaries: {a: slip-wall}"), &["line 2", "burgers"]);
}

#[test]
fn limits_are_enforced() {
    assert_says(parse(format!("mach: {}{}", "[".repeat(20), "]".repeat(20))), &["limit of 16"]);
    let tenfold =
        |level: usize| format!("a{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(10));
    assert_says(
        parse(format!("a0: &a0 x\n{}", (1..10).map(tenfold).collect::<String>())),
        &["limit of 100000"],
    );
    assert_says(parse(format!("a: &a {}\nb: [{}]", "x".repeat(100_000), "*a,".repeat(50))), &["4 MiB"]);
    assert_says(parse(vec![b' '; (1 << 20) + 1]), &["limit of 1 MiB"]);
}

#[test]
fn overrides_replace_add_and_remove() {
    let overrides = [
        ("mach", "5"),
        ("align.rounds", "2"),
        ("probes.x0.5", "[0.5, 0]"),
        ("probes.old", "null"),
        ("boundaries.exit.1.pressure_ratio", "2"),
        ("order", "null"),
    ];
    let yaml = "mach: -1\norder: 2\nprobes: {old: [0, 0]}\nboundaries: {exit.1: pressure-outlet}";
    let expected = "mach: 5\nalign: {rounds: 2}\nprobes: {x0.5: [0.5, 0]}\n\
                    boundaries: {exit.1: {type: pressure-outlet, pressure_ratio: 2}}";
    assert_eq!(parse_with(yaml, &overrides).unwrap(), parse(expected).unwrap());
    for (key, value, part) in [
        ("mach", "0,8", "decimal comma"),
        ("aoa", "", "has nothing"),
        ("mac", "2", "did you mean `mach`"),
        ("algin.rounds", "2", "did you mean `align`"),
        ("mach.x", "2", "no keys inside"),
        ("probes.a", "[1,", "not valid YAML"),
    ] {
        let message = parse_with("mach: 3", &[(key, value)]).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("--set {key}={value}: ")) && message.contains(part),
            "{message}"
        );
    }
}

#[test]
fn written_yaml_parses_back_whatever_the_names_hold() {
    let pieces = [
        "", "null", "<<", "~", "-", "? ", ": ", " #", "\"", "'", "\\", "\n", "\0", "\u{a0}", "é", "🚀", "1e3",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for yaml in [FULL, "exact: ringleb", "equations: burgers", "{mach: 2, geometry: axisymmetric}"].repeat(40)
    {
        let mut name = || {
            let piece: String =
                (0..random.usize(1..4)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            piece.repeat(if random.u8(..10) == 0 { 400 } else { 1 })
        };
        let mut case = parse(yaml).unwrap();
        case.probes.insert(name(), vec![0.1 + 0.2, -1e-20]);
        case.boundaries.insert(name(), Condition::new(&supersonic::OUTFLOW));
        let path = case.mesh.insert(format!("{}a", name()).into()).clone();
        let written = case.to_yaml(&path, None);
        assert_eq!(parse(&written).unwrap_or_else(|error| panic!("{written}{error}")), case);
    }
}
