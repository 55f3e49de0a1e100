//! Reads a reaction's entry in a Cantera file.

use super::Species;
use super::reaction::{Arrhenius, Falloff, Reaction};
use super::units::Units;
use crate::Result;
use crate::document::tree::Value;
use crate::document::values::Field;
use crate::mesh::text::quoted;

const COMMON: [&str; 5] = ["equation", "type", "duplicate", "note", "id"];
const BATH: [&str; 2] = ["efficiencies", "default-efficiency"];
const RATES: [&str; 3] = ["rate-constant", "high-P-rate-constant", "low-P-rate-constant"];
const TYPES: [(&str, Kind); 4] = [
    ("elementary", Kind::Elementary),
    ("arrhenius", Kind::Elementary),
    ("three-body", Kind::ThreeBody),
    ("falloff", Kind::Falloff),
];
const FORM: &str = "write it as `H + O2 + M <=> HO2 + M`, with spaces around each + and the arrow, and whole numbers up to 9";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Elementary,
    ThreeBody,
    Falloff,
}

/// One side of an equation.
struct Side {
    terms: Vec<(String, u8)>,
    kind: Kind,
    /// What stands for the third body.
    partner: String,
}

fn side(text: &str) -> Option<Side> {
    let (text, bracket) = text.rsplit_once("(+").map_or((text, None), |(text, rest)| (text, Some(rest)));
    let term = |text: &str| match text.split_whitespace().collect::<Vec<_>>()[..] {
        [name] => Some((name.to_owned(), 1)),
        [count, name] => {
            let count: f64 = count.parse().ok()?;
            (count.fract() == 0.0 && (1.0..=9.0).contains(&count)).then(|| (name.to_owned(), count as u8))
        }
        _ => None,
    };
    let mut terms: Vec<(String, u8)> = text.split(" + ").map(term).collect::<Option<_>>()?;
    let (kind, partner) = match (
        bracket,
        terms.extract_if(.., |own| own.0 == "M").map(|own| own.1).collect::<Vec<_>>().as_slice(),
    ) {
        (None, []) => (Kind::Elementary, ""),
        (None, [1]) => (Kind::ThreeBody, "M"),
        (Some(rest), []) => (Kind::Falloff, rest.trim().strip_suffix(')')?.trim()),
        _ => return None,
    };
    (1..=9).contains(&terms.len()).then(|| Side { terms, kind, partner: partner.to_owned() })
}

/// What the entries of one phase are read with.
pub struct Reader<'a> {
    pub species: &'a [Species],
    pub units: &'a Units,
    /// Whether a reaction, and whether an efficiency, that names another phase's species is left out.
    pub skips: [bool; 2],
}

