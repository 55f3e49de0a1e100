//! Which columns give the flight conditions, and in what units.

use super::EXAMPLE;
use crate::mesh::text::quoted;
use crate::units::{Dimension, Unit};
use crate::{Error, Result};

pub struct Quantity {
    pub key: &'static str,
    pub dimension: Option<Dimension>,
    /// No flight has this much, in SI. It tells that a Mach number of `2.500` is not 2500.
    pub beyond: f64,
    names: &'static [&'static str],
}

const fn quantity(
    key: &'static str,
    dimension: Option<Dimension>,
    beyond: f64,
    names: &'static [&'static str],
) -> Quantity {
    Quantity { key, dimension, beyond, names }
}

const ALTITUDE: &str = "freestream.altitude";
const VELOCITY: &str = "freestream.velocity";
const TEMPERATURE: &str = "freestream.temperature";
const PRESSURE: &str = "freestream.pressure";
const DENSITY: &str = "freestream.density";
const MACH: &str = "mach";

/// OpenRocket's plain altitude is above the launch site, and its total velocity is over the ground.
const ABOVE_SEA: &str = "altitude above sea level";
const OVER_GROUND: &str = "total velocity";

static QUANTITIES: [Quantity; 8] = {
    use Dimension::*;
    [
        quantity(ALTITUDE, Some(Length), 1e6, &["altitude", "alt", "height", "h", ABOVE_SEA]),
        quantity(VELOCITY, Some(Speed), 1e5, &["velocity", "speed", "airspeed", "v", "u", OVER_GROUND]),
        quantity(TEMPERATURE, Some(Temperature), 1e5, &["temperature", "air temperature"]),
        quantity(PRESSURE, Some(Pressure), 1e9, &["pressure", "air pressure"]),
        quantity(DENSITY, Some(Density), 1e3, &["density", "rho", "air density"]),
        quantity(MACH, None, 1e3, &["mach", "mach number"]),
        quantity("aoa", None, 1e3, &["aoa", "alpha", "angle of attack"]),
        quantity("sideslip", None, 1e3, &["sideslip", "sideslip angle", "angle of sideslip"]),
    ]
};
/// In words.
const LONGEST_NAME: usize = 4;

pub struct Heading {
    text: String,
    /// From the row of units, if there is one.
    unit: String,
}

/// What takes a column's numbers to SI, or to degrees.
#[derive(Clone, Copy)]
pub enum Scale {
    None,
    Unit(&'static Unit),
    Radians,
}

pub struct Column {
    pub place: usize,
    pub quantity: &'static Quantity,
    pub scale: Scale,
    name: &'static str,
}

/// A heading that starts with a known name.
enum Reading {
    Known(Scale),
    WrongUnit,
    /// As `velocity_x` or `altitude AGL (m)`. It may be another quantity of the same kind.
    Qualified,
}

impl Heading {
    pub fn new(text: &str, unit: &str) -> Self {
        Heading { text: text.to_owned(), unit: unit.to_owned() }
    }

    fn shown(&self) -> String {
        [self.text.as_str(), &self.unit].join(" ").trim().to_owned()
    }

    /// From `altitude`, `Altitude (km)`, `altitude [ft]`, `altitude in km`, `altitude_km` or `speed_m_s`.
    fn read(&self) -> Option<(&'static Quantity, &'static str, Reading)> {
        let (outside, inside) = self.text.split_once(['(', '[']).unwrap_or((&self.text, ""));
        let outside = outside.trim_start_matches("freestream.").replacen(" /", " ", 1);
        let words: Vec<&str> = outside.split(is_gap).filter(|word| !word.is_empty()).collect();
        let (quantity, name, rest) = (1..=words.len().min(LONGEST_NAME)).rev().find_map(|count| {
            let written = words[..count].join(" ").to_lowercase();
            let name = |quantity: &Quantity| quantity.names.iter().copied().find(|name| *name == written);
            QUANTITIES.iter().find_map(|quantity| Some((quantity, name(quantity)?, &words[count..])))
        })?;
        let rest = match rest {
            ["of", ..] => return None,
            ["in", unit @ ..] if !unit.is_empty() => unit,
            _ => rest,
        };
        let mut stated = [inside, &self.unit].map(bare).into_iter().filter(|unit| !unit.is_empty());
        let suffix = rest.join("/");
        let reading = if rest.is_empty() || quantity.scale(&suffix).is_some() {
            let mut units = stated.chain((!rest.is_empty()).then_some(suffix));
            let first = units.next().unwrap_or_default();
            let scale = quantity.scale(&first).filter(|_| units.all(|other| other == first));
            scale.map_or(Reading::WrongUnit, Reading::Known)
        } else if Unit::named(&suffix).is_some() {
            Reading::WrongUnit
        } else if stated.all(|unit| quantity.scale(&unit).is_some()) {
            Reading::Qualified
        } else {
            // As `altitude rate (m/s)`.
            return None;
        };
        Some((quantity, name, reading))
    }
}

/// OpenRocket writes a zero-width space for no unit.
fn is_gap(symbol: char) -> bool {
    symbol.is_whitespace() || "_,\u{200b}\u{feff}".contains(symbol)
}

fn bare(unit: &str) -> String {
    let is_padding = |symbol: char| is_gap(symbol) || "()[]-".contains(symbol);
    unit.trim_matches(is_padding).split(is_gap).collect::<Vec<_>>().join("/").replace("///", "/")
}

fn angle_scale(unit: &str) -> Option<Scale> {
    match unit.to_lowercase().as_str() {
        "deg" | "degree" | "degrees" | "°" => Some(Scale::None),
        "rad" | "radian" | "radians" => Some(Scale::Radians),
        _ => None,
    }
}

pub fn is_unit(cell: &str) -> bool {
    let unit = bare(cell);
    Unit::named(&unit).is_some() || angle_scale(&unit).is_some()
}

/// How much a cell speaks for its row being the headings.
pub fn resemblance(cell: &str) -> usize {
    match Heading::new(cell, "").read() {
        Some((.., Reading::Known(_))) => 4,
        Some((.., Reading::WrongUnit)) => 2,
        Some((.., Reading::Qualified)) => 1,
        None => 0,
    }
}

impl Quantity {
    fn scale(&self, unit: &str) -> Option<Scale> {
        match self.dimension {
            _ if unit.is_empty() => Some(Scale::None),
            Some(own) => {
                Unit::named(&unit.replace("mps", "m/s")).filter(|unit| unit.dimension == own).map(Scale::Unit)
            }
            None => angle_scale(unit).filter(|_| self.key != MACH),
        }
    }

