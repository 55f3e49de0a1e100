//! Writes a case with every default filled in.

use super::schema::{DIFFUSED, EXACT, GEOMETRIES, SMOOTHNESS_VARIABLES, VARIANTS};
use super::{Bound, Case, FORMAT, boundary};
use crate::element::Point;
use crate::mesh::Mesh;
use crate::physics::formula::Formula;
use crate::physics::{Condition, Equations};
use indexmap::IndexMap;
use std::path::Path;

impl Case {
    /// YAML that parses back to this case on `mesh_path`. Once `bound`, it names each group's type.
    pub fn to_yaml(&self, mesh_path: &Path, bound: Option<(&Mesh, &Bound)>) -> String {
        let is_burgers = self.equations == Equations::Burgers;
        let mut lines = vec![
            format!("format: {FORMAT}"),
            format!("mesh: {}", scalar(&mesh_path.to_string_lossy())),
            format!("equations: {}", if is_burgers { "burgers" } else { "euler" }),
            format!("geometry: {}", name_in(&GEOMETRIES, self.geometry)),
        ];
        match (self.exact, self.equations) {
            (Some(exact), _) => lines.push(format!("exact: {}", name_in(&EXACT, exact))),
            (_, Equations::Euler(gas)) => {
                lines.push(format!("mach: {:?}\naoa: {:?}\ngamma: {:?}", gas.mach, gas.aoa, gas.gamma));
            }
            (_, Equations::Burgers) => {}
        }
        let (reference, homotopy) = (self.reference, self.homotopy);
        let automatic = |value: Option<f64>| {
            value.map_or("null  # comes from the mesh and the flow".to_owned(), |value| format!("{value:?}"))
        };
        lines.extend([
            format!("order: {}", self.order),
            format!("curve_walls: {}", self.curve_walls),
            format!("farfield_vortex: {}", self.farfield_vortex),
            block(
                "boundaries",
                self.typed_names(bound).into_iter().map(|(name, kind)| (name, condition(kind))),
            ),
            block(
                "reference",
                [
                    ("length", format!("{:?}", reference.length)),
                    ("area", format!("{:?}", reference.area)),
                    ("moment_center", point(reference.moment_center)),
                ],
            ),
            block("probes", self.probes.iter().map(|(name, &at)| (name.as_str(), point(at)))),
            block(
                "align",
                [
                    ("rounds", self.align.rounds.to_string()),
                    ("tolerance", format!("{:?}", self.align.tolerance)),
                ],
            ),
            block(
                "homotopy",
                [
                    ("variant", name_in(&VARIANTS, homotopy.variant).to_owned()),
                    ("viscosity", name_in(&DIFFUSED, homotopy.viscosity).to_owned()),
                    ("lambda1", automatic(homotopy.lambda1)),
                    ("lambda2", automatic(homotopy.lambda2)),
                    ("zeta", automatic(homotopy.zeta)),
                    ("threshold", format!("{:?}", homotopy.threshold)),
                    ("smoothness_limit", format!("{:?}", homotopy.smoothness_limit)),
                    (
                        "smoothness_variable",
                        name_in(&SMOOTHNESS_VARIABLES, homotopy.smoothness_variable).to_owned(),
                    ),
                    ("max_iterations", homotopy.max_iterations.to_string()),
                ],
            ),
        ]);
        lines.join("\n") + "\n"
    }

    fn typed_names<'a>(&'a self, bound: Option<(&'a Mesh, &'a Bound)>) -> IndexMap<&'a str, &'a Condition> {
        let Some((mesh, bound)) = bound else {
            return self.boundaries.iter().map(|(name, kind)| (name.as_str(), kind)).collect();
        };
        let conditions = &bound.problem.conditions;
        // An alias needs a line only where its name would imply another type.
        let misleading = mesh.aliases.iter().filter(|(group, alias)| {
            boundary::implied(&alias.name, self.equations)
                .is_some_and(|implied| implied != conditions[*group])
        });
        let names = mesh.groups.iter().enumerate().chain(misleading.map(|(group, alias)| (*group, alias)));
        names.map(|(index, group)| (group.name.as_str(), &conditions[index])).collect()
    }
}

/// The first name of a value in a table of choices.
pub fn name_in<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).expect("the table lists every value").0
}

pub fn condition(condition: &Condition) -> String {
    let formula = |formula: &Formula| scalar(&formula.to_string());
    let values: String = (boundary::values(condition).into_iter())
        .map(|(key, formulas)| match formulas {
            [x, y] => format!(", {key}: [{}, {}]", formula(x), formula(y)),
            _ => format!(", {key}: {}", formula(&formulas[0])),
        })
        .collect();
    let name = boundary::type_name(condition);
    if values.is_empty() { name.to_owned() } else { format!("{{type: {name}{values}}}") }
}

/// A key of a block, ready for its colon.
pub fn key(name: &str) -> String {
    let key = scalar(name);
    // YAML allows a key of more than 1,024 characters only in its explicit form.
    if key.len() > 1000 { format!("? {key}\n  ") } else { key }
}

fn block<'a>(name: &str, entries: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let lines: String =
        entries.into_iter().map(|(name, value)| format!("\n  {}: {value}", key(name))).collect();
    format!("{name}:{}", if lines.is_empty() { " {}" } else { &lines })
}

fn point(point: Point) -> String {
    format!("[{:?}, {:?}]", point.x, point.y)
}

/// Any text as YAML: bare where that is safe, else in double quotes with escapes.
fn scalar(text: &str) -> String {
    let is_keyword =
        ["null", "true", "false", "yes", "no", "on", "off"].contains(&text.to_lowercase().as_str());
    let is_bare = text.chars().all(|letter| letter.is_ascii_alphanumeric() || "_./-".contains(letter));
    if is_bare && !is_keyword && text.contains(char::is_alphanumeric) && !text.starts_with("--") {
        return text.to_owned();
    }
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        ' '..='~' => letter.to_string(),
        _ if letter.is_alphanumeric() => letter.to_string(),
        ..='\u{ffff}' => format!("\\u{:04x}", u32::from(letter)),
        _ => format!("\\U{:08x}", u32::from(letter)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