impl Reader<'_> {
    fn find(&self, name: &str) -> Option<usize> {
        self.species.iter().position(|own| own.name == name)
    }

    /// `None` if it is left out.
    pub fn reaction(&self, entry: &Field) -> Result<Option<Reaction>> {
        let field = entry.required("equation")?;
        let text = field.text("an equation")?;
        let wrong = |complaint: &str, fix: &str| field.error(format!("{} {complaint}", quoted(text)), fix);
        let halves = [" <=> ", " => ", " = "]
            .into_iter()
            .find_map(|arrow| Some((text.split_once(arrow)?, arrow != " => ")));
        let sides = halves
            .and_then(|((left, right), is_reversible)| Some((side(left)?, side(right)?, is_reversible)));
        let (left, right, is_reversible) = sides
            .filter(|(left, right, _)| (left.kind, &left.partner) == (right.kind, &right.partner))
            .ok_or_else(|| wrong("cannot be read", FORM))?;
        // A third body that is named is a reactant like any other.
        let stated = entry.optional("type", |own| own.choice(&TYPES))?.unwrap_or(left.kind);
        if stated != left.kind && (stated, left.kind) != (Kind::ThreeBody, Kind::Elementary) {
            return Err(wrong(
                "is not of its `type`",
                "write `+ M` in a three-body reaction, and `(+M)` in a falloff",
            ));
        }
        let own: &[&str] =
            if left.kind == Kind::Falloff { &[RATES[1], RATES[2], "Troe"] } else { &RATES[..1] };
        entry.check_keys(
            &[&COMMON[..], own, if left.partner == "M" { &BATH } else { &[] }].concat(),
            |_| None,
        )?;
        let named = left.terms.iter().chain(&right.terms).map(|own| own.0.as_str());
        if let Some(name) =
            named.chain([&*left.partner]).find(|name| !["", "M"].contains(name) && self.find(name).is_none())
        {
            let complaint = format!("has {}, which is no species of the phase", quoted(name));
            return if self.skips[0] {
                Ok(None)
            } else {
                Err(wrong(&complaint, "add it, or remove the reaction"))
            };
        }
        let sides = [&left, &right].map(|side| {
            let count = |species: &Species| {
                side.terms.iter().filter(|own| own.0 == species.name).map(|own| own.1).sum()
            };
            self.species.iter().map(count).enumerate().filter(|own| own.1 > 0).collect::<Vec<(usize, u8)>>()
        });
        let order = sides[0].iter().map(|own| f64::from(own.1)).sum::<f64>()
            + f64::from(left.kind == Kind::ThreeBody);
        let rate = self.arrhenius(&entry.required(own[0])?, order)?;
        let falloff = (left.kind == Kind::Falloff).then(|| self.falloff(entry, order)).transpose()?;
        let reaction = Reaction {
            sides,
            is_reversible,
            rate,
            efficiencies: self.efficiencies(entry, &left.partner)?,
            falloff,
        };
        let gain = |element: usize| {
            reaction
                .changes()
                .map(|(species, count)| count * self.species[species].atoms[element])
                .sum::<f64>()
        };
        match (0..self.species[0].atoms.len()).all(|element| gain(element).abs() < 1e-9) {
            true => Ok(Some(reaction)),
            false => Err(wrong("does not conserve its atoms", "correct it, or the species' `composition`")),
        }
    }

    fn arrhenius(&self, field: &Field, order: f64) -> Result<Arrhenius> {
        let parts = if let Value::List(_) = field.node.value {
            field.items()?
        } else {
            field.check_keys(&["A", "b", "Ea"], |_| None)?;
            vec![field.required("A")?, field.required("b")?, field.required("Ea")?]
        };
        let [factor, exponent, activation] = &parts[..] else {
            return Err(field.error("needs three numbers", "write {A: 1.0e+13, b: 0, Ea: 0}"));
        };
        let size = factor.check(
            self.units.factor(factor, order)?,
            |own| own >= 0.0 && own.is_finite(),
            "zero or positive",
        )?;
        Ok(Arrhenius {
            log_factor: size.max(1e-300).ln(),
            exponent: exponent.number_that(|own| own.abs() <= 50.0, "within ±50")?,
            activation: activation.check(
                self.units.activation(activation)?,
                |own| (-3e4..1e7).contains(&own),
                "from -3e4 to 1e7 K",
            )?,
        })
    }

    fn falloff(&self, entry: &Field, order: f64) -> Result<Falloff> {
        let troe = |field: &Field| {
            field.check_keys(&["A", "T3", "T1", "T2"], |_| None)?;
            let [a, t3, t1] = ["A", "T3", "T1"].map(|key| {
                field.required(key)?.number_that(|own| key == "A" || own >= 0.0, "zero or positive")
            });
            Ok([a?, t3?, t1?, field.optional("T2", Field::number)?.unwrap_or(0.0)])
        };
        Ok(Falloff {
            low: self.arrhenius(&entry.required(RATES[2])?, order + 1.0)?,
            troe: entry.optional("Troe", troe)?,
        })
    }

    fn efficiencies(&self, entry: &Field, partner: &str) -> Result<Vec<f64>> {
        if partner != "M" {
            let alone = self.species.iter().map(|own| f64::from(own.name == partner));
            return Ok(alone.filter(|_| !partner.is_empty()).collect());
        }
        let share = |field: &Field| field.number_that(|own| own >= 0.0, "zero or positive");
        let mut all = vec![entry.optional(BATH[1], share)?.unwrap_or(1.0); self.species.len()];
        for (name, field) in entry.optional(BATH[0], Field::entries)?.unwrap_or_default() {
            match self.find(name) {
                Some(species) => all[species] = share(&field)?,
                None if self.skips[1] => {}
                None => {
                    return Err(
                        field.error("is no species of the phase", "add it, or remove this efficiency")
                    );
                }
            }
        }
        Ok(all)
    }
}