    fn wrong_unit(&self, heading: &Heading) -> Error {
        let fix = match self.dimension {
            Some(own) => format!("use {}", own.units()),
            None if self.key == MACH => "remove the unit".into(),
            None => "use deg or rad".into(),
        };
        Error::new(format!("the heading {} has a wrong or unknown unit", quoted(&heading.shown())), fix)
    }
}

impl Scale {
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Scale::None => value,
            Scale::Unit(unit) => unit.to_si(value),
            Scale::Radians => value.to_degrees(),
        }
    }
}

/// The columns that are read, and the headings of the rest. Those of the `fixed` keys are not read.
pub fn choose(headings: &[Heading], fixed: &[&str]) -> Result<(Vec<Column>, Vec<String>)> {
    let (mut found, mut doubtful) = (Vec::new(), Vec::new());
    for (place, heading) in headings.iter().enumerate() {
        match heading.read().filter(|(quantity, ..)| !fixed.contains(&quantity.key)) {
            Some((quantity, name, Reading::Known(scale))) => {
                found.push(Column { place, quantity, scale, name })
            }
            Some((quantity, _, reading)) => doubtful.push((heading, quantity, reading)),
            None => {}
        }
    }
    let named = |name| found.iter().any(|column| column.name == name);
    let keys: Vec<&str> = QUANTITIES
        .iter()
        .map(|quantity| quantity.key)
        .filter(|&key| found.iter().any(|column| column.quantity.key == key))
        .collect();
    let has = |key| keys.contains(&key);
    let has_airspeed =
        found.iter().any(|column| column.quantity.key == VELOCITY && column.name != OVER_GROUND);
    let is_above_sea = named(ABOVE_SEA);

    // A heading that cannot be read is an error, unless other columns make up for it.
    for (heading, quantity, reading) in doubtful {
        let is_qualified = matches!(reading, Reading::Qualified);
        let is_spare = has(quantity.key)
            || match quantity.key {
                MACH => has(VELOCITY),
                VELOCITY => has(MACH),
                TEMPERATURE => is_qualified && has(ALTITUDE),
                PRESSURE => has(DENSITY) || is_qualified && has(ALTITUDE),
                DENSITY => has(PRESSURE) || is_qualified && has(ALTITUDE),
                _ => false,
            };
        if !is_spare && is_qualified {
            let (shown, name) = (quoted(&heading.shown()), quantity.names[0]);
            let fix = format!(
                "if it is, call it `{name}`, with any unit in brackets; else start it with another word"
            );
            return Err(Error::new(format!("it is unclear whether the column {shown} is the {name}"), fix));
        } else if !is_spare {
            return Err(quantity.wrong_unit(heading));
        }
    }
    if has(PRESSURE) && has(DENSITY) && !has(TEMPERATURE) {
        let fix = "add a column of the temperature, or remove one of the two";
        return Err(Error::new("the table has a pressure and a density, but no temperature", fix));
    }
    found.retain(|column| match column.quantity.key {
        ALTITUDE => column.name == ABOVE_SEA || !is_above_sea,
        VELOCITY => column.name != OVER_GROUND || !(has_airspeed || has(MACH)),
        MACH => !has_airspeed,
        DENSITY => !has(PRESSURE),
        _ => true,
    });
    if let Some(key) =
        keys.iter().find(|&&key| found.iter().filter(|own| own.quantity.key == key).count() > 1)
    {
        return Err(Error::new(format!("two columns give `{key}`"), "rename or remove one of them"));
    }
    if found.is_empty() {
        return Err(Error::new(
            "no column has a known heading, but for the keys that the options set",
            EXAMPLE,
        ));
    }
    let unused = headings.iter().enumerate().filter(|(place, _)| found.iter().all(|own| own.place != *place));
    let unused = unused.map(|(_, heading)| heading.shown()).filter(|heading| !heading.is_empty()).collect();
    Ok((found, unused))
}
