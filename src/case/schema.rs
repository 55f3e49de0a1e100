//! The keys of a case, their ranges and their defaults.

use super::tree::Node;
use super::values::Field;
use super::{Align, Case, FORMAT, Source, boundary};
use crate::Result;
use crate::element::Point;
use crate::physics::exact::RINGLEB_GAS;
use crate::physics::{Equations, Exact, Gas, Geometry};
use crate::solver::Reference;
use crate::viscosity::{Diffused, Settings, SmoothnessVariable, Variant};
use indexmap::IndexMap;
use std::path::PathBuf;

const KEYS: [&str; 16] = [
    "format",
    "mesh",
    "equations",
    "geometry",
    "mach",
    "aoa",
    "gamma",
    "order",
    "curve_walls",
    "farfield_vortex",
    "boundaries",
    "exact",
    "reference",
    "probes",
    "align",
    "homotopy",
];
const REFERENCE_KEYS: [&str; 3] = ["length", "area", "moment_center"];
const ALIGN_KEYS: [&str; 2] = ["rounds", "tolerance"];
const HOMOTOPY_KEYS: [&str; 9] = [
    "variant",
    "viscosity",
    "lambda1",
    "lambda2",
    "zeta",
    "threshold",
    "smoothness_limit",
    "smoothness_variable",
    "max_iterations",
];

pub const GEOMETRIES: [(&str, Geometry); 2] =
    [("planar", Geometry::Planar), ("axisymmetric", Geometry::Axisymmetric)];
pub const EXACT: [(&str, Exact); 2] = [("ringleb", Exact::Ringleb), ("burgers-hump", Exact::BurgersHump)];
pub const VARIANTS: [(&str, Variant); 2] = [("relaxed", Variant::Relaxed), ("coupled", Variant::Coupled)];
pub const DIFFUSED: [(&str, Diffused); 2] = [("enthalpy", Diffused::Enthalpy), ("energy", Diffused::Energy)];
pub const SMOOTHNESS_VARIABLES: [(&str, SmoothnessVariable); 2] =
    [("density", SmoothnessVariable::Density), ("pressure", SmoothnessVariable::Pressure)];

pub fn case(root: Node) -> Result<Case> {
    let top = Field { key: String::new(), node: &root };
    // A newer format may have other keys, so it is named first.
    top.optional("format", check_format)?;
    top.check_keys(&KEYS, hint_for_stray_key)?;
    let exact = top.optional("exact", |field| field.choice(&EXACT))?;
    let mut notes = Vec::new();
    let equations = equations(&top, exact, &mut notes)?;
    let absent = Node::default();
    let block = |key: &str| top.get(key).unwrap_or(Field { key: key.to_owned(), node: &absent });
    Ok(Case {
        mesh: top.optional("mesh", mesh_path)?,
        equations,
        geometry: top
            .optional("geometry", |field| geometry(field, &top, equations, exact))?
            .unwrap_or_default(),
        order: top.optional("order", |field| field.whole(1..=6))?.unwrap_or(4),
        curve_walls: top.optional("curve_walls", Field::flag)?.unwrap_or(true),
        farfield_vortex: top.optional("farfield_vortex", Field::flag)?.unwrap_or(true),
        boundaries: named(&block("boundaries"), |field| boundary::condition(field, equations, exact))?,
        exact,
        reference: reference(&block("reference"))?,
        probes: named(&block("probes"), Field::point)?,
        align: align(&block("align"))?,
        homotopy: homotopy(&block("homotopy"))?,
        source: Source { root, notes },
    })
}

fn check_format(field: &Field) -> Result<()> {
    if field.number()? > FORMAT as f64 {
        let complaint = format!("is newer than {FORMAT}, the newest that this version of hugoniot reads");
        return Err(field.error(complaint, "update hugoniot"));
    }
    field.whole(1..=FORMAT).map(drop)
}

/// Knows keys that belong one level down, and other programs' words for ours.
fn hint_for_stray_key(key: &str) -> Option<String> {
    let blocks = [("reference", &REFERENCE_KEYS[..]), ("align", &ALIGN_KEYS), ("homotopy", &HOMOTOPY_KEYS)];
    let key = key.to_lowercase();
    let inner = key.rsplit('.').next().unwrap_or_default();
    if let Some((block, _)) = blocks.iter().find(|(_, keys)| keys.contains(&inner)) {
        return Some(format!("it belongs under `{block}`, as in `{block}: {{{inner}: ...}}`"));
    }
    let meant = match key.as_str() {
        "alpha" | "angle" | "angle_of_attack" | "incidence" => "aoa",
        "m" | "ma" | "minf" | "m_inf" => "mach",
        "degree" | "p" | "k" => "order",
        "grid" => "mesh",
        "bc" | "bcs" | "boundary_conditions" => "boundaries",
        _ => return None,
    };
    Some(format!("did you mean `{meant}`?"))
}

fn mesh_path(field: &Field) -> Result<PathBuf> {
    match field.text("a file name")? {
        "" => Err(field.error("is empty", "name a .msh, .su2 or .geo file")),
        path => Ok(path.into()),
    }
}

