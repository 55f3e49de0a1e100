//! The units of a Cantera file: its defaults, and those that follow a number.

use crate::Result;
use crate::document::values::Field;
use crate::gas::collisions::AVOGADRO;
use crate::gas::species::GAS_CONSTANT;
use crate::mesh::text::quoted;

/// The powers of length, time, quantity, energy, temperature and mass.
type Powers = [f64; 6];

const fn power(index: usize) -> Powers {
    let mut powers = [0.0; _];
    powers[index] = 1.0;
    powers
}

pub const PRESSURE: Powers = [-3.0, 0.0, 0.0, 1.0, 0.0, 0.0];
const PER_MOLE: Powers = [0.0, 0.0, -1.0, 1.0, 0.0, 0.0];
const ACTIVATION: &str = "activation-energy";
const KINDS: [(&str, Powers); 7] = [
    ("length", power(0)),
    ("time", power(1)),
    ("quantity", power(2)),
    ("energy", power(3)),
    ("temperature", power(4)),
    ("mass", power(5)),
    ("pressure", PRESSURE),
];
const UNITS: [(&str, f64, Powers); 24] = [
    ("m", 1.0, power(0)),
    ("cm", 1e-2, power(0)),
    ("mm", 1e-3, power(0)),
    ("s", 1.0, power(1)),
    ("ms", 1e-3, power(1)),
    ("us", 1e-6, power(1)),
    ("min", 60.0, power(1)),
    ("mol", 1.0, power(2)),
    ("gmol", 1.0, power(2)),
    ("kmol", 1e3, power(2)),
    ("molec", 1.0 / AVOGADRO, power(2)),
    ("J", 1.0, power(3)),
    ("kJ", 1e3, power(3)),
    ("cal", 4.184, power(3)),
    ("kcal", 4184.0, power(3)),
    ("erg", 1e-7, power(3)),
    ("eV", 1.602_176_634e-19, power(3)),
    ("K", 1.0, power(4)),
    ("kg", 1.0, power(5)),
    ("g", 1e-3, power(5)),
    ("Pa", 1.0, PRESSURE),
    ("kPa", 1e3, PRESSURE),
    ("bar", 1e5, PRESSURE),
    ("atm", 101_325.0, PRESSURE),
];

pub struct Units {
    /// In the order of the [`KINDS`].
    sizes: [f64; 7],
    /// That of an activation energy, in kelvin.
    activation: f64,
}

/// Such as `cm^3/mol/s`.
fn parse(field: &Field, text: &str) -> Result<(f64, Powers)> {
    let (mut size, mut powers) = (1.0, [0.0; _]);
    for part in text.replace('/', "*/").split('*').map(str::trim).filter(|part| !["", "1"].contains(part)) {
        let (name, exponent) =
            part.trim_start_matches('/').split_once('^').unwrap_or((part.trim_start_matches('/'), "1"));
        let known = UNITS.iter().find(|unit| unit.0 == name.trim()).zip(exponent.trim().parse::<f64>().ok());
        let ((_, own, kind), exponent) = known.filter(|own| own.1.abs() < 100.0).ok_or_else(|| {
            field.error(
                format!("has the unknown unit {}", quoted(name)),
                format!("use {}", UNITS.map(|unit| unit.0).join(", ")),
            )
        })?;
        let exponent = if part.starts_with('/') { -exponent } else { exponent };
        size *= own.powf(exponent);
        powers.iter_mut().zip(kind).for_each(|(sum, own)| *sum += exponent * own);
    }
    Ok((size, powers))
}

/// The size of a unit that must be of a kind.
fn size_of(field: &Field, text: &str, wanted: Powers) -> Result<f64> {
    let (size, powers) = parse(field, text)?;
    let misfit = || field.error(format!("cannot be in {}", quoted(text.trim())), "give a unit that suits it");
    (powers == wanted).then_some(size).ok_or_else(misfit)
}

fn in_kelvin(field: &Field, text: &str) -> Result<f64> {
    match parse(field, text)? {
        (size, powers) if powers == power(4) => Ok(size),
        (size, powers) if powers == power(3) => Ok(size * AVOGADRO / GAS_CONSTANT),
        _ => Ok(size_of(field, text, PER_MOLE)? / GAS_CONSTANT),
    }
}

/// A number, and the unit that follows it.
fn split<'a>(field: &Field<'a>) -> Result<(f64, Option<&'a str>)> {
    let text = field.text("a number")?.trim();
    let (digits, unit) = text.split_once(' ').map_or((text, None), |(digits, unit)| (digits, Some(unit)));
    let number = digits.parse().ok().filter(|own: &f64| own.is_finite());
    Ok((number.map_or_else(|| field.number(), Ok)?, unit))
}

impl Units {
    /// Without a block they are SI, with the kilomole.
    pub fn read(block: Option<Field>) -> Result<Units> {
        let mut sizes = [1.0, 1.0, 1e3, 1.0, 1.0, 1.0, 1.0];
        let Some(block) = block else { return Ok(Units { sizes, activation: 1e-3 / GAS_CONSTANT }) };
        block.check_keys(&[&KINDS.map(|kind| kind.0)[..], &[ACTIVATION]].concat(), |_| None)?;
        for (size, (name, powers)) in sizes.iter_mut().zip(KINDS) {
            *size = block.optional(name, |own| size_of(own, own.text("a unit")?, powers))?.unwrap_or(*size);
        }
        let given = block.optional(ACTIVATION, |own| in_kelvin(own, own.text("a unit")?))?;
        Ok(Units { sizes, activation: given.unwrap_or(sizes[3] / sizes[2] / GAS_CONSTANT) })
    }

    /// A of a reaction of this order.
    pub fn factor(&self, field: &Field, order: f64) -> Result<f64> {
        let (powers, (number, unit)) =
            ([3.0 * (order - 1.0), -1.0, 1.0 - order, 0.0, 0.0, 0.0], split(field)?);
        let usual = self.sizes.iter().zip(powers).map(|(size, power)| size.powf(power)).product();
        Ok(number * unit.map_or(Ok(usual), |unit| size_of(field, unit, powers))?)
    }

    /// In kelvin.
    pub fn activation(&self, field: &Field) -> Result<f64> {
        let (number, unit) = split(field)?;
        Ok(number * unit.map_or(Ok(self.activation), |unit| in_kelvin(field, unit))?)
    }

    pub fn pressure(&self, field: &Field) -> Result<f64> {
        let (number, unit) = split(field)?;
        field.check(
            number * unit.map_or(Ok(self.sizes[6]), |unit| size_of(field, unit, PRESSURE))?,
            |own| own > 0.0,
            "positive",
        )
    }
}