fn equations(top: &Field, exact: Option<Exact>, notes: &mut Vec<String>) -> Result<Equations> {
    let asked = top.optional("equations", |field| field.choice(&[("euler", false), ("burgers", true)]))?;
    let implied = exact.map(|exact| exact == Exact::BurgersHump);
    if let Some(field) = top.get("exact").filter(|_| asked.is_some() && asked != implied) {
        return Err(
            field.error("solves other equations", "ringleb goes with euler, and burgers-hump with burgers")
        );
    }
    let mach = top.optional("mach", |field| {
        field.positive()?;
        field.number_that(|mach| (1e-3..=1e3).contains(&mach), "from 0.001 to 1000")
    })?;
    let aoa =
        top.optional("aoa", |field| field.number_that(|aoa| aoa.abs() <= 360.0, "within ±360 degrees"))?;
    let gamma = top.optional("gamma", |field| {
        field.number_that(|gamma| gamma > 1.0 && gamma <= 10.0, "above 1 and at most 10 (air has 1.4)")
    })?;
    let (equations, reason) = match (asked.or(implied), exact, mach) {
        (Some(true), ..) => (Equations::Burgers, "Burgers' equation has no gas"),
        (_, Some(_), _) => (Equations::Euler(RINGLEB_GAS), "Ringleb's flow fixes its own gas"),
        (.., Some(mach)) => {
            return Ok(Equations::Euler(Gas { gamma: gamma.unwrap_or(1.4), mach, aoa: aoa.unwrap_or(0.0) }));
        }
        _ => return Err(top.error("gives no Mach number", "add a line such as `mach: 3`, or pass --mach 3")),
    };
    for key in ["mach", "aoa", "gamma"].into_iter().filter(|key| top.get(key).is_some()) {
        notes.push(format!("ignored `{key}`: {reason}"));
    }
    Ok(equations)
}

fn geometry(field: &Field, top: &Field, equations: Equations, exact: Option<Exact>) -> Result<Geometry> {
    let geometry = field.choice(&GEOMETRIES)?;
    match (geometry, equations, top.get("aoa")) {
        (Geometry::Planar, ..) => Ok(geometry),
        _ if equations == Equations::Burgers || exact.is_some() => {
            Err(field
                .error("must be planar for Burgers' equation and the exact solutions", "remove this key"))
        }
        (_, Equations::Euler(gas), Some(aoa)) if gas.aoa != 0.0 => Err(aoa.error(
            format!("is {}, but axisymmetric flow runs along the axis", gas.aoa),
            "set `aoa: 0`; a body of revolution at an angle has a 3D flow",
        )),
        _ => Ok(geometry),
    }
}

/// A block whose keys are the user's own names. A null value removes its name.
fn named<'a, T>(block: &Field<'a>, read: impl Fn(&Field<'a>) -> Result<T>) -> Result<IndexMap<String, T>> {
    let given = block.entries()?.into_iter().filter(|(name, _)| block.get(name).is_some());
    given.map(|(name, field)| Ok((name.to_owned(), read(&field)?))).collect()
}

fn reference(block: &Field) -> Result<Reference> {
    block.check_keys(&REFERENCE_KEYS, |_| None)?;
    let in_range = |field: &Field| {
        field.positive()?;
        field.number_that(|length| (1e-14..=1e14).contains(&length), "from 1e-14 to 1e14")
    };
    let length = block.optional("length", in_range)?.unwrap_or(1.0);
    Ok(Reference {
        length,
        area: block.optional("area", Field::positive)?.unwrap_or(std::f64::consts::PI * length * length),
        moment_center: block.optional("moment_center", Field::point)?.unwrap_or(Point::new(0.25, 0.0)),
    })
}

fn align(block: &Field) -> Result<Align> {
    block.check_keys(&ALIGN_KEYS, |_| None)?;
    let tolerance = |field: &Field| field.number_that(|tolerance| tolerance >= 0.0, "zero or positive");
    Ok(Align {
        rounds: block.optional("rounds", |field| field.whole(0..=100))?.unwrap_or(6),
        tolerance: block.optional("tolerance", tolerance)?.unwrap_or(1e-4),
    })
}

fn homotopy(block: &Field) -> Result<Settings> {
    block.check_keys(&HOMOTOPY_KEYS, |_| None)?;
    let default = Settings::default();
    let fraction = |field: &Field| field.number_that(|value| value > 0.0 && value < 1.0, "between 0 and 1");
    Ok(Settings {
        variant: block.optional("variant", |field| field.choice(&VARIANTS))?.unwrap_or(default.variant),
        viscosity: block.optional("viscosity", |field| field.choice(&DIFFUSED))?.unwrap_or(default.viscosity),
        lambda1: block.optional("lambda1", Field::positive)?,
        lambda2: block.optional("lambda2", |field| field.number_that(|value| value >= 1.0, "at least 1"))?,
        zeta: block.optional("zeta", fraction)?,
        threshold: block.optional("threshold", fraction)?.unwrap_or(default.threshold),
        smoothness_limit: block
            .optional("smoothness_limit", |field| field.number_that(|value| value > 1.0, "above 1"))?
            .unwrap_or(default.smoothness_limit),
        smoothness_variable: block
            .optional("smoothness_variable", |field| field.choice(&SMOOTHNESS_VARIABLES))?
            .unwrap_or(default.smoothness_variable),
        max_iterations: block
            .optional("max_iterations", |field| field.whole(1..=10_000))?
            .unwrap_or(default.max_iterations),
    })
}
